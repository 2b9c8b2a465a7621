"""Grammars and sentences as Prolog facts, so that the Prolog peers need no readers."""

from collections.abc import Iterable
from pathlib import Path

from .suites import Case

FEATURE_KINDS = {"=": "select", "+": "plus", "-": "minus"}


def facts(grammar: Path, cases: list[Case]) -> str:
    is_minimalist = grammar.suffix == ".mg"
    starts, entries = [], []
    for line in grammar.read_text(encoding="utf-8", errors="replace").splitlines():
        match line.split():
            case ["%start", category]:
                starts.append(f"start({_atom(category)}).")
            case [first, *_] as tokens if first[0] not in "#%":
                entries += [_lexical(line)] if is_minimalist else _productions(tokens)
    sentences = [f"sentence({_list(map(_atom, case.sentence.split()))})." for case in cases]
    return "\n".join([*starts, *dict.fromkeys(entries), *sentences, ""])


def _productions(tokens: list[str]) -> list[str]:
    category, _arrow, *symbols = tokens
    bodies: list[list[str]] = [[]]
    for symbol in symbols:
        if symbol == "|":
            bodies.append([])
        else:
            bodies[-1].append(f"terminal({_atom(symbol[1:-1])})" if symbol[0] in "'\"" else _atom(symbol))
    return [f"production({_atom(category)}, {_list(body)})." for body in bodies]


def _lexical(line: str) -> str:
    spelling, _, features = line.partition("::")
    words = [_atom(word) for word in spelling.split() if word != "ε"]
    return f"lexical({_list(words)}, {_list(map(_feature, features.split()))})."


def _feature(text: str) -> str:
    kind = FEATURE_KINDS.get(text[0])
    return f"{kind}({_atom(text[1:])})" if kind else f"category({_atom(text)})"


def _atom(text: str) -> str:
    return "'" + text.replace("\\", "\\\\").replace("'", "\\'") + "'"


def _list(elements: Iterable[str]) -> str:
    return f"[{', '.join(elements)}]"
