"""The works on a treebank grammar, which is really ambiguous."""

import json
from collections.abc import Sequence

from .bench import Bench, Inputs
from .measure import Contender, Process
from .suites import Figures
from .targets import Row, Work, memory, slowdown

FASTEST = "cky-prefix"
# For long.txt: the best parse by the hand-written parser, and the total by the general evaluator.
LONG_BEST, LONG_TOTAL = -685.730805, -668.813675

Answer = dict[str, object]


def references(bench: Bench, words: int | None = None) -> list[Answer]:
    """Each sentence of so many words, with its figures by Jelinek and Lafferty's (1991) method."""
    lines = bench.data("public/treebank/wsj.jsonl").read_text(encoding="utf-8").splitlines()
    return [line for line in map(json.loads, lines) if words in (None, len(line["sentence"].split()))]


def files(bench: Bench, lines: list[Answer]) -> Inputs:
    sentences = bench.write("".join(f"{line['sentence']}\n" for line in lines), ".txt")
    return bench.data("public/treebank/wsj.pcfg"), sentences


def best_figures(lines: list[Answer]) -> Figures:
    return Figures([{"tree_log2_probabilities": [line["log2_best"]]} for line in lines])


def ours(bench: Bench, command: Sequence[str], system: str, inputs: Inputs, expected: Figures) -> Contender:
    """Within the default limits."""
    options = ["-s", system, "-g", str(inputs[0]), "--input", str(inputs[1]), "--format", "json"]
    process = Process([bench.binary, *command, *options, "--threads", "1"], expected)
    return Contender(f"`{' '.join(command)} -s {system}`", [process])


def counted(bench: Bench) -> Work:
    """earley on the treebank sentences, against the hand-written recogniser"""
    lines = references(bench)
    inputs = files(bench, lines)
    accepted = Figures([{"status": "accepted"} for _ in lines])
    earley = ours(bench, ["parse", "--trees", "0"], "earley", inputs, accepted)
    by_hand = bench.peer("hand-written Earley", ["earley"], inputs, accepted)
    return Work([earley, by_hand], lambda: [slowdown(earley, by_hand, at_most=4)])


def best(bench: Bench) -> Work:
    """--best and surprisal on the treebank sentences, against hand-written Viterbi"""
    lines = references(bench)
    inputs = files(bench, lines)
    by_hand = bench.peer("hand-written Viterbi", ["viterbi"], inputs, best_figures(lines))
    fastest, earley = (
        ours(bench, ["parse", "--best"], system, inputs, best_figures(lines))
        for system in (FASTEST, "earley")
    )
    words = Figures([{name: line[name] for name in ("log2_probability", "surprisal")} for line in lines])
    surprisal = ours(bench, ["surprisal", "--no-entropy"], "earley", inputs, words)
    entropy = ours(bench, ["surprisal"], "earley", inputs, words)
    return Work(
        [fastest, by_hand, earley, surprisal, entropy],
        lambda: [
            slowdown(fastest, by_hand, at_most=2),
            memory(fastest, under_megabytes=80),
            slowdown(surprisal, earley, at_most=5),
        ],
    )


def against_nltk(bench: Bench) -> Work:
    """--best on the ten-word sentences, against NLTK's ViterbiParser, less loading"""
    lines, shortest = references(bench, words=10), references(bench, words=5)[:1]
    # Loading ends with the first sentence, so each parser is also timed on that alone.
    batches = [(files(bench, batch), best_figures(batch)) for batch in (shortest + lines * 20, shortest)]
    whole, loading = (ours(bench, ["parse", "--best"], FASTEST, *batch) for batch in batches)
    loading.name += ", loading"
    nltk = bench.python(
        "NLTK `ViterbiParser`", files(bench, shortest + lines), best_figures(shortest + lines)
    )
    nltk_loading = bench.python("NLTK, loading", *batches[1])

    def rows() -> list[Row]:
        measure, target = "speed against NLTK, less loading", "at least 1,000×"
        if nltk.skipped:
            return [Row(measure, target=target, skipped=nltk.skipped)]
        ratio = 20 * (nltk.median - nltk_loading.median) / (whole.median - loading.median)
        return [Row(measure, f"{ratio:,.0f}×", target, ratio >= 1000)]

    return Work([whole, loading, nltk, nltk_loading], rows)


def long_sentence(bench: Bench) -> Work:
    """--best and surprisal on a sentence of 78 words, within the default limits"""
    inputs = bench.data("public/treebank/wsj.pcfg"), bench.data("public/treebank/long.txt")
    parsed = Figures([{"tree_log2_probabilities": [LONG_BEST]}])
    summed = Figures([{"log2_probability": LONG_TOTAL}])
    runs = [(["parse", "--best"], parsed), (["surprisal"], summed)]
    contenders = [ours(bench, run[0], system, inputs, run[1]) for run in runs for system in ("earley", "cky")]
    by_hand = bench.peer("hand-written Viterbi", ["viterbi"], inputs, parsed)
    return Work(
        [*contenders, by_hand], lambda: [Row("all four end", "yes", "within the default limits", True)]
    )
