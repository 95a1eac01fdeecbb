"""Settles whether alternatives are orthogonal: from their constants if it can, else by matrices."""

from collections.abc import Sequence
from itertools import combinations, count
from typing import NamedTuple

from lambdaq.evaluator.qif.alternatives import Alternative, Constant
from lambdaq.evaluator.step_matrices import MAX_MATRIX_QUBITS, matrix_of_steps
from lambdaq.evaluator.vm.errors import FaultError, Unsettled
from lambdaq.evaluator.vm.machine import Machine
from lambdaq.quantum.operations import Allocate, inputs_of

_TOLERANCE = 1e-6


class Overlap(NamedTuple):
    first: int
    second: int
    size: float


def divide(alternatives: Sequence[Alternative], members: Sequence[int]) -> list[list[int]] | None:
    """Two groups that one position tells apart, by a constant for each, the two orthogonal."""
    for position, pivot in enumerate(alternatives[members[0]].outputs):
        if not isinstance(pivot, Constant):
            continue
        along: list[int] = []
        across: list[int] = []
        for member in members:
            state = alternatives[member].outputs[position]
            if isinstance(state, Constant) and state.is_parallel_to(pivot):
                along.append(member)
            elif isinstance(state, Constant) and state.is_orthogonal_to(pivot):
                across.append(member)
            else:
                break
        else:
            if across:
                return [along, across]
    return None


def find_overlap(machine: Machine, alternatives: Sequence[Alternative]) -> Overlap | None:
    pending = [list(range(len(alternatives)))]
    while pending:
        members = pending.pop()
        if groups := members[1:] and divide(alternatives, members):
            pending += groups
            continue
        for first, second in combinations(members, 2):
            if (size := _overlap(machine, alternatives[first], alternatives[second])) > _TOLERANCE:
                return Overlap(first, second, size)
    return None


def _overlap(machine: Machine, a: Alternative, b: Alternative) -> float:
    touched = {*inputs_of(a.steps), *inputs_of(b.steps)}
    made = {step.wire for step in (*a.steps, *b.steps) if isinstance(step, Allocate)}
    factor = 1.0
    positions = []
    for position, (left, right) in enumerate(zip(a.outputs, b.outputs, strict=True)):
        if isinstance(left, Constant) and isinstance(right, Constant):
            factor *= abs(left.inner(right))
        elif left != right or left in touched or left in made:
            positions.append(position)
    if factor <= _TOLERANCE:
        return factor
    if len(positions) > MAX_MATRIX_QUBITS:
        raise FaultError(Unsettled, len(positions), MAX_MATRIX_QUBITS)
    from lambdaq.simulator.dense.isometry import overlap

    a, b = _at_positions(a, positions), _at_positions(b, positions)
    inputs = sorted(touched | ({wire for wire in (*a.wires, *b.wires) if wire >= 0} - made))
    for side in (a, b):
        machine.spend_on_matrix(side.steps, inputs)
    return factor * overlap(*[matrix_of_steps(side.steps, inputs, side.wires) for side in (a, b)])


def _at_positions(alternative: Alternative, positions: Sequence[int]) -> Alternative:
    """Only these outputs, all on wires. Constants go on negative ones, which nothing else uses."""
    outputs = [alternative.outputs[position] for position in positions]
    constants = [place for place, output in enumerate(outputs) if isinstance(output, Constant)]
    wires = dict(zip(constants, count(-1, -1), strict=False))
    return Alternative(alternative.steps, outputs).with_wires(wires)
