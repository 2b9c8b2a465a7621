"""A sentence with facts of its own: tags, scores or gold arcs."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from . import _native
from ._display import optional
from ._errors import Error
from ._files import Path, named

if TYPE_CHECKING:
    from numpy.typing import ArrayLike
    from typing_extensions import Unpack

    from ._files import Reading


class Labelled(NamedTuple):
    """An array of scores whose last axis goes by these labels."""

    scores: ArrayLike
    labels: Sequence[str]


Facts: TypeAlias = str | Mapping[str, "Labelled | ArrayLike | Iterable[Sequence[Any]]"]
Token: TypeAlias = str | tuple[str, str | Mapping[str, float] | None]


class Annotated:
    """Words that are taken as they are, with facts for the relations that a system declares as `input`.

    Args:
        words: A string, which is split at spaces, or tokens. A token may be a pair of a word and its tag, or
            of a word and a dict of tags with their scores.
        facts: For each relation's name: rows, an array, or a `Labelled` array. Each cell of an array but
            those of -inf is a fact: its indexes, and then its value. Or else the text of a `.facts` file.
        id: Results repeat it.
    """

    def __init__(
        self, words: str | Iterable[Token], facts: Facts | None = None, *, id: str | None = None
    ) -> None:
        if isinstance(words, str):
            self._native = _native.Annotated(words.strip(), id)
        else:
            pairs = [_pair(token) for token in words]
            self._native = _native.Annotated([word for word, _ in pairs], id)
            if tags := [(number, *tag) for number, (_, own) in enumerate(pairs, 1) for tag in own]:
                self._native = self._native.with_facts([("tag", tags)])
        if facts is not None:
            self._native = self.with_facts(facts)._native

    @classmethod
    def _of(cls, native: _native.Annotated) -> Annotated:
        sentence = cls.__new__(cls)
        sentence._native = native
        return sentence

    @classmethod
    def load(cls, path: Path, **reading: Unpack[Reading]) -> list[Annotated]:
        """Read a file of CoNLL-U, JSON lines or plain lines. A sentence that is at fault has an `error`."""
        return [cls._of(own) for own in _native.Annotated.load(named(path, cls), dict(reading))]

    def with_facts(self, facts: Facts) -> Annotated:
        """The same sentence with these facts too. A mapping's take the place of those of their names."""
        if isinstance(facts, str):
            return self._of(self._native.with_text(facts))
        if not isinstance(facts, Mapping):
            raise TypeError(f"facts are a dict from relations to rows or arrays, not {facts!r:.80}")
        return self._of(self._native.with_facts([(name, _rows(own)) for name, own in facts.items()]))

    @property
    def words(self) -> list[str]:
        """The words. A fact numbers them from 1."""
        return self._native.words()

    @property
    def text(self) -> str:
        """The sentence as it was typed."""
        return self._native.text()

    @property
    def id(self) -> str | None:
        """Its `id` or `sent_id`."""
        return self._native.id()

    @property
    def facts(self) -> dict[str, list[tuple[Any, ...]]]:
        """The rows of each relation that is no array."""
        facts: dict[str, list[tuple[Any, ...]]] = {}
        for relation, row in self._native.facts():
            facts.setdefault(relation, []).append(row)
        return facts

    @property
    def error(self) -> Error | None:
        """Why it could not be read from its file. Parsing it gives the same error."""
        return self._native.error()

    def __len__(self) -> int:
        return len(self.words)

    def __repr__(self) -> str:
        return f"<Annotated {self.text!r}>"


def _pair(token: object) -> tuple[str, list[tuple[Any, ...]]]:
    match token:
        case str() as word:
            return word, []
        case (str() as word, None):
            return word, []
        case (str() as word, str() as tag):
            return word, [(tag,)]
        case (str() as word, Mapping() as scores) if scores:
            return word, list(scores.items())
    raise TypeError(
        f"a sentence is a string, a Lattice, or a list of strings or tagged words; found {token!r:.80}"
    )


def _rows(rows: Any) -> tuple[list[int], bytes, list[Any]] | list[tuple[Any, ...]]:
    if hasattr(rows, "itertuples"):
        return list(rows.itertuples(index=False, name=None))
    if not isinstance(rows, Labelled) and not hasattr(rows, "__array__"):
        return [
            (row,) if isinstance(row, str) or not isinstance(row, Iterable) else tuple(row) for row in rows
        ]
    scores, labels = rows if isinstance(rows, Labelled) else (rows, ())
    array = optional("numpy").asarray(scores, dtype=float)
    return list(array.shape), array.tobytes(), list(labels)
