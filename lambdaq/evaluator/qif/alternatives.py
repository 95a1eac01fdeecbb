"""A branch of a `qif` or a term of a sum, recorded, with its constant qubits set apart."""

import cmath
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, assert_never

from lambdaq.quantum.one_qubit import one_qubit_gates
from lambdaq.quantum.operations import (
    NEGLIGIBLE,
    Allocate,
    Apply,
    Barrier,
    Dense,
    Release,
    Standard,
    Step,
    barrier_on,
    global_phase,
)

# Two states whose overlap is below this are orthogonal.
TOLERANCE = 1e-9


class Constant(NamedTuple):
    """The state of a fresh qubit that is entangled with nothing."""

    zero: complex = 1
    one: complex = 0

    def inner(self, other: "Constant") -> complex:
        return self.zero.conjugate() * other.zero + self.one.conjugate() * other.one

    def is_orthogonal_to(self, other: "Constant") -> bool:
        return abs(self.inner(other)) < TOLERANCE

    def is_parallel_to(self, other: "Constant") -> bool:
        return abs(self.zero * other.one - self.one * other.zero) < TOLERANCE

    def times(self, factor: complex) -> "Constant":
        return Constant(self.zero * factor, self.one * factor)

    def preparation(self, wire: int) -> list[Step]:
        """Any second column will do, so take the one that needs the plainest gate."""
        options = [
            one_qubit_gates(
                (
                    (self.zero, sign * self.one.conjugate()),
                    (self.one, -sign * self.zero.conjugate()),
                ),
                wire,
            )
            for sign in (-1, 1)
        ]
        return [Allocate(wire), *min(options, key=_plainness)]


def _plainness(gates: Sequence[Apply]) -> tuple[int, int]:
    angles = [gate.operator.angles for gate in gates if isinstance(gate.operator, Standard)]
    return len(gates), sum(map(len, angles))


@dataclass(frozen=True)
class Alternative:
    """Each output is a wire, or a constant that no step mentions. `phase` multiplies the whole."""

    steps: Sequence[Step]
    outputs: Sequence[int | Constant]
    phase: complex = 1

    @property
    def wires(self) -> list[int]:
        return [output for output in self.outputs if isinstance(output, int)]

    def with_wires(self, wires: dict[int, int]) -> "Alternative":
        """Prepares the constants at these positions, on these new wires."""
        steps, outputs = list(self.steps), list(self.outputs)
        for position, wire in wires.items():
            constant, outputs[position] = outputs[position], wire
            assert isinstance(constant, Constant)
            steps += constant.preparation(wire)
        return Alternative(steps, outputs, self.phase)

    def whole_steps(self) -> list[Step]:
        return [*self.steps, *global_phase(cmath.phase(self.phase))]


def set_constants_apart(steps: Iterable[Step], outputs: Sequence[int]) -> Alternative:
    separator = _Separator()
    for step in steps:
        separator.add(step)
    constants = separator.constants
    return Alternative(separator.steps(), [constants.get(w, w) for w in outputs], separator.phase)


@dataclass
class _OpenBarrier:
    """A barrier that a constant joins, with its steps `before`, only if it meets another qubit.

    So a barrier changes neither which qubits are constant nor how the alternatives are joined.
    """

    wires: list[int]
    before: list[Step] = field(default_factory=list)


class _Separator:
    """Follows each fresh qubit's state, and holds back its steps until it meets another qubit."""

    def __init__(self) -> None:
        self.constants: dict[int, Constant] = {}
        self.phase: complex = 1
        self._passed: list[Step | _OpenBarrier] = []
        self._held: dict[int, list[Step | _OpenBarrier]] = {}

    def steps(self) -> list[Step]:
        steps: list[Step] = []
        for step in self._passed:
            if isinstance(step, _OpenBarrier):
                steps += *step.before, *barrier_on(step.wires)
            else:
                steps.append(step)
        return steps

    def add(self, step: Step) -> None:
        match step:
            case Allocate(wire):
                self.constants[wire], self._held[wire] = Constant(), [step]
            case Release(wire) if abs(self.constants.get(wire, Constant(0, 1)).one) < TOLERANCE:
                self.phase *= self.constants.pop(wire).zero
            case Release(wire):
                self._let_through(step, [wire])
            case Apply():
                self._apply(step)
            case Barrier(wires):
                barrier = _OpenBarrier([wire for wire in wires if wire not in self.constants])
                self._passed.append(barrier)
                for wire in filter(self.constants.__contains__, wires):
                    self._held[wire].append(barrier)
            case _:
                assert_never(step)

    def _apply(self, gate: Apply) -> None:
        controls = []
        for control in gate.controls:
            state = self.constants.get(control.wire)
            if state and abs(state[control.value]) < NEGLIGIBLE:
                return
            if not state or abs(state[1 - control.value]) >= NEGLIGIBLE:
                controls.append(control)
        gate = Apply(gate.operator, gate.targets, tuple(controls))
        operator, wires = gate.operator, gate.wires
        if controls or not isinstance(operator, Standard | Dense):
            self._let_through(gate, wires)
        elif not wires:
            self.phase *= operator.rows[0][0]
        elif len(wires) == 1 and (state := self.constants.get(wires[0])):
            amplitudes = (a * state.zero + b * state.one for a, b in operator.rows)
            self.constants[wires[0]] = Constant(*amplitudes)
            self._held[wires[0]].append(gate)
        else:
            self._let_through(gate, wires)

    def _let_through(self, step: Step, wires: Iterable[int]) -> None:
        for wire in wires:
            if self.constants.pop(wire, None):
                self._stop_holding(wire)
        self._passed.append(step)

    def _stop_holding(self, wire: int) -> None:
        stretch: list[Step] = []
        for step in self._held.pop(wire):
            if isinstance(step, _OpenBarrier):
                step.wires.append(wire)
                step.before += stretch
                stretch = []
            else:
                stretch.append(step)
        self._passed += stretch
