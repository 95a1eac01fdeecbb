"""Runs any circuit on a simulation, as a program of the machine, which forks as any other does."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import assert_never

from lambdaq.circuit.ir import Circuit, Compute, Conditional, Measure, Noise, Reset
from lambdaq.circuit.native import Native
from lambdaq.evaluator.backends.simulation import Simulation
from lambdaq.evaluator.vm.backend import Finish
from lambdaq.evaluator.vm.code import CONTEXT, Frame, Instruction
from lambdaq.evaluator.vm.machine import Machine
from lambdaq.evaluator.vm.values import Value
from lambdaq.execution.readings import Readings
from lambdaq.execution.schedule import Discard, LastMeasurement, Scheduled, schedule, written_bits
from lambdaq.quantum.operations import Allocate, Apply, Barrier, X

_BITS_AT_ONCE = 1 << 22
# The slots of a frame: what the last step gave, and the path's bits, which are never changed.
_RESULT, _BITS = 1, 2


def play(circuit: Circuit, simulation: Simulation, machine: Machine) -> Iterator[Readings]:
    """The machine's back end is the simulation."""
    steps, final = schedule(circuit)
    earlier = sorted(set(written_bits(circuit)).difference(final.bits))

    def start() -> Instruction:
        machine.frame += [None, {}]
        machine.perform(map(Allocate, range(circuit.qubit_count)))
        return _linked(steps, _End())

    rows: list[list[int]] = []
    weights: list[float] = []
    for bits in simulation.paths(machine, start):
        known = [bits.get(bit, 0) for bit in earlier]
        last = simulation.shares(final.qubits) if final.qubits else [((), simulation.weight)]
        rows += [[*known, *outcome] for outcome, _ in last]
        weights += [weight for _, weight in last]
        if len(rows) * len(earlier + final.bits) > _BITS_AT_ONCE:
            yield Readings.of(earlier + final.bits, rows, weights)
            rows, weights = [], []
    yield Readings.of(earlier + final.bits, rows, weights)


def _linked(steps: Sequence[Scheduled], following: Instruction) -> Instruction:
    for step in reversed(steps):
        if isinstance(step, Conditional):
            test = _If(step.bit, following, following)
            after = test if step.repeats else following
            test.then = _linked(step.then, after) if step.then else following
            test.otherwise = _linked(step.otherwise, after) if step.otherwise else following
            following = test
        elif isinstance(step, Apply):
            following = _Gate(step, following)
        elif not isinstance(step, Barrier):
            assert not isinstance(step, Native)
            following = _Event(step, following)
    return following


class _End(Instruction):
    site = None

    def step(self, machine: Machine, frame: Frame) -> Instruction | None:
        return machine.return_value(frame[_BITS])


@dataclass(eq=False)
class _Gate(Instruction):
    gate: Apply
    following: Instruction
    site = None

    def step(self, machine: Machine, frame: Frame) -> Instruction | None:
        machine.perform((self.gate,))
        return self.following


@dataclass(eq=False)
class _If(Instruction):
    """A branch on a bit. In a loop, one side leads back to it."""

    bit: int
    then: Instruction
    otherwise: Instruction
    site = None

    def step(self, machine: Machine, frame: Frame) -> Instruction | None:
        return self.then if frame[_BITS].get(self.bit) else self.otherwise


@dataclass(eq=False)
class _Event(Instruction):
    """A step that may fork or set bits."""

    event: Measure | Reset | Compute | Noise | LastMeasurement | Discard
    following: Instruction
    site = None

    def step(self, machine: Machine, frame: Frame) -> Instruction | None:
        backend, bits = machine.backend, frame[_BITS]
        slot = _RESULT if isinstance(self.event, Noise | Discard) else _BITS
        machine.stack = (self.following, [frame[CONTEXT], None, bits], slot, None)
        result: Value = None
        match self.event:
            case Measure(qubit, bit):
                result = backend.measure(machine, [qubit], _keeping(machine, qubit, bits, bit))
            case Reset(qubit):
                result = backend.measure(machine, [qubit], _keeping(machine, qubit, bits, None))
            case LastMeasurement(qubits, written):
                result = backend.measure(
                    machine, qubits, lambda found: bits | dict(zip(written, found, strict=True))
                )
            case Compute(bit, function, inputs):
                result = bits | {bit: function.run([bits.get(each, 0) for each in inputs], 1)[0]}
            case Noise(qubit, channel):
                backend.disturb(machine, qubit, channel)
            case Discard(qubits):
                backend.discard(machine, qubits)
            case _:
                assert_never(self.event)
        return machine.return_value(result)


def _keeping(machine: Machine, qubit: int, bits: dict[int, int], bit: int | None) -> Finish:
    """Brings a measured qubit back as it was found, or with no `bit` as |0>."""

    def finish(found: Sequence[int]) -> Value:
        machine.perform([Allocate(qubit), *[Apply(X, (qubit,))] * (bit is not None and found[0])])
        return bits if bit is None else bits | {bit: found[0]}

    return finish
