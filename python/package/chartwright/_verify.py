"""Looking for a grammar on which a system is wrong."""

from __future__ import annotations

import os
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from . import _native
from ._display import Answer
from ._errors import warn
from ._files import Path
from ._options import at_least, native, settled
from ._progress import Progress, reporter
from ._sources import Grammar, GrammarLike, System, SystemLike, as_grammar, as_system

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ._options import Options


class Verification(Answer):
    """What `verify` found. It prints as on the command line, and `to_dict()` has all its fields."""

    @property
    def agree(self) -> bool:
        """Whether no difference was found. That is no proof that there is none."""
        return bool(self._fields["agree"])

    @property
    def cases(self) -> int:
        """The number of sentences that were compared."""
        return int(self._fields["cases"])

    @property
    def unfired(self) -> list[str]:
        """The system's rules that made no inference."""
        return list(self._fields["unfired"])

    @property
    def difference(self) -> str | None:
        """What differs, such as "verdict", "trees", "count" or "weight"."""
        kind: str | None = self._fields.get("difference")
        return kind

    @property
    def grammar(self) -> Grammar | None:
        """The small grammar that shows it."""
        if self.agree:
            return None
        return Grammar.from_text(self._fields["grammar"], self._fields["format"], name="grammar")

    @property
    def sentence(self) -> str | None:
        """The sentence that shows it."""
        sentence: str | None = self._fields.get("sentence")
        return sentence

    def __repr__(self) -> str:
        found = f"{self.cases} cases" if self.agree else f"{self.difference} on {self.sentence!r}"
        return f"<Verification agree={self.agree}: {found}>"


def _side(system: SystemLike, options: dict[str, Any]) -> tuple[str, _native.System, dict[str, Any]]:
    loaded = as_system(system, options)
    warn(_native.unused("verify", loaded._native, native(options)))
    return loaded.name if isinstance(system, System) else os.fspath(system), loaded._native, native(options)


def verify(
    system: SystemLike,
    against: SystemLike | None = None,
    *,
    grammar: GrammarLike | None = None,
    maker: Path | None = None,
    start: str | None = None,
    sentences: Iterable[str] = (),
    seed: int = 0,
    grammars: int | None = None,
    counts: bool = True,
    normal_form: bool = False,
    against_options: Options | None = None,
    threads: int | None = None,
    progress: Progress = None,
    **options: Unpack[Options],
) -> Verification:
    """Try a system on small random grammars, as `chartwright verify` does.

    Args:
        system: The system to be checked.
        against: One that should give the same results. Without it, the system is checked against itself.
        grammar: Try this grammar, and changed copies of it, in the place of random ones.
        maker: A rule file that says how to make a random grammar.
        start: The start category, in the place of each grammar's own.
        sentences: Try these too, on each grammar.
        seed: One seed gives the same result each time.
        grammars: How many to try; by default as many as take a few seconds.
        counts: False lets a system have more proofs of the same trees than the other.
        normal_form: The system must have exactly one proof of each reading.
        against_options: Those of `against`. It shares the system's limits and weights.
        threads: How many to use; by default one for each core.
        progress: As for `Parser.parse_many`.
        options: Those of the system.
    """
    if isinstance(sentences, str):
        raise TypeError("expected several sentences, such as a list, not one string")
    at_least(0, seed=seed)
    at_least(1, grammars=grammars, threads=threads)
    own = settled(options)
    shared = {name: own[name] for name in own if name.startswith("max_") or name in ("timeout", "weights")}
    sides = [_side(system, own)]
    sides += [] if against is None else [_side(against, shared | settled(against_options or {}))]
    choices = {
        "grammar": None if grammar is None else as_grammar(grammar, own, start)._native,
        "maker": maker,
        "start": start,
        "sentences": list(sentences),
        "seed": seed,
        "grammars": grammars,
        "counts": counts,
        "normal_form": normal_form,
        "threads": threads,
    }
    with reporter(progress) as report:
        return Verification(_native.verify(sides, choices, lambda *done: report("grammars", *done)))
