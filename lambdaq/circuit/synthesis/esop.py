"""Finds a short exclusive-or sum of products (ESOP) for a truth table.

A function f with the cofactors f0 and f1 in x can be expanded in three ways:

    Shannon: !x f0 ^ x f1     positive Davio: f0 ^ x (f0 ^ f1)     negative Davio: f1 ^ !x (f0 ^ f1)

A choice for each variable gives a *Kronecker form*. All Shannon is the list of minterms, and all
positive Davio is the algebraic normal form. From each of those two, one choice is changed at a time
while that saves products. A table is one integer, so each step is a few operations on it.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache, reduce
from operator import or_
from typing import NamedTuple, TypeAlias

import numpy as np

from lambdaq.logic.arrays import BitRows
from lambdaq.quantum.operations import Control

Product: TypeAlias = tuple[Control, ...]
# For each product of inputs, in the order of their wires, the outputs that it is added to.
Esop: TypeAlias = dict[Product, list[int]]


class _Expansion(NamedTuple):
    """Which of f0, f1 and f0 ^ f1 it keeps, and the value, if any, that x must have for each."""

    parts: tuple[int, int]
    values: tuple[int | None, int | None]


_SHANNON = _Expansion((0, 1), (0, 1))
_POSITIVE = _Expansion((0, 2), (None, 1))
_NEGATIVE = _Expansion((1, 2), (None, 0))


def esops(tables: BitRows, max_products: int) -> Iterator[Esop]:
    """Forms of the outputs, which are the rows: the best for each, and the best for all at once."""
    inputs = tables.shape[1].bit_length() - 1
    packed = np.packbits(tables, axis=1, bitorder="little")
    columns = {k: int.from_bytes(row.tobytes(), "little") for k, row in enumerate(packed)}
    forms = []
    for output, column in columns.items():
        forms.append(_shortest({output: column}, inputs))
        if forms[-1].size > max_products:
            return
    if forms[1:] and (joint := _shortest(columns, inputs)).size <= max_products:
        yield _merged([joint])
    if sum(form.size for form in forms) <= max_products:
        yield _merged(forms)


class _KroneckerForm:
    """Of some outputs. Bit k of one's coefficients says whether it has the k-th product."""

    def __init__(self, tables: dict[int, int], inputs: int) -> None:
        self.coefficients = tables
        self._expansions = [_SHANNON] * inputs

    @property
    def size(self) -> int:
        return reduce(or_, self.coefficients.values()).bit_count()

    def products(self, output: int) -> Iterator[Product]:
        choices = [
            [() if value is None else (Control(wire, value),) for value in expansion.values]
            for wire, expansion in enumerate(self._expansions)
        ]
        digits = f"{self.coefficients[output]:b}"[::-1]
        index = -1
        while (index := digits.find("1", index + 1)) >= 0:
            bits = [index >> place & 1 for place in reversed(range(len(choices)))]
            yield tuple([c for choice, bit in zip(choices, bits, strict=True) for c in choice[bit]])

    def change(self, wire: int, allowed: Sequence[_Expansion]) -> bool:
        """Takes the expansion with fewest products, and then literals. Says if it is another."""
        inputs, old = len(self._expansions), self._expansions[wire]
        shift = 1 << inputs - 1 - wire
        mask = _where_zero(shift, 1 << inputs)
        parts = {}
        for output, coefficients in self.coefficients.items():
            low, high = coefficients & mask, coefficients >> shift & mask
            # Any two of the three parts add up to the third.
            known = dict(zip(old.parts, (low, high), strict=True))
            parts[output] = [known[k] if k in known else low ^ high for k in range(3)]
        sizes = [reduce(or_, part).bit_count() for part in zip(*parts.values(), strict=True)]

        def rank(expansion: _Expansion) -> tuple[int, int, bool]:
            first, second = [sizes[k] for k in expansion.parts]
            return first + second, second + first * (expansion == _SHANNON), expansion != old

        self._expansions[wire] = new = min(allowed, key=rank)
        if new != old:
            first, second = new.parts
            self.coefficients = {k: p[first] | p[second] << shift for k, p in parts.items()}
        return new != old


def _shortest(tables: dict[int, int], inputs: int) -> _KroneckerForm:
    forms = []
    for start in (_POSITIVE, _SHANNON):
        forms.append(form := _KroneckerForm(tables, inputs))
        for wire in range(inputs):
            form.change(wire, [start])
        size = None
        while size != (size := form.size):
            for wire in range(inputs):
                form.change(wire, (_POSITIVE, _NEGATIVE, _SHANNON))
    return min(forms, key=lambda form: form.size)


@lru_cache(maxsize=64)
def _where_zero(bit: int, size: int) -> int:
    """The table of the indices below `size` that lack the bit."""
    mask, length = (1 << bit) - 1, 2 * bit
    while length < size:
        mask |= mask << length
        length *= 2
    return mask


def _merged(forms: Sequence[_KroneckerForm]) -> Esop:
    esop: Esop = defaultdict(list)
    for form in forms:
        for output in form.coefficients:
            for product in form.products(output):
                esop[product].append(output)
    return esop
