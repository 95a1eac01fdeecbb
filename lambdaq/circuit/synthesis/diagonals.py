"""Writes an oracle as CNOTs and phase gates, with no scratch qubit.

The Walsh transform gives any phase as a sum with a term for each parity of the qubits. In the order
of a Gray code, one CNOT leads from each parity to the next, so n qubits take 2^n - 2 at most (Welch
and others, 2014). The sign of ab is the phase π/2 (a + b - (a ^ b)), which is

    S a; S b; CNOT a b; Sdg b; CNOT a b

Between Hadamards on y, adding f(x) to y is the sign of y f(x).
"""

import cmath
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from lambdaq.logic.arrays import BitRows
from lambdaq.quantum.one_qubit import one_qubit_gates
from lambdaq.quantum.operations import Apply, Control, Standard, X, global_phase

# For each set of wires, as a mask, the half turns of phase where their parity is 1. The empty set
# has those that apply everywhere. They are fractions of a power of two, so their sums are exact.
_Polynomial: TypeAlias = dict[int, float]


def diagonal_gates(
    tables: BitRows, outputs: Sequence[int], controls: Sequence[int]
) -> Iterator[Apply]:
    """Adds each row to its output, or with no outputs flips the sign by the only row."""
    phase: _Polynomial = defaultdict(float)
    for row, table in enumerate(tables):
        part = _polynomial(table)
        for wire in (*controls, *outputs[row : row + 1]):
            part = _where_set(wire, part)
        for parity, turns in part.items():
            phase[parity] += turns
    hadamards = [Apply(Standard("H"), (wire,)) for wire in outputs]
    yield from hadamards
    yield from global_phase(math.pi * phase.pop(0, 0))
    parities = sorted([parity for parity, turns in phase.items() if turns % 2], key=_gray_rank)
    for length, group in groupby(parities, int.bit_length):
        yield from _on_wire(length - 1, group, phase)
    yield from hadamards


def _polynomial(table: NDArray[np.bool_]) -> _Polynomial:
    # With the axes reversed, wire k is bit k of an index.
    spectrum = table.astype(float).reshape((2,) * (len(table).bit_length() - 1)).T.ravel()
    for _ in range(len(table).bit_length() - 1):
        even, odd = spectrum[0::2], spectrum[1::2]
        spectrum = np.concatenate([even + odd, even - odd]) / 2
    terms = {parity: -2 * value for parity, value in enumerate(spectrum.tolist()) if value}
    return terms | {0: float(table[0])}


def _where_set(wire: int, phase: _Polynomial) -> _Polynomial:
    """The phase times a wire y that it lacks. For a parity p, y p is (y + p - (y ^ p)) / 2."""
    product = {1 << wire: phase.get(0, 0)}
    for parity, turns in phase.items():
        if parity:
            product[1 << wire] += turns / 2
            product[parity] = turns / 2
            product[parity | 1 << wire] = -turns / 2
    return product


def _gray_rank(code: int) -> int:
    rank = 0
    while code:
        rank ^= code
        code >>= 1
    return rank


def _on_wire(target: int, parities: Iterable[int], phase: _Polynomial) -> Iterator[Apply]:
    """Brings each parity in turn onto the target, which is the last wire of them all."""

    def cnots(mask: int) -> list[Apply]:
        return [Apply(X, (target,), (Control(k),)) for k in range(target) if mask >> k & 1]

    held = 0
    for parity in parities:
        yield from cnots(held ^ parity)
        yield from one_qubit_gates(((1, 0), (0, cmath.exp(1j * math.pi * phase[parity]))), target)
        held = parity
    yield from cnots(held)
