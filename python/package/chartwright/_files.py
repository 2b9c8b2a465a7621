"""How a file is named and read."""

from __future__ import annotations

import os
from collections.abc import Mapping
from typing import Any, TypeAlias, TypedDict

from ._errors import UsageError

Path: TypeAlias = str | os.PathLike[str]


class Reading(TypedDict, total=False):
    """How files are read. Each is a keyword of the `load` methods.

    Attributes:
        encoding: The code page of a file that is not Unicode, such as "windows-1251".
        max_file_size: Megabytes in a file; 32 by default.
        max_nesting: The depth of its brackets; 1000 by default.
        timeout: Seconds for reading one file; by default only its size bounds that.
        max_memory: Megabytes that reading one file may take.
    """

    encoding: str
    max_file_size: int
    max_nesting: int
    timeout: float | None
    max_memory: int


def binding(options: Mapping[str, Any]) -> dict[str, Any]:
    """Those of a parser's limits that hold for reading its files too."""
    return {name: options[name] for name in ("timeout", "max_memory") if name in options}


def named(path: Path, kind: type) -> Path:
    if not isinstance(path, str | os.PathLike):
        raise TypeError(f"expected a name, a path or a {kind.__name__}, not {type(path).__name__}")
    if isinstance(path, str) and "\n" in path:
        raise UsageError(f"this is a text, not a name or a path\nhelp: use `{kind.__name__}.from_text`")
    return path
