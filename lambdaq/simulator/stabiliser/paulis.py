"""Pauli products as bits, and Gaussian elimination on the generators of a stabiliser group."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
import stim
from numpy.typing import NDArray

POWERS_OF_I = (1, 1j, -1, -1j)


class Pauli(NamedTuple):
    """i^turns X^x Z^z, where bit q of `x` and of `z` is for qubit q."""

    x: int
    z: int
    turns: int

    def times(self, other: "Pauli") -> "Pauli":
        turns = self.turns + other.turns + 2 * (self.z & other.x).bit_count()
        return Pauli(self.x ^ other.x, self.z ^ other.z, turns % 4)

    def acting_on(self, ket: int, amplitude: complex) -> tuple[int, complex]:
        """The term that it makes of this one. If it is a stabiliser, the state has both."""
        turns = self.turns + 2 * (self.z & ket).bit_count()
        return ket ^ self.x, amplitude * POWERS_OF_I[turns % 4]


def numbers_of(packed: NDArray[np.uint8]) -> list[int]:
    """Of each row of one of Stim's packed tables."""
    return [int.from_bytes(row, "little") for row in map(bytes, packed)]


def bit_table(numbers: Sequence[int], qubits: Sequence[int]) -> NDArray[np.uint8]:
    """A row for each number, with its bits for these qubits."""
    size = max([max(qubits, default=0), *map(int.bit_length, numbers)]) // 8 + 1
    packed = np.frombuffer(b"".join([n.to_bytes(size, "little") for n in numbers]), np.uint8)
    return np.unpackbits(packed.reshape(-1, size), axis=1, bitorder="little")[:, qubits]


def mask_of(qubits: Iterable[int]) -> int:
    return sum([1 << qubit for qubit in qubits])


def qubits_in(mask: int) -> Iterator[int]:
    while mask:
        yield (qubit := mask.bit_length() - 1)
        mask ^= 1 << qubit


def generators_of(inverse: stim.Tableau) -> list[Pauli]:
    _, _, xs, zs, _, signs = inverse.inverse().to_numpy(bit_packed=True)
    negated = int.from_bytes(signs.tobytes(), "little")
    return [
        Pauli(x, z, (2 * (negated >> row & 1) + (x & z).bit_count()) % 4)
        for row, (x, z) in enumerate(zip(numbers_of(xs), numbers_of(zs), strict=True))
    ]


def generator_flipping(inverse: stim.Tableau, qubit: int) -> Pauli:
    """One with an X or a Y on the qubit, whose value must be uncertain."""
    anticommutes, _ = inverse.z_output(qubit).to_numpy()
    generator = inverse.inverse_z_output(int(anticommutes.argmax()))
    x, z = numbers_of(np.stack(generator.to_numpy(bit_packed=True)))
    return Pauli(x, z, (2 * (generator.sign == -1) + (x & z).bit_count()) % 4)


def stim_products(rows: Sequence[Pauli], qubits: Sequence[int]) -> list[stim.PauliString]:
    """The rows act only on these qubits, which are numbered afresh."""
    xs, zs = [bit_table([row[k] for row in rows], qubits).astype(np.bool_) for k in (0, 1)]
    signs = [POWERS_OF_I[(row.turns - (row.x & row.z).bit_count()) % 4] for row in rows]
    return [
        stim.PauliString.from_numpy(xs=x, zs=z, sign=sign)
        for x, z, sign in zip(xs, zs, signs, strict=True)
    ]


def eliminate(rows: Iterable[Pauli], part: int, mask: int) -> tuple[dict[int, Pauli], list[Pauli]]:
    """Row echelon form in the masked bits of `x` (part 0) or of `z` (part 1).

    It gives the rows that have such a bit, by their highest, and those that are left with none.
    """
    pivots: dict[int, Pauli] = {}
    others = []
    for row in rows:
        while (lead := (row[part] & mask).bit_length() - 1) in pivots:
            row = row.times(pivots[lead])
        if lead < 0:
            others.append(row)
        else:
            pivots[lead] = row
    return pivots, others


class Canonical(NamedTuple):
    """Generators in reduced row echelon form, with the X bits before the Z bits, by their pivots.

    The form is unique. So that of a product state is made of those of its factors.
    """

    flips: dict[int, Pauli]
    checks: dict[int, Pauli]

    @classmethod
    def of(cls, generators: Iterable[Pauli]) -> "Canonical":
        flips, diagonal = eliminate(generators, 0, -1)
        checks, _ = eliminate(diagonal, 1, -1)
        for rows, pivots, part in ((checks, checks, 1), (flips, flips, 0), (flips, checks, 1)):
            mask = mask_of(pivots)
            for lead in sorted(rows):
                others = mask ^ 1 << lead if rows is pivots else mask
                for qubit in qubits_in(rows[lead][part] & others):
                    rows[lead] = rows[lead].times(pivots[qubit])
        return cls(flips, checks)

    @property
    def rows(self) -> list[Pauli]:
        return [*self.flips.values(), *self.checks.values()]

    def some_ket(self) -> int:
        """A basis state that passes every check, and so is in the state."""
        return mask_of(lead for lead, check in self.checks.items() if check.turns)
