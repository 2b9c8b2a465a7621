"""The weights of choices."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from . import _native
from ._display import data_frame, write
from ._files import Path, Reading, named

if TYPE_CHECKING:
    import pandas
    from typing_extensions import Unpack


class Weights:
    """A weight for each choice in its context. Make them with `Parser.train`, `load` or `from_text`."""

    def __init__(self, native: _native.Weights) -> None:
        self._native = native

    @classmethod
    def load(cls, path: Path, **reading: Unpack[Reading]) -> Weights:
        """Read a weights file."""
        return cls(_native.Weights.load(named(path, cls), dict(reading)))

    @classmethod
    def from_text(cls, text: str, name: str = "text") -> Weights:
        """Read `probability(Context, Choice, P).` facts from text."""
        return cls(_native.Weights.from_text(name, text))

    @property
    def text(self) -> str:
        """The weights file."""
        return self._native.text()

    @property
    def entries(self) -> list[tuple[str, str, float]]:
        """Each context and choice, as the rule language writes them, with the weight."""
        return self._native.entries()

    def to_pandas(self) -> pandas.DataFrame:
        """A row for each choice: `context`, `choice` and `weight`."""
        return data_frame(self.entries, ["context", "choice", "weight"])

    def save(self, path: Path) -> None:
        """Write the file that `--weights` reads."""
        write(path, self.text)

    def __repr__(self) -> str:
        return f"<Weights of {len(self.entries)} choices>"

    def __reduce__(self) -> tuple[Any, ...]:
        return Weights.from_text, (self.text,)
