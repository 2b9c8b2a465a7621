"""Proofs and charts, and a deduction that is made by hand."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any, NamedTuple

from . import _native
from ._display import Answer, data_frame, table
from ._errors import UsageError

if TYPE_CHECKING:
    import pandas


class Step(NamedTuple):
    """One inference.

    Attributes:
        number: Its place in the proof or chart, from 1.
        rule: The rule's name.
        item: The conclusion, as the system shows it.
        premises: The numbers of earlier steps.
        remarks: In an attempt: the lines of the explanation that are about this step.
    """

    number: int
    rule: str
    item: str
    premises: tuple[int, ...]
    remarks: tuple[str, ...]


class Steps(list[Step]):
    """A proof or a chart. A notebook shows it as a table."""

    def to_pandas(self) -> pandas.DataFrame:
        """A row for each step."""
        return data_frame(self, Step._fields)

    def _repr_html_(self) -> str:
        rows = [
            (
                step.number,
                step.rule,
                ", ".join(map(str, step.premises)),
                "\n".join([step.item, *step.remarks]),
            )
            for step in self
        ]
        return table(["step", "rule", "premises", "item"], rows)


def steps(listed: Iterable[Any]) -> Steps:
    """Steps from their JSON."""
    return Steps(
        Step(number, step["rule"], step["item"], tuple(step["premises"]), tuple(step.get("remarks", ())))
        for number, step in enumerate(listed, 1)
    )


class Stepper(Answer):
    """A deduction in which you choose each inference, as in `chartwright step`. `Parser.step` makes one."""

    def __init__(self, after: Callable[[list[int]], _native.Answer]) -> None:
        super().__init__(after([]))
        self._after = after
        self._taken: list[int] = []

    @property
    def accepted(self) -> bool:
        """Whether a goal has been proved."""
        return bool(self.to_dict()["accepted"])

    @property
    def path(self) -> Steps:
        """The steps so far."""
        return steps(self.to_dict()["path"])

    @property
    def choices(self) -> Steps:
        """The inferences that apply, the preferred one first. There are none at a dead end."""
        return steps(self.to_dict()["choices"])

    def choose(self, number: int = 1) -> Stepper:
        """Make the inference of this number, from 1, and give this stepper back."""
        if not 1 <= number <= len(self.choices):
            raise UsageError(
                f"there is no choice {number}\nhelp: `choices` lists them; `undo` takes a step back"
            )
        return self._go([*self._taken, number - 1])

    def undo(self, steps: int = 1) -> Stepper:
        """Take back the last steps, and give this stepper back."""
        return self._go(self._taken[: max(len(self._taken) - steps, 0)])

    def _go(self, taken: list[int]) -> Stepper:
        self._native, self._taken = self._after(taken), taken
        return self

    def __repr__(self) -> str:
        return f"<Stepper after {len(self._taken)} steps>"
