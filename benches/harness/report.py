"""The results as Markdown tables."""

import os
import platform
from collections.abc import Sequence

from .measure import Contender
from .targets import MEGABYTE, Row


def markdown(contenders: dict[str, list[Contender]], rows: dict[str, list[Row]]) -> str:
    targets = [
        [work, row.measure, row.value, row.target, _verdict(row)] for work in rows for row in rows[work]
    ]
    times = [
        [work, contender.name, *_figures(contender, first=field[0])]
        for work, field in contenders.items()
        for contender in field
    ]
    parts = [
        f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores. Wall time of whole processes.",
        _table(["work", "measure", "measured", "target", "holds"], targets),
    ]
    if times:
        parts.append(_table(["work", "parser", "median", "range", "runs", "÷ first", "peak memory"], times))
    return "\n\n".join(parts)


def _verdict(row: Row) -> str:
    if row.skipped:
        return f"skipped: {row.skipped}"
    return {True: "yes", False: "**NO**", None: ""}[row.holds]


def _figures(contender: Contender, first: Contender) -> list[str]:
    if contender.skipped:
        return [f"skipped: {contender.skipped}", "", "", "", ""]
    return [
        _duration(contender.median),
        f"{_duration(min(contender.seconds))} to {_duration(max(contender.seconds))}",
        str(len(contender.seconds)),
        f"{contender.median / first.median:.2f}",
        f"{contender.peak_bytes / MEGABYTE:.1f} MB" if contender.peak_bytes else "not measured",
    ]


def _duration(seconds: float) -> str:
    return f"{seconds * 1000:.1f} ms" if seconds < 1 else f"{seconds:.2f} s"


def _table(header: list[str], rows: Sequence[list[str]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(cell.replace("|", "\\|") for cell in line) + " |" for line in lines)
