"""The one table of gates. It feeds the prelude, the simulator, the exporters and the manual."""

import cmath
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeAlias

Rows: TypeAlias = Sequence[Sequence[complex]]


@dataclass(frozen=True, slots=True, eq=False)
class Gate:
    """A gate without controls. Its matrix is Qiskit's, with the first qubit most significant."""

    name: str
    matrix: Callable[..., Rows]
    inverse: str
    qasm: str
    summary: str
    angles: int = 0
    targets: int = 1
    in_prelude: bool = True


@dataclass(frozen=True, slots=True)
class ControlledGate:
    """A prelude name for a gate whose first qubits are controls."""

    name: str
    base: str
    controls: int
    summary: str


def _cis(angle: float) -> complex:
    """Quarter turns are exact, so that a sign leaves no trace in the imaginary part."""
    quarters = angle / (math.pi / 2)
    if abs(quarters) <= 4 and quarters.is_integer():
        return (1, 1j, -1, -1j)[int(quarters) % 4]
    return cmath.exp(1j * angle)


def _rx(angle: float) -> Rows:
    cos, sin = math.cos(angle / 2), math.sin(angle / 2)
    return ((cos, -1j * sin), (-1j * sin, cos))


def _ry(angle: float) -> Rows:
    cos, sin = math.cos(angle / 2), math.sin(angle / 2)
    return ((cos, -sin), (sin, cos))


def _rz(angle: float) -> Rows:
    return ((_cis(-angle / 2), 0), (0, _cis(angle / 2)))


def _p(angle: float) -> Rows:
    return ((1, 0), (0, _cis(angle)))


def _u(theta: float, phi: float, lam: float) -> Rows:
    cos, sin = math.cos(theta / 2), math.sin(theta / 2)
    return ((cos, -_cis(lam) * sin), (_cis(phi) * sin, _cis(phi) * _cis(lam) * cos))


def _fixed(*rows: Sequence[complex]) -> Callable[[], Rows]:
    return lambda: rows


_ROOT = math.sqrt(0.5)
_UP, _DOWN = 0.5 + 0.5j, 0.5 - 0.5j
_SWAP = _fixed((1, 0, 0, 0), (0, 0, 1, 0), (0, 1, 0, 0), (0, 0, 0, 1))

GATES = {
    gate.name: gate
    for gate in (
        Gate("I", _fixed((1, 0), (0, 1)), "I", "id", "The identity."),
        Gate("X", _fixed((0, 1), (1, 0)), "X", "x", "Pauli X: flips the qubit."),
        Gate("Y", _fixed((0, -1j), (1j, 0)), "Y", "y", "Pauli Y."),
        Gate("Z", _fixed((1, 0), (0, -1)), "Z", "z", "Pauli Z: negates `|1>`."),
        Gate("H", _fixed((_ROOT, _ROOT), (_ROOT, -_ROOT)), "H", "h", "Hadamard: `|0>` to `|+>`."),
        Gate("S", _fixed((1, 0), (0, 1j)), "Sdg", "s", "A quarter turn of phase on `|1>`."),
        Gate("Sdg", _fixed((1, 0), (0, -1j)), "S", "sdg", "The inverse of `S`."),
        Gate("T", lambda: _p(math.pi / 4), "Tdg", "t", "An eighth of a turn of phase on `|1>`."),
        Gate("Tdg", lambda: _p(-math.pi / 4), "T", "tdg", "The inverse of `T`."),
        Gate("SX", _fixed((_UP, _DOWN), (_DOWN, _UP)), "SXdg", "sx", "A square root of `X`."),
        Gate(
            "SXdg",
            _fixed((_DOWN, _UP), (_UP, _DOWN)),
            "SX",
            "sxdg",
            "The inverse of `SX`.",
            in_prelude=False,
        ),
        Gate("Rx", _rx, "Rx", "rx", "Rotates about the X axis, by radians.", angles=1),
        Gate("Ry", _ry, "Ry", "ry", "Rotates about the Y axis, by radians.", angles=1),
        Gate("Rz", _rz, "Rz", "rz", "Rotates about the Z axis, by radians.", angles=1),
        Gate("P", _p, "P", "p", "Turns the phase of `|1>`, by radians.", angles=1),
        Gate("U", _u, "U", "u", "Any one-qubit gate, from the angles θ, φ and λ.", angles=3),
        Gate("SWAP", _SWAP, "SWAP", "swap", "Exchanges two qubits.", targets=2),
        Gate(
            "Phase",
            lambda angle: ((_cis(angle),),),
            "Phase",
            "gphase",
            "A global phase.",
            angles=1,
            targets=0,
            in_prelude=False,
        ),
    )
}

CONTROLLED_GATES = (
    ControlledGate("CNOT", "X", 1, "Flips the second qubit where the first is 1."),
    ControlledGate("CZ", "Z", 1, "Negates `|11>`."),
    ControlledGate("CP", "P", 1, "Turns the phase of `|11>`, by radians."),
    ControlledGate("TOFFOLI", "X", 2, "Flips the third qubit where the first two are 1."),
    ControlledGate("FREDKIN", "SWAP", 1, "Exchanges the last two qubits where the first is 1."),
)

PRELUDE_GATES = (
    *(ControlledGate(g.name, g.name, 0, g.summary) for g in GATES.values() if g.in_prelude),
    *CONTROLLED_GATES,
)
