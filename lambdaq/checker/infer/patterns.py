"""Gives types to patterns and to the variables that they bind."""

from collections.abc import Sequence
from typing import assert_never

from lambdaq.base.diagnostics import counted
from lambdaq.checker.errors.general import BadType, UnknownName
from lambdaq.checker.errors.mismatch import mismatch
from lambdaq.checker.infer.context import Context
from lambdaq.checker.resolve.environment import IN_PATTERN, Missing
from lambdaq.checker.types.terms import (
    COMPLEX,
    FRACTIONAL,
    LIST,
    LITERAL,
    NUM,
    STRING,
    Type,
    Var,
    arrows,
    ground_arguments,
    list_of,
    tuple_constructor,
    tuple_of,
)
from lambdaq.checker.types.unification import MismatchError
from lambdaq.syntax import ast


def literal_type(literal: ast.Number | ast.String, level: int) -> Type:
    value = literal.value
    if isinstance(value, int):
        return Var(level, LITERAL if value in (0, 1) else NUM)
    if isinstance(value, float):
        return Var(level, FRACTIONAL)
    return COMPLEX if isinstance(value, complex) else STRING


def check_pattern(context: Context, pattern: ast.Pattern, subject: Type) -> bool:
    """True if the pattern is sound enough for its coverage to mean something."""
    context.typed.types[pattern] = subject
    if context.shapes:
        context.recall(pattern, subject)
    if type(pattern) is ast.Binder:
        return True
    match pattern:
        case ast.TuplePattern():
            items = pattern.items
            if known := ground_arguments(subject, tuple_constructor(len(items))):
                return _check_all(context, items, known)
            types = [context.fresh() for _ in items]
            fits = _fits(context, pattern, subject, tuple_of(types))
            return _check_all(context, items, types) and fits
        case ast.LiteralPattern():
            return _fits(context, pattern, subject, literal_type(pattern.literal, context.level))
        case ast.ListPattern(items=items):
            element = context.fresh()
            fits = _fits(context, pattern, subject, list_of(element))
            return _check_all(context, items, [element] * len(items)) and fits
        case ast.ConsPattern():
            if known := ground_arguments(subject, LIST):
                return _check_all(context, [pattern.head, pattern.tail], [known[0], subject])
            whole = list_of(element := context.fresh())
            fits = _fits(context, pattern, subject, whole)
            return _check_all(context, [pattern.head, pattern.tail], [element, whole]) and fits
        case ast.AnnotatedPattern():
            annotated = context.annotation(pattern.type)
            fits = _fits(context, pattern, subject, annotated)
            return check_pattern(context, pattern.pattern, annotated) and fits
        case ast.ConstructorPattern(arguments=arguments):
            fields = _fields(context, pattern, subject)
            unknown = [context.fresh() for _ in arguments]
            return _check_all(context, arguments, fields or unknown) and fields is not None
        case _:
            assert_never(pattern)


def _check_all(context: Context, patterns: Sequence[ast.Pattern], types: Sequence[Type]) -> bool:
    sound = True
    for position, pattern in enumerate(patterns):
        sound &= check_pattern(context, pattern, types[position])
    return sound


def _fits(context: Context, pattern: ast.Pattern, subject: Type, shape: Type) -> bool:
    try:
        context.flow(subject, shape, pattern.span)
    except MismatchError:
        context.problems.append(mismatch(pattern, shape, subject))
        return False
    return True


def _fields(context: Context, pattern: ast.ConstructorPattern, subject: Type) -> list[Type] | None:
    name, at = pattern.name.text, pattern.name.span
    target = context.environment.value(name if ast.is_helper(name) else IN_PATTERN + name)
    if isinstance(target, Missing) and not target.is_definition:
        context.problems += target.problems(at, name, "constructor")
        return None
    if isinstance(target, Missing) or target.data is None:
        advice = (
            "in a pattern a capitalised name is a constructor, so start a variable in lower case"
        )
        context.problems.append(UnknownName(at, name, "constructor", None, advice))
        return None
    context.typed.globals[pattern.name] = target
    type_ = context.instantiate(target.scheme, name, at, target).type
    chain = arrows(type_)
    if isinstance(type_, Var):
        # The constructor is too large to have a type, which its declaration reports.
        return None
    if len(chain) != len(pattern.arguments):
        message = f"`{name}` has {counted(len(chain), 'field')}, not {len(pattern.arguments)}"
        context.problems.append(BadType(pattern.span, message))
        return None
    if not _fits(context, pattern, subject, chain[-1].result if chain else type_):
        return None
    return [arrow.parameter for arrow in chain]
