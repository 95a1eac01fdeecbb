"""A state vector whose axes stand in whatever order the last operation left them."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from lambdaq.operations import Apply
from lambdaq.simulator.fusion import BLOCK_WIDTH, Schedule
from lambdaq.simulator.kernels import Amplitudes, apply_in_place
from lambdaq.simulator.sweep import CHUNK_WIDTH, LINE_WIDTH, sweep

# Below this many qubits, building a block's matrix costs more than it saves.
_FUSION_THRESHOLD = 11


@dataclass(frozen=True, slots=True, eq=False)
class Vector:
    """Never changed once made, so the paths of a run can share it."""

    wires: tuple[int, ...]
    amplitudes: Amplitudes

    @property
    def tensor(self) -> Amplitudes:
        return self.amplitudes.reshape((2,) * len(self.wires))


def product(vectors: Iterable[Vector]) -> Vector:
    """The tensor product, in new memory."""
    first, *others = sorted(vectors, key=lambda vector: len(vector.wires))
    wires, amplitudes = first.wires, first.amplitudes if others else first.amplitudes.copy()
    for vector in others:
        wires += vector.wires
        amplitudes = np.multiply.outer(amplitudes, vector.amplitudes).reshape(-1)
    return Vector(wires, amplitudes)


def evolve(
    factors: Sequence[Vector], operations: Sequence[Apply], on_pass: Callable[[], None]
) -> Vector:
    """The product of the factors after the operations. `on_pass` follows each long step.

    Factors are joined as late as can be, since each qubit less halves the cost of a gate.
    """
    if len(factors) == 1 or sum(len(factor.wires) for factor in factors) <= CHUNK_WIDTH:
        return _apply(product(factors), operations, on_pass)
    schedule = Schedule(operations)
    home = {wire: factor for factor in factors for wire in factor.wires}

    def growth(wires: Sequence[int]) -> tuple[int, int]:
        *others, widest = sorted(len(factor.wires) for factor in {home[wire] for wire in wires})
        return sum(others), -widest

    while ready := schedule.ready():
        joined = product(dict.fromkeys(home[wire] for wire in min(ready, key=growth)))
        home.update(dict.fromkeys(joined.wires, joined))
        possible = schedule.take_all_within(set(joined.wires), len(joined.wires))
        home.update(dict.fromkeys(joined.wires, _apply(joined, possible, on_pass)))
    (whole,) = set(home.values())
    return whole


def _apply(start: Vector, operations: Sequence[Apply], on_pass: Callable[[], None]) -> Vector:
    """Works in the memory of `start`, which nothing else may have seen."""
    wires, tensor = start.wires, start.tensor
    if len(wires) < _FUSION_THRESHOLD:
        axes = {wire: axis for axis, wire in enumerate(wires)}
        for operation in operations:
            apply_in_place(tensor, axes, operation)
        return start
    schedule = Schedule(operations)
    while ready := schedule.ready():
        if all(len(own) > BLOCK_WIDTH for own in ready):
            axes = {wire: axis for axis, wire in enumerate(wires)}
            apply_in_place(tensor, axes, schedule.take(ready[0]))
        else:
            wires = sweep(
                start.amplitudes, wires, *schedule.take_block(CHUNK_WIDTH, wires[-LINE_WIDTH:])
            )
        on_pass()
    return Vector(wires, start.amplitudes)
