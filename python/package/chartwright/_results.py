"""What a parse gives back."""

from __future__ import annotations

import json
import math
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, Protocol, TypeVar

from . import _native
from ._display import Answer, Page, data_frame, optional, picture, table
from ._errors import UsageError
from ._laws import ReadingClass
from ._sentence import SentenceAnswer
from ._steps import Steps, steps
from ._tree import Tree

if TYPE_CHECKING:
    import pandas

    from ._sources import Grammar, Input

# These show more than a parse keeps unless it is told to.
NEED_ANOTHER_PARSE = ("html", "dot")


def count(text: str | None) -> int | float | None:
    """A number of proofs from its JSON."""
    if text is None or text == "infinite":
        return None if text is None else math.inf
    if len(text) < 600:
        return int(text)
    # Python may refuse to read so many digits at once.
    from decimal import Decimal

    return int(Decimal(text))


class Maker(Protocol):
    """What a result needs of the parser that made it."""

    @property
    def grammar(self) -> Grammar: ...

    def _job(self, kind: Literal["parse", "surprisal"], options: dict[str, Any]) -> _native.Job: ...


class Backtrack(NamedTuple):
    """A word (from 1) that made a depth-first search undo so many steps."""

    word: int
    steps: int


class Marginal(NamedTuple):
    """An item or a premise, as it is shown and by its arguments, and how often a proof uses it on average."""

    item: str
    arguments: list[Any]
    marginal: float


class WhyNot(Answer):
    """What stands in the way of an item."""

    @property
    def derived(self) -> str | None:
        """The item as it is shown, if it was derived after all."""
        derived: str | None = self._fields["derived"]
        return derived

    @property
    def rules(self) -> list[tuple[str, str]]:
        """Each rule that could give the item, with the first premise or condition that fails."""
        return [(rule["rule"], rule["reason"]) for rule in self._fields["rules"]]

    def _repr_html_(self) -> str | None:
        return table(["rule", "what fails first"], self.rules) if self.rules else None

    def __repr__(self) -> str:
        return f"<WhyNot derived={self.derived!r} rules={self.rules!r}>"


class Result(SentenceAnswer):
    """The result of parsing one sentence. It prints as on the command line, and a notebook draws it."""

    def __init__(
        self, native: _native.Answer, parser: Maker, sentence: Input, options: dict[str, Any]
    ) -> None:
        self._native = native
        self._parser = parser
        self._input = sentence
        self._options = options

    @property
    def status(self) -> Literal["accepted", "rejected", "limit"]:
        """The verdict: "accepted", "rejected", or "limit" if the search was cut short."""
        return self._native.verdict()[0]

    @property
    def accepted(self) -> bool:
        """Whether a goal was proved."""
        return self.status == "accepted"

    @property
    def count(self) -> int | float | None:
        """The exact number of proofs, or `math.inf`; None unless the search was exhaustive."""
        return count(self._native.verdict()[1])

    @cached_property
    def trees(self) -> list[Tree]:
        """Distinct trees: the likeliest first with `best`, and else the smallest."""
        return [Tree(tree) for tree in self._native.trees()]

    @property
    def system(self) -> str:
        """The system's name."""
        return str(self._fields["system"])

    @property
    def failed_at(self) -> int | None:
        """When rejected: the first word (from 1) that no item got past."""
        word: int | None = self._fields["failed_at"]
        return word

    @property
    def explanation(self) -> list[str]:
        """When rejected: why, in the system's own words. Empty if it does not say."""
        return list(self._fields.get("explanation", ()))

    @property
    def missed_tree(self) -> Tree | None:
        """When rejected: an analysis that the system missed, as on a garden path."""
        tree = self._native.missed_tree()
        return None if tree is None else Tree(tree)

    @property
    def notes(self) -> list[str]:
        """Words that were respelled, suggestions, and a flaw of the grammar that may explain a rejection."""
        cause = self._parser.grammar._native.cause_of_rejection(self._native)
        return self._native.notes() + ([f"the grammar may be at fault: {cause}"] if cause else [])

    @property
    def reports(self) -> dict[str, Any]:
        """The system's named values: numbers, strings, lists, and dicts for feature structures."""
        return dict(self._fields["reports"])

    @property
    def stats(self) -> dict[str, int]:
        """How many "items" were derived, and "inferences" made."""
        return dict(self._fields["stats"])

    @property
    def backtracks(self) -> list[Backtrack] | None:
        """With `search="first"`: the words that made the parser undo earlier work."""
        undone = self._fields["backtracks"]
        return None if undone is None else [Backtrack(**word) for word in undone]

    @property
    def trace(self) -> Steps | None:
        """With `trace`: the first proof. Empty if there is none."""
        return self._steps("trace")

    @property
    def attempt(self) -> Steps | None:
        """With `trace` and no proof: the steps that explain why, or else those that got furthest."""
        return self._steps("attempt")

    @property
    def chart(self) -> Steps | None:
        """With `chart`: every item, with its first inference."""
        return self._steps("chart")

    @property
    def profile(self) -> list[dict[str, Any]] | None:
        """With `profile`: each "rule" with its "attempts", "inferences", "new_items" and "steps"."""
        rules: list[dict[str, Any]] | None = self._fields.get("profile")
        return rules

    @property
    def log2_probability(self) -> float | None:
        """With `best`: log₂ of the sum over all proofs; None if that is 0, diverges or was not asked for."""
        bits: float | None = self._fields.get("log2_probability")
        return bits

    @property
    def tree_log2_probabilities(self) -> list[float]:
        """With `best`: for each tree, log₂ of the weight of its best proof."""
        return [
            -math.inf if bits is None else bits for bits in self._fields.get("tree_log2_probabilities", ())
        ]

    @property
    def fell_out_at(self) -> int | None:
        """With `beam`: the word (from 1) at which the analysis that would have been the best was dropped."""
        word: int | None = self._fields.get("fell_out_at")
        return word

    @property
    def marginals(self) -> list[Marginal] | None:
        """With `marginals`: those of what matches. None after a limit, or with no sum above 0."""
        found = self._fields.get("marginals")
        return None if found is None else [Marginal(**own) for own in found]

    def marginals_of(self, relation: str) -> Any:
        """The marginals of the sentence's facts: an array of the same shape, or a list with one for each row.

        They are the gradient of the natural logarithm of the sum, by the facts' scores. It is None unless the
        sentence is accepted. The option `marginals=relation` spares a second parse.
        """
        given = self._input if isinstance(self._input, _native.Annotated) else _native.Annotated([], None)
        shape = given.shape(relation)
        size = sum(name == relation for name, _ in given.facts()) if shape is None else math.prod(shape)
        if size == 0:
            raise UsageError(f"the sentence has no facts of `{relation}`\nhelp: for items, see `marginals`")
        is_known = self._options.get("marginals") == relation
        answer = self._native if is_known else self._job(marginals=relation).answer(self._input)
        found = answer.marginals_of_facts(size)
        return found if found is None or shape is None else optional("numpy").reshape(found, shape)

    @cached_property
    def _grouped(self) -> Any:
        if "readings" in self._fields:
            return self._fields
        return json.loads(self._job(readings=True).answer(self._input).json())

    @property
    def readings(self) -> list[ReadingClass] | None:
        """All the trees, grouped by value under the laws. None if they cannot all be listed."""
        classes = self._grouped.get("readings")
        return None if classes is None else [ReadingClass(**own) for own in classes]

    @property
    def readings_settled(self) -> bool | None:
        """False if the laws' budget ran out, so that some of the readings may yet be equal."""
        is_settled: bool | None = self._grouped.get("readings_settled")
        return is_settled

    def why(self, item: str) -> Steps:
        """A proof of an item, written as the chart shows it, or as a term with `_` for anything."""
        return steps(json.loads(self._job().why(self._input, item).json()))

    def why_not(self, item: str) -> WhyNot:
        """What stops each rule from giving an item, which is written as a term."""
        return WhyNot(self._job().why_not(self._input, item))

    def render(
        self, format: Literal["text", "json", "svg", "latex", "dot", "html", "conllu"] = "text"
    ) -> str:
        """What `chartwright parse --format` prints."""
        return self._for_document(format, False).render(format)

    def page(self, height: int = 620) -> Page:
        """The page that steps through the deduction."""
        return Page(self.render("html"), height)

    def _steps(self, field: str) -> Steps | None:
        return steps(self._fields[field]) if field in self._fields else None

    def _job(self, **more: Any) -> _native.Job:
        return self._parser._job("parse", {**self._options, **more})

    def _for_document(self, format: str, has_many: bool) -> _native.Answer:
        if format not in NEED_ANOTHER_PARSE:
            return self._native
        return self._job(_document=(format, has_many)).answer(self._input)

    def _rows(self) -> list[dict[str, Any]]:
        weighed = {"log2_probability": self.log2_probability} if "log2_probability" in self._fields else {}
        tree = str(self.trees[0]) if self.trees else None
        verdict = {"sentence": self.sentence, "status": self.status, "count": self.count}
        return [{**verdict, **weighed, "tree": tree, **self.stats}]

    def _repr_html_(self) -> str:
        tables = [part._repr_html_() for part in (self.trace or self.attempt, self.chart) if part]
        if self.profile:
            tables.append(table(list(self.profile[0]), [list(rule.values()) for rule in self.profile]))
        notes = [(note,) for note in [self.limit, *self.notes] if note]
        return picture(self.render("svg")) + "".join(tables) + (table(["note"], notes) if notes else "")

    def __repr__(self) -> str:
        status, proofs = self._native.verdict()
        return f"<Result {status}{f', count {proofs}' if proofs else ''}: {self.sentence!r}>"


_Answer = TypeVar("_Answer", bound=Answer)


class Batch(list[_Answer]):
    """The answers to many sentences, in their order."""

    def to_pandas(self) -> pandas.DataFrame:
        """A row for each parse, word's surprisal, or system compared. `sentence_id` counts from 1."""
        rows = [
            {"sentence_id": number, **row} for number, answer in enumerate(self, 1) for row in answer._rows()
        ]
        return exact_frame(rows)

    def render(
        self, format: Literal["text", "json", "csv", "svg", "latex", "dot", "html", "conllu"] = "text"
    ) -> str:
        """One document, as the command prints with `--input`."""
        return _native.render_all([answer._for_document(format, True) for answer in self], format)

    def page(self, height: int = 620) -> Page:
        """One page for all the sentences."""
        return Page(self.render("html"), height)


def exact_frame(rows: list[dict[str, Any]]) -> pandas.DataFrame:
    """A table whose counts are never rounded to floats."""
    if not rows or "count" not in rows[0]:
        return data_frame(rows)
    counts = [row["count"] for row in rows]
    fit = all(own is None or own < 2**63 for own in counts)
    frame = data_frame([{**row, "count": None} for row in rows])
    frame["count"] = optional("pandas").Series(counts, dtype="Int64" if fit else object)
    return frame
