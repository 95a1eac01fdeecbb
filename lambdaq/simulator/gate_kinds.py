"""What an operation asks of an engine: whether it mixes basis states, and whether it is Clifford.

Both are read from its matrix, so `Rz (pi / 2)`, a negative control and a user's `gate` need no
rules of their own.
"""

from functools import cache, lru_cache, reduce
from itertools import product
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from lambdaq.logic.arrays import bits_of, evaluate, table_of
from lambdaq.logic.functions import BooleanFunction, Table
from lambdaq.logic.network import Network
from lambdaq.quantum.operations import (
    NEGLIGIBLE,
    Apply,
    Control,
    Dense,
    Fourier,
    Operator,
    SignFlip,
    Standard,
    X,
    XorInto,
)

Matrix: TypeAlias = NDArray[np.complex128]

_MAX_CLIFFORD_WIRES = 3
# An entry that is no larger is the rounding error of a zero, such as cos(π/2).
_ZERO = 1e-15


class Clifford(NamedTuple):
    """A gate that takes Pauli products to Pauli products, on its controls and then its targets.

    `xs` and `zs` have the images of each wire's X and Z, such as `-XZ`.
    """

    xs: tuple[str, ...]
    zs: tuple[str, ...]
    matrix: Matrix


@lru_cache(maxsize=1024)
def matrix_of(operator: Standard | Dense) -> Matrix:
    matrix = np.array(operator.rows, np.complex128)
    matrix[abs(matrix) <= _ZERO] = 0
    return matrix


def mixes(operation: Apply) -> bool:
    """Whether it takes some basis state to a superposition."""
    if isinstance(operator := operation.operator, (Standard, Dense)):
        return _mixes(operator)
    return isinstance(operator, Fourier)


def branching(operation: Apply) -> int:
    """The most basis states that it makes of one."""
    return 1 << len(operation.targets) if mixes(operation) else 1


def as_clifford(operation: Apply) -> Clifford | None:
    if len(operation.controls) + len(operation.targets) > _MAX_CLIFFORD_WIRES:
        return None
    operator: Operator = operation.operator
    if isinstance(operator, Fourier) and len(operation.targets) == 1:
        operator = Standard("H")
    if not isinstance(operator, (Standard, Dense)):
        return None
    return _clifford(operator, tuple([value for _, value in operation.controls]))


def as_parities(operation: Apply) -> list[Apply] | None:
    """An oracle whose function only takes parities, as the Xs or Zs that do the same."""
    operator, wires, controls = operation.operator, operation.targets, operation.controls
    if not isinstance(operator, (SignFlip, XorInto)):
        return None
    if (parities := _parities(operator.function)) is None:
        return None
    if isinstance(operator, SignFlip):
        ((negated, inputs),) = parities
        signs = [Apply(Standard("Z"), (wires[k],), controls) for k in inputs]
        return signs + [Apply(Standard("Phase", (np.pi,)), (), controls)] * negated
    gates = []
    for target, (negated, inputs) in zip(wires[operator.function.inputs :], parities, strict=True):
        gates += [Apply(X, (target,), (*controls, Control(wires[k]))) for k in inputs]
        gates += [Apply(X, (target,), controls)] * negated
    return gates


@cache
def pauli_matrices(width: int) -> dict[str, Matrix]:
    """Each product on that many wires, by its letters."""
    if not width:
        return {"": np.ones((1, 1), np.complex128)}
    return {
        letter + rest: np.kron(matrix_of(Standard(letter)), matrix).astype(np.complex128)
        for letter in "IXYZ"
        for rest, matrix in pauli_matrices(width - 1).items()
    }


@lru_cache(maxsize=1024)
def _mixes(operator: Standard | Dense) -> bool:
    return bool(np.count_nonzero(matrix := matrix_of(operator)) > len(matrix))


@lru_cache(maxsize=16)
def _parities(function: BooleanFunction) -> list[tuple[bool, list[int]]] | None:
    """For each output, whether it is negated and the inputs that it adds up. None if not affine."""
    is_linear = isinstance(function, Network) and not any(gate.is_and for gate in function.gates)
    if not (is_linear or isinstance(function, Table)):
        return None
    # The value at zero, and then at each single 1.
    values = evaluate(function, np.eye(function.inputs, function.inputs + 1, 1, np.bool_))
    constants, slopes = values[:, 0], values[:, 1:] ^ values[:, :1]
    if isinstance(function, Table):
        table = constants[:, None]
        for slope in slopes.T[::-1]:
            table = np.hstack([table, table ^ slope[:, None]])
        if (table != bits_of(table_of(function), function.outputs)).any():
            return None
    return [
        (bool(c), np.flatnonzero(row).tolist()) for c, row in zip(constants, slopes, strict=True)
    ]


@lru_cache(maxsize=1024)
def _clifford(operator: Standard | Dense, control_values: tuple[int, ...]) -> Clifford | None:
    block = matrix_of(operator)
    matrix = np.eye(len(block) << len(control_values), dtype=np.complex128)
    start = len(block) * reduce(lambda number, bit: 2 * number + bit, control_values, 0)
    matrix[start : start + len(block), start : start + len(block)] = block
    paulis = pauli_matrices(width := len(matrix).bit_length() - 1)
    images = []
    for letter, wire in product("XZ", range(width)):
        image = matrix @ paulis[letter.rjust(wire + 1, "I").ljust(width, "I")] @ matrix.conj().T
        shares = {name: np.vdot(pauli, image).real for name, pauli in paulis.items()}
        name = max(shares, key=lambda name: abs(shares[name]))
        if abs(image - np.sign(shares[name]) * paulis[name]).max() > NEGLIGIBLE:
            return None
        images.append("+-"[bool(shares[name] < 0)] + name)
    return Clifford(tuple(images[:width]), tuple(images[width:]), matrix)
