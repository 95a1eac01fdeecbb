"""The expectations of many Pauli strings in one vector.

A string takes the ket k to k ⊕ x, with a sign for each bit of k & z and a factor i for each Y. So
strings with the same x differ only in the signs with which they add up conj ψ(k ⊕ x) · ψ(k). All
the diagonal ones, for example, add up the probabilities. With k as a row and a column, those sums
are one product of matrices.
"""

from collections import defaultdict

import numpy as np
from numpy.typing import NDArray

from lambdaq.simulator.dense.kernels import Amplitudes

# This bounds the tables of signs.
_STRINGS_AT_ONCE = 128
_POWERS_OF_I = np.array([1, 1j, -1, -1j])


def expectations(amplitudes: Amplitudes, letters: NDArray[np.bytes_]) -> NDArray[np.float64]:
    """`letters` has a row for each string, and a column for each axis of the vector."""
    width = letters.shape[1]
    places = 1 << np.arange(width)[::-1]
    is_y = letters == b"Y"
    xs, zs = (is_y | (letters == b"X")) @ places, (is_y | (letters == b"Z")) @ places
    with_x = defaultdict(list)
    for string, x in enumerate(xs.tolist()):
        with_x[x].append(string)

    table = amplitudes.reshape(-1, 1 << width // 2)
    kets_of_rows, columns = np.arange(0, table.size, table.shape[1]), np.arange(table.shape[1])
    rows = np.arange(len(table))[:, None]
    sums = np.empty(len(letters), np.complex128)
    for x, strings in with_x.items():
        x_of_row, x_of_column = divmod(x, len(columns))
        products = table[rows ^ x_of_row, columns ^ x_of_column] if x else table.copy()
        np.conjugate(products, out=products)
        products *= table
        for start in range(0, len(strings), _STRINGS_AT_ONCE):
            z = zs[some := strings[start : start + _STRINGS_AT_ONCE], None]
            by_column = _signs(z & kets_of_rows) @ products.view(table.real.dtype)
            sums[some] = np.vecdot(_signs(z & columns), by_column.view(np.complex128))
    found: NDArray[np.float64] = (sums * _POWERS_OF_I[is_y.sum(axis=1) % 4]).real
    return found


def _signs(bits: NDArray[np.intp]) -> NDArray[np.float64]:
    return np.where(np.bitwise_count(bits) & 1, -1.0, 1.0)
