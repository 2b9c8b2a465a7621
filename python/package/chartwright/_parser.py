"""A system joined to a grammar."""

from __future__ import annotations

import json
import os
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from . import _native
from ._annotated import Annotated, Facts
from ._errors import warn
from ._evaluation import Scores, gold_parts
from ._files import Path
from ._options import at_least, native, refuse_searches, settled
from ._progress import Progress, reporter
from ._results import Batch, Result, count
from ._sources import (
    Grammar,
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
from ._steps import Stepper
from ._surprisal import Surprisal
from ._training import Corpus, Trained, examples
from ._weights import Weights

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ._options import Options

_PLANS_KEPT = 6
_LONGEST_BUNCH = 10_000
# Given to the constructor, these say what its parses show, and are not meant for the other methods.
_OF_PARSES = frozenset(
    {"trees", "trace", "chart", "profile", "second_pass", "best", "marginals", "readings", "laws"}
)
_OF_STEPS = frozenset({"prefer", "settings", "exact", "factoring", "timeout"})


class Generated(NamedTuple):
    """A sentence of the grammar, with its number of proofs; None for a sample that was not counted."""

    sentence: str
    count: int | float | None  # type: ignore[assignment]


class Parser:
    """A system with a grammar, ready to parse. Threads may share one.

    The methods take the same options as the constructor, and override those. Rules are planned once for
    each set of options, so with a large grammar give the usual ones here. An option that plays no part in a
    call gets a warning, or an error if it asks for another search.

    Args:
        system: A bundled name, a path, or a `System`.
        grammar: A bundled name, a path, a `Grammar`, or NLTK's `CFG`, `PCFG` or `FeatureGrammar`.
            A system that can go by each sentence's facts needs none.
        start: Parse as this category, and not as the grammar's start symbol.
        options: See `Options`.

    Attributes:
        system: The `System`.
        grammar: The `Grammar`.
    """

    def __init__(
        self,
        system: SystemLike,
        grammar: GrammarLike | None = None,
        *,
        start: str | None = None,
        **options: Unpack[Options],
    ) -> None:
        self._join(as_system(system, options), as_grammar(grammar, options, start), settled(options))
        self._job("parse", self._options, is_asked=False)

    @classmethod
    def _unplanned(cls, system: System, grammar: Grammar) -> Parser:
        """For results that were found by other means, and may never need it."""
        parser = cls.__new__(cls)
        parser._join(system, grammar, {})
        return parser

    def _join(self, system: System, grammar: Grammar, options: dict[str, Any]) -> None:
        self.system = system
        self.grammar = grammar
        self._options = options
        self._jobs: dict[object, _native.Job] = {}
        self._advised: set[str] = set()

    def parse(self, sentence: Sentence, *, facts: Facts | None = None, **options: Unpack[Options]) -> Result:
        """Parse a string, which is split and may be respelled; tokens, taken as they are; or a `Lattice`.

        Tokens may be NLTK's pairs of a word and its tag. For those and for `facts`, see `Annotated`.
        A limit is the result's status. A fault in a rule, such as a division by zero, raises `RuleError`.
        """
        given = as_input(sentence, facts)
        chosen = self._to_parse([given], options)
        return Result(_unless_faulty(self._job("parse", chosen).answer(given)), self, given, chosen)

    def parse_many(
        self,
        sentences: Iterable[Sentence],
        *,
        threads: int | None = None,
        progress: Progress = None,
        **options: Unpack[Options],
    ) -> Batch[Result]:
        """Parse on all cores, without the GIL, and give a list of results in the order of the sentences.

        A limit or a fault costs only its sentence: see `Result.limit` and `Result.error`.

        Args:
            sentences: Any finite iterable, such as a generator, an open file or a pandas column.
            threads: How many to use; by default one for each core.
            progress: By default a notebook or a terminal shows a bar after a moment. True shows it anywhere,
                and False nowhere. A function is called with the number done and the total.
        """
        given = as_inputs(sentences)
        chosen = self._to_parse(given, options)
        answers = answer_all(self._job("parse", chosen), given, threads, progress)
        return Batch(Result(answer, self, own, chosen) for answer, own in zip(answers, given, strict=True))

    def surprisal(
        self,
        sentence: str | Iterable[str] | Annotated,
        *,
        entropy: bool = True,
        next_words: int = 0,
        **options: Unpack[Options],
    ) -> Surprisal:
        """Give each word's surprisal and entropy reduction.

        Args:
            entropy: False leaves out entropy and its reduction, which is faster.
            next_words: After each word, list so many of the likeliest to come next.
        """
        chosen = self._for_all_proofs("surprisal", options)
        job = self._job("surprisal", chosen | {"entropy": entropy, "next_words": next_words})
        return Surprisal(_unless_faulty(job.answer(as_input(sentence))))

    def surprisal_many(
        self,
        sentences: Iterable[str | Iterable[str] | Annotated],
        *,
        entropy: bool = True,
        next_words: int = 0,
        threads: int | None = None,
        progress: Progress = None,
        **options: Unpack[Options],
    ) -> Batch[Surprisal]:
        """As `surprisal`, in the manner of `parse_many`."""
        chosen = self._for_all_proofs("surprisal_many", options)
        job = self._job("surprisal", chosen | {"entropy": entropy, "next_words": next_words})
        return Batch(map(Surprisal, answer_all(job, as_inputs(sentences), threads, progress)))

    def step(self, sentence: Sentence, *, facts: Facts | None = None, **options: Unpack[Options]) -> Stepper:
        """Begin a deduction in which you choose each inference."""
        chosen = self._beyond_parsing(options)
        self._advise(_native.unused("step", self.system._native, native(chosen)))
        used = {name: own for name, own in chosen.items() if name in _OF_STEPS or name.startswith("max_")}
        job = self._job("parse", used, is_asked=False)
        given = as_input(sentence, facts)
        return Stepper(lambda choices: job.step(given, choices))

    def generate(self, max_length: int, **options: Unpack[Options]) -> Iterator[Generated]:
        """Yield every sentence of up to so many words, the shortest first. Weights play no part.

        A length that passes a limit raises `LimitError`, after all the shorter sentences.
        """
        return _stream(self._sentences(self._for_all_proofs("generate", options), max_length, None), None)

    def sample(
        self,
        number: int,
        *,
        seed: int = 0,
        max_length: int = 200,
        counts: bool = True,
        **options: Unpack[Options],
    ) -> list[Generated]:
        """Draw sentences by weight.

        Args:
            seed: One seed gives the same sentences each time.
            max_length: A longer sentence is thrown away, and another is drawn.
            counts: False spares parsing each sentence for its count.
        """
        at_least(0, number=number, seed=seed)
        chosen = self._for_all_proofs("sample", options)
        return list(_stream(self._sentences(chosen, max_length, (seed, counts)), number))

    def train(
        self,
        corpus: Corpus,
        *,
        rounds: int = 100,
        tolerance: float = 1e-6,
        encoding: str | None = None,
        progress: Progress = None,
        **options: Unpack[Options],
    ) -> Trained:
        """Estimate the weights of the choices by expectation maximisation. This parser keeps its own.

        Args:
            corpus: Sentences, pairs of a sentence and its frequency, a dict of those, or the path of a file.
            rounds: The most rounds.
            tolerance: Stop once a round gains less than this many bits for each sentence.
            encoding: The code page of a file that is not Unicode.
            progress: As for `parse_many`; it starts again in each round.
        """
        at_least(1, rounds=rounds)
        if encoding and not isinstance(corpus, str | os.PathLike):
            warn(["the option `encoding` plays no part unless the corpus is a file"])
        chosen = native(self._for_all_proofs("train", options))
        stop = rounds, tolerance
        with reporter(progress) as report:

            def tell(round: int, done: int, total: int) -> None:
                report(f"sentences, round {round}" if round else "sentences", done, total)

            weights, likelihoods, skipped, converged, notes = _native.train(
                self.system._native, self.grammar._native, chosen, examples(corpus, encoding), stop, tell
            )
        self._advise(notes)
        if skipped:
            number, reason = skipped[0]
            warn([f"left out {len(skipped)} of the sentences; the first is number {number}: {reason}"])
        return Trained(Weights(weights), likelihoods, skipped, converged, notes)

    def evaluate(
        self,
        gold: Path | Iterable[Any],
        *,
        drop_traces: bool = False,
        drop_function_tags: bool = False,
        encoding: str | None = None,
        threads: int | None = None,
        progress: Progress = None,
        **options: Unpack[Options],
    ) -> Scores:
        """Score the best parses against gold trees, as `chartwright evaluate` does.

        Args:
            gold: Files of trees or of CoNLL-U, NLTK's trees, or `Annotated` sentences with `gold` facts.
            drop_traces: Leave out -NONE-, and whatever is then empty.
            drop_function_tags: Read NP-SBJ-1 as NP.
            encoding: The code page of files that are not Unicode.
            threads: How many to use; by default one for each core.
            progress: As for `parse_many`.
        """
        at_least(1, threads=threads)
        given = *gold_parts(gold), {"encoding": encoding} if encoding else {}
        chosen = native(self._beyond_parsing(options))
        with reporter(progress) as report:
            figures, notes = _native.evaluate(
                self.system._native,
                self.grammar._native,
                chosen,
                given,
                (drop_traces, drop_function_tags),
                threads,
                lambda done, total: report("sentences", done, total),
            )
        warn(notes)
        return Scores(**json.loads(figures))

    def _with(self, options: Options) -> dict[str, Any]:
        return self._options | settled(options) if options else self._options

    def _beyond_parsing(self, options: Options) -> dict[str, Any]:
        return {name: own for name, own in self._options.items() if name not in _OF_PARSES} | settled(options)

    def _for_all_proofs(self, call: str, options: Options) -> dict[str, Any]:
        refuse_searches(call, options)
        return self._beyond_parsing(options)

    def _to_parse(self, given: list[Input], options: Options) -> dict[str, Any]:
        return self._with(options) | lattice_options(given)

    def _job(
        self, kind: Literal["parse", "surprisal"], options: dict[str, Any], is_asked: bool = True
    ) -> _native.Job:
        # A value may be unhashable, or equal to one of another type, as 1 is to True.
        key = (
            kind,
            frozenset(
                (name, own if name in ("weights", "laws") else repr(own)) for name, own in options.items()
            ),
        )
        job = self._jobs.get(key)
        if job is None:
            make = _native.Job.parse if kind == "parse" else _native.Job.surprisal
            job = make(self.system._native, self.grammar._native, native(options))
            # It is replaced and never changed, since other threads may be reading it.
            self._jobs = dict([*self._jobs.items(), (key, job)][-_PLANS_KEPT:])
        # Unless a parse is asked for, the options may be meant for another method.
        idle = () if is_asked else _native.unused("parse", self.system._native, native(options))
        self._advise([note for note in job.advice() if note not in idle])
        return job

    def _sentences(
        self, options: dict[str, Any], length: int, sample: tuple[int, bool] | None
    ) -> _native.Sentences:
        at_least(0, max_length=length)
        made = _native.Sentences.start(
            self.system._native, self.grammar._native, native(options), length, sample
        )
        self._advise(made.advice)
        return made

    def _advise(self, advice: list[str]) -> None:
        new = [note for note in advice if note not in self._advised]
        self._advised.update(new)
        warn(new)

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_jobs": {}}

    def __repr__(self) -> str:
        return f"<Parser {self.system.name} with {self.grammar.name}>"


def _unless_faulty(answer: _native.Answer) -> _native.Answer:
    if error := answer.error():
        raise error
    return answer


def _stream(sentences: _native.Sentences, number: int | None) -> Iterator[Generated]:
    while number != 0 and (bunch := sentences.take(min(number or _LONGEST_BUNCH, _LONGEST_BUNCH))):
        number = None if number is None else number - len(bunch)
        yield from (Generated(sentence, count(proofs)) for sentence, proofs in bunch)


def answer_all(
    job: _native.Job, given: list[Input], threads: int | None, progress: Progress
) -> list[_native.Answer]:
    """Run a batch, and show its progress."""
    at_least(1, threads=threads)
    with reporter(progress) as report:
        return job.answer_all(given, threads, lambda done: report("sentences", done, len(given)))
