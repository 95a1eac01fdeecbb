"""Writes into a declaration, keeping its comments, its layout and the file's line endings."""

import re
from collections.abc import Sequence

from lambdaq.base.edits import Edit
from lambdaq.base.source import LINE_BREAK, Span
from lambdaq.ide.actions.context import ActionContext
from lambdaq.ide.actions.terms import Term, Tightness
from lambdaq.ide.alignment import aligned, block_items, indentation, line_up_to, width
from lambdaq.syntax import ast
from lambdaq.syntax.lexer import Token, tokenize

_ITEMS = (ast.Binding, ast.LocalFunction, ast.Arm)
_BYTE_ORDER_MARK = "\ufeff"


class EditBuilder:
    """The edits of one action, as they are gathered. Offsets count from the declaration.

    Each method that notes a change gives the builder back.
    """

    def __init__(self, context: ActionContext) -> None:
        self._context = context
        self._source = context.module.source
        self._start = context.declared.start
        self._edits: list[Edit] = []
        ending = LINE_BREAK.search(self._source.text, self._start)
        ending = ending or LINE_BREAK.search(self._source.text)
        self._line_ending = ending[0] if ending else "\n"

    def edits(self) -> list[Edit]:
        """The changes, with those that keep each block's lines under its first item."""
        return aligned(self._context.declared, self._edits)

    def write(self, span: Span, text: str) -> "EditBuilder":
        text = text.replace("\n", self._line_ending)
        if text or span.start < span.end:
            self._edits.append(Edit(self._start + span.start, self._start + span.end, text))
        return self

    def insert(self, offset: int, text: str) -> "EditBuilder":
        return self.write(Span(offset, offset), text)

    # Expressions

    def replace(self, node: ast.Node, term: Term) -> "EditBuilder":
        """The term's later lines are indented from the line, or the item, that it stands in."""
        text = term.at_least(self._needed_at(node))
        return self.write(node.span, self._gap(node) + text.replace("\n", "\n" + self._base(node)))

    def wrap(self, node: ast.Node, before: str, after: str, tightness: Tightness) -> "EditBuilder":
        """`tightness` is that of the whole."""
        if tightness < self._needed_at(node):
            before, after = f"({before}", f"{after})"
        self.insert(node.span.start, self._gap(node) + before)
        return self.insert(node.span.end, after)

    def bind_before(self, node: ast.Node, binding: str) -> "EditBuilder":
        """Puts a binding before an expression or another binding, in a `let` at hand if any."""
        parent = self._context.typed.parents[node]
        if isinstance(node, ast.Let):
            return self.bind_before(node.bindings[0], binding)
        if not isinstance(parent, ast.Let):
            return self.wrap(node, f"let {binding} in ", "", Tightness.OPEN)
        if earlier := [b for b in parent.bindings if b.span.end <= node.span.start]:
            return self.add_after(earlier[-1], [binding])
        inline = self._is_followed_on_its_line(node)
        return self.insert(node.span.start, binding + ("; " if inline else self._next_line(node)))

    def add_after(self, item: ast.Node, items: Sequence[str]) -> "EditBuilder":
        """Adds bindings or arms to the block of `item`."""
        end = item.span.end
        if not self._is_followed_on_its_line(item):
            end, separator = self._end_of_line(end), self._next_line(item)
        elif any(_ends_open(inner, end) for inner in ast.walk(item)):
            separator = self._next_line(item)
        else:
            separator = "; "
        return self.insert(end, "".join(separator + text for text in items))

    # Declarations

    def declare_before(self, text: str) -> "EditBuilder":
        """Right above the declaration, and so below its documentation."""
        return self.insert(self._past_mark(self._start) - self._start, text + "\n")

    def declare_after(self, text: str) -> "EditBuilder":
        node = self._context.declared.parsed.declaration
        assert node
        return self.insert(self._end_of_line(node.span.end), "\n" + text)

    def declare_apart(self, text: str) -> "EditBuilder":
        """As a paragraph above the declaration, its signature and their documentation."""
        outline, top = self._context.module.outline, self._context.declared
        index = outline.declarations.index(top)
        if index and top.parsed.name:
            above = outline.declarations[index - 1]
            top = above if above is outline.signatures.get(top.parsed.name.text) else top
        line = self._source.position(top.start)[0]
        while line and _is_comment(self._source.line(line - 1)):
            line -= 1
        start = self._past_mark(self._source.line_starts[line])
        return self.insert(start - self._start, text + "\n\n")

    # The text as it stands

    def _end_of_line(self, offset: int) -> int:
        """Past any comments that start on the line."""
        for token in self._tokens_from(offset):
            if self._line(token.span.start) != self._line(offset):
                break
            offset = token.span.end
        line = self._line(offset)
        return self._source.line_starts[line] + len(self._source.line(line)) - self._start

    def _tokens_from(self, offset: int) -> list[Token]:
        return [t for t in tokenize(self._context.declared.parsed.text) if t.span.start >= offset]

    def _next_token(self, node: ast.Node) -> Token | None:
        return next((t for t in self._tokens_from(node.span.end) if t.kind != "COMMENT"), None)

    def _is_followed_on_its_line(self, node: ast.Node) -> bool:
        token = self._next_token(node)
        return token is not None and self._line(token.span.start) == self._line(node.span.end)

    def _line(self, offset: int) -> int:
        return self._source.position(self._start + offset)[0]

    def _past_mark(self, offset: int) -> int:
        return offset + self._source.text.startswith(_BYTE_ORDER_MARK, offset)

    def _gap(self, node: ast.Node) -> str:
        """`f?` has no space to keep a new name apart from `f`."""
        before = self._context.declared.parsed.text[node.span.start - 1]
        return " " if before.isalnum() or before in "_'" else ""

    def _needed_at(self, node: ast.Node) -> Tightness:
        if node.brackets:
            return Tightness.OPEN
        match self._context.typed.parents[node]:
            case ast.Call(function=function):
                return Tightness.CALL if function is node else Tightness.ATOM
            case ast.Binary() | ast.Negate():
                return Tightness.CALL
        # A new `case` would take the item after a semicolon for an arm of its own.
        token = self._next_token(node)
        return Tightness.OPERATION if token and token.kind == ";" else Tightness.OPEN

    def _next_line(self, item: ast.Node) -> str:
        first = block_items(self._context.typed.parents[item])[0]
        return "\n" + _blank(line_up_to(self._source, self._start + first.span.start))

    def _base(self, node: ast.Node) -> str:
        own = indentation(self._source.line(self._line(node.span.start)))
        item = next((a for a in self._context.ancestors(node) if isinstance(a, _ITEMS)), None)
        return max(own, self._next_line(item)[1:] if item else "", key=width)


def _ends_open(node: ast.Node, end: int) -> bool:
    return isinstance(node, ast.Case) and node.span.end == end


def _is_comment(line: str) -> bool:
    """A line that starts with `--` may yet close a nesting comment."""
    return line.lstrip(_BYTE_ORDER_MARK).startswith("--") and "-}" not in line


def _blank(text: str) -> str:
    return re.sub(r"[^\t]", " ", text)
