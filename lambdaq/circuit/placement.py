"""Places a virtual circuit's wires on qubits."""

from collections.abc import Sequence

from lambdaq.base.source import Location
from lambdaq.circuit.allocation import Allocator
from lambdaq.circuit.ir import Circuit, Compute, Conditional, Instruction, Measure, walk
from lambdaq.circuit.virtual import (
    VirtualBranch,
    VirtualCircuit,
    VirtualLoop,
    loops_in,
    renamed,
    wires_used,
)
from lambdaq.logic.search import SAMPLED_INPUTS
from lambdaq.quantum.operations import Allocate, Apply, Barrier, X, barrier_on, swaps_moving


def place(
    circuit: VirtualCircuit,
    inputs: Sequence[int] = (),
    outputs: Sequence[int] = (),
    result: Sequence[int] = (),
    notes: Sequence[str] = (),
    reuse: bool | None = False,
) -> Circuit:
    """The circuit on qubits. The inputs start on the first ones, and the outputs end there.

    With `reuse`, a qubit that is measured or discarded is reset when another is wanted. None means
    that it is if the circuit branches. A loop always needs it.
    """
    kinds = set(map(type, circuit))
    branches = not kinds.isdisjoint((VirtualBranch, VirtualLoop))
    reuses = reuse or (branches and (reuse is None or any(loops_in(circuit))))
    if reuses and branches:
        circuit, outputs = _with_measured_wires_kept(circuit, outputs)
    allocator = Allocator(inputs, reuses=reuses)
    instructions = allocator.place(circuit, set(outputs))
    instructions += swaps_moving({allocator.qubit(wire): k for k, wire in enumerate(outputs)})
    kept = tuple(instructions)
    if branches:
        kept = _without_idle_corrections(kept, set(range(len(outputs))))
    notes = [
        *notes,
        *map(_unchecked_note, allocator.unchecked),
        *map(_sampled_note, allocator.asserted),
    ]
    sites = allocator.first_made_at
    return Circuit(allocator.count, kept, tuple(result), tuple(notes), first_made_at=sites)


def _with_measured_wires_kept(
    circuit: VirtualCircuit, outputs: Sequence[int]
) -> tuple[VirtualCircuit, Sequence[int]]:
    """Lets a measured wire stand for `new` of its bit, if that comes next: it is in that state."""
    remade = [index for index in range(len(circuit) - 2) if _remakes(circuit[index : index + 3])]
    if not remade:
        return circuit, outputs
    last_use = {wire: index for index, step in enumerate(circuit) for wire in wires_used([step])}
    last_use |= dict.fromkeys(outputs, len(circuit))
    kept: VirtualCircuit = []
    names: dict[int, int] = {}
    start = 0
    for index in remade:
        measured, fresh = wires_used(circuit[index : index + 2])
        if last_use[measured] == index:
            kept += renamed(circuit[start : index + 1], names)
            names[fresh], start = names.get(measured, measured), index + 3
    return kept + renamed(circuit[start:], names), [names.get(wire, wire) for wire in outputs]


def _remakes(steps: VirtualCircuit) -> bool:
    """Whether they measure a wire, make another, and flip that one where the outcome is 1."""
    match steps:
        case [Measure(measured, bit), Allocate(fresh, None), VirtualBranch() as branch]:
            return measured != fresh and branch == VirtualBranch(bit, [Apply(X, (fresh,))], [])
    return False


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
            # What a loop does last may be felt at its start.
            inside = walk([step]) if step.repeats else ()
            watched.update(w for s in inside if not isinstance(s, Conditional) for w in s.wires)
            otherwise, then = [
                _without_idle_corrections(side, watched, conditional=True)
                for side in (step.otherwise, step.then)
            ]
            kept += [step.with_sides(then, otherwise)] if then or otherwise else []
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
