"""Verification, readings and laws."""

import pickle

import pytest

import chartwright as cw

SWAP = cw.Laws.from_text("law swap: node(L, [A, B]) = node(L, [B, A]).")


def pairs(**options):
    return cw.Parser("cky", cw.Grammar.from_text("S -> S S | 'a'"), **options)


def test_a_slip_comes_with_a_grammar_that_shows_it():
    text = cw.System.load("cky").text.replace("position(I)", "word(I, _, _)")
    slipped = cw.System.from_text(text)
    found = cw.verify(slipped, "cky")
    assert (found.agree, found.difference) == (False, "verdict")
    assert cw.compare([slipped, "earley"], found.sentence, grammar=found.grammar).agree is False


def test_agreement_repeats_for_a_seed():
    one, two = (cw.verify("earley", "cky", grammars=10, seed=3, threads=n) for n in (1, 2))
    assert one.agree and one.cases > 100 and one.grammar is None
    assert one.to_dict() == two.to_dict()
    assert "no proof" in str(one)


def test_the_rival_has_options_of_its_own():
    found = cw.verify("ccg", "ccg", against_options={"settings": {"composition": "off"}})
    assert found.to_dict()["lacking"] == "ccg,composition=off"


def test_readings_are_found_on_demand_and_under_laws():
    assert [own.trees for own in pairs().parse("a a a a").readings] == [1] * 5
    parser = pickle.loads(pickle.dumps(pairs(laws=SWAP)))
    result = parser.parse("a a a a")
    assert [own.trees for own in result.readings] == [4, 1] and result.readings_settled
    assert len(pairs().parse("a a a a", laws=[SWAP, "unary-chains"]).readings) == 2


def test_a_comparison_says_which_laws_it_took():
    flat, deep = (cw.Parser("cky", cw.Grammar.from_text(text)) for text in ("S -> 'a'", "S -> A\nA -> 'a'"))
    compared = cw.compare([deep, flat], "a", laws="unary-chains", why_equal=True)
    assert compared.agree
    assert compared.equalities[0]["steps"] == [{"law": "unary-chain", "value": "(S a)"}]
    assert cw.compare([deep, flat], "a", readings=True).agree is False


def test_a_file_without_laws_is_refused():
    with pytest.raises(cw.RuleError, match="has no law"):
        cw.Laws.load("cky")
