"""Feature grammars with meanings give NLTK's counts and readings."""

import itertools
import random
import unittest

from nltk import FeatureChartParser, Tree
from nltk.featstruct import FeatDict
from nltk.grammar import FeatureGrammar
from nltk.sem import logic

from product import ROUNDS, parse


def nameless(term, bound=()):
    """The term up to the names of its bound variables, and the grouping that NLTK does not print."""
    if isinstance(term, logic.VariableBinderExpression):
        return (type(term).__name__, nameless(term.term, (term.variable, *bound)))
    if isinstance(term, logic.AbstractVariableExpression):
        name = term.variable.name
        return bound.index(term.variable) if term.variable in bound else "?" if name[0] == "?" else name
    return term.visit(lambda part: nameless(part, bound), lambda parts: (type(term).__name__, *parts))


# NLTK's terms are equal up to their bound variables, but are hashed by spelling, and so its chart
# loses trees. With a hash that agrees with equality, it finds them all.
for kind in vars(logic).values():
    if isinstance(kind, type) and issubclass(kind, logic.Expression):
        kind.__hash__ = lambda term: hash(nameless(term))


def reading(text):
    return nameless(logic.Expression.fromstring(text))


def canonical(value, variables):
    """Equal for trees and values that differ only in the names of their variables."""
    if isinstance(value, Tree):
        return (canonical(value.label(), {}), *(canonical(daughter, {}) for daughter in value))
    if isinstance(value, FeatDict):
        features = sorted((str(name), part) for name, part in value.items() if part is not False)
        return tuple((name, canonical(part, variables)) for name, part in features)
    if isinstance(value, logic.Variable):
        return variables.setdefault(value, len(variables))
    if isinstance(value, logic.Expression):
        return ("logic", nameless(value.simplify()))
    if isinstance(value, (tuple, frozenset)):
        parts = [canonical(part, variables) for part in value]
        return (type(value).__name__, frozenset(parts) if isinstance(value, frozenset) else tuple(parts))
    return value


def formula(rng, depth, bound=()):
    """Text with brackets only here and there, so that it tests precedence too."""
    part = lambda *more: formula(rng, depth - 1, (*bound, *more))  # noqa: E731
    variable = rng.choice(["x", "y", "e", "P", "Q", "z2"])
    functions = [name for name in bound if name[0].isupper()]
    return rng.choice(
        [
            lambda: rng.choice([*bound, *bound, "ann", "x", "y"]),
            lambda: f"{rng.choice([*functions, 'see', 'P'])}({part()})",
            lambda: f"see({part()}, {part()})",
            lambda: f"({part()})",
            lambda: f"{rng.choice(['-', 'not ', '!'])}{part()}",
            lambda: f"{part()} {rng.choice('& | -> <-> = != ^ and or implies iff =='.split())} {part()}",
            lambda: f"{rng.choice(['all', 'exists', 'some', 'iota'])} {variable}.{part(variable)}",
            lambda: f"\\{variable}.{part(variable)}",
            lambda: f"(\\{variable}.({part(variable)}))({part()})",
            lambda: f"(\\x y.({part('x', 'y')}))({part()})",
        ][: 1 if depth == 0 else None]
    )()


# For each kind of meaning: the values of words, of one daughter's mother, and of two daughters'.
FORMULAS = (
    ["<ann>", "<bo>", r"<\x.run(x)>", r"<\y.run(y)>", r"<\x.x>", r"<\x y.see(y,x)>", r"<(\x.x)(ann)>"],
    ["?a", "?a", "<-?a>", r"<\x.?a(x)>", "<?a(ann)>", "<ann>"],
    ["<?a(?b)>", "<?b(?a)>", "<?a & ?b>", "<?b & ?a>", "<?a -> ?b>", "?a", "<all x.(?a(x) | ?b)>"],
)
SEQUENCES = (
    ["(/)", "(p)", "(p, q)", "q", "{p}", "{q, p}", "{/}", "''"],
    ["?a", "(?a)", "(?a + p)", "{?a + q}"],
    ["(?a + ?b)", "(?b + ?a)", "{?a + ?b}", "{?b + ?a}", "(?a, ?b)", "?b"],
)


def grammar(rng):
    """Some productions test a meaning, pass one down, or give the same as another."""
    lexical, unary, binary = rng.choice([FORMULAS, FORMULAS, SEQUENCES])
    is_nested = rng.random() < 0.3
    tests, sharing = rng.choice([0, 0, 0.15]), rng.choice([0, 0, 0.3])

    def category(name, value, *features):
        number = rng.choice([[], [], ["N=1"], ["N=2"], ["N=?n"]])
        meaning = f"SEM=[CORE={value}]" if is_nested else f"SEM={value}"
        return f"{name}[{', '.join([meaning, *number, *features])}]"

    def daughter(name, variable):
        return category(name, rng.choice(lexical[:3]) if rng.random() < tests else variable)

    lines = ["%start S"]
    lines += [f"{category(name, rng.choice(lexical))} -> '{rng.choice('ab')}'" for name in "AABB"]
    for mother, below in [("S", "A"), ("S", "B"), rng.choice([("A", "B"), ("S", "A")])]:
        lines.append(f"{category(mother, rng.choice(unary))} -> {category(below, '?a')}")
    for _ in range(rng.randint(1, 3)):
        mother, left, right = rng.choice("SAB"), rng.choice("AB"), rng.choice("AB")
        for _ in range(rng.choice([1, 1, 1, 2])):
            value = rng.choice(binary)
            first = category(left, "?a") if "?a" in value else daughter(left, "?a")
            second = category(right, "?b") if "?b" in value else daughter(right, "?b")
            # NLTK makes `?a` of `{?a + ?a}`.
            if rng.random() < tests and "{" not in value:
                value, second = value.replace("?b", "?a"), category(right, "?a")
                first = category(left, "?a")
            lines.append(f"{category(mother, value)} -> {first} {second}")
    if rng.random() < sharing:
        lines.append(f"{category('C', rng.choice(unary), 'ARG=?a')} -> 'b'")
        lines.append(f"{category('A', '?b')} -> {category('B', '?a')} {category('C', '?b', 'ARG=?a')}")
    if rng.random() < tests:
        lines.append(f"{category('S', rng.choice(lexical))} -> {category('A', rng.choice(lexical[:3]))} 'a'")
    return "\n".join(lines)


class Semantics(unittest.TestCase):
    def test_a_formula_is_read_and_reduced_as_by_nltk(self):
        rng, compared = random.Random(3), 0
        for _ in range(2 * ROUNDS):
            expected = {}
            for text in (formula(rng, rng.randint(1, 4)) for _ in range(300)):
                try:
                    expected[text] = reading(str(logic.Expression.fromstring(text).simplify()))
                    # NLTK prints some terms so that it reads them back as others.
                    if nameless(logic.Expression.fromstring(text).simplify()) != expected[text]:
                        del expected[text]
                except (logic.LogicalExpressionException, RecursionError):
                    pass
            lines = [f"S[SEM=<{text}>] -> 'w{number}'" for number, text in enumerate(expected)]
            sentences = [[f"w{number}"] for number in range(len(lines))]
            results = parse("fcfg-earley", "fcfg", "\n".join(["%start S", *lines]), sentences)
            for text, result in zip(expected, results, strict=True):
                self.assertEqual(reading(result["reports"]["semantics"]), expected[text], text)
            compared += len(expected)
        self.assertGreater(compared, 300)

    def test_random_grammars_give_nltks_trees(self):
        rng, accepted = random.Random(4), 0
        sentences = [list(words) for length in (1, 2, 3) for words in itertools.product("ab", repeat=length)]
        for _ in range(30 * ROUNDS):
            text = grammar(rng)
            parser = FeatureChartParser(FeatureGrammar.fromstring(text))
            results = parse("fcfg-earley", "fcfg", text, sentences, "--trees", "5000")
            for words, result in zip(sentences, results, strict=True):
                found = [] if result["unknown_words"] else parser.parse(words)
                trees = {canonical(tree, {}): tree for tree in found}.values()
                self.assertEqual(result["count"], str(len(trees)), f"{words} with\n{text}")
                meanings = [tree.label()["SEM"] for tree in trees]
                if meanings and all(isinstance(meaning, logic.Expression) for meaning in meanings):
                    self.assert_same_readings(result, [meaning.simplify() for meaning in meanings], text)
                accepted += len(trees) > 0
        self.assertGreater(accepted, 100)

    def assert_same_readings(self, result, meanings, text):
        """Where NLTK can read what it prints; ours it must always read."""
        ours = {reading(captions["semantics"]) for captions in result["captions"]}
        try:
            expected = {reading(str(meaning)) for meaning in meanings}
        except logic.LogicalExpressionException:
            return
        if expected == {nameless(meaning) for meaning in meanings}:
            self.assertEqual(ours, expected, f"{result['sentence']} with\n{text}")
