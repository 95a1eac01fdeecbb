"""Writes matrices as one-qubit gates and CNOTs, phase included.

Qiskit's synthesis is the shortest, but it takes a matrix that is within about 1e-4 of a simpler one
to be that one. So its answer is checked, and a longer exact one stands in where it is wrong.

That is Shannon's decomposition, down to two qubits, and there Cartan's: exp i(a XX + b YY + c ZZ)
between one-qubit gates. Vatan and Williams write it with three CNOTs, in "Optimal quantum circuits
for general two-qubit gates" (2004, quant-ph/0308006). Two will do if c is 0, as for
exp i(0.3 XX + 0.2 YY) on p and q:

    Rx(π/2) on both; CNOT p q; Rx(-0.6) p; Rz(-0.4) q; CNOT p q; Rx(-π/2) on both
"""

import math
from collections.abc import Iterable

import numpy as np
from qiskit import QuantumCircuit, transpile
from qiskit.exceptions import QiskitError
from qiskit.synthesis import TwoQubitWeylDecomposition

from lambdaq.circuit.synthesis.shannon import (
    Matrix,
    Synthesiser,
    is_block_diagonal,
    shannon_step,
    width_of,
)
from lambdaq.quantum.gates import Rows
from lambdaq.quantum.one_qubit import one_qubit_gates
from lambdaq.quantum.operations import NEGLIGIBLE, Apply, Control, Standard, X, global_phase

_PROBES = 4
_QUARTER = math.pi / 2


def synthesise_matrix(rows: Rows) -> list[Apply]:
    """Gates on the wires from 0 whose product is the matrix."""
    matrix = np.array(rows, dtype=complex)
    return _checked(_by_qiskit, matrix) or _exactly(matrix)


def _exactly(matrix: Matrix) -> list[Apply]:
    if width_of(matrix) == 1:
        return one_qubit_gates(matrix.tolist(), 0)
    # On two qubits Shannon's takes six CNOTs, unless the matrix is block diagonal.
    suits_cartan = width_of(matrix) == 2 and not is_block_diagonal(matrix)
    if suits_cartan and (gates := _checked(_by_cartan, matrix)) is not None:
        return gates
    return shannon_step(matrix, _exactly)


def _checked(method: Synthesiser, matrix: Matrix) -> list[Apply] | None:
    try:
        gates = method(matrix)
    except QiskitError:
        # It gives up on some matrices whose eigenvalues nearly meet.
        return None
    return gates if _is_product(matrix, gates) else None


def _is_product(matrix: Matrix, gates: Iterable[Apply]) -> bool:
    """Freivalds' test: on a few random vectors, the gates do what the matrix does."""
    probes = np.random.default_rng(0).normal(size=(len(matrix), _PROBES))
    state = probes.astype(complex).reshape((2,) * width_of(matrix) + (_PROBES,))
    for gate in gates:
        assert isinstance(gate.operator, Standard)
        rows = np.array(gate.operator.rows)
        view = np.moveaxis(state, gate.wires, range(len(gate.wires)))
        part = view[tuple(value for _, value in gate.controls)]
        part[...] = (rows @ part.reshape(len(rows), -1)).reshape(part.shape)
    error = abs(state.reshape(probes.shape) - matrix @ probes).max()
    # Rounding grows with the number of gates.
    return bool(error < NEGLIGIBLE * len(matrix))


def _by_qiskit(matrix: Matrix) -> list[Apply]:
    circuit = QuantumCircuit(width_of(matrix))
    circuit.unitary(matrix, circuit.qubits[::-1])
    return elementary_gates(circuit)


def _by_cartan(matrix: Matrix) -> list[Apply]:
    """On two qubits, a unitary is exp i(a XX + b YY + c ZZ) between one-qubit gates."""
    parts = TwoQubitWeylDecomposition(matrix, fidelity=None)
    return [
        *one_qubit_gates(parts.K2l.tolist(), 0),
        *one_qubit_gates(parts.K2r.tolist(), 1),
        *_interaction(parts.a, parts.b, parts.c),
        *one_qubit_gates(parts.K1l.tolist(), 0),
        *one_qubit_gates(parts.K1r.tolist(), 1),
        *global_phase(parts.global_phase),
    ]


def _interaction(a: float, b: float, c: float) -> list[Apply]:
    """For a >= b >= |c|. The circuit of three CNOTs is Vatan and Williams' (2004)."""

    def rotation(name: str, angle: float, wire: int) -> Apply:
        return Apply(Standard(name, (angle,)), (wire,))

    down, up = Apply(X, (1,), (Control(0),)), Apply(X, (0,), (Control(1),))
    if a < NEGLIGIBLE:
        return []
    if abs(c) < NEGLIGIBLE:
        y_to_z = [rotation("Rx", _QUARTER, wire) for wire in (0, 1)]
        core = [down, rotation("Rx", -2 * a, 0), rotation("Rz", -2 * b, 1), down]
        return [*y_to_z, *core, *[gate.inverse for gate in y_to_z]]
    return [
        rotation("Rz", -_QUARTER, 1),
        up,
        rotation("Rz", _QUARTER - 2 * c, 0),
        rotation("Ry", 2 * a - _QUARTER, 1),
        down,
        rotation("Ry", _QUARTER - 2 * b, 1),
        up,
        rotation("Rz", _QUARTER, 0),
        *global_phase(_QUARTER / 2),
    ]


def elementary_gates(circuit: QuantumCircuit) -> list[Apply]:
    simple = transpile(
        circuit, basis_gates=["u", "cx"], optimization_level=0, qubits_initially_zero=False
    )
    gates = global_phase(float(simple.global_phase))
    for step in simple.data:
        *controls, target = (simple.find_bit(qubit).index for qubit in step.qubits)
        operator = X if controls else Standard("U", tuple(map(float, step.params)))
        gates.append(Apply(operator, (target,), tuple(map(Control, controls))))
    return gates
