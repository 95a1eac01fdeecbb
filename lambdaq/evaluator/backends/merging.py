"""Makes one value of what the two sides of a branch on a measured bit give.

The sides `(1, [a, b])` and `(0, [b, a])` merge to a choice of 1 or 0, beside `[a, b]`. The second
side then needs a swap, which `destinations` finds.
"""

from collections.abc import Callable, Sequence

from lambdaq.circuit.ir import Compute, Measure
from lambdaq.circuit.virtual import CallEnd, VirtualCircuit
from lambdaq.evaluator.vm.symbolic import Assumptions, Choice
from lambdaq.evaluator.vm.values import (
    Partial,
    Qubit,
    Symbolic,
    Value,
    contents,
    fields_of,
    on_wires,
    same_form,
    with_fields,
)
from lambdaq.logic.network import Network

_COPY = Network(1, (), (2,))


def destinations(zero: Value, one: Value, new_wire: Callable[[], int]) -> dict[int, int]:
    """Where each wire of `one` must go, so that a wire has one place in the merged value."""
    moves: dict[int, int] = {}
    taken: set[int] = set()
    surplus: list[int] = []
    pending = [(zero, one)]
    while pending:
        a, b = pending.pop()
        if a is b:
            continue
        if (pairs := _paired_fields(a, b)) is not None and type(a) is not Qubit:
            pending += reversed(pairs)
            continue
        places, wires = _possible_wires(a), _possible_wires(b)
        taken.update(places)
        moves.update(zip(wires, places, strict=False))
        surplus += wires[len(places) :]
    return moves | {wire: new_wire() for wire in surplus if wire in taken}


def merge(
    assumptions: Assumptions, bit: int, zero: Value, one: Value, moves: dict[int, int]
) -> Value:
    """The parts on which the sides agree stay known. The wires of `one` have made their moves."""
    if zero is one:
        return zero
    pairs = _paired_fields(zero, one)
    if pairs is None:
        return Choice(assumptions, bit, (zero, on_wires(one, moves)))
    fields = [merge(assumptions, bit, a, b, moves) for a, b in pairs]
    return with_fields(zero, fields) if fields else zero


def common_ending(then: VirtualCircuit, otherwise: VirtualCircuit) -> VirtualCircuit:
    """Takes from both sides the steps with which both end, to be written once."""
    common: VirtualCircuit = []
    while then and otherwise:
        match then[-1], otherwise[-1]:
            case Measure(a, one), Measure(b, zero) if a == b:
                common += Compute(one, _COPY, (zero,)), otherwise[-1]
            case first, second if first == second and not isinstance(first, CallEnd):
                common.append(otherwise[-1])
            case _:
                break
        del then[-1], otherwise[-1]
    return common[::-1]


def _paired_fields(a: Value, b: Value) -> Sequence[tuple[Value, Value]] | None:
    if isinstance(a, Symbolic) or not same_form(a, b):
        return None
    left, right = fields_of(a), fields_of(b)
    # Two partial calls agree only if they are of one function.
    if len(left) != len(right) or (type(a) is Partial and not same_form(left[0], right[0])):
        return None
    return list(zip(left, right, strict=True))


def _possible_wires(value: Value) -> list[int]:
    return list(dict.fromkeys(part.wire for part in contents([value]) if type(part) is Qubit))
