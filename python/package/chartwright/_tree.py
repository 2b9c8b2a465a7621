"""Syntax trees."""

from __future__ import annotations

from functools import cached_property
from typing import Any, Literal, NamedTuple

from . import _native
from ._display import optional, picture


class Dependency(NamedTuple):
    """A word of a dependency tree, with its head's number (from 1, or 0 for none) and the arc's label."""

    word: str
    head: int
    relation: str


class Tree:
    """A syntax tree. It prints in the brackets that NLTK reads, and a notebook draws it."""

    def __init__(self, native: _native.Tree) -> None:
        self._native = native

    @cached_property
    def _nodes(self) -> list[tuple[str, list[int] | None]]:
        return self._native.nodes()

    @property
    def label(self) -> str:
        """The label of the root."""
        return self._nodes[0][0]

    @property
    def leaves(self) -> list[str]:
        """The words, from left to right."""
        return [label for label, daughters in self._nodes if daughters is None]

    @property
    def captions(self) -> dict[str, str]:
        """What the system says of the whole tree, such as its "semantics"."""
        return dict(self._native.captions())

    @property
    def dependencies(self) -> list[Dependency]:
        """The words of a dependency tree, in order. Any other tree has none."""
        return [Dependency(*word) for word in self._native.dependencies()]

    def to_nltk(self) -> Any:
        """An `nltk.Tree`, whose labels and words keep their spaces and brackets."""
        return self._build(optional("nltk").Tree)

    def to_tuple(self) -> tuple[Any, ...]:
        """Nested tuples of a label and its daughters, in which a word is a string."""
        nested: tuple[Any, ...] = self._build(lambda label, daughters: (label, *daughters))
        return nested

    def render(self, format: Literal["text", "svg", "latex"] = "text") -> str:
        """The tree drawn as text, as SVG, or as a LaTeX document."""
        return self._native.render(format)

    def _build(self, node: Any) -> Any:
        # From the last node back, so that no depth overflows the stack.
        built: dict[int, Any] = {}
        for number, (label, daughters) in reversed(list(enumerate(self._nodes))):
            is_word = daughters is None and number > 0
            built[number] = label if is_word else node(label, [built.pop(at) for at in daughters or []])
        return built[0]

    def _repr_html_(self) -> str:
        return picture(self.render("svg"))

    def _repr_svg_(self) -> str:
        return self.render("svg")

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Tree) and self._nodes == other._nodes

    def __hash__(self) -> int:
        return hash(str(self))

    def __str__(self) -> str:
        return self._native.brackets()

    def __repr__(self) -> str:
        return f"<Tree {self}>"
