"""The works that measure how cost grows with the sentence or the grammar."""

import math
import re
from collections.abc import Callable, Sequence

from .bench import BENCHES, Batch, Bench
from .measure import NO_MEMORY, Contender
from .speed import atis
from .suites import Case
from .targets import Row, Work, growth

# Allowed for noise and caches: a tenfold input may cost 26% more than its bound.
SLACK = 0.1


def binary_trees(leaves: int) -> int:
    return math.comb(2 * leaves - 2, leaves - 1) // leaves


def by_length(
    bench: Bench, grammar: str, count: Callable[[int], int], lengths: Sequence[int]
) -> dict[int, Contender]:
    path = bench.write(grammar, ".cfg")
    return {
        n: bench.ours(f"`earley`, n = {n:,}", "earley", (path, [Case(" ".join("a" * n), count(n))]))
        for n in lengths
    }


def net_growth(
    name: str, runs: dict[int, Contender], at_most: float | None = None, at_least: float | None = None
) -> Row:
    """Growth between the two longest sentences, less the time of one word, which is start-up."""
    *_, short, long = runs
    measure = f"{name} less start-up, {short:,} to {long:,} words"
    before, after = (runs[n].median - runs[1].median for n in (short, long))
    if min(before, after) <= max(runs[1].seconds) - min(runs[1].seconds):
        return Row(measure, skipped="lost in the noise of start-up: run again on an idle machine")
    return growth(measure, after / before, long / short, at_most, at_least)


def ambiguous(bench: Bench) -> Work:
    """earley on S -> S S | 'a', from 40 to 400 words"""
    runs = by_length(bench, "S -> S S | 'a'\n", binary_trees, [1, 40, 200, 400])
    return Work(
        list(runs.values()),
        lambda: [
            growth("time, 40 to 400 words", runs[400].median / runs[40].median, 10, at_most=3 + SLACK),
            net_growth("time", runs),
        ],
    )


def left_recursive(bench: Bench) -> Work:
    """earley on a left-recursive list, from 1,000 to 10,000 words"""
    runs = by_length(bench, "S -> S 'a' | 'a'\n", lambda _: 1, [1, 1000, 10_000])

    def rows() -> list[Row]:
        short, long = runs[1000], runs[10_000]
        measure = "memory, 1,000 to 10,000 words"
        return [
            growth("time, 1,000 to 10,000 words", long.median / short.median, 10, at_most=1 + SLACK),
            net_growth("time", runs),
            growth(measure, long.peak_bytes / short.peak_bytes, 10, at_most=1 + SLACK)
            if long.peak_bytes and short.peak_bytes
            else Row(measure, skipped=NO_MEMORY),
        ]

    return Work(list(runs.values()), rows)


def copies_of_atis(text: str, copies: int) -> str:
    """Copies that share no category and no word, under one start. The first keeps the original words."""
    productions = [line for line in text.splitlines() if "->" in line and not line.startswith("#")]
    # The last character of a category, or the one before a word's closing quote.
    symbol_end = re.compile(r'(?<=\w)(?=\s|$)|(?<=\S)(?="(?:\s|$))')
    lines = ["%start ANY", "ANY -> SIGMA", *productions]
    for copy in range(1, copies):
        lines.append(f"ANY -> SIGMA_copy{copy}")
        lines += [symbol_end.sub(f"_copy{copy}", line) for line in productions]
    return "\n".join([*lines, ""])


def large_grammar(bench: Bench) -> Work:
    """loading ATIS and a grammar ten times its size, to parse one short sentence"""
    grammar, cases = atis(bench)
    shortest = min((case for case in cases if case.count), key=lambda case: len(case.sentence.split()))
    text = grammar.read_text(encoding="latin-1")
    paths = {copies: bench.write(copies_of_atis(text, copies), ".cfg") for copies in (1, 10)}
    pairs = {
        system: [
            bench.ours(f"`{system}`, ATIS × {n}", system, (path, [shortest])) for n, path in paths.items()
        ]
        for system in ("earley", "earley-lookahead")
    }
    return Work(
        [contender for pair in pairs.values() for contender in pair],
        lambda: [
            growth(f"`{system}` time, ATIS × 1 to × 10", large.median / small.median, 10, at_most=1 + SLACK)
            for system, (small, large) in pairs.items()
        ],
    )


def bilexical_batch(bench: Bench, length: int) -> Batch:
    """Any word may head any other. All words differ, or a head's word would say less than its position."""
    words = [f"w{index}" for index in range(length)]
    facts = ["start(x).", *(f"lexical(x, {word})." for word in words)]
    for side in ("head_left", "head_right"):
        facts += [f"{side}(x, x, x, {head}, {dependent})." for head in words for dependent in words]
    # Each branching node of each binary tree takes its head from either side.
    count = binary_trees(length) * 2 ** (length - 1)
    return bench.write("\n".join([*facts, ""]), ".facts"), [Case(" ".join(words), count)]


def bilexical(bench: Bench) -> Work:
    """naive bilexical CKY from 32 to 64 words, with and without --no-factoring"""
    batches = {n: bilexical_batch(bench, n) for n in (1, 32, 64)}

    def series(name: str, *flags: str) -> dict[int, Contender]:
        rules = BENCHES / "bilexical.rules"
        return {n: bench.ours(f"{name}, n = {n}", rules, batch, flags=flags) for n, batch in batches.items()}

    factored, written = series("factored"), series("`--no-factoring`", "--no-factoring")
    return Work(
        [*factored.values(), *written.values()],
        # Each exponent must be nearer to its own bound, 4 or 5, than to the other.
        lambda: [
            net_growth("factored time", factored, at_most=4.5),
            net_growth("`--no-factoring` time", written, at_least=4.5),
        ],
    )
