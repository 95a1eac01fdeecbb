"""A state vector whose axes stand in whatever order the last operation left them."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numpy.typing import NDArray

from lambdaq.quantum.operations import Apply, Standard
from lambdaq.quantum.pauli import PauliProduct
from lambdaq.simulator.dense.fusion import BLOCK_WIDTH, CHUNK_WIDTH, plan
from lambdaq.simulator.dense.kernels import Amplitudes, apply_in_place, apply_to_small
from lambdaq.simulator.dense.measurement import IndexSampler, marginal, non_zero, weights_of_axis
from lambdaq.simulator.dense.schedule import Schedule
from lambdaq.simulator.dense.sweep import sweep
from lambdaq.simulator.engine import Sampler, TooManyOutcomesError
from lambdaq.simulator.names import EngineName

# Below this many qubits, planning blocks and building their matrices costs more than it saves.
_FUSION_THRESHOLD = 13
_WHOLE_AXIS = slice(None)


@dataclass(frozen=True, slots=True, eq=False)
class Vector:
    """A GroupState as every amplitude of its wires."""

    engine: ClassVar[EngineName] = "dense"
    wires: tuple[int, ...]
    amplitudes: Amplitudes

    @property
    def tensor(self) -> Amplitudes:
        return self.amplitudes.reshape((2,) * len(self.wires))

    def marginal(self, wires: Sequence[int]) -> NDArray[np.float64]:
        """The probability of each outcome."""
        return marginal(self.tensor, list(map(self.wires.index, wires)))

    def support(self, most: int) -> int:
        count = 0
        for indices in non_zero(self.amplitudes):
            if (count := count + len(indices)) > most:
                break
        return count

    def largest(self, most: int) -> list[tuple[int, complex]]:
        present = np.concatenate([*non_zero(self.amplitudes)])
        sizes = abs(self.amplitudes[present]).round(9)
        indices = present[np.argsort(-sizes, kind="stable")[:most]]
        return list(zip(indices.tolist(), self.amplitudes[indices].tolist(), strict=True))

    def weights(self, wire: int) -> tuple[float, float]:
        return weights_of_axis(self.amplitudes, self.wires.index(wire))

    def expectation(self, product: PauliProduct) -> float:
        image = self.tensor.copy()
        axes = {wire: axis for axis, wire in enumerate(self.wires)}
        for wire, letter in product.items():
            apply_in_place(image, axes, Apply(Standard(letter), (wire,)))
        return float(np.vdot(self.tensor, image).real)

    def outcomes(self, wires: Sequence[int], least: float, most: int) -> list[tuple[int, float]]:
        weights = self.marginal(wires)
        if len(likely := np.flatnonzero(weights >= least)) > most:
            raise TooManyOutcomesError
        return list(zip(likely.tolist(), weights[likely].tolist(), strict=True))

    def sampler(self, wires: Sequence[int]) -> Sampler:
        indices, shifts = IndexSampler(self.amplitudes), list(map(self.wires[::-1].index, wires))
        return lambda *draw: (indices.draw(*draw)[:, None] >> shifts & 1).astype(np.uint8)

    def collapse(self, values: Mapping[int, int]) -> "Vector":
        selection = tuple([values.get(wire, _WHOLE_AXIS) for wire in self.wires])
        left = np.array(self.tensor[selection], order="C").reshape(-1)
        left /= math.sqrt(np.vdot(left, left).real)
        return Vector(tuple([wire for wire in self.wires if wire not in values]), left)

    def phase_at(self, values: Mapping[int, int]) -> complex:
        index = 0
        for wire in self.wires:
            index = 2 * index + values[wire]
        amplitude: complex = self.amplitudes.item(index)
        return amplitude / abs(amplitude)

    def renamed(self, names: Mapping[int, int]) -> "Vector":
        return Vector(tuple([names.get(wire, wire) for wire in self.wires]), self.amplitudes)


def product(vectors: Iterable[Vector]) -> Vector:
    """The tensor product, in new memory."""
    first, *others = sorted(vectors, key=lambda vector: len(vector.wires))
    wires, amplitudes = first.wires, first.amplitudes if others else first.amplitudes.copy()
    for vector in others:
        wires += vector.wires
        amplitudes = np.multiply.outer(amplitudes, vector.amplitudes).reshape(-1)
    return Vector(wires, amplitudes)


def peeled(vector: Vector, tolerance: float) -> list[Vector]:
    """Factors whose product it is: each qubit that is entangled with nothing, and the rest."""
    apart = []
    for wire in vector.wires:
        if len(vector.wires) == 1:
            break
        halves = np.moveaxis(vector.tensor, vector.wires.index(wire), 0).reshape(2, -1)
        column = halves[:, abs(halves).sum(axis=0).argmax()]
        qubit = column / np.linalg.norm(column)
        rest = qubit.conj() @ halves
        if abs(halves - np.outer(qubit, rest)).max() <= tolerance:
            apart.append(Vector((wire,), qubit))
            vector = Vector(tuple([other for other in vector.wires if other != wire]), rest)
    return [vector, *apart]


def evolve(
    factors: Sequence[Vector], operations: Sequence[Apply], on_pass: Callable[[], None]
) -> Vector:
    """The product of the factors after the operations. `on_pass` follows each long step.

    Factors are joined as late as can be, since each qubit less halves the cost of a gate.
    """
    if len(factors) == 1:
        return _apply(Vector(factors[0].wires, factors[0].amplitudes.copy()), operations, on_pass)
    if sum([len(factor.wires) for factor in factors]) <= CHUNK_WIDTH:
        return _apply(product(factors), operations, on_pass)
    home = {wire: factor for factor in factors for wire in factor.wires}
    schedule = Schedule(operations, home)
    cut = schedule.start

    def catch_up(wires: Iterable[int]) -> None:
        """Joins the factors that hold the wires, and does all that needs no others."""
        nonlocal cut
        parts = dict.fromkeys(home[wire] for wire in wires)
        own = {wire for part in parts for wire in part.wires}
        earlier, cut = cut, schedule.past_all(cut, own)
        if cut != earlier:
            joined = product(parts)
            # The parts are let go before the long work starts.
            home.update(dict.fromkeys(own, joined))
            parts.clear()
            home.update(dict.fromkeys(own, _apply(joined, schedule.between(earlier, cut), on_pass)))

    def growth(wires: Sequence[int]) -> tuple[int, int]:
        *others, widest = sorted(len(factor.wires) for factor in {home[wire] for wire in wires})
        return sum(others), -widest

    for factor in factors:
        catch_up(factor.wires)
    while meetings := schedule.meetings(cut):
        catch_up(min(meetings, key=growth))
    (whole,) = set(home.values())
    return whole


def _apply(start: Vector, operations: Sequence[Apply], on_pass: Callable[[], None]) -> Vector:
    """Works in the memory of `start`, which nothing else may have seen."""
    wires, amplitudes = start.wires, start.amplitudes
    if len(wires) < _FUSION_THRESHOLD:
        apply_to_small(amplitudes, wires, operations)
        return start
    schedule = Schedule(operations, wires)
    cut = schedule.start
    while cut != schedule.end:
        earlier, cut = cut, schedule.past_all(cut, cut, BLOCK_WIDTH)
        if cut != earlier:
            for planned in plan(tuple(schedule.between(earlier, cut)), wires):
                sweep(amplitudes, planned)
                wires = planned.after
                on_pass()
        else:
            cut = schedule.past_next(cut, schedule.meetings(cut)[0])
            (wide,) = schedule.between(earlier, cut)
            apply_in_place(start.tensor, {wire: axis for axis, wire in enumerate(wires)}, wide)
            on_pass()
    return Vector(wires, amplitudes)
