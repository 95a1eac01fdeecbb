"""Probabilities and collapse, for some of the qubits of one vector."""

import math
from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from lambdaq.simulator.vector import Vector

# Temporaries of this many numbers stay in the cache.
_SLICE = 1 << 14


def marginal(vector: Vector, wires: Sequence[int]) -> NDArray[np.float64]:
    """The probability of each outcome. `wires` must be in the vector's own order."""
    amplitudes = vector.amplitudes
    weights: NDArray[np.float64]
    if len(wires) == 1:
        above = 1 << vector.wires.index(wires[0])
        halves = amplitudes.view(amplitudes.real.dtype).reshape(above, 2, -1)
        weights = np.einsum("abc,abc->b", halves, halves, dtype=np.float64)
    else:
        weights = np.empty(len(amplitudes))
        for start in range(0, len(amplitudes), _SLICE):
            part = amplitudes[start : start + _SLICE]
            np.add(part.real**2, part.imag**2, out=weights[start : start + _SLICE])
        weights = weights.reshape(vector.tensor.shape)
        if others := tuple(axis for axis, wire in enumerate(vector.wires) if wire not in wires):
            weights = weights.sum(axis=others)
    weights /= weights.sum()
    return weights.reshape(-1)


def draw(weights: NDArray[np.float64], shots: int, random: np.random.Generator) -> NDArray[np.intp]:
    """An outcome for each shot."""
    cumulative = np.cumsum(weights)
    thresholds: NDArray[np.float64] = random.random(shots) * cumulative[-1]
    return np.searchsorted(cumulative, thresholds, side="right")


def collapse(vector: Vector, values: Mapping[int, int]) -> Vector:
    """What is left, normalised, when the wires in `values` are found to have them."""
    selection = tuple(values.get(wire, slice(None)) for wire in vector.wires)
    left = np.array(vector.tensor[selection], order="C").reshape(-1)
    left /= math.sqrt(np.vdot(left, left).real)
    return Vector(tuple(wire for wire in vector.wires if wire not in values), left)
