"""The stretches of lines that an editor may fold away."""

import re
from collections.abc import Iterator
from itertools import groupby
from typing import Literal, NamedTuple, TypeAlias
from weakref import WeakKeyDictionary

from lambdaq.base.source import LINE_BREAK, Span
from lambdaq.syntax import ast
from lambdaq.syntax.lexer import LINE_COMMENT, tokenize
from lambdaq.syntax.parser import Parsed
from lambdaq.workspace.module import Module

Kind: TypeAlias = Literal["comment", "imports"] | None

_COMMENT_LINES = re.compile(
    rf"(?<![^\r\n])[ \t]*{LINE_COMMENT}(?:(?:{LINE_BREAK.pattern})[ \t]*{LINE_COMMENT})+"
)
_BLOCKS = (
    *(ast.Case, ast.Arm, ast.If, ast.QuantumIf, ast.Lambda),
    *(ast.Binding, ast.LocalFunction, ast.List, ast.Tuple),
)
_known: WeakKeyDictionary[Parsed, list[tuple[Span, Kind]]] = WeakKeyDictionary()


class Fold(NamedTuple):
    """A stretch that can be folded. Lines count from 0. The first stays in view."""

    first: int
    last: int
    kind: Kind = None


def folds(module: Module) -> list[Fold]:
    """At most one starts on each line: the longest."""
    found: dict[int, Fold] = {}
    for start, end, kind in _stretches(module):
        first, last = module.source.position(start)[0], module.source.position(end)[0]
        if last > (found[first].last if first in found else first):
            found[first] = Fold(first, last, kind)
    return [found[first] for first in sorted(found)]


def _stretches(module: Module) -> Iterator[tuple[int, int, Kind]]:
    for comment in _COMMENT_LINES.finditer(module.source.text):
        yield comment.start(), comment.end(), "comment"
    for kind, run in groupby(module.outline.declarations, lambda declared: declared.parsed.kind):
        declarations = list(run)
        if kind == "import":
            last = declarations[-1]
            yield declarations[0].start, last.start + len(last.parsed.text), "imports"
        for _, start, parsed in declarations:
            if parsed not in _known:
                _known[parsed] = list(_within(parsed)) if LINE_BREAK.search(parsed.text) else []
            yield from ((start + s.start, start + s.end, inner) for s, inner in _known[parsed])


def _within(parsed: Parsed) -> Iterator[tuple[Span, Kind]]:
    if "{-" in parsed.text:
        yield from ((t.span, "comment") for t in tokenize(parsed.text) if t.kind == "COMMENT")
    for node in ast.walk(parsed.declaration) if parsed.declaration else ():
        if node is parsed.declaration or isinstance(node, _BLOCKS):
            yield node.span, None
        elif isinstance(node, ast.Let) and node.bindings:
            yield Span(node.span.start, node.bindings[-1].span.end), None
