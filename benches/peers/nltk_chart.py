"""NLTK's chart parsers: `nltk_chart.py GRAMMAR SENTENCES` prints one JSON object a sentence.

A `.cfg` is only recognised, by `LeftCornerChartParser`. A `.fcfg` is parsed by `FeatureChartParser`,
and a `.pcfg` by `ViterbiParser`.
"""

import inspect
import json
import sys
from pathlib import Path

import nltk  # type: ignore[import-untyped, import-not-found, unused-ignore]


def unlimited(parser: type = nltk.ChartParser) -> dict[str, None]:
    """Lifts the time limit in the versions of NLTK that have one."""
    return {"max_time": None} if "max_time" in inspect.signature(parser).parameters else {}


def is_covered(grammar: nltk.CFG, words: list[str]) -> bool:
    try:
        grammar.check_coverage(words)
    except ValueError:
        return False
    return True


def recognise(text: str, sentences: list[list[str]]) -> None:
    grammar = nltk.CFG.fromstring(text)
    parser = nltk.LeftCornerChartParser(grammar, **unlimited())
    for words in sentences:
        accepted = is_covered(grammar, words) and any(
            parser.chart_parse(words).select(start=0, end=len(words), lhs=grammar.start(), is_complete=True)
        )
        print(json.dumps({"status": "accepted" if accepted else "rejected"}))


def count_trees(text: str, sentences: list[list[str]]) -> None:
    grammar = nltk.grammar.FeatureGrammar.fromstring(text)
    parser = nltk.FeatureChartParser(grammar, **unlimited())
    for words in sentences:
        count = sum(1 for _ in parser.parse(words)) if is_covered(grammar, words) else 0
        print(json.dumps({"status": "accepted" if count else "rejected", "count": str(count)}))


def find_best(text: str, sentences: list[list[str]]) -> None:
    parser = nltk.ViterbiParser(nltk.PCFG.fromstring(text), **unlimited(nltk.ViterbiParser))
    for words in sentences:
        print(json.dumps({"tree_log2_probabilities": [tree.logprob() for tree in parser.parse(words)]}))


def main() -> None:
    grammar, sentences = map(Path, sys.argv[1:])
    parse = {".fcfg": count_trees, ".pcfg": find_best}.get(grammar.suffix, recognise)
    lines = sentences.read_text(encoding="utf-8").splitlines()
    parse(grammar.read_text(encoding="latin-1"), [line.split() for line in lines])


if __name__ == "__main__":
    main()
