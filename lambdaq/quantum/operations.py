"""Unitary operations on numbered wires: what the evaluator asks of any back end.

In every operator the first target is the most significant bit of an index.
"""

import math
from collections.abc import Callable, Container, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import Enum
from functools import cached_property
from typing import NamedTuple, NoReturn, TypeAlias

from lambdaq.base.source import Location
from lambdaq.logic.functions import Bijection, BooleanFunction
from lambdaq.logic.network import Network
from lambdaq.quantum.gates import GATES, Rows

# Differences below this are rounding errors.
NEGLIGIBLE = 1e-13


@dataclass(frozen=True, slots=True)
class Standard:
    """A gate from the table."""

    name: str
    angles: tuple[float, ...] = ()

    @property
    def rows(self) -> Rows:
        return GATES[self.name].matrix(*self.angles)

    @property
    def inverse(self) -> "Standard":
        gate = GATES[self.name]
        return Standard(gate.inverse or self.name, gate.inverse_angles(*self.angles))


@dataclass(frozen=True, eq=False)
class Dense:
    """Any unitary matrix."""

    rows: Rows

    @cached_property
    def inverse(self) -> "Dense":
        columns = zip(*self.rows, strict=True)
        return Dense([[cell.conjugate() for cell in column] for column in columns])


@dataclass(frozen=True, slots=True)
class SignFlip:
    """Negates the basis states for which the function gives 1."""

    function: BooleanFunction

    @property
    def inverse(self) -> "SignFlip":
        return self


class Half(Enum):
    """One of two equal oracles, between which nothing changes the qubits of either."""

    COMPUTING = 1
    UNCOMPUTING = -1


@dataclass(frozen=True, slots=True)
class XorInto:
    """Takes x, y to x, y xor f(x).

    If it is `half` of a pair, a circuit may keep its scratch qubits from the first to the second.
    """

    function: BooleanFunction
    half: Half | None = None

    @property
    def inverse(self) -> "XorInto":
        return XorInto(self.function, Half(-self.half.value)) if self.half else self


@dataclass(frozen=True, slots=True)
class Permutation:
    """Takes the basis state x to f(x)."""

    function: Bijection

    @property
    def inverse(self) -> "Permutation":
        return Permutation(self.function.inverse)


@dataclass(frozen=True, slots=True, eq=False)
class Assertion:
    """The identity, on basis states for which `fault` gives 0. `fail` raises the error of another.

    A run checks it, and a circuit leaves it out.
    """

    fault: Network
    site: Location
    fail: Callable[[int], NoReturn]

    @property
    def inverse(self) -> "Assertion":
        return self


@dataclass(frozen=True, slots=True)
class Fourier:
    """The discrete Fourier transform, with this sign in its exponent."""

    sign: int = 1

    @property
    def inverse(self) -> "Fourier":
        return Fourier(-self.sign)


class Definition(NamedTuple):
    """One of the user's definitions, and where it is written."""

    name: str
    site: Location


class Title(NamedTuple):
    """The call that a box stands for, such as `multiply 15 7`. A local one has no definition."""

    text: str
    site: Location
    definition: Definition | None = None


@dataclass(frozen=True, eq=False)
class Box:
    """A subcircuit on the wires 0 to width - 1. It makes and ends any others itself.

    It is a call if it has a `title`, and a loop if it `repeats` a box so many times. Any other box
    only groups its steps. Boxes are shared, so `size`, the steps with all opened, may be vast.
    """

    width: int
    steps: Sequence["Step"]
    size: int
    height: int
    # Whether it holds only gates on its own wires: no scratch, global phase or barrier.
    is_plain: bool
    title: Title | None = None
    repeats: "tuple[Box, int] | None" = None
    is_inverted: bool = False

    @cached_property
    def inverse(self) -> "Box":
        return replace(self, steps=undone(self.steps), is_inverted=not self.is_inverted)


# Those that a classical function defines.
Classical: TypeAlias = SignFlip | XorInto | Permutation
Operator: TypeAlias = Standard | Dense | Classical | Fourier | Assertion | Box


class Control(NamedTuple):
    wire: int
    value: int = 1


@dataclass(frozen=True, slots=True)
class Apply:
    """An operator on `targets`, wherever every control has its value."""

    operator: Operator
    targets: tuple[int, ...]
    controls: tuple[Control, ...] = ()

    @property
    def wires(self) -> tuple[int, ...]:
        if not self.controls:
            return self.targets
        return (*[control.wire for control in self.controls], *self.targets)

    @property
    def inverse(self) -> "Apply":
        return Apply(self.operator.inverse, self.targets, self.controls)

    def controlled(self, controls: Iterable[Control]) -> "Apply":
        return Apply(self.operator, self.targets, (*controls, *self.controls))

    def renamed(self, names: Mapping[int, int]) -> "Apply":
        return Apply(
            self.operator,
            tuple([names.get(wire, wire) for wire in self.targets]),
            tuple([Control(names.get(wire, wire), value) for wire, value in self.controls]),
        )


@dataclass(frozen=True, slots=True)
class Barrier:
    """The identity on one wire or more, across which no gate on them may be moved."""

    wires: tuple[int, ...]

    @property
    def inverse(self) -> "Barrier":
        return self

    def controlled(self, controls: Iterable[Control]) -> "Barrier":
        """It spans the controls too, since a controlled gate is written partly on them."""
        return Barrier((*[control.wire for control in controls], *self.wires))

    def renamed(self, names: Mapping[int, int]) -> "Barrier":
        return Barrier(tuple([names.get(wire, wire) for wire in self.wires]))


def barrier_on(wires: Iterable[int]) -> list[Barrier]:
    """A barrier, unless there are no wires: to OpenQASM 3 that would mean all of them."""
    return [Barrier(own)] if (own := tuple(wires)) else []


@dataclass(frozen=True, slots=True)
class Allocate:
    """Brings a wire into being, as |0>.

    `origin` and `unchecked` are those of the Release that undoes it. `site` is where it is made.
    """

    wire: int
    origin: Location | None = None
    unchecked: Location | None = None
    site: Location | None = field(default=None, compare=False)

    @property
    def inverse(self) -> "Release":
        return Release(self.wire, self.origin, self.unchecked)

    def renamed(self, names: Mapping[int, int]) -> "Allocate":
        return Allocate(names.get(self.wire, self.wire), self.origin, self.unchecked, self.site)


@dataclass(frozen=True, slots=True)
class Release:
    """Ends a wire that must be |0>. `origin` is the expression to blame if it is not.

    If that rests on an ancilla which was too wide to be checked, `unchecked` is where it was lent.
    """

    wire: int
    origin: Location | None = None
    unchecked: Location | None = None

    @property
    def inverse(self) -> Allocate:
        return Allocate(self.wire, self.origin, self.unchecked)

    def renamed(self, names: Mapping[int, int]) -> "Release":
        return Release(names.get(self.wire, self.wire), self.origin, self.unchecked)


Step: TypeAlias = Apply | Barrier | Allocate | Release
# The steps that begin or end a wire's life. A tuple, since `isinstance` is slower on a union.
_LIFETIME = (Allocate, Release)

X = Standard("X")
SWAP = Standard("SWAP")


def under_control(steps: Iterable[Step], controls: Sequence[Control]) -> list[Step]:
    """Scratch wires need no control: where nothing acts on them, they stay zero."""
    return [step if isinstance(step, _LIFETIME) else step.controlled(controls) for step in steps]


def with_positive_controls(gate: Apply) -> list[Apply]:
    """The gate with 1 for the value of every control, between Xs on those that had 0."""
    negations = [Apply(X, (wire,)) for wire, value in gate.controls if not value]
    controls = tuple([Control(wire) for wire, _ in gate.controls])
    return [*negations, Apply(gate.operator, gate.targets, controls), *negations]


def only_gates_on(wires: Container[int], steps: Iterable[Step]) -> list[Step]:
    """The steps, for a caller who keeps these wires in being throughout."""
    return [step for step in steps if not (isinstance(step, _LIFETIME) and step.wire in wires)]


def inputs_of(steps: Iterable[Step]) -> list[int]:
    """The wires that the steps use without having made them. A barrier uses none."""
    is_input: dict[int, bool] = {}
    for step in steps:
        if isinstance(step, Barrier):
            continue
        for wire in step.wires if isinstance(step, Apply) else (step.wire,):
            is_input.setdefault(wire, not isinstance(step, Allocate))
    return [wire for wire, needed in is_input.items() if needed]


def undone(steps: Sequence[Step]) -> list[Step]:
    return [step.inverse for step in reversed(steps)]


def global_phase(angle: float) -> list[Apply]:
    """The operations, if any, that turn the phase of the whole state."""
    if abs(angle) > math.pi:
        # Dividing by a rounded 2π would lose every digit of a huge angle.
        angle = math.atan2(math.sin(angle), math.cos(angle))
    return [Apply(Standard("Phase", (angle,)), ())] if abs(angle) > NEGLIGIBLE else []


def swaps_moving(destinations: Mapping[int, int]) -> list[Apply]:
    """Swaps that carry the state of each wire to its destination."""
    place = {wire: wire for wire in destinations}
    occupant = dict(place)
    swaps = []
    for wire, destination in destinations.items():
        here = place[wire]
        if here == destination:
            continue
        swaps.append(Apply(SWAP, (here, destination)))
        displaced = occupant.get(destination, destination)
        place[displaced], occupant[here] = here, displaced
        place[wire], occupant[destination] = destination, wire
    return swaps
