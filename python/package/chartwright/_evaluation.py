"""Scores against gold trees."""

from __future__ import annotations

import os
from collections.abc import Iterable
from typing import Any, NamedTuple

from . import _native, _nltk
from ._annotated import Annotated
from ._files import Path


class Scores(NamedTuple):
    """What `chartwright evaluate` gives, in per cent. Bracketed trees have the first three figures.

    Attributes:
        sentences: How many there are.
        parsed: How many have a parse. The others count against recall and attachment.
        limited: How many hit a limit.
        precision: The share of the brackets found that are right, labels included.
        recall: The share of the gold brackets that were found.
        f1: The harmonic mean of those two.
        uas: The share of words with the right head.
        las: The share with the right relation too.
    """

    sentences: int
    parsed: int
    limited: int
    precision: float | None = None
    recall: float | None = None
    f1: float | None = None
    uas: float | None = None
    las: float | None = None


def gold_parts(gold: Any) -> tuple[list[Path | list[tuple[str, int | None]]], list[_native.Annotated]]:
    """The files and trees, and the sentences with arcs, as the native module takes them."""
    is_one = isinstance(gold, str | os.PathLike | Annotated) or hasattr(gold, "label")
    each: Iterable[Any] = [gold] if is_one else list(gold)
    trees = [own for own in each if not isinstance(own, Annotated)]
    parts = [own if isinstance(own, str | os.PathLike) else _nltk.nodes(own) for own in trees]
    return parts, [own._native for own in each if isinstance(own, Annotated)]
