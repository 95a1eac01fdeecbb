"""Takes text out of a declaration. Comments around it stay, and no stray space or line does."""

import re

from lambdaq.base.edits import Edit
from lambdaq.base.source import Span
from lambdaq.ide.actions.context import ActionContext
from lambdaq.ide.actions.edit_builder import EditBuilder
from lambdaq.ide.actions.terms import Tightness, tightness_of
from lambdaq.ide.alignment import indentation, line_up_to
from lambdaq.syntax import ast
from lambdaq.syntax.lexer import Token, tokenize

_WHITE_SPACE = re.compile(r"\s*")
_SPACES = re.compile(r"[ \t]*")
_REST_OF_LINE = re.compile(r"[ \t]*(?:\r\n?|\n|\Z)")
_SEPARATORS = (";", ",")
# What the first item of a block or a list follows.
_OPENERS = ("let", "of", "(")


def without_declaration(context: ActionContext, code: Span) -> list[Edit]:
    """If it was a paragraph of its own, the blank line below it goes too."""
    source, (_, start, end) = context.module.source, context.declared.locate(code)
    if not (rest := _REST_OF_LINE.match(source.text, end)):
        return [Edit(start, _past(_SPACES, source.text, end), "")]
    line = source.position(start)[0]
    starts_paragraph = not line or not source.line(line - 1).strip()
    end = _past(_REST_OF_LINE, source.text, rest.end()) if starts_paragraph else rest.end()
    return [Edit(start, end, "")]


def without_item(context: ActionContext, item: ast.Node) -> list[Edit]:
    """For a binding, an arm or a listed name that is not the only one. A separator goes with it."""
    text, (start, end) = context.declared.parsed.text, item.extent
    tokens = list(tokenize(text))
    before = [token for token in tokens if token.span.end <= start]
    after = [token for token in tokens if token.span.start >= end]
    if after and after[0].kind in _SEPARATORS:
        end = after.pop(0).span.end
    elif before[-1].kind in _SEPARATORS:
        start = before.pop().span.start
    gap = _gap(context, Span(start, end), before[-1], after[0] if after else None)
    return EditBuilder(context).write(gap, "").edits()


def without_let(context: ActionContext, let: ast.Let) -> list[Edit]:
    """Leaves only the body of a `let`, and any comments that are not inside its bindings."""
    text, builder = context.declared.parsed.text, EditBuilder(context)
    body, bindings = let.body.extent, Span(let.bindings[0].span.start, let.bindings[-1].span.end)
    start = let.span.start
    for kind, _, span in tokenize(text):
        is_outside = span.end <= bindings.start or bindings.end <= span.start
        if kind == "COMMENT" and is_outside and start <= span.start < body.start:
            builder.write(Span(start, span.start), "")
            start = _past(_WHITE_SPACE, text, span.end)
    # As the last operand of an operator, the `let` was all that held its body together.
    is_operand = isinstance(context.typed.parents[let], ast.Binary | ast.Negate)
    is_loose = is_operand and not let.brackets and tightness_of(let.body) < Tightness.CALL
    opening, closing = "()" if is_loose else ("", "")
    return builder.write(Span(start, body.start), opening).insert(body.end, closing).edits()


def _gap(context: ActionContext, item: Span, before: Token, after: Token | None) -> Span:
    """The item, with the white space on one side of it."""
    text, (start, end) = context.declared.parsed.text, item
    rest_of_line = _REST_OF_LINE.match(text, end)
    ahead = line_up_to(context.module.source, context.declared.start + start)
    starts_line = ahead == indentation(ahead)
    if rest_of_line and starts_line and after:
        return Span(start - len(ahead), rest_of_line.end())
    if before.kind in _OPENERS:
        return Span(start, _past(_WHITE_SPACE, text, end))
    if rest_of_line:
        return Span(before.span.end, end)
    # What closes the block or the list moves up to the item before, unless a comment is in the way.
    is_last = after and after.kind in ("in", "then", "else", "of", ",", ")", "]")
    if (is_last and before.kind != "COMMENT") or not (starts_line or before.kind in _SEPARATORS):
        return Span(before.span.end, end)
    return Span(start, _past(_SPACES, text, end))


def _past(pattern: re.Pattern[str], text: str, offset: int) -> int:
    found = pattern.match(text, offset)
    return found.end() if found else offset
