"""NLTK reads the trees that we print, and we read the grammars that it prints."""

import json
import random
import re
import unittest

from nltk import CFG, ChartParser, Nonterminal, Tree, induce_pcfg

from product import ROUNDS, parse

PIECES = [*"aB\\()[]|#'\"@%-.é字", "\\\\", "-LRB-", "->"]
SPACES = [" ", "\t", "\n", "\x1c", "\x85", "\u2028"]
TAGS = "NN . , : $ # `` '' PRP$ -NONE- -LRB-".split()
PHRASES = ["S", "NP", "NP=2", "NP-SBJ-1", "ADVP|PRT", "QP"]
WORDS = "up # . '' `` 's n't 1\\/2 \\* \"d'or\" % |".split()


def text(rng, pieces, shortest):
    return "".join(rng.choices(pieces, k=rng.randint(shortest, 3)))


def quoted(word):
    """As docs/grammars.md says to write a word."""
    return f"'{word}'" if "'" not in word else f'"{word}"' if '"' not in word else repr(word)


def spelled(token):
    """As docs/commands.md says that a tree spells it."""
    return re.sub(r"\s", "_", token).replace("(", "-LRB-").replace(")", "-RRB-") or "ε"


class Trees(unittest.TestCase):
    def test_nltk_reads_any_tree_of_ours(self):
        rng = random.Random(1)
        for _ in range(5 * ROUNDS):
            names = sorted({text(rng, PIECES + SPACES, 0) for _ in range(60)})
            words = sorted({text(rng, PIECES, 1) for _ in range(60)})
            lines, trees = ["%start Top"], []
            # Each tree has its own words and names, so that its sentence has no other.
            for _ in range(min(len(names), len(words)) // 3):
                mother, full, empty = (names.pop(rng.randrange(len(names))) for _ in range(3))
                first, last = (words.pop(rng.randrange(len(words))) for _ in range(2))
                daughters = [(f"@{json.dumps(full, ensure_ascii=True)}", Tree(spelled(full), [first]))]
                daughters += [(f"@{json.dumps(empty)}", Tree(spelled(empty), [])), (quoted(last), last)]
                lines += [f"{daughters[0][0]} -> {quoted(first)}", f"{daughters[1][0]} ->"]
                rng.shuffle(daughters)
                lines += [f"Top -> @{json.dumps(mother)}"]
                lines += [f"@{json.dumps(mother)} -> {' '.join(symbol for symbol, _ in daughters)}"]
                trees.append(Tree("Top", [Tree(spelled(mother), [tree for _, tree in daughters])]))
            results = parse("earley", "cfg", "\n".join(lines), [tree.leaves() for tree in trees])
            for tree, result in zip(trees, results, strict=True):
                for place in tree.treepositions("leaves"):
                    tree[place] = spelled(tree[place])
                self.assertEqual([Tree.fromstring(found) for found in result["trees"]], [tree])

    def test_a_printed_treebank_grammar_gives_nltks_counts(self):
        rng = random.Random(2)

        def phrase(depth):
            if depth == 0 or rng.random() < 0.4:
                return Tree(rng.choice(TAGS), [rng.choice(WORDS)])
            return Tree(rng.choice(PHRASES), [phrase(depth - 1) for _ in range(rng.randint(2, 3))])

        for case in range(24 * ROUNDS):
            trees = [
                Tree("TOP", [Tree("S", [phrase(1), Tree("X", [phrase(1)]), phrase(1)])]) for _ in range(4)
            ]
            for tree in trees:
                if rng.random() < 0.5:
                    tree.collapse_unary(collapsePOS=True)
                if rng.random() < 0.7:
                    tree.chomsky_normal_form(
                        horzMarkov=rng.choice([None, 0, 1]), vertMarkov=rng.randint(0, 1)
                    )
            productions = [production for tree in trees for production in tree.productions()]
            grammar = CFG(Nonterminal("TOP"), list(dict.fromkeys(productions)))
            ending, printed = [("cfg", grammar), ("pcfg", induce_pcfg(grammar.start(), productions))][
                case % 2
            ]
            lines = str(printed).split("\n")[case % 4 // 2 :]
            sentences = [tree.leaves() for tree in trees] + [tree.leaves()[1:] for tree in trees]
            results = parse("earley", ending, "\n".join(lines), sentences, "--trees", "0")
            counts = [str(len(list(ChartParser(grammar).parse(words)))) for words in sentences]
            self.assertEqual([result["count"] for result in results], counts, printed)
