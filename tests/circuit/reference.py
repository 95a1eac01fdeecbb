"""What a circuit does to its own qubits when its scratch qubits start as zero, by Qiskit."""

import numpy as np
from qiskit import transpile
from qiskit.quantum_info import Statevector, random_statevector


def under(controls, matrix):
    """The matrix where the qubits before its own have these values."""
    size = len(matrix)
    whole = np.eye(size << len(controls), dtype=complex)
    first = size * int("".join(map(str, controls)) or "0", 2)
    whole[first : first + size, first : first + size] = matrix
    return whole


def assert_acts_as(circuit, matrix):
    """On a random state, phase included, and with the qubits after the matrix's back at zero."""
    zeros = np.eye(1, (1 << circuit.num_qubits) // len(matrix))[0]
    state = random_statevector(len(matrix), seed=1).data
    got = Statevector(np.kron(state, zeros)).reverse_qargs().evolve(circuit).reverse_qargs()
    np.testing.assert_allclose(got.data.ravel(), np.kron(matrix @ state, zeros), atol=1e-9)


def cx_count(circuit):
    """With no help from Qiskit's optimiser, nor from what it takes for idle qubits."""
    lowered = transpile(
        circuit, basis_gates=["u", "cx"], optimization_level=0, qubits_initially_zero=False
    )
    return lowered.count_ops().get("cx", 0)
