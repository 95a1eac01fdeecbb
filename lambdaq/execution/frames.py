"""Samples a Clifford circuit with Pauli noise in bulk, its Pauli corrections included.

Stim samples the circuit as if no correction were made. A correction is a Pauli error like any
other, so it is then followed as a *Pauli frame* (Knill, 2005): a column of X bits and one of Z bits
for each qubit, with a bit for each shot. In

    if m: X a; CNOT a b; n = measure b

m's column is added to the Xs of a, the CNOT adds those to the Xs of b, and they flip Stim's n.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator

import numpy as np

from lambdaq.circuit.ir import (
    Circuit,
    Compute,
    Conditional,
    Instruction,
    Measure,
    Noise,
    Reset,
    walk,
)
from lambdaq.execution.readings import Readings
from lambdaq.logic.arrays import columns_of
from lambdaq.quantum.operations import Apply, Barrier
from lambdaq.simulator.choice import MAX_TABLEAU_QUBITS
from lambdaq.simulator.gate_kinds import Clifford, as_clifford

_STIM_CHANNELS = {"X": "X_ERROR", "Z": "Z_ERROR", "XYZ": "DEPOLARIZE1"}
_MAX_SHOTS_AT_ONCE = 1 << 17
_MAX_BITS_AT_ONCE = 1 << 30


def suits_frames(circuit: Circuit) -> bool:
    return circuit.qubit_count <= MAX_TABLEAU_QUBITS and all(
        all(map(_is_correction, walk([step]))) if isinstance(step, Conditional) else _is_stims(step)
        for step in circuit.instructions
    )


def _is_stims(step: Instruction) -> bool:
    if isinstance(step, Apply):
        return as_clifford(step) is not None
    if isinstance(step, Noise):
        return bool(step.channel.errors)
    return isinstance(step, Measure | Reset | Compute | Barrier)


def _is_correction(step: Instruction) -> bool:
    if isinstance(step, Apply):
        return bool((gate := as_clifford(step)) and _is_pauli(gate))
    if isinstance(step, Conditional):
        return not step.repeats
    return isinstance(step, Compute | Barrier | Noise) and _is_stims(step)


def _is_pauli(gate: Clifford) -> bool:
    """Whether it changes no Pauli product but for its sign."""
    return all(
        image[1:] == letter.rjust(place + 1, "I").ljust(len(images), "I")
        for letter, images in (("X", gate.xs), ("Z", gate.zs))
        for place, image in enumerate(images)
    )


def sample_frames(circuit: Circuit, shots: int, random: np.random.Generator) -> Iterator[Readings]:
    import stim

    plain = stim.Circuit("".join(map(_stim_line, circuit.instructions)))
    reference = plain.reference_sample()
    rows = plain.num_measurements + 4 * circuit.qubit_count + 1
    at_once = min(_MAX_SHOTS_AT_ONCE, max(_MAX_BITS_AT_ONCE // rows, 256))
    for done in range(0, shots, at_once):
        cases = min(at_once, shots - done)
        simulator = stim.FlipSimulator(
            batch_size=cases, num_qubits=circuit.qubit_count, seed=int(random.integers(1 << 63))
        )
        simulator.do(plain)
        flips, ones = simulator.get_measurement_flips(bit_packed=True), (1 << cases) - 1
        measured = (
            int.from_bytes(row.tobytes(), "little") & ones ^ ones * int(bit)
            for row, bit in zip(flips, reference, strict=True)
        )
        frames = _Frames(cases, measured, random)
        frames.follow(circuit.instructions)
        yield Readings(frames.columns, cases)


def _stim_line(step: Instruction) -> str:
    from lambdaq.simulator.stabiliser.evolution import stim_text

    match step:
        case Apply() if gate := as_clifford(step):
            return stim_text(gate.xs, gate.zs).format(*step.wires)
        case Measure(qubit):
            return f"M {qubit}\n"
        case Reset(qubit):
            return f"R {qubit}\n"
        case Noise(qubit, channel):
            return f"{_STIM_CHANNELS[channel.errors]}({channel.probability!r}) {qubit}\n"
        case Conditional() | Compute() | Barrier():
            return ""
    raise AssertionError("this circuit does not suit frames")


class _Frames:
    """The corrections of one batch of shots. `measured` gives Stim's columns, in order."""

    def __init__(self, cases: int, measured: Iterator[int], random: np.random.Generator) -> None:
        self.columns: dict[int, int] = defaultdict(int)
        self._xs: dict[int, int] = defaultdict(int)
        self._zs: dict[int, int] = defaultdict(int)
        self._cases = cases
        self._measured = measured
        self._random = random

    def follow(self, instructions: Iterable[Instruction]) -> None:
        for step in instructions:
            match step:
                case Apply():
                    self._conjugate(step)
                case Measure(qubit, bit):
                    self.columns[bit] = next(self._measured) ^ self._xs[qubit]
                case Reset(qubit):
                    self._xs[qubit] = self._zs[qubit] = 0
                case Conditional() | Compute():
                    self._correct([step], (1 << self._cases) - 1)
                case _:
                    assert isinstance(step, Noise | Barrier), "this circuit does not suit frames"

    def _conjugate(self, step: Apply) -> None:
        wires = step.wires
        before = [frame[wire] for frame in (self._xs, self._zs) for wire in wires]
        if not any(before):
            return
        gate = as_clifford(step)
        assert gate
        for wire in wires:
            self._xs[wire] = self._zs[wire] = 0
        for column, image in zip(before, gate.xs + gate.zs, strict=True):
            for wire, letter in zip(wires, image[1:], strict=True):
                self._add(letter, wire, column)

    def _correct(self, instructions: Iterable[Instruction], shots: int) -> None:
        """`shots` has a 1 for each that comes this way."""
        for step in instructions:
            match step:
                case Conditional(bit, then, otherwise):
                    self._correct(then, shots & self.columns[bit])
                    self._correct(otherwise, shots & ~self.columns[bit])
                case Compute(bit, function, inputs):
                    given = [self.columns[each] for each in inputs]
                    self.columns[bit] = function.run(given, self._cases)[0]
                case Apply() if gate := as_clifford(step):
                    for wire, x, z in zip(step.wires, gate.xs, gate.zs, strict=True):
                        self._add("IXZY"[(z[0] == "-") + 2 * (x[0] == "-")], wire, shots)
                case Noise(qubit, channel) if channel.probability:
                    share = channel.probability / len(channel.errors)
                    drawn = self._random.random(self._cases) // share
                    errors = columns_of(drawn == np.arange(len(channel.errors))[:, None])
                    for letter, column in zip(channel.errors, errors, strict=True):
                        self._add(letter, qubit, column & shots)
                case _:
                    assert isinstance(step, Noise | Barrier), "this is no correction"

    def _add(self, pauli: str, wire: int, column: int) -> None:
        if pauli in "XY":
            self._xs[wire] ^= column
        if pauli in "ZY":
            self._zs[wire] ^= column
