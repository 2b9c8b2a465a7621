"""Annotated grammars, held to NLTK."""

import math

import nltk
import pytest

import chartwright as cw

TREES = [
    nltk.Tree.fromstring(text)
    for text in [
        "(S (NP (PRP$ my) (JJ old) (NN dog)) (VP (VBD barked)) (. .))",
        "(S (NP (DT the) (NN cat)) (, ,) (VP (VBD chased) (NP (DT the) (JJ old) (NN rat))) (. .))",
    ]
]


def test_nltk_reads_an_annotated_grammar_and_finds_the_same_probability():
    grammar = cw.Grammar.from_treebank(TREES, parent=True, markov=1, unknown_words=True)
    parser = cw.Parser("cky-prefix", grammar)
    result = parser.parse("my old wug chased the old cat.", best=True)
    assert result.trees[0].to_nltk().pos()[::2] == [
        ("my", "PRP$"),
        ("wug", "NN"),
        ("the", "DT"),
        ("cat", "NN"),
    ]
    words = [own or word for word, own in zip(result.words, result.classes, strict=True)]
    [best] = nltk.ViterbiParser(nltk.PCFG.fromstring(grammar.text)).parse(words)
    assert result.tree_log2_probabilities[0] == pytest.approx(math.log2(best.prob()))
    assert list(parser.surprisal("my wug barked").to_pandas()["class"].notna()) == [False, True, False]


def test_scores_come_from_trees_and_from_arcs():
    parser = cw.Parser("cky", cw.Grammar.from_treebank(TREES[:1]))
    with pytest.warns(cw.ChartwrightWarning, match="1 sentence had a word"):
        scores = parser.evaluate(TREES)
    assert scores[:5] == (2, 1, 0, 100, pytest.approx(300 / 7))
    arcs = {"gold": [(0, 2, "root"), (2, 1, "nsubj")], "score": [(0, 2, "root", 0), (2, 1, "obj", 0)]}
    assert cw.Parser("eisner").evaluate([cw.Annotated("dogs bark", arcs)])[-2:] == (100, 50)
