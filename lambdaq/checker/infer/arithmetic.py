"""Decides whether `+`, `-`, `*` and `/` work on numbers or write a superposition.

The types decide, and they may not be known where the operator stands. So it waits, at the latest
until the enclosing binding is generalised, and is then taken to be on numbers.
"""

from collections.abc import Callable
from typing import NamedTuple

from lambdaq.checker.infer.context import Context
from lambdaq.checker.types.lattice import Flag
from lambdaq.checker.types.provenance import Subject
from lambdaq.checker.types.terms import (
    FRACTIONAL,
    LITERAL,
    NUM,
    Allowed,
    Type,
    Var,
    holdings,
    parts,
    resolved,
)
from lambdaq.checker.types.unification import MismatchError, keep_at_level, restrict
from lambdaq.syntax import ast


class _Operand(NamedTuple):
    node: ast.Expr
    type: Type
    effect: Flag


class _Operation(NamedTuple):
    node: ast.Binary | ast.Negate
    symbol: str
    operands: list[_Operand]
    result: Type

    @property
    def types(self) -> list[Type]:
        return [self.result, *[operand.type for operand in self.operands]]


class Arithmetic:
    """The arithmetic operators of one definition, and those that wait for their types."""

    def __init__(self, context: Context, check: Callable[[ast.Expr, Type], None]) -> None:
        self._context = context
        self._check = check
        self.waiting: list[_Operation] = []
        self._faulty: set[ast.Node] = set()

    def check(self, node: ast.Binary | ast.Negate, wanted: Type) -> None:
        context = self._context
        binary = isinstance(node, ast.Binary)
        symbol = node.operator.symbol if isinstance(node, ast.Binary) else "-"
        nodes = [node.left, node.right] if isinstance(node, ast.Binary) else [node.operand]
        # A result that could not stand here gets one error, and not one for each operand.
        plausible = _is_unknown(wanted) or _is_number(wanted) or _is_state(wanted)
        result = wanted if plausible else context.fresh()
        operands = []
        for operand in nodes:
            type_ = context.fresh() if binary and symbol in "*/" else result
            with context.own_effect() as effect:
                self._check(operand, type_)
            if context.problems and context.problems[-1].at == operand.span:
                self._faulty.add(operand)
            operands.append(_Operand(operand, type_, effect))
        operation = _Operation(node, symbol, operands, result)
        if not self._decide(operation):
            self.waiting.append(operation)
        if not plausible:
            context.fit(node, result, wanted)

    def settle(self, start: int, level: int) -> None:
        """Decides the operations from `start` on, unless types at `level` or above may yet."""
        if len(self.waiting) == start:
            return
        waiting, self.waiting[start:] = self.waiting[start:], []
        remaining = len(waiting) + 1
        while len(waiting) < remaining:
            remaining = len(waiting)
            # Types spread both inward and outward, so each round goes both ways.
            waiting = [operation for operation in reversed(waiting) if not self._decide(operation)]
            waiting = [operation for operation in reversed(waiting) if not self._decide(operation)]
        # One that must wait lends its types to the outer scope, which may make others wait.
        while len(free := [op for op in waiting if not self._waits(op, level)]) < len(waiting):
            waiting = free
        for operation in waiting:
            if not self._decide(operation):
                self._by_default(operation)

    def _waits(self, operation: _Operation, level: int) -> bool:
        if not any(_has_unknown_at(type_, level) for type_ in operation.types):
            return False
        for operand in operation.operands:
            operand.effect.level = min(operand.effect.level, level)
        for type_ in operation.types:
            keep_at_level(type_, level)
        self.waiting.append(operation)
        return True

    def _decide(self, operation: _Operation) -> bool:
        if operation.symbol in "+-":
            if _is_state(operation.result):
                self._superpose(operation, operation.operands, None)
            elif _is_number(operation.result):
                self._on_numbers(operation)
            else:
                return False
            return True
        left, right = operation.operands
        divides = operation.symbol == "/"
        gives_state = _is_state(operation.result)
        if _is_state(left.type) or (gives_state and (divides or _is_number(right.type))):
            self._superpose(operation, [left], right)
        elif not divides and (_is_state(right.type) or (gives_state and _is_number(left.type))):
            self._superpose(operation, [right], left)
        elif _is_number(operation.result) or (
            _is_number(left.type) and (divides or _is_number(right.type))
        ):
            self._on_numbers(operation)
        else:
            return False
        return True

    def _by_default(self, operation: _Operation) -> None:
        if _is_state(operation.result):
            coefficient, term = operation.operands
            self._superpose(operation, [term], coefficient)
        else:
            self._on_numbers(operation)

    def _superpose(
        self, operation: _Operation, terms: list[_Operand], coefficient: _Operand | None
    ) -> None:
        context = self._context
        context.typed.superpositions[operation.node] = coefficient and coefficient.node
        for term in terms:
            context.require_unitary(term.effect, Subject("a superposition"), operation.node.span)
        context.touch(operation.node, terms[0].effect)
        if coefficient:
            self._restrict(coefficient.node, coefficient.type, NUM)
            context.fit(terms[0].node, terms[0].type, operation.result)

    def _on_numbers(self, operation: _Operation) -> None:
        node, operands = operation.node, operation.operands
        allowed = FRACTIONAL if operation.symbol == "/" else NUM
        first, *others = operands
        sound = (
            not self._faulty.intersection(operand.node for operand in operands)
            and self._restrict(first.node, first.type, allowed)
            and all(self._context.fit(other.node, other.type, first.type) for other in others)
            and self._context.fit(node, first.type, operation.result)
        )
        if not sound:
            self._faulty.add(node)

    def _restrict(self, node: ast.Expr, type_: Type, allowed: Allowed) -> bool:
        try:
            restrict(type_, allowed)
        except MismatchError:
            self._context.refuse(node, type_, Var(0, allowed))
            return False
        return True


def _is_unknown(type_: Type) -> bool:
    type_ = resolved(type_)
    return isinstance(type_, Var) and not type_.rigid


def _is_number(type_: Type) -> bool:
    type_ = resolved(type_)
    return bool(type_.allowed) if isinstance(type_, Var) else type_ in LITERAL


def _is_state(type_: Type) -> bool:
    return not isinstance(resolved(type_), Var) and holdings(type_)[0]


def _has_unknown_at(type_: Type, level: int) -> bool:
    return any(isinstance(part, Var) and part.level <= level for part in parts(type_))
