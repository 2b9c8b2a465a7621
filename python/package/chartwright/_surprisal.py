"""Word-by-word figures."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any, Literal

from ._display import data_frame, picture
from ._sentence import SentenceAnswer

if TYPE_CHECKING:
    import pandas

_FIGURES = ["surprisal", "entropy", "entropy_reduction", "log2_prefix"]


class Surprisal(SentenceAnswer):
    """What each word does to a reader's expectations. A notebook plots it.

    All figures are in bits. One that does not exist, as after an impossible word, is None.
    """

    @property
    def status(self) -> Literal["accepted", "rejected", "limit"]:
        """It is "accepted" if the whole sentence has a weight above 0."""
        status: Literal["accepted", "rejected", "limit"] = self._fields["status"]
        return status

    @property
    def log2_probability(self) -> float | None:
        """log₂ of the weight of all the sentence's proofs."""
        bits: float | None = self._fields["log2_probability"]
        return bits

    @property
    def log2_prefix(self) -> list[float | None]:
        """After 0 to n words: log₂ of the weight of the sentences that begin with them."""
        return list(self._fields["log2_prefix"])

    @property
    def surprisal(self) -> list[float | None]:
        """For words 1 to n: the fall in `log2_prefix`."""
        return list(self._fields["surprisal"])

    @property
    def entropy(self) -> list[float | None]:
        """After 0 to n words: the entropy of those sentences' proofs (Hale 2006). Empty if turned off."""
        return list(self._fields["entropy"] or ())

    @property
    def entropy_reduction(self) -> list[float | None]:
        """For words 1 to n: the fall in `entropy`, or 0. Empty if that was turned off."""
        return list(self._fields["entropy_reduction"] or ())

    @property
    def next_words(self) -> list[dict[str | None, float]]:
        """On request, after 0 to n words: the likeliest to come next. The key None is the sentence's end."""
        return [{way["word"]: way["probability"] for way in ways} for ways in self._fields.get("next", ())]

    @property
    def impossible_at(self) -> int | None:
        """The first word (from 1) that no sentence has after those before it."""
        word: int | None = self._fields["impossible_at"]
        return word

    @property
    def notes(self) -> list[str]:
        """Words that were respelled, and suggestions."""
        return self._native.notes()

    def to_pandas(self) -> pandas.DataFrame:
        """A row for each word: its `position` from 1, the `word`, and the figures after it, or NaN."""
        classes = [] if self.classes is None else ["class"]
        return data_frame(self._rows(), ["position", "word", *_FIGURES, *classes])

    def render(self, format: Literal["text", "json", "csv", "svg", "html"] = "text") -> str:
        """What `chartwright surprisal --format` prints."""
        return self._native.render(format)

    def _rows(self) -> list[dict[str, Any]]:
        rows: list[dict[str, Any]] = [{"position": at, "word": word} for at, word in enumerate(self.words, 1)]
        for name in _FIGURES:
            # A list that begins before the first word has one value more.
            values = (self._fields[name] or [None] * len(rows))[-len(rows) :]
            for row, value in zip(rows, values, strict=False):
                row[name] = math.nan if value is None else value
        for row, own in zip(rows, self.classes or (), strict=False):
            row["class"] = own
        return rows

    def _repr_html_(self) -> str:
        return picture(self.render("svg"))

    def _repr_svg_(self) -> str:
        return self.render("svg")

    def __repr__(self) -> str:
        return f"<Surprisal {self.status}: {self.sentence!r}>"
