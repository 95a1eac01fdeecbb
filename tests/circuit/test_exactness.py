"""Small rotations, and matrices near special ones, come through every export."""

import math
from random import Random

import numpy as np
import pytest
from qiskit import QuantumCircuit, qasm2, qasm3
from qiskit.circuit import library
from qiskit.quantum_info import Operator, Statevector, random_hermitian, random_unitary
from scipy.linalg import block_diag, dft, expm
from support import program

from lambdaq.circuit.export.to_qiskit import to_qiskit
from lambdaq.circuit.ir import Circuit
from lambdaq.circuit.synthesis.matrices import synthesise_matrix
from lambdaq.circuit.synthesis.shannon import shannon_step
from lambdaq.quantum.one_qubit import one_qubit_gates

EMPTY = program("")
SMALL = [1e-3, 1e-4, 3e-5, 1e-6, 1e-7, 1e-8]
SPECIAL = [0, math.pi / 4, math.pi / 2, math.pi, -math.pi, 2 * math.pi]
FITTINGS = [
    {},
    {"basis": "rz,sx,x,cx"},
    {"basis": "rz,sx,ecr", "coupling": "line:4"},
    {"basis": "ry,rz,cz"},
    {"basis": "rx,ry,rxx"},
    {"coupling": "ring:4"},
]
# Tighter than the promise, since errors add up in a longer circuit.
TOLERANCE = 1e-11


def matrix_of(circuit, size):
    """On the first qubits. A device's others must be left as they were."""
    whole = Operator(circuit).reverse_qargs().data
    spare = len(whole) // size
    return whole[::spare, ::spare]


def distance(got, wanted, *, up_to_phase=False):
    overlap = np.vdot(got, wanted) if up_to_phase else 1
    return abs(got * overlap / abs(overlap) - wanted).max()


def assert_exported_exactly(entry, wanted, fitting, qubits=None):
    for optimise in (False, True):
        options = {"optimise": optimise, "qubits": qubits, **fitting}
        # Version 2 has no global phase, and a basis' own gates are defined up to one.
        for circuit, up_to_phase in (
            (EMPTY.to_qiskit(entry, **options), False),
            (qasm3.loads(EMPTY.qasm(entry, **options)), bool(fitting)),
            (qasm2.loads(EMPTY.qasm(entry, version=2, **options)), True),
        ):
            got = matrix_of(circuit, len(wanted))
            assert distance(got, wanted, up_to_phase=up_to_phase) < TOLERANCE, options


def as_gate(matrix):
    cells = [[f"{cell.real!r} + ({cell.imag!r}) * 1i" for cell in row] for row in matrix.tolist()]
    return "gate [" + ", ".join(f"[{', '.join(row)}]" for row in cells) + "]"


def near_special(seed, width, angle):
    """A matrix that synthesis has a short cut for, turned a little in some direction."""
    random, size = np.random.default_rng(seed), 1 << width
    special = [
        np.eye(size),
        np.eye(size)[::-1],
        np.eye(size)[random.permutation(size)],
        np.diag(1j ** random.integers(4, size=size)),
        dft(size, "sqrtn"),
        np.kron(random_unitary(2, seed=seed).data, np.eye(size // 2)),
        block_diag(np.eye(size - 2), [[0, 1], [1, 0]]),
    ][seed % 7]
    direction = random_hermitian(size, seed=seed).data
    if seed % 3 == 0:
        direction = np.diag(direction.diagonal())
    # The change of basis and back leaves rounding errors in the small entries.
    noise = random_unitary(size, seed=seed + 1).data
    return special @ expm(1j * angle * direction) @ noise @ noise.conj().T


@pytest.mark.parametrize("angle", SMALL)
@pytest.mark.parametrize("width", [1, 2, 3, 4])
def test_a_matrix_near_a_special_one_is_synthesised_exactly(width, angle):
    for seed in range([42, 21, 7, 2][width - 1]):
        matrix = near_special(seed, width, angle)
        rows = matrix.tolist()
        gates = one_qubit_gates(rows, 0) if width == 1 else synthesise_matrix(rows)
        got = matrix_of(to_qiskit(Circuit(width, tuple(gates))), len(matrix))
        assert distance(got, matrix) < TOLERANCE, seed
        assert width != 2 or sum(bool(gate.controls) for gate in gates) <= 3


@pytest.mark.parametrize("seed", range(7))
def test_shannons_decomposition_is_exact_on_two_qubits_too(seed):
    matrix = near_special(seed, 2, 1e-7)
    gates = shannon_step(matrix, lambda part: one_qubit_gates(part.tolist(), 0))
    assert distance(matrix_of(to_qiskit(Circuit(2, tuple(gates))), 4), matrix) < TOLERANCE


@pytest.mark.parametrize("seed", range(6))
def test_a_gate_given_by_its_matrix(seed):
    width = 2 + (seed == 5)
    matrix = near_special(seed, width, SMALL[seed])
    assert_exported_exactly(as_gate(matrix), matrix, FITTINGS[seed], qubits=width)


def test_a_small_zz_rotation_takes_its_textbook_gates():
    circuit = EMPTY.to_qiskit(as_gate(library.RZZGate(6e-5).to_matrix()), qubits=2)
    assert [(step.name, *step.params) for step in circuit.data] == [
        ("cx",),
        ("rz", pytest.approx(6e-5, abs=1e-15)),
        ("cx",),
    ]


@pytest.mark.parametrize("fitting", FITTINGS[:2], ids=str)
def test_a_matrix_under_control(fitting):
    matrix = np.diag(np.exp(3e-5j * np.array([-1, 1, 1, -1])))
    entry = f"control (\\((a, b) : (Qubit, Qubit)) -> {as_gate(matrix)} (a, b))"
    assert_exported_exactly(entry, block_diag(np.eye(4), matrix), fitting)


@pytest.mark.parametrize("seed", range(18))
def test_rotations_near_special_angles_among_other_gates(seed):
    random, small = Random(seed), SMALL[seed // 3]
    circuit, steps = QuantumCircuit(3), []
    for _ in range(6):
        a, b = random.sample(range(3), 2)
        angle = random.choice(SPECIAL) + random.choice([small, -small])
        text, gate, qubits = random.choice(
            [
                (f"Rx ({angle}) q{a}", library.RXGate(angle), [a]),
                (f"Rz ({angle}) (H q{a})", library.UGate(math.pi / 2, angle, math.pi), [a]),
                (f"U ({angle}) {small} 1 q{a}", library.UGate(angle, small, 1), [a]),
                (f"CNOT (q{a}, q{b})", library.CXGate(), [a, b]),
                (f"CP ({angle}) (q{a}, q{b})", library.CPhaseGate(angle), [a, b]),
                (f"control (Ry ({angle})) (q{a}, q{b})", library.CRYGate(angle), [a, b]),
            ]
        )
        circuit.append(gate, qubits)
        circuit.global_phase -= angle / 2 if text.startswith("Rz") else 0
        steps.append(f"({', '.join(f'q{k}' for k in qubits)}) = {text}")
    entry = f"\\((q0, q1, q2) : (Qubit, Qubit, Qubit)) -> let {'; '.join(steps)} in (q0, q1, q2)"
    assert_exported_exactly(entry, matrix_of(circuit, 8), FITTINGS[seed % len(FITTINGS)])


@pytest.mark.parametrize("angle", [3e-5, math.pi + 1e-8])
@pytest.mark.parametrize("name", ["Rx", "P", "U 1e-8 1"])
def test_a_rotation_under_several_controls(name, angle):
    gate = {
        "Rx": library.RXGate(angle),
        "P": library.PhaseGate(angle),
        "U 1e-8 1": library.UGate(1e-8, 1, angle),
    }[name]
    wanted = block_diag(np.eye(6), gate.to_matrix())
    assert_exported_exactly(f"control (control ({name} {angle}))", wanted, FITTINGS[name == "P"])


@pytest.mark.parametrize("angle", SMALL)
def test_a_prepared_state_keeps_its_small_amplitudes(angle):
    large = math.sqrt(1 - 2 * angle**2)
    entry = f"\\() -> {large} * |+1> + {angle} * |00> + {angle} * 1i * |10>"
    wanted = np.array([angle, large / math.sqrt(2), 1j * angle, large / math.sqrt(2)])
    for options in ({}, {"optimise": True}, {"optimise": True, "basis": "rz,sx,cz"}):
        state = Statevector(EMPTY.to_qiskit(entry, **options)).reverse_qargs().data
        assert distance(state[:: len(state) // 4], wanted) < TOLERANCE


@pytest.mark.parametrize("optimise", [False, True])
@pytest.mark.parametrize("basis", [None, "rz,sx,cx,swap"])
def test_a_wide_fourier_transform_keeps_its_finest_phases(basis, optimise):
    """It takes |0...01> to a product of states, whose phases halve from each to the next.

    No gate on the way entangles, so each qubit is followed by itself.
    """
    width = 40
    circuit = EMPTY.to_qiskit("qft", qubits=width, optimise=optimise, basis=basis)
    states = list(np.eye(2)[[0] * (width - 1) + [1]])
    for step in circuit.data:
        first, *others = (circuit.find_bit(qubit).index for qubit in step.qubits)
        if others:
            pair = (step.matrix @ np.kron(states[others[0]], states[first])).reshape(2, 2)
            left, (_, entangled), right = np.linalg.svd(pair)
            assert entangled < 1e-13
            states[others[0]], states[first] = left[:, 0], right[0]
        else:
            states[first] = step.matrix @ states[first]
    ratios = np.array([one / zero for zero, one in states])
    assert distance(ratios, np.exp(1j * math.pi / 2 ** np.arange(width))) < TOLERANCE


@pytest.mark.parametrize("angle", [0.3, 1e-3, 2.4e-6, 1e-8, math.pi / 4 + 2e-6])
def test_clifford_t_keeps_to_the_error_that_the_manual_states(angle):
    circuit = EMPTY.to_qiskit(f"Ry {angle}", basis="h,s,t,cx", optimise=True)
    assert distance(matrix_of(circuit, 2), library.RYGate(angle).to_matrix()) < 2e-6
