"""`barrier` is the identity to every run, and a wall to every optimiser."""

from collections import Counter
from random import Random
from xml.etree import ElementTree

import numpy as np
import pytest
from devices.oracles import (
    ANY,
    CLIFFORD_T,
    distribution_of,
    gates_of,
    matrix_of,
    random_unitary_circuit,
)
from qiskit import qasm2, qasm3
from qiskit.quantum_info import Operator
from qiskit_aer import AerSimulator
from qiskit_aer.noise import NoiseModel, pauli_error
from support import assert_close, program

from lambdaq.circuit.ir import Circuit
from lambdaq.circuit.optimiser.pipeline import optimised
from lambdaq.quantum.operations import Barrier

PROGRAM = program("""
    echo = X >> barrier >> X

    both f g (a, b) = (f a, g b)

    swap (a, b) = (b, a)
""")
TARGETS = {
    "ours": {"optimise": True},
    "basis": {"basis": "rz,sx,x,cx"},
    "basis -O": {"basis": "rz,sx,x,cx", "optimise": True},
    "line": {"coupling": "line:4"},
    "line -O": {"coupling": "line:4", "optimise": True},
}
each_target = pytest.mark.parametrize("target", TARGETS.values(), ids=TARGETS)


def steps(entry, **options):
    return list(gates_of(PROGRAM.to_qiskit(entry, **options)))


def names(entry, **options):
    return " ".join(name for name, _ in steps(entry, **options))


# Runs


@pytest.mark.parametrize(
    "entry",
    [
        "both H T >> {0} >> CNOT",
        "adjoint (both H T >> {0} >> swap >> {0} >> CNOT)",
        "control (H >> {0} >> T)",
        "withAncilla (within (swap >> CNOT >> {0} >> swap) (both T id))",
        "\\(c, q) -> qif c then {0} (|1>, T q) else (|0>, H ({0} q))",
        "\\q -> qif q then {0} |-> else H ({0} |0>)",
        "\\q -> qif q then CNOT ({0} (|->, |0>)) else CNOT ({0} (|+>, |0>))",
        "\\q -> ({0} (|0>, q) + (S ({0} |1>), {0} q)) / sqrt 2",
    ],
)
def test_it_changes_no_matrix_and_no_gate(entry):
    fenced, plain = entry.format("barrier"), entry.format("id")
    assert np.allclose(PROGRAM.matrix(fenced), PROGRAM.matrix(plain))
    assert Counter(s for s in names(fenced).split() if s != "barrier") == Counter(
        names(plain).split()
    )
    assert Operator(PROGRAM.to_qiskit(fenced)) == Operator(PROGRAM.to_qiskit(plain))


def test_it_joins_no_qubits_in_the_simulator():
    entry = "measureAll (map H (barrier (map H (qubits 200))))"
    assert_close(PROGRAM.probabilities(entry), {"0" * 200: 1})


def test_it_is_equivalent_to_nothing_at_all():
    assert_close(PROGRAM.probabilities("equivalent 2 (map H >> barrier >> map H) id"), {"1": 1})


@pytest.mark.parametrize(
    "entry",
    [
        "qif |+> then barrier (|1>, r) else (|0>, r)",
        "qif |+> then (share |1>, barrier r) else (share |0>, r)",
    ],
)
def test_it_does_not_make_branches_too_wide_to_compare(entry):
    entry = f"let r = qubits 30 in {entry}"
    assert list(PROGRAM.probabilities(entry).values()) == pytest.approx([0.5, 0.5])


# Exports


@pytest.mark.parametrize(
    ("entry", "wanted"),
    [
        ("barrier (1.5, (|0>, [|0>, |0>]))", [("barrier", (0, 1, 2))]),
        ("let q = |0>\n    f = barrier (\\() -> q)\nin f ()", [("barrier", (0,))]),
        ("barrier (3, [0.5])", []),
        ("both id barrier", [("barrier", (1,))]),
        ("adjoint (S >> barrier >> H)", [("h", (0,)), ("barrier", (0,)), ("sdg", (0,))]),
        ("control echo", [("cx", (0, 1)), ("barrier", (0, 1)), ("cx", (0, 1))]),
        (
            "\\(c, q) -> qif c then (|1>, echo q) else (|0>, q)",
            [("cx", (0, 1)), ("barrier", (0, 1)), ("cx", (0, 1))],
        ),
    ],
)
def test_it_spans_the_qubits_of_its_argument_and_any_controls(entry, wanted):
    assert steps(entry) == wanted


def test_a_fresh_qubit_of_a_branch_keeps_its_gates_on_their_sides():
    entry = "\\(c, q) -> qif c then (|1>, CNOT (T (barrier |+>), q)) else (|0>, (|0>, q))"
    assert steps(entry)[:2] == [("ch", (0, 2)), ("barrier", (0, 2))]


@pytest.mark.parametrize(("version", "load"), [(2, qasm2.loads), (3, qasm3.loads)])
def test_openqasm_says_barrier(version, load):
    text = PROGRAM.qasm("CNOT >> barrier >> both id echo", version=version)
    assert "barrier q[0], q[1];\nx q[1];\nbarrier q[1];\nx q[1];\n" in text
    assert load(text).count_ops() == {"cx": 1, "x": 2, "barrier": 2}


def test_in_a_branch_on_a_measured_bit():
    entry = "when (measure |+>) echo |0>"
    assert names(entry, optimise=True) == "h x barrier x"
    assert "  x q[0];\n  barrier q[0];\n  x q[0];\n}" in PROGRAM.qasm(entry, optimise=True)
    assert qasm3.loads(PROGRAM.qasm(entry)).count_ops()["if_else"] == 1
    # OpenQASM 2 has no conditional barrier.
    text = PROGRAM.qasm(entry, version=2, optimise=True)
    assert "x q[0];\nbarrier q[0];\nif" in text
    assert qasm2.loads(text).count_ops()["barrier"] == 1


# Optimisers


@each_target
@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("both X id", "both X id"),
        ("both T id", "both Tdg id"),
        ("both H id", "both X id >> both H id"),
        ("CNOT", "CNOT"),
        ("SWAP", "SWAP"),
        ("CNOT >> both H T >> CNOT", "CNOT >> both H Tdg >> CNOT"),
    ],
)
@pytest.mark.parametrize("shape", ["{}", "({}) (|0>, |0>)"], ids=["function", "measured"])
def test_gates_stay_on_both_sides(target, before, after, shape):
    for fence in ("barrier", "both barrier id"):
        entry = shape.format(f"{before} >> {fence} >> {after}")
        earlier, later = names(entry, **target).split("barrier")
        # A phase just before a measurement may go, since it cannot be seen.
        assert earlier.strip() and (later.strip() or ("Tdg id" in after and shape != "{}"))


@each_target
def test_gates_stay_on_both_sides_in_a_branch(target):
    assert names("when (measure |+>) echo |0>", **target).endswith("x barrier x")


@each_target
def test_a_barrier_before_the_last_measurements_is_kept(target):
    found = steps("let (a, b) = CNOT (|+>, |0>) in (barrier (T a), b)", **target)
    assert [len(on) for name, on in found if name == "barrier"] == [1]
    assert found[-1][0] == "barrier"


@pytest.mark.parametrize("optimise", [False, True])
def test_routing_keeps_each_barrier_and_the_result(optimise):
    far = "at2 0 3 (CNOT >> barrier) >> at2 3 1 CNOT >> at2 0 2 (barrier >> CNOT) >> at2 1 0 CNOT"
    entry = f"(at 0 H >> {far} >> at2 2 3 CNOT >> at2 1 2 (CNOT >> barrier)) (qubits 4)"
    routed = PROGRAM.to_qiskit(entry, coupling="line:4", optimise=optimise)
    assert [len(on) for name, on in gates_of(routed) if name == "barrier"] == [2, 2, 2]
    assert_close(distribution_of(routed), PROGRAM.probabilities(entry))


def test_gates_on_other_qubits_still_cancel():
    assert names("both X T >> both barrier id >> both X Tdg", optimise=True) == "x barrier x"
    far_apart = "CNOT >> both id T >> CNOT >> swap >> CNOT >> both id Tdg >> CNOT >> swap"
    assert names(f"both barrier ({far_apart})", optimise=True) == "barrier"


def test_a_phase_does_not_go_round_it_on_another_qubit():
    entry = "both T id >> SWAP >> both barrier id >> SWAP >> both Tdg id"
    earlier, later = names(entry, optimise=True).split("barrier")
    assert ("t" in earlier.split(), "tdg" in later.split()) == (True, True)


@pytest.mark.parametrize("seed", range(30))
def test_each_side_of_it_keeps_its_own_matrix(seed):
    gates = random_unitary_circuit(seed, 3, 40, [CLIFFORD_T, ANY][seed % 2]).instructions
    cut, barrier = Random(seed).randrange(40), Barrier((0, 1, 2))
    smaller = optimised(Circuit(3, (*gates[:cut], barrier, *gates[cut:]))).instructions
    at = smaller.index(barrier)
    for got, wanted in ((smaller[:at], gates[:cut]), (smaller[at + 1 :], gates[cut:])):
        overlap = np.vdot(matrix_of(Circuit(3, got)), matrix_of(Circuit(3, wanted)))
        assert abs(overlap) == pytest.approx(8)


# Back ends


@pytest.mark.parametrize("coupling", [None, [[0, 1], [1, 2]]], ids=["bare", "coupled"])
@pytest.mark.parametrize("optimise", [False, True])
def test_gates_around_it_meet_their_noise(coupling, optimise):
    noise = NoiseModel(basis_gates=["x", "sx", "rz", "cx"])
    noise.add_all_qubit_quantum_error(pauli_error([("X", 0.25), ("I", 0.75)]), "x")
    backend = AerSimulator(noise_model=noise, coupling_map=coupling)
    run = PROGRAM.run("echo |0>", shots=2000, seed=1, backend=backend, optimise=optimise)
    # Exactly one of the two gates fails.
    assert run.counts["1"] / 2000 == pytest.approx(2 * 0.25 * 0.75, abs=0.04)


@pytest.mark.parametrize("optimise", [False, True])
@pytest.mark.parametrize(
    ("entry", "outcome"),
    [
        ("map H (barrier (map (X >> H) (qubits 60)))", "1" * 60),
        ("let (a, r) = barrier (|1>, qubits 60)\n    () = discard r\nin a", "1"),
        ("let (a, b) = barrier (when (measure |+>) echo |0>, |1>)\n    () = discard a\nin b", "1"),
        ("let (a, b) = when (measure |+>) barrier (|0>, |1>)\n    () = discard a\nin b", "1"),
    ],
    ids=["wide", "idle", "after a branch", "in a branch"],
)
def test_it_joins_no_qubits_on_aer(entry, outcome, optimise):
    run = PROGRAM.run(entry, shots=8, backend="aer:statevector", optimise=optimise)
    assert run.counts == {outcome: 8}


# Drawings


@pytest.mark.parametrize(
    "entry", ["barrier (|0>, |0>)", "both (H >> T) id >> barrier >> both id H"]
)
def test_counts_and_depth_are_qiskits(entry):
    drawing, circuit = PROGRAM.draw(entry), PROGRAM.to_qiskit(entry)
    measured = circuit.count_ops().get("measure", 0)
    assert (drawing.gates, drawing.depth) == (circuit.size() - measured, circuit.depth())


SKIPPING = "\\(a, b, c, d) -> let (a, b, d) = barrier (H a, b, d) in (a, b, c, X d)"


def test_the_text_shades_its_qubits_and_no_others():
    drawing = PROGRAM.draw(SKIPPING)
    assert drawing.text().splitlines()[:7] == [
        "q0 ──[H]─░─────",
        "         ░",
        "q1 ──────░─────",
        "",
        "q2 ────────────",
        "",
        "q3 ──────░─[X]─",
    ]
    assert drawing.text(unicode=False).startswith("q0 --[H]-#-")


def test_the_svg_shades_the_same_lines():
    shapes = ElementTree.fromstring(PROGRAM.draw(SKIPPING).svg())
    bands = [shape for shape in shapes if shape.tag.endswith("rect") and shape.get("stroke")]
    tops = sorted(float(band.get("y")) for band in bands)
    assert [(top - tops[0]) / float(bands[0].get("height")) for top in tops] == [0, 1, 2, 6]
    assert len({band.get("x") for band in bands}) == 1


def test_a_wide_drawing_shades_the_wire_for_the_rest():
    lines = PROGRAM.draw("map X (barrier (qubits 60))").text().splitlines()
    assert [line for line in lines if line.startswith("rest") and "░" in line]
