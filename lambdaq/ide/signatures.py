"""The type of the function that is being called, and which of its arguments is being written."""

from itertools import pairwise
from typing import NamedTuple

from lambdaq.base.source import Span
from lambdaq.checker.resolve.environment import Global
from lambdaq.checker.typed import Typed
from lambdaq.checker.types.terms import Type, arrows
from lambdaq.ide.cursor import cursor_at
from lambdaq.ide.descriptions import Description, describe_value, local_signature
from lambdaq.ide.occurrences import written_name
from lambdaq.ide.placeholder import placeholder_at
from lambdaq.syntax import ast
from lambdaq.syntax.lexer import tokenize
from lambdaq.workspace.module import Module


class SignatureHelp(NamedTuple):
    """A function's type. `parameters` are stretches of the description's code."""

    description: Description
    parameters: list[Span]
    active: int


def signature_help(module: Module, offset: int) -> SignatureHelp | None:
    before, after = module.source.text[offset - 1 : offset], module.source.text[offset : offset + 1]
    in_gap = before.isspace() and (after.isspace() or after in ")],")
    cursor = placeholder_at(module, offset, offset) if in_gap else cursor_at(module, offset)
    if not cursor or not (typed := cursor.typed):
        return None
    for call, child in reversed(list(pairwise(cursor.path))):
        if not isinstance(call, ast.Call) or child is call.function:
            continue
        position = [argument is child for argument in call.arguments].index(True)
        function = call.function
        while isinstance(function, ast.Call):
            position, function = position + len(function.arguments), function.function
        if not (isinstance(function, ast.Name) and written_name(cursor.declared, function)):
            continue
        if (found := _describe(module, typed, function)) and position < len(arrows(found[1])):
            parameters = _segments(found[0].code)[: len(arrows(found[1]))]
            return SignatureHelp(found[0], parameters, min(position, len(parameters) - 1))
    return None


def _describe(module: Module, typed: Typed, name: ast.Name) -> tuple[Description, Type] | None:
    if binder := typed.names.locals.get(name):
        return Description(local_signature(module, typed, binder)), typed.types[binder]
    if isinstance(meaning := module.value(name.text), Global):
        return describe_value(module, meaning.symbol), meaning.scheme.type
    return None


def _segments(signature: str) -> list[Span]:
    """The types between the outermost arrows. The last may hide more, as `Unitary a` does."""
    segments: list[Span] = []
    depth, is_open = 0, False
    for kind, _, span in tokenize(signature):
        if depth == 0 and kind in (":", "=>"):
            segments, is_open = [], False
        elif depth == 0 and kind in ("->", "-o"):
            is_open = False
        else:
            depth += (kind in ("(", "[")) - (kind in (")", "]"))
            segments.append(Span(segments.pop().start, span.end) if is_open else span)
            is_open = True
    return segments
