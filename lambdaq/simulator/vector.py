"""A state vector whose axes stand in whatever order the last operation left them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from lambdaq.operations import Apply
from lambdaq.simulator.fusion import BLOCK_WIDTH, fuse
from lambdaq.simulator.kernels import Amplitudes, apply_in_place, matrix_of

# Below this many qubits, building a block's matrix costs more than it saves.
_FUSION_THRESHOLD = 11


@dataclass(frozen=True, slots=True)
class Vector:
    """Never changed once made, so the paths of a run can share it."""

    wires: tuple[int, ...]
    amplitudes: Amplitudes

    @property
    def tensor(self) -> Amplitudes:
        return self.amplitudes.reshape((2,) * len(self.wires))


def product(vectors: Sequence[Vector]) -> Vector:
    """The tensor product, in new memory."""
    wires: tuple[int, ...] = ()
    amplitudes: Amplitudes = np.ones(1, dtype=np.complex128)
    for vector in sorted(vectors, key=lambda vector: len(vector.wires)):
        wires += vector.wires
        amplitudes = np.multiply.outer(amplitudes, vector.amplitudes).reshape(-1)
    return Vector(wires, amplitudes)


def evolve(
    factors: Sequence[Vector], operations: Sequence[Apply], on_pass: Callable[[], None]
) -> Vector:
    """The product of the factors after the operations. `on_pass` follows each long step."""
    start = product(factors)
    wires, amplitudes = start.wires, start.amplitudes
    shape = (2,) * len(wires)
    if len(wires) < _FUSION_THRESHOLD:
        axes = {wire: axis for axis, wire in enumerate(wires)}
        for operation in operations:
            apply_in_place(start.tensor, axes, operation)
        return start
    spare = np.empty_like(amplitudes)
    for block in fuse(operations):
        axes = {wire: axis for axis, wire in enumerate(wires)}
        if len(block.wires) > BLOCK_WIDTH:
            apply_in_place(amplitudes.reshape(shape), axes, block.operations[0])
        else:
            front = sorted(block.wires, key=axes.__getitem__)
            wires = (*front, *(wire for wire in wires if wire not in block.wires))
            reordered = amplitudes.reshape(shape).transpose([axes[wire] for wire in wires])
            np.copyto(spare.reshape(shape), reordered)
            rows = 1 << len(front)
            matrix = matrix_of(block.operations, front)
            np.matmul(matrix, spare.reshape(rows, -1), out=amplitudes.reshape(rows, -1))
        on_pass()
    return Vector(wires, amplitudes)
