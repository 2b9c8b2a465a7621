"""Laws, under which trees and meanings count as equal."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, NamedTuple

from . import _native
from ._files import Path, Reading, named

if TYPE_CHECKING:
    from typing_extensions import Unpack


class ReadingClass(NamedTuple):
    """The smallest form of a class of equal values, and the number of distinct trees that have one."""

    reading: str
    trees: int


class Laws:
    """The laws of a rule file. Make them with `load` or `from_text`."""

    def __init__(self, native: _native.Laws, file: str) -> None:
        self._native = native
        self._file = file

    @classmethod
    def load(cls, name_or_path: Path, **reading: Unpack[Reading]) -> Laws:
        """Read a rule file or, if there is no such file, the bundled one of that name."""
        return cls(_native.Laws.load(named(name_or_path, cls), dict(reading)), str(name_or_path))

    @classmethod
    def from_text(cls, text: str, name: str = "text") -> Laws:
        """Read `law NAME: LEFT = RIGHT.` statements from text."""
        return cls(_native.Laws.from_text(name.removesuffix(".rules") + ".rules", text), name)

    @property
    def text(self) -> str:
        """The rule file."""
        return self._native.text()

    def __repr__(self) -> str:
        return f"<Laws {self._file}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return Laws.from_text, (self.text, self._file)
