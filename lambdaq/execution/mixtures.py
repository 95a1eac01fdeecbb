"""Runs a noisy circuit exactly, on density matrices. Only its measurements make paths."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple, TypeAlias, assert_never

import numpy as np

from lambdaq.circuit.ir import Circuit, Compute, Conditional, Measure, Noise, Reset
from lambdaq.circuit.native import Native
from lambdaq.evaluator.backends.simulation import LEAST_PROBABILITY, MAX_EXACT_PATHS
from lambdaq.execution.readings import Readings
from lambdaq.execution.schedule import Discard, LastMeasurement, Scheduled, schedule, written_bits
from lambdaq.logic.arrays import bits_of
from lambdaq.quantum.operations import Apply, Barrier, X
from lambdaq.simulator.density import DensityMatrix

# The next step, and those after it.
_Steps: TypeAlias = "tuple[Scheduled, _Steps] | None"


class _Path(NamedTuple):
    steps: _Steps
    state: DensityMatrix
    bits: Mapping[int, int]
    probability: float
    # Of the measurements so far, in bits. A path that has n is one of about 2^n, or more.
    entropy: float = 0.0


def exact_readings(
    circuit: Circuit, most_paths: int, on_step: Callable[[], None]
) -> Readings | None:
    """None if it has too many paths or outcomes. Raises TooWideError for too many qubits."""
    steps, final = schedule(circuit)
    names = written_bits(circuit)
    places = {bit: place for place, bit in enumerate(names)}
    rows, weights, cases = [np.zeros((0, len(names)), np.bool_)], [np.zeros(0)], 0
    pending = [_Path(_before(steps, None), DensityMatrix(), {}, 1.0)]
    while pending:
        on_step()
        if 2 ** (path := pending.pop()).entropy > most_paths:
            return None
        if path.steps:
            pending += _after_a_step(path)
            continue
        table = np.array([[path.bits.get(bit, 0) for bit in names]], np.bool_)
        chances = np.array([path.probability])
        for qubits, own in path.state.distributions(final.qubits):
            joint = np.multiply.outer(chances, own)
            earlier, outcomes = np.nonzero(joint >= LEAST_PROBABILITY)
            if cases + len(earlier) > MAX_EXACT_PATHS:
                return None
            table, chances = table[earlier], joint[earlier, outcomes]
            written = [places[final.bits[final.qubits.index(qubit)]] for qubit in qubits]
            table[:, written] = bits_of(outcomes, len(qubits)).T
        rows.append(table)
        weights.append(chances)
        cases += len(chances)
        if len(rows) - 1 + len(pending) > most_paths:
            return None
    return Readings.of(names, np.vstack(rows), np.concatenate(weights).tolist())


def _before(steps: Sequence[Scheduled], rest: _Steps) -> _Steps:
    for step in reversed(steps):
        rest = step, rest
    return rest


def _after_a_step(path: _Path) -> Iterator[_Path]:
    steps, state, bits, probability, entropy = path
    assert steps
    step, rest = steps
    match step:
        case Measure(qubit, bit) | LastMeasurement([qubit], [bit]):
            outcomes = list(state.measured(qubit, LEAST_PROBABILITY / probability))
            entropy -= sum(chance * math.log2(chance) for _, chance, _ in outcomes)
            for found, chance, after in outcomes:
                if found and isinstance(step, Measure):
                    after.apply(Apply(X, (qubit,)))
                yield _Path(rest, after, {**bits, bit: found}, probability * chance, entropy)
            return
        case LastMeasurement(qubits, written):
            pairs = zip(qubits, written, strict=True)
            rest = _before([LastMeasurement([qubit], [bit]) for qubit, bit in pairs], rest)
        case Conditional(bit, then, otherwise, repeats):
            side = then if bits.get(bit) else otherwise
            rest = _before(side, steps if repeats and side else rest)
        case Compute(bit, function, inputs):
            bits = {**bits, bit: function.run([bits.get(each, 0) for each in inputs], 1)[0]}
        case Apply():
            state.apply(step)
        case Noise(qubit, channel):
            state.disturb(qubit, channel)
        case Reset(qubit):
            state.drop(qubit)
        case Discard(qubits):
            for qubit in qubits:
                state.drop(qubit)
        case Barrier():
            pass
        case Native():
            raise AssertionError("a circuit to simulate is fitted to no device")
        case _:
            assert_never(step)
    yield _Path(rest, state, bits, probability, entropy)
