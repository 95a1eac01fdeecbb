"""A machine that keeps each call of the user's functions as a box, and makes it only once.

A function that does not measure gives the same gates whenever its classical arguments and the
shape of the others are the same. So when such a call returns, having made and ended no qubit but
its scratch, the steps that it wrote are put in a box, and an equal call later is that box again.

    twice n q = if n == 0 then T q else let q = twice (n - 1) q in twice (n - 1) q

then takes n boxes for its 2^n gates. `power` is one box, made by doubling. Any other call of a
definition only leaves a `CallEnd`, for the counts.
"""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple

from lambdaq.base.source import Location
from lambdaq.circuit.virtual import CallEnd
from lambdaq.evaluator.backends.circuit_builder import CircuitBuilder
from lambdaq.evaluator.boxing.loops import Bookkeeping, LoopingMachine
from lambdaq.evaluator.boxing.shapes import Allowance, Name, Shape, name_of, shape_of, whole_call
from lambdaq.evaluator.boxing.titles import title_of
from lambdaq.evaluator.codegen.linker import Linker
from lambdaq.evaluator.vm.backend import Backend, Recorder
from lambdaq.evaluator.vm.calls import CallingContext
from lambdaq.evaluator.vm.code import CONTEXT, FIRST_ARGUMENT, SELF, Code, Form, Frame, Instruction
from lambdaq.evaluator.vm.machine import Machine
from lambdaq.evaluator.vm.values import FUNCTIONS, Closure, Partial, Value, on_wires
from lambdaq.quantum.boxes import (
    box_in,
    boxed,
    can_repeat,
    numbered,
    opened_length,
    repeated,
    wires_in,
)
from lambdaq.quantum.operations import Apply, Box, Definition, Step, Title
from lambdaq.stdlib import NAMED
from lambdaq.workspace.module import ENTRY
from lambdaq.workspace.preludes import prelude

# Knowing a call again means going over its arguments. So that this never takes much longer than
# the calls themselves, each function has an allowance, and earns more by its gates.
_PARTS_EARNED_PER_WIRE = 30
# Stands for the result of a call that gives back its last argument itself, as most do.
_LAST_ARGUMENT = object()


class _Made(NamedTuple):
    """What a call came to, with the wires of its arguments numbered from 0."""

    gate: Apply | None
    result: Value
    unchecked_ancilla: Location | None


@dataclass(slots=True)
class _OpenCall:
    """A call that has not returned. Its steps are those of `steps` from `start` on."""

    code: Code
    arguments: Sequence[Value]
    # None for a call of `power`.
    title: Title | None
    shape: Shape | None
    steps: list[Any]
    start: int
    outer_unchecked: Location | None


class _Close(Bookkeeping):
    def step(self, machine: "BoxingMachine", frame: Frame) -> Instruction | None:
        return machine.close(frame[FIRST_ARGUMENT], frame[SELF], frame[CONTEXT])


_CLOSE = _Close()


class BoxingMachine(LoopingMachine):
    """A machine that writes calls as boxes, on a CircuitBuilder.

    It steps through all that may touch a qubit.
    """

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        # Those with a call that is counted only as part of its caller.
        self.uncounted: set[Definition] = set()
        self._may_call_directly, self.stepping = not self.stepping, True
        self._made: dict[Hashable, _Made] = {}
        self._numbers: dict[Hashable, int] = {}
        self._allowance: dict[Code, Allowance] = defaultdict(Allowance)

    def observer(self, backend: Backend) -> Machine:
        inner = super().observer(backend)
        inner.stepping = not self._may_call_directly
        return inner

    def enter(
        self,
        function: Value,
        arguments: Sequence[Value],
        context: CallingContext,
        may_measure: bool = True,
    ) -> Instruction | None:
        if not (call := whole_call(function, arguments)) or self._loops_in(call[0].code):
            return super().enter(function, arguments, context, may_measure)
        callee, given = call
        code, name = callee.code, name_of(function)
        if _is_power(code) and len(given) == code.arity:
            return self._enter_power(callee, given, context)
        if not (name or _is_named_by_the_user(code)):
            return super().enter(function, arguments, context, may_measure)
        shape = shape_of((function, *arguments), self._allowance[code])
        if shape and not shape.acts:
            return self._enter_classical(function, arguments, context, code, shape)
        if shape and (made := self._made.get(self._key(shape))):
            return self.return_value(self._again(code, made, shape.wires, given[-1]))
        title = name.title if name else title_of(code, given if shape else ())
        self._open(code, given, title, shape, context)
        if name:
            return self.enter(given[1], given[2:], context, may_measure)
        return self._enter_unless_again(function, arguments, context, may_measure, shape)

    def close(self, call: _OpenCall, result: Value, context: CallingContext) -> Instruction | None:
        unchecked = self.unchecked_ancilla
        self.unchecked_ancilla = unchecked or call.outer_unchecked
        shape, title = call.shape, call.title
        steps = _steps_since(call.steps, call.start)
        if shape and steps is not None:
            self._earn(call.code, sum(len(wires_in(step)) for step in steps))
        if not title:
            return (
                self._finish_power(call, steps, result, context)
                if shape
                else self.return_value(result)
            )
        if shape and not shape.wires and steps == [] and isinstance(result, FUNCTIONS):
            number = self._numbers.setdefault(shape.key, len(self._numbers))
            return self.return_value(Partial(_named(), [Name(title, number), result]))
        if shape and (made := self._fold(call, steps, result)):
            self._made[self._key(shape)] = made._replace(unchecked_ancilla=unchecked)
        elif title.definition and (length := len(call.steps) - call.start):
            if self._recordings:
                self.uncounted.add(title.definition)
            else:
                call.steps.append(CallEnd(title.definition, length))
        return self.return_value(result)

    def _loops_in(self, code: Code) -> bool:
        """Whether a call of it now would be its own tail call, which stays in the same box."""
        stack = self.stack
        while stack and stack[0] is not _CLOSE and isinstance(stack[0], Bookkeeping):
            stack = stack[3]
        if not stack or stack[0] is not _CLOSE:
            return False
        call: _OpenCall = stack[1][FIRST_ARGUMENT]
        is_first_turn = call.shape and not call.title
        return call.code is code and code is not _named().code and not is_first_turn

    def _enter_classical(
        self,
        function: Value,
        arguments: Sequence[Value],
        context: CallingContext,
        code: Code,
        shape: Shape,
    ) -> Instruction | None:
        if not self._may_call_directly or self.assumptions:
            return super().enter(function, arguments, context)
        self._allowance[code].parts += len(shape.key)
        self.stepping = False
        try:
            return super().enter(function, arguments, context, may_measure=False)
        finally:
            self.stepping = True

    def _open(
        self,
        code: Code,
        arguments: Sequence[Value],
        title: Title | None,
        shape: Shape | None,
        context: CallingContext,
    ) -> None:
        backend = self.backend
        assert isinstance(backend, Recorder | CircuitBuilder)
        steps: list[Any] = backend.steps if isinstance(backend, Recorder) else backend.circuit
        call = _OpenCall(code, arguments, title, shape, steps, len(steps), self.unchecked_ancilla)
        self.unchecked_ancilla = None
        self.stack = (_CLOSE, [context, None, call], SELF, self.stack)

    def _fold(self, call: _OpenCall, steps: list[Step] | None, result: Value) -> _Made | None:
        """Puts the call's steps in a box, if it gives back just the qubits that it was given."""
        assert call.shape
        wires = call.shape.wires
        if steps is None or not wires:
            return None
        after = shape_of([result], Allowance(Allowance.parts + len(call.shape.key)))
        if not (after and sorted(after.wires) == sorted(wires)):
            return None
        gate = boxed(steps, wires, call.title) if steps else None
        if steps and not gate:
            return None
        call.steps[call.start :] = [gate] if gate else []
        places = numbered(wires)
        kept = _LAST_ARGUMENT if result is call.arguments[-1] else on_wires(result, places)
        return _Made(gate and gate.renamed(places), kept, None)

    def _again(self, code: Code, made: _Made, wires: Sequence[int], last: Value) -> Value:
        names = dict(enumerate(wires))
        if made.gate:
            self.backend.perform(made.gate.renamed(names))
            self._earn(
                code, max(min(opened_length([made.gate]), len(wires)), len(made.gate.targets))
            )
        self.unchecked_ancilla = made.unchecked_ancilla or self.unchecked_ancilla
        return last if made.result is _LAST_ARGUMENT else on_wires(made.result, names)

    # Calls of `power`

    def _enter_power(
        self, power: Closure, arguments: Sequence[Value], context: CallingContext
    ) -> Instruction | None:
        times, function, value = arguments
        is_loop = type(times) is int and times > 1
        shape = shape_of([value], self._allowance[power.code]) if is_loop else None
        if not (shape and shape.wires and shape_of([function], Allowance())):
            self._open(power.code, arguments, None, None, context)
            return super().enter(power, arguments, context)
        self._open(power.code, (power, *arguments), None, shape, context)
        return self.enter(function, [value], context)

    def _finish_power(
        self, call: _OpenCall, steps: list[Step] | None, result: Value, context: CallingContext
    ) -> Instruction | None:
        """After the first turn. If that changed only qubits, every turn is the same."""
        assert call.shape
        power, times, function, _ = call.arguments
        key, wires, _ = call.shape
        after = shape_of([result], Allowance(len(key)))
        if after and after.key == key and self._fold(call, steps, result):
            idle = Apply(Box(0, (), 0, 0, is_plain=True), ())
            turn: Apply = call.steps[-1] if call.steps[call.start :] else idle
            if (box := box_in(turn)) and can_repeat(box, times):
                loop, moves = repeated(turn, dict(zip(wires, after.wires, strict=True)), times)
                call.steps[call.start :] = [loop] if box.size else []
                return self.return_value(on_wires(call.arguments[-1], moves))
        self._open(power.code, (), None, None, context)
        return super().enter(power, (times - 1, function, result), context)

    # Knowing a call again

    def _key(self, shape: Shape) -> Hashable:
        # Outside a recording, a doubt about an ancilla is already written on the steps.
        return shape.key, bool(self._recordings)

    def _earn(self, code: Code, wires: int) -> None:
        self._allowance[code].parts += _PARTS_EARNED_PER_WIRE * wires


def _steps_since(steps: Sequence[object], start: int) -> list[Step] | None:
    """None if there is a measurement among them, or a call that is not a box."""
    found: list[Step] = []
    for index in reversed(range(start, len(steps))):
        if not isinstance(step := steps[index], Step):
            return None
        found.append(step)
    return found[::-1]


def _is_power(code: Code) -> bool:
    return code.name == "power" and code.form is Form.DEFINITION and not code.location


def _is_named_by_the_user(code: Code) -> bool:
    return bool(code.location) and code.form is not Form.LAMBDA and code.name != ENTRY.name


@cache
def _named() -> Closure:
    named: Closure = Linker(prelude()).link(prelude().result(NAMED).meaning)
    return named
