"""NLTK's grammars as the text that the readers take, and its trees as nodes."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any

from ._errors import GrammarError
from ._tree import Tree

_PLAIN_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_]*")
_PLAIN_WORD = re.compile(r"[!#-&(-~]+")
_LARGEST_NUMBER = 2**63 - 1


def grammar_text(grammar: Any) -> tuple[str, str]:
    """The text, with production N on line N + 1, and its format."""
    from nltk.grammar import Nonterminal

    productions = grammar.productions()
    symbols = [grammar.start(), *(symbol for rule in productions for symbol in (rule.lhs(), *rule.rhs()))]
    has_features = any(isinstance(symbol, Mapping) for symbol in symbols)
    is_weighted = not has_features and any(hasattr(rule, "prob") for rule in productions)
    names = {} if has_features else _names(s.symbol() for s in symbols if isinstance(s, Nonterminal))

    def line(mother: Any, daughters: Iterable[Any] | None = None) -> str:
        features = _Features()

        def written(symbol: Any) -> str:
            if isinstance(symbol, Mapping):
                return features.category(symbol)
            if not isinstance(symbol, Nonterminal):
                return _word(str(symbol))
            return _name(str(symbol.symbol())) if has_features else names[symbol.symbol()]

        return " ".join([written(mother), *([] if daughters is None else ["->", *map(written, daughters)])])

    lines = [f"%start {line(grammar.start())}"]
    for rule in productions:
        # A sum of frequencies may pass 1 by a rounding error.
        weight = f" [{min(float(rule.prob()), 1.0)!r}]" if is_weighted else ""
        lines.append(line(rule.lhs(), rule.rhs()) + weight)
    return "\n".join(lines) + "\n", "fcfg" if has_features else "pcfg" if is_weighted else "cfg"


def _names(symbols: Iterable[Any]) -> dict[Any, str]:
    """A symbol may be any object, and two that print alike must stay apart."""
    distinct = sorted(dict.fromkeys(symbols), key=lambda symbol: not isinstance(symbol, str))
    taken: dict[str, Any] = {}
    for symbol in distinct:
        text = str(symbol)
        while text in taken:
            text += "'"
        taken[text] = symbol
    return {symbol: _name(text) for text, symbol in taken.items()}


def _name(text: str) -> str:
    return text if _PLAIN_NAME.fullmatch(text) else f"@{text!a}"


def _word(text: str) -> str:
    return f"'{text}'" if _PLAIN_WORD.fullmatch(text) else f"@@{text!a}"


class _Features:
    """Writes the categories of one production, which share their variables."""

    def __init__(self) -> None:
        from nltk import featstruct
        from nltk.sem import logic

        self._nltk, self._logic = featstruct, logic
        self._variables: dict[str, str] = {}
        self._uses: Counter[int] = Counter()
        self._labels: dict[int, int] = {}

    def category(self, category: Any) -> str:
        self._uses, self._labels = Counter(), {}
        pending = [category]
        while pending:
            value = pending.pop()
            if isinstance(value, self._nltk.FeatStruct):
                self._uses[id(value)] += 1
                if self._uses[id(value)] == 1:
                    pending.extend(value.values() if isinstance(value, Mapping) else value)
        return self._structure(category)

    def _structure(self, structure: Any) -> str:
        label = ""
        if self._uses[id(structure)] > 1:
            label = f"({self._labels.setdefault(id(structure), len(self._labels) + 1)})"
        if not isinstance(structure, Mapping):
            return f"{label}[{', '.join(self._attached('', value) for value in structure)}]"
        tag, features = "", []
        for name, value in structure.items():
            if name is self._nltk.TYPE or name == self._nltk.TYPE:
                tag = self._variable(value) if isinstance(value, self._logic.Variable) else _name(str(value))
            elif name == self._nltk.SLASH:
                features.extend(self._slash(value))
            else:
                features.append(_name(str(name)) + self._attached("=", value))
        return f"{label}{tag}[{', '.join(features)}]"

    def _slash(self, value: Any) -> list[str]:
        if value is False:
            return []
        if not isinstance(value, Mapping):
            raise GrammarError(f"the slash of a category cannot be {value!r}\nhelp: make it a category")
        return ["*slash*" + self._attached("=", value)]

    def _attached(self, sign: str, value: Any) -> str:
        return f"->({self._labels[id(value)]})" if id(value) in self._labels else sign + self._value(value)

    def _value(self, value: Any) -> str:
        nltk, logic = self._nltk, self._logic
        if isinstance(value, nltk.FeatStruct):
            return self._structure(value)
        if isinstance(value, logic.Variable):
            return self._variable(value)
        if isinstance(value, logic.Expression):
            return f"<{value}>"
        if isinstance(value, tuple | frozenset):
            is_sum = isinstance(value, nltk.FeatureValueConcat | nltk.FeatureValueUnion)
            parts = [self._value(part) for part in value]
            inside = (" + " if is_sum else ", ").join(
                parts if isinstance(value, tuple) else sorted(parts)
            ) or "/"
            return f"({inside})" if isinstance(value, tuple) else f"{{{inside}}}"
        if value is None or isinstance(value, int) and abs(value) <= _LARGEST_NUMBER:
            return repr(value)
        return ascii(value if isinstance(value, str) else repr(value))

    def _variable(self, variable: Any) -> str:
        # A name that a formula could share must stay as it is.
        if re.fullmatch(r"\?[A-Za-z_]\w*", variable.name, re.ASCII):
            return str(variable.name)
        return self._variables.setdefault(variable.name, f"?_other_{len(self._variables)}")


def nodes(tree: Any) -> list[tuple[str, int | None]]:
    """In pre-order: each node's label, and the number of its daughters unless it is a word."""
    if not hasattr(tree, "label"):
        raise TypeError(f"a treebank holds trees or the paths of files, not {type(tree).__name__}")
    listed: list[tuple[str, int | None]] = []
    pending = [tree]
    while pending:
        node = pending.pop()
        if isinstance(node, Tree):
            listed.extend((label, None if below is None else len(below)) for label, below in node._nodes)
        elif hasattr(node, "label"):
            listed.append((str(node.label()), len(node)))
            pending.extend(reversed(node))
        else:
            listed.append((str(node), None))
    return listed
