"""Circuits that branch and loop: small, flat, and with the odds of the program."""

import math
import os
from itertools import product

import pytest
from circuit.adaptive_programs import program_text
from qiskit import qasm2, qasm3
from support import ROOT, aer_frequencies, assert_close, command, failure, program

import lambdaq
from lambdaq.evaluator.to_logic.measurements import MeasurementLogic
from lambdaq.logic import diagrams

SEEDS = range(int(os.environ.get("ADAPTIVE_SEEDS", "5")))
ADAPTIVE = ROOT / "tests" / "programs" / "exports" / "adaptive.lq"


def frequencies(loaded, entry="main"):
    """By the simulator, which follows the program itself."""
    counts = loaded.run(entry, shots=4000, seed=1, engine="dense").counts
    return {outcome: count / 4000 for outcome, count in counts.items()}


def is_flat(circuit):
    """Whether each `if` holds only gates, as IBM's hardware asks."""
    inside = [s for step in circuit.get_instructions("if_else") for s in step.operation.blocks]
    return not any({"if_else", "measure", "reset"} & set(side.count_ops()) for side in inside)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_generated_program_is_flat_and_keeps_its_odds(seed):
    loaded = program(program_text(seed, loops=False))
    circuit = loaded.to_qiskit()
    assert is_flat(circuit)
    assert circuit.num_qubits <= 7
    assert loaded.cost().qubits == loaded.draw().qubits == circuit.num_qubits
    other = qasm2.loads(loaded.qasm(version=2)) if seed % 2 else loaded.to_qiskit(optimise=True)
    wanted = frequencies(loaded)
    for exported in (circuit, other):
        assert_close(aer_frequencies(exported, 2000), wanted, 0.06)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_generated_program_with_loops_keeps_its_odds(seed):
    loaded = program(program_text(seed, loops=True))
    circuit = loaded.to_qiskit(optimise=bool(seed % 2))
    assert loaded.cost().qubits == loaded.draw().qubits == circuit.num_qubits
    wanted = frequencies(loaded)
    assert_close(aer_frequencies(circuit, 2000), wanted, 0.06)
    # With next to no noise, the circuit is played on our own simulator.
    counts = loaded.run(noise=1e-12, shots=1000, seed=2, engine="dense").counts
    assert_close({outcome: count / 1000 for outcome, count in counts.items()}, wanted, 0.08)


def test_a_loop_is_a_while_with_its_test_once():
    lines = lambdaq.load(ADAPTIVE).qasm("settle |+>").splitlines()
    assert lines[lines.index("while (!m[0]) {") :] == [
        *["while (!m[0]) {", "  rz(0.5) q[0];", "  reset q[1];", "  h q[1];"],
        *["  crx(1.0) q[1], q[0];", "  m[0] = measure q[1];", "}", "result[0] = measure q[0];"],
    ]


@pytest.mark.parametrize("options", [{}, {"coupling": "line:4", "basis": "rz,sx,cx"}])
def test_repeat_until_success_has_a_circuit(options):
    loaded = lambdaq.load(ROOT / "examples" / "repeat_until_success.lq")
    circuit = qasm3.loads(loaded.qasm(**options))
    assert "while_loop" in circuit.count_ops()
    assert_close(aer_frequencies(circuit), frequencies(loaded), 0.05)
    assert "while" in loaded.draw().text(200)
    assert failure(loaded.qasm, version=2).code == "not-a-circuit"


@pytest.mark.parametrize(
    "text",
    [
        "f n = if measure |+> then n else f (n + 1)\nmain = f 0",
        "f q = if measure |+> then q else X (f q)\nmain = f |0>",
        "f q = if measure |+> then f (X q) else f q\nmain = measure (f |0>)",
    ],
    ids=["it counts", "no tail call", "no way out"],
)
def test_a_recursion_that_is_no_loop_has_no_circuit(text):
    loaded = program(text)
    assert failure(loaded.qasm).code == failure(loaded.cost).code == "not-a-circuit"


@pytest.mark.parametrize(
    ("text", "endless"),
    [
        ("f q = f (when (measure |+>) X q)\nmain = f |0>", "f"),
        ("f b q = if b then f b (X q) else f b (H q)\nmain = f (measure |+>) |0>", "f"),
        ("f b q = if b then q else f b (X q)\nmain = f (measure |+>) |0>", "f"),
        ("f n b = if b then f (n + 1) b else f (n + 2) b\nmain = f 0 (measure |+>) == 3", "f"),
        ("f q = if measure |+> then g q else f q\ng q = g (H q)\nmain = f |0>", "g"),
        ("f q = g (H (T q))\ng q = f (S (X q))\nmain = adjoint f |0>", "fg"),
        ("f qs = f (at 0 H qs)\nmain = f [|0>]", "f"),
    ],
)
def test_a_circuit_that_would_never_end_is_refused(text, endless):
    found = failure(program(text).qasm)
    assert found.message in [f"`{name}` calls itself without end" for name in endless]


def test_a_circuit_that_nothing_proves_endless_meets_a_limit(monkeypatch):
    monkeypatch.setattr("lambdaq.evaluator.vm.machine.MAX_KEPT_STEPS", 1_000)
    loaded = program("f n q = if mod n 2 == 0 then q else f (n + 2) (H q)")
    assert "more than 1,000 operations" in failure(loaded.qasm, "f 1").message


def test_a_loop_that_soon_fails_gives_its_own_error():
    loaded = program("f : Int -> Qubit -> Qubit\nf n q = f (n - 1) (Rz (toFloat (div 1 n)) q)")
    assert failure(loaded.qasm, "f 8000").message == "division by zero"


def test_a_bounded_loop_grows_in_step_with_its_bound():
    loaded = lambdaq.load(ADAPTIVE)
    circuits = [loaded.to_qiskit(f"rotateWithin {tries} |+>") for tries in (10, 20, 30)]
    first, second, third = [len(circuit.data) for circuit in circuits]
    assert third - second == second - first
    assert [(circuit.num_qubits, is_flat(circuit)) for circuit in circuits] == [(3, True)] * 3


def test_a_parity_is_a_gate_for_each_bit():
    counts = lambdaq.load(ADAPTIVE).to_qiskit("when (parity (coins 200)) X |0>").count_ops()
    assert (counts["if_else"], counts["measure"]) == (200 + 1, 200 + 2)


def test_work_that_decides_no_gate_is_not_compiled(monkeypatch):
    monkeypatch.delattr(MeasurementLogic, "outcome")
    assert "result" in lambdaq.load(ROOT / "examples" / "shor.lq").qasm("factor 15")


def test_what_both_sides_end_with_is_written_once():
    circuit = program("main = let q = Ry 1 |0> in if measure |+> then measure (H q) else measure q")
    assert circuit.to_qiskit().count_ops()["ry"] == 1
    assert circuit.qasm().count("= measure q[0]") == 1


@pytest.mark.parametrize("steps", [0, diagrams.MAX_STEPS])
def test_a_failure_that_no_run_can_meet_does_not_stop_an_export(steps, monkeypatch):
    monkeypatch.setattr(diagrams, "MAX_STEPS", steps)
    loaded = program(
        "main = let (a, b) = (measure |+>, measure |+>) in\n"
        '  if a && b then (if a then |1> else fail "never") else |0>'
    )
    assert_close(aer_frequencies(loaded.to_qiskit()), {"0": 0.75, "1": 0.25}, 0.04)


COUNTING = """
coins n = measureAll (map H (qubits n))
turn n q = if n == 0 then q else turn (n - 1) (Ry 0.6 q)
collatz n q = if n == 1 then q else collatz (if mod n 2 == 0 then div n 2 else 3 * n + 1) (Ry 0.6 q)
"""
# How many steps each of 1 to 8 takes to reach 1.
COLLATZ = [0, 1, 7, 2, 5, 8, 16, 3]


@pytest.mark.parametrize(
    ("entry", "count"),
    [
        ("turn (ones (coins 4)) |0>", sum),
        ("turn (2 * ones (coins 4)) |0>", lambda bits: 2 * sum(bits)),
        ("turn (toInt (take 2 (coins 4))) |0>", lambda bits: 2 * bits[0] + bits[1]),
        ("power (mod (ones (coins 4)) 3) (Ry 0.6) |0>", lambda bits: sum(bits) % 3),
        ("collatz (toInt (coins 3) + 1) |0>", lambda b: COLLATZ[4 * b[0] + 2 * b[1] + b[2]]),
    ],
)
def test_a_recursion_counts_down_from_a_measured_number(entry, count):
    one = sum(math.sin(0.3 * count(bits)) ** 2 for bits in product((0, 1), repeat=4)) / 16
    circuit = program(COUNTING).to_qiskit(entry)
    assert is_flat(circuit)
    assert len(circuit.data) < 500
    assert_close(aer_frequencies(circuit), {"0": 1 - one, "1": one}, 0.04)


@pytest.mark.parametrize("entry", ["turn (ones (coins 24))", "power (ones (coins 24)) (Ry 0.6)"])
def test_a_count_of_many_bits_has_a_branch_for_each_count(entry):
    assert program(COUNTING).qasm(f"{entry} |0>").count("ry(0.6)") == 24


def test_of_the_two_sides_of_a_branch_the_dearer_is_counted():
    loaded = program("f a b q = if a && b then T q else power 4 T q")
    assert loaded.cost("f (measure |+>) (measure |+>) |+>").t == 4


@pytest.mark.parametrize(
    ("entry", "flags", "qubits"),
    [
        ("coins 9", [], 9),
        ("coins 9", ["--reuse"], 1),
        ("power 20 teleport |1>", [], 3),
        ("power 20 teleport |1>", ["--no-reuse"], 41),
    ],
)
def test_qubits_are_used_again_if_asked_or_if_it_branches(entry, flags, qubits):
    assert f"qubit[{qubits}] q;" in command("qasm", ADAPTIVE, "-e", entry, *flags).stdout
    assert command("cost", ADAPTIVE, "-e", entry, *flags).stdout.split()[-2] == str(qubits)
