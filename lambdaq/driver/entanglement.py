"""Finds the smallest part of a pure state that holds some qubits and has a state of its own."""

from collections.abc import Collection, Sequence

import numpy as np

from lambdaq.driver.budget import Budget
from lambdaq.simulator.dense.kernels import Amplitudes
from lambdaq.simulator.sparse.kets import bit_rows
from lambdaq.simulator.sparse.vector import SparseVector

_TOLERANCE = 1e-9
_PASSES_PER_TEST = 3
_MAX_CORRELATED_QUBITS = 2048
_MAX_CORRELATED_BITS = 1 << 22


def closure(tensor: Amplitudes, axes: Collection[int], budget: Budget) -> set[int]:
    """The axes, and all that they are entangled with."""
    if _is_apart(tensor, axes, budget):
        return set(axes)
    parts = finest_parts(tensor, budget)
    return {axis for part in parts if not part.isdisjoint(axes) for axis in part}


def state_of(tensor: Amplitudes, axes: Sequence[int]) -> Amplitudes:
    """The state of a part that is entangled with nothing else, up to a global phase."""
    matrix = _split(tensor, axes)
    column: Amplitudes = matrix[:, int(abs(matrix).max(axis=0).argmax())]
    return column / float(np.linalg.norm(column))


def finest_parts(tensor: Amplitudes, budget: Budget) -> list[set[int]]:
    """Fixing one qubit may split its own part, and leaves the others whole. So add one at a time.

    Pairs would not do: qubits can be entangled as a whole while no two of them are correlated.
    """
    peak = int(abs(tensor).argmax())
    parts: list[set[int]] = []
    for axis in range(tensor.ndim):
        rest = 1 << (tensor.ndim - axis - 1)
        known = tensor.reshape(-1, rest)[:, peak % rest].reshape((2,) * (axis + 1))
        apart = [part for part in parts if _is_apart(known, part, budget)]
        parts = [*apart, set(range(axis + 1)).difference(*apart)]
    return parts


def is_all_correlated(state: SparseVector) -> bool:
    """Whether correlated outcomes link every qubit, which proves that no part stands apart.

    It is False for a state too large to tell.
    """
    width = len(state.wires)
    if width > _MAX_CORRELATED_QUBITS or width * len(state.amplitudes) > _MAX_CORRELATED_BITS:
        return False
    bits, weights = bit_rows(state.kets, [*state.places.values()]), abs(state.amplitudes) ** 2
    deviations = bits - (bits @ weights)[:, None]
    is_linked = abs((deviations * weights) @ deviations.T) > _TOLERANCE
    reached = frontier = np.arange(width) == 0
    while frontier.any():
        frontier = is_linked[frontier].any(axis=0) & ~reached
        reached = reached | frontier
    return bool(reached.all())


def _is_apart(tensor: Amplitudes, axes: Collection[int], budget: Budget) -> bool:
    """Whether the state, as a matrix from these axes to the others, has rank 1."""
    budget.spend_passes(_PASSES_PER_TEST, tensor.ndim)
    matrix = _split(tensor, sorted(axes))
    row, column = divmod(int(abs(matrix).argmax()), matrix.shape[1])
    product = np.outer(matrix[:, column], matrix[row]) / matrix[row, column]
    return bool(abs(matrix - product).max() < _TOLERANCE)


def _split(tensor: Amplitudes, axes: Sequence[int]) -> Amplitudes:
    others = [axis for axis in range(tensor.ndim) if axis not in axes]
    return tensor.transpose([*axes, *others]).reshape(1 << len(axes), -1)
