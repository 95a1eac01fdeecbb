"""Turns indentation after `let` and `of` into the tokens _OPEN, _NEXT and _CLOSE.

It follows Haskell's layout rule. In `let a = 1` with `b = 2` under the `a` and `in a` on a third
line, _OPEN comes before `a`, _NEXT before `b`, and _CLOSE before `in`.
"""

import re
from collections.abc import Sequence

from lambdaq.base.source import LINE_BREAK, Span
from lambdaq.base.tuples import new_tuple
from lambdaq.syntax.lexer import Token

TAB_WIDTH = 8

# What each token leaves the parser waiting for.
_AWAITED = {"(": ")", "[": "]", "let": "in", "case": "of", "if": "then", "qif": "then"}
_AWAITED["then"] = "else"
_BRACKETS = (")", "]")
_CLOSERS = frozenset(_AWAITED.values())
_STRUCTURAL = frozenset([*_AWAITED, *_CLOSERS, ",", ":", ";"])
_INFIX = frozenset(
    [*("|>", ">>", "||", "&&", "==", "!=", "<", "<=", ">", ">="), "::", "++", *"+*/^=", "->"]
)


def with_layout(text: str, tokens: Sequence[Token]) -> list[Token]:
    """The tokens, which must not include comments, with blocks marked and `;` replaced."""
    if "let" not in text and "of" not in text:
        return list(tokens)
    layout = _Layout()
    line_starts = map(re.Match.end, LINE_BREAK.finditer(text))
    next_line = next(line_starts, len(text) + 1)
    known = column = 0
    follows_opener = False
    for token in tokens:
        kind, start = token.kind, token.span.start
        # Columns are counted only where they matter.
        if start >= next_line or follows_opener:
            while start >= next_line:
                known, column, next_line = next_line, 0, next(line_starts, len(text) + 1)
            known, column = start, _column_after(text[known:start], column)
            if follows_opener:
                layout.open_block(column)
            elif kind not in _CLOSERS and kind != ",":
                layout.align(column, may_start_item=kind not in _INFIX)
            follows_opener = False
        if kind in _STRUCTURAL:
            layout.add(token, kind)
            follows_opener = kind in ("let", "of")
        else:
            layout.tokens.append(token)
    layout.close_down_to(0)
    return layout.tokens


def _column_after(text: str, column: int) -> int:
    if "\t" not in text:
        return column + len(text)
    within_tab = column % TAB_WIDTH
    return column + len((" " * within_tab + text).expandtabs(TAB_WIDTH)) - within_tab


class _Layout:
    def __init__(self) -> None:
        self.tokens: list[Token] = []
        # The column of each open block, and the token that each other open construct awaits.
        self._open: list[int | str] = []

    def open_block(self, column: int) -> None:
        self._open.append(column)
        self._mark("_OPEN")

    def add(self, token: Token, kind: str) -> None:
        """For a token that opens, divides or closes something."""
        if kind in _CLOSERS:
            if self._open and self._open[-1] == kind:
                self._open.pop()
            else:
                self._reach(kind)
        elif kind == "," or (kind == ":" and not self._is_among_bindings()):
            self._reach_bracket()
        elif kind == ";" and self._innermost_block() is not None:
            self._next_item()
            return
        self.tokens.append(token)
        if kind in _AWAITED:
            self._open.append(_AWAITED[kind])

    def close_down_to(self, depth: int) -> None:
        while len(self._open) > depth:
            if isinstance(self._open.pop(), int):
                if self.tokens[-1].kind == "_NEXT":
                    self.tokens.pop()
                self._mark("_CLOSE")

    def align(self, column: int, may_start_item: bool) -> None:
        while (depth := self._innermost_block()) is not None:
            block_column = int(self._open[depth])
            if column < block_column:
                self.close_down_to(depth)
                continue
            if column == block_column and may_start_item:
                self.close_down_to(depth + 1)
                self._next_item()
            return

    def _innermost_block(self) -> int | None:
        """Inside brackets, the blocks around them have no say."""
        depth = len(self._open) - 1
        while depth >= 0 and self._open[depth] not in _BRACKETS:
            if isinstance(self._open[depth], int):
                return depth
            depth -= 1
        return None

    def _reach(self, awaited: str) -> None:
        for depth in reversed(range(len(self._open))):
            if self._open[depth] == awaited:
                self.close_down_to(depth)
                return

    def _is_among_bindings(self) -> bool:
        """There a colon gives the type of a pattern, and not of all that is in the brackets."""
        for awaited in reversed(self._open):
            if awaited == "in" or awaited in _BRACKETS:
                return awaited == "in"
        return False

    def _reach_bracket(self) -> None:
        if self._open and self._open[-1] in _BRACKETS:
            return
        for depth in reversed(range(len(self._open))):
            if self._open[depth] in _BRACKETS:
                self.close_down_to(depth + 1)
                return

    def _next_item(self) -> None:
        if self.tokens[-1].kind not in ("_NEXT", "_OPEN"):
            self._mark("_NEXT")

    def _mark(self, kind: str) -> None:
        end = self.tokens[-1].span.end
        self.tokens.append(new_tuple(Token, (kind, "", new_tuple(Span, (end, end)))))
