"""Memory metrics of Minimalist derivations."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, Literal

from . import _native
from ._display import Answer, data_frame, picture, table
from ._errors import warn
from ._files import Path
from ._options import at_least, native, settled
from ._parser import Parser
from ._results import Result, count
from ._sources import GrammarLike, SystemLike, as_grammar, as_input, as_system
from ._tree import Tree

if TYPE_CHECKING:
    import pandas
    from typing_extensions import Unpack

    from ._options import Options


class Measurement(Answer):
    """One tree, measured. A notebook draws it with index and outdex, above a plot of memory load."""

    @property
    def name(self) -> str:
        """The sentence, or the stem of the tree's files."""
        return str(self._fields["name"])

    @property
    def tree(self) -> Tree:
        """The tree, which is drawn with its index and outdex."""
        return Tree(self._native.trees()[0])

    @property
    def nodes(self) -> dict[str, tuple[int, int]]:
        """Index and outdex, by Gorn address."""
        return {address: (index, outdex) for address, (index, outdex) in self._fields["nodes"].items()}

    @property
    def metrics(self) -> dict[str, Any]:
        """Each metric's value: a number, or a list of them."""
        return dict(self._fields["metrics"])

    @property
    def load(self) -> list[dict[str, Any]]:
        """Each pronounced "word" with its measures of memory load, such as "held" and "tenure"."""
        return list(self._fields["load"])

    @property
    def notes(self) -> list[str]:
        """What the metrics' rule file remarks on."""
        return list(self._fields["notes"])

    def to_pandas(self) -> pandas.DataFrame:
        """A row for each pronounced word, with its memory load."""
        return data_frame(self.load)

    def render(self, format: Literal["text", "json", "csv", "svg", "latex", "html"] = "text") -> str:
        """What `chartwright metrics --format` prints."""
        return self._native.render(format)

    def _repr_html_(self) -> str:
        return picture(self.render("svg"))

    def __repr__(self) -> str:
        return f"<Measurement of {self.name!r}>"


class Derivations(list[Measurement]):
    """A sentence's derivations, measured, the smallest first.

    Attributes:
        result: The parse. If there is no derivation, it says why.
    """

    def __init__(self, measured: Iterable[Measurement], result: Result) -> None:
        super().__init__(measured)
        self.result = result

    def to_pandas(self) -> pandas.DataFrame:
        """A row for each derivation, and a column for each metric."""
        return data_frame([{"derivation": number, **own.metrics} for number, own in enumerate(self, 1)])

    def _repr_html_(self) -> str:
        more = f"<p>and {len(self) - 3} more</p>" if len(self) > 3 else ""
        return "".join(own._repr_html_() for own in self[:3]) + more or self.result._repr_html_()


class Contrasts(Answer):
    """How the metrics fare on a file of contrasts between an easier and a harder sentence."""

    @property
    def contrasts(self) -> list[str]:
        """The names of the contrasts."""
        return list(self._fields["contrasts"])

    @property
    def table(self) -> dict[str, list[str]]:
        """For each metric, its verdict on each contrast: "right", "tie" or "wrong"."""
        return dict(self._fields["table"])

    @property
    def viable(self) -> list[list[str]]:
        """The rankings of metrics that get every contrast right, and have no idle part."""
        return list(self._fields["viable"])

    @property
    def viable_count(self) -> int:
        """How many rankings get every contrast right."""
        return int(count(self._fields["viable_count"]) or 0)

    @property
    def notes(self) -> list[str]:
        """What the metrics' rule file remarks on."""
        return list(self._fields["notes"])

    def to_pandas(self) -> pandas.DataFrame:
        """A row for each metric, and a column for each contrast."""
        return data_frame(self._verdicts(), ["metric", *self.contrasts])

    def render(self, format: Literal["text", "json", "csv", "latex", "html"] = "text") -> str:
        """What `chartwright metrics --compare --format` prints."""
        return self._native.render(format)

    def _verdicts(self) -> list[list[str]]:
        return [[metric, *verdicts] for metric, verdicts in self.table.items()]

    def _repr_html_(self) -> str:
        viable = table(["viable metric"], [[" > ".join(ranking)] for ranking in self.viable], most=20)
        return table(["metric", *self.contrasts], self._verdicts()) + viable

    def __repr__(self) -> str:
        return f"<Contrasts of {self._fields['file']!r}>"


class Meter:
    """Measures trees, as `chartwright metrics` does.

    Args:
        metrics: The rule file that defines the metrics: a bundled name or a path.
        system: The system that finds a sentence's derivations.
        encoding: The code page of trees and contrasts whose files are not Unicode.
        options: See `Options`. The `settings` are for the metrics' rule file, and the rest for the system.
    """

    def __init__(
        self,
        metrics: Path = "memory-metrics",
        system: SystemLike = "mg-cky",
        *,
        encoding: str | None = None,
        **options: Unpack[Options],
    ) -> None:
        self._system = as_system(system, options)
        self._options = settled(options)
        warn(_native.unused("metrics", self._system._native, native(self._options)))
        reading = {"encoding": encoding} if encoding else {}
        self._native = _native.Meter.load(metrics, self._system._native, native(self._options), reading)

    def measure(
        self, grammar: GrammarLike, sentence: str | Iterable[str], *, start: str | None = None
    ) -> Derivations:
        """Measure a sentence's derivations: as many as `trees` says, or all, or 10 of over 1000."""
        options = {name: value for name, value in self._options.items() if name != "settings"}
        parser = Parser._unplanned(self._system, as_grammar(grammar, options, start))
        given = as_input(sentence)
        at_least(1, trees=options.get("trees"))
        parse, measured = self._native.sentence(parser.grammar._native, given, options.get("trees"))
        return Derivations(map(Measurement, measured), Result(parse, parser, given, options))

    def measure_files(self, stem: Path) -> Measurement:
        """Measure the tree in mgproc's STEM.tree.forest, STEM.move.forest and STEM.linear."""
        answer, warnings = self._native.drawn(stem)
        warn(warnings)
        return Measurement(answer)

    def contrasts(self, file: Path, *, rank: int = 2, tree_dir: Path | None = None) -> Contrasts:
        """Test the metrics on a `.compare` file.

        Args:
            rank: Rank up to so many metrics, so that a later one breaks the ties of the earlier ones.
            tree_dir: The folder that holds the trees, if they are not beside the file.
        """
        at_least(1, rank=rank)
        answer, warnings = self._native.contrasts(file, tree_dir, rank)
        warn(warnings)
        return Contrasts(answer)


def metrics(
    grammar: GrammarLike,
    sentence: str | Iterable[str],
    *,
    start: str | None = None,
    **options: Unpack[Options],
) -> Derivations:
    """Measure a sentence's derivations with the bundled metrics. `Meter` does more."""
    return Meter(**options).measure(grammar, sentence, start=start)
