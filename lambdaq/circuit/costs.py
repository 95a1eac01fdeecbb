"""Counts the costly gates of a circuit's export without writing it. Each box is counted once."""

import collections
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import replace
from typing import NamedTuple, assert_never

from lambdaq.circuit.ir import Circuit, Compute, Conditional, Instruction, Measure, Noise, Reset
from lambdaq.circuit.native import Native
from lambdaq.circuit.synthesis.expansion import expand
from lambdaq.circuit.synthesis.many_controls import scratch_count, toffoli_count
from lambdaq.circuit.synthesis.phases import without_controlled_phase
from lambdaq.circuit.synthesis.selection import realisation
from lambdaq.circuit.virtual import CallEnd, VirtualBranch, VirtualLoop, VirtualStep
from lambdaq.logic.arithmetic import Constant, ModularMultiplication
from lambdaq.quantum.operations import (
    SWAP,
    Allocate,
    Apply,
    Assertion,
    Barrier,
    Box,
    Classical,
    Control,
    Definition,
    Dense,
    Fourier,
    Half,
    Operator,
    Permutation,
    Release,
    SignFlip,
    Standard,
    XorInto,
)

# With one control these are Clifford gates, or a Toffoli between them.
_FLIPS = ("I", "X", "Y", "Z", "SWAP")


class GateCounts(NamedTuple):
    """How many there are of each costly operation, and for a definition, of its `calls`."""

    toffoli: int = 0
    t: int = 0
    rotations: int = 0
    measurements: int = 0
    calls: int = 0

    def plus(self, other: "GateCounts", times: int = 1) -> "GateCounts":
        return GateCounts(*[a + times * b for a, b in zip(self, other, strict=True)])

    def dearer(self, other: "GateCounts") -> "GateCounts":
        return GateCounts(*map(max, self, other))


class Tally(NamedTuple):
    """The counts of some steps, and the most scratch qubits that writing them as gates takes."""

    counts: GateCounts = GateCounts()
    scratch: int = 0
    # Each has all that its calls do. A recursion is one call.
    definitions: Mapping[Definition, GateCounts] = {}

    def as_call_of(self, definition: Definition) -> "Tally":
        own = {definition: self.counts._replace(calls=1)}
        return self._replace(definitions={**self.definitions, **own})


_NOTHING = Tally()


def _sum(parts: Iterable[tuple[Tally, int]]) -> Tally:
    counts, scratch = GateCounts(), 0
    definitions: dict[Definition, GateCounts] = {}
    for part, times in parts:
        if times and part is not _NOTHING:
            counts, scratch = counts.plus(part.counts, times), max(scratch, part.scratch)
            for definition, own in part.definitions.items():
                definitions[definition] = definitions.get(definition, GateCounts()).plus(own, times)
    return Tally(counts, scratch, definitions)


def _dearer(a: Tally, b: Tally) -> Tally:
    definitions = {
        key: a.definitions.get(key, GateCounts()).dearer(b.definitions.get(key, GateCounts()))
        for key in {**a.definitions, **b.definitions}
    }
    return Tally(a.counts.dearer(b.counts), max(a.scratch, b.scratch), definitions)


class CostCounter:
    """Tallies steps, placed or not, and remembers each operator."""

    def __init__(self) -> None:
        self._known: dict[Hashable, Tally] = {}

    def tally(self, steps: Iterable[Instruction | VirtualStep], controls: int = 0) -> Tally:
        # Each part with the index of its first step, so that a call's end can gather its own.
        parts: list[tuple[int, Tally]] = []
        # The scratch qubits that the first halves of oracles keep for their second.
        kept = [0]
        for index, step in enumerate(steps):
            start, part = index, _NOTHING
            match step:
                case Apply(XorInto(_, Half() as half) as operator, targets):
                    part = self._operator(operator, len(targets), 0)
                    kept = kept[:-1] or kept if half is Half.UNCOMPUTING else kept
                    part = part._replace(scratch=part.scratch + kept[-1])
                    if half is Half.COMPUTING:
                        kept = [
                            *kept,
                            kept[-1] + realisation(operator, len(targets), 0, None).scratch,
                        ]
                case Apply(operator, targets):
                    part = self._operator(operator, len(targets), controls + len(step.controls))
                    part = part._replace(scratch=part.scratch + kept[-1]) if kept[-1] else part
                case Measure():
                    part = Tally(GateCounts(measurements=1))
                case Conditional(_, then, otherwise) | VirtualBranch(_, then, otherwise):
                    part = _dearer(self.tally(then), self.tally(otherwise))
                case VirtualLoop(body, _, _, back):
                    part = _sum([(self.tally(body), 2), (self.tally(back), 1)])
                case CallEnd(definition, length):
                    start, own = index - length, []
                    while parts and parts[-1][0] >= start:
                        own.append((parts.pop()[1], 1))
                    part = _sum(reversed(own)).as_call_of(definition)
                case Allocate() | Release() | Barrier() | Reset() | Compute() | Noise():
                    pass
                case Native():
                    raise AssertionError("a circuit is counted before it is fitted to a device")
                case _:
                    assert_never(step)
            if part is not _NOTHING:
                parts.append((start, part))
        # Most are the same few objects.
        times = collections.Counter([id(part) for _, part in parts])
        return _sum((part, times[key]) for key, part in {id(p): p for _, p in parts}.items())

    def _operator(self, operator: Operator, width: int, controls: int) -> Tally:
        if isinstance(operator, Permutation) and type(operator.function) is ModularMultiplication:
            operator = Permutation(operator.function.representative)
        if type(operator) is Standard and operator.angles and width:
            # Its angles make no difference.
            operator = replace(operator, angles=(0,) * len(operator.angles))
        if (key := (operator, width, controls)) not in self._known:
            found = self._count(operator, width, controls)
            self._known[key] = _NOTHING if found == _NOTHING else found
        return self._known[key]

    def _count(self, operator: Operator, width: int, controls: int) -> Tally:
        match operator:
            case Box():
                inside = self.tally(operator.steps, controls)
                definition = operator.title and operator.title.definition
                return inside.as_call_of(definition) if definition else inside
            case SignFlip() | XorInto() | Permutation():
                return self._classical(operator, width, controls)
            case Fourier():
                return _sum(
                    (self._operator(gate, targets, controls + own), times)
                    for gate, targets, own, times in (
                        (Standard("H"), 1, 0, width),
                        (Standard("P", (0,)), 1, 1, width * (width - 1) // 2),
                        (SWAP, 2, 0, width // 2),
                    )
                )
            case Dense():
                alone = Circuit(width, (Apply(operator, tuple(range(width))),))
                return self.tally(expand(alone).instructions, controls)
            case Standard():
                conditions = tuple(map(Control, range(width, width + controls)))
                gates = without_controlled_phase(Apply(operator, tuple(range(width)), conditions))
                return _sum((_of_gate(gate), 1) for gate in gates)
            case Assertion():
                return _NOTHING
            case _:
                assert_never(operator)

    def _classical(self, operator: Classical, width: int, controls: int) -> Tally:
        if isinstance(operator.function, Constant) and controls <= 1:
            return _NOTHING
        gates, scratch = realisation(operator, width, controls, None)
        inside = self.tally(gates)
        return inside._replace(scratch=scratch + inside.scratch)


def _of_gate(gate: Apply) -> Tally:
    """With its many controls as Toffolis. What is not a Clifford gate or a T is a rotation."""
    operator = gate.operator
    assert isinstance(operator, Standard)
    if not gate.targets:
        return _NOTHING
    is_t = operator.name in ("T", "Tdg") and not gate.controls
    is_rotation = operator.name not in _FLIPS if gate.controls else bool(operator.angles)
    return Tally(GateCounts(toffoli_count(gate), int(is_t), int(is_rotation)), scratch_count(gate))
