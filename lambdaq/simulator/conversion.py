"""Takes a group's state from one engine to another, with its global phase.

A tableau is reached by the Clifford gates that prepare the state, and left by listing its terms.
"""

import cmath
from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import TYPE_CHECKING, TypeAlias, cast

import numpy as np
from numpy.typing import DTypeLike, NDArray

from lambdaq.quantum.operations import Apply, Control, Standard, X, global_phase
from lambdaq.simulator.dense.measurement import non_zero
from lambdaq.simulator.dense.vector import Vector
from lambdaq.simulator.engine import GroupState
from lambdaq.simulator.sparse.kets import WORD, Kets, column_of, indices_at, number_of, words_for
from lambdaq.simulator.sparse.vector import SparseVector

# Importing it imports Stim.
if TYPE_CHECKING:
    from lambdaq.simulator.stabiliser.tableau import Tableau

_Terms: TypeAlias = tuple[Kets, NDArray[np.complex128]]

# A block of this many doublings stays in the cache.
_BLOCK_FLIPS = 14
_POWERS_OF_I = np.array([1, 1j, -1, -1j])
_QUARTER_TURNS = (None, Standard("S"), Standard("Z"), Standard("Sdg"))
_H, _Z = Standard("H"), Standard("Z")


def as_tableau(state: GroupState) -> "Tableau | None":
    """The state itself, if that is what it is."""
    return cast("Tableau", state) if state.engine == "stabiliser" else None


def to_dense(state: GroupState, precision: DTypeLike = np.complex128) -> Vector:
    if isinstance(state, Vector):
        return state
    amplitudes = np.zeros(1 << len(state.wires), precision)
    if tableau := as_tableau(state):
        for kets, block in _terms_of(tableau):
            amplitudes[kets[0].astype(np.intp)] = block
    else:
        sparse = to_sparse(state)
        amplitudes[indices_at(sparse.kets, list(sparse.places.values()))] = sparse.amplitudes
    return Vector(state.wires, amplitudes)


def to_sparse(state: GroupState) -> SparseVector:
    if isinstance(state, SparseVector):
        return state
    if tableau := as_tableau(state):
        kets, amplitudes = map(np.hstack, zip(*_terms_of(tableau), strict=True))
        return SparseVector(_places_in_order(state.wires), kets, amplitudes)
    assert isinstance(state, Vector)
    indices = np.concatenate([*non_zero(state.amplitudes)])
    return SparseVector(
        _places_in_order(state.wires),
        indices.astype(WORD).reshape(1, -1),
        state.amplitudes[indices].astype(np.complex128, copy=False),
    )


def _places_in_order(wires: Sequence[int]) -> dict[int, int]:
    return {wire: len(wires) - 1 - axis for axis, wire in enumerate(wires)}


def _terms_of(tableau: "Tableau") -> Iterator[_Terms]:
    """All of its terms, a block at a time, with the first wire most significant.

    The first few flips double a term into a block. The others, in Gray code order, move that.
    """
    first, amplitude, flips = tableau.spanning_terms()
    kets, amplitudes = column_of(first, words_for(len(tableau.wires))), np.array([amplitude + 0j])

    def flipped(x: int, z: int, turns: int) -> _Terms:
        signs = np.bitwise_count(kets & column_of(z, len(kets))).sum(axis=0, dtype=np.uint8)
        return kets ^ column_of(x, len(kets)), amplitudes * _POWERS_OF_I[(turns + 2 * signs) & 3]

    for flip in flips[:_BLOCK_FLIPS]:
        more_kets, more = flipped(*flip)
        kets, amplitudes = np.hstack([kets, more_kets]), np.hstack([amplitudes, more])
    yield kets, amplitudes
    for step in range(1, 1 << len(others := flips[_BLOCK_FLIPS:])):
        kets, amplitudes = flipped(*others[(step & -step).bit_length() - 1])
        yield kets, amplitudes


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
