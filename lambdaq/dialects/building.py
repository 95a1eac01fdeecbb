"""The rules that the grammars share. In all three notations a longer tuple is nested pairs."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import lark

from lambdaq.source import Span
from lambdaq.syntax import tree
from lambdaq.syntax.builder import Parts, TreeBuilder

_N = TypeVar("_N", bound=tree.Node)


def span_of(parts: Sequence[Any]) -> Span:
    first, last = (
        part.value.span if isinstance(part, lark.Token) else part.extent
        for part in (parts[0], parts[-1])
    )
    return Span(first.start, last.end)


def text_of(token: lark.Token) -> str:
    text: str = token.value.text
    return text


def _nested(flat: _N, pair: Callable[[Span, list[Any]], _N]) -> _N:
    items = flat.children()
    while len(items) > 2:
        last_two = items[-2:]
        items[-2:] = [pair(span_of(last_two), last_two)]
    return pair(flat.span, items)


class PairBuilder(TreeBuilder):
    def tuple_(self, parts: Parts) -> tree.Node:
        node = super().tuple_(parts)
        return node if node.brackets else _nested(node, tree.Tuple)

    def tuple_pattern(self, parts: Parts) -> tree.Node:
        node = super().tuple_pattern(parts)
        return node if node.brackets else _nested(node, tree.TuplePattern)

    def product_type(self, parts: Parts) -> tree.TupleType:
        return tree.TupleType(span_of(parts), [parts[0], parts[2]])

    def unit_type(self, parts: Parts) -> tree.TupleType:
        return tree.TupleType(span_of(parts), [])

    def qubit_type(self, parts: Parts) -> tree.NamedType:
        return tree.NamedType(span_of(parts), tree.Identifier(span_of(parts), "Qubit"), [])

    def dollar(self, parts: Parts) -> tree.Call:
        return tree.Call(span_of(parts), parts[0], [parts[2]])
