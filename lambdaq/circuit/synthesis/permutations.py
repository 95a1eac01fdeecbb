"""Ways to write a permutation in place, from its table.

| way | suits |
|---|---|
| Gaussian elimination | an affine map of the bits, such as a rotation of them |
| increments, or an adder | adding a constant, or subtracting from one |
| 2n - 1 oracles, each onto one bit from the others (De Vos and Van Rentergem, 2008) | any table |
| transformation-based synthesis (Miller, Maslov and Dueck, 2003) | a few gates' product |
| exchanges of two basis states | a table that moves few |
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice, product

import numpy as np

from lambdaq.circuit.synthesis.arithmetic import arithmetic_gates
from lambdaq.circuit.synthesis.increments import constant_gates
from lambdaq.circuit.synthesis.prices import Budget, price_as_toffolis
from lambdaq.logic.arithmetic import ConstantAddition
from lambdaq.logic.arrays import Numbers
from lambdaq.logic.functions import Table
from lambdaq.quantum.operations import SWAP, Apply, Control, X, XorInto

# These two ways pass over the whole table for each bit, and for each gate.
_MAX_DECOMPOSED_QUBITS = 12
_MAX_TRANSFORMED_QUBITS = 10


def permutation_ways(
    images: Numbers, controls: Sequence[Control], budget: Budget
) -> Iterator[Iterable[Apply]]:
    """Each is tried on the inverse too, so that undoing a permutation costs the same."""
    width = len(images).bit_length() - 1
    origins = _inverse(images)
    yield from _by_addition(images, width, controls)
    for method in (_by_elimination, _by_oracles, _by_transformations):
        yield from method(images, width, controls, budget)
        for way in method(origins, width, controls, budget):
            # Each gate undoes itself.
            yield reversed(way)
    moved = np.flatnonzero(images != np.arange(len(images)))
    # An exchange puts two states right at most.
    if len(moved) <= 2 * budget.max_gates:
        for table, order in ((images, 1), (origins, -1)):
            gates = list(islice(_by_exchanges(moved, table, width, controls), budget.max_gates + 1))
            if len(gates) <= budget.max_gates:
                yield gates[::order]


def _inverse(images: Numbers) -> Numbers:
    origins = np.empty_like(images)
    origins[images] = np.arange(len(images))
    return origins


def _pattern(index: int, width: int) -> tuple[Control, ...]:
    return tuple([Control(wire, index >> (width - 1 - wire) & 1) for wire in range(width)])


def _wires(mask: int, width: int) -> list[int]:
    return [wire for wire in range(width) if mask >> (width - 1 - wire) & 1]


def _by_addition(images: Numbers, width: int, controls: Sequence[Control]) -> Iterator[list[Apply]]:
    complement = [Apply(X, (wire,), tuple(controls)) for wire in range(width)]
    for before, table in (([], images), (complement, images[::-1])):
        amount = int(table[0])
        if np.array_equal(table, np.roll(np.arange(len(table)), -amount)):
            for scratch in (None, width + len(controls)):
                yield [*before, *constant_gates(amount, width, controls, scratch)]
            addition = ConstantAddition(width, amount)
            yield [*before, *arithmetic_gates(addition, controls, width + len(controls))[0]]


def _by_elimination(
    images: Numbers, width: int, controls: Sequence[Control], _: Budget
) -> Iterator[list[Apply]]:
    """If the table is x -> Ax ^ b but for a few states, as is doubling modulo 2^n - 1."""
    if width < 2:
        return
    # The image of 0 may be one of the few.
    offset = int(images[1] ^ images[2] ^ images[3])
    columns = [int(images[1 << place]) ^ offset for place in range(width)]
    if (linear := _linear_gates(columns[::-1])) is None:
        return
    affine = np.array([offset])
    for column in columns:
        affine = np.concatenate([affine, affine ^ column])
    if len(moved := np.flatnonzero(affine != images)) <= 2 * width:
        gates = [*linear, *[Apply(X, (wire,)) for wire in _wires(offset, width)]]
        exchanges = _by_exchanges(moved, _inverse(affine)[images], width, controls)
        yield [*exchanges, *[gate.controlled(controls) for gate in gates]]


def _linear_gates(columns: Sequence[int]) -> list[Apply] | None:
    """The row operations that reduce the matrix to 1, backwards. None if it is singular."""
    width = len(columns)
    rows = [{k for k in range(width) if wire in _wires(columns[k], width)} for wire in range(width)]
    undoing = []
    for wire in range(width):
        if (pivot := next((k for k in range(wire, width) if wire in rows[k]), None)) is None:
            return None
        if pivot != wire:
            rows[wire], rows[pivot] = rows[pivot], rows[wire]
            undoing.append(Apply(SWAP, (wire, pivot)))
        for other in range(width):
            if other != wire and wire in rows[other]:
                rows[other] ^= rows[wire]
                undoing.append(Apply(X, (other,), (Control(wire),)))
    return undoing[::-1]


def _by_oracles(
    images: Numbers, width: int, controls: Sequence[Control], _: Budget
) -> Iterator[list[Apply]]:
    """For each bit, an oracle onto it before and one after leave a permutation that keeps it."""
    if not 1 < width <= _MAX_DECOMPOSED_QUBITS:
        return
    table: list[int] = images.tolist()
    before: list[Apply] = []
    after: list[Apply] = []
    for wire in range(width):
        bit = 1 << width - 1 - wire
        first, last = _flips_that_keep(bit, table)
        table = [table[x ^ bit * first[x & ~bit]] for x in range(len(table))]
        table = [y ^ bit * last[y & ~bit] for y in table]
        wires = (*range(wire), *range(wire + 1, width), wire)
        for gates, flips in ((before, first), (after, last)):
            if any(values := tuple([flips[x] for x in sorted(flips)])):
                gates.append(Apply(XorInto(Table(values, 1)), wires, tuple(controls)))
    yield [*before, *reversed(after)]


def _flips_that_keep(bit: int, table: Sequence[int]) -> tuple[dict[int, int], dict[int, int]]:
    """For each value of the other bits, whether to flip this one before the table, and after.

    Two states that differ only in the bit must take different values of it through the middle, and
    so must the origins of two such images. Those demands form cycles of even length.
    """
    origins = {image: origin for origin, image in enumerate(table)}
    first: dict[int, int] = {}
    last: dict[int, int] = {}
    for x in range(len(table)):
        while x & ~bit not in first:
            # This state has 0 in the middle. So its partner has 1, and the next has 0 again.
            first[x & ~bit] = int(bool(x & bit))
            image = table[x ^ bit]
            last[image & ~bit] = int(not image & bit)
            x = origins[image ^ bit]
    return first, last


def _by_transformations(
    images: Numbers, width: int, controls: Sequence[Control], budget: Budget
) -> Iterator[list[Apply]]:
    """The method spares small numbers, so it is also tried with every bit negated."""
    if width > _MAX_TRANSFORMED_QUBITS:
        return
    complement = [Apply(X, (wire,)) for wire in range(width)]
    tables: tuple[tuple[list[Apply], Numbers], ...] = (
        ([], images),
        (complement, images[::-1] ^ len(images) - 1),
    )
    for (frame, table), at_both_ends in product(tables, (True, False)):
        before: list[Apply] = []
        after: list[Apply] = []
        price = 0.0
        for is_before, gate in _transformations(table, width, at_both_ends):
            (before if is_before else after).append(controlled := gate.controlled(controls))
            if (price := price + price_as_toffolis(controlled)) > budget.price:
                break
        else:
            yield [*frame, *before, *reversed(after), *frame]


def _transformations(
    images: Numbers, width: int, at_both_ends: bool
) -> Iterator[tuple[bool, Apply]]:
    """Gates that fix each state in turn and spare the earlier ones, and whether each goes first."""
    states = np.arange(len(images))
    # The table, and its inverse. A gate on the values of one is a gate on the indices of the other.
    tables = [images.copy(), _inverse(images)]
    for index in range(len(images)):
        distances = [(int(table[index]) ^ index).bit_count() for table in tables]
        side = at_both_ends and distances[1] < distances[0]
        while wrong := (value := int(tables[side][index])) ^ index:
            # First set the missing bits, under those present; then clear the extra ones.
            missing = wrong & index
            flipped = 1 << (missing or wrong).bit_length() - 1
            needed = _fewest_bits(value if missing else index, index)
            moves = np.where(states & needed == needed, states ^ flipped, states)
            tables[side], tables[not side] = moves[tables[side]], tables[not side][moves]
            controls = tuple(map(Control, _wires(needed, width)))
            yield side, Apply(X, (width - flipped.bit_length(),), controls)


def _fewest_bits(mask: int, least: int) -> int:
    """The highest bits of the mask that still make a number of at least `least`."""
    while mask and (fewer := mask & mask - 1) >= least:
        mask = fewer
    return mask


def _by_exchanges(
    moved: Numbers, images: Numbers, width: int, controls: Sequence[Control]
) -> Iterator[Apply]:
    """Each cycle is a run of exchanges with its first member."""
    visited = set()
    for first in map(int, moved):
        member = first
        while first not in visited and (member := int(images[member])) != first:
            visited.add(member)
            yield from _exchange(first, member, width, controls)


def _exchange(a: int, b: int, width: int, controls: Sequence[Control]) -> list[Apply]:
    """Exchanges two basis states: CNOTs bring them one bit apart, and that bit is flipped."""
    pattern = _pattern(a, width)
    pivot, *others = _wires(a ^ b, width)
    gather = [Apply(X, (wire,), (Control(pivot, 1 - pattern[pivot].value),)) for wire in others]
    flip = Apply(X, (pivot,), (*controls, *pattern[:pivot], *pattern[pivot + 1 :]))
    return [*gather, flip, *gather]
