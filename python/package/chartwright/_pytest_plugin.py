"""Lets pytest collect suites, with one test for each case."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pytest

from ._errors import Error
from ._suites import Case, Suite


def pytest_addoption(parser: pytest.Parser) -> None:
    """Add the flag and the setting."""
    parser.getgroup("chartwright").addoption(
        "--chartwright-update", action="store_true", help="write the snapshots that are missing or differ"
    )
    parser.addini(
        "chartwright_suites", "patterns of the TOML files that are Chartwright's suites", type="args"
    )


def pytest_collect_file(file_path: Path, parent: pytest.Collector) -> pytest.Collector | None:
    """Take a TOML file that is named on the command line, or that the setting matches."""
    if file_path.suffix != ".toml":
        return None
    is_listed = any(file_path.match(pattern) for pattern in parent.config.getini("chartwright_suites"))
    if is_listed or parent.session.isinitpath(file_path):
        return _SuiteFile.from_parent(parent, path=file_path)
    return None


class _SuiteFile(pytest.File):
    def collect(self) -> Iterator[pytest.Item]:
        try:
            cases = Suite(self.path).cases
        except Error as error:
            raise self.CollectError(str(error)) from None
        names: set[str] = set()
        for number, case in enumerate(cases, 1):
            name = (
                case.sentence
                if case.sentence and case.sentence not in names
                else f"{case.sentence} ({number})"
            )
            names.add(name)
            yield _CaseItem.from_parent(self, name=name, case=case)


class _CaseItem(pytest.Item):
    def __init__(self, *, case: Case, **rest: Any) -> None:
        super().__init__(**rest)
        self._case = case

    def runtest(self) -> None:
        try:
            result = self._case.run(update=self.config.getoption("chartwright_update"))
            failure = None if result.passed else str(result)
        except Error as error:
            failure = str(error)
        if failure is not None:
            pytest.fail(failure, pytrace=False)

    def reportinfo(self) -> tuple[Path, int, str]:
        return self.path, self._case.line - 1, self.name
