"""Programs on wide states, as a user runs them. `programs/engines` has their exact results."""

import cmath
import json
import subprocess
import sys

import pytest
from support import ROOT, assert_close, command, failure

import lambdaq
from lambdaq.simulator import choice
from lambdaq.simulator.names import ENGINES

FILE = ROOT / "tests" / "programs" / "engines" / "changes.lq"
PROGRAM = lambdaq.load(FILE)


def test_the_state_of_a_wide_register_lists_its_few_terms():
    (branch,) = PROGRAM.state("ghz 70 |> at 0 (T >> X) |> phase 1")
    size = 0.5**0.5 * cmath.exp(1j)
    wanted = {"0" + "1" * 69: size * cmath.exp(0.25j * cmath.pi), "1" + "0" * 69: size}
    assert branch.amplitudes == pytest.approx(wanted)
    assert list(branch.amplitudes) == list(wanted)


def test_the_global_phase_comes_through_a_tableau():
    # S then H, three times over, is the phase π/4.
    entry = "cluster 43 |> map (power 3 (S >> H)) |> chain CZ |> map H"
    (branch,) = PROGRAM.state(entry)
    assert branch.amplitudes == pytest.approx({"0" * 43: cmath.exp(43j * cmath.pi / 4)})


def test_a_state_after_discarding_is_pure_on_each_path():
    found = PROGRAM.state("first 2 (ghz 50)")
    assert [(b.probability, b.amplitudes) for b in found] == [(0.5, {"00": 1}), (0.5, {"11": 1})]


@pytest.mark.parametrize("precision", ["double", "single"])
def test_shots_of_a_tableau_obey_its_stabilisers_and_their_seed(precision):
    def counts(seed):
        return PROGRAM.run("map H (ghz 90)", shots=200, seed=seed, precision=precision).counts

    assert len(found := counts(1)) == 200
    assert {outcome.count("1") % 2 for outcome in found} == {0}
    assert all(50 < sum(outcome[k] == "1" for outcome in found) < 150 for k in range(90))
    assert found == counts(1) != counts(2)


def test_a_billion_shots_of_few_outcomes_are_not_drawn_one_by_one():
    counts = PROGRAM.run("ones (measureAll (ghz 99 ++ qubits 99))", shots=10**9, seed=0).counts
    assert counts == pytest.approx({"0": 5e8, "99": 5e8}, rel=1e-3)


@pytest.mark.parametrize(
    ("gates", "precision"),
    [("Rx (40 * pi)", "double"), ("Ry 0.3 >> Ry 0.4 >> Ry (-0.7)", "single")],
)
def test_rounding_errors_on_many_qubits_do_not_stop_a_few_shots(gates, precision):
    found = PROGRAM.run(f"qubits 40 |> map ({gates})", shots=10, precision=precision)
    assert found.counts == {"0" * 40: 10}


def test_a_loop_that_discards_keeps_its_tableau_small(monkeypatch):
    monkeypatch.setattr(choice, "MAX_TABLEAU_QUBITS", 150)
    step = "\\(q :: qs) -> let _ = discard q in at2 38 39 CZ (qs ++ [|+>])"
    entry = f'power 300 ({step}) (cluster 40) |> reverse |> check "XZ"'
    assert PROGRAM.probabilities(entry) == {"0": 1}


@pytest.mark.parametrize("engine", ENGINES)
def test_each_engine_can_be_forced(engine):
    entry = "ghz 5 |> at3 0 1 2 (\\(a, b, c) -> (S a, Sdg b, c)) |> map H |> measureAll |> parity"
    assert_close(PROGRAM.probabilities(entry, engine=engine), {"0": 1})
    done = command("run", FILE, "-e", entry, "--engine", engine, "--shots", 9, "--json")
    assert json.loads(done.stdout)["counts"] == {"0": 9}


@pytest.mark.parametrize(
    ("engine", "entry", "message"),
    [
        ("dense", "ghz 60", "`CNOT` does not fit the dense engine: memory holds a vector of"),
        ("sparse", "cluster 60", "`CZ` does not fit the sparse engine: over 1,024 amplitudes"),
        ("stabiliser", "T |+>", "`T` does not fit the stabiliser engine: this gate is not"),
        (None, "cluster 60 |> at 9 (Rx 1)", "60 entangled qubits fits no engine at `Rx`"),
        (None, "ghz 60 |> at 9 T |> map H", "1,024 amplitudes are not zero and an earlier gate"),
        (None, "control (at 0 H) (|+>, cluster 60)", "at `H` under 1 control"),
        (None, "cluster 101", "a tableau holds 100 qubits"),
    ],
)
def test_a_refusal_says_why(engine, entry, message, monkeypatch):
    monkeypatch.setattr(choice, "MAX_SPARSE_TERMS", 1024)
    monkeypatch.setattr(choice, "MAX_TABLEAU_QUBITS", 100)
    for run in (PROGRAM.run, PROGRAM.probabilities):
        found = failure(run, entry, engine=engine)
        assert found.code == "limit"
        assert message in found.message


def test_a_refusal_is_at_the_gate_though_gates_wait():
    text = FILE.read_text(encoding="utf-8") + "main = cluster 60\n  |> at 3 T\n  |> measureAll\n"
    assert failure(lambdaq.loads(text).run).line == text.count("\n") - 1


def test_a_wrong_choice_of_engine():
    with pytest.raises(ValueError, match="dense, sparse or stabiliser, not 'mps'"):
        PROGRAM.run("|0>", engine="mps")
    with pytest.raises(ValueError, match="a back end takes no engine"):
        PROGRAM.run("|0>", engine="dense", backend="aer")
    done = command("run", FILE, "--engine", "dense", "--backend", "aer")
    assert (done.returncode, "leave out --engine" in done.stderr) == (2, True)


def test_stim_is_imported_only_for_a_tableau():
    script = (
        "import sys, lambdaq\n"
        "for entry in sys.argv[2:]:\n"
        "    lambdaq.load(sys.argv[1]).run(entry, shots=1); print('stim' in sys.modules)"
    )
    line = [sys.executable, "-c", script, FILE, "cluster 10", "ghz 100", "cluster 100"]
    assert subprocess.check_output(line, text=True).split() == ["False", "False", "True"]
