"""Writes a global phase under control as the one-qubit gate that it is."""

from lambdaq.quantum.one_qubit import one_qubit_gates
from lambdaq.quantum.operations import Apply, Standard, X


def without_controlled_phase(gate: Apply) -> list[Apply]:
    """A phase under control is a one-qubit gate on the last control."""
    if gate.targets or not gate.controls:
        return [gate]
    assert isinstance(gate.operator, Standard)
    *others, last = sorted(gate.controls, key=lambda control: control.value)
    factor = gate.operator.rows[0][0]
    phase = [g.controlled(others) for g in one_qubit_gates(((1, 0), (0, factor)), last.wire)]
    negation = [] if last.value or not phase else [Apply(X, (last.wire,))]
    return [*negation, *phase, *negation]
