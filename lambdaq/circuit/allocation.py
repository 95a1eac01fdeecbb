"""Register allocation: gives each wire a qubit, for as long as the wire is live.

A released wire leaves its qubit *clean*. With reuse, any other leaves it *dirty* after its last
use, and a reset makes it clean when no clean one is left. So a chain of teleportations takes three:

    make a b; …; measure ψ; measure a; make c d      =>      …; reset q0; reset q1
"""

import heapq
from collections.abc import Sequence, Set
from dataclasses import dataclass, field, replace
from typing import NamedTuple, assert_never

from lambdaq.base.source import Location
from lambdaq.circuit.ir import Compute, Conditional, Instruction, Measure, Noise, Reset, walk
from lambdaq.circuit.virtual import (
    CallEnd,
    VirtualBranch,
    VirtualCircuit,
    VirtualLoop,
    wires_used,
)
from lambdaq.quantum.operations import Allocate, Apply, Assertion, Barrier, Box, Release


@dataclass
class _Free:
    """Heaps of qubits: known to be zero, only promised to be, and in any state."""

    clean: list[int] = field(default_factory=list)
    doubtful: list[int] = field(default_factory=list)
    dirty: list[int] = field(default_factory=list)

    @classmethod
    def among(cls, qubits: Sequence[int], sizes: Sequence[int]) -> "_Free":
        first, second = sizes[0], sizes[0] + sizes[1]
        return cls(list(qubits[:first]), list(qubits[first:second]), list(qubits[second:]))

    def spoil(self, qubits: Set[int]) -> None:
        """Those of them that are free are dirty."""
        if spoilt := qubits & {*self.clean, *self.doubtful}:
            self.clean, self.doubtful = [sorted({*h} - spoilt) for h in (self.clean, self.doubtful)]
            self.dirty = sorted([*self.dirty, *spoilt])

    @property
    def sizes(self) -> tuple[int, int, int]:
        return len(self.clean), len(self.doubtful), len(self.dirty)


class _Branch(NamedTuple):
    """A branch that is being placed. A reset goes `before` it if it can, to serve both sides."""

    before: list[Instruction]
    # The qubits that have become dirty in it. Each is clean where it starts.
    dirtied: set[int]


class Allocator:
    """The allocation of one circuit. The inputs have the first qubits."""

    def __init__(self, inputs: Sequence[int], *, reuses: bool) -> None:
        self.count = len(inputs)
        self.unchecked: dict[Location, None] = {}
        self.asserted: dict[Location, None] = {}
        self.first_made_at: dict[int, Location | None] = {}
        self._reuses = reuses
        self._qubits = {wire: qubit for qubit, wire in enumerate(inputs)}
        self._free = _Free()
        self._written: list[Instruction] = []
        # The outermost first.
        self._branches: list[_Branch] = []
        self._is_in_a_loop = False
        # A loop repeats the very same gates, which go where they went until some wire has ended.
        self._placed: dict[int, Apply] = {}
        # For a box and how many qubits are free of each kind, how many are after it.
        self._loans: dict[tuple[Box, Sequence[int]], Sequence[int]] = {}

    def qubit(self, wire: int, *, is_unchecked_ancilla: bool = False) -> int:
        if wire not in self._qubits:
            self._qubits[wire] = self._take(is_unchecked_ancilla)
        return self._qubits[wire]

    def place(
        self, circuit: VirtualCircuit, live: Set[int], held: Set[int] = frozenset()
    ) -> list[Instruction]:
        """The steps on qubits. `live` wires are used later, and `held` ones keep their qubits."""
        outer, self._written = self._written, []
        self._place(circuit, live, held)
        placed, self._written = self._written, outer
        return placed

    def _place(self, circuit: VirtualCircuit, live: Set[int], held: Set[int]) -> None:
        written, placed = self._written, self._placed
        endings = _endings(circuit, live) if self._reuses else {}
        for index, step in enumerate(circuit):
            match step:
                case _ if again := placed.get(id(step)):
                    written.append(again)
                case Apply():
                    self._place_gate(step)
                case Barrier(wires):
                    written.append(Barrier(tuple(map(self.qubit, wires))))
                case Allocate(wire) if self._is_in_a_loop and wire in self._qubits:
                    written.append(Reset(self._qubits[wire]))
                case Allocate(wire):
                    qubit = self.qubit(wire, is_unchecked_ancilla=step.unchecked is not None)
                    self.first_made_at.setdefault(qubit, step.site or step.origin)
                case Release(wire):
                    if step.unchecked:
                        self.unchecked[step.unchecked] = None
                    self._end(
                        wire, self._free.doubtful if step.unchecked else self._free.clean, held
                    )
                case Measure(wire) | Reset(wire) | Noise(wire):
                    written.append(replace(step, qubit=self.qubit(wire)))
                case Compute():
                    written.append(step)
                case VirtualBranch():
                    self._place_branch(step, endings.get(index, ()))
                case VirtualLoop():
                    self._place_loop(step, endings.get(index, ()), held)
                case CallEnd():
                    pass
                case _:
                    assert_never(step)
            if index in endings:
                for wire in endings[index]:
                    self._end(wire, self._free.dirty, held)

    def _place_gate(self, gate: Apply) -> None:
        if type(operator := gate.operator) is Assertion:
            self.asserted[operator.site] = None
            return
        moves = {wire: qubit for wire in gate.wires if (qubit := self.qubit(wire)) != wire}
        self._written.append(placed := gate.renamed(moves) if moves else gate)
        if type(operator) is Box and not operator.is_plain:
            self._lend_to(operator)
        else:
            self._placed[id(gate)] = placed

    def _place_branch(self, branch: VirtualBranch, ending: Sequence[int]) -> None:
        self._branches.append(within := _Branch(self._written, set()))
        live = wires_used([branch]).keys() - ending if self._reuses else set()
        sides, dirtied = [], set[int]()
        for side, other in ((branch.then, branch.otherwise), (branch.otherwise, branch.then)):
            # On the other side, a wire that ends here may live on.
            used = wires_used(side)
            shared = wires_used(other)
            held = {wire for wire in used if wire in self._qubits or wire in shared}
            sides.append(tuple(self.place(side, live, held)))
            dirtied = dirtied if sides[1:] else set(within.dirtied)
        # The second side's reset does nothing for the first.
        if dirtied:
            self._free.spoil(dirtied)
        self._branches.pop()
        if any(sides):
            self._written.append(Conditional(branch.bit, sides[0], sides[1], site=branch.site))

    def _place_loop(self, loop: VirtualLoop, ending: Sequence[int], held: Set[int]) -> None:
        turn = loop.back + loop.body
        used = wires_used(turn)
        # These keep their qubits from one turn to the next.
        carried = (used.keys() - ending) | _read_first(turn) | (used.keys() & held)
        self._place(loop.body, carried, held)
        for wire in sorted(carried):
            self.qubit(wire)
        outer = self._branches, self._is_in_a_loop
        self._branches, self._is_in_a_loop = [], True
        while True:
            # A turn may count on a qubit to be clean only if the turn before leaves it so.
            before, dirty = self._free.sizes, set(self._free.dirty)
            body = tuple(self.place(turn, carried, carried))
            self._free.spoil(dirty.union(self._free.doubtful))
            if self._free.sizes == before:
                break
        self._branches, self._is_in_a_loop = outer
        if self._branches:
            # What a branch has made dirty must be clean for its other side.
            reset = {step.qubit for step in walk(body) if isinstance(step, Reset)}
            for qubit in sorted(reset.intersection(self._free.dirty)):
                self._reset_before_branches(qubit)
                self._note_as_dirtied(qubit)
        then, otherwise = (body, ()) if loop.value else ((), body)
        self._written.append(Conditional(loop.bit, then, otherwise, repeats=True, site=loop.site))

    def _lend_to(self, box: Box) -> None:
        """Takes the qubits that the box would if it were opened, and frees them as it would."""
        free = self._free
        if (key := (box, free.sizes)) not in self._loans:
            inner = Allocator(range(box.width), reuses=False)
            inner.count += sum(free.sizes)
            inner._free, inner._loans = (
                _Free.among(range(box.width, inner.count), free.sizes),
                self._loans,
            )
            inner.place(list(box.steps), set())
            self._loans[key] = inner._free.sizes
        first, self.count = self.count, self.count + sum(self._loans[key]) - sum(free.sizes)
        qubits = sorted([*free.clean, *free.doubtful, *free.dirty, *range(first, self.count)])
        self._free = _Free.among(qubits, self._loans[key])

    def _take(self, is_unchecked_ancilla: bool) -> int:
        free = self._free
        if is_unchecked_ancilla and free.doubtful:
            return heapq.heappop(free.doubtful)
        if free.clean:
            return heapq.heappop(free.clean)
        if not free.dirty:
            self.count += 1
            return self.count - 1
        if not self._reset_before_branches(qubit := heapq.heappop(free.dirty)):
            self._written.append(Reset(qubit))
        return qubit

    def _reset_before_branches(self, qubit: int) -> bool:
        """Resets it before all that have not made it dirty, and tells whether there are any."""
        branch = next((branch for branch in self._branches if qubit not in branch.dirtied), None)
        if branch:
            branch.before.append(Reset(qubit))
        return branch is not None

    def _note_as_dirtied(self, qubit: int) -> None:
        for branch in self._branches:
            branch.dirtied.add(qubit)

    def _end(self, wire: int, heap: list[int], held: Set[int]) -> None:
        if wire not in held and wire in self._qubits:
            heapq.heappush(heap, qubit := self._qubits.pop(wire))
            if heap is self._free.dirty:
                self._note_as_dirtied(qubit)
            self._placed.clear()


def _endings(circuit: VirtualCircuit, live: Set[int]) -> dict[int, list[int]]:
    """For each step, the wires whose states nothing after it reads."""
    endings, needed = {}, set(live)
    for index in reversed(range(len(circuit))):
        step = circuit[index]
        wires = step.wires if type(step) is Apply else wires_used([step])
        if ending := [wire for wire in wires if wire not in needed]:
            endings[index] = ending
            needed.update(ending)
        if isinstance(step, Allocate):
            needed.remove(step.wire)
    return endings


def _read_first(circuit: VirtualCircuit) -> set[int]:
    """The wires that it uses before it makes them."""
    read: set[int] = set()
    for step in reversed(circuit):
        if isinstance(step, Allocate):
            read.discard(step.wire)
        else:
            read.update(wires_used([step]))
    return read
