"""The machine: a loop over linked instructions, with an explicit stack that never changes.

A path through a function writes each slot of its frame once. So a run that forks at a measurement
need not copy frames, as long as it finishes one outcome before it takes up the next.

A call that cannot measure never forks, so it needs no such stack. It is made *directly*: the same
instructions, translated to a Python function, run on Python's own stack.
"""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import count
from time import monotonic
from typing import NamedTuple, TypeAlias

from lambdaq.base.diagnostics import PastLimit
from lambdaq.base.recursion import spread
from lambdaq.base.source import Location
from lambdaq.evaluator.vm.backend import Backend, Recorder
from lambdaq.evaluator.vm.calls import CallingContext
from lambdaq.evaluator.vm.code import (
    CONTEXT,
    FIRST_ARGUMENT,
    SELF,
    Code,
    Frame,
    Instruction,
    TailCall,
)
from lambdaq.evaluator.vm.errors import FaultError
from lambdaq.evaluator.vm.faults import ENDLESS_ADVICE, FAULTS, located
from lambdaq.evaluator.vm.inspection import touches_qubits
from lambdaq.evaluator.vm.memory_guard import MemoryGuard, require_ends
from lambdaq.evaluator.vm.symbolic import Applied, Assumptions, Deferred, Recipe
from lambdaq.evaluator.vm.values import (
    Closure,
    Mode,
    Partial,
    Primitive,
    Symbolic,
    UndecidedError,
    Value,
    contents,
    fully_known,
    known,
)
from lambdaq.quantum.boxes import with_unchecked_scratch
from lambdaq.quantum.operations import Allocate, Step

CALLS_PER_TICK = 2_000
MAX_CONTROL_DEPTH = 100_000
MAX_OBSERVATION_DEPTH = 50
MAX_KEPT_STEPS = 20_000_000
# A circuit's loops are first examined after so many ticks, and later also those that could fail.
_TICKS_BEFORE_EXAMINING = 4
_TICKS_LEFT_TO_FAIL = 25

# Where to go on, in which frame, the slot for the result, and the rest of the stack.
Stack: TypeAlias = "tuple[Instruction, Frame, int, Stack] | None"
# The frame and the stack of a run that waits for an inner one, and the run that waits for it.
_OuterRun: TypeAlias = "tuple[Frame, Stack, _OuterRun] | None"


class Evidence(NamedTuple):
    """Why a comparison was false: its two sides, or how two functions differ."""

    site: Location
    detail: tuple[Value, ...]


class _CallResult(Instruction):
    """Gives a function's result the arguments that were too many for the function itself."""

    def step(self, machine: "Machine", frame: Frame) -> Instruction | None:
        return machine.enter(frame[SELF], frame[FIRST_ARGUMENT:], frame[CONTEXT])


_CALL_RESULT = _CallResult()
_CALL_RESULT.site = None


class Machine:
    """The state of one evaluation: its calls, its back end, and what it may still spend."""

    def __init__(
        self,
        backend: Backend,
        site: Location,
        on_tick: Callable[[], None] = lambda: None,
        on_print: Callable[[str], None] = lambda _: None,
        *,
        stepping: bool = False,
    ) -> None:
        """`on_tick` is called every CALLS_PER_TICK calls, and may raise to stop the run.

        A `stepping` machine makes no direct calls, so that every instruction passes through it.
        """
        self.backend = backend
        self.on_print = on_print
        # Is given the watchers that will see nothing, since their function has become a network.
        self.on_unwatched: Callable[[Collection[Primitive]], None] = lambda _: None
        self.frame: Frame = []
        self.stack: Stack = None
        # Of the user's call of the primitive that is now acting.
        self.context = CallingContext(site)
        self.entry_site = site
        # Set once a circuit that is being built has measured something.
        self.assumptions: Assumptions | None = None
        # Whether scratch qubits are checked as they are simulated, so that no matrix is needed.
        self.simulating = False
        # An ancilla within the steps now being recorded that was too wide to be checked.
        self.unchecked_ancilla: Location | None = None
        # Of the last comparison on this path that was false, where that is kept.
        self.evidence: Evidence | None = None
        # The gates that primitives have made from functions and matrices: see `operator_cache`.
        self.operators: dict[object, Value] = {}
        self.stepping = stepping
        # Whether `stack` is all that is left of the run, as a fork needs it to be.
        self.can_fork = True
        # How many calls and gates there may be before the next tick.
        self.fuel = CALLS_PER_TICK
        self._ticks = 0
        self._next_examination = _TICKS_BEFORE_EXAMINING
        self._outer_run: _OuterRun = None
        self._result: Value = None
        self._wires = count()
        self._recordings = 0
        self._observers = 0
        self._on_tick = on_tick
        self._guard = MemoryGuard()

    @property
    def site(self) -> Location:
        return self.context.site

    # Stepping

    def run_block(self, block: Instruction, frame: Frame) -> Value:
        return self.run(lambda: block, frame)

    def run(self, start: Callable[[], Instruction | None], frame: Frame | None = None) -> Value:
        """`start` gives the first instruction, and may set the stack."""
        outer = self._outer_run = self.frame, self.stack, self._outer_run
        outer_context = self.context
        self.frame = frame = frame or [self.context]
        self.stack = instruction = None
        try:
            instruction = start()
            while instruction is not None:
                frame = self.frame
                instruction = instruction.step(self, frame)
            return self._result
        except FAULTS as fault:
            context = frame[CONTEXT].at(instruction) if instruction else frame[CONTEXT]
            raise located(fault, context) from None
        finally:
            self.frame, self.stack, self._outer_run = outer
            self.context = outer_context

    def return_value(self, value: Value) -> Instruction | None:
        """Returns from the running block."""
        if self.stack is None:
            self._result = value
            return None
        instruction, frame, slot, self.stack = self.stack
        frame[slot] = value
        self.frame = frame
        return instruction

    def enter(
        self,
        function: Value,
        arguments: Sequence[Value],
        context: CallingContext,
        may_measure: bool = True,
    ) -> Instruction | None:
        """Starts a call, whose result goes to the top of the stack."""
        # Translations know nothing of values that wait for a measurement.
        is_direct = not (may_measure or self.stepping or self.assumptions)
        while True:
            self.spend()
            if type(function) is not Closure:
                if type(function) is Partial:
                    context = context.calling(function.origin) if function.origin else context
                    function, arguments = function.function, (*function.arguments, *arguments)
                elif type(function) is not Primitive:
                    return self.return_value(self._call_symbolic(function, arguments, context))
            if surplus := len(arguments) - function.arity:
                if surplus < 0:
                    return self.return_value(Partial(function, arguments, context))
                self.stack = (
                    _CALL_RESULT,
                    [context, None, *arguments[-surplus:]],
                    SELF,
                    self.stack,
                )
                arguments = arguments[:-surplus]
            if type(function) is Primitive:
                try:
                    return self.return_value(self.operate(function, arguments, context))
                except FAULTS as fault:
                    # It may be the tail call of a direct function, which no instruction here made.
                    raise located(fault, context) from None
            code: Code = function.code
            if not (is_direct and code.translation):
                self.frame = [context, function, *arguments, *code.template, *function.captured]
                return code.entry
            could_fork, self.can_fork = self.can_fork, False
            try:
                value = code.translation(self, context, function, arguments)
            finally:
                self.can_fork = could_fork
            if type(value) is not TailCall:
                return self.return_value(value)
            function, arguments, context = value

    def operate(
        self, primitive: Primitive, arguments: Sequence[Value], context: CallingContext
    ) -> Value:
        if primitive.acts:
            self.context = context
            arguments = (self, *arguments)
        if self.assumptions is None:
            return spread(primitive.run, arguments)
        return self._operate_symbolically(primitive, arguments, context)

    # Direct calls

    def call(self, function: Value, *arguments: Value) -> Value:
        """Runs a call that cannot measure to its end, apart from whatever is running now."""
        context = self.context
        if self.stepping or self.assumptions:
            return self._step_through(function, arguments, context)
        try:
            return self.apply(function, arguments, context)
        finally:
            self.context = context

    def apply(self, function: Value, arguments: Sequence[Value], context: CallingContext) -> Value:
        """Makes a direct call, and the tail calls that it leaves."""
        while True:
            if type(function) is Partial:
                context = context.calling(function.origin) if function.origin else context
                function, arguments = function.function, (*function.arguments, *arguments)
            if surplus := len(arguments) - function.arity:
                if surplus < 0:
                    return Partial(function, arguments, context)
                function = self.apply(function, arguments[:-surplus], context)
                arguments = arguments[-surplus:]
            elif type(function) is Primitive:
                try:
                    self.spend()
                    if function.arity == 1 and function.acts:
                        # A gate, which is worth a short cut.
                        self.context = context
                        return function.run(self, arguments[0])
                    return self.operate(function, arguments, context)
                except FAULTS as fault:
                    raise located(fault, context) from None
            elif translation := function.code.translation:
                value = translation(self, context, function, arguments)
                if type(value) is not TailCall:
                    return value
                function, arguments, context = value
            else:
                return self._step_through(function, arguments, context)

    def finish(self, result: Value) -> Value:
        """The value that a translation's result stands for."""
        return self.apply(result[0], result[1], result[2]) if type(result) is TailCall else result

    def _step_through(
        self, function: Value, arguments: Sequence[Value], context: CallingContext
    ) -> Value:
        return self.run(lambda: self.enter(function, arguments, context), [context])

    # Values that depend on measurements

    def decide(
        self,
        undecided: UndecidedError,
        attempt: Callable[[], Value],
        inputs: Sequence[Value],
        recipe: Recipe | None,
        context: CallingContext,
    ) -> Value:
        """The value of an attempt that needs a measured bit, and has so far had no effect.

        It has a `recipe` unless it acts on qubits by itself.
        """
        assert self.assumptions
        if self.assumptions.resolving:
            raise undecided
        if recipe is not None and not touches_qubits(inputs):
            return self.defer(attempt, inputs, recipe, context)
        while undecided.work:
            # Now that gates depend on it, the work may get bits of its own to branch on.
            undecided.work.decides_gates, self.context = True, context
            try:
                return attempt()
            except UndecidedError as still:
                undecided = still
        self.context = context
        return self.backend.split(self, undecided.bit, attempt)

    def defer(
        self,
        compute: Callable[[], Value],
        inputs: Iterable[Value],
        recipe: Recipe,
        context: CallingContext,
    ) -> Value:
        """Puts off classical work, which the circuit needs only if it later branches on it."""
        assert self.assumptions
        if self.assumptions.resolving:
            return compute()

        def placing_faults() -> Value:
            with self.blaming(context):
                return compute()

        sources = [part for part in contents(inputs) if isinstance(part, Symbolic)]
        self.assumptions.omit(
            context.site, deferred := Deferred(self.assumptions, placing_faults, sources, recipe)
        )
        return deferred

    def _operate_symbolically(
        self, primitive: Primitive, arguments: Sequence[Value], context: CallingContext
    ) -> Value:
        run, recipe = primitive.run, Applied(primitive, arguments)

        def attempt() -> Value:
            return spread(run, arguments)

        if primitive.mode is Mode.PURE and _any_symbolic(arguments):
            return self.defer(
                lambda: run(*[fully_known(a) for a in arguments]), arguments, recipe, context
            )
        try:
            return attempt()
        except UndecidedError as undecided:
            return self.decide(
                undecided, attempt, arguments, None if primitive.acts else recipe, context
            )

    def _call_symbolic(
        self, function: Symbolic, arguments: Sequence[Value], context: CallingContext
    ) -> Value:
        def attempt() -> Value:
            return self._step_through(known(function), arguments, context)

        try:
            return attempt()
        except UndecidedError as undecided:
            recipe = Applied(function, arguments)
            return self.decide(undecided, attempt, [function, *arguments], recipe, context)

    # The quantum world

    def new_wire(self) -> int:
        return next(self._wires)

    def allocate(self) -> int:
        self.backend.perform(Allocate(wire := next(self._wires), site=self.site))
        return wire

    def perform(self, steps: Iterable[Step]) -> None:
        # Control may have moved its state to another wire, so all that end here are in doubt.
        if self.unchecked_ancilla and not self._recordings:
            steps = with_unchecked_scratch(steps, self.unchecked_ancilla)
            self.unchecked_ancilla = None
        for step in steps:
            self.backend.perform(step)
            self.fuel -= 1
            if self.fuel <= 0:
                self.tick()

    def record(self, action: Callable[[], Value]) -> tuple[list[Step], Value]:
        """What the action would do, without doing it, and its value."""
        if self._recordings >= MAX_CONTROL_DEPTH:
            message = f"quantum control is nested more than {MAX_CONTROL_DEPTH:,} deep"
            raise FaultError(PastLimit, message, ENDLESS_ADVICE)
        outer, self.backend = self.backend, (recorder := Recorder(self.backend, self.site))
        self._recordings += 1
        try:
            return recorder.steps, action()
        finally:
            self.backend = outer
            self._recordings -= 1

    def observer(self, backend: Backend) -> "Machine":
        """A machine on which to simulate something that is no part of this run."""
        if self._observers >= MAX_OBSERVATION_DEPTH:
            message = f"simulations are nested more than {MAX_OBSERVATION_DEPTH} deep"
            raise FaultError(PastLimit, message, ENDLESS_ADVICE)
        inner = Machine(backend, self.site, self._on_tick, self.on_print, stepping=self.stepping)
        inner.simulating, inner.operators, inner.entry_site = True, self.operators, self.entry_site
        inner.context, inner.on_unwatched = self.context, self.on_unwatched
        inner._observers, inner._guard = self._observers + 1, self._guard
        return inner

    @contextmanager
    def blaming(self, context: CallingContext) -> Iterator[None]:
        """For work done outside `run`, which otherwise places the faults."""
        try:
            yield
        except FAULTS as fault:
            raise located(fault, context) from None

    # Limits

    def spend(self) -> None:
        """Counts a call. It also looks at the clock, since one primitive may fill much memory."""
        self.fuel -= 1
        if self.fuel <= 0:
            self.tick()
        elif monotonic() > self._guard.next_check:
            self._guard.check(_frames_on(self.stack))

    def spend_on_matrix(self, steps: Sequence[Step], inputs: Sequence[int]) -> None:
        """Is told before the matrix of these steps is found. Only a budget refuses."""

    @property
    def calls(self) -> int:
        """About how many there have been, with the gates."""
        return (self._ticks + 1) * CALLS_PER_TICK - self.fuel

    def tick(self) -> None:
        self._ticks += 1
        self.fuel = CALLS_PER_TICK
        self._on_tick()
        if monotonic() > self._guard.next_check:
            self._guard.check(_frames_on(self.stack))
        if self.assumptions or self.backend.kept_steps:
            self._require_a_finite_circuit()

    def _require_a_finite_circuit(self) -> None:
        """An endless tail call takes no stack, but the circuit that it writes would fill memory."""
        if self.backend.kept_steps > MAX_KEPT_STEPS:
            message = f"this circuit has more than {MAX_KEPT_STEPS:,} operations"
            raise FaultError(PastLimit, message, ENDLESS_ADVICE)
        if self._ticks >= self._next_examination:
            self._next_examination = self._ticks * 3 // 2
            # So that the next one falls elsewhere in a loop, perhaps where its call can be seen.
            self.fuel -= 1
            require_ends(self._open_frames(), may_fail=self._ticks > _TICKS_LEFT_TO_FAIL)

    def _open_frames(self) -> Iterator[Frame]:
        """Those of every call that is being stepped through, innermost first."""
        run: _OuterRun = self.frame, self.stack, self._outer_run
        while run:
            frame, stack, run = run
            yield frame
            yield from _frames_on(stack)


def _frames_on(stack: Stack) -> Iterator[Frame]:
    while stack:
        _, frame, _, stack = stack
        yield frame


def _any_symbolic(values: Iterable[Value]) -> bool:
    return any(isinstance(part, Symbolic) for part in contents(values))
