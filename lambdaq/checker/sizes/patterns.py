"""What a pattern tests of a shape, and the shapes of the variables that it binds."""

from collections.abc import Sequence
from functools import reduce
from typing import assert_never

from lambdaq.checker.affine.conditions import TRUE, Condition, all_of, at_least, equal
from lambdaq.checker.affine.forms import Form
from lambdaq.checker.errors.general import Witness
from lambdaq.checker.errors.sizes import Claim
from lambdaq.checker.sizes import numbers
from lambdaq.checker.sizes.calls import Match
from lambdaq.checker.sizes.log import Demand, Demander, Side
from lambdaq.checker.sizes.scope import Scope
from lambdaq.checker.types.shapes import UNKNOWN, Items, Number, Record, Shape, Truth
from lambdaq.checker.types.terms import BIT, resolved
from lambdaq.syntax import ast

_ALWAYS = numbers.exactly(TRUE)


def test(scope: Scope, pattern: ast.Pattern, shape: Shape) -> Truth:
    match pattern:
        case ast.Binder():
            return _ALWAYS
        case ast.AnnotatedPattern():
            return test(scope, pattern.pattern, shape)
        case ast.LiteralPattern(literal=ast.Number(value=int(value))):
            type_ = resolved(scope.typed.types[pattern])
            if type_ is BIT:
                return (
                    numbers.truth_of(shape) if value else numbers.opposite(numbers.truth_of(shape))
                )
            is_whole = type(shape) is Number and scope.is_whole(type_)
            return numbers.comparison("==", shape if is_whole else UNKNOWN, Number(Form(value)))
        case ast.LiteralPattern():
            return numbers.UNREADABLE
        case ast.TuplePattern(items=items):
            return _test_all(scope, items, _parts(shape, len(items)))
        case ast.ListPattern() | ast.ConsPattern():
            if type(shape) is not Items or not shape.length:
                return numbers.UNREADABLE
            heads, tail = _cells(pattern)
            length = numbers.exactly(_long_enough(shape.length, heads, tail))
            rest = shape._replace(length=shape.length - len(heads))
            inner = [*heads, tail] if tail else heads
            return numbers.both(
                length, _test_all(scope, inner, [*[shape.element] * len(heads), rest])
            )
        case ast.ConstructorPattern(arguments=fields):
            target = scope.typed.globals.get(pattern.name)
            if not (target and target.data and len(target.data.variants) == 1):
                return numbers.UNREADABLE
            return _test_all(scope, fields, [UNKNOWN] * len(fields))
        case _:
            assert_never(pattern)


def _test_all(scope: Scope, patterns: Sequence[ast.Pattern], shapes: Sequence[Shape]) -> Truth:
    truths = [test(scope, pattern, shape) for pattern, shape in zip(patterns, shapes, strict=False)]
    return reduce(numbers.both, truths, _ALWAYS)


def bind(scope: Scope, pattern: ast.Pattern, shape: Shape, *, demands: bool) -> None:
    """Outside a `case` a list's pattern `demands` its length. In one, it has matched already."""
    if type(pattern) is ast.Binder:
        scope.define(pattern, shape)
        return
    analysis, at = scope.analysis, pattern.span
    match pattern:
        case ast.TuplePattern():
            for position, part in enumerate(_parts(shape, len(pattern.items))):
                bind(scope, pattern.items[position], part, demands=demands)
        case ast.AnnotatedPattern():
            shape = scope.refined(shape, pattern)
            bind(scope, pattern.pattern, scope.annotated(pattern.type, shape, at), demands=demands)
        case ast.LiteralPattern():
            pass
        case ast.ListPattern() | ast.ConsPattern():
            _bind_list(scope, pattern, analysis.items(scope.refined(shape, pattern), at), demands)
        case ast.ConstructorPattern(arguments=fields):
            for field, part in zip(fields, _fields(scope, pattern, shape), strict=True):
                bind(scope, field, analysis.opened(part, at), demands=demands)
        case _:
            assert_never(pattern)


def _bind_list(
    scope: Scope, pattern: ast.ListPattern | ast.ConsPattern, items: Items, demands: bool
) -> None:
    analysis, (heads, tail), found = scope.analysis, _cells(pattern), Side.length_of(items)
    condition = _long_enough(found.form, heads, tail)
    if demands:
        claim, by = Claim.LONG_ENOUGH if tail else Claim.LENGTH, Demander(pattern)
        fits = analysis.demand(
            Demand(condition, claim, by, pattern.span, Side(Form(len(heads))), found)
        )
    else:
        fits = True
        analysis.learn(condition)
    element = items.element if fits else UNKNOWN
    for head in heads:
        bind(scope, head, analysis.opened(element, head.span), demands=demands)
    if tail:
        rest = Items(found.form - len(heads) if fits else None, element, tail.span)
        bind(scope, tail, rest, demands=demands)


def _cells(
    pattern: ast.ListPattern | ast.ConsPattern,
) -> tuple[list[ast.Pattern], ast.Pattern | None]:
    """The patterns of the first items, and that of the rest if there may be more."""
    heads: list[ast.Pattern] = []
    rest: ast.Pattern = pattern
    while isinstance(rest, ast.ConsPattern):
        heads.append(rest.head)
        rest = rest.tail
    return ([*heads, *rest.items], None) if isinstance(rest, ast.ListPattern) else (heads, rest)


def _long_enough(length: Form, heads: Sequence[ast.Pattern], tail: ast.Pattern | None) -> Condition:
    return at_least(length, len(heads)) if tail else equal(length, len(heads))


def _parts(shape: Shape, count: int) -> Sequence[Shape]:
    return shape.parts if type(shape) is Record and len(shape.parts) == count else [UNKNOWN] * count


def _fields(scope: Scope, pattern: ast.ConstructorPattern, shape: Shape) -> Sequence[Shape]:
    """Their closed shapes."""
    target = scope.typed.globals.get(pattern.name)
    summary = target and scope.summary_of(target)
    if not summary or len(summary.parameters) != len(pattern.arguments):
        return [UNKNOWN] * len(pattern.arguments)
    match = Match(scope.analysis, Demander(pattern), pattern.span)
    match.add(summary.result, shape, pattern.span)
    return [match.instance(field) for field in summary.parameters]


def needed_for(
    scope: Scope, witness: Witness, shape: Shape, arms: Sequence[ast.Pattern]
) -> Condition:
    """What the lengths in the shape must be, for a value of it to look like the witness.

    `arms` are the patterns at the same place, which tell what a constructor's name stands for.
    """
    condition: Condition = TRUE
    rows = [row for arm in arms if (row := _subpatterns(arm, witness)) is not None]
    shapes: Sequence[Shape] = ()
    if witness.form == "(,)":
        shapes = _parts(shape, len(witness.fields))
    elif witness.form in ("[]", "::"):
        if type(shape) is not Items:
            return TRUE
        length = shape.length
        if witness.form == "[]":
            return equal(length, 0) if length else TRUE
        condition = at_least(length, 1) if length else TRUE
        shapes = [shape.element, shape._replace(length=length and length - 1)]
    elif rows and isinstance(pattern := rows[0][0], ast.ConstructorPattern):
        shapes = _fields(scope, pattern, shape)
    inner = [
        needed_for(scope, field, part, [fields[position] for _, fields in rows])
        for position, (field, part) in enumerate(zip(witness.fields, shapes, strict=False))
    ]
    return all_of(condition, *inner)


def _subpatterns(
    pattern: ast.Pattern, witness: Witness
) -> tuple[ast.Pattern, Sequence[ast.Pattern]] | None:
    """The pattern and its parts, if it has the witness's form."""
    parts: Sequence[ast.Pattern]
    match pattern:
        case ast.AnnotatedPattern():
            return _subpatterns(pattern.pattern, witness)
        case ast.TuplePattern(items=parts):
            pass
        case ast.ConsPattern():
            parts = [pattern.head, pattern.tail]
        case ast.ListPattern(items=[head, *rest]):
            parts = [head, ast.ListPattern(pattern.span, rest)]
        case ast.ConstructorPattern() if pattern.name.text.rpartition(".")[2] == witness.form:
            parts = pattern.arguments
        case _:
            return None
    return (pattern, parts) if len(parts) == len(witness.fields) else None
