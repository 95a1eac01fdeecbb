"""What holds for all of the examples."""

import re

import pytest
from qiskit import qasm2, qasm3
from support import ROOT, aer_frequencies, assert_close, failure

import lambdaq

FOLDER = ROOT / "examples"
PATHS = sorted(path for path in FOLDER.rglob("*") if path.suffix in {".lq", ".fq", ".sg"})
NAMES = sorted(path.stem for path in FOLDER.glob("*.lq"))
# The first has a `while`, which tests/circuit runs. The second gathers equations as it goes.
UNBOUNDED = ["repeat_until_success", "simon"]
# For these, `result` holds the measurements, and the outcome is classical work after them.
COMPUTED = {
    "fourier_arithmetic": ("main", lambda bits: (int(bits[:4], 2), int(bits[4:], 2))),
    "matrices": ("main", lambda bits: int(bits, 2)),
    "phase_estimation": ("main", lambda bits: int(bits, 2) / 32),
    "quantum_walk": ("walk step 2", lambda bits: int(bits, 2) - 2),
}
# These are long circuits. Smaller ones of theirs go through Aer in the other files here.
LONG = ["order_finding", "shor", "sudoku"]
# An export leaves out their noise.
NOISY = ["surface_code"]


@pytest.mark.parametrize("path", PATHS, ids=lambda path: path.relative_to(FOLDER).as_posix())
def test_it_checks_clean_and_main_runs(path):
    program = lambdaq.load(path)
    assert program.diagnostics == ()
    assert sum(program.run(shots=8, seed=1).counts.values()) == 8


@pytest.mark.parametrize("name", NAMES)
def test_each_register_in_a_signature_has_its_size(name):
    text = (FOLDER / f"{name}.lq").read_text(encoding="utf-8")
    assert re.findall(r"(?m)^\w+ : .*\[Qubit\].*", text) == []


def test_the_table_lists_each_file():
    table = (FOLDER / "README.md").read_text(encoding="utf-8")
    assert sorted(re.findall(r"^\| \[(\w+)\.lq\]\(\1\.lq\)", table, re.MULTILINE)) == NAMES


@pytest.mark.parametrize("name", sorted({*NAMES} - {*UNBOUNDED, *COMPUTED, *LONG, *NOISY}))
def test_aer_agrees_with_both_exports(example, name):
    program = example(name)
    for circuit in (qasm3.loads(program.qasm()), qasm2.loads(program.qasm(version=2), strict=True)):
        assert_close(aer_frequencies(circuit, 1000), program.probabilities(), 0.06)


@pytest.mark.parametrize("name", COMPUTED)
def test_the_outcome_follows_from_what_aer_measures(example, name):
    entry, outcome = COMPUTED[name]
    found = aer_frequencies(qasm2.loads(example(name).qasm(entry, version=2), strict=True), 1000)
    outcomes = {str(outcome(bits)): share for bits, share in found.items()}
    assert_close(outcomes, example(name).probabilities(entry), 0.06)


@pytest.mark.parametrize(
    ("name", "measurements"), [("order_finding", 6), ("shor", 8 + 10), ("sudoku", 12)]
)
def test_a_long_circuit_exports(example, name, measurements):
    assert example(name).qasm().count("= measure") == measurements


def test_a_loop_whose_arguments_grow_is_no_circuit(example):
    assert failure(example("simon").qasm).code == "not-a-circuit"
