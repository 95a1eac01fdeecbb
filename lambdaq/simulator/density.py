"""A mixed state, for exact noise: a density matrix for each group of joined qubits."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from string import ascii_letters
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from lambdaq.quantum.channels import Channel
from lambdaq.quantum.operations import Apply, Dense
from lambdaq.simulator.dense.kernels import Amplitudes, apply_in_place

MAX_DENSITY_QUBITS = 10

Chances: TypeAlias = NDArray[np.float64]


class TooWideError(Exception):
    """A gate would join more than MAX_DENSITY_QUBITS."""


class _Group(NamedTuple):
    """The tensor has a ket axis and then a bra axis for each wire. It is never changed."""

    wires: tuple[int, ...]
    tensor: Amplitudes

    def without(self, wire: int, bit: int) -> "_Group":
        """Where the wire has that value. Its trace is the chance of that."""
        place = self.wires.index(wire)
        tensor = np.asarray(self.tensor.take(bit, 2 * place).take(bit, 2 * place))
        return _Group(self.wires[:place] + self.wires[place + 1 :], tensor)

    def diagonal(self, wires: Sequence[int]) -> Chances:
        """With an axis for each of these wires. The others are traced out."""
        letters = dict(zip(self.wires, ascii_letters, strict=False))
        given, kept = [2 * letter for letter in letters.values()], map(letters.__getitem__, wires)
        diagonal: Chances = np.einsum(f"{''.join(given)}->{''.join(kept)}", self.tensor.real)
        return diagonal


class DensityMatrix:
    """The mixed state of a run. A wire that it has not seen is |0>."""

    def __init__(self) -> None:
        self._groups: dict[int, _Group] = {}

    def apply(self, operation: Apply) -> None:
        if not operation.wires:
            return
        wires, tensor = self._joined(operation.wires)
        # Conjugating before and after gives the bra axes the conjugate of the gate.
        for side in (0, 1):
            apply_in_place(tensor, {w: 2 * k + side for k, w in enumerate(wires)}, operation)
            np.conjugate(tensor, out=tensor)
        self._adopt(_Group(wires, tensor))

    def disturb(self, wire: int, channel: Channel) -> None:
        wires, tensor = self._joined([wire])
        ket = 2 * wires.index(wire)
        apply_in_place(tensor, {0: ket, 1: ket + 1}, Apply(_superoperator(channel), (0, 1)))
        self._adopt(_Group(wires, tensor))

    def drop(self, wire: int) -> None:
        """Traces it out, which leaves it |0>."""
        if group := self._groups.pop(wire, None):
            zero, one = group.without(wire, 0), group.without(wire, 1)
            self._adopt(_Group(zero.wires, zero.tensor + one.tensor))

    def measured(self, wire: int, least: float) -> Iterator[tuple[int, float, "DensityMatrix"]]:
        """Each outcome at least that likely, its chance, and the state with the wire |0>."""
        for bit in (0, 1):
            rest = self._group_of(wire).without(wire, bit)
            if (chance := float(rest.diagonal([]))) >= least:
                after = DensityMatrix()
                after._groups = {w: group for w, group in self._groups.items() if w != wire}
                after._adopt(_Group(rest.wires, rest.tensor / chance))
                yield bit, chance, after

    def distributions(self, wires: Sequence[int]) -> Iterator[tuple[list[int], Chances]]:
        """For each group, which of the wires it has, and the chance of each of their outcomes."""
        groups = {group.wires: group for group in map(self._group_of, wires)}
        for group in groups.values():
            own = [wire for wire in group.wires if wire in wires]
            yield own, group.diagonal(own).reshape(-1)

    def _group_of(self, wire: int) -> _Group:
        return self._groups.get(wire) or _Group((wire,), np.diag([1, 0j]))

    def _joined(self, wires: Sequence[int]) -> _Group:
        """In new memory."""
        groups = {group.wires: group.tensor for group in map(self._group_of, wires)}
        if len(joined := sum(groups, ())) > MAX_DENSITY_QUBITS:
            raise TooWideError
        product: Amplitudes = np.ones((), np.complex128)
        for tensor in groups.values():
            product = np.multiply.outer(product, tensor)
        return _Group(joined, product)

    def _adopt(self, group: _Group) -> None:
        self._groups.update(dict.fromkeys(group.wires, group))


@lru_cache(maxsize=64)
def _superoperator(channel: Channel) -> Dense:
    operators = np.array(channel.kraus_operators, np.complex128)
    return Dense(np.sum([np.kron(kraus, kraus.conj()) for kraus in operators], axis=0).tolist())
