import json
import sys
import warnings
from itertools import product
from types import SimpleNamespace

import pytest
from qiskit.primitives import StatevectorSampler
from qiskit.providers.basic_provider import BasicSimulator
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit_aer import AerSimulator
from qiskit_aer.noise import NoiseModel, depolarizing_error
from support import ROOT, assert_close, command, failure, program

import lambdaq

GHZ = """
chain n q = if n == 1 then [q] else let (a, b) = CNOT (q, |0>) in a :: chain (n - 1) b

ghz n = chain n |+>

data Answer = No | Yes Int
"""


@pytest.mark.parametrize("method", ["matrix_product_state", "stabilizer"])
def test_a_ghz_state_of_100_qubits(method):
    counts = program(GHZ).run("ghz 100", shots=100, seed=1, backend=f"aer:{method}").counts
    assert set(counts) == {"0" * 100, "1" * 100}
    assert sum(counts.values()) == 100


def test_a_noisy_device_mostly_agrees():
    noisy = GenericBackendV2(5, coupling_map=[[0, 1], [1, 2], [2, 3], [3, 4]], seed=1)
    counts = program(GHZ).run("measureInt (ghz 4)", shots=2000, seed=1, backend=noisy).counts
    assert min(counts["0"], counts["15"]) > 800
    assert counts["0"] + counts["15"] < 2000


@pytest.mark.parametrize("coupling", [None, [[0, 1], [1, 2]]], ids=["bare", "coupled"])
@pytest.mark.parametrize(
    ("entry", "noisy"),
    [
        ("power 100 X |0>", "x"),
        ("power 100 I |0>", "id"),
        ("power 100 H |0>", "h"),
        ("power 50 (T >> Tdg) |0>", ["t", "tdg"]),
        ("power 100 (Rz 0) |0>", "rz"),
        ("when (measure |1>) (power 100 Z) |0>", "z"),
        ("let (a, b) = power 100 CNOT |00>; _ = discard a in b", "cx"),
    ],
)
def test_every_gate_as_written_meets_its_noise_unless_optimised(entry, noisy, coupling):
    noise = NoiseModel(["id", "rz", "sx", "cx", "x", "if_else"])
    noise.add_all_qubit_quantum_error(depolarizing_error(0.01, 1 + (noisy == "cx")), noisy)
    backend = AerSimulator(noise_model=noise, coupling_map=coupling)
    counts = program("").run(entry, shots=1500, seed=1, backend=backend).counts
    assert counts["1"] / 1500 == pytest.approx((1 - 0.99**100) / 2, abs=0.04)
    assert program("").run(entry, shots=50, backend=backend, optimise=True).counts == {"0": 50}


def test_the_command_optimises_only_when_asked():
    call = ("run", "-", "--backend", "aer:stabilizer", "--shots", 5, "--json")
    text = "main = H (Tdg (T |->))"
    assert "only Clifford gates" in command(*call, stdin=text).stderr
    assert json.loads(command(*call, "-O", stdin=text).stdout)["counts"] == {"1": 5}


@pytest.mark.parametrize(
    "backend", ["aer:extended_stabilizer", AerSimulator(method="extended_stabilizer")], ids=str
)
def test_the_extended_stabiliser_comes_with_a_warning(backend):
    with pytest.warns(UserWarning, match="extended_stabilizer.*wrong odds") as caught:
        assert program("").run("|1>", shots=2, backend=backend).counts == {"1": 2}
    assert [warning.filename for warning in caught] == [__file__]


def test_other_methods_come_with_none():
    with warnings.catch_warnings(action="error", category=UserWarning):
        assert program("").run("|1>", shots=2, backend="aer:stabilizer").counts == {"1": 2}


def test_the_command_warns_on_standard_error():
    flags = ("--backend", "aer:extended_stabilizer", "--shots", 2, "--json")
    done = command("run", "-", *flags, stdin="main = |1>")
    assert (done.returncode, json.loads(done.stdout)["counts"]) == (0, {"1": 2})
    (line,) = done.stderr.splitlines()
    assert line.startswith("warning: Aer's method `extended_stabilizer`")


def test_an_ibm_machine_is_reached_through_its_packages_sampler(monkeypatch):
    """A stand-in: the real one needs an account."""
    machine = type("IBMBackend", (GenericBackendV2,), {"__module__": "runtime", "run": None})(3)
    package = SimpleNamespace(SamplerV2=lambda mode: StatevectorSampler())
    monkeypatch.setitem(sys.modules, "runtime", package)
    assert program(GHZ).run("measureInt (encode 3 6)", shots=5, backend=machine).counts == {"6": 5}


def test_a_back_end_that_is_not_aer():
    result = program(GHZ).run("(|1>, |0>, |0>)", shots=10, backend=BasicSimulator())
    assert result.counts == {"100": 10}


@pytest.mark.parametrize(
    "entry",
    [
        "(measure |1>, 0 == 1, [measure (Ry 1 |0>)])",
        "measureInt [|1>, |+>, |0>] * 3",
        'let m = measure |+> in (when m Y |0>, if m then "yes" else "no")',
        "if measure |+> then Yes (measureInt (ghz 2)) else No",
        "replicate (measureInt [|+>, |+>]) 7",
        "let _ = measure |+> in measureInt [|10> |> CNOT |> measure2]",
        "6 * 7",
        "()",
    ],
)
def test_classical_work_is_applied_to_the_returned_bits(entry):
    loaded = program(GHZ + "measure2 (a, b) = when (measure a) H b")
    result = loaded.run(entry, shots=4000, seed=1, backend="aer")
    exact = loaded.distribution(entry)
    assert (result.type, set(result.counts)) == (exact.type, set(exact.probabilities))
    assert_close({k: n / 4000 for k, n in result.counts.items()}, exact.probabilities, 0.04)


def test_unentangled_parts_run_apart_and_stay_independent():
    entry = "let a = ghz 15; m = measure |+>; b = ghz 15; c = ghz 15 in (b, when m Y |0>, c, a, m)"
    result = program(GHZ).run(entry, shots=400, seed=1, backend="aer:statevector")
    outcomes = [b * 15 + m + c * 15 + a * 15 + m for a, b, c, m in product("01", repeat=4)]
    assert set(result.counts) == set(outcomes)
    assert max(result.counts.values()) < 2 * 400 / 16


def test_a_seed_repeats_the_counts():
    def counts(seed):
        return program(GHZ).run("map H (qubits 4)", seed=seed, backend="aer").counts

    assert counts(2**70) == counts(2**70) != counts(1)


def test_the_programs_own_faults_are_still_its_own():
    loaded = program(GHZ)
    assert failure(loaded.run, "div 1 (measureInt [|+>])", backend="aer").code == "runtime"
    assert failure(loaded.run, "ghz", backend="aer").code == "type-mismatch"


@pytest.mark.parametrize(
    ("backend", "entry", "complaint"),
    [
        ("qsim", "ghz 2", "a back end is aer, aer:METHOD"),
        (7, "ghz 2", "and not 7"),
        ("aer:", "ghz 2", "Aer has no method"),
        ("aer:unitary", "ghz 2", "no method `unitary` here.*stabilizer"),
        ("aer:stabilizer", "H (T |+>)", "cannot run this circuit"),
        ("aer:stabilizer", "Ry 1 |0>", "only Clifford gates"),
        (AerSimulator(method="statevector"), "ghz 50", "cannot run this circuit.*memory"),
        (GenericBackendV2(2, seed=1), "ghz 3", "cannot run this circuit"),
    ],
)
def test_a_back_end_that_cannot_serve_says_why(backend, entry, complaint):
    with pytest.raises(ValueError, match=complaint):
        program(GHZ).run(entry, backend=backend)


@pytest.mark.parametrize(
    ("module", "options", "extra"),
    [("qiskit_aer", {"backend": "aer"}, "aer"), ("distributed", {"cluster": ""}, "cluster")],
)
def test_a_missing_extra_comes_with_its_install_line(module, options, extra, monkeypatch):
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(ValueError, match=rf"not installed.*pip install '\.\[{extra}\]'"):
        program(GHZ).run("ghz 2", **options)


def test_running_out_of_memory_names_the_way_out():
    error = failure(lambdaq.loads("").run, "qft (qubits 60)")
    assert "--backend aer:matrix_product_state" in error.advice


def test_shor_prints_its_factors_on_aer():
    shor = ROOT / "examples" / "shor.lq"
    done = command("run", shor, "-e", "factor 15", "--backend", "aer", "--seed", 1, "--json")
    assert set(json.loads(done.stdout)["counts"]) == {"Factors 3 5", "NotFound"}


@pytest.mark.parametrize(
    "flags",
    [["--backend", "aer", "--exact"], ["--backend", "aer", "--cluster", ""], ["--backend", "x"]],
)
def test_wrong_calls(flags):
    done = command("run", "-", *flags, stdin="main = |0>")
    assert (done.returncode, done.stdout) == (2, "")
    assert done.stderr.startswith("error: ")
