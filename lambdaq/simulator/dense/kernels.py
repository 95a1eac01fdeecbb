"""Applies one operation to a tensor that has an axis of length 2 for each qubit."""

from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from types import EllipsisType
from typing import TypeAlias, TypeVar, assert_never

import numpy as np
from numpy.typing import NDArray

from lambdaq.logic.arrays import table_of
from lambdaq.quantum.operations import (
    Apply,
    Assertion,
    Box,
    Dense,
    Fourier,
    Permutation,
    SignFlip,
    Standard,
    XorInto,
)

Amplitudes: TypeAlias = NDArray[np.complexfloating]
_Entry = TypeVar("_Entry", bound=np.generic)

# If at most one state in this many is marked, it is quicker to visit only those.
_SPARSE = 16


def apply_in_place(tensor: Amplitudes, axes: Mapping[int, int], operation: Apply) -> None:
    """`axes` gives the axis of each wire. Any other axes are carried along."""
    targets = [axes[wire] for wire in operation.targets]
    view = _affected(tensor, targets, [(axes[wire], value) for wire, value in operation.controls])
    size = 1 << len(targets)
    result: Amplitudes
    match operator := operation.operator:
        case Standard() | Dense():
            result = _matrix(operator).astype(tensor.dtype, copy=False) @ view.reshape(size, -1)
        case Fourier(sign):
            transform = np.fft.ifft if sign > 0 else np.fft.fft
            result = transform(view.reshape(size, -1), axis=0, norm="ortho")
        case Permutation() | XorInto():
            result = view.reshape(size, -1)[_origins(operator)]
        case SignFlip() if targets and len(marked := _marked(operator)) * _SPARSE <= size:
            view[np.unravel_index(marked, (2,) * len(targets))] *= -1
            return
        case SignFlip():
            view *= _signs(operator).reshape(
                (2,) * len(targets) + (1,) * (view.ndim - len(targets))
            )
            return
        case Assertion() | Box():
            raise AssertionError("assertions are checked, and boxes opened, before the simulator")
        case _:
            assert_never(operator)
    view[...] = result.reshape(view.shape)


def apply_to_small(
    amplitudes: Amplitudes, wires: Sequence[int], operations: Iterable[Apply]
) -> None:
    """For a vector so short that picking its entries by index beats making views of it.

    The wires are its first axes, and any others are carried along.
    """
    width = len(amplitudes).bit_length() - 1
    axes = {wire: axis for axis, wire in enumerate(wires)}
    for operation in operations:
        if isinstance(operator := operation.operator, Standard):
            targets = tuple([axes[wire] for wire in operation.targets])
            controls = tuple([(axes[wire], value) for wire, value in operation.controls])
            places = _places(width, targets, controls)
            amplitudes[places] = _matrix(operator).dot(amplitudes[places])
        else:
            apply_in_place(amplitudes.reshape((2,) * width), axes, operation)


def product_matrix(operations: Iterable[Apply], wires: Sequence[int]) -> Amplitudes:
    """The product of the operations, with the first of a few `wires` most significant."""
    matrix = np.eye(1 << len(wires), dtype=np.complex128)
    apply_to_small(matrix.reshape(-1), wires, operations)
    return matrix


def _affected(
    tensor: NDArray[_Entry], targets: Sequence[int], controls: Iterable[tuple[int, int]]
) -> NDArray[_Entry]:
    """A view of where the control axes have their values, with the target axes first."""
    selection: list[slice | EllipsisType] = [*[slice(None)] * tensor.ndim, ...]
    for axis, value in controls:
        selection[axis] = slice(value, value + 1)
    others = [axis for axis in range(tensor.ndim) if axis not in targets]
    return tensor[tuple(selection)].transpose([*targets, *others])


@lru_cache(maxsize=1024)
def _places(
    width: int, targets: tuple[int, ...], controls: tuple[tuple[int, int], ...]
) -> NDArray[np.intp]:
    indices = np.arange(1 << width).reshape((2,) * width)
    return _affected(indices, targets, controls).reshape(1 << len(targets), -1)


@lru_cache(maxsize=256)
def _matrix(operator: Standard | Dense) -> Amplitudes:
    return np.array(operator.rows, dtype=np.complex128)


@lru_cache(maxsize=16)
def _marked(operator: SignFlip) -> NDArray[np.intp]:
    return np.flatnonzero(table_of(operator.function))


@lru_cache(maxsize=16)
def _signs(operator: SignFlip) -> NDArray[np.int8]:
    return np.where(table_of(operator.function), np.int8(-1), np.int8(1))


@lru_cache(maxsize=16)
def _origins(operator: Permutation | XorInto) -> NDArray[np.intp]:
    """For each basis state, the one that the operator takes to it."""
    if isinstance(operator, Permutation):
        return table_of(operator.function.inverse).astype(np.intp, copy=False)
    table, outputs = table_of(operator.function), operator.function.outputs
    indices = np.arange(len(table) << outputs, dtype=np.intp)
    origins: NDArray[np.intp] = indices ^ table[indices >> outputs]
    return origins
