"""A circuit while it is built, on wires that are made and ended."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple, TypeAlias

from lambdaq.base.source import Location
from lambdaq.circuit.ir import Compute, Measure, Noise, Reset
from lambdaq.quantum.operations import (
    Allocate,
    Definition,
    Release,
    Step,
)


@dataclass(slots=True)
class VirtualBranch:
    """A branch on a measured bit, before its wires are placed."""

    bit: int
    then: "VirtualCircuit"
    otherwise: "VirtualCircuit"
    site: Location | None = field(default=None, compare=False)


@dataclass(slots=True)
class VirtualLoop:
    """Runs `body`, and then `back` and `body` for as long as the bit has that value."""

    body: "VirtualCircuit"
    bit: int
    value: int
    back: "VirtualCircuit"
    site: Location | None = field(default=None, compare=False)


class CallEnd(NamedTuple):
    """Says that the `length` steps before it are one call of the definition."""

    definition: Definition
    length: int


VirtualStep: TypeAlias = (
    Step | Measure | Reset | Compute | Noise | VirtualBranch | VirtualLoop | CallEnd
)
VirtualCircuit: TypeAlias = list[VirtualStep]


def is_straight_line(circuit: VirtualCircuit) -> bool:
    """Whether nothing in it reads a measured bit."""
    return set(map(type, circuit)).isdisjoint((VirtualBranch, VirtualLoop, Compute))


def parts_of(step: object) -> list[VirtualCircuit]:
    """The circuits directly inside it."""
    if isinstance(step, VirtualBranch):
        return [step.then, step.otherwise]
    return [step.body, step.back] if isinstance(step, VirtualLoop) else []


def with_parts(
    step: VirtualBranch | VirtualLoop, change: Callable[[VirtualCircuit], VirtualCircuit]
) -> VirtualBranch | VirtualLoop:
    if isinstance(step, VirtualBranch):
        return replace(step, then=change(step.then), otherwise=change(step.otherwise))
    return replace(step, body=change(step.body), back=change(step.back))


def leaves(circuit: VirtualCircuit) -> Iterator[Step | Measure | Reset | Compute | Noise]:
    """Every step that holds no others, in the order written."""
    pending = circuit[::-1]
    while pending:
        if isinstance(step := pending.pop(), VirtualBranch | VirtualLoop):
            pending += [inner for part in parts_of(step) for inner in part][::-1]
        elif not isinstance(step, CallEnd):
            yield step


def loops_in(circuit: VirtualCircuit) -> Iterator[VirtualLoop]:
    """Those that are in no other loop."""
    pending = list(circuit)
    while pending:
        if isinstance(step := pending.pop(), VirtualLoop):
            yield step
        elif isinstance(step, VirtualBranch):
            pending += step.then + step.otherwise


def wires_used(circuit: VirtualCircuit) -> dict[int, None]:
    """Its wires, as a set in the order of their first use."""
    return {
        wire: None
        for step in leaves(circuit)
        for wire in ((step.wire,) if isinstance(step, Allocate | Release) else step.wires)
    }


def renamed(circuit: VirtualCircuit, names: Mapping[int, int]) -> VirtualCircuit:
    result: VirtualCircuit = []
    for step in circuit:
        match step:
            case VirtualBranch() | VirtualLoop():
                result.append(with_parts(step, lambda part: renamed(part, names)))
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
    for step in leaves(circuit):
        match step:
            case Allocate(wire) if wire not in given:
                made.add(wire)
            case Release(wire) if wire not in made:
                given.add(wire)
    return made
