"""What the machine's gates and measurements go to. A `machine` here is the one that is asking."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from lambdaq.base.source import Location
from lambdaq.evaluator.vm.errors import FaultError, NotUnitary
from lambdaq.evaluator.vm.values import UndecidedError, Value
from lambdaq.quantum.channels import Channel
from lambdaq.quantum.operations import Step

# Makes a primitive's result from the measured bits.
Finish = Callable[[Sequence[Value]], Value]


class Backend:
    """What the machine asks of the quantum world. Each way of running a program is one."""

    @property
    def kept_steps(self) -> int:
        """How many steps it has written down, of the circuit or the branch now being built."""
        return 0

    def perform(self, step: Step) -> None:
        raise NotImplementedError

    def measure(self, machine: Any, wires: Sequence[int], finish: Finish) -> Value:
        """Ends the wires. The machine's stack is then all that is left of the run, to fork from."""
        raise AssertionError("the checker allows no measurement here")

    def discard(self, machine: Any, wires: Sequence[int]) -> None:
        # An entry's type variables are given qubits, which its effect could not foresee.
        raise FaultError(NotUnitary, "this drops a qubit, which is a measurement")

    def reset(self, machine: Any, wire: int) -> Value:
        raise AssertionError("the checker allows no measurement here")

    def disturb(self, machine: Any, wire: int, channel: Channel) -> Value:
        """Applies noise, and gives the qubit back. It may fork, as `measure` does."""
        raise AssertionError("the checker allows no measurement here")

    def split(self, machine: Any, bit: int, attempt: Callable[[], Value]) -> Value:
        """The attempt's value for both outcomes of the bit. By default an outer back end must."""
        raise UndecidedError(bit)


class Recorder(Backend):
    """Notes the steps of a function that does not measure, to be reversed or controlled."""

    def __init__(self, outer: Backend | None = None, site: Location | None = None) -> None:
        """`outer` is the back end that it stands in for meanwhile, for the call at `site`."""
        self.outer = outer
        self.site = site
        self.steps: list[Step] = []

    @property
    def kept_steps(self) -> int:
        return len(self.steps)

    def perform(self, step: Step) -> None:
        self.steps.append(step)


def recorders(backend: Backend | None) -> Iterator[Recorder]:
    """The recordings that are under way, innermost first."""
    while isinstance(backend, Recorder):
        yield backend
        backend = backend.outer
