"""A Lark LALR grammar, fed with our own tokens, and the repair of tokens that it refuses."""

from collections.abc import Sequence
from importlib.resources import files
from typing import Any, NamedTuple, TypeAlias

import lark
from lark.parsers.lalr_analysis import Shift

from lambdaq.source import Span
from lambdaq.syntax.lexer import Token

END = "$END"

# The parser's states as a linked list, so that trying a token costs no copy.
_Stack: TypeAlias = "tuple[Any, _Stack] | None"

# What repair may supply, in the order in which it most quickly finishes a construct.
_FILLERS = (
    *(")", "]", "_CLOSE", "in", "then", "else", "of", "=", "->"),
    *("HOLE", "_OPEN", "NAME", "UPPER"),
)
_FILLER_TEXT = {"HOLE": "?", "NAME": "_", "UPPER": "_"}
_LONGEST_PATCH = 8
_LONGEST_ENDING = 2000


class Refusal(NamedTuple):
    """The first token that cannot stand where it does, and the kinds that could."""

    position: int
    expected: frozenset[str]


class Grammar:
    def __init__(
        self, file: str, starts: Sequence[str], builder: object, fillers: Sequence[str] = _FILLERS
    ) -> None:
        self._fillers = fillers
        self._lark = lark.Lark(
            files("lambdaq.grammars").joinpath(file).read_text(encoding="utf-8"),
            parser="lalr",
            lexer="basic",
            start=list(starts),
            transformer=builder,
            keep_all_tokens=True,
        )
        self._terminals = {t.pattern.value: t.name for t in self._lark.terminals}
        self._kinds = {name: kind for kind, name in self._terminals.items()}

    def parse(self, start: str, tokens: Sequence[Token]) -> Any:
        """What the builder makes of the tokens, or None if the grammar refuses them."""
        feed = self._lark.parse_interactive(start=start).parser_state.feed_token
        terminals = self._terminals
        try:
            for token in tokens:
                feed(lark.Token(terminals.get(token.kind, token.kind), token))
            return feed(lark.Token(END, ""), is_end=True)
        except lark.UnexpectedToken:
            return None

    def repair(self, start: str, tokens: Sequence[Token]) -> tuple[Refusal, list[Token]]:
        """For refused tokens: where, and the nearest sequence that the grammar may accept."""
        table = self._lark.parse_interactive(start=start).parser_state.parse_conf
        stack: _Stack = (table.start_state, None)
        refusal = None
        kept: list[Token] = []
        for index, token in enumerate([*tokens, Token(END, "", Span(0, 0))]):
            after = self._advance(table, stack, token.kind)
            if after is None:
                refusal = refusal or Refusal(index, self._expected(table, stack))
                fillers, after = self._patch(table, stack, token.kind)
                end = kept[-1].span.end if kept else 0
                kept += [Token(k, _FILLER_TEXT.get(k, k), Span(end, end)) for k in fillers]
            if after is not None and token.kind != END:
                stack = after
                kept.append(token)
        assert refusal, "only refused tokens need repair"
        return refusal, kept

    def _patch(self, table: Any, stack: _Stack, kind: str) -> tuple[list[str], _Stack]:
        """Fillers after which `kind` fits, and the stack after it; or nothing, to skip it."""
        fillers: list[str] = []
        while len(fillers) < (_LONGEST_ENDING if kind == END else _LONGEST_PATCH):
            steps = ((filler, self._advance(table, stack, filler)) for filler in self._fillers)
            filler, stack = next((step for step in steps if step[1]), ("", None))
            if stack is None:
                break
            fillers.append(filler)
            if after := self._advance(table, stack, kind):
                return fillers, after
            if self._advance(table, stack, END):
                break
        return [], None

    def _expected(self, table: Any, stack: _Stack) -> frozenset[str]:
        assert stack
        kinds = (self._kinds.get(name, name) for name in table.states[stack[0]] if name.isupper())
        return frozenset(kind for kind in kinds if self._advance(table, stack, kind))

    def _advance(self, table: Any, stack: _Stack, kind: str) -> _Stack:
        """The stack after a token of this kind, or None if it is refused."""
        terminal = self._terminals.get(kind, kind)
        while stack and (entry := table.states[stack[0]].get(terminal)):
            action, argument = entry
            if action is Shift:
                return (argument, stack)
            for _ in argument.expansion:
                assert stack
                stack = stack[1]
            assert stack
            stack = (table.states[stack[0]][argument.origin.name][1], stack)
            if kind == END and stack[0] == table.end_state:
                return stack
        return None
