"""The quantum Shannon decomposition.

From Shende, Bullock and Markov, "Synthesis of quantum logic circuits" (2006, quant-ph/0406176).
A unitary on n qubits is four unitaries on the last n - 1, with three *multiplexed* rotations of the
first between them: rotations whose angle depends on the values of the other qubits.

    ─┤   ├─     ───────Rz───────Ry───────Rz───────
     │ U │   =         │        │        │
    ═┤   ├═     ═[ A ]═╧═[ B ]══╧═[ C ]══╧═[ D ]══

Each step is a stable factorisation, so a small rotation is kept as well as a large one.
"""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import cossin, schur

from lambdaq.quantum.multiplexing import multiplexed_rotation
from lambdaq.quantum.operations import Apply

Matrix: TypeAlias = NDArray[np.complex128]
Synthesiser: TypeAlias = Callable[[Matrix], list[Apply]]

# What LAPACK leaves of a zero.
_ROUNDING = 1e-15


def width_of(matrix: Matrix) -> int:
    return len(matrix).bit_length() - 1


def is_block_diagonal(matrix: Matrix) -> bool:
    """Whether the first qubit only chooses what is done to the others."""
    half = len(matrix) // 2
    return bool(abs(matrix[:half, half:]).max() < _ROUNDING)


def shannon_step(matrix: Matrix, smaller: Synthesiser) -> list[Apply]:
    """Gates on the wires from 0. `smaller` gives those of a matrix on one qubit less."""
    half = len(matrix) // 2
    if is_block_diagonal(matrix):
        return _multiplexed_unitary(matrix[:half, :half], matrix[half:, half:], smaller)
    (left_0, left_1), angles, (right_0, right_1) = cossin(matrix, half, half, separate=True)
    return [
        *_multiplexed_unitary(right_0, right_1, smaller),
        *_multiplexed_rotation("Ry", 2 * angles),
        *_multiplexed_unitary(left_0, left_1, smaller),
    ]


def _multiplexed_unitary(if_zero: Matrix, if_one: Matrix, smaller: Synthesiser) -> list[Apply]:
    """The two are V D W and V D† W, for a diagonal D."""
    squares, last = schur(if_zero @ if_one.conj().T, output="complex")
    angles = np.angle(squares.diagonal())
    first = np.exp(0.5j * angles)[:, None] * (last.conj().T @ if_one)
    down = {wire: wire + 1 for wire in range(width_of(first))}
    return [
        *[gate.renamed(down) for gate in smaller(first)],
        *_multiplexed_rotation("Rz", -angles),
        *[gate.renamed(down) for gate in smaller(last)],
    ]


def _multiplexed_rotation(name: str, angles: NDArray[np.float64]) -> list[Apply]:
    """Rotates wire 0 by `angles[x]` where the wires after it hold x."""
    controls = range(1, len(angles).bit_length())
    return list(multiplexed_rotation(name, angles.tolist(), controls, 0, _ROUNDING))
