"""Times Chartwright and its peers side by side, checks their answers, and judges the speed targets."""

import argparse
import math
import shutil
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from harness import growth, report, speed, treebank
from harness.bench import BENCHES, Bench, Skipped, build
from harness.measure import Contender, Schedule
from harness.suites import Failure
from harness.targets import Row, Work

WORKS: dict[str, Callable[[Bench], Work]] = {
    "treebank-earley": treebank.counted,
    "treebank-best": treebank.best,
    "treebank-nltk": treebank.against_nltk,
    "treebank-long": treebank.long_sentence,
    "atis-earley": speed.atis_earley,
    "atis-lookahead": speed.atis_lookahead,
    "alvey": speed.alvey,
    "mg": speed.minimalist,
    "mg-large": speed.large_lexicon,
    "python": speed.from_python,
    "startup": speed.startup,
    "threads": speed.threads,
    "growth-ambiguous": growth.ambiguous,
    "growth-list": growth.left_recursive,
    "growth-grammar": growth.large_grammar,
    "growth-bilexical": growth.bilexical,
}


def read_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__,
        epilog="works:\n" + "\n".join(f"  {name:18}{work.__doc__}" for name, work in WORKS.items()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("works", nargs="*", metavar="WORK", help="what to measure (default: all)")
    add("--runs", type=int, default=5, metavar="N", help="timed runs of each parser (default: 5)")
    add("--slow-runs", type=int, default=1, metavar="N", help="runs of each slow peer (default: 1)")
    add("--no-peers", action="store_true", help="time Chartwright alone")
    add("--binary", metavar="PATH", help="time this chartwright instead of building one")
    add("--data", type=Path, metavar="DIR", help="the grammars and suites (default: ../shared)")
    add("--timeout", type=float, default=1800, metavar="SECONDS", help="for one process (default: 1800)")
    arguments = parser.parse_args()
    for name in arguments.works:
        if name not in WORKS:
            parser.error(f"no work is called {name!r}; choose from {', '.join(WORKS)}")
    if not all(0 < number < math.inf for number in (arguments.runs, arguments.slow_runs, arguments.timeout)):
        parser.error("--runs, --slow-runs and --timeout must be positive")
    if arguments.binary and not shutil.which(arguments.binary):
        parser.error(f"--binary: {arguments.binary} is not a program")
    return arguments


def run_works(names: list[str], bench: Bench, schedule: Schedule) -> bool:
    """Prints the report, and says whether every answer was right. A failure ends only its own work."""
    contenders: dict[str, list[Contender]] = {}
    rows: dict[str, list[Row]] = {}
    failed = []
    for name in dict.fromkeys(names):
        print(name, file=sys.stderr)
        try:
            work = WORKS[name](bench)
            schedule.race(work.contenders)
            contenders[name], rows[name] = work.contenders, work.rows()
        except Skipped as reason:
            rows[name] = [Row("all", skipped=str(reason))]
        except (Failure, OSError) as error:
            print(f"FAILED {name}: {error}", file=sys.stderr)
            rows[name] = [Row("all", f"**FAILED**: {str(error).splitlines()[0]}", holds=False)]
            failed.append(name)
    print(report.markdown(contenders, rows), flush=True)
    if failed:
        print(f"\nFAILED: {', '.join(failed)}", file=sys.stderr)
    return not failed


def main() -> int:
    arguments = read_arguments()
    try:
        binary = Path(shutil.which(arguments.binary or "") or build(BENCHES.parent)["chartwright"]).absolute()
    except Failure as error:
        print(f"error: {error}", file=sys.stderr)
        return 1
    data = arguments.data or BENCHES.parent.parent / "shared"
    schedule = Schedule(arguments.runs, arguments.slow_runs, arguments.timeout)
    with tempfile.TemporaryDirectory(prefix="chartwright-bench-") as scratch:
        bench = Bench(binary, data, Path(scratch), arguments.no_peers)
        return 0 if run_works(arguments.works or list(WORKS), bench, schedule) else 1


if __name__ == "__main__":
    try:
        sys.exit(main())
    except KeyboardInterrupt:
        sys.exit(130)
