"""Rewrites tables, matrices and Fourier transforms as controlled gates from the gate table."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import lru_cache

from lambdaq.circuit.form import Circuit, CircuitLimitError, Conditional, Instruction
from lambdaq.operations import (
    SWAP,
    Apply,
    Control,
    Dense,
    Fourier,
    Operator,
    Permutation,
    SignFlip,
    Standard,
    X,
    XorTable,
    global_phase,
    one_qubit_gates,
)

MAX_SYNTHESISED_QUBITS = 8
MAX_TABLE_GATES = 100_000
# That method takes time in the square of the table's length.
_MOST_TRANSFORMED_QUBITS = 10
_LARGEST_ANGLE = 64 * math.pi


def expand(circuit: Circuit) -> Circuit:
    """The same circuit, phase included, with only `Standard` operators and no controlled phase."""
    return replace(circuit, instructions=_expand_all(circuit.instructions))


def _expand_all(instructions: Iterable[Instruction]) -> tuple[Instruction, ...]:
    expanded: list[Instruction] = []
    for instruction in instructions:
        match instruction:
            case Apply(Standard(name, angles)):
                if angles and max(map(abs, angles)) > _LARGEST_ANGLE:
                    modest = Standard(name, tuple(map(_within_two_turns, angles)))
                    instruction = replace(instruction, operator=modest)
                expanded += _without_controlled_phase(instruction)
            case Apply(operator, targets, controls):
                names = dict(enumerate(targets))
                for gate in _gates_for(operator, len(targets)):
                    expanded += _without_controlled_phase(gate.renamed(names).controlled(controls))
            case Conditional(bit, then, otherwise):
                expanded.append(Conditional(bit, _expand_all(then), _expand_all(otherwise)))
            case _:
                expanded.append(instruction)
    return tuple(expanded)


def _within_two_turns(angle: float) -> float:
    """Every gate repeats after 4π. Whoever reads a huge angle and adds to it would lose digits."""
    return 2 * math.atan2(math.sin(angle / 2), math.cos(angle / 2))


def _without_controlled_phase(gate: Apply) -> list[Apply]:
    """A phase under control is a one-qubit gate on the last control."""
    if gate.targets or not gate.controls:
        return [gate]
    assert isinstance(gate.operator, Standard)
    *others, last = sorted(gate.controls, key=lambda control: control.value)
    factor = gate.operator.rows[0][0]
    turn = [g.controlled(others) for g in one_qubit_gates(((1, 0), (0, factor)), last.wire)]
    flip = [] if last.value or not turn else [Apply(X, (last.wire,))]
    return [*flip, *turn, *flip]


@lru_cache(maxsize=64)
def _gates_for(operator: Operator, width: int) -> Sequence[Apply]:
    """The operator as gates on the wires 0 to width - 1."""
    match operator:
        case Standard():
            return [Apply(operator, tuple(range(width)))]
        case Fourier(sign):
            return list(_fourier(sign, width))
        case Dense(rows):
            return _dense(operator, width) if width != 1 else one_qubit_gates(rows, 0)
        case SignFlip(table):
            minus = Standard("Phase", (math.pi,))
            return _bounded(Apply(minus, (), term) for term in _xor_terms(table, width))
        case XorTable(table, output_width):
            inputs = width - output_width
            return _bounded(
                Apply(X, (width - 1 - place,), term)
                for place in reversed(range(output_width))
                for term in _xor_terms([value >> place & 1 for value in table], inputs)
            )
        case Permutation(table):
            gates = _bounded(_by_exchanges(table, width))
            if width > _MOST_TRANSFORMED_QUBITS:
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


def _fourier(sign: int, width: int) -> Iterator[Apply]:
    for target in range(width):
        yield Apply(Standard("H"), (target,))
        for control in range(target + 1, width):
            angle = math.ldexp(sign * math.pi, target - control)
            yield Apply(Standard("P", (angle,)), (target,), (Control(control),))
    for wire in range(width // 2):
        yield Apply(SWAP, (wire, width - 1 - wire))


def _dense(operator: Dense, width: int) -> list[Apply]:
    if width == 0:
        cell = operator.rows[0][0]
        return global_phase(math.atan2(cell.imag, cell.real))
    if width > MAX_SYNTHESISED_QUBITS:
        raise CircuitLimitError(
            f"a matrix on {width} qubits is too large to write as gates; "
            f"the most is {MAX_SYNTHESISED_QUBITS}"
        )
    from lambdaq.circuit.synthesis import synthesise_matrix

    return synthesise_matrix(operator.rows, width)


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
    """After Miller, Maslov and Dueck: mends each image in turn, and spares the earlier ones."""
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
