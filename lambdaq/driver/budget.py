"""Evaluation within a count of steps, brief enough for the editor to wait for.

A step is about the cost of one call. Whatever one primitive could do at length is paid for first.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress

from lambdaq.base.diagnostics import LambdaQError
from lambdaq.base.recursion import deep_recursion
from lambdaq.base.source import Location
from lambdaq.checker.typed import Typed
from lambdaq.evaluator.codegen.compiler import FunctionCompiler
from lambdaq.evaluator.codegen.emitter import Unit
from lambdaq.evaluator.codegen.linker import PRIMITIVES, Linker
from lambdaq.evaluator.vm.backend import Backend
from lambdaq.evaluator.vm.calls import CallingContext
from lambdaq.evaluator.vm.errors import FaultError
from lambdaq.evaluator.vm.machine import CALLS_PER_TICK, Machine
from lambdaq.evaluator.vm.values import (
    Primitive,
    UndecidedError,
    Value,
    contents,
    items_of,
)
from lambdaq.quantum.operations import Allocate, Step
from lambdaq.workspace.module import Module

_STEPS_PER_PASS = 8
_AMPLITUDES_PER_STEP = 256
_STEPS_PER_NODE = 2
_MAX_CONTROL_DEPTH = 2_000
_MAX_INTEGER_BITS = 512

# The work of the primitives that make much out of a few small numbers.
_WORK: dict[Primitive, Callable[..., int]] = {
    PRIMITIVES["range"]: lambda low, high: high - low,
    PRIMITIVES["_indices"]: lambda rows: rows,
    PRIMITIVES["toBits"]: lambda width, _: width,
    PRIMITIVES["matrixOf"]: lambda width, _: 4 ** min(max(width, 0), 32),
    PRIMITIVES["_power"]: lambda base, exponent: exponent if type(base) is int else 0,
    PRIMITIVES["join"]: lambda separator, cells: len(separator) * len(items_of(cells)),
    PRIMITIVES["powMod"]: lambda _, exponent, __: exponent.bit_length(),
}
# It takes no longer for a long list than for a short one.
_CONS = PRIMITIVES["_cons"]


class OutOfStepsError(Exception):
    """A budget has run out, or the work is of a kind that none would pay for."""


class Budget:
    """A number of steps, which raises OutOfStepsError when more are spent."""

    def __init__(self, steps: int, within: "Budget | None" = None) -> None:
        self._left = steps
        self._within = within

    def spend(self, steps: int) -> None:
        if self._within:
            self._within.spend(min(steps, self._left))
        self._left -= max(steps, 0)
        if self._left < 0:
            raise OutOfStepsError

    def spend_on_values(self, values: Iterable[Value]) -> None:
        """For going over all that is in them."""
        for part in contents(values):
            if type(part) is int and part.bit_length() > _MAX_INTEGER_BITS:
                raise OutOfStepsError
            self.spend(len(part) if type(part) is str else 1)

    def spend_on_compiling(self, typed: Typed) -> None:
        self.spend(_STEPS_PER_NODE * len(typed.types))

    def spend_passes(self, passes: int, qubits: int) -> None:
        """For going over every amplitude of that many qubits."""
        self.spend(passes * (_STEPS_PER_PASS + (1 << qubits) // _AMPLITUDES_PER_STEP))

    def spend_on_matrix(self, steps: Sequence[Step], inputs: Sequence[int]) -> None:
        """For finding the matrix of recorded steps."""
        made = {step.wire for step in steps if isinstance(step, Allocate)}
        self.spend_passes(len(steps) + 1, 2 * len(inputs) + len(made))


@contextmanager
def giving_up_quietly() -> Iterator[None]:
    """Leaves the block if the program fails or the budget runs out."""
    with suppress(OutOfStepsError, LambdaQError, FaultError, RecursionError), deep_recursion():
        yield


class BudgetedLinker(Linker):
    """A linker that pays for each definition that it compiles."""

    def __init__(self, module: Module, budget: Budget) -> None:
        super().__init__(module)
        self._budget = budget

    def _compiler(self, unit: Unit) -> FunctionCompiler:
        self._budget.spend_on_compiling(unit.typed)
        return super()._compiler(unit)


class DryMachine(Machine):
    """A machine that pays for its calls from a budget, and gives up rather than simulate apart."""

    def __init__(self, backend: Backend, site: Location, budget: Budget) -> None:
        super().__init__(backend, site, lambda: budget.spend(CALLS_PER_TICK), stepping=True)
        self._budget = budget

    def record(self, action: Callable[[], Value]) -> tuple[list[Step], Value]:
        # Each level holds far more than a call does, so an endless one would be slow to give up on.
        if self._recordings >= _MAX_CONTROL_DEPTH:
            raise OutOfStepsError
        return super().record(action)

    def observer(self, backend: Backend) -> Machine:
        raise OutOfStepsError


class BudgetedMachine(DryMachine):
    """A DryMachine that also pays for what each primitive does."""

    def operate(
        self, primitive: Primitive, arguments: Sequence[Value], context: CallingContext
    ) -> Value:
        self._budget.spend(1)
        if primitive is not _CONS:
            self._budget.spend_on_values(arguments)
        if work := _WORK.get(primitive):
            # A number that depends on a measurement has no size yet.
            with suppress(TypeError, AttributeError, UndecidedError):
                self._budget.spend(work(*arguments))
        return super().operate(primitive, arguments, context)

    def record(self, action: Callable[[], Value]) -> tuple[list[Step], Value]:
        """What is recorded is gone over again, to be controlled or undone."""
        steps, value = super().record(action)
        self._budget.spend_on_values([value])
        self._budget.spend_passes(len(steps) + 1, 0)
        return steps, value

    def spend_on_matrix(self, steps: Sequence[Step], inputs: Sequence[int]) -> None:
        self._budget.spend_on_matrix(steps, inputs)
