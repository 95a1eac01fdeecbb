"""Truth-table synthesis: writes oracles and permutations as gates with many controls.

An oracle is an exclusive or of products, with one gate for each. The majority of a, b and c is
bc xor ac xor ab, so its oracle onto y is

    Toffoli b c y; Toffoli a c y; Toffoli a b y

A permutation is written as transpositions or, if that is cheaper, by the transformation-based
synthesis of Miller, Maslov and Dueck (DAC 2003). Adding 1 to the two bits ab is `CNOT b a; X b`.
"""

import math
from collections.abc import Iterable, Iterator, Sequence

from lambdaq.circuit.ir import CircuitLimitError
from lambdaq.quantum.operations import (
    Apply,
    Classical,
    Control,
    Permutation,
    SignFlip,
    Standard,
    X,
    XorInto,
)

MAX_TABLE_GATES = 100_000
# `_by_transformation` takes time in the square of the table's length.
_MAX_TRANSFORMED_QUBITS = 10


def table_ways(operator: Classical, width: int, controls: Sequence[Control]) -> list[list[Apply]]:
    """Ways to write the operator on the wires 0 to width - 1, from its function's table."""
    return [[gate.controlled(controls) for gate in _table_gates(operator, width)]]


def _table_gates(operator: Classical, width: int) -> list[Apply]:
    from lambdaq.logic.arrays import table_of

    table = table_of(function := operator.function).tolist()
    match operator:
        case SignFlip():
            minus = Standard("Phase", (math.pi,))
            return _bounded(Apply(minus, (), term) for term in _xor_terms(table, width))
        case XorInto():
            return _bounded(
                Apply(X, (width - 1 - place,), term)
                for place in reversed(range(function.outputs))
                for term in _xor_terms([value >> place & 1 for value in table], function.inputs)
            )
        case Permutation():
            gates = _bounded(_by_exchanges(table, width))
            if width > _MAX_TRANSFORMED_QUBITS:
                return gates
            return min(gates, _by_transformation(table, width), key=_cost)


def _bounded(gates: Iterable[Apply]) -> list[Apply]:
    kept = []
    for gate in gates:
        kept.append(gate)
        if len(kept) > MAX_TABLE_GATES:
            raise CircuitLimitError(
                f"an oracle or permutation would take more than {MAX_TABLE_GATES:,} gates"
            )
    return kept


def _pattern(index: int, width: int) -> tuple[Control, ...]:
    return tuple(Control(wire, index >> (width - 1 - wire) & 1) for wire in range(width))


def _xor_terms(table: Sequence[int], width: int) -> Iterator[tuple[Control, ...]]:
    """Conditions whose exclusive or is the function: the shortest of three standard forms."""
    ones = [index for index, value in enumerate(table) if value]
    zeros = len(table) - len(ones)
    monomials = _monomials(table, width)
    if len(monomials) <= min(len(ones), zeros + 1):
        for monomial in monomials:
            yield tuple(control for control in _pattern(monomial, width) if control.value)
    elif len(ones) <= zeros + 1:
        yield from (_pattern(index, width) for index in ones)
    else:
        yield ()
        yield from (_pattern(index, width) for index, value in enumerate(table) if not value)


def _monomials(table: Sequence[int], width: int) -> list[int]:
    """The algebraic normal form, by the Möbius transform."""
    coefficients = list(table)
    for _ in range(width):
        even, odd = coefficients[0::2], coefficients[1::2]
        coefficients = even + [a ^ b for a, b in zip(even, odd, strict=True)]
    return [index for index, value in enumerate(coefficients) if value]


def _cost(gates: Sequence[Apply]) -> int:
    """About how many CNOTs they come to."""
    return sum(len(gate.controls) ** 2 for gate in gates)


def _by_transformation(table: Sequence[int], width: int) -> list[Apply]:
    """After Miller, Maslov and Dueck: fixes each image in turn, and spares the earlier ones."""
    images, undoing = list(table), []
    for index in range(len(images)):
        while wrong := images[index] ^ index:
            # First set the missing bits, under those present; then clear the extra ones.
            missing = wrong & index
            flipped = 1 << (missing or wrong).bit_length() - 1
            needed = _fewest_bits(images[index] if missing else index, index)
            images = [x ^ flipped if x & needed == needed else x for x in images]
            controls = tuple(control for control in _pattern(needed, width) if control.value)
            undoing.append(Apply(X, (width - flipped.bit_length(),), controls))
    return undoing[::-1]


def _fewest_bits(mask: int, least: int) -> int:
    """The highest bits of the mask that still make a number of at least `least`."""
    while mask and (fewer := mask & mask - 1) >= least:
        mask = fewer
    return mask


def _by_exchanges(table: Sequence[int], width: int) -> Iterator[Apply]:
    """Each cycle is a run of exchanges with its first member."""
    visited = set()
    for first, member in enumerate(table):
        if first in visited:
            continue
        while member != first:
            visited.add(member)
            yield from _exchange(first, member, width)
            member = table[member]


def _exchange(a: int, b: int, width: int) -> list[Apply]:
    """Exchanges two basis states: CNOTs bring them one bit apart, and that bit is flipped."""
    pattern = _pattern(a, width)
    pivot, *others = (wire for wire, differs in _pattern(a ^ b, width) if differs)
    gather = [Apply(X, (wire,), (Control(pivot, 1 - pattern[pivot].value),)) for wire in others]
    flip = Apply(X, (pivot,), pattern[:pivot] + pattern[pivot + 1 :])
    return [*gather, flip, *gather]
