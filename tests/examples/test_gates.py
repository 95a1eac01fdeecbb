"""Gates built from conditionals, as in Signe, and from linear maps, as in Qumin."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose
from qiskit.circuit.library import CXGate, HGate, TGate, XGate
from qiskit.quantum_info import Operator
from support import assert_close, failure, findings

HALF = math.sqrt(0.5)


@pytest.mark.parametrize(
    ("name", "gate"),
    [("flip", XGate), ("hadamard", HGate), ("eighthTurn", TGate), ("controlledFlip", CXGate)],
)
def test_a_conditional_is_the_gate_and_needs_no_other_qubit(example, name, gate):
    conditionals = example("conditionals")
    wanted = Operator(gate()).reverse_qargs()
    assert_allclose(conditionals.matrix(name), wanted.data, atol=1e-9)
    assert conditionals.to_qiskit(name).num_qubits == wanted.num_qubits


def test_sharing_entangles_with_one_fresh_qubit(example):
    conditionals = example("conditionals")
    (branch,) = conditionals.state("shared (0.6 * |0> + 0.8i * |1>)")
    assert_close(branch.amplitudes, {"00": 0.6, "11": 0.8j})
    assert conditionals.to_qiskit("shared").num_qubits == 2


def test_observing_ends_interference_with_one_fresh_qubit(example):
    conditionals = example("conditionals")
    assert_close(conditionals.probabilities("hadamard |+>"), {"0": 1})
    assert_close(conditionals.probabilities("hadamard (observe |+>)"), {"0": 0.5, "1": 0.5})
    assert_close(conditionals.probabilities("observe |1>"), {"1": 1})
    assert conditionals.to_qiskit("observe").num_qubits == 2


@pytest.mark.parametrize(("query", "answer"), [("controlledFlip", 1), ("id", 0)])
def test_deutsch_from_conditionals(example, query, answer):
    (branch,) = example("conditionals").state(f"deutsch {query}")
    assert_close(branch.amplitudes, {f"{answer}0": HALF, f"{answer}1": -HALF})


@pytest.mark.parametrize("width", [1, 2, 3])
def test_gates_from_linear_maps(example, width):
    matrices, identity = example("matrices"), np.eye(2**width)
    increment = matrices.matrix(f"increment {width}", qubits=width)
    assert_allclose(increment, np.roll(identity, 1, axis=0), atol=1e-9)
    fourier = matrices.matrix(f"fourier {width}", qubits=width)
    assert_allclose(fourier, np.fft.ifft(identity, norm="ortho"), atol=1e-9)


def test_adding_one_is_diagonal_in_the_fourier_basis(example):
    matrix = example("matrices").matrix("gate (incrementAsPhases 2)", qubits=2)
    assert_allclose(matrix, np.diag([1, 1j, -1, -1j]), atol=1e-9)


def test_an_operator_of_the_wrong_dimension_is_a_squiggle():
    text = "main = measure (gate (identity 4) |0>)"
    assert findings(text) == [("bad-size", "gate (identity 4) |0>")]


def test_a_linear_map_that_is_not_unitary_is_refused(example):
    entry = "gate (matrixFrom 2 (map ((*) 2))) |0>"
    assert failure(example("matrices").run, entry).code == "not-unitary"
