"""Runs a Boolean function on many inputs at once."""

from typing import Any, TypeAlias, assert_never

import numpy as np
from numpy.typing import NDArray

from lambdaq.logic.arithmetic import (
    Addition,
    Arithmetic,
    Constant,
    ConstantAddition,
    LessThan,
    ModularMultiplication,
)
from lambdaq.logic.functions import BooleanFunction, InversePair, Table
from lambdaq.logic.network import Network

# A row for each bit, the most significant first, and a column for each case.
BitRows: TypeAlias = NDArray[np.bool_]
# Of `int64`, or of Python's integers if they are wider.
Numbers: TypeAlias = NDArray[Any]

_MAX_MACHINE_BITS = 62
_CASES_AT_ONCE = 1 << 16


def evaluate(function: BooleanFunction, bits: BitRows) -> BitRows:
    match function:
        case Network():
            return rows_of(function.run(columns_of(bits), bits.shape[1]), bits.shape[1])
        case InversePair():
            return evaluate(function.forward, bits)
        case Table():
            values = [function.values[x] for x in numbers_of(bits).tolist()]
            return bits_of(np.array(values, _type_for(function.outputs)), function.outputs)
        case _:
            return bits_of(_calculated(function, numbers_of(bits)), function.outputs)


def table_of(function: BooleanFunction) -> Numbers:
    """Its value for each input."""
    if isinstance(function, Table):
        return np.array(function.values, _type_for(function.outputs))
    table: Numbers = np.empty(size := 1 << function.inputs, _type_for(function.outputs))
    for first in range(0, size, _CASES_AT_ONCE):
        inputs = np.arange(first, last := min(first + _CASES_AT_ONCE, size))
        if isinstance(function, Arithmetic):
            table[first:last] = _calculated(function, inputs)
        else:
            table[first:last] = numbers_of(evaluate(function, bits_of(inputs, function.inputs)))
    return table


def numbers_of(bits: BitRows) -> Numbers:
    numbers: Numbers = np.zeros(bits.shape[1], _type_for(len(bits)))
    for row in bits:
        numbers <<= 1
        numbers |= row
    return numbers


def bits_of(numbers: Numbers, width: int) -> BitRows:
    bits = np.empty((width, len(numbers)), np.bool_)
    for place, row in enumerate(bits[::-1]):
        row[:] = numbers >> place & 1
    return bits


def _calculated(function: Arithmetic, inputs: Numbers) -> Numbers:
    mask: int = (1 << (width := function.width)) - 1
    results: Numbers
    match function:
        case Addition(sign=sign):
            x = inputs >> width
            results = x << width | (inputs + sign * x) & mask
        case ConstantAddition(amount=amount):
            results = (inputs + amount) & mask
        case ModularMultiplication(factor=factor, modulus=modulus):
            wide: Numbers = inputs.astype(_type_for(2 * width))
            results = np.where(inputs < modulus, wide * factor % modulus, wide).astype(inputs.dtype)
        case LessThan():
            results = (inputs >> width < inputs & mask).astype(np.int64)
        case Constant(value=value):
            results = np.full(len(inputs), value, _type_for(width))
        case _:
            assert_never(function)
    return results


def columns_of(bits: BitRows) -> list[int]:
    """Each row as one integer, as a network is run on."""
    packed = np.packbits(bits, axis=1, bitorder="little")
    return [int.from_bytes(row.tobytes(), "little") for row in packed]


def rows_of(columns: list[int], cases: int) -> BitRows:
    size = (cases + 7) // 8
    packed = np.frombuffer(b"".join([c.to_bytes(size, "little") for c in columns]), np.uint8)
    rows = np.unpackbits(packed.reshape(len(columns), size), axis=1, count=cases, bitorder="little")
    return rows.view(np.bool_)


def _type_for(width: int) -> type:
    return np.int64 if width <= _MAX_MACHINE_BITS else np.object_
