"""Noise on each of its ways to be run, against Aer's density matrix."""

import json
import os
from random import Random

import numpy as np
import pytest
from qiskit import QuantumCircuit
from qiskit.quantum_info import Kraus
from qiskit_aer import AerSimulator
from qiskit_aer.noise import amplitude_damping_error, pauli_error
from support import assert_close, command, failure, program

from lambdaq.circuit.ir import Circuit, Conditional, Measure
from lambdaq.devices.errors import DeviceWarning
from lambdaq.execution import experiment
from lambdaq.execution.frames import suits_frames
from lambdaq.execution.mixtures import exact_readings
from lambdaq.quantum.operations import Apply, X

SEEDS = range(int(os.environ.get("NOISE_SEEDS", "4")))
WIDTH = 4
CHANNELS = {
    "bitFlip": lambda p: pauli_error([("X", p), ("I", 1 - p)]),
    "phaseFlip": lambda p: pauli_error([("Z", p), ("I", 1 - p)]),
    "depolarise": lambda p: pauli_error([*[(pauli, p / 3) for pauli in "XYZ"], ("I", 1 - p)]),
    "damp": amplitude_damping_error,
}


def kraus(name, p):
    return Kraus(CHANNELS[name](p).to_quantumchannel()).to_instruction()


def by_aer(circuit, qubits):
    """The exact probabilities. The circuit does not measure."""
    circuit = circuit.copy()
    circuit.save_probabilities(qubits[::-1])
    found = AerSimulator(method="density_matrix").run(circuit).result().data()["probabilities"]
    return {f"{k:0{len(qubits)}b}": p for k, p in enumerate(found)}


def random_program(seed, *, clifford):
    """As text and as a circuit, in which a correction is a gate under the measured qubits."""
    random, lines = Random(seed), []
    circuit = QuantumCircuit(WIDTH + 2)
    singles = ["H", "S", "SX", "Y"] + ["T"] * (not clifford)

    def gates(count):
        for _ in range(count):
            a, b = random.sample(range(WIDTH), 2)
            gate, pair = random.choice(singles), random.choice(["CNOT", "CZ", "SWAP"])
            name, p = random.choice(list(CHANNELS)[: 4 - clifford]), random.choice([0.05, 0.3, 1])
            lines.append(f"qs = qs |> at {a} {gate} |> at2 {a} {b} {pair}")
            getattr(circuit, gate.lower())(a)
            getattr(circuit, pair.lower().replace("cnot", "cx"))(a, b)
            if random.random() < 0.4:
                lines.append(f"qs = at {b} ({name} {p}) qs")
                circuit.append(kraus(name, p), [b])

    gates(5)
    for bit in (0, 1):
        paulis = "".join(random.choice("IZ") for _ in range(WIDTH))
        lines.append(f'(m{bit}, qs) = measurePauli "{paulis}" qs')
        for qubit in (k for k, letter in enumerate(paulis) if letter == "Z"):
            circuit.cx(qubit, WIDTH + bit)
        gates(2)
    target, fix = random.randrange(WIDTH), random.choice("XYZ" if clifford else "XH")
    lines.append(f"qs = at {target} (when (m0 && not m1) {fix}) qs")
    one = QuantumCircuit(1)
    getattr(one, fix.lower())(0)
    circuit.unitary(Kraus(one.control(2, ctrl_state=1, annotated=False)).data[0], [4, 5, target])
    gates(3)
    body = "\n      ".join([f"qs = qubits {WIDTH}", *lines])
    text = f"main =\n  let {body}\n  in (measureAll qs, m0, m1)"
    return program(text), by_aer(circuit, list(range(WIDTH + 2)))


def assert_sampled(counts, wanted):
    """Within five standard deviations, and never an impossible outcome."""
    for outcome in {*counts.counts, *wanted}:
        p = wanted.get(outcome, 0)
        room = 5 * np.sqrt(counts.shots * abs(p * (1 - p))) + 3 * (p > 1e-12)
        assert abs(counts.counts.get(outcome, 0) - counts.shots * p) <= room + 1e-3, outcome


@pytest.fixture
def ways(monkeypatch):
    """The names of the ways to run a circuit that are used."""
    used = []
    for name in ("sample_frames", "exact_readings", "play"):

        def spy(*arguments, name=name, real=getattr(experiment, name)):  # noqa: B008
            used.append(name)
            return real(*arguments)

        monkeypatch.setattr(experiment, name, spy)
    return used


@pytest.mark.parametrize("seed", SEEDS)
def test_a_noisy_clifford_program_is_sampled_in_bulk_with_its_corrections(seed, ways):
    loaded, wanted = random_program(seed, clifford=True)
    assert_sampled(loaded.run(shots=200_001, seed=seed), wanted)
    assert ways == ["sample_frames"]


@pytest.mark.parametrize("seed", SEEDS)
def test_any_noisy_program_has_aers_probabilities(seed, ways):
    loaded, wanted = random_program(seed, clifford=False)
    assert_close(loaded.probabilities(), wanted)
    assert_sampled(loaded.run(shots=50_000, seed=seed), wanted)
    assert ways == ["exact_readings"] * 2
    # With a forced engine, each way that the noise can act is a path.
    assert_close(loaded.probabilities(engine="dense"), wanted)
    assert_sampled(loaded.run(shots=3_000, seed=seed, engine="sparse"), wanted)
    assert ways == ["exact_readings"] * 2


@pytest.mark.parametrize(
    "entry",
    [
        "CNOT |+0>",
        "TOFFOLI (Ry 1 |0>, |+>, |0>)",
        "qft (encode 3 5) |> adjoint qft",
        "oracle (\\[a, b, c] -> [a && b && c]) ([|+>, |1>, |1>], [|0>])",
        "controlAll X (encode 5 31, |0>)",
    ],
)
def test_the_noise_option_depolarises_each_qubit_of_each_gate_of_the_export(entry):
    loaded, p = program(""), 0.02
    exported = loaded.to_qiskit(entry)
    noisy, measured = QuantumCircuit(exported.num_qubits), {}
    for step in exported.data:
        qubits = [exported.find_bit(qubit).index for qubit in step.qubits]
        if step.name == "measure":
            measured[exported.find_bit(step.clbits[0]).index] = qubits[0]
            continue
        noisy.unitary(step.operation.to_matrix(), qubits)
        for qubit in qubits:
            noisy.append(kraus("depolarise", p), [qubit])
    wanted = by_aer(noisy, [measured[bit] for bit in sorted(measured, reverse=True)])
    assert_close(loaded.probabilities(entry, noise=p), wanted)
    assert_sampled(loaded.run(entry, noise=p, shots=100_000, seed=1), wanted)
    assert_sampled(loaded.run(entry, noise=p, shots=300, seed=1, engine="dense"), wanted)


@pytest.mark.parametrize("options", [{}, {"engine": "dense"}])
def test_a_gate_under_a_condition_is_noisy_only_where_it_acts(options):
    loaded, p = program("main = let m = measure |+> in (m, measure (when m X |0>))"), 0.3
    wanted = {"00": 0.5, "11": 0.5 * (1 - 2 * p / 3), "10": 0.5 * 2 * p / 3}
    assert_close(loaded.probabilities(noise=p, **options), wanted)
    assert_sampled(loaded.run(noise=p, shots=100_000, seed=1, **options), wanted)


def test_exact_noise_gives_up_at_once_on_far_too_many_measurements(monkeypatch):
    steps = []
    loaded = program("hop q = let (q, a) = CZ (q, |+>) in when (measure (H (T a))) S (H q)")

    def counting(circuit, most, _):
        assert exact_readings(circuit, most, lambda: steps.append(0)) is None
        raise KeyboardInterrupt

    monkeypatch.setattr(experiment, "exact_readings", counting)
    with pytest.raises(KeyboardInterrupt):
        loaded.probabilities("power 60 (H >> hop) |0>", noise=0.01)
    assert len(steps) < 2_000


@pytest.mark.parametrize(
    ("entry", "noise"), [("joined 11", 0.1), ("joined 11 |> map (bitFlip 0.1)", 0.0)]
)
def test_exact_noise_past_a_density_matrix_names_that_limit(entry, noise, monkeypatch):
    loaded = program("joined n = for (range 1 n) (\\k -> at2 0 k CNOT) (|+> :: qubits (n - 1))")
    monkeypatch.setattr("lambdaq.simulator.density.MAX_DENSITY_QUBITS", 3)
    monkeypatch.setattr("lambdaq.evaluator.backends.simulation.MAX_EXACT_FORKS", 20)
    found = failure(loaded.probabilities, entry, noise=noise)
    assert found.code == "limit"
    assert "exact noise joins at most 10 qubits" in found.message


def test_a_loop_of_corrections_is_not_taken_for_one():
    def circuit(repeats):
        return Circuit(2, (Measure(0, 0), Conditional(0, (Apply(X, (1,)),), repeats=repeats)))

    assert suits_frames(circuit(repeats=False))
    assert not suits_frames(circuit(repeats=True))


def test_noise_too_large_for_a_float_is_no_probability():
    with pytest.raises(ValueError, match="from 0 to 1"):
        program("main = |0>").run(noise=10**400)


def test_noise_in_a_loop_that_has_no_circuit():
    loaded = program("tries n = if measure (bitFlip 0.5 |0>) then n else tries (n + 1)")
    assert loaded.probabilities("min (tries 1) 3") == pytest.approx(
        {"1": 0.5, "2": 0.25, "3": 0.25}
    )


@pytest.mark.parametrize("channel", CHANNELS)
def test_a_channel_takes_a_probability_and_counts_as_measuring(channel):
    loaded = program("")
    for p in ("(-0.1)", "1.5"):
        assert failure(loaded.run, f"{channel} {p} |0>").code == "runtime"
    assert failure(loaded.run, f"adjoint ({channel} 0.1) |0>").code == "not-unitary"


def test_an_export_leaves_noise_out_and_says_so():
    loaded = program("main = damp 0.5 (H (bitFlip 0.5 |0>))")
    for version in (2, 3):
        assert "// Left out: the noise at <text>:1." in loaded.qasm(version=version)
    assert dict(loaded.to_qiskit().count_ops()) == {"h": 1, "measure": 1}
    with pytest.warns(DeviceWarning, match="noise at <entry>:1 is left out"):
        assert loaded.run("bitFlip 1 |0>", backend="aer").counts == {"0": 1024}


@pytest.mark.parametrize("noise", [-0.1, 1.1, float("nan"), "0.1", None])
def test_a_bad_noise_option_is_refused(noise):
    with pytest.raises(ValueError, match="`noise` must be a probability"):
        program("main = |0>").run(noise=noise)


def test_the_command_takes_noise():
    done = command("run", "-", "--noise", 0.3, "--exact", "--json", stdin="main = X |0>")
    assert json.loads(done.stdout)["probabilities"] == pytest.approx({"0": 0.2, "1": 0.8})
    for flags in (["--noise", 2], ["--noise", "nan"], ["--noise", 0.1, "--backend", "aer"]):
        assert command("run", "-", *flags, stdin="main = |0>").returncode == 2
