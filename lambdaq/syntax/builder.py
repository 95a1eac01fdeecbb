"""Builds the tree. Each method is a rule of the grammar, and is given all its tokens."""

import cmath
import re
from collections.abc import Sequence
from typing import Any, TypeAlias, TypeVar

from lambdaq.source import Span
from lambdaq.syntax import tree
from lambdaq.syntax.lexer import Token

# Tokens and nodes, in the order of the rule.
Parts: TypeAlias = list[Any]
_N = TypeVar("_N", bound=tree.Node)

_ESCAPES = {"n": "\n", "t": "\t", "r": "\r", '"': '"', "\\": "\\"}
_ESCAPE = re.compile(r"\\(.)")
_MOST_DIGITS = 4000


def literal_fault(token: Token) -> str | None:
    """Why a NUMBER or STRING token has no value, if it has none."""
    if token.kind == "STRING":
        unknown = [found[0] for found in _ESCAPE.finditer(token.text) if found[1] not in _ESCAPES]
        return f"`{unknown[0]}` is not an escape; write `\\\\` for a backslash" if unknown else None
    if token.text.isdigit():
        too_long = len(token.text) > _MOST_DIGITS
        return f"a number may have at most {_MOST_DIGITS:,} digits" if too_long else None
    return None if cmath.isfinite(_number(token.text)) else "this number is too large for a Float"


def _number(text: str) -> int | float | complex:
    if text.isdigit():
        return int(text[:_MOST_DIGITS])
    return complex(0, float(text[:-1])) if text.endswith("i") else float(text)


def span_of(parts: Sequence[Token | tree.Node]) -> Span:
    first, last = parts[0], parts[-1]
    start = first.span if isinstance(first, Token) else first.brackets or first.span
    if first is last:
        return start
    end = last.span if isinstance(last, Token) else last.brackets or last.span
    return Span(start.start, end.end)


def _nodes(parts: Parts) -> Parts:
    return [part for part in parts if isinstance(part, tree.Node)]


def _identifier(token: Token) -> tree.Identifier:
    return tree.Identifier(token.span, token.text)


def _identifiers(parts: Parts) -> list[tree.Identifier]:
    tokens = [part for part in parts if isinstance(part, Token)]
    return [_identifier(token) for token in tokens if token.kind in ("NAME", "UPPER")]


def _function(parts: Parts) -> tree.Lambda:
    *parameters, body = _nodes(parts)
    return tree.Lambda(span_of(parts), parameters, body)


def _grouped(parts: Parts, several: _N) -> _N:
    """One item in brackets is that item."""
    items = _nodes(parts)
    if len(items) != 1:
        return several
    only: _N = items[0]
    only.brackets = several.span
    return only


class TreeBuilder:
    def import_(self, parts: Parts) -> tree.Import:
        names = parts.pop() if isinstance(parts[-1], list) else []
        return tree.Import(span_of(parts + names), _identifiers(parts), _identifiers(names))

    def data(self, parts: Parts) -> tree.Data:
        name, *parameters = _identifiers(parts)
        return tree.Data(span_of(parts), name, parameters, _nodes(parts))

    def variant(self, parts: Parts) -> tree.Variant:
        return tree.Variant(span_of(parts), _identifier(parts[0]), parts[1:])

    def alias(self, parts: Parts) -> tree.Alias:
        name, *parameters = _identifiers(parts)
        return tree.Alias(span_of(parts), name, parameters, parts[-1])

    def signature(self, parts: Parts) -> tree.Signature:
        context = parts[2] if len(parts) > 3 else None
        return tree.Signature(span_of(parts), _identifier(parts[0]), context, parts[-1])

    def definition(self, parts: Parts) -> tree.Definition:
        value = _function(parts[1:]) if len(parts) > 3 else parts[-1]
        return tree.Definition(span_of(parts), _identifier(parts[0]), value)

    def function_type(self, parts: Parts) -> tree.FunctionType:
        parameter, arrow, result = parts
        return tree.FunctionType(span_of(parts), parameter, result, arrow.kind == "-o")

    def named_type(self, parts: Parts) -> tree.NamedType:
        return tree.NamedType(span_of(parts), _identifier(parts[0]), parts[1:])

    def type_variable(self, parts: Parts) -> tree.TypeVariable:
        return tree.TypeVariable(span_of(parts), parts[0].text)

    def list_type(self, parts: Parts) -> tree.ListType:
        return tree.ListType(span_of(parts), parts[1])

    def tuple_type(self, parts: Parts) -> tree.Node:
        return _grouped(parts, tree.TupleType(span_of(parts), _nodes(parts)))

    def lambda_(self, parts: Parts) -> tree.Lambda:
        return _function(parts)

    def let(self, parts: Parts) -> tree.Let:
        *bindings, body = _nodes(parts)
        return tree.Let(span_of(parts), bindings, body)

    def binding(self, parts: Parts) -> tree.Binding:
        return tree.Binding(span_of(parts), parts[0], parts[2])

    def local_function(self, parts: Parts) -> tree.LocalFunction:
        return tree.LocalFunction(span_of(parts), self.binder(parts[:1]), _function(parts[1:]))

    def if_(self, parts: Parts) -> tree.If:
        return tree.If(span_of(parts), *_nodes(parts))

    def qif(self, parts: Parts) -> tree.QuantumIf:
        return tree.QuantumIf(span_of(parts), *_nodes(parts))

    def case(self, parts: Parts) -> tree.Case:
        subject, *arms = _nodes(parts)
        return tree.Case(span_of(parts), subject, arms)

    def arm(self, parts: Parts) -> tree.Arm:
        return tree.Arm(span_of(parts), parts[0], parts[2])

    def binary(self, parts: Parts) -> tree.Binary:
        left, sign, right = parts
        return tree.Binary(span_of(parts), left, tree.Operator(sign.span, sign.kind), right)

    def negate(self, parts: Parts) -> tree.Negate:
        return tree.Negate(span_of(parts), parts[1])

    def call(self, parts: Parts) -> tree.Call:
        return tree.Call(span_of(parts), parts[0], parts[1:])

    def variable(self, parts: Parts) -> tree.Name | tree.Hole:
        token = parts[0]
        return (tree.Hole if token.text == "_" else tree.Name)(token.span, token.text)

    def ket(self, parts: Parts) -> tree.Ket:
        inside = parts[0].text[1:-1]
        return tree.Ket(span_of(parts), (inside,) if inside.endswith("i") else tuple(inside))

    def hole(self, parts: Parts) -> tree.Hole:
        return tree.Hole(span_of(parts), parts[0].text)

    def section(self, parts: Parts) -> tree.Operator:
        return tree.Operator(span_of(parts), parts[1].kind)

    def tuple_(self, parts: Parts) -> tree.Node:
        return _grouped(parts, tree.Tuple(span_of(parts), _nodes(parts)))

    def list_(self, parts: Parts) -> tree.List:
        return tree.List(span_of(parts), _nodes(parts))

    def annotated(self, parts: Parts) -> tree.Annotated:
        return tree.Annotated(span_of(parts), *_nodes(parts))

    def number(self, parts: Parts) -> tree.Number:
        return tree.Number(span_of(parts), _number(parts[0].text))

    def string(self, parts: Parts) -> tree.String:
        inside = parts[0].text[1:-1]
        return tree.String(span_of(parts), _ESCAPE.sub(lambda e: _ESCAPES.get(e[1], e[0]), inside))

    def binder(self, parts: Parts) -> tree.Binder:
        return tree.Binder(span_of(parts), parts[0].text)

    def constructor_pattern(self, parts: Parts) -> tree.ConstructorPattern:
        return tree.ConstructorPattern(span_of(parts), _identifier(parts[0]), parts[1:])

    def literal_pattern(self, parts: Parts) -> tree.LiteralPattern:
        return tree.LiteralPattern(span_of(parts), parts[0])

    def cons_pattern(self, parts: Parts) -> tree.ConsPattern:
        return tree.ConsPattern(span_of(parts), parts[0], parts[2])

    def tuple_pattern(self, parts: Parts) -> tree.Node:
        return _grouped(parts, tree.TuplePattern(span_of(parts), _nodes(parts)))

    def list_pattern(self, parts: Parts) -> tree.ListPattern:
        return tree.ListPattern(span_of(parts), _nodes(parts))

    def annotated_pattern(self, parts: Parts) -> tree.AnnotatedPattern:
        return tree.AnnotatedPattern(span_of(parts), *_nodes(parts))
