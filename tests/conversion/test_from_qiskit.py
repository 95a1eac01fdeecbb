"""Each thing that a Qiskit circuit can hold."""

import math

import numpy as np
import pytest
from circuits_in import STANDARD_GATES, assert_same_distribution, assert_same_matrix, kept
from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister
from qiskit.circuit import Gate, Parameter, ParameterVector, library
from qiskit.circuit.classical import expr, types
from qiskit.quantum_info import random_clifford, random_unitary
from support import assert_close

from lambdaq import from_qiskit
from lambdaq.evaluator.backends.simulation import Sampling


def circuit_of(operation):
    circuit = QuantumCircuit(max(operation.num_qubits, 1))
    circuit.append(operation, list(range(operation.num_qubits))[::-1])
    return circuit


@pytest.mark.parametrize("name", STANDARD_GATES)
def test_a_standard_gate_keeps_its_matrix(name):
    model = STANDARD_GATES[name]
    circuit = circuit_of(model.base_class(*[0.3, -1.1, 2.4, 0.7][: len(model.params)]))
    assert_same_matrix(from_qiskit(circuit), circuit)


class OnlyAMatrix(Gate):
    def __array__(self, dtype=None, copy=None):
        return np.array([[0, 1j], [1, 0]])


def flip(name):
    circuit = QuantumCircuit(1, name=name)
    circuit.x(0)
    return circuit.to_gate()


@pytest.mark.parametrize(
    "make",
    [
        lambda: library.UnitaryGate(random_unitary(4, seed=1)),
        lambda: library.UnitaryGate(random_unitary(2, seed=2)).control(2, ctrl_state=1),
        lambda: library.CUGate(1, 2, 3, 4, ctrl_state=0),
        lambda: library.CUGate(1, 2, 3, 4).control(1, annotated=False),
        lambda: library.MCPhaseGate(0.4, 3, ctrl_state=5),
        lambda: library.MCMTGate(library.HGate(), 1, 2),
        lambda: library.QFTGate(6),
        lambda: library.DiagonalGate([1, 1j, -1, -1j]),
        lambda: library.PermutationGate([2, 0, 1]),
        lambda: library.StatePreparation([0.6, 0, 0, 0.8j]),
        lambda: library.SwapGate().power(0.3, annotated=True),
        lambda: library.TGate().power(-3, annotated=True),
        lambda: library.GlobalPhaseGate(0.4).control(2, annotated=True),
        lambda: OnlyAMatrix("mine", 1, []),
        lambda: flip("h"),
        lambda: flip("mine").control(2, ctrl_state=2, annotated=False),
    ],
)
def test_any_gate_keeps_its_matrix(make):
    circuit = circuit_of(make())
    assert_same_matrix(from_qiskit(circuit), circuit)


def test_a_clifford_is_its_circuit():
    clifford = random_clifford(2, seed=1)
    assert_same_matrix(from_qiskit(circuit_of(clifford)), circuit_of(clifford.to_instruction()))


def test_an_instruction_that_resets_or_measures_is_written_in_place():
    peek = QuantumCircuit(1, 1)
    peek.measure(0, 0)
    peek.x(0)
    circuit = QuantumCircuit(2, 2)
    circuit.h(1)
    circuit.initialize([0.6, 0.8], 1)
    circuit.append(peek.to_instruction(), [1], [1])
    circuit.measure(1, 0)
    assert_close(kept(from_qiskit(circuit)).probabilities(), {"01": 0.36, "10": 0.64})


@pytest.mark.parametrize(
    "angle",
    [
        lambda a, b: 2 - a / b + (1 - b) * -a,
        lambda a, b: b - (a - 3 * b) - 1 / (a * b),
        lambda a, b: (a + b).sin() ** 2 - (-a) ** 3 + a**-2 / (b / a).cos(),
        lambda a, b: 2**a + a**b + b**0.5 + (a / 2 - b).abs() * math.pi,
        lambda a, b: a.arcsin() - b.arctan() * a.arccos() + a.log().exp().tan(),
        lambda a, b: a - a + b,
    ],
)
def test_unbound_parameters_are_arguments(angle):
    a, b = Parameter("a"), Parameter("b")
    inner = QuantumCircuit(1, global_phase=b)
    inner.p(angle(a, b), 0)
    circuit = circuit_of(inner.to_gate())
    assert_same_matrix(from_qiskit(circuit), circuit.assign_parameters([0.3, 1.7]), [0.3, 1.7])


def test_many_parameters_are_one_list():
    circuit = QuantumCircuit(1)
    for index, angle in enumerate(ParameterVector("θ", 12)):
        (circuit.rx if index % 2 else circuit.ry)(angle, 0)
    values = [0.1 * k * k for k in range(12)]
    source = from_qiskit(circuit)
    assert "main : [Float; 12] -> [Qubit; 1]" in source
    assert_same_matrix(source, circuit.assign_parameters(values), [values])


def test_angles_are_written_as_fractions_of_pi_only_where_they_are():
    circuit = QuantumCircuit(1)
    for angle in (-3 * math.pi / 4, math.pi / 2**20, 3.14159, 1e-20, -2.0, 1e20):
        circuit.p(angle, 0)
    source = from_qiskit(circuit)
    for text in ("(-3 * pi / 4)", "(pi / 1048576)", "3.14159", "1e-20", "(-2)", "1e+20"):
        assert f"= P {text} q0" in source
    assert_same_matrix(source, circuit)


def test_loops_with_jumps():
    circuit = QuantumCircuit(2, 3)
    with circuit.for_loop(range(5, 0, -2)) as turn:
        circuit.rx(turn / 2, 0)
        circuit.measure(0, 0)
        with circuit.if_test((0, 1)):
            circuit.continue_loop()
        circuit.ry(1, 1)
        circuit.measure(1, 1)
        with circuit.if_test((1, 1)):
            circuit.break_loop()
        circuit.h(0)
    with circuit.while_loop((circuit.clbits[2], 0)):
        circuit.rx(1, 1)
        circuit.reset(0)
        circuit.ry(2.5, 0)
        circuit.measure(0, 2)
    circuit.measure(1, 0)
    assert_same_distribution(from_qiskit(circuit), circuit)


def test_a_loop_variable_in_a_condition():
    circuit, turn = QuantumCircuit(1, 1), expr.Var.new("turn", types.Uint(3))
    with circuit.for_loop(range(6), turn), circuit.if_test(expr.less(turn, 2)):
        circuit.ry(0.5, 0)
    circuit.measure(0, 0)
    one = math.sin(0.5) ** 2
    assert_close(kept(from_qiskit(circuit)).probabilities(), {"1": one, "0": 1 - one})


def test_a_switch_and_expressions_of_registers():
    a, b = ClassicalRegister(2, "a"), ClassicalRegister(3, "b")
    circuit = QuantumCircuit(QuantumRegister(3), a, b)
    circuit.h([0, 1])
    circuit.measure([0, 1], a)
    with circuit.switch(a) as case:
        with case(0, 3):
            circuit.x(2)
        with case(1):
            circuit.ry(1, 2)
        with case(case.DEFAULT):
            circuit.ry(2, 2)
    circuit.measure(2, b[0])
    circuit.store(b, expr.bit_xor(expr.shift_left(b, 2), expr.cast(expr.bit_not(a), types.Uint(3))))
    with circuit.if_test(expr.logic_and(expr.index(b, 2), expr.greater_equal(a, 2))):
        circuit.x(0)
    circuit.measure(0, a[0])
    assert_same_distribution(from_qiskit(circuit), circuit)


def test_a_variable_is_no_part_of_the_outcome():
    circuit = QuantumCircuit(2, 1)
    circuit.ry(1, 0)
    circuit.measure(0, 0)
    saved = circuit.add_var("saved", expr.logic_not(circuit.clbits[0]))
    circuit.measure(1, 0)
    with circuit.if_test(saved):
        circuit.x(1)
    circuit.measure(1, 0)
    one = math.cos(0.5) ** 2
    assert_close(kept(from_qiskit(circuit)).probabilities(), {"1": one, "0": 1 - one})


def test_without_measurements_the_outcome_is_every_qubit():
    circuit = QuantumCircuit(3, 1)
    circuit.x(0)
    assert kept(from_qiskit(circuit)).probabilities() == {"001": 1}


def test_no_qubits():
    circuit = QuantumCircuit(global_phase=1)
    assert_same_matrix(from_qiskit(circuit), circuit)
    assert kept(from_qiskit(circuit)).probabilities() == {"[]": 1}


def test_final_measurements_are_one_draw_wherever_they_stand(monkeypatch):
    circuit = QuantumCircuit(6, 6)
    for qubit in range(6):
        circuit.ry(1 + qubit / 9, qubit)
        circuit.measure(qubit, (qubit + 2) % 6)
        circuit.barrier()
    program = assert_same_distribution(from_qiskit(circuit), circuit)
    draws, shares = [], Sampling.shares
    monkeypatch.setattr(Sampling, "shares", lambda s, wires: draws.append(1) or shares(s, wires))
    assert len(program.run(seed=1).counts) > 30
    assert len(draws) == 1


NAMES = ["let", "H", "measure", "_x", "X1", "x1", "", "9", "main", "circuit", "fun", "İ", "ϒ", "²"]
NAMES += ['x = fail "in"\nmain', "{-", "-- a", "é", "e\u0301", "q0", "量子", "ǅ", "a" * 500]


def test_any_name_stays_one_name():
    circuit = QuantumCircuit(1)
    for name in filter(None, NAMES):
        inner = QuantumCircuit(QuantumRegister(1, name), name=name)
        inner.rx(Parameter(name), 0)
        circuit.append(inner.to_gate(label=name), [0])
    values = [0.01 * k for k in range(circuit.num_parameters)]
    source = from_qiskit(circuit)
    assert_same_matrix(source, circuit.assign_parameters(values), [values])
    assert '"' not in source


def test_equal_gates_share_a_definition_and_others_of_that_name_do_not():
    circuit = QuantumCircuit(1)
    for angle in (1, 2, 1):
        inner = QuantumCircuit(1, name="turn")
        inner.rx(angle, 0)
        circuit.append(inner.to_gate(), [0])
    source = from_qiskit(circuit)
    assert source.count(": Unitary Qubit") == 2
    assert_same_matrix(source, circuit)


def test_a_wide_circuit():
    circuit = QuantumCircuit(300)
    circuit.h(0)
    circuit.cx(range(299), range(1, 300))
    circuit.measure_all()
    assert set(kept(from_qiskit(circuit)).run(seed=1).counts) == {"0" * 300, "1" * 300}


@pytest.mark.parametrize(
    ("circuit", "complaint"),
    [
        ("OPENQASM 2.0;", "QuantumCircuit is wanted, not a str"),
        (circuit_of(Gate("mystery", 1, [])), "instruction 0: 'mystery' is opaque"),
        (circuit_of(library.RXGate(math.nan)), "finite"),
        (circuit_of(library.RXGate(Parameter("a").sign())), "`sign`"),
        (QuantumCircuit(inputs=[expr.Var.new("n", types.Bool())]), "classical input 'n'"),
    ],
    ids=range(5),
)
def test_what_cannot_be_converted_is_a_value_error(circuit, complaint):
    with pytest.raises(ValueError, match=complaint):
        from_qiskit(circuit)
