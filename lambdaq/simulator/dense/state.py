"""The state of a run: groups of qubits that no gate has yet joined, each a vector of its own."""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from lambdaq.quantum.operations import SWAP, Apply, Control
from lambdaq.quantum.pauli import PauliProduct
from lambdaq.simulator.dense.kernels import Amplitudes, matrix_of
from lambdaq.simulator.dense.measurement import (
    Bits,
    collapse,
    count_outcomes,
    marginal,
    pauli_expectation,
    weights_of_wire,
)
from lambdaq.simulator.dense.vector import Vector, evolve, product
from lambdaq.simulator.memory import require_memory

_MAX_QUEUE_LENGTH = 20_000
_ZERO: Amplitudes = np.array([1, 0], np.complex128)
_ZERO_IN_SINGLE: Amplitudes = _ZERO.astype(np.complex64)


class TooManyOutcomesError(Exception):
    """A measurement has more outcomes than the caller is willing to follow."""


@dataclass(slots=True, eq=False)
class _Waiting:
    """The product of `factors`, with `queue` still to be applied to it."""

    wires: list[int]
    factors: list[Vector]
    queue: list[Apply]


class State:
    """The quantum state of one path of a run: a vector for each group of joined qubits."""

    def __init__(self, on_pass: Callable[[], None] = lambda: None, *, single: bool = False) -> None:
        """`on_pass` is called after each pass over a large vector, and may raise to stop."""
        self._groups: dict[int, Vector | _Waiting] = {}
        self._waiting: dict[_Waiting, None] = {}
        self._phase = 1 + 0j
        self._on_pass = on_pass
        self._single = single
        self._zero = _ZERO_IN_SINGLE if single else _ZERO

    def __len__(self) -> int:
        return len(self._groups)

    @property
    def wires(self) -> list[int]:
        return list(self._groups)

    def copy(self) -> "State":
        """An independent state. Queued work is done first, so that it is done only once."""
        for group in list(self._waiting):
            self._settle(group)
        twin = State(self._on_pass, single=self._single)
        twin._groups, twin._phase = self._groups.copy(), self._phase
        return twin

    def allocate(self, wire: int) -> None:
        self._adopt(Vector((wire,), self._zero))

    def apply(self, operation: Apply) -> None:
        if operation.controls:
            controls = self._undecided(operation.controls)
            if controls is None:
                return
            operation = Apply(operation.operator, operation.targets, controls)
        wires = operation.wires
        if not wires:
            self._phase *= matrix_of([operation], ())[0, 0]
        elif not (len(wires) == 2 and operation.operator == SWAP and self._swap_apart(wires)):
            group = self._join(wires)
            group.queue.append(operation)
            if len(group.queue) > _MAX_QUEUE_LENGTH:
                self._settle(group)

    def probability_of_one(self, wire: int) -> float:
        return self._weights(wire)[1]

    def expectation(self, product: PauliProduct) -> float:
        parts = self._parts(list(product))
        return math.prod(pauli_expectation(v, {w: product[w] for w in own}) for v, own in parts)

    def sample(
        self, wires: Sequence[int], shots: int, random: np.random.Generator
    ) -> list[tuple[Bits, int]]:
        """How many of the shots find each outcome. The state is left as it is."""
        if len(wires) == 1:
            ones = int(random.binomial(shots, self.probability_of_one(wires[0])))
            return [((bit,), count) for bit, count in enumerate((shots - ones, ones)) if count]
        return count_outcomes(self._parts(wires), wires, shots, random, self._on_pass)

    def outcomes(self, wires: Sequence[int], least: float, most: int) -> list[tuple[Bits, float]]:
        """Every outcome of probability `least` or more, unless there are over `most` of them."""
        if len(wires) == 1 and most > 1:
            return [((bit,), p) for bit, p in enumerate(self._weights(wires[0])) if p >= least]
        order: list[int] = []
        found: list[tuple[int, float]] = [(0, 1.0)]
        for vector, own in self._parts(wires):
            weights = marginal(vector, own)
            likely = np.flatnonzero(weights >= least)
            if len(likely) > most:
                raise TooManyOutcomesError
            options = list(zip(likely.tolist(), weights[likely].tolist(), strict=True))
            earlier, found = found, []
            for prefix, p in earlier:
                found += [(prefix << len(own) | k, p * q) for k, q in options if p * q >= least]
                if len(found) > most:
                    raise TooManyOutcomesError
            order += own
        shift = {wire: place for place, wire in enumerate(reversed(order))}
        return sorted((tuple([k >> shift[wire] & 1 for wire in wires]), p) for k, p in found)

    def collapse(self, wires: Sequence[int], bits: Bits) -> None:
        """Removes the wires, as found with these values."""
        values = dict(zip(wires, bits, strict=True))
        for wire in wires:
            if wire not in self._groups:
                continue
            vector, index = self._settle(self._groups[wire]), 0
            for own in vector.wires:
                del self._groups[own]
                index = 2 * index + values.get(own, 0)
            if all(map(values.__contains__, vector.wires)):
                amplitude = vector.amplitudes.item(index)
                self._phase *= amplitude / abs(amplitude)
            else:
                self._adopt(collapse(vector, values))

    def drop_unentangled(self, wires: Sequence[int]) -> list[int]:
        """Forgets each group that has only these wires, and returns the wires that are left."""
        for group, count in Counter(self._groups[wire] for wire in wires).items():
            if count == len(group.wires):
                for wire in group.wires:
                    del self._groups[wire]
                if isinstance(group, _Waiting):
                    del self._waiting[group]
        return [wire for wire in wires if wire in self._groups]

    def amplitudes(self, wires: Sequence[int]) -> Amplitudes:
        """The whole state, of which `wires` must be every qubit, the first most significant."""
        require_memory(len(wires), self._zero.itemsize)
        whole = product([Vector((), np.array([self._phase])), *(v for v, _ in self._parts(wires))])
        ordered = whole.tensor.transpose([whole.wires.index(wire) for wire in wires])
        return ordered.reshape(-1)

    def vectors(self, wires: Sequence[int]) -> list[Vector]:
        """Those that hold the wires. No qubit outside one is entangled with a qubit in it."""
        return [vector for vector, _ in self._parts(wires)]

    def _weights(self, wire: int) -> tuple[float, float]:
        return weights_of_wire(self._settle(self._groups[wire]), wire)

    def _adopt(self, vector: Vector) -> None:
        for wire in vector.wires:
            self._groups[wire] = vector

    def _settle(self, group: Vector | _Waiting) -> Vector:
        if isinstance(group, Vector):
            return group
        self._adopt(vector := evolve(group.factors, group.queue, self._on_pass))
        del self._waiting[group]
        return vector

    def _parts(self, wires: Sequence[int]) -> list[tuple[Vector, list[int]]]:
        """Each vector that holds some of the wires, and which, in its own order."""
        wanted = set(wires)
        vectors = map(self._settle, dict.fromkeys([self._groups[wire] for wire in wires]))
        return [(vector, [wire for wire in vector.wires if wire in wanted]) for vector in vectors]

    def _undecided(self, controls: Iterable[Control]) -> tuple[Control, ...] | None:
        """Drops controls that are certainly met, which would join groups for nothing.

        None if one is certainly not met.
        """
        undecided = []
        for control in controls:
            group = self._groups[control.wire]
            if len(group.wires) == 1:
                amplitudes = self._settle(group).amplitudes
                if amplitudes[control.value] == 0:
                    return None
                if amplitudes[1 - control.value] == 0:
                    continue
            undecided.append(control)
        return tuple(undecided)

    def _swap_apart(self, wires: Sequence[int]) -> bool:
        """Swaps qubits of different groups by renaming them, which keeps the groups apart."""
        if self._groups[wires[0]] is self._groups[wires[1]]:
            return False
        a, b = wires
        names = {a: b, b: a}
        for vector in [self._settle(self._groups[wire]) for wire in wires]:
            self._adopt(Vector(tuple(names.get(w, w) for w in vector.wires), vector.amplitudes))
        return True

    def _join(self, wires: Sequence[int]) -> _Waiting:
        """The one group of all these wires, which is open to more gates."""
        first, *others = dict.fromkeys([self._groups[wire] for wire in wires])
        if not others and isinstance(first, _Waiting):
            return first
        groups = sorted((first, *others), key=lambda group: -len(group.wires))
        if others:
            require_memory(sum(len(group.wires) for group in groups), self._zero.itemsize)
        joined = _Waiting([], [], [])
        for group in groups:
            joined.wires += group.wires
            if isinstance(group, Vector):
                joined.factors.append(group)
            else:
                joined.factors += group.factors
                joined.queue += group.queue
                del self._waiting[group]
        self._groups.update(dict.fromkeys(joined.wires, joined))
        self._waiting[joined] = None
        return joined
