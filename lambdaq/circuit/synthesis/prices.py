"""What a gate costs, in CNOTs, for choosing between ways to write an operator."""

import math
from dataclasses import dataclass

from lambdaq.circuit.synthesis.many_controls import toffoli_count
from lambdaq.quantum.operations import SWAP, Apply, Standard

MAX_TABLE_GATES = 100_000
SCRATCH_QUBIT_PRICE = 1
_TOFFOLI = 6
# With a rotation after each CNOT, a way wins only if it saves half the CNOTs.
_ROTATION = 1


@dataclass
class Budget:
    """What a way may use, and the price that it must beat, which falls as better ones are found."""

    # Of the operator, with its controls.
    wires: int
    room: int | None
    rotations: bool
    price: float = math.inf

    def has_room(self, scratch: int) -> bool:
        return self.room is None or scratch <= self.room

    @property
    def max_gates(self) -> int:
        """Of a way from a table. Only a few gates for each wire can be free."""
        return int(min(self.price + 2 * self.wires + 1, MAX_TABLE_GATES))


def price_as_toffolis(gate: Apply) -> float:
    """Of a gate of the table that has targets, or else no controls."""
    if len(gate.controls) < 2 and gate.operator != SWAP:
        return len(gate.controls) + _ROTATION * _is_rotation(gate)
    if not gate.controls:
        return 3
    return _TOFFOLI * toffoli_count(gate) + 2 * (gate.operator == SWAP)


def price_without_scratch(gate: Apply) -> float:
    """About what Qiskit makes of it: a Gray code for few controls, and a square for more."""
    controls = len(gate.controls) + (gate.operator == SWAP)
    if controls <= 2:
        return price_as_toffolis(gate)
    return min((2 << controls) - 2, 4 * controls**2) + 2 * (gate.operator == SWAP)


def _is_rotation(gate: Apply) -> bool:
    assert isinstance(gate.operator, Standard)
    return bool(gate.targets and (gate.operator.angles or gate.operator.name in ("T", "Tdg")))
