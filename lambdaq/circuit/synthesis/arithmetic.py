"""Writes arithmetic as Toffolis and CNOTs.

The adder is the ripple-carry one of Takahashi, Tani and Kunihiro (2010). It keeps each carry on a
qubit of x, and so needs no scratch. With wires for bit i of x and y, and c for the carry into it,

    x, y   ->   x ^ c, x ^ y   ->   x, x ^ y ^ c

takes a Toffoli each way. A comparison is the first half, with the last carry copied, and undone.

A modular multiplication adds up multiples of x in a scratch register, exchanges the two, and clears
the old x by subtracting multiples of the product. It is written in adders, comparisons and loads
of constants, which are operators in their turn.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, TypeAlias, assert_never

from lambdaq.logic.arithmetic import (
    MAX_NARROW_INPUTS,
    Addition,
    Arithmetic,
    Constant,
    ConstantAddition,
    LessThan,
    ModularMultiplication,
)
from lambdaq.quantum.operations import Apply, Control, Permutation, X, XorInto

# The wires of a number, the most significant first.
Register: TypeAlias = tuple[int, ...]


def is_narrow(function: Arithmetic) -> bool:
    """Whether the gates for its table could be the fewer. A constant's are the same."""
    return 0 < function.inputs <= MAX_NARROW_INPUTS


def arithmetic_gates(
    function: Arithmetic, controls: Sequence[Control], scratch: int
) -> tuple[list[Apply], int]:
    """The gates, and how many wires from `scratch` on they borrow.

    They act on the wires from 0: in place, or by XOR into those after the inputs.
    """
    x = _register(0, width := function.width)
    if isinstance(function, ModularMultiplication):
        work = _Workspace.starting_at(scratch, (function.modulus - 1).bit_length())
        return list(_multiply(function, x, controls, work)), work.active + 1 - scratch
    gather, free = [], scratch
    # Where a gate for each bit needs the controls, they are made into one.
    if controls[1:] and width > 1 and not isinstance(function, LessThan):
        gather, controls, free = [Apply(X, (free,), tuple(controls))], [Control(free)], free + 1
    match function:
        case Addition(sign=sign):
            gates = _add(x, _register(width, width), controls)[::sign]
        case ConstantAddition(amount=amount):
            # Nothing is added to the bits below the amount's lowest 1.
            zeros = (amount & -amount).bit_length() - 1 if amount else width
            addend = _register(free, width - zeros)
            load = _load(amount >> zeros, addend, controls)
            gates, free = [*load, *_add(addend, x[: len(addend)], ()), *load], free + len(addend)
        case LessThan():
            gates = _compare(x, _register(width, width), 2 * width, controls)
        case Constant(value=value):
            gates = _load(value, x, controls)
        case _:
            assert_never(function)
    return [*gather, *gates, *gather], free - scratch


def _register(first: int, width: int) -> Register:
    return tuple(range(first, first + width))


def _flip(target: int, *wires: int) -> Apply:
    """X, CNOT or Toffoli."""
    return Apply(X, (target,), tuple(map(Control, wires)))


def _load(value: int, register: Register, controls: Sequence[Control]) -> list[Apply]:
    ones = [wire for place, wire in enumerate(reversed(register)) if value >> place & 1]
    return [Apply(X, (wire,), tuple(controls)) for wire in ones]


def _carry_chain(a: Register, b: Register) -> tuple[list[Apply], list[Apply]]:
    """CNOTs and then Toffolis, which leave a ^ carry on a and a ^ b on b, but for the lowest bit.

    Here the least significant bit comes first.
    """
    places = range(1, len(a))
    cnots = [_flip(b[i], a[i]) for i in places]
    cnots += [_flip(a[i], a[i - 1]) for i in reversed(places[1:])]
    return cnots, [_flip(a[i], a[i - 1], b[i - 1]) for i in places]


def _add(x: Register, y: Register, controls: Sequence[Control]) -> list[Apply]:
    """Adds x to y. Only the gate that writes each bit of the sum needs the controls."""
    a, b = x[::-1], y[::-1]
    cnots, toffolis = _carry_chain(a, b)
    gates = [*cnots, *toffolis]
    for i in reversed(range(len(a))):
        gates.append(_flip(b[i], a[i]).controlled(controls))
        if i:
            gates.append(toffolis[i - 1])
    return [*gates, *reversed(cnots)]


def _compare(x: Register, y: Register, flag: int, controls: Sequence[Control]) -> list[Apply]:
    """Flips the flag where x < y, which is where adding y to the complement of x overflows."""
    cnots, toffolis = _carry_chain(y[::-1], x[::-1])
    chain = [*[_flip(wire) for wire in x], *cnots, *toffolis]
    # The carry out of a, b and c is a ^ (a ^ b)(a ^ c). For the lowest bit it is just ab.
    top = [_flip(flag, y[0]).controlled(controls)] if y[1:] else []
    return [*top, *chain, _flip(flag, x[0], y[0]).controlled(controls), *reversed(chain)]


class _Workspace(NamedTuple):
    """The scratch wires of a modular multiplication."""

    total: Register
    constant: Register
    # 1 where a sum stays below the modulus.
    fits: int
    # 1 where the addition at hand is to be done.
    enabled: int
    # 1 where the controls hold and x is below the modulus.
    active: int

    @classmethod
    def starting_at(cls, first: int, width: int) -> "_Workspace":
        total, constant = _register(first, width), _register(first + width, width)
        return cls(total, constant, *_register(first + 2 * width, 3))


def _xor_constant(value: int, register: Register, *controls: Control) -> Apply:
    return Apply(XorInto(Constant(len(register), value)), register, controls)


def _multiply(
    function: ModularMultiplication, x: Register, controls: Sequence[Control], work: _Workspace
) -> Iterator[Apply]:
    """The controls go only into `active`, so they cost a few gates whatever the width."""
    modulus, width = function.modulus, len(work.total)
    high, low = x[:-width], x[-width:]
    conditions = (*controls, *[Control(wire, 0) for wire in high])
    activate = [_xor_constant(1, (work.active,), *conditions)]
    if modulus < 1 << width:
        load = _xor_constant(modulus, work.constant)
        below = Apply(XorInto(LessThan(width)), (*low, *work.constant, work.active), conditions)
        activate = [load, below, load]
    yield from activate
    yield from _add_product(function.factor, modulus, low, work)
    for a, b in zip(low, work.total, strict=True):
        yield from (_flip(a, b), _flip(b, work.active, a), _flip(a, b))
    yield from _add_product(modulus - function.inverse.factor, modulus, low, work)
    yield from activate


def _add_product(factor: int, modulus: int, x: Register, work: _Workspace) -> Iterator[Apply]:
    """Adds factor * x to the total, modulo the modulus, where the multiplication is active."""
    width, size = len(x), 1 << len(x)
    enabled, fits = Control(work.enabled), Control(work.fits)
    subtract = Apply(Permutation(Addition(width, -1)), (*work.constant, *work.total))
    compare = Apply(XorInto(LessThan(width)), (*work.total, *work.constant, work.fits))
    amount = factor
    for bit in reversed(x):
        enable, gap = _flip(work.enabled, work.active, bit), modulus - amount
        yield from (enable, _xor_constant(gap, work.constant, enabled))
        if modulus == size:
            yield from (subtract, _xor_constant(gap, work.constant, enabled))
        else:
            # A total below the gap gains the amount, and any other loses the gap.
            switch = _xor_constant(gap ^ (size - amount), work.constant, fits)
            yield from (compare, switch, subtract, switch)
            # Just those that lost the gap are now below the amount, which lets `fits` be cleared.
            yield from (_xor_constant(gap ^ amount, work.constant, enabled), compare)
            yield from (
                _flip(work.fits, work.enabled),
                _xor_constant(amount, work.constant, enabled),
            )
        yield enable
        amount = 2 * amount % modulus
