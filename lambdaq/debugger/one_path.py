"""The back end that follows one path, on which the user may choose each measurement's outcome."""

from collections import deque
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from lambdaq.base.source import Location
from lambdaq.debugger.circuit_log import CircuitLog
from lambdaq.evaluator.backends.simulation import LEAST_PROBABILITY, Sampling
from lambdaq.evaluator.vm.backend import Finish
from lambdaq.evaluator.vm.errors import Failure, FaultError
from lambdaq.evaluator.vm.machine import Machine
from lambdaq.evaluator.vm.values import Qubit, Value
from lambdaq.quantum.operations import Step
from lambdaq.simulator.state import State

# A discarded qubit stays in the state while that is cheap. Measuring it at random would rule
# out outcomes that the user may want to choose.
_MAX_DISCARDED = 6
_MAX_QUBITS_WITH_DISCARDED = 20


class Measurement(NamedTuple):
    """A measurement of one qubit. `bit` is None if the outcome chosen for it was impossible."""

    site: Location
    chance_of_one: float
    bit: int | None

    def chance_of(self, bit: int) -> float:
        return self.chance_of_one if bit else 1 - self.chance_of_one

    def objection_to(self, bit: int, index: int) -> str:
        """Empty if it can give the bit."""
        if self.chance_of(bit) >= LEAST_PROBABILITY:
            return ""
        return f"measurement m{index} cannot give {bit}: that outcome has probability 0"


class OnePath(Sampling):
    """A simulation of one shot.

    The same seed and `chosen` bits, by the index of their measurement, give the same path.
    """

    def __init__(
        self,
        seed: int,
        chosen: Mapping[int, int],
        on_pass: Callable[[], None],
        on_outcome: Callable[[int, int], None],
    ) -> None:
        super().__init__(1, seed, State(on_pass))
        self.circuit = CircuitLog()
        self.measurements: list[Measurement] = []
        self.discarded: deque[int] = deque()
        self._chosen = chosen
        self._on_outcome = on_outcome

    def perform(self, step: Step) -> None:
        super().perform(step)
        self.circuit.add(step)
        self._thin_out()

    def measure(self, machine: Machine, wires: Sequence[int], finish: Finish) -> Value:
        return finish([self._measure(wire, machine.site) for wire in wires])

    def discard(self, machine: Machine, wires: Sequence[int]) -> None:
        self.discarded += wires
        self._thin_out()

    def reset(self, machine: Machine, wire: int) -> Value:
        self.discard(machine, [wire])
        self.circuit.reset(wire, fresh := machine.new_wire())
        self.state.allocate(fresh)
        return Qubit(fresh)

    def _measure(self, wire: int, site: Location) -> int:
        index = len(self.measurements)
        chance, drawn = self._draw(wire)
        found = Measurement(site, chance, bit := self._chosen.get(index, drawn))
        if objection := found.objection_to(bit, index):
            self.measurements.append(found._replace(bit=None))
            raise FaultError(Failure, objection, f"choose {1 - bit} for it")
        self.measurements.append(found)
        self.state.collapse([wire], (bit,))
        self.circuit.measure(wire, index)
        self._on_outcome(index, bit)
        return bit

    def _draw(self, wire: int) -> tuple[float, int]:
        """The chance of a 1, and a bit. Each takes one random number, whatever was chosen."""
        chance = self.state.probability_of_one(wire)
        if min(chance, 1 - chance) < LEAST_PROBABILITY:
            chance = float(round(chance))
        return chance, int(self._random.random() < chance)

    def _thin_out(self) -> None:
        while self.discarded and (
            len(self.discarded) > _MAX_DISCARDED or len(self.state) > _MAX_QUBITS_WITH_DISCARDED
        ):
            wire = self.discarded.popleft()
            self.state.collapse([wire], (self._draw(wire)[1],))
