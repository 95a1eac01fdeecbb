"""New expressions as text, with no more brackets than they need."""

import re
from collections.abc import Sequence
from enum import IntEnum
from typing import NamedTuple, assert_never

from lambdaq.syntax import ast

# These are associative or group to the right, and no looser operator gives their right operand.
_CHAINING = ("::", "++", "+", ">>")


class Tightness(IntEnum):
    """How well an expression holds together. An OPEN one takes in all that follows it."""

    OPEN = 0
    OPERATION = 1
    CALL = 2
    ATOM = 3


class Term(NamedTuple):
    text: str
    tightness: Tightness = Tightness.ATOM

    def at_least(self, tightness: Tightness) -> str:
        return self.text if self.tightness >= tightness else f"({self.text})"

    @property
    def on_one_line(self) -> str:
        """For a title."""
        return re.sub(r"\n *", "; ", re.sub(r"\b(of|in)\n *", r"\1 ", self.text))


def tightness_of(node: ast.Expr) -> Tightness:
    """Of an expression as it is written, with its brackets."""
    if node.brackets:
        return Tightness.ATOM
    match node:
        case ast.Name() | ast.Operator() | ast.Number() | ast.String() | ast.Ket() | ast.Hole():
            return Tightness.ATOM
        case ast.Tuple() | ast.List() | ast.Annotated():
            return Tightness.ATOM
        case ast.Call():
            return Tightness.CALL
        case ast.Binary(right=last) | ast.Negate(operand=last):
            return min(Tightness.OPERATION, tightness_of(last))
        case ast.Lambda() | ast.Let() | ast.If() | ast.QuantumIf() | ast.Case():
            return Tightness.OPEN
        case _:
            assert_never(node)


def is_operator(function: str) -> bool:
    return function in (*_CHAINING, "-", "*", "&&", "||", "==", "<")


def call(function: str, arguments: Sequence[Term]) -> Term:
    """`function` is a name, or else an operator with both its operands."""
    if is_operator(function):
        return _operation(function, *arguments)
    words = [function, *[argument.at_least(Tightness.ATOM) for argument in arguments]]
    return Term(" ".join(words), Tightness.CALL if arguments else Tightness.ATOM)


def tupled(items: Sequence[Term]) -> Term:
    return Term(f"({', '.join(item.text for item in items)})")


def listed(items: Sequence[Term]) -> Term:
    return Term(f"[{', '.join(item.text for item in items)}]")


def piped(value: Term, functions: Sequence[Term]) -> Term:
    """The functions, each a name or a call, applied in turn."""
    if not functions[1:]:
        return call(functions[0].text, [value]) if functions else value
    stages = [value.at_least(Tightness.CALL), *[stage.text for stage in functions]]
    return Term(" |> ".join(stages), Tightness.OPERATION)


def function(parameters: Sequence[str], body: Term) -> Term:
    return Term(f"\\{' '.join(parameters)} -> {body.text}", Tightness.OPEN)


def let(binding: str, body: Term) -> Term:
    rest = body.text.removeprefix("let ")
    return Term(f"let {binding}{' in' if rest == body.text else ';'} {rest}", Tightness.OPEN)


def case(subject: str, arms: Sequence[tuple[str, Term]]) -> Term:
    lines = [f"\n  {pattern} -> {body.text}" for pattern, body in arms]
    return Term(f"case {subject} of{''.join(lines)}", Tightness.OPEN)


def conditional(condition: str, then: Term, otherwise: Term) -> Term:
    return Term(f"if {condition} then {then.text} else {otherwise.text}", Tightness.OPEN)


def discarding(name: str) -> str:
    return f"_ = discard {name}"


def _operation(symbol: str, left: Term, right: Term) -> Term:
    if symbol == "::" and right.tightness is Tightness.ATOM and right.text.startswith("["):
        return Term(f"[{left.text}]" if right.text == "[]" else f"[{left.text}, {right.text[1:]}")
    needed = Tightness.OPERATION if symbol in _CHAINING else Tightness.CALL
    operands = left.at_least(Tightness.CALL), right.at_least(needed)
    return Term(f" {symbol} ".join(operands), Tightness.OPERATION)
