"""The state of some qubits as a person looks at it: amplitudes, entanglement and Bloch vectors."""

import cmath
import sys
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from lambdaq.base.diagnostics import counted
from lambdaq.driver.budget import Budget
from lambdaq.driver.entanglement import finest_parts, is_all_correlated, state_of
from lambdaq.evaluator.vm.values import Qubit, Value, wires_of
from lambdaq.reports.result_text import complex_text
from lambdaq.simulator.conversion import as_tableau, to_dense
from lambdaq.simulator.dense.vector import Vector
from lambdaq.simulator.engine import GroupState
from lambdaq.simulator.sparse.vector import SparseVector
from lambdaq.simulator.state import State

MAX_AMPLITUDES = 32
MAX_BLOCH_VECTORS = 8
# In a wider vector, qubits that a gate has joined may be shown together though they are apart.
MAX_SEPARATED_QUBITS = 16
_MAX_TERMS = 8
_PLACES = 3
_ROUNDING_ERROR = 1e-9


class Amplitude(NamedTuple):
    ket: str
    value: complex

    @property
    def probability(self) -> float:
        return abs(self.value) ** 2

    @property
    def phase(self) -> float:
        # Rounding error must not decide between π and -π.
        return cmath.phase(complex(self.value.real, round(self.value.imag, 12) + 0.0))

    @property
    def text(self) -> str:
        return complex_text(self.value, _PLACES)


class Bloch(NamedTuple):
    """The expected values of X, Y and Z. They are shorter than 1 if the qubit is entangled."""

    qubit: str
    x: float
    y: float
    z: float


class StateView(NamedTuple):
    """The state of the `qubits` asked for and all entangled with them, in the kets' order."""

    qubits: list[str]
    # The largest, in the order of their kets, and how many others are not zero.
    amplitudes: list[Amplitude]
    omitted: int
    groups: list[list[str]]
    bloch: list[Bloch]
    # False if a group was too wide to be divided, so that some of its qubits may be apart.
    is_divided: bool = True

    @property
    def kets(self) -> str:
        largest = sorted(self.amplitudes, key=lambda a: -round(a.probability, 9))[:_MAX_TERMS]
        shown = [a for a in self.amplitudes if a in largest]
        return sum_of_kets(shown, self.omitted + len(self.amplitudes) - len(shown))


def sum_of_kets(shown: Iterable[Amplitude], omitted: int) -> str:
    terms = [f"{_coefficient(a.text)}|{a.ket}⟩" for a in shown]
    if omitted:
        terms.append(f"… ({counted(omitted, 'more term')})")
    return " + ".join(terms).replace("+ -", "- ")


def _coefficient(text: str) -> str:
    return {"1": "", "-1": "-"}.get(text, f"({text})" if {"+", "-"} & {*text[1:]} else text)


def view_of(
    state: State, named: Sequence[tuple[str, Value]], budget: Budget | None = None
) -> StateView:
    """Only the whole of a state has a global phase. A part's first amplitude is made positive."""
    labels = labels_of(named)
    asked = list(labels)
    divided = {g: _separated(g, budget or Budget(sys.maxsize)) for g in state.groups(asked)}
    parts = [
        part
        for group, found in divided.items()
        for part in found or [group]
        if not labels.keys().isdisjoint(part.wires)
    ]
    others = sorted(wire for part in parts for wire in part.wires if wire not in labels)
    labels |= {wire: f"_{number}" for number, wire in enumerate(others, 1)}
    place = {wire: position for position, wire in enumerate(labels)}
    groups = sorted(sorted(map(place.__getitem__, part.wires)) for part in parts)
    if len(labels) == len(state) <= MAX_SEPARATED_QUBITS:
        parts = [Vector(tuple(labels), state.amplitudes(list(labels)))]
    amplitudes, count = _largest(parts, place)
    names = list(labels.values())
    return StateView(
        names,
        amplitudes,
        count - len(amplitudes),
        [[names[position] for position in group] for group in groups],
        [
            Bloch(labels[wire], *[round(state.expectation({wire: p}), 9) + 0.0 for p in "XYZ"])
            for wire in asked[:MAX_BLOCH_VECTORS]
        ],
        all(divided.values()),
    )


def entangled_with(state: State, wires: Sequence[int], budget: Budget) -> list[int]:
    """The wires, and all that they are entangled with, in rising order."""
    parts = [part for group in state.groups(wires) for part in _separated(group, budget) or [group]]
    return sorted(w for part in parts if not {*wires}.isdisjoint(part.wires) for w in part.wires)


def labels_of(named: Iterable[tuple[str, Value]]) -> dict[int, str]:
    """By wire. The first name that a qubit has is kept."""
    labels: dict[int, str] = {}
    for name, value in named:
        for index, wire in enumerate(wires_of(value)):
            labels.setdefault(wire, name if type(value) is Qubit else f"{name}[{index}]")
    return labels


def _separated(group: GroupState, budget: Budget) -> list[GroupState] | None:
    """The smallest parts that each have a state of their own. None if it is too wide to tell."""
    if tableau := as_tableau(group):
        budget.spend_passes(len(group.wires), 0)
        return [replace(factor, anchor=None) for factor in tableau.factors()]
    if isinstance(group, SparseVector) and is_all_correlated(group):
        _, first = min(group.largest(MAX_AMPLITUDES))
        return [replace(group, amplitudes=group.amplitudes * (abs(first) / first))]
    if len(group.wires) > MAX_SEPARATED_QUBITS:
        return None
    return [*_dense_parts(to_dense(group), budget)]


def _dense_parts(vector: Vector, budget: Budget) -> Iterator[Vector]:
    for axes in map(sorted, finest_parts(vector.tensor, budget)):
        axes.sort(key=vector.wires.__getitem__)
        amplitudes = state_of(vector.tensor, axes)
        first = amplitudes[int((abs(amplitudes) > _ROUNDING_ERROR).argmax())]
        yield Vector(tuple([vector.wires[a] for a in axes]), amplitudes * (abs(first) / first))


def _largest(parts: Sequence[GroupState], place: dict[int, int]) -> tuple[list[Amplitude], int]:
    """Of the parts' product, which is never formed. And how many in all are not zero."""
    width, count = len(place), 1
    terms: list[tuple[int, complex]] = [(0, 1)]
    for part in parts:
        shifts = [width - 1 - place[wire] for wire in part.wires]
        own = [(_spread(index, shifts), value) for index, value in part.largest(MAX_AMPLITUDES)]
        products = [(a | b, complex(x * y)) for a, x in terms for b, y in own]
        # Thousands of qubits in superposition have amplitudes too small for a float.
        top = max(abs(value) for _, value in products) or 1
        products.sort(key=lambda term: (-round(abs(term[1]) / top, 9), term[0]))
        terms = products[:MAX_AMPLITUDES]
        count *= part.support(sys.maxsize)
    terms.sort(key=lambda term: term[0])
    return [
        Amplitude(f"{index:0{width}b}" if width else "", value) for index, value in terms
    ], count


def _spread(index: int, shifts: Sequence[int]) -> int:
    """Moves each bit of the index, the most significant first, to its place."""
    return sum((index >> k & 1) << shift for k, shift in enumerate(reversed(shifts)))
