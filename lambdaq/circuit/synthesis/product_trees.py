"""Writes a sum of products so that those which start alike share their Toffolis.

This generalises the unary iteration of Babbush and others (2018). The products form a tree,
which is walked with a scratch qubit for each level. One Toffoli takes that qubit from p & a to its
sibling p & b, since they differ by p & (a ^ b), and one adds all of a node's leaves to an output.
So `y ^= abc ^ abd ^ acd` is

    Toffoli a b s;  CNOT c d; Toffoli s d y; CNOT c d;
    CNOT b c; Toffoli a c s; CNOT b c;  Toffoli s d y;  Toffoli a c s
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from lambdaq.circuit.synthesis.esop import Product
from lambdaq.quantum.operations import Apply, Control, Standard, X

_MINUS = Standard("Phase", (math.pi,))
# For more outputs than this, CNOTs from a scratch qubit are fewer than those around a Toffoli.
_MAX_FAN_OUT = 6


class Term(NamedTuple):
    """Where the product holds, each of the targets is flipped, or with none the sign."""

    product: Product
    targets: tuple[int, ...]


def separate_gates(terms: Iterable[Term]) -> Iterator[Apply]:
    """A gate with many controls for each product, and no scratch qubits."""
    for product, targets in terms:
        yield from _flips(product, targets)


def shared_gates(terms: Iterable[Term], scratch: int) -> Iterator[Apply]:
    """The wires from `scratch` on are zero before and after."""
    return _subtree((), sorted(terms), 0, scratch)


def _subtree(held: Product, terms: Sequence[Term], depth: int, scratch: int) -> Iterator[Apply]:
    """For terms that share `depth` literals, whose product is that of `held`: one at most."""
    leaves: dict[tuple[int, ...], list[Control]] = defaultdict(list)
    branches = []
    # A product that shares no more with any other still saves a Toffoli as their sibling.
    forks = sum(len(term.product) > depth + 1 for term in terms) > 1
    for start, group in groupby(terms, lambda term: term.product[depth : depth + 1]):
        first, *others = below = list(group)
        rest = first.product[depth:]
        if start and (others or len(first.targets) > _MAX_FAN_OUT or (rest[1:] and forks)):
            branches.append((start[0], below))
        elif len(rest) == 1 and held and first.targets:
            leaves[first.targets] += rest
        else:
            yield from _flips((*held, *rest), first.targets)
    for targets, literals in leaves.items():
        yield from _flips_by_parity(held, literals, targets)
    if not held:
        for literal, below in branches:
            yield from _subtree((literal,), below, depth + 1, scratch)
        return
    previous: list[Control] = []
    for literal, below in branches:
        yield from _flips_by_parity(held, [*previous, literal], (scratch,))
        yield from _subtree((Control(scratch),), below, depth + 1, scratch + 1)
        previous = [literal]
    yield from _flips_by_parity(held, previous, (scratch,))


def _flips_by_parity(
    held: Product, literals: Iterable[Control], targets: tuple[int, ...]
) -> list[Apply]:
    """Flips the targets where `held` does, and an odd number of the literals do."""
    wires: set[int] = set()
    negated = 0
    for wire, value in literals:
        wires ^= {wire}
        negated ^= 1 - value
    if not wires:
        return _flips(held, targets) if negated else []
    *others, last = sorted(wires)
    fold = [Apply(X, (last,), (Control(wire),)) for wire in others]
    return [*fold, *_flips((*held, Control(last, 1 - negated)), targets), *fold]


def _flips(product: Product, targets: tuple[int, ...]) -> list[Apply]:
    if not targets:
        return [Apply(_MINUS, (), product)]
    if len(product) < 2:
        return [Apply(X, (target,), product) for target in targets]
    first, *others = targets
    fan_out = [Apply(X, (target,), (Control(first),)) for target in others]
    return [*fan_out, Apply(X, (first,), product), *fan_out]
