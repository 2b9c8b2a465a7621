"""Exceptions and warnings. The native module raises these classes by name."""

import sys
import warnings
from collections.abc import Iterable


class Error(Exception):
    """Any of Chartwright's errors. It prints as it does on the command line.

    Attributes:
        message: The cause alone.
        file: The file that is at fault, or None.
        line: The line there, from 1, or None.
        column: The column, from 1, or None.
        help: The remedies, one a line; perhaps empty.
    """

    def __init__(
        self,
        text: str,
        message: str | None = None,
        file: str | None = None,
        line: int | None = None,
        column: int | None = None,
        help: Iterable[str] = (),
    ) -> None:
        super().__init__(text)
        cause, *remedies = text.split("\nhelp: ")
        self.message = cause if message is None else message
        self.file = file
        self.line = line
        self.column = column
        self.help = "\n".join(remedies if message is None else help)


class RuleError(Error, ValueError):
    """A rule file is missing or wrong, or reads facts that the grammar lacks."""


class GrammarError(Error, ValueError):
    """A grammar is missing or wrong."""


class DataError(Error, ValueError):
    """A weights file, lattice, corpus, treebank, suite or drawn tree is missing or wrong."""


class UsageError(Error, ValueError):
    """An option or a request does not fit the system and the grammar."""


class LimitError(Error):
    """A limit stopped work that has no status to say so, such as generation."""


class InternalError(Error):
    """A bug in Chartwright."""


class ChartwrightWarning(UserWarning):
    """What the command line says of a grammar or its weights on standard error."""


def warn(notes: Iterable[str]) -> None:
    """Issue each note as a warning, from the caller's line that is outside this package."""
    level, frame = 1, sys._getframe()
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    for note in notes:
        warnings.warn(note, ChartwrightWarning, stacklevel=level)
