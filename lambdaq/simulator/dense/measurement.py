"""Probabilities and samples of a vector of amplitudes, with little memory beside it."""

from collections.abc import Collection, Iterator

import numpy as np
from numpy.typing import NDArray

from lambdaq.simulator.dense.kernels import Amplitudes

# Temporaries of this many numbers stay in the cache.
_SLICE = 1 << 14
_ROW = 64
# By the bytes of an amplitude. One that is no larger is a rounding error.
_NEGLIGIBLE = {16: 1e-14, 8: 2e-7}


def weights_of_axis(amplitudes: Amplitudes, axis: int) -> tuple[float, float]:
    """The probabilities of 0 and 1."""
    if len(amplitudes) == 2:
        first, second = amplitudes.tolist()
        zero, one = abs(first) ** 2, abs(second) ** 2
    else:
        halves = amplitudes.view(amplitudes.real.dtype).reshape(1 << axis, 2, -1)
        zero, one = np.einsum("abc,abc->b", halves, halves, dtype=np.float64).tolist()
    return zero / (zero + one), one / (zero + one)


def marginal(tensor: Amplitudes, axes: Collection[int]) -> NDArray[np.float64]:
    """The probability of each outcome of these axes, which keep their order."""
    amplitudes = tensor.reshape(-1)
    weights = np.empty(len(amplitudes))
    for start in range(0, len(amplitudes), _SLICE):
        part = amplitudes[start : start + _SLICE]
        np.add(part.real**2, part.imag**2, out=weights[start : start + _SLICE])
    if others := tuple(axis for axis in range(tensor.ndim) if axis not in axes):
        weights = weights.reshape(tensor.shape).sum(axis=others).reshape(-1)
    np.divide(weights, weights.sum(), out=weights)
    return weights


def non_zero(amplitudes: Amplitudes) -> Iterator[NDArray[np.intp]]:
    """The indices of the amplitudes that are more than a rounding error, some at a time."""
    least = _NEGLIGIBLE[amplitudes.itemsize]
    for start in range(0, len(amplitudes), _SLICE):
        yield start + (abs(amplitudes[start : start + _SLICE]) > least).nonzero()[0]


class IndexSampler:
    """Draws a row of amplitudes and then one in it, so that not every weight need be stored."""

    def __init__(self, amplitudes: Amplitudes) -> None:
        self._rows = amplitudes.reshape(-1, min(len(amplitudes), _ROW))
        reals = self._rows.view(amplitudes.real.dtype)
        self._ladder = np.cumsum(np.vecdot(reals, reals), dtype=np.float64)

    def draw(self, shots: int, random: np.random.Generator) -> NDArray[np.intp]:
        heights = random.random((2, shots))
        rows = np.searchsorted(self._ladder, heights[0] * self._ladder[-1], side="right")
        chosen = self._rows[rows]
        ladders = np.cumsum(chosen.real**2 + chosen.imag**2, axis=1, dtype=np.float64).T
        within = (ladders <= heights[1] * ladders[-1]).sum(axis=0)
        indices: NDArray[np.intp] = rows * len(ladders) + within
        return indices
