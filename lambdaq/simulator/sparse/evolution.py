"""Applies gates to sparse vectors, each gate to all of the terms at once.

Most gates take a basis state to one other, and so only flip bits and turn phases in place. For the
rest, the terms that differ only in the targets are gathered in a column, for the matrix to act on.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from itertools import count

import numpy as np
from numpy.typing import NDArray

from lambdaq.logic.arrays import evaluate
from lambdaq.quantum.operations import (
    Apply,
    Classical,
    Dense,
    Fourier,
    Permutation,
    SignFlip,
    Standard,
    X,
)
from lambdaq.simulator.gate_kinds import Matrix, matrix_of, mixes
from lambdaq.simulator.sparse.kets import (
    WORD,
    Kets,
    bit_rows,
    classes,
    column_of,
    flip,
    flip_by_index,
    has_value,
    indices_at,
    mask_of,
    number_of,
    words_for,
)
from lambdaq.simulator.sparse.vector import SparseVector

# What is left where two terms cancel.
_NEGLIGIBLE = 1e-14
_TERMS_AT_ONCE = 1 << 16
# A gate on fewer terms than this is too quick to be reported.
_LONG_PASS = 1 << 12

_Where = NDArray[np.bool_] | bool


class TooManyTermsError(Exception):
    """A state has more amplitudes that are not zero than the caller allows."""


def evolve(
    factors: Sequence[SparseVector],
    operations: Iterable[Apply],
    most: int,
    on_pass: Callable[[], None],
) -> SparseVector:
    """The product of the factors after the operations, if it never has over `most` terms."""
    if math.prod([len(factor.amplitudes) for factor in factors]) > most:
        raise TooManyTermsError
    terms = _Terms(factors, most)
    for operation in operations:
        terms.apply(operation)
        if len(terms.amplitudes) >= _LONG_PASS:
            on_pass()
    return SparseVector(terms.places, terms.kets, terms.amplitudes)


class _Terms:
    """A sparse vector in memory of its own, where it can be changed."""

    def __init__(self, factors: Sequence[SparseVector], most: int) -> None:
        self._most = most
        words = words_for(sum([len(factor.places) for factor in factors]))
        widest = max(factors, key=lambda factor: len(factor.places))
        # The widest keeps its places, unless it has lost so many wires that it would waste a word.
        if len(widest.kets) > words:
            widest = SparseVector({}, np.zeros((1, 1), WORD), np.ones(1, np.complex128))
        self.places = dict(widest.places)
        self.amplitudes = widest.amplitudes.copy()
        self.kets: Kets = np.zeros((words, len(self.amplitudes)), WORD)
        self.kets[: len(widest.kets)] = widest.kets
        if others := [factor for factor in factors if factor is not widest]:
            self._join(others)

    def _join(self, factors: Sequence[SparseVector]) -> None:
        taken = set(self.places.values())
        free = (place for place in count() if place not in taken)
        constant, phase = 0, 1 + 0j
        for factor in factors:
            self.places.update(zip(factor.places, free, strict=False))
            moves = [(old, self.places[wire]) for wire, old in factor.places.items()]
            if len(factor.amplitudes) == 1:
                ket = number_of(factor.kets)
                constant |= sum([(ket >> old & 1) << new for old, new in moves])
                phase *= factor.amplitudes.item()
                continue
            moved = np.zeros((len(self.kets), len(factor.amplitudes)), WORD)
            for old, new in moves:
                flip(moved, new, has_value(factor.kets, old))
            self.kets = (self.kets[:, :, None] | moved[:, None, :]).reshape(len(moved), -1)
            self.amplitudes = np.multiply.outer(self.amplitudes, factor.amplitudes).reshape(-1)
        self.kets |= column_of(constant, len(self.kets))
        self.amplitudes *= phase

    def apply(self, operation: Apply) -> None:
        where: _Where = True
        for wire, value in operation.controls:
            is_met = has_value(self.kets, self.places[wire], value)
            where = is_met if where is True else where & is_met
        places = [self.places[wire] for wire in operation.targets]
        if (operator := operation.operator) == X:
            flip(self.kets, places[0], where)
        elif not isinstance(operator, (Standard, Dense, Fourier)):
            assert isinstance(operator, Classical)
            self._compute(operator, places, np.broadcast_to(where, len(self.amplitudes)))
        elif isinstance(operator, Fourier) or mixes(operation):
            self._mix(operator, places, np.broadcast_to(where, len(self.amplitudes)))
        else:
            self._move(matrix_of(operator), places, where)

    def _move(self, matrix: Matrix, places: Sequence[int], where: _Where) -> None:
        """For a matrix with one entry in each column."""
        indices = indices_at(self.kets, places)
        np.multiply(self.amplitudes, matrix.sum(axis=0)[indices], self.amplitudes, where=where)
        if (changes := abs(matrix).argmax(axis=0) ^ np.arange(len(matrix))).any():
            flip_by_index(self.kets, places, changes[indices] * where)

    def _compute(self, operator: Classical, places: list[int], where: NDArray[np.bool_]) -> None:
        function = operator.function
        for start in range(0, len(where), _TERMS_AT_ONCE):
            some = slice(start, start + _TERMS_AT_ONCE)
            inputs = bit_rows(kets := self.kets[:, some], places[: function.inputs])
            outputs = evaluate(function, inputs)
            if isinstance(operator, SignFlip):
                self.amplitudes[some][outputs[0] & where[some]] *= -1
                continue
            changes = outputs ^ inputs if isinstance(operator, Permutation) else outputs
            for place, row in zip(places[len(places) - len(changes) :], changes, strict=True):
                flip(kets, place, row & where[some])

    def _mix(
        self, operator: Standard | Dense | Fourier, places: list[int], where: NDArray[np.bool_]
    ) -> None:
        if not where.any():
            return
        # Half of the entries may yet cancel.
        if 1 << len(places) > (room := 2 * self._most):
            raise TooManyTermsError
        kets = self.kets.compress(where, axis=1)
        indices = indices_at(kets, places)
        kets &= ~mask_of(places, len(kets))
        is_certain = (indices == indices[0]).all()
        distinct, labels = (np.arange(len(indices)),) * 2 if is_certain else classes(kets)
        if len(distinct) << len(places) > room:
            raise TooManyTermsError
        block = np.zeros((1 << len(places), len(distinct)), np.complex128)
        block[indices, labels] = self.amplitudes[where]
        if isinstance(operator, Fourier):
            transform = np.fft.ifft if operator.sign > 0 else np.fft.fft
            block = transform(block, axis=0, norm="ortho")
        else:
            block = matrix_of(operator) @ block
        indices, labels = (abs(block) > _NEGLIGIBLE).nonzero()
        if len(indices) + np.count_nonzero(others := ~where) > self._most:
            raise TooManyTermsError
        flip_by_index(kets := kets.take(distinct[labels], axis=1), places, indices)
        self.kets = np.hstack([self.kets.compress(others, axis=1), kets])
        self.amplitudes = np.concatenate([self.amplitudes[others], block[indices, labels]])
