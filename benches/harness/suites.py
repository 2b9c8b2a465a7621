"""Sentences with their expected counts, and the check of a parser's answers against them."""

import json
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any


class Failure(Exception):
    """A parser did not run or gave a wrong answer, so its time means nothing."""


@dataclass(frozen=True)
class Case:
    sentence: str
    count: int


def read_suite(path: Path) -> list[Case]:
    """Reads lines `count : sentence`."""
    cases = []
    for number, line in enumerate(path.read_text(encoding="latin-1").splitlines(), 1):
        if match := re.fullmatch(r"\s*(\d+)\s*:(.*)", line):
            cases.append(Case(" ".join(match[2].split()), int(match[1])))
        elif line.strip() and not line.lstrip().startswith("#"):
            raise Failure(f"{path}:{number}: expected `count : sentence`")
    if not cases:
        raise Failure(f"{path}: no sentences")
    return cases


def read_answers(output: str, sentences: int) -> list[dict[str, Any]]:
    try:
        answers = [dict(json.loads(line)) for line in output.splitlines()]
    except (ValueError, TypeError) as error:
        raise Failure(f"the output is not one JSON object a line: {output[:200]!r}") from error
    if len(answers) != sentences:
        raise Failure(f"{len(answers)} answers to {sentences} sentences")
    return answers


def is_close(found: object, wanted: object) -> bool:
    """Numbers may differ by 1e-4 bits."""
    if isinstance(found, list) and isinstance(wanted, list):
        return len(found) == len(wanted) and all(map(is_close, found, wanted))
    if isinstance(found, int | float) and isinstance(wanted, float):
        return abs(found - wanted) <= 1e-4
    return found == wanted


@dataclass(frozen=True)
class Figures:
    """Some fields of the JSON object that a parser must print for each sentence."""

    wanted: list[dict[str, object]]

    def check(self, output: str) -> None:
        for number, answer in enumerate(read_answers(output, len(self.wanted))):
            for field, value in self.wanted[number].items():
                if not is_close(answer.get(field), value):
                    raise Failure(
                        f"{field} is {answer.get(field)!r}, not {value!r}, for sentence {number + 1}"
                    )


@dataclass(frozen=True)
class Expected:
    """What a parser must print: one JSON object for each case."""

    cases: list[Case]
    counts: bool = True
    dotted_items: int | None = None

    def check(self, output: str) -> None:
        answers = read_answers(output, len(self.cases))
        for case, answer in zip(self.cases, answers, strict=True):
            wanted = {"status": "accepted" if case.count else "rejected"}
            if self.counts:
                wanted["count"] = str(case.count)
            for field, value in wanted.items():
                if (found := answer.get(field)) != value:
                    raise Failure(f"{field} is {found!r}, not {value!r}, for {case.sentence[:200]!r}")
        items = sum(answer.get("dotted_items", 0) for answer in answers)
        if self.dotted_items not in (None, items):
            raise Failure(f"{items:,} dotted items, not {self.dotted_items:,}")
