"""A one-qubit unitary as gates of the table."""

import cmath
import math
from functools import lru_cache

from lambdaq.quantum.gates import GATES, Rows
from lambdaq.quantum.operations import NEGLIGIBLE, Apply, Standard, global_phase


def one_qubit_gates(rows: Rows, wire: int) -> list[Apply]:
    """Standard gates whose product is exactly this unitary, under their plainest names."""
    phase, gate = _phase_and_gate(*rows[0], *rows[1])
    return global_phase(phase) + ([] if gate.name == "I" else [Apply(gate, (wire,))])


def euler_form(rows: Rows) -> tuple[float, Standard]:
    """A unitary on one qubit as a global phase and a `U`."""
    (a, b), (c, d) = rows
    theta = 2 * math.atan2(abs(c), abs(a))
    if abs(a) > NEGLIGIBLE:
        phase = cmath.phase(a)
        phi = cmath.phase(c / a) if abs(c) > NEGLIGIBLE else 0.0
        # The phase of a small entry has few good digits, and must not reach a large one.
        lam = cmath.phase(d / a) - phi if abs(a) >= abs(c) else cmath.phase(-b / a)
        lam = math.remainder(lam, math.tau)
    else:
        phase, phi, lam = cmath.phase(c), 0.0, cmath.phase(-b / c)
    return phase, Standard("U", (theta, phi, lam))


@lru_cache(maxsize=1024)
def _phase_and_gate(a: complex, b: complex, c: complex, d: complex) -> tuple[float, Standard]:
    phase, general = euler_form(((a, b), (c, d)))
    theta, _, lam = general.angles
    candidates = [
        *(Standard(g.name) for g in GATES.values() if g.targets == 1 and g.qasm and not g.angles),
        Standard("P", (lam,)),
        Standard("Ry", (theta,)),
    ]
    for turn in (0.0, phase):
        for gate in candidates:
            if _is_turned(gate.rows, turn, ((a, b), (c, d))):
                return turn, gate
    return phase, general


def _is_turned(rows: Rows, angle: float, wanted: Rows) -> bool:
    factor = cmath.exp(1j * angle)
    return all(
        abs(rows[j][k] * factor - wanted[j][k]) < NEGLIGIBLE for j in range(2) for k in range(2)
    )
