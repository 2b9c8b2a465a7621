"""Estimating weights from sentences."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple, TypeAlias

from ._files import Path
from ._sources import Input, Sentence, as_input
from ._weights import Weights

Corpus: TypeAlias = Path | Iterable[Sentence | tuple[Sentence, float]] | Mapping[Any, float]


class Trained(NamedTuple):
    """What training found.

    Attributes:
        weights: Pass them on as the option `weights`. A choice that no proof makes weighs 0.
        log2_likelihoods: The corpus's, in each round.
        skipped: The number (from 1) of each sentence or line that was left out, with the reason.
        converged: Whether the likelihood had stopped rising.
        notes: Words that were respelled, and how the corpus was read.
    """

    weights: Weights
    log2_likelihoods: list[float]
    skipped: list[tuple[int, str]]
    converged: bool
    notes: list[str]


def examples(corpus: Corpus, encoding: str | None) -> tuple[Path, dict[str, Any]] | list[tuple[Input, float]]:
    """A corpus as the native module takes it."""
    if isinstance(corpus, str | os.PathLike):
        return corpus, {"encoding": encoding} if encoding else {}
    return [_example(one) for one in (corpus.items() if isinstance(corpus, Mapping) else corpus)]


def _example(example: Any) -> tuple[Input, float]:
    if (
        isinstance(example, tuple | list)
        and len(example) == 2
        and not isinstance(example[1], str | tuple | list)
    ):
        return as_input(example[0]), float(example[1])
    return as_input(example), 1.0
