"""A state as the basis states that are in it, and their amplitudes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np
from numpy.typing import NDArray

from lambdaq.quantum.pauli import PauliProduct
from lambdaq.simulator.engine import Sampler, TooManyOutcomesError
from lambdaq.simulator.names import EngineName
from lambdaq.simulator.sparse.kets import (
    Indices,
    Kets,
    bit_rows,
    classes,
    has_value,
    mask_of,
    number_of,
    numbers_at,
)


@dataclass(frozen=True, eq=False)
class SparseVector:
    """A GroupState as its terms, in no order. A place that no wire has is 0 in every ket."""

    engine: ClassVar[EngineName] = "sparse"
    places: Mapping[int, int]
    kets: Kets
    amplitudes: NDArray[np.complex128]

    @cached_property
    def wires(self) -> tuple[int, ...]:
        return tuple(self.places)

    def support(self, most: int) -> int:
        return len(self.amplitudes)

    def largest(self, most: int) -> list[tuple[int, complex]]:
        chosen = np.argsort(-abs(self.amplitudes).round(9), kind="stable")[:most]
        numbers = numbers_at(self.kets[:, chosen], self._places_of(self.wires))
        return list(zip(numbers, self.amplitudes[chosen].tolist(), strict=True))

    def weights(self, wire: int) -> tuple[float, float]:
        bits = has_value(self.kets, self.places[wire])
        zero, one = np.bincount(bits, self._probabilities, minlength=2).tolist()
        return zero / (zero + one), one / (zero + one)

    def expectation(self, product: PauliProduct) -> float:
        flipped = self._mask([wire for wire, letter in product.items() if letter != "Z"])
        signed = self._mask([wire for wire, letter in product.items() if letter != "X"])
        is_odd = np.bitwise_count(self.kets & signed).sum(axis=0) & 1
        image = np.where(is_odd, -self.amplitudes, self.amplitudes)
        partners = self.amplitudes
        if flipped.any():
            distinct, labels = classes(np.hstack([self.kets, self.kets ^ flipped]))
            by_label = np.zeros(len(distinct), np.complex128)
            by_label[labels[: len(image)]] = self.amplitudes
            partners = by_label[labels[len(image) :]]
        turn = 1j ** ([*product.values()].count("Y") % 4)
        return float((turn * np.vdot(partners, image)).real)

    def outcomes(self, wires: Sequence[int], least: float, most: int) -> list[tuple[int, float]]:
        distinct, labels = classes(self.kets & self._mask(wires))
        weights = np.bincount(labels, self._probabilities)
        if len(likely := np.flatnonzero(weights >= least)) > most:
            raise TooManyOutcomesError
        numbers = numbers_at(self.kets[:, distinct[likely]], self._places_of(wires))
        return list(zip(numbers, weights[likely].tolist(), strict=True))

    def sampler(self, wires: Sequence[int]) -> Sampler:
        ladder, places = np.cumsum(self._probabilities), self._places_of(wires)

        def draw(shots: int, random: np.random.Generator) -> NDArray[np.uint8]:
            chosen = np.searchsorted(ladder, random.random(shots) * ladder[-1], side="right")
            return bit_rows(self.kets[:, chosen], places).view(np.uint8).T

        return draw

    def collapse(self, values: Mapping[int, int]) -> "SparseVector":
        own = [wire for wire in self.places if wire in values]
        chosen = self._agreeing(own, values)
        amplitudes = self.amplitudes[chosen]
        return SparseVector(
            {wire: place for wire, place in self.places.items() if wire not in values},
            self.kets[:, chosen] & ~self._mask(own),
            amplitudes / np.linalg.norm(amplitudes),
        )

    def phase_at(self, values: Mapping[int, int]) -> complex:
        amplitude = complex(self.amplitudes[self._agreeing(self.wires, values)[0]])
        return amplitude / abs(amplitude)

    def renamed(self, names: Mapping[int, int]) -> "SparseVector":
        places = {names.get(wire, wire): place for wire, place in self.places.items()}
        return SparseVector(places, self.kets, self.amplitudes)

    def constants(self) -> dict[int, int]:
        """The wires that have one value in every term, and that value."""
        ones = number_of(np.bitwise_and.reduce(self.kets, axis=1))
        varying = number_of(np.bitwise_or.reduce(self.kets, axis=1)) ^ ones
        if varying.bit_count() == len(self.places):
            return {}
        return {w: ones >> p & 1 for w, p in self.places.items() if not varying >> p & 1}

    @cached_property
    def _probabilities(self) -> NDArray[np.float64]:
        weights = self.amplitudes.real**2 + self.amplitudes.imag**2
        return weights / float(weights.sum())

    def _places_of(self, wires: Sequence[int]) -> list[int]:
        return [self.places[wire] for wire in wires]

    def _mask(self, wires: Sequence[int]) -> Kets:
        return mask_of(self._places_of(wires), len(self.kets))

    def _agreeing(self, wires: Sequence[int], values: Mapping[int, int]) -> Indices:
        wanted = self._mask([wire for wire in wires if values[wire]])
        return np.flatnonzero((self.kets & self._mask(wires) == wanted).all(axis=0))
