"""Builds the tree as Lark reduces. Each method is a rule of the grammar, given all its tokens."""

import cmath
import re
from typing import Any, TypeAlias, TypeVar

import lark

from lambdaq.source import Span
from lambdaq.syntax import tree
from lambdaq.syntax.lexer import Token

# Lark passes rules a mixed list: its own tokens, each with one of ours as its value, and nodes.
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


def _extent(part: Any) -> Span:
    extent: Span = part.value.span if isinstance(part, lark.Token) else part.extent
    return extent


def _span(parts: Parts) -> Span:
    return Span(_extent(parts[0]).start, _extent(parts[-1]).end)


def _nodes(parts: Parts) -> Parts:
    return [part for part in parts if isinstance(part, tree.Node)]


def _identifier(token: lark.Token) -> tree.Identifier:
    return tree.Identifier(token.value.span, token.value.text)


def _identifiers(parts: Parts) -> list[tree.Identifier]:
    tokens = [part for part in parts if isinstance(part, lark.Token)]
    return [_identifier(token) for token in tokens if token.type in ("NAME", "UPPER")]


def _function(parts: Parts) -> tree.Lambda:
    *parameters, body = _nodes(parts)
    return tree.Lambda(_span(parts), parameters, body)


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
        names = parts.pop().children if isinstance(parts[-1], lark.Tree) else []
        return tree.Import(_span(parts + names), _identifiers(parts), _identifiers(names))

    def data(self, parts: Parts) -> tree.Data:
        name, *parameters = _identifiers(parts)
        return tree.Data(_span(parts), name, parameters, _nodes(parts))

    def variant(self, parts: Parts) -> tree.Variant:
        return tree.Variant(_span(parts), _identifier(parts[0]), parts[1:])

    def alias(self, parts: Parts) -> tree.Alias:
        name, *parameters = _identifiers(parts)
        return tree.Alias(_span(parts), name, parameters, parts[-1])

    def signature(self, parts: Parts) -> tree.Signature:
        context = parts[2] if len(parts) > 3 else None
        return tree.Signature(_span(parts), _identifier(parts[0]), context, parts[-1])

    def definition(self, parts: Parts) -> tree.Definition:
        value = _function(parts[1:]) if len(parts) > 3 else parts[-1]
        return tree.Definition(_span(parts), _identifier(parts[0]), value)

    def function_type(self, parts: Parts) -> tree.FunctionType:
        parameter, arrow, result = parts
        return tree.FunctionType(_span(parts), parameter, result, arrow.value.kind == "-o")

    def named_type(self, parts: Parts) -> tree.NamedType:
        return tree.NamedType(_span(parts), _identifier(parts[0]), parts[1:])

    def type_variable(self, parts: Parts) -> tree.TypeVariable:
        return tree.TypeVariable(_span(parts), parts[0].value.text)

    def list_type(self, parts: Parts) -> tree.ListType:
        return tree.ListType(_span(parts), parts[1])

    def tuple_type(self, parts: Parts) -> tree.Node:
        return _grouped(parts, tree.TupleType(_span(parts), _nodes(parts)))

    def lambda_(self, parts: Parts) -> tree.Lambda:
        return _function(parts)

    def let(self, parts: Parts) -> tree.Let:
        *bindings, body = _nodes(parts)
        return tree.Let(_span(parts), bindings, body)

    def binding(self, parts: Parts) -> tree.Binding:
        return tree.Binding(_span(parts), parts[0], parts[2])

    def local_function(self, parts: Parts) -> tree.LocalFunction:
        return tree.LocalFunction(_span(parts), self.binder(parts[:1]), _function(parts[1:]))

    def if_(self, parts: Parts) -> tree.If:
        return tree.If(_span(parts), *_nodes(parts))

    def qif(self, parts: Parts) -> tree.QuantumIf:
        return tree.QuantumIf(_span(parts), *_nodes(parts))

    def case(self, parts: Parts) -> tree.Case:
        subject, *arms = _nodes(parts)
        return tree.Case(_span(parts), subject, arms)

    def arm(self, parts: Parts) -> tree.Arm:
        return tree.Arm(_span(parts), parts[0], parts[2])

    def binary(self, parts: Parts) -> tree.Binary:
        left, sign, right = parts
        return tree.Binary(_span(parts), left, tree.Operator(_extent(sign), sign.value.kind), right)

    def negate(self, parts: Parts) -> tree.Negate:
        return tree.Negate(_span(parts), parts[1])

    def call(self, parts: Parts) -> tree.Call:
        return tree.Call(_span(parts), parts[0], parts[1:])

    def variable(self, parts: Parts) -> tree.Name | tree.Hole:
        token = parts[0].value
        return (tree.Hole if token.text == "_" else tree.Name)(token.span, token.text)

    def ket(self, parts: Parts) -> tree.Ket:
        inside = parts[0].value.text[1:-1]
        return tree.Ket(_span(parts), (inside,) if inside.endswith("i") else tuple(inside))

    def hole(self, parts: Parts) -> tree.Hole:
        return tree.Hole(_span(parts), parts[0].value.text)

    def section(self, parts: Parts) -> tree.Operator:
        return tree.Operator(_span(parts), parts[1].value.kind)

    def tuple_(self, parts: Parts) -> tree.Node:
        return _grouped(parts, tree.Tuple(_span(parts), _nodes(parts)))

    def list_(self, parts: Parts) -> tree.List:
        return tree.List(_span(parts), _nodes(parts))

    def annotated(self, parts: Parts) -> tree.Annotated:
        return tree.Annotated(_span(parts), *_nodes(parts))

    def number(self, parts: Parts) -> tree.Number:
        return tree.Number(_span(parts), _number(parts[0].value.text))

    def string(self, parts: Parts) -> tree.String:
        inside = parts[0].value.text[1:-1]
        return tree.String(_span(parts), _ESCAPE.sub(lambda e: _ESCAPES.get(e[1], e[0]), inside))

    def binder(self, parts: Parts) -> tree.Binder:
        return tree.Binder(_span(parts), parts[0].value.text)

    def constructor_pattern(self, parts: Parts) -> tree.ConstructorPattern:
        return tree.ConstructorPattern(_span(parts), _identifier(parts[0]), parts[1:])

    def literal_pattern(self, parts: Parts) -> tree.LiteralPattern:
        return tree.LiteralPattern(_span(parts), parts[0])

    def cons_pattern(self, parts: Parts) -> tree.ConsPattern:
        return tree.ConsPattern(_span(parts), parts[0], parts[2])

    def tuple_pattern(self, parts: Parts) -> tree.Node:
        return _grouped(parts, tree.TuplePattern(_span(parts), _nodes(parts)))

    def list_pattern(self, parts: Parts) -> tree.ListPattern:
        return tree.ListPattern(_span(parts), _nodes(parts))

    def annotated_pattern(self, parts: Parts) -> tree.AnnotatedPattern:
        return tree.AnnotatedPattern(_span(parts), *_nodes(parts))
