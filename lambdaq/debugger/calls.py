"""The call stack as the user thinks of it: their own functions, tail calls included."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from lambdaq.debugger.instrumentation import Point
from lambdaq.evaluator.vm.backend import Backend
from lambdaq.evaluator.vm.code import CONTEXT, SELF, Frame, Instruction
from lambdaq.evaluator.vm.machine import Machine
from lambdaq.evaluator.vm.values import Value

# Past this many tail calls in a row each replaces the last, so that a loop needs no more room.
MAX_TAIL_CALLS = 100
_RETURNS_EXAMINED = 50
_CALL = 2


@dataclass(eq=False, slots=True)
class Call:
    """A call that has not returned. `point` is the last that it reached, on `backend`."""

    frame: Frame
    point: Point
    backend: Backend
    # That of the call as a whole, outside the branches of any `qif` in it.
    own_backend: Backend
    caller: "Call | None"
    depth: int
    tail_calls: int
    # The stop point before `point`. The start of the function is none.
    previous: Point | None = None
    has_moved: bool = False

    def move_to(self, point: Point, backend: Backend) -> None:
        self.previous = self.point if self.has_moved else None
        self.point, self.backend, self.has_moved = point, backend, True


class CallStack(Instruction):
    """The calls in progress. It is itself the instruction to which each of them returns."""

    site = None

    def __init__(self, on_return: Callable[[Call, Value], None]) -> None:
        self.top: Call | None = None
        self._on_return = on_return

    def push(self, machine: Machine, start: Point) -> Call:
        caller, stack = self._caller(machine), machine.stack
        depth, tail_calls = caller.depth + 1 if caller else 1, 0
        if caller and stack and stack[0] is self:
            tail_calls = caller.tail_calls + 1
            if tail_calls > MAX_TAIL_CALLS:
                caller, stack = caller.caller, stack[3]
        backend = machine.backend
        self.top = Call(machine.frame, start, backend, backend, caller, depth, tail_calls)
        machine.stack = (self, [machine.frame[CONTEXT], None, self.top], SELF, stack)
        return self.top

    def step(self, machine: Machine, frame: Frame) -> Instruction | None:
        _, value, call = frame
        self.top = call
        self._on_return(call, value)
        self.top = call.caller
        return machine.return_value(value)

    def calls(self) -> Iterator[Call]:
        """Innermost first."""
        call = self.top
        while call:
            yield call
            call = call.caller

    def _caller(self, machine: Machine) -> Call | None:
        """`probability` goes back to a measurement for each outcome, unseen by `top`."""
        stack = machine.stack
        for _ in range(_RETURNS_EXAMINED):
            if stack is None:
                break
            if stack[0] is self:
                caller: Call = stack[1][_CALL]
                return caller
            stack = stack[3]
        return self.top
