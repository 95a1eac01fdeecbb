"""Builds the tree. Each method is a rule of the grammar, and is given all its tokens."""

import cmath
import re
from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

from lambdaq.base.source import Span
from lambdaq.base.tuples import new_tuple
from lambdaq.syntax import ast
from lambdaq.syntax.lexer import Token

# Tokens and nodes, in the order of the rule.
Parts: TypeAlias = list[Any]

_ESCAPES = {"n": "\n", "t": "\t", "r": "\r", '"': '"', "\\": "\\"}
_ESCAPE = re.compile(r"\\(.)")
_MAX_DIGITS = 4000
# A number without an exponent needs over 300 digits to be too large.
_RISKY_LITERAL = re.compile(r"\\|[0-9](?:[eE]|[0-9]{300})")


def may_have_bad_literal(text: str) -> bool:
    """A quick look, which spares most declarations a `literal_fault` for each token."""
    return _RISKY_LITERAL.search(text) is not None


def literal_fault(token: Token) -> str | None:
    """Why a NUMBER or STRING token has no value, if it has none."""
    if token.kind == "STRING":
        unknown = [found[0] for found in _ESCAPE.finditer(token.text) if found[1] not in _ESCAPES]
        return f"`{unknown[0]}` is not an escape; write `\\\\` for a backslash" if unknown else None
    if token.text.isdigit():
        too_long = len(token.text) > _MAX_DIGITS
        return f"a number may have at most {_MAX_DIGITS:,} digits" if too_long else None
    return None if cmath.isfinite(_number(token.text)) else "this number is too large for a Float"


def _number(text: str) -> int | float | complex:
    if text.isdigit():
        return int(text[:_MAX_DIGITS])
    return complex(0, float(text[:-1])) if text.endswith("i") else float(text)


def span_of(parts: Sequence[Any]) -> Span:
    first, last = parts[0], parts[-1]
    start = first.span if type(first) is Token else first.brackets or first.span
    if first is last:
        return start
    end = last.span if type(last) is Token else last.brackets or last.span
    return new_tuple(Span, (start[0], end[1]))


def _nodes(parts: Parts) -> Parts:
    return [part for part in parts if type(part) is not Token]


def _items(parts: Parts) -> Parts:
    """What stands between two brackets, without the commas."""
    return parts[1:-1:2]


def _identifier(token: Token) -> ast.Identifier:
    return ast.Identifier(token.span, token.text)


def _identifiers(parts: Parts) -> list[ast.Identifier]:
    tokens = [part for part in parts if isinstance(part, Token)]
    return [_identifier(token) for token in tokens if token.kind in ("NAME", "UPPER")]


def _function(parts: Parts) -> ast.Lambda:
    *parameters, body = _nodes(parts)
    return ast.Lambda(span_of(parts), parameters, body)


def _grouped(parts: Parts, several: Callable[[Span, Parts], ast.Node]) -> ast.Node:
    """One item in brackets is that item."""
    items = _items(parts)
    if len(items) != 1:
        return several(span_of(parts), items)
    only: ast.Node = items[0]
    only.brackets = span_of(parts)
    return only


class TreeBuilder:
    """The actions of lambdaQ's grammar: a method for each rule."""

    def import_(self, parts: Parts) -> ast.Import:
        names = parts.pop() if isinstance(parts[-1], list) else []
        return ast.Import(span_of(parts + names), _identifiers(parts), _identifiers(names))

    def qualified_import(self, parts: Parts) -> ast.Import:
        *path, qualifier = _identifiers(parts)
        return ast.Import(span_of(parts), path, [], qualifier)

    def data(self, parts: Parts) -> ast.Data:
        name, *parameters = _identifiers(parts)
        return ast.Data(span_of(parts), name, parameters, _nodes(parts))

    def variant(self, parts: Parts) -> ast.Variant:
        return ast.Variant(span_of(parts), _identifier(parts[0]), parts[1:])

    def alias(self, parts: Parts) -> ast.Alias:
        name, *parameters = _identifiers(parts)
        return ast.Alias(span_of(parts), name, parameters, parts[-1])

    def signature(self, parts: Parts) -> ast.Signature:
        context = parts[2] if len(parts) > 3 else None
        return ast.Signature(span_of(parts), _identifier(parts[0]), context, parts[-1])

    def definition(self, parts: Parts) -> ast.Definition:
        value = _function(parts[1:]) if len(parts) > 3 else parts[-1]
        return ast.Definition(span_of(parts), _identifier(parts[0]), value)

    def function_type(self, parts: Parts) -> ast.FunctionType:
        parameter, arrow, result = parts
        return ast.FunctionType(span_of(parts), parameter, result, arrow.kind == "-o")

    def named_type(self, parts: Parts) -> ast.NamedType:
        return ast.NamedType(span_of(parts), _identifier(parts[0]), parts[1:])

    def type_variable(self, parts: Parts) -> ast.TypeVariable:
        return ast.TypeVariable(parts[0].span, parts[0].text)

    def list_type(self, parts: Parts) -> ast.ListType:
        return ast.ListType(span_of(parts), *_items(parts))

    def named_parameter(self, parts: Parts) -> ast.NamedParameter:
        return ast.NamedParameter(span_of(parts), self.size_variable(parts[1:2]), parts[3])

    def size_variable(self, parts: Parts) -> ast.Name:
        return ast.Name(parts[0].span, parts[0].text)

    def tuple_type(self, parts: Parts) -> ast.Node:
        return _grouped(parts, ast.TupleType)

    def lambda_(self, parts: Parts) -> ast.Lambda:
        return _function(parts)

    def let(self, parts: Parts) -> ast.Let:
        *bindings, body = _nodes(parts)
        return ast.Let(span_of(parts), bindings, body)

    def binding(self, parts: Parts) -> ast.Binding:
        return ast.Binding(span_of(parts), parts[0], parts[2])

    def local_function(self, parts: Parts) -> ast.LocalFunction:
        return ast.LocalFunction(span_of(parts), self.binder(parts[:1]), _function(parts[1:]))

    def if_(self, parts: Parts) -> ast.If:
        return ast.If(span_of(parts), *_nodes(parts))

    def qif(self, parts: Parts) -> ast.QuantumIf:
        return ast.QuantumIf(span_of(parts), *_nodes(parts))

    def case(self, parts: Parts) -> ast.Case:
        subject, *arms = _nodes(parts)
        return ast.Case(span_of(parts), subject, arms)

    def arm(self, parts: Parts) -> ast.Arm:
        return ast.Arm(span_of(parts), parts[0], parts[2])

    def binary(self, parts: Parts) -> ast.Binary:
        left, sign, right = parts
        return ast.Binary(span_of(parts), left, ast.Operator(sign.span, sign.kind), right)

    def negate(self, parts: Parts) -> ast.Negate:
        return ast.Negate(span_of(parts), parts[1])

    def call(self, parts: Parts) -> ast.Call:
        return ast.Call(span_of(parts), parts[0], parts[1:])

    def variable(self, parts: Parts) -> ast.Name | ast.Hole:
        token = parts[0]
        return (ast.Hole if token.text == "_" else ast.Name)(token.span, token.text)

    def ket(self, parts: Parts) -> ast.Ket:
        inside = parts[0].text[1:-1]
        return ast.Ket(span_of(parts), (inside,) if inside.endswith("i") else tuple(inside))

    def hole(self, parts: Parts) -> ast.Hole:
        return ast.Hole(parts[0].span, parts[0].text)

    def section(self, parts: Parts) -> ast.Operator:
        return ast.Operator(span_of(parts), parts[1].kind)

    def tuple_(self, parts: Parts) -> ast.Node:
        return _grouped(parts, ast.Tuple)

    def list_(self, parts: Parts) -> ast.List:
        return ast.List(span_of(parts), _items(parts))

    def annotated(self, parts: Parts) -> ast.Annotated:
        return ast.Annotated(span_of(parts), *_nodes(parts))

    def number(self, parts: Parts) -> ast.Number:
        return ast.Number(parts[0].span, _number(parts[0].text))

    def string(self, parts: Parts) -> ast.String:
        inside = parts[0].text[1:-1]
        return ast.String(span_of(parts), _ESCAPE.sub(lambda e: _ESCAPES.get(e[1], e[0]), inside))

    def binder(self, parts: Parts) -> ast.Binder:
        return ast.Binder(parts[0].span, parts[0].text)

    def constructor_pattern(self, parts: Parts) -> ast.ConstructorPattern:
        return ast.ConstructorPattern(span_of(parts), _identifier(parts[0]), parts[1:])

    def literal_pattern(self, parts: Parts) -> ast.LiteralPattern:
        return ast.LiteralPattern(span_of(parts), parts[0])

    def negative_pattern(self, parts: Parts) -> ast.LiteralPattern:
        span = span_of(parts)
        return ast.LiteralPattern(span, ast.Number(span, -_number(parts[1].text)))

    def cons_pattern(self, parts: Parts) -> ast.ConsPattern:
        return ast.ConsPattern(span_of(parts), parts[0], parts[2])

    def tuple_pattern(self, parts: Parts) -> ast.Node:
        return _grouped(parts, ast.TuplePattern)

    def list_pattern(self, parts: Parts) -> ast.ListPattern:
        return ast.ListPattern(span_of(parts), _items(parts))

    def annotated_pattern(self, parts: Parts) -> ast.AnnotatedPattern:
        return ast.AnnotatedPattern(span_of(parts), *_nodes(parts))
