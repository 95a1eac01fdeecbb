import numpy as np
import pytest
from qiskit.quantum_info import Operator, random_unitary

from lambdaq.circuit.export.to_qiskit import to_qiskit
from lambdaq.circuit.ir import Circuit
from lambdaq.circuit.synthesis.expansion import expand
from lambdaq.logic.functions import Table
from lambdaq.quantum.operations import Apply, Dense, Permutation, SignFlip, XorInto


def alone(operator, width):
    return Circuit(width, (Apply(operator, tuple(range(width))),), max_qubits=width)


def exported_matrix(operator, width):
    return Operator(to_qiskit(alone(operator, width))).reverse_qargs().data


@pytest.mark.parametrize("seed", range(12))
def test_tables_and_matrices_become_gates_with_the_same_matrix(seed):
    random, width = np.random.default_rng(seed), 1 + seed % 4
    size = 1 << width
    images = random.permutation(size) if seed < 8 else np.r_[size - 1, 1 : size - 1, 0]
    marks = (random.random(size) < random.random()).astype(int)
    answers = random.integers(4, size=size)
    xored = [x << 2 | y ^ answers[x] for x in range(size) for y in range(4)]
    unitary = random_unitary(size, seed=seed).data
    for operator, wanted in (
        (Permutation(Table(tuple(images.tolist()), width)), np.eye(size)[:, images]),
        (SignFlip(Table(tuple(marks.tolist()), 1)), np.diag(1 - 2 * marks)),
        (XorInto(Table(tuple(answers.tolist()), 2)), np.eye(4 * size)[:, xored]),
        (Dense(unitary.tolist()), unitary),
    ):
        got = exported_matrix(operator, len(wanted).bit_length() - 1)
        np.testing.assert_allclose(got, wanted, atol=1e-8)


@pytest.mark.parametrize(
    ("operator", "width", "controls"),
    [
        (Permutation(Table(tuple((x + 1) % 32 for x in range(32)), 5)), 5, [0, 1, 2, 3, 4]),
        (XorInto(Table(tuple(x.bit_count() % 2 for x in range(16)), 1)), 5, [1, 1, 1, 1]),
        (SignFlip(Table(tuple(int(x == 5) for x in range(16)), 1)), 4, [3]),
    ],
    ids=["increment", "parity", "one mark"],
)
def test_a_simple_function_takes_its_textbook_gates(operator, width, controls):
    gates = expand(alone(operator, width)).instructions
    assert sorted(len(gate.controls) for gate in gates) == controls
