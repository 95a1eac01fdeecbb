"""The pass pipeline: applies the optimiser's passes, each of linear time, until they gain nothing.

As in Nam and others (2018), one pass makes work for the next:

    T b; H b; CNOT a b; H b; T b   =>   T b; CZ a b; T b   =>   S b; CZ a b
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace

from lambdaq.circuit.ir import Circuit, Conditional, Instruction
from lambdaq.circuit.optimiser.cancellation import cancel
from lambdaq.circuit.optimiser.folding import fold_phases
from lambdaq.circuit.optimiser.hadamards import reduce_hadamards
from lambdaq.circuit.optimiser.one_qubit_runs import shorten_runs
from lambdaq.circuit.optimiser.rotations import gate_of, gates_for, is_zero_angle, rotation_of
from lambdaq.circuit.optimiser.x_propagation import propagate_x
from lambdaq.circuit.synthesis.expansion import expand
from lambdaq.quantum.operations import Apply, Standard, global_phase

_CLEAN_UP = (cancel, fold_phases, cancel, shorten_runs, cancel)
# Each of these can spoil what the other would find, so its result is kept only if it gains.
_PIPELINES = (_CLEAN_UP, (reduce_hadamards, *_CLEAN_UP), (propagate_x, *_CLEAN_UP))


def optimised(circuit: Circuit) -> Circuit:
    """The same circuit, global phase included, with no more gates than its expansion."""
    circuit = expand(circuit)
    return replace(circuit, instructions=_optimised(circuit.instructions))


def _optimised(instructions: Iterable[Instruction]) -> tuple[Instruction, ...]:
    best = _with_one_phase([new for step in instructions for new in _simplified(step)])
    fruitless = attempts = 0
    while fruitless < len(_PIPELINES):
        steps = best
        for run_pass in _PIPELINES[attempts % len(_PIPELINES)]:
            steps = run_pass(steps)
        attempts += 1
        fruitless += 1
        if _cost(steps) < _cost(best):
            best, fruitless = _with_one_phase(steps), 0
    return tuple(best)


def _simplified(step: Instruction) -> Sequence[Instruction]:
    """Nothing for an identity, and a conditional with each side optimised."""
    if isinstance(step, Conditional):
        then, otherwise = _optimised(step.then), _optimised(step.otherwise)
        return then if then == otherwise else [step.with_sides(then, otherwise)]
    if isinstance(step, Apply):
        gate = gate_of(step)
        if gate.name == "I":
            return []
        if (rotation := rotation_of(gate)) and is_zero_angle(rotation.angle):
            gates = gates_for(rotation, step)
            return [step] if gates is None else gates
    return [step]


def _cost(steps: Iterable[Instruction]) -> tuple[int, int, int]:
    """Gates; then Hadamards, which keep rotations apart; then phases that have no name."""
    names = [gate_of(step).name for step in steps if isinstance(step, Apply) and step.targets]
    return len(names), names.count("H"), names.count("P")


def _with_one_phase(steps: Iterable[Instruction]) -> list[Instruction]:
    others: list[Instruction] = []
    angles = []
    for step in steps:
        match step:
            case Apply(Standard("Phase", (angle,))):
                angles.append(angle)
            case _:
                others.append(step)
    return [*global_phase(math.fsum(angles)), *others]
