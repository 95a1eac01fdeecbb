"""Gates as turns about an axis, which is what decides whether two of them commute or merge."""

import math
from collections.abc import Hashable, Iterable
from functools import lru_cache
from typing import NamedTuple

from lambdaq.circuit.form import Conditional, Instruction, Measure, Reset, walk
from lambdaq.operations import NEGLIGIBLE, Apply, Standard, global_phase


class Turn(NamedTuple):
    """Multiplies the -1 eigenspace of the gate `axis` by cis(angle), and all by cis(phase)."""

    axis: str
    angle: float
    phase: float = 0.0

    def plus(self, other: "Turn") -> "Turn":
        return Turn(self.axis, self.angle + other.angle, self.phase + other.phase)

    @property
    def flipped(self) -> "Turn":
        """The same turn with its eigenspaces exchanged."""
        return Turn(self.axis, -self.angle, self.phase + self.angle)


_NAMED = {
    **{name: Turn(name, math.pi) for name in ("X", "Y", "Z", "H", "SWAP")},
    "S": Turn("Z", math.pi / 2),
    "Sdg": Turn("Z", -math.pi / 2),
    "T": Turn("Z", math.pi / 4),
    "Tdg": Turn("Z", -math.pi / 4),
    "SX": Turn("X", math.pi / 2),
    "SXdg": Turn("X", -math.pi / 2),
}
ROTATIONS = {"Rx": "X", "Ry": "Y", "Rz": "Z"}
_ROTATION_ABOUT = {axis: name for name, axis in ROTATIONS.items()}


def gate_of(step: Apply) -> Standard:
    assert isinstance(step.operator, Standard), "the optimiser works on expanded circuits"
    return step.operator


def lone_gate(step: Instruction) -> tuple[Standard, int] | None:
    """The gate and its qubit, if the step is a gate on one qubit alone."""
    if isinstance(step, Apply) and not step.controls and len(step.targets) == 1:
        return gate_of(step), step.targets[0]
    return None


def turn_of(gate: Standard) -> Turn | None:
    if gate.name == "P":
        return Turn("Z", _reduced(gate.angles[0]))
    if gate.name in ROTATIONS:
        half = _reduced(gate.angles[0] / 2)
        return Turn(ROTATIONS[gate.name], 2 * half, -half)
    return _NAMED.get(gate.name)


def gates_for(turn: Turn, like: Apply) -> list[Apply]:
    """At most one gate, on the qubits of `like`, and a global phase if it has no controls."""
    gate, phase = _spelling(turn, bool(like.controls))
    gates = [Apply(gate, like.targets, like.controls)] if gate else []
    return gates + global_phase(phase)


@lru_cache(maxsize=4096)
def _spelling(turn: Turn, is_controlled: bool) -> tuple[Standard | None, float]:
    axis, angle, phase = turn
    if is_whole_turn(angle) and (is_whole_turn(phase) or not is_controlled):
        return None, phase
    if not is_whole_turn(phase) and is_whole_turn(angle + 2 * phase):
        return Standard(_ROTATION_ABOUT[axis], (-2 * _reduced(phase),)), 0.0
    assert is_whole_turn(phase) or not is_controlled
    # OpenQASM 2 needs several gates for SX, and for S or T under control, but one for Rx or CP.
    takes_any_name = axis == ("X" if is_controlled else "Z")
    for name, named in _NAMED.items():
        is_apt = named.axis == axis and (takes_any_name or name == axis)
        if is_apt and is_whole_turn(named.angle - angle):
            return Standard(name), phase
    angle = _reduced(angle)
    if axis == "Z":
        return Standard("P", (angle,)), phase
    return Standard(_ROTATION_ABOUT[axis], (angle,)), phase + angle / 2


def is_whole_turn(angle: float) -> bool:
    return abs(_reduced(angle)) < NEGLIGIBLE


def _reduced(angle: float) -> float:
    """From -π to π. Dividing a large angle by the float `tau` would lose digits."""
    if abs(angle) > 100:
        return math.atan2(math.sin(angle), math.cos(angle))
    return math.remainder(angle, math.tau)


def axes_of(step: Instruction) -> dict[int, Hashable]:
    """An axis for each qubit of the step. Steps commute if they agree on all that they share."""
    if isinstance(step, Conditional):
        return _common_axes(walk([*step.then, *step.otherwise]))
    if isinstance(step, Measure):
        return {step.qubit: "Z"}
    if isinstance(step, Reset):
        return {step.qubit: object()}
    assert isinstance(step, Apply), "a circuit is optimised before it is fitted to a device"
    gate = gate_of(step)
    axis: Hashable
    if gate.name == "SWAP":
        axis = frozenset(step.targets)
    else:
        axis = turn.axis if (turn := turn_of(gate)) else frozenset((gate, gate.inverse))
    return {wire: "Z" for wire, _ in step.controls} | dict.fromkeys(step.targets, axis)


def _common_axes(steps: Iterable[Instruction]) -> dict[int, Hashable]:
    axes: dict[int, Hashable] = {}
    for step in steps:
        if not isinstance(step, Conditional):
            for wire, axis in axes_of(step).items():
                if axes.setdefault(wire, axis) != axis:
                    axes[wire] = object()
    return axes
