"""Adds a constant to a register, as a few increments and decrements.

An increment flips each bit where all below it are 1. With those products on scratch qubits, n bits
take 2n - 5 Toffolis, and a control counts as one more bit. Adding 1 to dcba is

    Toffoli a b s; Toffoli s c d; CNOT s c; Toffoli a b s; CNOT a b; X a
"""

from collections.abc import Iterator, Sequence

from lambdaq.quantum.operations import Apply, Control, X


def constant_gates(
    amount: int, width: int, controls: Sequence[Control], scratch: int | None
) -> Iterator[Apply]:
    """On the wires from 0, the most significant first. With no `scratch`, gates have many controls.

    The amount is written in the digits 1, 0 and -1, with as many zeros as can be.
    """
    for bits in range(width, 0, -1):
        if amount & 1:
            digit = -1 if amount & 2 and bits > 1 else 1
            amount -= digit
            # To subtract is to add to the complement.
            complement = [Apply(X, (wire,)) for wire in range(bits)] if digit < 0 else []
            yield from (*complement, *_increment(bits, tuple(controls), scratch), *complement)
        amount >>= 1


def _increment(bits: int, controls: tuple[Control, ...], scratch: int | None) -> list[Apply]:
    """A CNOT that follows a Toffoli on its controls cancels the Toffoli's last, once lowered."""
    if scratch is not None and bits > 1 and controls[1:]:
        carry = Apply(X, (scratch,), controls)
        return [carry, *_increment(bits, (Control(scratch),), scratch + 1), carry]
    higher = _increment(bits - 1, (*controls, Control(bits - 1)), scratch) if bits > 1 else []
    return [*higher, Apply(X, (bits - 1,), controls)]
