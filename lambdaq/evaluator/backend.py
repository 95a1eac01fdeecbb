"""What the machine asks of the quantum world. Each way of running a program is one back end."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from lambdaq.evaluator.problems import FaultError, NotUnitary
from lambdaq.evaluator.values import UndecidedError, Value
from lambdaq.operations import Step

if TYPE_CHECKING:
    from lambdaq.evaluator.machine import Machine

# Makes a primitive's result from the measured bits.
Finish = Callable[[Sequence[Value]], Value]


class Backend:
    def perform(self, step: Step) -> None:
        raise NotImplementedError

    def measure(self, machine: "Machine", wires: Sequence[int], finish: Finish) -> Value:
        """Ends the wires. The machine's stack is then all that is left of the run, to fork from."""
        raise AssertionError("the checker allows no measurement here")

    def discard(self, machine: "Machine", wires: Sequence[int]) -> None:
        # An entry's type variables are given qubits, which its effect could not foresee.
        raise FaultError(NotUnitary, "this drops a qubit, which is a measurement")

    def reset(self, machine: "Machine", wire: int) -> Value:
        raise AssertionError("the checker allows no measurement here")

    def split(self, machine: "Machine", bit: int, attempt: Callable[[], Value]) -> Value:
        """The attempt's value for both outcomes of the bit. By default an outer back end must."""
        raise UndecidedError(bit)


class Recorder(Backend):
    """Notes the steps of a function that does not measure, to be reversed or controlled."""

    def __init__(self) -> None:
        self.steps: list[Step] = []

    def perform(self, step: Step) -> None:
        self.steps.append(step)
