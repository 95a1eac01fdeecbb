"""The one table of gates. All that is known of a gate is in its row.

The primitives, the simulator, the optimiser, the drawings and the exporters read the table, and
`scripts/references.py` writes the prelude's signatures and the editors' lists of gates from it.
"""

import cmath
import math
from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import NamedTuple, TypeAlias

Rows: TypeAlias = Sequence[Sequence[complex]]


class Rotation(NamedTuple):
    """A gate as a rotation about an axis, with a global phase.

    It multiplies the -1 eigenspace of `axis` by cis(angle), and everything by cis(phase).
    The axis is a Pauli matrix for each qubit, such as `ZZ`, or a gate that undoes itself.
    """

    axis: str
    angle: float
    phase: float = 0.0

    def plus(self, other: "Rotation") -> "Rotation":
        return Rotation(self.axis, self.angle + other.angle, self.phase + other.phase)

    @property
    def flipped(self) -> "Rotation":
        """The same rotation with its eigenspaces exchanged."""
        return Rotation(self.axis, -self.angle, self.phase + self.angle)


class Part(NamedTuple):
    """Another row's gate, on some of this one's qubits. Any before its targets are controls."""

    name: str
    qubits: tuple[int, ...]


class Decomposition(NamedTuple):
    """A gate as `frame`, then `core`, then `frame` backwards, global phase included.

    Each gate of the frame undoes itself, so only the core takes the angles and any controls.
    """

    frame: tuple[Part, ...]
    core: Part


def _negated(*angles: float) -> tuple[float, ...]:
    return tuple([-angle for angle in angles])


@dataclass(frozen=True, slots=True, eq=False)
class Gate:
    """A gate without controls. Adding 4π to an angle must leave it as it is."""

    name: str
    # Its name in Qiskit and OpenQASM, or None if Qiskit has no such gate.
    qasm: str | None
    # From its angles. It is Qiskit's, with the first qubit most significant.
    matrix: Callable[..., Rows]
    summary: str
    _: KW_ONLY
    angles: int = 0
    targets: int = 1
    # The row that undoes it, if that is another, and the angles with which it does.
    inverse: str | None = None
    inverse_angles: Callable[..., tuple[float, ...]] = _negated
    # For each radian, if it has an angle. Without this it cancels its inverse, but never merges.
    rotation: Rotation | None = None
    # For an OpenQASM library that lacks it. Without this its matrix is synthesised there.
    definition: Decomposition | None = None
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


_PAULIS: dict[str, Rows] = {"X": ((0, 1), (1, 0)), "Y": ((0, -1j), (1j, 0)), "Z": ((1, 0), (0, -1))}


def _rotation(name: str, axis: str, summary: str, definition: Decomposition | None = None) -> Gate:
    """The row of exp(-i angle/2 axis), where the axis is a Pauli matrix for each qubit."""
    pauli: Rows = ((1,),)
    for letter in axis:
        pauli = [[a * b for a in row for b in own] for row in pauli for own in _PAULIS[letter]]

    def matrix(angle: float) -> Rows:
        half = _cis(-angle / 2)
        cos, sin = half.real, 1j * half.imag
        return [
            [cos * (j == k) + sin * cell for k, cell in enumerate(row)]
            for j, row in enumerate(pauli)
        ]

    rotation = Rotation(axis, 1, -1 / 2)
    return Gate(
        name,
        name.lower(),
        matrix,
        summary,
        angles=1,
        targets=len(axis),
        rotation=rotation,
        definition=definition,
    )


def _p(angle: float) -> Rows:
    return ((1, 0), (0, _cis(angle)))


def _u(theta: float, phi: float, lam: float) -> Rows:
    cos, sin = math.cos(theta / 2), math.sin(theta / 2)
    return ((cos, -_cis(lam) * sin), (_cis(phi) * sin, _cis(phi) * _cis(lam) * cos))


def _fixed(*rows: Sequence[complex]) -> Callable[[], Rows]:
    return lambda: rows


_ROOT = math.sqrt(0.5)
_UP, _DOWN = 0.5 + 0.5j, 0.5 - 0.5j
_HADAMARD, _CNOT = Part("H", (0,)), Part("X", (0, 1))

_ROWS = (
    Gate("I", "id", _fixed((1, 0), (0, 1)), "The identity."),
    Gate(
        "X",
        "x",
        _fixed(*_PAULIS["X"]),
        "Pauli X: flips the qubit.",
        rotation=Rotation("X", math.pi),
    ),
    Gate("Y", "y", _fixed(*_PAULIS["Y"]), "Pauli Y.", rotation=Rotation("Y", math.pi)),
    Gate(
        "Z", "z", _fixed(*_PAULIS["Z"]), "Pauli Z: negates `|1>`.", rotation=Rotation("Z", math.pi)
    ),
    Gate(
        "H",
        "h",
        _fixed((_ROOT, _ROOT), (_ROOT, -_ROOT)),
        "Hadamard: `|0>` to `|+>`.",
        rotation=Rotation("H", math.pi),
    ),
    Gate(
        "S",
        "s",
        _fixed((1, 0), (0, 1j)),
        "The phase gate: multiplies `|1>` by `i`.",
        inverse="Sdg",
        rotation=Rotation("Z", math.pi / 2),
    ),
    Gate(
        "Sdg",
        "sdg",
        _fixed((1, 0), (0, -1j)),
        "The inverse of `S`.",
        inverse="S",
        rotation=Rotation("Z", -math.pi / 2),
    ),
    Gate(
        "T",
        "t",
        _fixed(*_p(math.pi / 4)),
        "The square root of `S`: multiplies `|1>` by `cis (pi / 4)`.",
        inverse="Tdg",
        rotation=Rotation("Z", math.pi / 4),
    ),
    Gate(
        "Tdg",
        "tdg",
        _fixed(*_p(-math.pi / 4)),
        "The inverse of `T`.",
        inverse="T",
        rotation=Rotation("Z", -math.pi / 4),
    ),
    Gate(
        "SX",
        "sx",
        _fixed((_UP, _DOWN), (_DOWN, _UP)),
        "A square root of `X`.",
        inverse="SXdg",
        rotation=Rotation("X", math.pi / 2),
        definition=Decomposition((_HADAMARD,), Part("S", (0,))),
    ),
    Gate(
        "SXdg",
        "sxdg",
        _fixed((_DOWN, _UP), (_UP, _DOWN)),
        "The inverse of `SX`.",
        inverse="SX",
        rotation=Rotation("X", -math.pi / 2),
        definition=Decomposition((_HADAMARD,), Part("Sdg", (0,))),
        in_prelude=False,
    ),
    _rotation("Rx", "X", "Rotates about the X axis, by radians."),
    _rotation("Ry", "Y", "Rotates about the Y axis, by radians."),
    _rotation("Rz", "Z", "Rotates about the Z axis, by radians."),
    Gate(
        "P", "p", _p, "Shifts the phase of `|1>`, by radians.", angles=1, rotation=Rotation("Z", 1)
    ),
    Gate(
        "U",
        "u",
        _u,
        "Any one-qubit gate, from the angles θ, φ and λ.",
        angles=3,
        inverse_angles=lambda theta, phi, lam: (-theta, -lam, -phi),
    ),
    Gate(
        "SWAP",
        "swap",
        _fixed((1, 0, 0, 0), (0, 0, 1, 0), (0, 1, 0, 0), (0, 0, 0, 1)),
        "Exchanges two qubits.",
        targets=2,
        rotation=Rotation("SWAP", math.pi),
        definition=Decomposition((Part("X", (1, 0)),), _CNOT),
    ),
    _rotation(
        "Rxx",
        "XX",
        "Rotates two qubits about X⊗X, by radians.",
        Decomposition((_CNOT,), Part("Rx", (0,))),
    ),
    _rotation(
        "Ryy",
        "YY",
        "Rotates two qubits about Y⊗Y, by radians.",
        Decomposition((Part("Y", (0, 1)),), Part("Ry", (0,))),
    ),
    _rotation(
        "Rzz",
        "ZZ",
        "Rotates two qubits about Z⊗Z, by radians.",
        Decomposition((_CNOT,), Part("Rz", (1,))),
    ),
    Gate(
        "Phase",
        "gphase",
        lambda angle: ((_cis(angle),),),
        "A global phase.",
        angles=1,
        targets=0,
        in_prelude=False,
    ),
)
GATES = {gate.name: gate for gate in _ROWS}

CONTROLLED_GATES = (
    ControlledGate("CNOT", "X", 1, "Flips the second qubit where the first is 1."),
    ControlledGate("CZ", "Z", 1, "Negates `|11>`."),
    ControlledGate("CP", "P", 1, "Shifts the phase of `|11>`, by radians."),
    ControlledGate("TOFFOLI", "X", 2, "Flips the third qubit where the first two are 1."),
    ControlledGate("FREDKIN", "SWAP", 1, "Exchanges the last two qubits where the first is 1."),
)

PRELUDE_GATES = (
    *(ControlledGate(g.name, g.name, 0, g.summary) for g in GATES.values() if g.in_prelude),
    *CONTROLLED_GATES,
)
