"""A stabiliser state, as one of Stim's tableaus and one term that fixes its global phase.

Its terms all have one size, and their basis states are an affine space: a stabiliser takes any term
to another. So a measurement of many wires is one outcome, plus a random sum of a few others.
"""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar, NamedTuple

import numpy as np
import stim
from numpy.typing import NDArray

from lambdaq.base.scc import components
from lambdaq.quantum.pauli import PauliProduct
from lambdaq.simulator.engine import Sampler, TooManyOutcomesError
from lambdaq.simulator.names import EngineName
from lambdaq.simulator.stabiliser.paulis import (
    Canonical,
    Pauli,
    bit_table,
    eliminate,
    generator_flipping,
    generators_of,
    mask_of,
    numbers_of,
    qubits_in,
    stim_products,
)

# A tableau with more qubits than this for each wire is quicker to rebuild than to reduce.
_MAX_QUBITS_PER_WIRE = 4


class Anchor(NamedTuple):
    """A basis state whose amplitude is not zero, with bit q for qubit q, and that one's phase."""

    ket: int
    phase: complex


@dataclass(frozen=True, eq=False)
class Tableau:
    """A GroupState as a tableau. `qubits` has Stim's number for each wire; any other is |0>.

    Without an `anchor`, the global phase is arbitrary.
    """

    engine: ClassVar[EngineName] = "stabiliser"
    qubits: Mapping[int, int]
    simulator: stim.TableauSimulator
    anchor: Anchor | None

    @cached_property
    def wires(self) -> tuple[int, ...]:
        return tuple(self.qubits)

    @cached_property
    def canonical(self) -> Canonical:
        return Canonical.of(generators_of(self.simulator.current_inverse_tableau()))

    def spanning_terms(self) -> tuple[int, complex, list[Pauli]]:
        """The first term, and stabilisers whose products take it to each of the others in order.

        Their bits are not Stim's: the first wire is the most significant.
        """
        if self.simulator.num_qubits > _MAX_QUBITS_PER_WIRE * len(self.qubits) > 0:
            return self._compacted().spanning_terms()
        flips = list(self.canonical.flips.values())
        ket, phase = self.anchor or (self.canonical.some_ket(), 1)
        first, *xs = self._numbers([ket, *[flip.x for flip in flips]], self.wires)
        zs = self._numbers([flip.z for flip in flips], self.wires)
        ordered = Canonical.of(map(Pauli, xs, zs, [flip.turns for flip in flips])).flips
        first, phase = _moved(Anchor(first, phase), ordered, 0)
        amplitude = 2 ** (-len(flips) / 2) * (phase if self.anchor else 1)
        return first, amplitude, [ordered[lead] for lead in sorted(ordered)]

    def support(self, most: int) -> int:
        return 1 << len(self._directions(self.wires))

    def largest(self, most: int) -> list[tuple[int, complex]]:
        first, amplitude, flips = self.spanning_terms()
        terms = [(first, amplitude)]
        for flip in flips:
            terms += [flip.acting_on(*term) for term in terms[: most - len(terms)]]
        return terms

    def weights(self, wire: int) -> tuple[float, float]:
        mean = self.simulator.peek_z(self.qubits[wire])
        return (1 + mean) / 2, (1 - mean) / 2

    def expectation(self, product: PauliProduct) -> float:
        observable = stim.PauliString(self.simulator.num_qubits)
        for wire, letter in product.items():
            observable[self.qubits[wire]] = letter
        return float(self.simulator.peek_observable_expectation(observable))

    def outcomes(self, wires: Sequence[int], least: float, most: int) -> list[tuple[int, float]]:
        directions = self._directions(wires)
        if 1 << len(directions) > most:
            raise TooManyOutcomesError
        if (probability := 0.5 ** len(directions)) < least:
            return []
        first, *steps = self._numbers([self._least(wires, directions), *directions], wires)
        found = [first]
        for step in steps:
            found += [number ^ step for number in found]
        return [(number, probability) for number in found]

    def sampler(self, wires: Sequence[int]) -> Sampler:
        directions = self._directions(wires)
        table = bit_table([self._least(wires, directions), *directions], self._qubits_of(wires))
        first, *steps = np.packbits(table, axis=1)

        def draw(shots: int, random: np.random.Generator) -> NDArray[np.uint8]:
            packed = np.tile(first, (shots, 1))
            for step in steps:
                packed[random.random(shots) < 0.5] ^= step
            return np.unpackbits(packed, axis=1, count=len(wires))

        return draw

    def collapse(self, values: Mapping[int, int]) -> "Tableau":
        simulator, found = copy_of(self.simulator), self._by_qubit(values)
        simulator.x(*[qubit for qubit, bit in found.items() if bit])
        # Stim transposes the whole tableau for this, even if there is nothing to do.
        if uncertain := [qubit for qubit in found if not simulator.peek_z(qubit)]:
            simulator.postselect_z(uncertain, desired_value=False)
        qubits = dict(self.qubits)
        for wire in self.qubits.keys() & values.keys():
            del qubits[wire]
        return Tableau(qubits, simulator, self._anchor_after(found))

    def phase_at(self, values: Mapping[int, int]) -> complex:
        return anchor.phase if (anchor := self._anchor_after(self._by_qubit(values))) else 1

    def renamed(self, names: Mapping[int, int]) -> "Tableau":
        qubits = {names.get(wire, wire): qubit for wire, qubit in self.qubits.items()}
        return Tableau(qubits, self.simulator, self.anchor)

    def factors(self) -> list["Tableau"]:
        """The smallest parts that each have a state of their own. The first has the phase."""
        wires = {qubit: wire for wire, qubit in self.qubits.items()}
        led_by: dict[int, list[Pauli]] = {qubit: [] for qubit in wires}
        neighbours: dict[int, set[int]] = {qubit: set() for qubit in wires}
        for row in self.canonical.rows:
            lead, *others = qubits_in(row.x | row.z)
            if lead in wires:
                led_by[lead].append(row)
                neighbours[lead].update(others)
                for other in others:
                    neighbours[other].add(lead)
        parts = [sorted(part) for part in components(wires, neighbours.__getitem__)]
        if len(parts) == 1:
            return [self]
        factors: list[Tableau] = []
        for part in parts:
            rows = stim_products([row for qubit in part for row in led_by[qubit]], part)
            anchor = self.anchor and Anchor(
                mask_of(new for new, old in enumerate(part) if self.anchor.ket >> old & 1),
                1 if factors else self.anchor.phase,
            )
            simulator = simulator_of(stim.Tableau.from_stabilizers(rows).inverse())
            factors.append(Tableau({wires[q]: k for k, q in enumerate(part)}, simulator, anchor))
        return factors

    def purified(self, discarded: Collection[int]) -> "Tableau":
        """The other wires in the same mixed state, beside as few of the discarded as can be.

        That state is fixed by the stabilisers which touch no discarded wire. Each that it lacks
        is a qubit's worth of entropy, for which half of a Bell pair will do.
        """
        kept = [wire for wire in self.wires if wire not in discarded]
        qubits = self._qubits_of(kept)
        rows = generators_of(self.simulator.current_inverse_tableau())
        for part in (0, 1):
            _, rows = eliminate(rows, part, ~mask_of(qubits))
        frame = stim.Tableau.from_stabilizers(
            [stim.PauliString(len(kept)), *stim_products(rows, qubits)],
            allow_redundant=True,
            allow_underconstrained=True,
        )
        mixed = range(len(rows), len(kept))
        simulator = simulator_of(stim.Tableau(len(kept) + len(mixed)))
        for partner, qubit in enumerate(mixed, len(kept)):
            simulator.h(partner)
            simulator.cx(partner, qubit)
        simulator.do_tableau(frame, list(range(len(kept))))
        wires = [*kept, *[wire for wire in self.wires if wire in discarded][: len(mixed)]]
        return Tableau({wire: qubit for qubit, wire in enumerate(wires)}, simulator, None)

    def _compacted(self) -> "Tableau":
        """Without the qubits that have been measured. They are |0>, so a Z on one is just 1."""
        qubits = self._qubits_of(self.wires)
        rows = stim_products(generators_of(self.simulator.current_inverse_tableau()), qubits)
        tableau = stim.Tableau.from_stabilizers(rows, allow_redundant=True)
        anchor = self.anchor and Anchor(
            mask_of(new for new, old in enumerate(qubits) if self.anchor.ket >> old & 1),
            self.anchor.phase,
        )
        places = {wire: qubit for qubit, wire in enumerate(self.wires)}
        return Tableau(places, simulator_of(tableau.inverse()), anchor)

    def _qubits_of(self, wires: Iterable[int]) -> list[int]:
        return [self.qubits[wire] for wire in wires]

    def _numbers(self, kets: Sequence[int], wires: Sequence[int]) -> list[int]:
        """What each ket has on the wires, the first most significant."""
        table = bit_table(kets, self._qubits_of(reversed(wires)))
        return numbers_of(np.packbits(table, axis=1, bitorder="little"))

    def _directions(self, wires: Sequence[int]) -> list[int]:
        """A basis for the differences between outcomes, in falling order of their highest bits."""
        forward = self.simulator.current_inverse_tableau().inverse(unsigned=True)
        mask = mask_of(self._qubits_of(wires))
        pivots: dict[int, int] = {}
        for flipped in numbers_of(forward.to_numpy(bit_packed=True)[2]):
            flipped &= mask
            while (lead := flipped.bit_length()) in pivots:
                flipped ^= pivots[lead]
            if flipped:
                pivots[lead] = flipped
        return sorted(pivots.values(), reverse=True)

    def _least(self, wires: Sequence[int], directions: Iterable[int]) -> int:
        """The least outcome, which does not depend on Stim's own random numbers."""
        bits = copy_of(self.simulator).measure_many(*(qubits := self._qubits_of(wires)))
        ket = mask_of(qubit for qubit, bit in zip(qubits, bits, strict=True) if bit)
        for direction in directions:
            ket = min(ket, ket ^ direction)
        return ket

    def _by_qubit(self, values: Mapping[int, int]) -> dict[int, int]:
        """The values of its own wires, by Stim's numbers."""
        own = self.qubits.keys() & values.keys()
        return dict(sorted([(self.qubits[wire], values[wire]) for wire in own]))

    def _anchor_after(self, found: Mapping[int, int]) -> Anchor | None:
        """Once these qubits have been found with these bits, and made |0>."""
        if (anchor := self.anchor) is None:
            return None
        measured, ones = mask_of(found), mask_of(qubit for qubit, bit in found.items() if bit)
        if anchor.ket & measured != ones:
            if len(found) == 1:
                # This saves an elimination for each qubit of a register that is measured in turn.
                inverse = self.simulator.current_inverse_tableau()
                flips = {qubit: generator_flipping(inverse, qubit) for qubit in found}
            else:
                flips, _ = eliminate(self.canonical.flips.values(), 0, measured)
            anchor = _moved(anchor, flips, ones)
        return Anchor(anchor.ket & ~measured, anchor.phase)


def _moved(anchor: Anchor, flips: Mapping[int, Pauli], wanted: int) -> Anchor:
    """The term that agrees with `wanted` at the pivot of each flip."""
    for lead in sorted(flips, reverse=True):
        if (anchor.ket ^ wanted) >> lead & 1:
            anchor = Anchor(*flips[lead].acting_on(*anchor))
    return anchor


def simulator_of(inverse: stim.Tableau) -> stim.TableauSimulator:
    simulator = stim.TableauSimulator(seed=0)
    simulator.set_inverse_tableau(inverse)
    return simulator


def copy_of(simulator: stim.TableauSimulator) -> stim.TableauSimulator:
    # Without `copy_rng` it would ask the system for a seed.
    return simulator.copy(copy_rng=True)
