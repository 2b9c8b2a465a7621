"""NLTK's objects, with NLTK's own parsers as the reference."""

import math
import random

import nltk
import pytest
from nltk import Nonterminal, Production
from nltk.featstruct import TYPE, FeatStruct
from nltk.grammar import FeatStructNonterminal, FeatureGrammar
from nltk.sem import Expression, Variable

import chartwright as cw

AWKWARD = [
    *["", " ", "a b", "a\nb", "\t", "\\", "\\n", "'", '"', "'\"", "''", "'''", "#", "%start", "|", "->", "→"],
    *["[0.5]", "(", ")", "-LRB-", "ε", "@'x'", "PRP$", "S+VP", "NP|<DT-NN>", "1\\/2", "?x", "a/b", "*type*"],
    *["é", "e\u0301", "\ufb01", "fi", "a\xa0b", "’", "–", "-", "😀", "\x01", "\u200b", "True", "None", "1"],
]


def frozen(tree):
    return (str(tree.label()), *map(frozen, tree)) if isinstance(tree, nltk.Tree) else tree


def test_each_awkward_spelling_is_its_own_category_and_word():
    top = Nonterminal("top")
    rules = [Production(top, [Nonterminal(text)]) for text in AWKWARD]
    rules += [Production(Nonterminal(text), [text, text]) for text in AWKWARD]
    parser = cw.Parser("earley", nltk.CFG(top, rules))
    for text in AWKWARD:
        result = parser.parse([text, text])
        assert result.count == 1, text
        assert result.trees[0].to_nltk() == nltk.Tree("top", [nltk.Tree(text, [text, text])])


@pytest.mark.parametrize("seed", range(15))
def test_random_grammars_give_nltks_trees(seed):
    dice = random.Random(seed)
    categories, words = [Nonterminal(text) for text in dice.sample(AWKWARD, 3)], dice.sample(AWKWARD, 2)
    rules = {Production(category, [dice.choice(words)]): 0 for category in categories}
    rules |= {Production(dice.choice(categories), dice.choices(categories + words, k=2)): 0 for _ in range(9)}
    rules |= {Production(categories[0], [word]): 0 for word in words}
    grammar = nltk.CFG(categories[0], list(rules))
    parser = cw.Parser("cky", grammar, trees=10_000)
    for tokens in (dice.choices(words, k=length) for length in (1, 2, 3, 4, 4)):
        expected = {frozen(tree) for tree in nltk.ChartParser(grammar).parse(tokens)}
        assert {tree.to_tuple() for tree in parser.parse(tokens).trees} == expected


def test_symbols_that_are_not_strings_stay_apart():
    number, text, pair = Nonterminal(1), Nonterminal("1"), Nonterminal(("NP", 2))
    grammar = nltk.CFG(
        pair, [Production(pair, [number, text]), Production(number, ["a"]), Production(text, ["b"])]
    )
    assert [result.count for result in cw.Parser("earley", grammar).parse_many(["a b", "b a", "a a"])] == [
        1,
        0,
        0,
    ]


def test_a_treebank_gives_the_grammar_that_nltk_induces():
    trees = [
        nltk.Tree("S", [nltk.Tree(f"{tag}", [word]), nltk.Tree("V P", ["left", nltk.Tree("E", [])])])
        for tag, word in zip(AWKWARD, AWKWARD[1:] + ["x"], strict=True)
    ]
    trees += trees[:7]
    induced = nltk.induce_pcfg(Nonterminal("S"), [rule for tree in trees for rule in tree.productions()])
    chance = {(rule.lhs(), rule.rhs()): rule.prob() for rule in induced.productions()}
    for grammar in (induced, cw.Grammar.from_treebank(iter(trees))):
        parser = cw.Parser("earley", grammar, best=True)
        for tree in trees:
            result = parser.parse(tree.leaves())
            assert result.trees[0].to_nltk() == tree
            expected = sum(math.log2(chance[rule.lhs(), rule.rhs()]) for rule in tree.productions())
            assert result.log2_probability == pytest.approx(expected)
            assert parser.surprisal(tree.leaves()).log2_probability == pytest.approx(expected)


def test_a_treebank_of_trees_is_read_as_its_file_is(english):
    text = "( (S (NP-SBJ-1 John) (VP left (NP (-NONE- *-1)))) )"
    with open("one.mrg", "w") as file:
        file.write(text)
    drop = {"drop_traces": True, "drop_function_tags": True}
    from_tree = cw.Grammar.from_treebank(nltk.Tree.fromstring(text), **drop)
    assert from_tree.text == cw.Grammar.from_treebank("one.mrg", **drop).text
    assert "S -> NP VP [1]" in from_tree.text
    assert "VP -> V NP [1]" in cw.Grammar.from_treebank(english.parse("John saw Mary").trees).text


FEATURES = r"""
% start S[-INV]
S[-INV, SEM=<?np(?vp)>, WORDS=(?a + ?b)] -> NP[AGR=?g, SEM=?np, WORDS=?a] VP[AGR=?g, SEM=?vp, WORDS=?b]
S[-INV, SEM=<?np(?vp)>] -> NP[SEM=?np] S[+INV, SEM=?vp]/NP
S[+INV, SEM=?v]/?x -> 'does' VP[SEM=?v]/?x
VP[SEM=<\x.like(x)>]/NP -> 'like'
NP[AGR=[NUM=sg, PER=3], SEM=<\P.all x.(dog(x) -> P(x))>, WORDS=('every dog')] -> 'every' 'dog'
NP[AGR=(1)[NUM=pl], ALSO->(1), SEM=<\P.P(dogs)>, WORDS=(/), KINDS={a, 'b c'}, ARGS=[np, 1], N=None] -> 'dogs'
VP[AGR=[NUM=sg], SEM=<\x.bark(x)>, WORDS=(barks)] -> 'barks'
VP[AGR=[NUM=pl], SEM=<\x.bark(x)>, WORDS=(bark, '1', 1)] -> 'bark'
"""


@pytest.mark.parametrize(
    "sentence",
    ["every dog barks", "every dog bark", "dogs bark", "dogs barks", "dogs does like", "dogs like"],
)
def test_a_feature_grammar_gives_nltks_readings(sentence):
    grammar = FeatureGrammar.fromstring(FEATURES)
    expected = [tree.label()["SEM"] for tree in nltk.FeatureChartParser(grammar).parse(sentence.split())]
    result = cw.Parser("fcfg-earley", grammar).parse(sentence)
    assert [Expression.fromstring(tree.captions["semantics"]) for tree in result.trees] == expected
    assert (
        result.trees == cw.Parser("fcfg-earley", cw.Grammar.from_text(FEATURES, "fcfg")).parse(sentence).trees
    )


@pytest.mark.parametrize("text", AWKWARD)
def test_features_may_be_spelled_anyhow(text):
    def category(name, value):
        return FeatStructNonterminal({TYPE: name, f"{text}.": FeatStruct(v=value)})

    shared = category(f"{text}!", Variable(text))
    rules = [Production(category("S", 0), [shared, shared])]
    rules += [
        Production(category(f"{text}!", value), [word]) for value, word in [(text, text), (True, "other")]
    ]
    parser = cw.Parser("fcfg-earley", FeatureGrammar(category("S", 0), rules))
    assert [parser.parse(tokens).count for tokens in ([text, text], [text, "other"])] == [1, 0]
