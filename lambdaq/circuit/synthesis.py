"""Asks Qiskit to write matrices and many-controlled gates as U and CNOT."""

from functools import lru_cache

import numpy as np
from qiskit import QuantumCircuit, transpile

from lambdaq.circuit.to_qiskit import qiskit_gate
from lambdaq.gates import GATES, Rows
from lambdaq.operations import Apply, Control, Standard, X, global_phase


def synthesise_matrix(rows: Rows, width: int) -> list[Apply]:
    """Gates on the wires 0 to width - 1 whose product is the matrix, phase included."""
    circuit = QuantumCircuit(width)
    circuit.unitary(np.array(rows, dtype=complex), list(reversed(range(width))))
    return _elementary(circuit)


@lru_cache(maxsize=256)
def synthesise_controlled(gate: Standard, controls: int) -> list[Apply]:
    """The gate under controls, on wires numbered from 0 with the controls first."""
    width = controls + GATES[gate.name].targets
    circuit = QuantumCircuit(width)
    circuit.append(qiskit_gate(gate, (1,) * controls), range(width))
    return _elementary(circuit)


def _elementary(circuit: QuantumCircuit) -> list[Apply]:
    simple = transpile(
        circuit, basis_gates=["u", "cx"], optimization_level=0, qubits_initially_zero=False
    )
    gates = global_phase(float(simple.global_phase))
    for step in simple.data:
        *controls, target = (simple.find_bit(qubit).index for qubit in step.qubits)
        operator = X if controls else Standard("U", tuple(map(float, step.params)))
        gates.append(Apply(operator, (target,), tuple(map(Control, controls))))
    return gates
