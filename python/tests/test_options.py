"""No call ignores an option without a word."""

import warnings
from collections.abc import Callable
from typing import Any

import pytest

import chartwright as cw

SENTENCE = "the horse fell"
LIMITS = {"max_items", "max_inferences", "max_steps", "max_term_size", "max_depth", "max_memory", "timeout"}
VALUES: dict[str, Any] = {
    "trees": 3,
    "trace": True,
    "chart": True,
    "profile": True,
    "best": True,
    "sum": False,
    "beam": 30.0,
    "weights": cw.Weights.from_text("otherwise(0.25)."),
    "marginals": "_",
    "readings": True,
    "laws": "unary-chains",
    "search": "first",
    "prefer": "scan > predict",
    "settings": {},
    "exact": True,
    "second_pass": False,
    "factoring": False,
    "max_words": 50,
} | dict.fromkeys(LIMITS, 1_000_000)
ALWAYS = LIMITS | {"settings", "factoring"}
PARSING = set(VALUES) - {"weights", "prefer"}
Call = Callable[..., object]


def parser(**options: Any) -> cw.Parser:
    return cw.Parser("earley", "garden-path", **options)


# Each call, with the options that it uses when they are given alone.
CALLS: dict[str, tuple[Call, set[str]]] = {
    "parse": (lambda **own: parser().parse(SENTENCE, **own), PARSING),
    "parse_many": (lambda **own: parser().parse_many([SENTENCE], **own), PARSING),
    "compare": (lambda **own: cw.compare(["earley"], SENTENCE, grammar="garden-path", **own), PARSING),
    "compare_many": (lambda **own: cw.compare_many([parser()], [SENTENCE], **own), PARSING),
    "Meter": (lambda **own: cw.Meter(**own), PARSING - {"readings", "laws", "marginals"}),
    "surprisal": (lambda **own: parser().surprisal(SENTENCE, **own), {"weights", "exact", "max_words"}),
    "surprisal_many": (
        lambda **own: parser().surprisal_many([SENTENCE], **own),
        {"weights", "exact", "max_words"},
    ),
    "step": (lambda **own: parser().step(SENTENCE, **own), {"prefer", "exact"}),
    "generate": (lambda **own: list(parser().generate(3, **own)), set()),
    "sample": (lambda **own: parser().sample(1, **own), {"weights"}),
    "train": (lambda **own: parser().train([SENTENCE], **own), {"weights", "exact"}),
    "verify": (
        lambda **own: cw.verify("earley", grammars=1, **own),
        {"search", "prefer", "weights", "readings", "laws", "max_words"},
    ),
    "explain": (lambda **own: cw.System.load("earley").explain(**own), {"search", "prefer"}),
}


def said(call: Callable[[], object]) -> str:
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            call()
        except cw.UsageError as error:
            return str(error)
    return "\n".join(str(warning.message) for warning in caught)


def test_the_table_has_every_option() -> None:
    assert set(VALUES) == cw.Options.__optional_keys__


@pytest.mark.parametrize("name", CALLS)
def test_each_option_is_used_or_named(name: str) -> None:
    call, used = CALLS[name]
    for option, value in VALUES.items():
        text = said(lambda: call(**{option: value}))  # noqa: B023
        is_named = f"`{option}`" in text or f"the {option} play no part" in text
        assert is_named != (option in used | ALWAYS), f"{option}: {text}"


def test_a_search_that_would_change_the_figures_is_refused() -> None:
    with pytest.raises(cw.UsageError, match="leave out `beam`"):
        parser().surprisal(SENTENCE, beam=3)


def test_the_constructor_s_options_are_named_only_where_they_could_mislead() -> None:
    assert "`beam`" in said(lambda: parser(beam=3).surprisal(SENTENCE))
    assert said(lambda: parser(trees=3, best=True).surprisal(SENTENCE)) == ""


def test_the_best_alone() -> None:
    result = parser().parse(SENTENCE, sum=False)
    assert (result.count, result.log2_probability) == (None, None)
    assert 2 ** result.tree_log2_probabilities[0] == pytest.approx(0.9 * 0.5 * 0.4 * 0.5)
