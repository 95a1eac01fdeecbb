"""The state of a run: groups of qubits that no gate has yet joined, each a vector of its own."""

import heapq
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from copy import copy
from dataclasses import dataclass

import numpy as np

from lambdaq.operations import SWAP, Apply, Control
from lambdaq.simulator.kernels import Amplitudes, matrix_of
from lambdaq.simulator.measurement import Bits, collapse, count_outcomes, marginal
from lambdaq.simulator.memory import require_room
from lambdaq.simulator.vector import Vector, evolve, product

_LONGEST_QUEUE = 20_000


class TooManyOutcomesError(Exception):
    """A measurement has more outcomes than the caller is willing to follow."""


@dataclass(slots=True, eq=False)
class _Group:
    """The product of `factors`, with `queue` still to be applied to it."""

    factors: list[Vector]
    queue: list[Apply]
    width: int


class State:
    def __init__(self, on_pass: Callable[[], None] = lambda: None, *, single: bool = False) -> None:
        """`on_pass` is called after each pass over a large vector, and may raise to stop."""
        self._groups: dict[int, _Group] = {}
        self._phase = 1 + 0j
        self._on_pass = on_pass
        self._zero: Amplitudes = np.array([1, 0], np.complex64 if single else np.complex128)

    def __len__(self) -> int:
        return len(self._groups)

    @property
    def wires(self) -> list[int]:
        return list(self._groups)

    def copy(self) -> "State":
        """An independent state. Queued work is done first, so that it is done only once."""
        twin = copy(self)
        twin._groups = {}
        for group in dict.fromkeys(self._groups.values()):
            twin._adopt(self._settle(group))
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
        elif not (operation.operator == SWAP and self._swap_apart(wires)):
            group = self._join(wires)
            group.queue.append(operation)
            if len(group.queue) > _LONGEST_QUEUE:
                self._settle(group)

    def probability_of_one(self, wire: int) -> float:
        return self._weights(wire)[1]

    def sample(
        self, wires: Sequence[int], shots: int, random: np.random.Generator
    ) -> list[tuple[Bits, int]]:
        """How many of the shots find each outcome. The state is left as it is."""
        if len(wires) == 1:
            ones = int(random.binomial(shots, self.probability_of_one(wires[0])))
            return [((bit,), count) for bit, count in enumerate((shots - ones, ones)) if count]
        parts = [(own, marginal(vector, own)) for vector, own in self._parts(wires)]
        return count_outcomes(parts, wires, shots, random, self._on_pass)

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
        for group, count in Counter([self._groups.pop(wire) for wire in wires]).items():
            vector = self._settle(group)
            if count < group.width:
                self._adopt(collapse(vector, values))
            else:
                amplitude = vector.tensor.item(*[values[wire] for wire in vector.wires])
                self._phase *= amplitude / abs(amplitude)

    def drop_unentangled(self, wires: Sequence[int]) -> list[int]:
        """Forgets each group that has only these wires, and returns the wires that are left."""
        counts = Counter(self._groups[wire] for wire in wires)
        left = [wire for wire in wires if counts[self._groups[wire]] < self._groups[wire].width]
        for wire in set(wires).difference(left):
            del self._groups[wire]
        return left

    def amplitudes(self, wires: Sequence[int]) -> Amplitudes:
        """The whole state, of which `wires` must be every qubit, the first most significant."""
        require_room(len(wires), self._zero.itemsize)
        whole = product([Vector((), np.array([self._phase])), *(v for v, _ in self._parts(wires))])
        ordered = whole.tensor.transpose([whole.wires.index(wire) for wire in wires])
        return ordered.reshape(-1)

    def _weights(self, wire: int) -> list[float]:
        weights: list[float] = marginal(self._settle(self._groups[wire]), (wire,)).tolist()
        return weights

    def _adopt(self, vector: Vector) -> None:
        group = _Group([vector], [], len(vector.wires))
        for wire in vector.wires:
            self._groups[wire] = group

    def _settle(self, group: _Group) -> Vector:
        if group.queue or len(group.factors) > 1:
            group.factors, group.queue = [evolve(group.factors, group.queue, self._on_pass)], []
        return group.factors[0]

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
            if group.width == 1:
                amplitudes = self._settle(group).amplitudes
                if amplitudes[control.value] == 0:
                    return None
                if amplitudes[1 - control.value] == 0:
                    continue
            undecided.append(control)
        return tuple(undecided)

    def _swap_apart(self, wires: Sequence[int]) -> bool:
        """Swaps qubits of different groups by renaming them, which keeps the groups apart."""
        if len(wires) != 2 or self._groups[wires[0]] is self._groups[wires[1]]:
            return False
        a, b = wires
        names = {a: b, b: a}
        for vector in [self._settle(self._groups[wire]) for wire in wires]:
            self._adopt(Vector(tuple(names.get(w, w) for w in vector.wires), vector.amplitudes))
        return True

    def _join(self, wires: Sequence[int]) -> _Group:
        groups = dict.fromkeys([self._groups[wire] for wire in wires])
        if len(groups) == 1:
            return self._groups[wires[0]]
        require_room(sum(group.width for group in groups), self._zero.itemsize)
        widest, *others = heapq.nlargest(len(groups), groups, key=lambda group: group.width)
        for other in others:
            widest.factors += other.factors
            widest.queue += other.queue
            widest.width += other.width
            for factor in other.factors:
                self._groups.update(dict.fromkeys(factor.wires, widest))
        return widest
