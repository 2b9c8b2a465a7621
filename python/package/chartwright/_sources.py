"""What a parser is made of, and what it reads."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, Literal, Protocol, TypeAlias

from . import _native, _nltk
from ._annotated import Annotated, Facts, Token
from ._display import write
from ._errors import UsageError, warn
from ._files import Path, binding, named
from ._options import at_least, native, settled
from ._weights import Weights  # noqa: F401 (stored pickles look for it here)

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ._files import Reading
    from ._options import Options
    from ._tree import Tree


class NltkGrammar(Protocol):
    """NLTK's `CFG`, `PCFG` or `FeatureGrammar`."""

    def start(self) -> Any:
        """The start category."""

    def productions(self) -> Any:
        """The productions."""


class System:
    """A rule file with its imports, checked. Make one with `load` or `from_text`."""

    def __init__(self, native: _native.System, file: str) -> None:
        self._native = native
        self._file = file

    @classmethod
    def load(cls, name_or_path: Path, **reading: Unpack[Reading]) -> System:
        """Read a rule file or, if there is no such file, the bundled system of that name."""
        return cls(_native.System.load(named(name_or_path, cls), dict(reading)), os.fspath(name_or_path))

    @classmethod
    def from_text(cls, text: str, name: str = "text") -> System:
        """Read rules from text. `name` stands for a file in messages, and imports are sought beside it."""
        return cls(_native.System.from_text(name.removesuffix(".rules") + ".rules", text), name)

    @staticmethod
    def bundled() -> dict[str, str]:
        """The name and description of each bundled system."""
        return dict(_native.System.bundled())

    @property
    def name(self) -> str:
        """The name in its `system` statement, or else its file's."""
        return self._native.name()

    @property
    def description(self) -> str:
        """The description in its `system` statement."""
        return self._native.description()

    @property
    def text(self) -> str:
        """The rule file."""
        return self.render("text")

    def render(self, format: Literal["text", "latex"] = "text") -> str:
        """The rule file, or its inference figures as a LaTeX document."""
        return self._native.render(format)

    def save(self, path: Path) -> None:
        """Write the rule file, for a suite or the command line."""
        write(path, self.text)

    def explain(self, grammar: GrammarLike | None = None, **options: Unpack[Options]) -> str:
        """Each rule's plan and its bound in the length of the sentence, as `chartwright explain` prints."""
        planned_for = None if grammar is None else as_grammar(grammar, options)._native
        chosen = native(settled(options))
        warn(_native.unused("explain", self._native, chosen))
        return self._native.explain(planned_for, chosen)

    def __repr__(self) -> str:
        return f"<System {self.name}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return System.from_text, (self.text, self._file)


class Grammar:
    """A grammar, as the facts that a system reads. Make one with `load` or a `from_` method."""

    def __init__(self, native: _native.Grammar, start: str | None, reading: dict[str, Any]) -> None:
        self._native = native
        self._start = start
        self._reading = reading
        warn(native.notes())

    @classmethod
    def load(cls, name_or_path: Path, *, start: str | None = None, **reading: Unpack[Reading]) -> Grammar:
        """Read a grammar file or, if there is no such file, the bundled grammar of that name.

        `start` replaces the start category, and is written as the grammar would write it.
        """
        keywords = dict(reading)
        return cls(_native.Grammar.load(named(name_or_path, cls), start, keywords), start, keywords)

    @classmethod
    def from_text(
        cls,
        text: str,
        format: str | None = None,
        *,
        name: str = "text",
        start: str | None = None,
        **reading: Unpack[Reading],
    ) -> Grammar:
        """Read a grammar from text.

        `format` is a file's ending, such as "cfg" or "mg"; without it, the content decides.
        `name` stands for a file in messages.
        """
        if format is not None:
            ending, formats = format.lstrip(".").lower(), _native.Grammar.formats()
            if ending not in formats:
                raise UsageError(
                    f"there is no grammar format `{format}`\nhelp: the formats are {', '.join(formats)}"
                )
            name = f"{name.removesuffix('.' + ending)}.{ending}"
        return _read_grammar(name, text, start, dict(reading))

    @classmethod
    def from_nltk(cls, grammar: NltkGrammar, *, start: str | None = None) -> Grammar:
        """Take NLTK's `CFG`, `PCFG` or `FeatureGrammar`, however its symbols are spelled."""
        text, ending = _nltk.grammar_text(grammar)
        return cls.from_text(text, ending, name="nltk", start=start)

    @classmethod
    def from_treebank(
        cls,
        trees: Path | Iterable[Path | Tree | list[Any]],
        *,
        drop_traces: bool = False,
        drop_function_tags: bool = False,
        parent: bool = False,
        markov: int | None = None,
        unknown_words: bool = False,
        **reading: Unpack[Reading],
    ) -> Grammar:
        """Read a PCFG off trees, as `chartwright train --treebank` does.

        Args:
            trees: NLTK's trees, Chartwright's, or files of bracketed ones.
            drop_traces: Leave out -NONE-, whatever is then empty, and indexes such as the -1 of NP-SBJ-1.
            drop_function_tags: Read NP-SBJ-1 as NP.
            parent: Tell categories apart by their mothers, tags too.
            markov: Let a daughter depend on only so many of its sisters.
            unknown_words: Give words that the grammar lacks a class, and split text as the treebank does.
        """
        each = [trees] if isinstance(trees, str | os.PathLike) or hasattr(trees, "label") else trees
        parts = [tree if isinstance(tree, str | os.PathLike) else _nltk.nodes(tree) for tree in each]
        at_least(0, markov=markov)
        cleaning = drop_traces, drop_function_tags
        text = _native.read_treebank(parts, cleaning, parent, markov, unknown_words, dict(reading))
        return cls.from_text(text, "pcfg", name="treebank")

    @staticmethod
    def bundled() -> list[str]:
        """The names of the bundled grammars."""
        return _native.Grammar.bundled()

    @property
    def name(self) -> str:
        """The name of its file."""
        return self._native.name()

    @property
    def text(self) -> str:
        """The grammar's file."""
        return self._native.text()

    def with_start(self, category: str) -> Grammar:
        """The same grammar with another start category."""
        return _read_grammar(self.name, self.text, category, self._reading)

    def check(self) -> list[str]:
        """What is legal but probably not meant, as `chartwright check` warns of it."""
        return self._native.warnings()

    def save(self, path: Path) -> None:
        """Write the grammar's file, for a suite or the command line. It keeps the file's own start."""
        write(path, self.text)

    def __repr__(self) -> str:
        return f"<Grammar {self.name}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return _read_grammar, (self.name, self.text, self._start, self._reading)


class _NoGrammar(Grammar):
    def __init__(self) -> None:
        super().__init__(_native.Grammar.none(), None, {})

    def __reduce__(self) -> tuple[Any, ...]:
        return _NoGrammar, ()


def _read_grammar(name: str, text: str, start: str | None, reading: dict[str, Any]) -> Grammar:
    return Grammar(_native.Grammar.from_text(name, text, start, reading), start, reading)


class Lattice:
    """An automaton over words, which is parsed in the place of a sentence."""

    def __init__(self, native: _native.Lattice) -> None:
        self._native = native

    @classmethod
    def load(cls, path: Path, **reading: Unpack[Reading]) -> Lattice:
        """Read an acceptor in OpenFst's text format."""
        return cls(_native.Lattice.load(named(path, cls), dict(reading)))

    @classmethod
    def from_text(cls, text: str, name: str = "lattice") -> Lattice:
        """Read lines of `FROM TO WORD [COST]` and, for final states, `STATE [COST]`."""
        return cls(_native.Lattice.from_text(name, text))


SystemLike: TypeAlias = System | Path
GrammarLike: TypeAlias = Grammar | Path | NltkGrammar
Sentence: TypeAlias = str | Iterable[Token] | Annotated | Lattice
Input: TypeAlias = str | list[str] | _native.Annotated | _native.Lattice


def as_system(system: SystemLike, options: Mapping[str, Any]) -> System:
    """The system that an argument stands for."""
    return system if isinstance(system, System) else System.load(system, **binding(options))


def as_grammar(grammar: GrammarLike | None, options: Mapping[str, Any], start: str | None = None) -> Grammar:
    """The grammar that an argument stands for."""
    if grammar is None:
        if start is not None:
            raise UsageError("`start` is a category of a grammar, and there is none")
        return _NoGrammar()
    if isinstance(grammar, Grammar):
        return grammar if start is None else grammar.with_start(start)
    if isinstance(grammar, str | os.PathLike):
        return Grammar.load(grammar, start=start, **binding(options))
    if not hasattr(grammar, "productions") or not hasattr(grammar, "start"):
        raise TypeError(f"expected a name, a path, a Grammar or NLTK's, not {type(grammar).__name__}")
    return Grammar.from_nltk(grammar, start=start)


def as_input(sentence: Sentence, facts: Facts | None = None) -> Input:
    """A sentence as the native module takes it."""
    if isinstance(sentence, Lattice):
        if facts is not None:
            raise UsageError(
                "a lattice takes no facts\nhelp: its states are no word's numbers; give a sentence"
            )
        return sentence._native
    if isinstance(sentence, Annotated):
        return (sentence if facts is None else sentence.with_facts(facts))._native
    if isinstance(sentence, str):
        # A file's lines come with their ends.
        return sentence.rstrip("\r\n") if facts is None else Annotated(sentence, facts)._native
    if not isinstance(sentence, Iterable):
        raise TypeError(f"a sentence is a string, a list of strings or a Lattice, not {sentence!r:.80}")
    tokens = list(sentence)
    words = [token for token in tokens if isinstance(token, str)]
    return words if len(words) == len(tokens) and facts is None else Annotated(tokens, facts)._native


def as_inputs(sentences: Iterable[Sentence]) -> list[Input]:
    """Sentences as the native module takes them."""
    if isinstance(sentences, str):
        raise TypeError("expected several sentences, such as a list or an open file, not one string")
    return [as_input(sentence) for sentence in sentences]


def lattice_options(inputs: Iterable[Input]) -> dict[str, Any]:
    """What a parser must be told if it is to take these."""
    return {"_automata": True} if any(isinstance(one, _native.Lattice) for one in inputs) else {}
