"""The keyword arguments that many calls share."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from typing import Any, Literal, TypedDict

from ._errors import UsageError
from ._files import Path
from ._laws import Laws
from ._weights import Weights


class Options(TypedDict, total=False):
    """How to parse, and what to give back. Each is a keyword, named after its flag.

    Attributes:
        trees: How many distinct trees to give at most; 1 by default.
        trace: Give the first proof, or else the attempt that explains the rejection.
        chart: Give every item that was derived.
        profile: Give each rule's attempts, inferences and new items.
        best: Weigh the proofs: the likeliest trees come first, with the sum of all the proofs' weights.
        sum: False is as `best`, but gives no count and no sum, which is faster.
        beam: As `best`, but drop an analysis that falls so many bits behind the best.
        weights: Weights for the system's choices, or their file, in the place of the grammar's.
        marginals: As `best`, and give the marginals of what matches: a relation's name, a term, or "_".
        readings: Group all the trees by their values: their meanings, if they have any.
        laws: As `readings`, under these laws too: `Laws`, a bundled name or a path, or a list of those.
        search: Find every proof, stop at the first, or never undo. By default the system says.
        prefer: One preference, such as "shift > reduce", or several.
        settings: Values for the system's parameters, as with `--set`.
        exact: Keep the letter case and punctuation of a sentence that is given as a string.
        second_pass: False keeps a rejected sentence from being parsed again for an explanation.
        factoring: False runs each rule as it is written.
        max_items: Items and table rows for one sentence.
        max_inferences: Inferences for one sentence.
        max_steps: The work of joins, helpers and unification.
        max_term_size: Symbols in one term, tree or proof.
        max_depth: The depth of a helper's recursion.
        max_memory: Megabytes for one sentence.
        max_words: Words in a sentence.
        timeout: Seconds for one sentence; 60 by default, and None for no limit.
    """

    trees: int
    trace: bool
    chart: bool
    profile: bool
    best: bool
    sum: bool
    beam: float | None
    weights: Weights | Path | None
    marginals: str | None
    readings: bool
    laws: Laws | Path | Iterable[Laws | Path]
    search: Literal["all", "first", "commit"] | None
    prefer: str | Iterable[str]
    settings: Mapping[str, str | int | float]
    exact: bool
    second_pass: bool
    factoring: bool
    max_items: int
    max_inferences: int
    max_steps: int
    max_term_size: int
    max_depth: int
    max_memory: int
    max_words: int
    timeout: float | None


def settled(options: Mapping[str, Any]) -> dict[str, Any]:
    """The options with copies of their collections, and any files of weights and laws read."""
    options = dict(options)
    for name in options.keys() - Options.__optional_keys__:
        import difflib

        meant = difflib.get_close_matches(name, Options.__optional_keys__, n=1)
        raise TypeError(f"there is no option `{name}`" + "".join(f"; did you mean `{m}`?" for m in meant))
    if "prefer" in options:
        prefer = options["prefer"] or ()
        options["prefer"] = (prefer,) if isinstance(prefer, str) else tuple(prefer)
    if "settings" in options:
        options["settings"] = tuple(
            (name, str(value)) for name, value in dict(options["settings"] or {}).items()
        )
    if isinstance(options.get("weights"), str | os.PathLike):
        options["weights"] = Weights.load(options["weights"])
    if "laws" in options:
        laws = options["laws"] or ()
        each = (laws,) if isinstance(laws, Laws | str | os.PathLike) else laws
        options["laws"] = tuple(own if isinstance(own, Laws) else Laws.load(own) for own in each)
    return options


def refuse_searches(call: str, options: Mapping[str, Any]) -> None:
    """For a call that needs every proof: its figures would not be those that these options ask for."""
    asked = {
        "beam": options.get("beam") is not None,
        "search": options.get("search") in ("first", "commit"),
        "prefer": bool(options.get("prefer")),
        "sum": options.get("sum") is False,
    }
    for name in filter(asked.get, asked):
        raise UsageError(f"`{call}` always finds and counts every proof\nhelp: leave out `{name}`")


def native(options: Mapping[str, Any]) -> dict[str, Any]:
    """Settled options, as the native module takes them."""
    laws = {"laws": [own._native for own in options["laws"]]} if "laws" in options else {}
    return {name: getattr(value, "_native", value) for name, value in options.items()} | laws


def at_least(least: int, **numbers: int | None) -> None:
    """Refuse a number that is too small, or too large for the native module."""
    for name, number in numbers.items():
        if number is not None and not least <= number < 2**63:
            raise UsageError(f"`{name}` cannot be {number!r}\nhelp: it takes a whole number, {least} or more")
