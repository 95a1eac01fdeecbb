import numpy as np
import pytest
from circuit.reference import assert_acts_as, cx_count, under
from qiskit import qasm2, qasm3
from qiskit.providers.basic_provider import BasicSimulator
from support import program

from lambdaq.circuit.export.qasm3 import to_qasm3
from lambdaq.circuit.export.to_qiskit import to_qiskit
from lambdaq.circuit.ir import Circuit
from lambdaq.circuit.synthesis.expansion import expand_for_export
from lambdaq.circuit.synthesis.many_controls import as_toffolis, scratch_count, toffoli_count
from lambdaq.quantum.gates import GATES
from lambdaq.quantum.operations import Apply, Control, Standard, X


def controlled(name, values):
    row, count = GATES[name], len(values)
    operator = Standard(name, (0.3, 1.1, -0.7)[: row.angles])
    controls = tuple(Control(wire, value) for wire, value in enumerate(values))
    gate = Apply(operator, tuple(range(count, count + row.targets)), controls)
    return gate, under(values, np.array(operator.rows))


def width_of(gates):
    return 1 + max(wire for gate in gates for wire in gate.wires)


@pytest.mark.parametrize("name", ["X", "Y", "Z", "H", "P", "U", "SWAP", "Rxx", "Phase"])
@pytest.mark.parametrize("count", [1, 2, 3, 4, 7])
def test_toffolis_do_what_the_gate_does(name, count):
    gate, matrix = controlled(name, np.random.default_rng(count).integers(2, size=count).tolist())
    own = len(gate.wires)
    gates = as_toffolis(gate, own)
    assert_acts_as(to_qiskit(Circuit(width_of(gates), tuple(gates))), matrix)
    assert width_of(gates) <= own + (1 if name in ("X", "Y", "Z", "SWAP") else 2)
    assert not gate.targets or width_of(gates) == own + scratch_count(gate)
    assert all(value for step in gates for _, value in step.controls)
    toffolis = [(step.operator, len(step.controls)) for step in gates if step.controls[1:]]
    assert toffolis == [(X, 2)] * toffoli_count(gate)


@pytest.mark.parametrize("count", [3, 16, 17, 3000])
def test_x_takes_2n_minus_3_toffolis_and_flips_only_under_all_its_controls(count):
    gates = as_toffolis(Apply(X, (count,), tuple(map(Control, range(count)))), count + 1)
    assert sum(len(gate.controls) == 2 for gate in gates) == 2 * count - 3
    # Case k has control k off, and the last case has none off.
    every = (2 << count) - 1
    start = [every ^ 1 << wire for wire in range(count)]
    cases = [*start, 0, 0]
    for gate in gates:
        flipped = every
        for wire, _ in gate.controls:
            flipped &= cases[wire]
        cases[gate.targets[0]] ^= flipped
    assert cases == [*start, 1 << count, 0]


@pytest.mark.parametrize("name", ["X", "Z", "Ry", "SWAP", "Rzz", "Phase"])
@pytest.mark.parametrize("room", [0, 1, 2])
def test_an_export_keeps_to_the_room_that_it_has(name, room):
    gate, matrix = controlled(name, [1, 0, 1, 1, 0, 1])
    own = len(gate.wires)
    circuit = Circuit(own, (gate,), max_qubits=own + room)
    once = expand_for_export(circuit)
    assert once == expand_for_export(once)
    assert own + min(room, 1) <= once.qubit_count <= own + room
    assert_acts_as(to_qiskit(circuit), matrix)
    if room:
        assert_acts_as(qasm3.loads(to_qasm3(circuit, own)), matrix)


def under_all(gate, count, targets="t"):
    names = ", ".join(f"c{k}" for k in range(count))
    return program(
        f"main [{names}, {targets}] =\n"
        f"  let ([{names}], ({targets})) = controlAll ({gate}) ([{names}], ({targets}))\n"
        f"  in [{names}, {targets}]"
    )


def test_sixteen_controls_take_90_cnots_and_one_scratch_qubit_in_every_export():
    source = under_all("X", 16)
    for circuit in (
        source.to_qiskit(qubits=17),
        source.to_qiskit(qubits=17, optimise=True),
        source.to_qiskit(qubits=17, basis="u,cx"),
        qasm3.loads(source.qasm(qubits=17)),
        qasm2.loads(source.qasm(qubits=17, version=2)),
    ):
        assert (circuit.num_qubits, cx_count(circuit)) == (18, 90)


@pytest.mark.parametrize(
    ("gate", "targets", "most"),
    [("Z", "t", 90), ("P 0.3", "t", 92), ("Ry 0.3", "t", 92), ("SWAP", "t, u", 98)],
)
def test_other_gates_under_sixteen_controls_take_about_as_many(gate, targets, most):
    circuit = under_all(gate, 16, targets).to_qiskit(qubits=16 + len(targets.split()))
    assert cx_count(circuit) <= most


def test_four_controls_take_no_scratch_qubit():
    assert "qubit[5] q;" in under_all("X", 4).qasm(qubits=5)


@pytest.mark.parametrize("qubits", [6, 7])
@pytest.mark.parametrize("optimise", [False, True])
def test_a_device_lends_a_scratch_qubit_only_if_it_has_one(qubits, optimise):
    circuit = under_all("X", 5).to_qiskit(qubits=6, coupling=f"ring:{qubits}", optimise=optimise)
    assert circuit.num_qubits == qubits
    assert_acts_as(circuit, under([1] * 5, np.array([[0, 1], [1, 0]])))


def test_a_simulator_is_given_no_scratch_qubit():
    widths = []

    class Recording(BasicSimulator):
        def run(self, circuit, **options):
            widths.append(circuit.num_qubits)
            return super().run(circuit, **options)

    source = program("main = controlAll X (map X (qubits 5), |0>)")
    assert len(source.run(shots=5, backend=Recording()).counts) == 1
    assert widths == [6]


def test_openqasm_2_defines_the_relative_toffoli_as_qiskit_does():
    circuit = qasm2.loads(under_all("X", 5).qasm(qubits=6, version=2)).decompose("rccx")
    assert_acts_as(circuit, under([1] * 5, np.array([[0, 1], [1, 0]])))
