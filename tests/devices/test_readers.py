"""Cirq, Braket and the QDK each read our form for them, on their own local simulators."""

import logging
import re
import subprocess
import sys
from collections import Counter
from functools import cache
from random import Random

import numpy as np
import pytest
from qiskit import QuantumCircuit
from qiskit.quantum_info import Statevector
from support import ROOT, command, failure, program

import lambdaq
from lambdaq.circuit.export.for_braket import for_braket
from lambdaq.circuit.export.for_cirq import for_cirq
from lambdaq.circuit.export.to_qiskit import QISKIT_GATES, to_qiskit
from lambdaq.circuit.ir import Circuit, Conditional, Measure, Reset
from lambdaq.circuit.native import NATIVE_GATES, Native
from lambdaq.circuit.synthesis.expansion import expand_for_export
from lambdaq.devices import qir
from lambdaq.devices.readers import writer_for
from lambdaq.devices.target import Target
from lambdaq.quantum.gates import GATES
from lambdaq.quantum.operations import Apply, Control, Standard, X

logging.getLogger("braket").setLevel(logging.ERROR)


def cirq_circuit(text):
    from cirq.contrib.qasm_import import circuit_from_qasm

    return circuit_from_qasm(text)


def cirq_shots(text, width, shots):
    import cirq

    found = cirq.Simulator(seed=1).run(cirq_circuit(text), repetitions=shots).measurements
    return np.hstack([found[f"result_{k}"] for k in reversed(range(width))])


def cirq_state(text):
    return cirq_circuit(text).final_state_vector(dtype=complex)


def braket_result(text, shots):
    from braket.default_simulator import StateVectorSimulator
    from braket.ir.openqasm import Program

    np.random.seed(1)
    return StateVectorSimulator().run(Program(source=text), shots=shots)


def braket_shots(text, width, shots):
    return [bits[:width] for bits in braket_result(text, shots).measurements]


def braket_state(text):
    return braket_result(text + "#pragma braket result state_vector", 0).resultTypes[0].value


def qdk_shots(text, width, shots):
    """Making the text has turned the QDK's telemetry off, so only now is it imported."""
    from qdk import Result
    from qdk.simulation import run_qir

    found = run_qir(text, shots=shots, seed=1, type="cpu")
    return [[int(bit == Result.One) for bit in bits] for bits in found]


def qir_state(text):
    """Of a program in the base profile, by Qiskit."""
    circuit = QuantumCircuit(int(re.search(r'"required_num_qubits"="(\d+)"', text)[1]))
    for name, suffix, given in re.findall(r"call void @__quantum__qis__(\w+?)__(\w+)(.*)", text):
        angles = map(float, re.findall(r"double ([^,]+)", given))
        gate = QISKIT_GATES[name + "dg" * (suffix == "adj")].base_class(*angles)
        circuit.append(gate, list(map(int, re.findall(r"i64 (\d+)", given))))
    return Statevector(circuit).reverse_qargs().data


SHOTS = {"cirq": cirq_shots, "braket": braket_shots, "qdk": qdk_shots}
STATES = {"cirq": cirq_state, "braket": braket_state, "qdk": qir_state}
each_reader = pytest.mark.parametrize("reader", SHOTS)


def exported(reader, loaded, entry="main", **options):
    if reader == "qdk":
        return loaded.qir(entry, **options)
    return loaded.qasm(entry, reader=reader, **options)


def written(reader, circuit):
    if reader == "qdk":
        return qir.to_qir(circuit)
    return {"cirq": for_cirq, "braket": for_braket}[reader](expand_for_export(circuit), 0)


def assert_reads(reader, text, wanted):
    """No impossible outcome, and each bit and outcome within four standard deviations."""
    # Cirq and Braket are slow where the circuit goes on after a measurement.
    shots = 60 if re.search(r"(?m)^(if|reset) ", text) else 500
    rows = SHOTS[reader](text, len(next(iter(wanted))), shots)
    counts = Counter("".join(map(str, row)) for row in rows)
    assert counts.total() == shots
    assert set(counts) <= set(wanted)
    events = [{outcome} for outcome in wanted]
    events += [{o for o in wanted if o[k] == "1"} for k in range(len(next(iter(wanted))))]
    for event in events:
        chance = min(sum(wanted[outcome] for outcome in event), 1)
        slack = 4 * (shots * chance * (1 - chance)) ** 0.5 + 1.5
        assert sum(counts[outcome] for outcome in event) == pytest.approx(shots * chance, abs=slack)


@cache
def example(name):
    return lambdaq.load(ROOT / "examples" / f"{name}.lq")


def in_binary(width, scale=1, offset=0):
    return lambda outcome: f"{round(float(outcome) * scale) + offset:0{width}b}"


# Where `main` is long or its value is not bits: an entry, and an outcome's `result`.
ENTRIES = {
    "fourier_arithmetic": ("add 11 (H |0> :: encode 3 6)", str),
    "matrices": ("main", in_binary(3)),
    "order_finding": ("let m = measure |+> in (m, H (correct [m, 1] (T |i>)))", str),
    "phase_estimation": ("main", in_binary(5, scale=32)),
    "quantum_walk": ("walk step 2", in_binary(3, offset=2)),
    "repeat_until_success": ("let (worked, q) = rotateWithin 2 |+> in (worked, H q)", str),
    "shor": ("readPhase 2 2 3", in_binary(2)),
    "simon": ("clue 3 (hiding [1, 1, 0])", str),
    "sudoku": ("search 2 1 (fill (take 1 solution ++ 0 :: drop 2 solution) >> isSolved)", str),
    "surface_code": ("keep 2 1 0 (\\k -> when (k == 0) H)", str),
}


@each_reader
@pytest.mark.parametrize("name", sorted(path.stem for path in ROOT.glob("examples/*.lq")))
def test_each_example_gives_our_counts(name, reader):
    entry, result = ENTRIES.get(name, ("main", str))
    odds = example(name).probabilities(entry)
    wanted = {result(outcome): chance for outcome, chance in odds.items()}
    assert_reads(reader, exported(reader, example(name), entry), wanted)


@each_reader
def test_a_measured_qubit_goes_on_with_no_condition(reader):
    loaded = program("main = let a = measure |+> in (a, X (new a))")
    assert "if" not in loaded.qasm()
    assert_reads(reader, exported(reader, loaded), {"01": 0.5, "10": 0.5})


@pytest.mark.parametrize("reader", ["braket", "qdk"])
def test_a_loop_until_success(reader):
    # It turns |+> by acos(3/5), which leaves it |+> with probability (1 + 3/5) / 2.
    assert_reads(reader, exported(reader, example("repeat_until_success")), {"0": 0.8, "1": 0.2})


@each_reader
def test_every_gate_keeps_its_meaning_under_any_controls(reader):
    """Six qubits in any order show up Braket's `ctrl @`, and angles past 2π the QDK's."""
    random = Random(1)

    def angles(count):
        return tuple(random.choice((-1, 1)) * random.uniform(6.5, 12) for _ in range(count))

    steps = [Apply(Standard("U", angles(3)), (wire,)) for wire in range(6)]
    for gate in GATES.values():
        for count in range(5 if gate.name in ("X", "P", "SWAP") else 3):
            wires = random.sample(range(6), count + gate.targets)
            controls = tuple(Control(wire, int(random.random() < 0.7)) for wire in wires[:count])
            operator = Standard(gate.name, angles(gate.angles))
            steps.append(Apply(operator, tuple(wires[count:]), controls))
    for name in (*NATIVE_GATES, "rccx"):
        gate = QISKIT_GATES[name]
        wires = tuple(random.sample(range(6), gate.num_qubits))
        steps.append(Native(name, angles(len(gate.params)), wires))
    circuit = Circuit(6, tuple(steps))
    wanted = Statevector(to_qiskit(circuit)).reverse_qargs().data
    # Any scratch qubits are back at zero.
    got = np.reshape(STATES[reader](written(reader, circuit)), (64, -1))[:, 0]
    np.testing.assert_allclose(got, wanted * np.vdot(wanted, got), atol=1e-9)
    assert np.linalg.norm(got) == pytest.approx(1)


def hadamards(*wires):
    return [Apply(Standard("H"), (wire,)) for wire in wires]


@each_reader
def test_measurements_and_resets_in_nested_branches(reader):
    def pair(a, b):
        return (*hadamards(a), Apply(X, (b,), (Control(a),)))

    inner = Conditional(1, (), (Measure(2, 2), Reset(2)))
    steps = (
        *(*hadamards(0, 1), *pair(2, 3), Measure(0, 0), Measure(1, 1)),
        Conditional(0, (inner,), (Reset(2),)),
        *(Measure(2, 3), Measure(3, 4)),
    )
    outcomes = ("00000", "00001", "01000", "01001", "10000", "10101", "11000", "11011")
    text = written(reader, Circuit(4, steps, result=(0, 1, 2, 3, 4)))
    assert_reads(reader, text, dict.fromkeys(outcomes, 1 / 8))


@each_reader
def test_a_reset_leaves_its_partner_mixed_and_a_bit_never_measured_keeps_its_place(reader):
    steps = (
        *(*hadamards(0), Apply(X, (1,), (Control(0),)), Reset(0), *hadamards(1), Measure(0, 1)),
        *(Conditional(1, (Measure(2, 0),)), Measure(1, 2)),
    )
    text = written(reader, Circuit(3, steps, result=(0, 1, 2)))
    assert_reads(reader, text, {"000": 0.5, "001": 0.5})


@each_reader
def test_reused_qubits_and_barriers(reader):
    loaded = program("main = map (\\t -> measure (Ry t (barrier |0>))) [1, 2, 3]")
    assert_reads(reader, exported(reader, loaded, reuse=True), loaded.probabilities())


@pytest.mark.parametrize("reader", ["cirq", "braket"])
def test_a_device_and_a_basis_are_kept(reader):
    text = exported(reader, example("grover"), coupling="line:3", basis="rz,sx,cz", optimise=True)
    gates = set(re.findall(r"(?m)^(\w+)(?:\(.*\))? q\[", text))
    assert gates == {"rz", "sx" if reader == "cirq" else "v", "cz"}
    assert not re.search(r"q\[[02]\], q\[[02]\]", text)
    assert_reads(reader, text, example("grover").probabilities())


@pytest.mark.parametrize("reader", ["cirq", "braket"])
def test_a_function_keeps_its_idle_qubits(reader):
    text = exported(reader, program(""), "at 1 X", qubits=3)
    np.testing.assert_allclose(np.abs(STATES[reader](text)), np.eye(8)[0b010], atol=1e-9)


LOOPING = """\
again q = if measure |+> then q else again (X q)

looping = again |0>
"""


@pytest.mark.parametrize(
    ("entry", "options", "complaint"),
    [
        ("looping", {"reader": "cirq"}, "Cirq cannot take a loop.* at <text>:[13]"),
        ("|0>", {"reader": "cirq", "basis": "rz,sx,ecr"}, "for Cirq cannot have `ecr`"),
        ("|0>", {"reader": "braket", "version": 2}, "not of version 2"),
        ("|0>", {"reader": "quil"}, "a reader is cirq or braket, and not 'quil'"),
        ("|0>", {"reader": []}, "a reader is cirq or braket"),
    ],
)
def test_what_a_reader_cannot_take_is_refused(entry, options, complaint):
    with pytest.raises(ValueError, match=complaint):
        program(LOOPING).qasm(entry, **options)


def test_cirqs_scratch_qubit_is_not_added_to_a_device():
    circuit = Circuit(2, (Measure(0, 0), Conditional(0, (Measure(1, 1),))))
    with pytest.raises(ValueError, match=r"with a device.* a measurement inside a condition"):
        writer_for("cirq", Target.of(False, "line:2", None))(circuit, 0)


def test_the_command_writes_each_form():
    for reader, gate in [("cirq", "sdg q[0];"), ("braket", "si q[0];")]:
        assert gate in command("qasm", "-", "--for", reader, stdin="main = Sdg |+>").stdout
    refused = command("qasm", "-", "--for", "cirq", "-e", "looping", stdin=LOOPING)
    assert (refused.returncode, refused.stdout) == (2, "")
    assert refused.stderr.startswith("error: Cirq cannot take a loop")


@pytest.mark.parametrize(
    ("entry", "profile"),
    [("CNOT", "base"), ("6 * 7", "base"), ("when (measure |+>) H |0>", "adaptive")],
)
def test_qir_has_the_least_profile(entry, profile):
    assert f'"qir_profiles"="{profile}_profile"' in program("").qir(entry)


def test_the_qdk_is_imported_with_its_telemetry_off(monkeypatch):
    """In a new process, where an import of the QDK with it on would be stopped."""
    script = """if True:
        import os, sys
        def guard(event, arguments):
            if event == "import" and arguments[0].startswith("qdk"):
                assert os.environ.get("QDK_PYTHON_TELEMETRY") == "none"
        sys.addaudithook(guard)
        from lambdaq.cli.app import app
        app(["qir", "-"], standalone_mode=False)
        assert not sys.modules["qdk.telemetry"].TELEMETRY_ENABLED
    """
    monkeypatch.delenv("QDK_PYTHON_TELEMETRY", raising=False)
    line = [sys.executable, "-c", script]
    done = subprocess.run(line, input="main = |+>", capture_output=True, text=True, check=True)
    assert "call void @__quantum__qis__h__body" in done.stdout


def test_qir_without_the_qdk_gives_the_install_line(monkeypatch):
    monkeypatch.setitem(sys.modules, "qdk", None)
    with pytest.raises(ValueError, match=r"QDK is not installed.*pip install '\.\[qir\]'"):
        program("").qir("|0>")


def test_qir_that_is_not_valid_is_not_passed_on(monkeypatch):
    text = program("").qir("|0>")
    broken = text.replace("ret i64 0", "%a = add i64 %a, 1\n  ret i64 %a")
    monkeypatch.setattr("qdk.openqasm.compile", lambda *_, **__: broken)
    with pytest.raises(ValueError, match="not valid"):
        program("").qir("|0>")


def test_a_circuit_too_long_for_qir_is_refused(monkeypatch):
    monkeypatch.setattr(qir, "MAX_QIR_STATEMENTS", 50)
    assert failure(program("").qir, "power 60 H |0>").code == "limit"
