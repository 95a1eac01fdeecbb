"""`qif` and sums of states: records the alternatives, checks them, and performs their join."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple, TypeAlias, assert_never

from lambdaq.evaluator.qif.alternatives import Alternative, Constant, set_constants_apart
from lambdaq.evaluator.qif.joining import join
from lambdaq.evaluator.qif.orthogonality import divide, find_overlap
from lambdaq.evaluator.same_shape import require_same_shape
from lambdaq.evaluator.step_matrices import without_boxes
from lambdaq.evaluator.vm.errors import Failure, FaultError, NotNormalized, NotOrthogonal
from lambdaq.evaluator.vm.instructions import Action, Block
from lambdaq.evaluator.vm.machine import Machine
from lambdaq.evaluator.vm.values import Value, known, on_wires, wires_of
from lambdaq.quantum.boxes import box_in, wires_in
from lambdaq.quantum.operations import NEGLIGIBLE, Allocate, Step

NORM_TOLERANCE = 1e-6


class Scaled(NamedTuple):
    """`factor` is the position of an operand."""

    inner: "Weighted"
    factor: int
    divides: bool = False


class Sum(NamedTuple):
    left: "Weighted"
    right: "Weighted"


# How a superposition is written. None stands for the next of its terms.
Weighted: TypeAlias = Scaled | Sum | None


def quantum_if(machine: Machine, operands: Sequence[Value], branches: Sequence[Block]) -> Value:
    selector = known(operands[0]).wire
    (one, zero), shape = _record(machine, branches, "branches")
    return _perform(machine, join(machine, selector, zero, one), shape)


def superposition(expression: Weighted) -> Action:
    return lambda machine, factors, terms: _superpose(
        machine, _coefficients(expression, factors), terms
    )


def require_normalized(coefficients: Sequence[complex], *, is_list: bool = False) -> None:
    norm = math.hypot(*[part for c in coefficients for part in (c.real, c.imag)])
    if not abs(norm * norm - 1) <= NORM_TOLERANCE:
        raise FaultError(NotNormalized, norm * norm, is_list)


def _superpose(machine: Machine, coefficients: list[complex], blocks: Sequence[Block]) -> Value:
    require_normalized(coefficients)
    terms, shape = _record(machine, blocks, "terms")
    present = [index for index, c in enumerate(coefficients) if abs(c) > NEGLIGIBLE]
    return _perform(machine, _combine(machine, terms, coefficients, present)[1], shape)


def _coefficients(expression: Weighted, factors: Sequence[Value]) -> list[complex]:
    coefficients = []
    pending: list[tuple[complex, Weighted]] = [(1, expression)]
    while pending:
        coefficient, part = pending.pop()
        match part:
            case None:
                coefficients.append(coefficient)
            case Sum(left, right):
                pending += ((coefficient, right), (coefficient, left))
            case Scaled(inner, position, divides):
                try:
                    factor = complex(known(factors[position]))
                    pending.append(
                        (coefficient / factor if divides else coefficient * factor, inner)
                    )
                except ZeroDivisionError:
                    raise FaultError(Failure, "division by zero") from None
                except OverflowError:
                    raise FaultError(Failure, "a coefficient is too large for a `Float`") from None
            case _:
                assert_never(part)
    return coefficients


def _record(
    machine: Machine, blocks: Sequence[Block], noun: str
) -> tuple[list[Alternative], Value]:
    """The checked alternatives, and a value of the shape that they share."""
    recordings = [machine.record(block.run) for block in blocks]
    shape = recordings[0][1]
    for _, value in recordings:
        require_same_shape(shape, value, f"the {noun}")
    alternatives = [
        set_constants_apart(_in_view(machine, steps), wires_of(value))
        for steps, value in recordings
    ]
    if found := find_overlap(machine, alternatives):
        first, second = (blocks[index].site or machine.site for index in found[:2])
        raise FaultError(NotOrthogonal, noun, found.size, first, second)
    return alternatives, shape


def _in_view(machine: Machine, steps: Sequence[Step]) -> list[Step]:
    """Opens each box that could hide a constant qubit, a scratch qubit or a phase."""
    made = {step.wire for step in steps if isinstance(step, Allocate)}
    shown: list[Step] = []
    for step in steps:
        hides = (box := box_in(step)) and not (box.is_plain and made.isdisjoint(wires_in(step)))
        shown += without_boxes([step], machine.new_wire) if hides else [step]
    return shown


def _combine(
    machine: Machine, terms: list[Alternative], coefficients: list[complex], members: list[int]
) -> tuple[float, Alternative]:
    """The norm of these terms, and their sum at norm 1: a `qif` on a fresh qubit, by halves."""
    if len(members) == 1:
        term, coefficient = terms[members[0]], coefficients[members[0]]
        return abs(coefficient), replace(term, phase=term.phase * coefficient / abs(coefficient))
    first, second = divide(terms, members) or (members[:1], members[1:])
    zero_norm, zero = _combine(machine, terms, coefficients, first)
    one_norm, one = _combine(machine, terms, coefficients, second)
    norm, selector = math.hypot(zero_norm, one_norm), machine.new_wire()
    joined = join(machine, selector, zero, one)
    preparation = Constant(zero_norm / norm, one_norm / norm).preparation(selector)
    return norm, replace(joined, steps=[*preparation, *joined.steps])


def _perform(machine: Machine, result: Alternative, shape: Value) -> Value:
    constants = [p for p, output in enumerate(result.outputs) if isinstance(output, Constant)]
    result = result.with_wires({position: machine.new_wire() for position in constants})
    machine.perform(result.whole_steps())
    return on_wires(shape, dict(zip(wires_of(shape), result.wires, strict=True)))
