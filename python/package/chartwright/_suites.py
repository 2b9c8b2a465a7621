"""Suites of sentences, and their snapshots."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING, Any

from . import _native
from ._display import Answer
from ._files import Path

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ._files import Reading


class CaseResult(Answer):
    """What became of one case. It prints as `chartwright test` would report it, with any diff."""

    @property
    def result(self) -> str:
        """One of "passed", "failed", and for its snapshot "missing", "changed", "created" and "updated"."""
        return str(self._fields["result"])

    @property
    def passed(self) -> bool:
        """Whether the case holds, perhaps with a snapshot that has just been written."""
        return self.result in ("passed", "created", "updated")

    @property
    def sentence(self) -> str:
        """The case's sentence."""
        return str(self._fields["sentence"])

    @property
    def problems(self) -> list[str]:
        """The expectations that were not met."""
        return list(self._fields["problems"])

    def _repr_pretty_(self, printer: Any, is_cycle: bool) -> None:
        printer.text(repr(self) if self.passed else str(self).rstrip())

    def __repr__(self) -> str:
        return f"<CaseResult {self.result}: {self.sentence!r}>"


class Case:
    """One sentence of a suite, with what is expected of it.

    Attributes:
        line: Its line in the suite's file.
        sentence: The sentence.
    """

    def __init__(self, suite: _native.Suite, number: int, line: int, sentence: str) -> None:
        self._suite = suite
        self._number = number
        self.line = line
        self.sentence = sentence

    def run(self, *, update: bool = False) -> CaseResult:
        """Run the case. `update` writes its snapshot, if that is missing or differs."""
        return CaseResult(self._suite.run(self._number, update))

    def __repr__(self) -> str:
        return f"<Case at line {self.line}: {self.sentence!r}>"


class Suite:
    """A TOML file of sentences and what is expected of them, as `chartwright test` reads it.

    Attributes:
        cases: Its cases, in order.
    """

    def __init__(self, path: Path, **reading: Unpack[Reading]) -> None:
        # The files that it names are read as its cases run, perhaps from another folder.
        native = _native.Suite.load(os.path.abspath(path), dict(reading))
        self.cases = [Case(native, number, *case) for number, case in enumerate(native.cases)]

    def run(self, *, update: bool = False) -> list[CaseResult]:
        """Run every case. `update` writes the snapshots that are missing or differ."""
        return [case.run(update=update) for case in self.cases]

    def check(self, *, update: bool = False) -> None:
        """Run every case, and raise `AssertionError` with the report of those that fail."""
        failures = [str(result) for result in self.run(update=update) if not result.passed]
        if failures:
            raise AssertionError("\n" + "".join(failures))

    def __repr__(self) -> str:
        return f"<Suite of {len(self.cases)} cases>"
