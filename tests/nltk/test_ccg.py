"""`ccg` against NLTK's parser, whose readings it must have and whose notation it must print."""

import itertools
import unittest
from pathlib import Path

from nltk.ccg import chart, lexicon
from nltk.sem.logic import Expression

from product import parse

BUNDLED = Path(__file__).parents[2] / "grammars" / "coordination.ccg"

FEATURES = r"""
:- S, NP, N
he => NP[sg,nom]
they => NP[pl,nom]
dog => N[sg]
dogs => N[pl]
a => NP[sg]/N[sg]
bark => S\NP[pl]
sees => S\NP[sg]/NP
saw => S\NP/NP
often => (S\NP)/(S\NP)
and => var\.,var/.,var
"""


class Ccg(unittest.TestCase):
    def test_the_readings_are_nltks_each_once(self):
        text = BUNDLED.read_text(encoding="utf-8")
        parser = chart.CCGChartParser(lexicon.fromstring(text, True), chart.DefaultRuleSet)
        sentences = [
            "Ada cooks and Bob eats the beans",
            "Ada cooks and eats the soup",
            "maybe Ada eats the soup again",
            "Ada eats the beans that Bob might eat without cooking",
        ]
        sentences = [sentence.split() for sentence in sentences]
        flags = ["--set", "normal-form=eisner", "--set", "substitution=on", "--trees", "100"]
        for words, result in zip(sentences, parse("ccg", "ccg", text, sentences, *flags), strict=True):
            ours = [Expression.fromstring(tree["semantics"]) for tree in result["captions"]]
            theirs = [tree.label()[0].semantics() for tree in parser.parse(words)]
            self.assertEqual(int(result["count"]), len(ours), words)
            self.assertTrue(all(ours.count(reading) == 1 for reading in theirs), (words, ours, theirs))
            self.assertTrue(all(reading in theirs for reading in ours), (words, ours, theirs))

    def test_application_counts_as_nltk_does(self):
        parser = chart.CCGChartParser(lexicon.fromstring(FEATURES), chart.ApplicationRuleSet)
        known = [line.split()[0] for line in FEATURES.splitlines() if "=>" in line]
        sentences = [list(words) for length in (2, 3, 4) for words in itertools.product(known, repeat=length)]
        # NLTK has no occurs check, and overflows its stack where one `and` takes another.
        sentences = [words for words in sentences if words.count("and") < 2]
        flags = ["--set", "composition=off", "--set", "type-raising=off", "--trees", "0"]
        counts = [int(result["count"]) for result in parse("ccg", "ccg", FEATURES, sentences, *flags)]
        self.assertEqual(counts, [len(list(parser.parse(words))) for words in sentences])
        self.assertGreater(sum(counts), 20)
