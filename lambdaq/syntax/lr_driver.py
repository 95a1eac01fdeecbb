"""Runs a grammar's table over our tokens, and repairs tokens that the grammar refuses.

The loop is the usual one of shifts and reductions. Repair supplies the tokens that let parsing go
on, and skips a token where none do. So `f x = (x,` is read as `f x = (x)`.
"""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, TypeAlias

from lambdaq.base.source import Span
from lambdaq.syntax.lexer import Token
from lambdaq.syntax.lr_tables import Rule, table_for

END = "$END"
_END_TOKEN = Token(END, "", Span(0, 0))

# The parser's states as a linked list, so that trying a token costs no copy.
_Stack: TypeAlias = "tuple[int, _Stack] | None"
_Build: TypeAlias = Callable[[list[Any]], Any]
# A rule's origin, size, builder and transparency, and for one next token the state that follows
# each state below. It is a plain tuple, which unpacks fastest.
_Reduction: TypeAlias = tuple[str, int, _Build | None, bool, dict[int, int]]

# What repair may supply, in the order in which it most quickly finishes a construct.
_FILLERS = (
    *(")", "]", "_CLOSE", "in", "then", "else", "of", "=", "->"),
    *("HOLE", "_OPEN", "NAME", "UPPER"),
)
_FILLER_TEXT = {"HOLE": "?", "NAME": "_", "UPPER": "_"}
_MAX_PATCH_LENGTH = 8
_MAX_ENDING_LENGTH = 2000


class Refusal(NamedTuple):
    """The first token that cannot stand where it does, and the kinds that could."""

    position: int
    expected: frozenset[str]


class Grammar:
    """An LALR table, with the loop that runs it and the search that repairs its input."""

    def __init__(
        self, file: str, starts: Sequence[str], builder: object, fillers: Sequence[str] = _FILLERS
    ) -> None:
        """For each rule the builder has a method, which is given a list of the tokens and parts.

        A rule without one gives that list.
        """
        self._table = table_for(file, starts)
        self._builder = builder
        self._fillers = fillers
        # The table's actions, each put in the form that `parse` wants when it is first met.
        self._steps: list[dict[str, int | _Reduction]] = [{} for _ in self._table.actions]

    def parse(self, start: str, tokens: Sequence[Token]) -> Any:
        """What the builder makes of the tokens, or None if the grammar refuses them."""
        steps = self._steps
        state, accepting = self._table.starts[start]
        values: list[Any] = []
        # For each symbol, the state below it and where its values start. One that is spliced into
        # its parent leaves all its parts there, so a repetition needs no list of its own.
        symbols: list[tuple[int, int]] = []
        for token in (*tokens, _END_TOKEN):
            kind = token.kind
            while type(step := steps[state].get(kind) or self._step(state, kind)) is tuple:
                origin, size, build, is_transparent, gotos = step
                if size > 1:
                    del symbols[1 - size :]
                elif not size:
                    symbols.append((state, len(values)))
                below, first = symbols[-1]
                if not build:
                    pass
                elif len(values) != first + 1:
                    values[first:] = (build(values[first:]),)
                elif not is_transparent:
                    values[first] = build([values[first]])
                if below not in gotos:
                    gotos[below] = self._goto_past_renamings(below, origin, kind)
                state = gotos[below]
            if type(step) is not int:
                return values[0] if state == accepting and kind == END else None
            symbols.append((state, len(values)))
            values.append(token)
            state = step
        return None

    def repair(self, start: str, tokens: Sequence[Token]) -> tuple[Refusal, list[Token]]:
        """For refused tokens: where, and the nearest sequence that the grammar may accept."""
        first, accepting = self._table.starts[start]
        stack: _Stack = (first, None)
        refusal = None
        kept: list[Token] = []
        for index, token in enumerate([*tokens, _END_TOKEN]):
            after = self._advance(stack, token.kind, accepting)
            if after is None:
                refusal = refusal or Refusal(index, self._expected(stack, accepting))
                fillers, after = self._patch(stack, token.kind, accepting)
                end = kept[-1].span.end if kept else 0
                kept += [Token(k, _FILLER_TEXT.get(k, k), Span(end, end)) for k in fillers]
            if after is not None and token.kind != END:
                stack = after
                kept.append(token)
        assert refusal, "only refused tokens need repair"
        return refusal, kept

    def _step(self, state: int, kind: str) -> int | _Reduction | None:
        """A state to shift to, a reduction, or None if the token is refused."""
        if (action := self._table.actions[state].get(kind)) is None:
            return None
        step = action if action >= 0 else _reduction(self._table.rules[~action], self._builder)
        self._steps[state][kind] = step
        return step

    def _goto_past_renamings(self, below: int, origin: str, kind: str) -> int:
        """It also takes the rules that only rename an operand, one for each precedence."""
        actions, gotos, rules, _ = self._table
        state = gotos[below][origin]
        while (action := actions[state].get(kind, 0)) < 0 and _only_renames(rules[~action]):
            state = gotos[below][rules[~action].origin]
        return state

    def _patch(self, stack: _Stack, kind: str, accepting: int) -> tuple[list[str], _Stack]:
        """Fillers after which `kind` fits, and the stack after it; or nothing, to skip it."""
        fillers: list[str] = []
        while len(fillers) < (_MAX_ENDING_LENGTH if kind == END else _MAX_PATCH_LENGTH):
            steps = ((filler, self._advance(stack, filler, accepting)) for filler in self._fillers)
            filler, stack = next((step for step in steps if step[1]), ("", None))
            if stack is None:
                break
            fillers.append(filler)
            if after := self._advance(stack, kind, accepting):
                return fillers, after
            if self._advance(stack, END, accepting):
                break
        return [], None

    def _expected(self, stack: _Stack, accepting: int) -> frozenset[str]:
        assert stack
        kinds = self._table.actions[stack[0]]
        return frozenset(kind for kind in kinds if self._advance(stack, kind, accepting))

    def _advance(self, stack: _Stack, kind: str, accepting: int) -> _Stack:
        """The stack after a token of this kind, or None if it is refused."""
        actions, gotos, rules, _ = self._table
        while stack and (action := actions[stack[0]].get(kind)) is not None:
            if action >= 0:
                return (action, stack)
            for _ in range(rules[~action].size):
                assert stack
                stack = stack[1]
            assert stack
            stack = (gotos[stack[0]][rules[~action].origin], stack)
            if kind == END and stack[0] == accepting:
                return stack
        return None


def _reduction(rule: Rule, builder: object) -> _Reduction:
    """Nothing is built for a rule that is spliced."""
    build = getattr(builder, rule.method, _as_list) if rule.method else None
    return rule.origin, rule.size, build, rule.is_transparent, {}


def _only_renames(rule: Rule) -> bool:
    return rule.size == 1 and (not rule.method or (rule.is_transparent and not rule.spliced))


def _as_list(parts: list[Any]) -> list[Any]:
    return parts
