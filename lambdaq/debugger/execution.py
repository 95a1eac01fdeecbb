"""One run of a program from its start, which reports each moment at which it could stop."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import NamedTuple, Protocol

from lambdaq.debugger.calls import Call, CallStack
from lambdaq.debugger.instrumentation import Point, TracingLinker
from lambdaq.debugger.one_path import OnePath
from lambdaq.driver.launch import launched
from lambdaq.evaluator.vm.display import is_only_bits, outcome_text
from lambdaq.evaluator.vm.machine import Machine
from lambdaq.evaluator.vm.values import Primitive, Value, wires_of, with_bits
from lambdaq.workspace.module import Module


class Returned(NamedTuple):
    value: Value


class Observer(Protocol):
    """What a run reports to. Any of these methods may raise, to give the run up."""

    def on_moment(self, call: Call, returned: Returned | None) -> None:
        """The call is at a stop point, or is about to return."""

    def on_compiled(self, points: Sequence[Point]) -> None:
        """These are in an oracle's function that is not called, and so will not be reached."""

    def on_outcome(self, index: int, bit: int) -> None: ...

    def on_print(self, text: str) -> None: ...

    def on_tick(self) -> None: ...


class Execution:
    """One run of a program.

    `moment` counts the stop points and returns so far, and so names a place in a replay.
    """

    def __init__(self, seed: int, chosen: Mapping[int, int], observer: Observer) -> None:
        self.moment = 0
        self.path = OnePath(seed, chosen, observer.on_tick, observer.on_outcome)
        self.stack = CallStack(self._returning)
        self.points: dict[Primitive, Point] = {}
        self._observer = observer
        self._is_traced = True

    def run(self, module: Module, expression: str) -> str:
        """The outcome, as `lambdaq run` writes it. After an error the calls stay as they were."""
        with launched(module, expression, linker=lambda m: TracingLinker(m, self)) as entry:
            observer = self._observer
            machine = Machine(
                self.path, entry.site, observer.on_tick, observer.on_print, stepping=True
            )
            machine.simulating, machine.on_unwatched = True, self._passing
            value = machine.run(lambda: entry.start(machine))
            wires = wires_of(value)
            value = self.path.measure(machine, wires, lambda bits: with_bits(value, wires, bits))
            return outcome_text(value, is_only_bits(entry.type))

    @contextmanager
    def untraced(self) -> Iterator[None]:
        """For calls of the program's functions that are no part of its run."""
        was_traced, self._is_traced = self._is_traced, False
        try:
            yield
        finally:
            self._is_traced = was_traced

    def called(self, machine: Machine, start: Point) -> Call | None:
        return self.stack.push(machine, start) if self._is_traced else None

    def reached(self, machine: Machine, point: Point, call: Call | None) -> None:
        if call:
            call.move_to(point, machine.backend)
            self.stack.top = call
            self.moment += 1
            self._observer.on_moment(call, None)

    def _passing(self, watchers: Collection[Primitive]) -> None:
        if self._is_traced:
            self._observer.on_compiled([self.points[w] for w in watchers if w in self.points])

    def _returning(self, call: Call, value: Value) -> None:
        self.moment += 1
        self._observer.on_moment(call, Returned(value))
