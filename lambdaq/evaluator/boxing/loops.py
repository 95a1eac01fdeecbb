"""A machine that writes a tail recursion on a measured bit as a loop.

Inside a branch, a tail call may repeat a call that is still open: the same function, on arguments
of the same shape. It is then not made. It gives the value *again*, which holds its qubits and is
merged with the other side's result as any value is. When the open call returns, its steps are the
loop's body, and where its value is *again* is the loop's condition.

    settle q = let (a, q) = try q in if measure a then q else settle (undo q)

becomes `try; measure a; while (!a) { undo; try; measure a }`.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Any

from lambdaq.circuit.virtual import VirtualBranch, VirtualCircuit, VirtualLoop, renamed, wires_made
from lambdaq.evaluator.backends.circuit_builder import CircuitBuilder
from lambdaq.evaluator.boxing.shapes import AGAIN, Allowance, Shape, shape_of, whole_call
from lambdaq.evaluator.vm.calls import CallingContext
from lambdaq.evaluator.vm.code import CONTEXT, FIRST_ARGUMENT, SELF, Code, Frame, Instruction
from lambdaq.evaluator.vm.errors import FaultError, NotACircuit
from lambdaq.evaluator.vm.machine import Machine, Stack
from lambdaq.evaluator.vm.symbolic import Choice
from lambdaq.evaluator.vm.values import Data, Qubit, Value, wires_of
from lambdaq.logic.network import FALSE, TRUE, Literal
from lambdaq.quantum.operations import swaps_moving

# How many open calls a tail call is compared with.
_MAX_CYCLE_LENGTH = 200


class Bookkeeping(Instruction):
    """Waits on the stack for a call's result, though the call is a tail call."""

    site = None


@dataclass(slots=True)
class _Head:
    """An open call, which may turn out to be a loop. Its steps are `circuit` from `start` on."""

    code: Code
    shape: Shape
    circuit: VirtualCircuit
    start: int
    # That of its *again* values, once there is one.
    name: str = ""


class _CloseLoop(Bookkeeping):
    def step(self, machine: "LoopingMachine", frame: Frame) -> Instruction | None:
        head, result = frame[FIRST_ARGUMENT], frame[SELF]
        if head.name:
            machine.context = frame[CONTEXT]
            result = machine.close_loop(head, result)
        return machine.return_value(result)


_CLOSE_LOOP = _CloseLoop()
# Stands for the stack under a call that a primitive makes, which is no tail call.
_PRIMITIVE: Stack = (Instruction(), [], 0, None)


class LoopingMachine(Machine):
    """A machine that writes a repeated tail call as a loop, on a CircuitBuilder."""

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        # The stack of each run that waits for this one, the innermost last.
        self._waiting: list[Stack] = []
        self._is_entering_a_block = False
        self._loop_numbers = count()
        self._loop_allowance: dict[Code, Allowance] = defaultdict(Allowance)

    def run_block(self, block: Instruction, frame: Frame) -> Value:
        self._is_entering_a_block = True
        return super().run_block(block, frame)

    def run(self, start: Callable[[], Instruction | None], frame: Frame | None = None) -> Value:
        self._waiting.append(self.stack if self._is_entering_a_block else _PRIMITIVE)
        self._is_entering_a_block = False
        try:
            return super().run(start, frame)
        finally:
            self._waiting.pop()

    def enter(
        self,
        function: Value,
        arguments: Sequence[Value],
        context: CallingContext,
        may_measure: bool = True,
    ) -> Instruction | None:
        return self._enter_unless_again(function, arguments, context, may_measure, None)

    def _enter_unless_again(
        self,
        function: Value,
        arguments: Sequence[Value],
        context: CallingContext,
        may_measure: bool,
        shape: Shape | None,
    ) -> Instruction | None:
        """`shape` is the call's, if that has been found already."""
        call = whole_call(function, arguments) if may_measure else None
        code = call[0].code if call else None
        if code and code.location and isinstance(builder := self.backend, CircuitBuilder):
            allowance = self._loop_allowance[code]
            if shape := shape or shape_of((function, *arguments), allowance, by_identity=True):
                for head in self._heads_outside_this_branch():
                    if head.shape.key == shape.key:
                        head.name = head.name or f"{AGAIN}{next(self._loop_numbers)}"
                        return self.return_value(Data(head.name, list(map(Qubit, shape.wires))))
                head = _Head(code, shape, builder.circuit, len(builder.circuit))
                self.stack = (_CLOSE_LOOP, [context, None, head], SELF, self._without_twin(head))
        return super().enter(function, arguments, context, may_measure)

    def close_loop(self, head: _Head, result: Value) -> Value:
        """Makes the call's steps a loop, and gives the value with which that ends."""
        builder = self.backend
        assert isinstance(builder, CircuitBuilder)
        if _is_again(ending := _without_again(result, head), head):
            raise FaultError(NotACircuit, "it goes on for ever, whatever it measures")
        if (again := self._condition(builder, result, head)) <= TRUE:
            return ending
        builder.compute(bit := builder.logic(self).bit(again))
        body, value = head.circuit[head.start :], 1 ^ again & 1
        back, after = self._moves_back(result, head), VirtualCircuit()
        is_one_test = result.bit == bit and _is_again(result.options[value], head)
        if is_one_test and body and isinstance(last := body[-1], VirtualBranch) and last.bit == bit:
            # The side that goes on then needs no test of its own, and the other is written once.
            after, turn = (last.otherwise, last.then) if value else (last.then, last.otherwise)
            body = body[:-1]
            back = turn + self._moves_back(result.options[value], head)
            # One path now takes both sides, so they may no longer make the same wires.
            back = renamed(back, {wire: self.new_wire() for wire in sorted(wires_made([last]))})
        head.circuit[head.start :] = [VirtualLoop(body, bit, value, back, self.site), *after]
        return ending

    def _without_twin(self, head: _Head) -> Stack:
        """The stack, less a call of the same function that this one ends, so that none pile up."""
        if self.stack and self.stack[0] is _CLOSE_LOOP:
            earlier: _Head = self.stack[1][FIRST_ARGUMENT]
            if earlier.code is head.code and not earlier.name:
                return self.stack[3]
        return self.stack

    def _heads_outside_this_branch(self) -> Iterator[_Head]:
        """The open calls to which a call made now would give its result, from within a branch."""
        left = _MAX_CYCLE_LENGTH
        for depth, stack in enumerate([self.stack, *self._waiting[: -left - 1 : -1]]):
            while stack:
                instruction, frame, _, stack = stack
                if not isinstance(instruction, Bookkeeping) or (left := left - 1) < 0:
                    return
                if depth and instruction is _CLOSE_LOOP:
                    yield frame[FIRST_ARGUMENT]

    def _condition(self, builder: CircuitBuilder, value: Value, head: _Head) -> Literal:
        if not isinstance(value, Choice):
            return TRUE if _is_again(value, head) else FALSE
        zero, one = [self._condition(builder, option, head) for option in value.options]
        logic = builder.logic(self)
        return logic.builder.select(logic.literal(value.bit), one, zero)

    def _moves_back(self, value: Value, head: _Head) -> VirtualCircuit:
        """Swaps that bring the qubits of the next turn to the wires that the first began with."""
        if _is_again(value, head):
            return list(swaps_moving(dict(zip(wires_of(value), head.shape.wires, strict=True))))
        if not isinstance(value, Choice):
            return []
        zero, one = [self._moves_back(option, head) for option in value.options]
        return [VirtualBranch(value.bit, one, zero, self.site)] if zero or one else []


def _is_again(value: Value, head: _Head) -> bool:
    return type(value) is Data and value.name == head.name


def _without_again(value: Value, head: _Head) -> Value:
    """What it is once the loop has ended."""
    if not isinstance(value, Choice):
        return value
    options = [_without_again(option, head) for option in value.options]
    others = [option for option in options if not _is_again(option, head)]
    return value.with_options(options) if others[1:] else (others or options)[0]
