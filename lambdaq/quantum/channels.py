"""The noise channels, each on one qubit."""

import math
from typing import NamedTuple

from lambdaq.quantum.gates import GATES, Rows
from lambdaq.quantum.operations import Apply, Control, Standard, X

# The Pauli errors of each, which share its probability equally. Damping is no mixture of them.
CHANNELS = {"bitFlip": "X", "phaseFlip": "Z", "depolarise": "XYZ", "damp": ""}


class Channel(NamedTuple):
    """One of CHANNELS, with the probability that it acts."""

    name: str
    probability: float

    @property
    def errors(self) -> str:
        return CHANNELS[self.name]

    @property
    def kraus_operators(self) -> list[Rows]:
        kept = math.sqrt(1 - self.probability)
        size = math.sqrt(self.probability / max(len(self.errors), 1))
        if not self.errors:
            return [((1, 0), (0, kept)), ((0, size), (0, 0))]
        weights = {"I": kept, **dict.fromkeys(self.errors, size)}
        return [
            [[weight * cell for cell in row] for row in GATES[pauli].matrix()]
            for pauli, weight in weights.items()
        ]


def decay(probability: float, wire: int, environment: int) -> list[Apply]:
    """Damping, as gates that hand the wire's 1 to a fresh qubit with that probability."""
    turn = Standard("Ry", (2 * math.asin(math.sqrt(probability)),))
    return [
        Apply(turn, (environment,), (Control(wire),)),
        Apply(X, (wire,), (Control(environment),)),
    ]
