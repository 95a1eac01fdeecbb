"""Takes a group's state from one engine to another, with its global phase.

Every way leads through a sparse vector. A tableau is reached by the Clifford gates that prepare it.
"""

import cmath
from collections.abc import Iterator
from itertools import combinations
from typing import TYPE_CHECKING, cast

import numpy as np
from numpy.typing import DTypeLike

from lambdaq.quantum.operations import Apply, Control, Standard, X, global_phase
from lambdaq.simulator.dense.measurement import non_zero
from lambdaq.simulator.dense.vector import Vector
from lambdaq.simulator.engine import GroupState
from lambdaq.simulator.sparse.kets import WORD, Kets, column_of, indices_at, number_of, words_for
from lambdaq.simulator.sparse.vector import SparseVector

# Importing it imports Stim.
if TYPE_CHECKING:
    from lambdaq.simulator.stabiliser.tableau import Tableau

_POWERS_OF_I = np.array([1, 1j, -1, -1j])
_QUARTER_TURNS = (None, Standard("S"), Standard("Z"), Standard("Sdg"))
_H, _Z = Standard("H"), Standard("Z")


def as_tableau(state: GroupState) -> "Tableau | None":
    """The state itself, if that is what it is."""
    return cast("Tableau", state) if state.engine == "stabiliser" else None


def to_dense(state: GroupState, precision: DTypeLike = np.complex128) -> Vector:
    if isinstance(state, Vector):
        return state
    sparse = to_sparse(state)
    amplitudes = np.zeros(1 << len(sparse.wires), precision)
    amplitudes[indices_at(sparse.kets, list(sparse.places.values()))] = sparse.amplitudes
    return Vector(sparse.wires, amplitudes)


def to_sparse(state: GroupState) -> SparseVector:
    if isinstance(state, SparseVector):
        return state
    if tableau := as_tableau(state):
        return _terms_of(tableau)
    assert isinstance(state, Vector)
    indices = np.concatenate([*non_zero(state.amplitudes)])
    return SparseVector(
        {wire: len(state.wires) - 1 - axis for axis, wire in enumerate(state.wires)},
        indices.astype(WORD).reshape(1, -1),
        state.amplitudes[indices].astype(np.complex128, copy=False),
    )


def _terms_of(tableau: "Tableau") -> SparseVector:
    """Each flip doubles the terms that are known."""
    flips, words = tableau.canonical.flips.values(), words_for(tableau.simulator.num_qubits)
    kets = np.empty((words, 1 << len(flips)), WORD)
    amplitudes = np.empty(1 << len(flips), np.complex128)
    first, amplitudes[0] = tableau.first_term
    kets[:, :1] = column_of(first, words)
    for done, (x, z, turns) in enumerate(flips):
        old, new = slice(1 << done), slice(1 << done, 2 << done)
        signs = np.bitwise_count(kets[:, old] & column_of(z, words)).sum(axis=0, dtype=np.uint8)
        np.multiply(amplitudes[old], _POWERS_OF_I[(turns + 2 * signs) % 4], out=amplitudes[new])
        np.bitwise_xor(kets[:, old], column_of(x, words), out=kets[:, new])
    return SparseVector(tableau.qubits, kets, amplitudes)


def clifford_preparation(state: SparseVector, tolerance: float) -> list[Apply] | None:
    """Clifford gates that make the state from zeros. None if it is not a stabiliser state.

    Such a state's kets are an affine space, and its phases are a quadratic form on that, in quarter
    turns (Dehaene and De Moor, 2003). When the members of a linear space are sorted, those at the
    powers of two are a basis, and member k is the sum of those that the bits of k pick.
    """
    size, sizes = len(state.amplitudes), abs(state.amplitudes)
    if size.bit_count() > 1 or np.ptp(sizes) > tolerance * sizes[0]:
        return None
    least = int(np.lexsort(state.kets)[0])
    kets = state.kets ^ state.kets[:, least, None]
    order = np.lexsort(kets)
    kets, ratios = kets[:, order], state.amplitudes[order] / state.amplitudes[least]
    turns = np.rint(np.angle(ratios) / (np.pi / 2)).astype(np.intp) % 4
    if abs(ratios - _POWERS_OF_I[turns]).max() > tolerance:
        return None
    steps = [1 << k for k in range(size.bit_length() - 1)]
    pairs = [
        (a, b) for a, b in combinations(steps, 2) if (turns[a | b] - turns[a] - turns[b]) % 4 == 2
    ]
    for step in steps:
        crossed = np.bitwise_count(np.arange(step) & sum([a for a, b in pairs if b == step]))
        if (kets[:, step : 2 * step] != kets[:, :step] ^ kets[:, step, None]).any() or (
            (turns[step : 2 * step] - turns[:step] - turns[step] - 2 * crossed) % 4
        ).any():
            return None
    wires = {place: wire for wire, place in state.places.items()}

    def wires_in(column: Kets) -> Iterator[int]:
        ket = number_of(column)
        while ket:
            yield wires[place := ket.bit_length() - 1]
            ket ^= 1 << place

    gates = global_phase(cmath.phase(state.amplitudes[least]))
    leads = {}
    for step in steps:
        leads[step], *others = wires_in(kets[:, step])
        gates += [Apply(gate, (leads[step],)) for gate in (_H, _QUARTER_TURNS[turns[step]]) if gate]
        gates += [Apply(X, (other,), (Control(leads[step]),)) for other in others]
    gates += [Apply(_Z, (leads[a],), (Control(leads[b]),)) for a, b in pairs]
    return gates + [Apply(X, (wire,)) for wire in wires_in(state.kets[:, least])]
