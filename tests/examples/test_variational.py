"""VQE against NumPy's eigenvalues, and QAOA against Qiskit."""

import runpy

import numpy as np
import pytest
from qiskit import QuantumCircuit
from qiskit.quantum_info import SparsePauliOp, Statevector
from support import ROOT


def test_scipy_finds_the_lowest_eigenvalue(example, capsys):
    weights, strings = zip(*example("vqe").evaluate("hydrogen"), strict=True)
    lowest = np.linalg.eigvalsh(SparsePauliOp(strings, weights).to_matrix())[0]
    found = runpy.run_path(ROOT / "examples/vqe.py")["found"]
    assert found.fun == pytest.approx(lowest, abs=1e-8)
    assert capsys.readouterr().out.startswith("-1.857275 hartrees")


def test_both_ways_to_the_mean_cut_agree_with_qiskit(example):
    edges, angles = [(0, 1), (1, 2), (2, 0), (2, 3), (4, 3)], [(0.7, 0.3), (1.1, -0.2)]
    circuit = QuantumCircuit(5)
    circuit.h(range(5))
    for gamma, beta in angles:
        for edge in edges:
            circuit.rzz(-gamma, *edge)
        circuit.rx(2 * beta, range(5))
    cuts = [sum((split >> a ^ split >> b) & 1 for a, b in edges) for split in range(32)]
    wanted = pytest.approx(Statevector(circuit).probabilities() @ cuts)
    assert example("qaoa").evaluate("meanCut", args=[5, edges, angles]) == wanted
    sampled = example("qaoa").probabilities("sampledCut", args=[5, edges, angles])
    assert sum(int(cut) * probability for cut, probability in sampled.items()) == wanted
