"""Copies a declaration's tokens into a document, in order, with the comments between them.

The printer says only what goes between one token and the next. So it cannot lose a comment, however
odd its place, and needs no rule for which node a comment belongs to.
"""

from contextlib import AbstractContextManager

from lambdaq.formatter.document import Document, Group
from lambdaq.formatter.gaps import CLOSING_BRACKETS, NO_GAP, Gap, tokens_and_gaps
from lambdaq.syntax.lexer import NAME_KINDS, Token

INDENT = 2

_SPELT_AS_WRITTEN = NAME_KINDS | {"HOLE"}


class Writer:
    """A cursor over a declaration's tokens, which copies them and their comments to a document."""

    def __init__(self, text: str, tokens: list[Token]) -> None:
        """The tokens, comments included, start and end with code."""
        self.document = Document()
        self._text = text
        self._tokens, self._gaps = tokens_and_gaps(text, tokens)
        self._next = 0
        self._gap_is_written = True

    @property
    def upcoming(self) -> Token:
        return self._tokens[self._next]

    def token(self) -> None:
        """Writes the next token, right after the last unless `space` or `line` came between."""
        self._close_gap()
        token = self.upcoming
        as_written = token.kind in _SPELT_AS_WRITTEN
        self.document.text(self._text[slice(*token.span)] if as_written else token.text)
        self._next += 1
        self._gap_is_written = False

    def space(self, shift: int = INDENT) -> None:
        """A space. Only a comment breaks the line here, and then `shift` indents the next."""
        self._unbroken(" ", shift)

    def semicolon(self) -> None:
        """The one before a size, which the tokens lack as they do those of a block."""
        self.document.text(";")
        self.space()

    def line(self, flat: str = " ", *, blanks: bool = False) -> None:
        """A break of the innermost group, which is taken for certain if the author took it."""
        self._breakable(flat, blanks=blanks, last_shift=0)

    def line_before_bracket(self) -> None:
        """Comments here are indented as the items are, and the closing bracket is not."""
        self._breakable("", blanks=False, last_shift=-INDENT)

    def line_before_sign(self) -> None:
        """A break, then an operator or keyword and a space. A break after it moves before it."""
        here, after = self._next, self._next + 1
        if self._gaps[after].breaks:
            self._gaps[here], self._gaps[after] = self._gaps[here].then(self._gaps[after]), NO_GAP
        self.line()
        self.token()
        self.space()

    def group(
        self, indent: int = 0, *, anchored: bool = False, eager: bool = False
    ) -> AbstractContextManager[Group]:
        if anchored:
            self._close_gap()
        return self.document.group(indent, anchored=anchored, eager=eager)

    def _close_gap(self) -> None:
        if not self._gap_is_written:
            self._unbroken("", INDENT)

    def _take_gap(self) -> Gap:
        self._gap_is_written = True
        return self._gaps[self._next]

    def _unbroken(self, flat: str, shift: int) -> None:
        gap = self._take_gap()
        if gap.breaks and gap.has_comments:
            self._break(gap, blanks=False, shift=shift, last_shift=shift)
        elif between := self._inline(gap, flat):
            self.document.text(between)

    def _breakable(self, flat: str, *, blanks: bool, last_shift: int) -> None:
        gap = self._take_gap()
        if gap.breaks:
            self._break(gap, blanks=blanks, shift=0, last_shift=last_shift)
            return
        if gap.trailing:
            # Before the break: after it, a comment would move an item out of its block's column.
            self.document.text(" " + gap.trailing)
        self.document.line(flat or self._padding(gap), shift=last_shift)

    def _inline(self, gap: Gap, flat: str) -> str:
        return f" {gap.trailing}{flat or self._padding(gap)}" if gap.trailing else flat

    def _padding(self, gap: Gap) -> str:
        return " " if gap.trailing and self.upcoming.kind not in (",", *CLOSING_BRACKETS) else ""

    def _break(self, gap: Gap, *, blanks: bool, shift: int, last_shift: int) -> None:
        if gap.trailing:
            self.document.remark(" " + gap.trailing)
        for comments in gap.own_lines(blanks=blanks):
            self.document.line(forced=True, shift=shift)
            self.document.remark(comments)
        self.document.line(forced=True, shift=last_shift)
