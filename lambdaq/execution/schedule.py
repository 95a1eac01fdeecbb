"""Puts a circuit in the order in which a simulator runs it best.

Measurements that only single-qubit gates keep apart are made together, and a qubit is let go after
its last use. So `H 0; measure 0; H 1; measure 1` becomes two gates and then one final measurement,
whose outcomes need not be followed one by one.
"""

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from lambdaq.circuit.ir import Circuit, Compute, Conditional, Instruction, Measure, Noise, walk
from lambdaq.quantum.operations import Apply, Barrier


class LastMeasurement(NamedTuple):
    """Of qubits that are never used again."""

    qubits: list[int]
    bits: list[int]


class Discard(NamedTuple):
    qubits: Sequence[int]


Scheduled: TypeAlias = Instruction | LastMeasurement | Discard


class Schedule(NamedTuple):
    steps: Sequence[Scheduled]
    final: LastMeasurement


def schedule(circuit: Circuit) -> Schedule:
    instructions = [step for step in circuit.instructions if not isinstance(step, Barrier)]
    qubits = [_qubits_of(step) for step in instructions]
    last_use = {qubit: index for index, own in enumerate(qubits) for qubit in own}
    steps: list[Scheduled] = []
    measured, idle = LastMeasurement([], []), list[int]()
    for index, (step, own) in enumerate(zip(instructions, qubits, strict=True)):
        if isinstance(step, Measure) and last_use[step.qubit] == index:
            measured.qubits.append(step.qubit)
            measured.bits.append(step.bit)
            continue
        if len(own) > 1 or not isinstance(step, Apply | Noise):
            steps += [measured] * bool(measured.qubits) + [Discard(idle)] * bool(idle)
            measured, idle = LastMeasurement([], []), []
        steps.append(step)
        idle += [qubit for qubit in own if last_use[qubit] == index]
    return Schedule(steps, measured)


def written_bits(circuit: Circuit) -> list[int]:
    return sorted({s.bit for s in walk(circuit.instructions) if isinstance(s, Measure | Compute)})


def _qubits_of(instruction: Instruction) -> set[int]:
    steps = [s for s in walk([instruction]) if not isinstance(s, Conditional | Barrier)]
    return {qubit for step in steps for qubit in step.wires}
