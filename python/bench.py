"""Parses a file of sentences through the package, for the benchmark to time beside `chartwright parse`.

It takes that command's arguments, and prints each sentence's `sentence`, `status` and `count` as it would.
"""

import argparse
import json
import math
import re

import chartwright as cw


def main() -> None:
    """Run one batch."""
    flags = argparse.ArgumentParser(description=__doc__)
    flags.add_argument("command", choices=["parse"])
    flags.add_argument("-s", "--system", required=True)
    flags.add_argument("-g", "--grammar", required=True)
    flags.add_argument("-i", "--input", required=True)
    flags.add_argument("--threads", type=int)
    flags.add_argument("--trees", type=int, default=1)
    flags.add_argument("--format", choices=["json"])
    given = flags.parse_args()

    with open(given.input, encoding="utf-8") as file:
        lines = [line.strip() for line in file]
    sentences = [re.sub(r"^(\d+|infinite)\s*:\s*", "", line) for line in lines if line and line[0] != "#"]
    parser = cw.Parser(given.system, given.grammar, trees=given.trees)
    results = parser.parse_many(sentences, threads=given.threads, progress=False)
    for sentence, result in zip(sentences, results, strict=True):
        count = (
            None if result.count is None else "infinite" if result.count == math.inf else str(result.count)
        )
        print(json.dumps({"sentence": sentence, "status": result.status, "count": count}))


if __name__ == "__main__":
    main()
