"""What a work is: contenders to time, and targets to judge by their medians."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from .measure import NO_MEMORY, Contender

MEGABYTE = 1_000_000


@dataclass(frozen=True)
class Row:
    measure: str
    value: str = ""
    target: str = ""
    # None where there is no target, or where the measure was skipped.
    holds: bool | None = None
    skipped: str | None = None


@dataclass(frozen=True)
class Work:
    contenders: list[Contender]
    # Called once the contenders have run.
    rows: Callable[[], list[Row]]


def speedup(ours: Contender, peer: Contender, at_least: float) -> Row:
    measure, target = f"speed against {peer.name}", f"at least {at_least:g}×"
    if peer.skipped:
        return Row(measure, target=target, skipped=peer.skipped)
    ratio = peer.median / ours.median
    return Row(measure, f"{ratio:.2f}×", target, ratio >= at_least)


def slowdown(ours: Contender, peer: Contender, at_most: float) -> Row:
    measure, target = f"time against {peer.name}", f"at most {at_most:g}×"
    if peer.skipped:
        return Row(measure, target=target, skipped=peer.skipped)
    ratio = ours.median / peer.median
    return Row(measure, f"{ratio:.2f}×", target, ratio <= at_most)


def memory(ours: Contender, under_megabytes: int) -> Row:
    measure, target = "peak memory", f"under {under_megabytes} MB"
    if ours.peak_bytes is None:
        return Row(measure, target=target, skipped=NO_MEMORY)
    megabytes = ours.peak_bytes / MEGABYTE
    return Row(measure, f"{megabytes:.1f} MB", target, megabytes < under_megabytes)


def growth(
    measure: str, ratio: float, scale: float, at_most: float | None = None, at_least: float | None = None
) -> Row:
    """Judges the exponent k for which a cost that grew by `ratio` grew as `scale` to the k."""
    exponent = math.log(ratio, scale)
    value = f"{ratio:.1f}×, exponent {exponent:.2f}"
    if at_most is not None:
        return Row(measure, value, f"exponent at most {at_most:g}", exponent <= at_most)
    if at_least is not None:
        return Row(measure, value, f"exponent at least {at_least:g}", exponent >= at_least)
    return Row(measure, value)
