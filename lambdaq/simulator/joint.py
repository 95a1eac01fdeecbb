"""The outcomes and terms of several groups together, whose product is never formed."""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from functools import reduce
from typing import TypeAlias, TypeVar

import numpy as np

from lambdaq.simulator.choice import NARROW
from lambdaq.simulator.dense.vector import Vector
from lambdaq.simulator.engine import Bits, GroupState, TooManyOutcomesError

_Weight = TypeVar("_Weight", float, complex)

_SHOTS_AT_ONCE = 4096
# Past this many, listing outcomes costs more than drawing the shots.
_MAX_LISTED_OUTCOMES = 1 << 16
_IMPOSSIBLE = 1e-30
_DIGITS_TO_BITS = bytes.maketrans(b"01", bytes([0, 1]))


# A group's state, and those of its wires that are asked about, in its own order.
Part: TypeAlias = tuple[GroupState, Sequence[int]]


def outcomes(
    parts: Sequence[Part], wires: Sequence[int], least: float, most: int
) -> list[tuple[Bits, float]]:
    """Every outcome of probability `least` or more, unless there are over `most` of them."""
    listings = [(own, state.outcomes(own, least, most)) for state, own in parts]
    return [
        (tuple(digits.translate(_DIGITS_TO_BITS)), probability)
        for digits, probability in _combined(listings, wires, 1.0, least, most)
    ]


def terms(
    parts: Sequence[Part], wires: Sequence[int], phase: complex, least: float, most: int
) -> dict[str, complex]:
    """Every amplitude of size `least` or more, by its ket. The parts must be whole."""
    if any(state.support(most) > most for state, _ in parts):
        raise TooManyOutcomesError
    listings = [(own, state.largest(most)) for state, own in parts]
    return {ket.decode(): value for ket, value in _combined(listings, wires, phase, least, most)}


def counts(
    parts: Sequence[Part],
    wires: Sequence[int],
    shots: int,
    random: np.random.Generator,
    on_pass: Callable[[], None],
) -> list[tuple[Bits, int]]:
    """With more shots than outcomes, it is the outcomes that are gone through."""
    vectors = [(state, own) for state, own in parts if isinstance(state, Vector)]
    if len(vectors) == len(parts) and shots >> len(wires):
        return _count_in_table(vectors, wires, shots, random)
    if len(vectors) == len(parts) and len(wires) <= NARROW:
        return _count_by_drawing(parts, wires, shots, random, on_pass)
    certain, uncertain = _certain_bits(parts)
    if certain:
        others = [wire for wire in wires if wire not in certain]
        found = counts(uncertain, others, shots, random, on_pass) if others else [((), shots)]
        place = {wire: place for place, wire in enumerate([*certain, *others])}
        known, places = tuple(certain.values()), [place[wire] for wire in wires]
        return [(tuple(map((known + bits).__getitem__, places)), count) for bits, count in found]
    most = min(shots, _MAX_LISTED_OUTCOMES)
    if math.prod([min(state.support(most), 1 << len(own)) for state, own in parts]) > most:
        return _count_by_drawing(parts, wires, shots, random, on_pass)
    try:
        possible, weights = zip(*outcomes(parts, wires, _IMPOSSIBLE, most), strict=True)
    except TooManyOutcomesError:
        # Rounding errors, which a vector's support leaves out, have outcomes too.
        return _count_by_drawing(parts, wires, shots, random, on_pass)
    drawn = random.multinomial(shots, np.array(weights) / sum(weights)).tolist()
    return [(bits, count) for bits, count in zip(possible, drawn, strict=True) if count]


def _certain_bits(parts: Sequence[Part]) -> tuple[dict[int, int], list[Part]]:
    """Those of lone qubits, as most of a wide register's are, and the other parts."""
    certain: dict[int, int] = {}
    uncertain: list[Part] = []
    for state, own in parts:
        if isinstance(state, Vector) and len(state.wires) == 1:
            zero, one = state.amplitudes.tolist()
            if not (zero and one):
                certain[state.wires[0]] = 0 if zero else 1
                continue
        uncertain.append((state, own))
    return certain, uncertain


def _count_in_table(
    parts: Sequence[tuple[Vector, Sequence[int]]],
    wires: Sequence[int],
    shots: int,
    random: np.random.Generator,
) -> list[tuple[Bits, int]]:
    order = [wire for _, own in parts for wire in own]
    joint = reduce(np.multiply.outer, [vector.marginal(own) for vector, own in parts])
    joint = joint.reshape((2,) * len(wires)).transpose([order.index(wire) for wire in wires])
    drawn = random.multinomial(shots, joint.reshape(-1) / joint.sum()).reshape(joint.shape)
    found = map(tuple, np.argwhere(drawn).tolist())
    return list(zip(found, drawn[drawn > 0].tolist(), strict=True))


def _count_by_drawing(
    parts: Sequence[Part],
    wires: Sequence[int],
    shots: int,
    random: np.random.Generator,
    on_pass: Callable[[], None],
) -> list[tuple[Bits, int]]:
    column = {wire: place for place, wire in enumerate(wires)}
    samplers = [(state.sampler(own), [column[wire] for wire in own]) for state, own in parts]
    found: Counter[bytes] = Counter()
    for done in range(0, shots, _SHOTS_AT_ONCE):
        table = np.empty((min(_SHOTS_AT_ONCE, shots - done), len(wires)), dtype=np.uint8)
        for draw, columns in samplers:
            table[:, columns] = draw(len(table), random)
        found.update(map(bytes, table))
        on_pass()
    return [(tuple(row), count) for row, count in sorted(found.items())]


def _combined(
    listings: Iterable[tuple[Sequence[int], Sequence[tuple[int, _Weight]]]],
    wires: Sequence[int],
    start: _Weight,
    least: float,
    most: int,
) -> list[tuple[bytes, _Weight]]:
    """One entry from each listing: the binary digits on the wires, and the product, in order."""
    order: list[int] = []
    found = [(0, start)]
    # Those that offer no choice come first, while there is only one entry to extend.
    for own, options in sorted(listings, key=lambda listing: len(listing[1]) > 1):
        earlier, found = found, []
        for prefix, p in earlier:
            found += [(prefix << len(own) | k, p * q) for k, q in options if abs(p * q) >= least]
            if len(found) > most:
                raise TooManyOutcomesError
        order += own
    # A leading 1 keeps the zeros after it, and comes after the `0b`.
    top, place = 1 << len(order), {wire: place for place, wire in enumerate(order, 3)}
    digits = np.frombuffer("".join([bin(top | k) for k, _ in found]).encode(), np.uint8)
    table = digits.reshape(-1, len(order) + 3).take([place[wire] for wire in wires], axis=1)
    rows = table.view(f"S{len(wires)}").ravel().tolist() if wires else [b""] * len(found)
    return sorted(zip(rows, [p for _, p in found], strict=True))
