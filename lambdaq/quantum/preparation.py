"""Gates that take |0…0> to any state, after Möttönen, Vartiainen, Bergholm and Salomaa (2005).

Each qubit in turn is rotated about Y by an angle that depends on the qubits before it, which sets
the magnitudes, and rotations about Z then set the phases in the same way. For 0.6|00> + 0.8|11>,
the first qubit turns by 2 atan(0.8 / 0.6), and the second by 0 or π: Ry(π/2), CNOT, Ry(-π/2), CNOT.
"""

import cmath
import math
from collections.abc import Sequence

from lambdaq.quantum.multiplexing import multiplexed_rotation
from lambdaq.quantum.operations import Apply, global_phase


def preparation(amplitudes: Sequence[complex], wires: Sequence[int]) -> list[Apply]:
    """Gates that make the state, once it is normalised. The first wire is the most significant."""
    # A real amplitude keeps its sign, which a rotation about Y can make.
    phases = [cmath.phase(amplitude) if amplitude.imag else 0.0 for amplitude in amplitudes]
    sizes = [abs(amplitude) if amplitude.imag else amplitude.real for amplitude in amplitudes]
    magnitude_gates: list[Apply] = []
    phase_gates: list[Apply] = []
    for count in reversed(range(len(wires))):
        target, controls = wires[count], wires[:count]
        pairs = list(zip(sizes[::2], sizes[1::2], strict=True))
        turns = [2 * math.atan2(one, zero) if one or zero else 0.0 for zero, one in pairs]
        magnitude_gates[:0] = multiplexed_rotation("Ry", turns, controls, target)
        sizes = [math.hypot(*pair) for pair in pairs]
        pairs = list(zip(phases[::2], phases[1::2], strict=True))
        phase_gates += multiplexed_rotation(
            "Rz", [one - zero for zero, one in pairs], controls, target
        )
        phases = [sum(pair) / 2 for pair in pairs]
    return [*magnitude_gates, *phase_gates, *global_phase(phases[0] + math.pi * (sizes[0] < 0))]
