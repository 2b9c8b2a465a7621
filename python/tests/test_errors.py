"""Bad input."""

import pickle
from pathlib import Path

import pytest

import chartwright as cw

DIVIDING = """
item at(J).
rule start: ---- length(N), J is 6 div (N - 1)  at(J).
goal at(_).
"""


@pytest.mark.parametrize(
    ("name", "text", "kind", "flags"),
    [
        ("bad.cfg", "S -> 'a'\nS -> 'b", cw.GrammarError, ["-s=earley", "-g=bad.cfg"]),
        ("bad.rules", "item a(X).\ngoal b(X).", cw.RuleError, ["-s=bad.rules", "-g=english"]),
    ],
)
def test_an_error_is_the_command_lines(command, name, text, kind, flags):
    Path(name).write_text(text)
    with pytest.raises(kind) as raised:
        cw.Parser(*(flag[3:] for flag in flags))
    error = pickle.loads(pickle.dumps(raised.value))
    shown = command.run("parse", *flags, "a").stderr
    assert f"error: {error}\n" == shown
    assert (error.file, error.line) == (name, 2)
    assert shown.startswith(f"error: {error.message}\n") and f"{name}:2:{error.column}" in shown
    assert error.help and f"help: {error.help.splitlines()[0]}" in shown


@pytest.mark.parametrize(
    ("call", "kind", "text"),
    [
        (lambda _: cw.Parser("erley", "english"), cw.RuleError, "did you mean `earley`"),
        (lambda _: cw.Parser("earley", "englsh"), cw.GrammarError, "did you mean `english`"),
        (lambda _: cw.Parser("earley", "raising"), cw.RuleError, "lacks"),
        (lambda _: cw.Parser("earley", "S -> 'a'\n"), cw.UsageError, "Grammar.from_text"),
        (lambda _: cw.Parser("earley", 3), TypeError, "not int"),
        (lambda _: cw.Parser(None, "english"), TypeError, "not NoneType"),
        (lambda _: cw.Parser("earley", "english", start="XP"), cw.GrammarError, "XP"),
        (lambda _: cw.Grammar.from_text("S -> 'a'", format="bnf"), cw.UsageError, "the formats are cfg"),
        (lambda _: cw.Grammar.load("english", encoding="klingon"), cw.UsageError, "klingon"),
        (lambda _: cw.Grammar.from_treebank([]), cw.DataError, "no trees"),
        (lambda _: cw.Weights.from_text("probability(a, b)."), cw.DataError, "text:1"),
        (lambda _: cw.Lattice.from_text("0 1 a"), cw.DataError, "no final state"),
        (lambda _: cw.Suite("absent.toml"), cw.DataError, "absent.toml"),
        (lambda _: cw.compare(["earley"], "a"), cw.UsageError, "no grammar"),
        (lambda _: cw.compare([], "a"), cw.UsageError, "no system"),
        (lambda p: p.parse("a", tres=2), TypeError, "did you mean `trees`"),
        (lambda p: p.parse("a", trees=-1), cw.UsageError, "`trees` cannot be -1"),
        (lambda p: p.parse("a", trees=[2]), cw.UsageError, "`trees` cannot be"),
        (lambda p: p.parse("a", search="fast"), cw.UsageError, "'first'"),
        (lambda p: p.parse("a", timeout=float("nan")), cw.UsageError, "above 0"),
        (lambda p: p.parse("a", settings={"x": 1}), cw.UsageError, "no parameter `x`"),
        (lambda p: p.parse(b"John"), TypeError, "a sentence is"),
        (lambda p: p.parse("\ud800"), UnicodeEncodeError, "surrogate"),
        (lambda p: p.parse_many("John saw Mary"), TypeError, "not one string"),
        (lambda p: p.parse_many(["John", float("nan")]), TypeError, "not nan"),
        (lambda p: p.parse_many([], threads=0), cw.UsageError, "`threads`"),
        (lambda p: p.parse("John").render("csv"), cw.UsageError, "it has text, json"),
        (lambda p: p.train([("John saw Mary", -1)]), cw.UsageError, "a frequency cannot be"),
        (lambda p: p.generate(-1), cw.UsageError, "`max_length`"),
    ],
)
def test_bad_input_raises_a_typed_error(english, call, kind, text):
    with pytest.raises(kind, match=text):
        call(english)


def test_a_fault_in_a_rule_costs_a_batch_only_its_sentence():
    parser = cw.Parser(cw.System.from_text(DIVIDING), "english")
    with pytest.raises(cw.RuleError, match="zero") as raised:
        parser.parse("John")
    assert raised.value.line == 3
    faulty, sound = parser.parse_many(["John", "John saw"])
    assert (faulty.status, str(faulty.error)) == ("limit", str(raised.value))
    assert (sound.status, sound.error) == ("accepted", None)


def test_a_limit_is_a_status(english):
    result = english.parse("John saw Mary", max_inferences=3)
    assert (result.status, result.count) == ("limit", None)
    assert "max-inferences" in result.limit


def test_advice_is_a_warning_that_is_given_once_from_the_callers_line():
    parser = cw.Parser("earley", "english")
    with pytest.warns(cw.ChartwrightWarning, match="equally likely") as given:
        parser.surprisal("John saw Mary")
        parser.surprisal("John saw Mary", entropy=False)
    assert len({str(warning.message) for warning in given}) == len(given)
    assert {warning.filename for warning in given} == {__file__}
    slip = cw.Grammar.load("probe-goal-english").text + "determiner(those, [nm(pl)]).\n"
    with pytest.warns(cw.ChartwrightWarning, match=f"text.facts:{slip.count(chr(10))}"):
        cw.Parser("probe-goal", cw.Grammar.from_text(slip, "facts"))
