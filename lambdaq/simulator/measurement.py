"""Probabilities and collapse, for some of the qubits of one vector."""

import math
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from functools import reduce
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from lambdaq.simulator.vector import Vector

Bits: TypeAlias = tuple[int, ...]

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
        if others := tuple(axis for axis, wire in enumerate(vector.wires) if wire not in wires):
            weights = weights.reshape(vector.tensor.shape).sum(axis=others).reshape(-1)
    np.divide(weights, weights.sum(), out=weights)
    return weights


def count_outcomes(
    parts: Sequence[tuple[Sequence[int], NDArray[np.float64]]],
    wires: Sequence[int],
    shots: int,
    random: np.random.Generator,
    on_pass: Callable[[], None],
) -> list[tuple[Bits, int]]:
    """Samples independent parts, each some of the wires with their `marginal`."""
    if shots >> len(wires):
        # With more shots than outcomes it is the outcomes that are gone through.
        order = [wire for own, _ in parts for wire in own]
        joint = reduce(np.multiply.outer, [weights for _, weights in parts]).reshape(
            (2,) * len(wires)
        )
        joint = joint.transpose([order.index(wire) for wire in wires])
        drawn = random.multinomial(shots, joint.reshape(-1) / joint.sum()).reshape(joint.shape)
        return list(
            zip(map(tuple, np.argwhere(drawn).tolist()), drawn[drawn > 0].tolist(), strict=True)
        )
    column = {wire: place for place, wire in enumerate(wires)}
    ladders = [(own, np.cumsum(weights)) for own, weights in parts]
    counts: Counter[bytes] = Counter()
    for done in range(0, shots, _SLICE):
        table = np.empty((min(_SLICE, shots - done), len(wires)), dtype=np.uint8)
        for own, ladder in ladders:
            indices = np.searchsorted(ladder, random.random(len(table)) * ladder[-1], side="right")
            for shift, wire in enumerate(reversed(own)):
                table[:, column[wire]] = indices >> shift & 1
        counts.update(map(bytes, table))
        on_pass()
    return [(tuple(row), count) for row, count in sorted(counts.items())]


def collapse(vector: Vector, values: Mapping[int, int]) -> Vector:
    """What is left, normalised, when the wires in `values` are found to have them."""
    selection = tuple(values.get(wire, slice(None)) for wire in vector.wires)
    left = np.array(vector.tensor[selection], order="C").reshape(-1)
    left /= math.sqrt(np.vdot(left, left).real)
    return Vector(tuple(wire for wire in vector.wires if wire not in values), left)
