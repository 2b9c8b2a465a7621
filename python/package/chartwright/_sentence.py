"""What a parse and a surprisal both say."""

from __future__ import annotations

from typing import Any

from ._display import Answer
from ._errors import Error


class SentenceAnswer(Answer):
    """An answer about one sentence."""

    @property
    def sentence(self) -> str:
        """The sentence as it was given; tokens are joined by spaces."""
        return str(self._fields["sentence"])

    @property
    def id(self) -> Any:
        """The `id` or `sent_id` that the sentence came with, or None."""
        return self._fields.get("id")

    @property
    def words(self) -> list[str]:
        """The words as they were parsed. For a lattice, those of the first proof's path."""
        return list(self._fields["words"])

    @property
    def classes(self) -> list[str | None] | None:
        """If the grammar has classes of words: each word's class or spelling there, unless it is as typed."""
        classes: list[str | None] | None = self._fields.get("classes")
        return classes

    @property
    def unknown_words(self) -> list[str]:
        """Words that the grammar lacks."""
        return list(self._fields["unknown_words"])

    @property
    def limit(self) -> str | None:
        """Which limit was hit, any rule that ran away, and the remedy."""
        limit: str | None = self._fields["limit"]
        return limit

    @property
    def error(self) -> Error | None:
        """In a batch or a comparison: the fault that stopped this sentence. Its status is "limit"."""
        return self._native.error()
