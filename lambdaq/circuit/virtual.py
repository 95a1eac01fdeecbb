"""A circuit while it is built, on wires that are made and ended, and its placement on qubits."""

import heapq
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, TypeAlias

from lambdaq.base.source import Location
from lambdaq.circuit.ir import Circuit, Compute, Conditional, Instruction, Measure, Noise, Reset
from lambdaq.logic.search import SAMPLED_INPUTS
from lambdaq.quantum.operations import (
    Allocate,
    Apply,
    Assertion,
    Barrier,
    Box,
    Definition,
    Release,
    Step,
    barrier_on,
    swaps_moving,
)


@dataclass(slots=True)
class VirtualBranch:
    """A branch on a measured bit, before its wires are placed."""

    bit: int
    then: "VirtualCircuit"
    otherwise: "VirtualCircuit"


class CallEnd(NamedTuple):
    """Says that the `length` steps before it are one call of the definition."""

    definition: Definition
    length: int


VirtualCircuit: TypeAlias = list[Step | Measure | Reset | Compute | Noise | VirtualBranch | CallEnd]


def renamed(circuit: VirtualCircuit, names: Mapping[int, int]) -> VirtualCircuit:
    result: VirtualCircuit = []
    for step in circuit:
        match step:
            case VirtualBranch(bit, then, otherwise):
                result.append(VirtualBranch(bit, renamed(then, names), renamed(otherwise, names)))
            case Measure(qubit) | Reset(qubit) | Noise(qubit):
                result.append(replace(step, qubit=names.get(qubit, qubit)))
            case Compute() | CallEnd():
                result.append(step)
            case _:
                result.append(step.renamed(names))
    return result


def wires_made(circuit: VirtualCircuit) -> set[int]:
    """The wires that the circuit makes and that were not in being before it."""
    made: set[int] = set()
    given: set[int] = set()
    pending = circuit[::-1]
    while pending:
        match pending.pop():
            case Allocate(wire) if wire not in given:
                made.add(wire)
            case Release(wire) if wire not in made:
                given.add(wire)
            case VirtualBranch(_, then, otherwise):
                pending += reversed(then + otherwise)
    return made


def place(
    circuit: VirtualCircuit,
    inputs: Sequence[int] = (),
    outputs: Sequence[int] = (),
    result: Sequence[int] = (),
    notes: Sequence[str] = (),
) -> Circuit:
    """The inputs start on the first qubits, and the outputs are brought to the first qubits."""
    placer = _Placer(inputs)
    instructions = placer.place(circuit)
    instructions += swaps_moving({placer.qubit(wire): k for k, wire in enumerate(outputs)})
    kept = tuple(instructions)
    if Conditional in set(map(type, kept)):
        kept = _without_idle_corrections(kept, set(range(len(outputs))))
    notes = [*notes, *map(_unchecked_note, placer.unchecked), *map(_sampled_note, placer.asserted)]
    return Circuit(placer.count, kept, tuple(result), tuple(notes))


def _unchecked_note(lent_at: Location) -> str:
    return (
        f"The ancilla lent at {lent_at.file_and_line} was not checked: it works with too many "
        "qubits. The circuit is right only if it comes back as |0>."
    )


def _sampled_note(site: Location) -> str:
    return (
        f"The oracle at {site.file_and_line} has too many inputs to try them all, and was tried on "
        f"{SAMPLED_INPUTS:,}. The circuit is right only for inputs on which a run would not fail."
    )


def _without_idle_corrections(
    instructions: Sequence[Instruction], watched: set[int], *, conditional: bool = False
) -> tuple[Instruction, ...]:
    """Leaves out conditional gates that no later measurement or output can feel.

    Aer drops the qubits that only such gates touch, and then refuses the circuit.
    """
    kept: list[Instruction] = []
    for step in reversed(instructions):
        if isinstance(step, Conditional):
            otherwise, then = [
                _without_idle_corrections(side, watched, conditional=True)
                for side in (step.otherwise, step.then)
            ]
            kept += [Conditional(step.bit, then, otherwise)] if then or otherwise else []
            continue
        if isinstance(step, Barrier):
            # Nothing is felt through a barrier.
            kept += barrier_on(wire for wire in step.wires if wire in watched or not conditional)
            continue
        if is_felt := isinstance(step, Measure | Compute) or not watched.isdisjoint(step.wires):
            watched.update(step.wires)
        if is_felt or not conditional:
            kept.append(step)
    return tuple(reversed(kept))


class _Placer:
    """A register allocator: it gives each wire a qubit, and reuses those that are released."""

    def __init__(self, inputs: Sequence[int]) -> None:
        self._qubits = {wire: qubit for qubit, wire in enumerate(inputs)}
        # The qubits that are free again: those known to be zero, and those only promised to be.
        self._clean: list[int] = []
        self._doubtful: list[int] = []
        # A loop repeats the very same gates, which go where they went until some wire has ended.
        self._placed: dict[int, Apply] = {}
        # For a box and the free qubits of each kind: how many it adds, and how many end up clean.
        self._loans: dict[tuple[Box, int, int], tuple[int, int]] = {}
        self.count = len(inputs)
        self.unchecked: dict[Location, None] = {}
        self.asserted: dict[Location, None] = {}

    def qubit(self, wire: int, *, is_unchecked_ancilla: bool = False) -> int:
        if wire not in self._qubits:
            free = self._doubtful if is_unchecked_ancilla and self._doubtful else self._clean
            self._qubits[wire] = heapq.heappop(free) if free else self.count
            self.count = max(self.count, self._qubits[wire] + 1)
        return self._qubits[wire]

    def _place_gate(self, gate: Apply) -> Apply:
        moves = {wire: qubit for wire in gate.wires if (qubit := self.qubit(wire)) != wire}
        self._placed[id(gate)] = placed = gate.renamed(moves) if moves else gate
        return placed

    def _lend_to(self, box: Box) -> None:
        """Takes the qubits that the box would if it were opened, and frees them as it would."""
        if box.is_plain:
            return
        key = box, len(self._clean), len(self._doubtful)
        if key not in self._loans:
            inner = _Placer(range(box.width))
            inner._loans = self._loans
            inner._clean = list(range(box.width, middle := box.width + len(self._clean)))
            inner._doubtful = list(range(middle, before := middle + len(self._doubtful)))
            inner.count = before
            inner.place(list(box.steps))
            self._loans[key] = inner.count - before, len(inner._clean)
        added, clean = self._loans[key]
        free = sorted([*self._clean, *self._doubtful, *range(self.count, self.count + added)])
        self._clean, self._doubtful, self.count = free[:clean], free[clean:], self.count + added

    def place(self, circuit: VirtualCircuit, *, always_runs: bool = True) -> list[Instruction]:
        placed: list[Instruction] = []
        made_here = set()
        for step in circuit:
            match step:
                case Apply(Assertion(site=site)):
                    self.asserted[site] = None
                case Apply(Box() as box):
                    placed.append(self._place_gate(step))
                    self._lend_to(box)
                case Apply():
                    placed.append(self._placed.get(id(step)) or self._place_gate(step))
                case Barrier(wires):
                    placed.append(Barrier(tuple(map(self.qubit, wires))))
                case Allocate(wire):
                    if wire not in self._qubits:
                        made_here.add(wire)
                    self.qubit(wire, is_unchecked_ancilla=step.unchecked is not None)
                case Release(wire):
                    if step.unchecked:
                        self.unchecked[step.unchecked] = None
                    # On the other side of a branch, a wire that ends here may live on.
                    if always_runs or wire in made_here:
                        free = self._doubtful if step.unchecked else self._clean
                        heapq.heappush(free, self._qubits.pop(wire))
                        self._placed.clear()
                case Measure(wire) | Reset(wire) | Noise(wire):
                    placed.append(replace(step, qubit=self.qubit(wire)))
                case Compute():
                    placed.append(step)
                case VirtualBranch(bit, then, otherwise):
                    sides = [
                        tuple(self.place(side, always_runs=False)) for side in (then, otherwise)
                    ]
                    if any(sides):
                        placed.append(Conditional(bit, *sides))
        return placed
