"""The works that compare speeds."""

import importlib.util
import os
import sys
from dataclasses import replace

from .bench import BENCHES, Batch, Bench, Skipped
from .measure import Contender, Process
from .suites import Case, Expected, Figures, read_suite
from .targets import Row, Work, memory, slowdown, speedup

ATIS_ITEMS = 4_568_127
ATIS_LOOKAHEAD_ITEMS = 597_682
# The lexicon has silent adjuncts, so every count is infinite.
ALICE_SENTENCES = ["she fell", "Alice open -ed the door", "Alice went down the hole after the rabbit"]


def atis(bench: Bench) -> Batch:
    return bench.data("public/nltk/atis.cfg"), read_suite(bench.data("public/nltk/atis_sentences.txt"))


def atis_earley(bench: Bench) -> Work:
    """earley on ATIS, against hand-written Rust, ascent and SWI-Prolog"""
    batch = atis(bench)
    ours = bench.ours("`earley`", "earley", batch)
    by_hand = bench.rust("hand-written Earley", ["earley"], batch, ATIS_ITEMS)
    ascent = bench.rust("`ascent`", ["earley-ascent"], batch, ATIS_ITEMS)
    prolog = bench.swipl("tabled SWI-Prolog", "earley.pl", batch, counts=False, slow=True)
    return Work(
        [ours, by_hand, ascent, prolog],
        lambda: [speedup(ours, ascent, at_least=6), slowdown(ours, by_hand, at_most=2)],
    )


def atis_lookahead(bench: Bench) -> Work:
    """earley-lookahead on ATIS, against hand-written Rust and NLTK"""
    batch = atis(bench)
    ours = bench.ours("`earley-lookahead`", "earley-lookahead", batch)
    by_hand = bench.rust("hand-written, lookahead", ["earley", "--lookahead"], batch, ATIS_LOOKAHEAD_ITEMS)
    nltk = bench.nltk("NLTK `LeftCornerChartParser`", batch, counts=False)
    return Work(
        [ours, by_hand, nltk],
        lambda: [
            slowdown(ours, by_hand, at_most=2),
            speedup(ours, nltk, at_least=100),
            memory(ours, under_megabytes=100),
        ],
    )


def alvey(bench: Bench) -> Work:
    """fcfg-earley on every fifth Alvey sentence, against NLTK (takes minutes)"""
    grammar = bench.data("public/nltk/alvey.fcfg")
    batch = grammar, read_suite(bench.data("public/nltk/alvey_sentences.txt"))[::5]
    ours = bench.ours("`fcfg-earley`", "fcfg-earley", batch)
    nltk = bench.nltk("NLTK `FeatureChartParser`", batch, counts=True)
    return Work([ours, nltk], lambda: [speedup(ours, nltk, at_least=200)])


def minimalist(bench: Bench) -> Work:
    """mg-cky on all the MG cases, against SWI-Prolog"""
    folder = bench.data("cases/mg")
    batches = [(path, read_suite(path.with_suffix(".txt"))) for path in sorted(folder.glob("*.mg"))]
    if not batches:
        raise Skipped(f"no .mg files in {folder}: see benches/README.md")
    ours = bench.ours("`mg-cky`", "mg-cky", *batches)
    prolog = bench.swipl("tabled SWI-Prolog", "mg_cky.pl", *batches, counts=True, slow=False)
    return Work([ours, prolog], lambda: [speedup(ours, prolog, at_least=20)])


def large_lexicon(bench: Bench) -> Work:
    """mg-cky on ccpc's alice.pl, with ever longer sentences"""
    lexicon = bench.data("public/ccpc/alice.pl")

    def contender(sentence: str) -> Contender:
        name = f"{len(sentence.split())} words"
        arguments = [
            "parse",
            "-s",
            "mg-cky",
            "-g",
            str(lexicon),
            sentence,
            "--format",
            "json",
            "--trees",
            "0",
        ]
        process = Process([bench.binary, *arguments], Figures([{"count": "infinite"}]))
        return Contender(name, [process], slow=True)

    contenders = [contender(sentence) for sentence in ALICE_SENTENCES]
    longest = len(ALICE_SENTENCES[-1].split())
    row = Row("the longest, within the default limits", f"{longest} words", "10 words", longest >= 10)
    return Work(contenders, lambda: [row])


def from_python(bench: Bench) -> Work:
    """earley on the ATIS sentences ten times over, from Python against the command"""
    if not importlib.util.find_spec("chartwright"):
        raise Skipped("needs the package: `pip install ./python`")
    grammar, cases = atis(bench)
    arguments = ["parse", "-s", "earley", "-g", str(grammar), "--input", str(bench.sentences(cases * 10))]
    arguments += ["--threads", "1", "--format", "json"]
    expected = Expected(cases * 10)
    script = BENCHES.parent / "python" / "bench.py"
    package = Contender("`parse_many`", [Process([sys.executable, script, *arguments], expected)])
    command = Contender("the command", [Process([bench.binary, *arguments], expected)])
    return Work([package, command], lambda: [slowdown(package, command, at_most=1.2)])


def startup(bench: Bench) -> Work:
    """Figure 5 of Hunter (2019) from start to exit, against --version"""
    case = Case("what John buys", 1)
    arguments = ["parse", "-s", "mg-lc-eager", "-g", "filler-gap", case.sentence, "--format", "json"]
    # A left-corner parser may prove one tree in several ways, so only the verdict is checked.
    example = Contender(
        "`mg-lc-eager`", [Process([bench.binary, *arguments], Expected([case], counts=False))]
    )
    version = Contender("`--version`", [Process([bench.binary, "--version"], None)])

    def rows() -> list[Row]:
        row = slowdown(example, version, at_most=5)
        value = f"{row.value}, {example.median * 1000:.1f} ms"
        holds = row.holds or example.median <= 0.020
        return [replace(row, value=value, target=f"{row.target}, or 20 ms", holds=holds)]

    return Work([example, version], rows)


def threads(bench: Bench) -> Work:
    """earley on the ATIS sentences four times over, two threads against one"""
    if (os.cpu_count() or 1) < 2:
        raise Skipped("needs two cores")
    grammar, cases = atis(bench)
    two = bench.ours("two threads", "earley", (grammar, cases * 4), threads=2)
    one = bench.ours("one thread", "earley", (grammar, cases * 4))
    return Work([two, one], lambda: [speedup(two, one, at_least=1.7)])
