"""Several systems on the same sentences."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, TypeAlias

from . import _native
from ._annotated import Facts
from ._display import Answer, Page
from ._errors import UsageError, warn
from ._options import at_least, native, settled
from ._parser import Parser, answer_all
from ._progress import Progress
from ._results import NEED_ANOTHER_PARSE, Batch, Result, exact_frame
from ._sources import (
    GrammarLike,
    Input,
    Sentence,
    System,
    SystemLike,
    as_grammar,
    as_input,
    as_inputs,
    as_system,
    lattice_options,
)
from ._tree import Tree

if TYPE_CHECKING:
    import pandas
    from typing_extensions import Unpack

    from ._options import Options

Contestants: TypeAlias = Iterable[Parser | SystemLike] | Mapping[str, Parser | SystemLike]


class Difference(NamedTuple):
    """A tree, with the labels of a system that found it and of one that did not."""

    tree: Tree
    found_by: str
    lacking: str


class _Contest:
    """Labelled parsers, each with all its options."""

    def __init__(
        self,
        systems: Contestants,
        grammar: GrammarLike | None,
        options: dict[str, Any],
        surprisal: bool,
        max_trees: int,
        why_equal: bool,
    ) -> None:
        if isinstance(systems, str | os.PathLike):
            raise TypeError("expected several systems, such as a list of names, not one")
        at_least(0, max_trees=max_trees)
        shared = as_grammar(grammar, options)
        self.sides: dict[str, tuple[Parser, dict[str, Any]]] = {}
        for label, system in (
            systems.items() if isinstance(systems, Mapping) else ((None, s) for s in systems)
        ):
            if isinstance(system, Parser):
                parser = system
            else:
                parser = Parser._unplanned(as_system(system, options), shared)
                if grammar is None and parser.system._native.needs_grammar():
                    raise UsageError(
                        f"no grammar is given for `{system}`\nhelp: give `grammar`, or a `Parser`"
                    )
            if label is None:
                label = parser.system.name if isinstance(system, Parser | System) else os.fspath(system)
            self.sides[self._unused(label)] = parser, options | parser._options
        self._rest = surprisal, min(max_trees, 2**32 - 1)
        self._why_equal = {"_why_equal": why_equal}
        self._jobs: dict[tuple[str, bool] | None, _native.Job] = {}
        said = {note for parser, _ in self.sides.values() for note in parser._advised}
        warn(note for note in dict.fromkeys(self.job().advice()) if note not in said)

    def _unused(self, label: str) -> str:
        labels = (f"{label} ({number})" if number > 1 else label for number in range(1, len(self.sides) + 2))
        return next(label for label in labels if label not in self.sides)

    def job(self, document: tuple[str, bool] | None = None) -> _native.Job:
        if document not in self._jobs:
            more: dict[str, Any] = self._why_equal | ({"_document": document} if document else {})
            sides = [
                (label, parser.system._native, parser.grammar._native, native(options) | more)
                for label, (parser, options) in self.sides.items()
            ]
            self._jobs[document] = _native.Job.compare(sides, *self._rest)
        return self._jobs[document]


class Comparison(Answer):
    """Several systems' results on one sentence. A notebook shows the page that steps through them."""

    def __init__(self, native: _native.Answer, contest: _Contest, sentence: Input) -> None:
        super().__init__(native)
        self._contest = contest
        self._input = sentence

    @property
    def sentence(self) -> str:
        """The sentence as it was given."""
        return str(self._fields["sentence"])

    @property
    def agree(self) -> bool | None:
        """Whether all give one verdict, and those on one grammar the same trees; None after a limit."""
        agree: bool | None = self._fields["agree"]
        return agree

    @cached_property
    def results(self) -> dict[str, Result]:
        """Each system's result, by its label."""
        sides = zip(self._contest.sides.items(), self._native.results(), strict=True)
        return {label: Result(own, parser, self._input, options) for (label, (parser, options)), own in sides}

    @property
    def differences(self) -> list[Difference]:
        """For each grammar on which the trees differ, one that shows it."""
        found = zip(self._native.trees(), self._fields["differences"], strict=True)
        return [Difference(Tree(tree), own["found_by"], own["lacking"]) for tree, own in found]

    @property
    def equalities(self) -> list[dict[str, Any]]:
        """With `why_equal`: each value "from" one of the "systems" "to" another, with the "steps" between."""
        return list(self._fields.get("equalities", ()))

    def to_pandas(self) -> pandas.DataFrame:
        """A row for each system."""
        return exact_frame(self._rows())

    def render(self, format: Literal["text", "json", "latex", "html"] = "text") -> str:
        """What `chartwright compare --format` prints."""
        return self._for_document(format, False).render(format)

    def page(self, height: int = 720) -> Page:
        """The page that steps through the deductions side by side."""
        return Page(self.render("html"), height)

    def _for_document(self, format: str, has_many: bool) -> _native.Answer:
        if format not in NEED_ANOTHER_PARSE:
            return self._native
        return self._contest.job((format, has_many)).answer(self._input)

    def _rows(self) -> list[dict[str, Any]]:
        return [
            {"system": label, **own._rows()[0], "agree": self.agree} for label, own in self.results.items()
        ]

    def _repr_html_(self) -> str:
        return self.page()._repr_html_()

    def __repr__(self) -> str:
        return f"<Comparison agree={self.agree}: {self.sentence!r}>"


def compare(
    systems: Contestants,
    sentence: Sentence,
    *,
    facts: Facts | None = None,
    grammar: GrammarLike | None = None,
    surprisal: bool = False,
    max_trees: int = 10_000,
    why_equal: bool = False,
    **options: Unpack[Options],
) -> Comparison:
    """Run several systems on one sentence, as `chartwright compare` does.

    Args:
        systems: Systems, or parsers with grammars and options of their own. A dict gives them labels.
        sentence: As for `Parser.parse`.
        facts: The same.
        grammar: For the systems that are not parsers.
        surprisal: Set each word's surprisal beside the backtracking of the systems that search depth-first.
        max_trees: So many trees are compared one by one; beyond that, counts are.
        why_equal: As `readings`, and give the laws that lead from the first system's values to the others'.
        options: For all the systems; a parser's own override them.
    """
    given = as_input(sentence, facts)
    chosen = settled(options) | lattice_options([given])
    contest = _Contest(systems, grammar, chosen, surprisal, max_trees, why_equal)
    return Comparison(contest.job().answer(given), contest, given)


def compare_many(
    systems: Contestants,
    sentences: Iterable[Sentence],
    *,
    grammar: GrammarLike | None = None,
    surprisal: bool = False,
    max_trees: int = 10_000,
    why_equal: bool = False,
    threads: int | None = None,
    progress: Progress = None,
    **options: Unpack[Options],
) -> Batch[Comparison]:
    """As `compare`, in the manner of `Parser.parse_many`."""
    given = as_inputs(sentences)
    chosen = settled(options) | lattice_options(given)
    contest = _Contest(systems, grammar, chosen, surprisal, max_trees, why_equal)
    answers = answer_all(contest.job(), given, threads, progress)
    return Batch(Comparison(answer, contest, own) for answer, own in zip(answers, given, strict=True))
