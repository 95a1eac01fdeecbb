"""Samplers, and back ends with limits. IBM's are its local fakes, which need no account."""

import pytest
from qiskit.circuit import IfElseOp
from qiskit.primitives import BackendSamplerV2, StatevectorSampler
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.transpiler import CouplingMap, Target
from qiskit_aer import AerSimulator
from qiskit_aer.noise import NoiseModel, pauli_error
from qiskit_aer.primitives import SamplerV2 as AerSampler
from qiskit_ibm_runtime import SamplerV2 as IBMSampler
from qiskit_ibm_runtime.fake_provider import FakeLimaV2, FakeManilaV2
from support import ROOT, assert_close, program

import lambdaq
from lambdaq.base.source import Location, Source
from lambdaq.circuit.ir import Circuit, Conditional, Measure, Reset
from lambdaq.devices import backends
from lambdaq.quantum.operations import Apply, X

NEEDS = """\
flip q =
  when (measure |+>) X q

again q = if measure |+> then q else again (X q)

looping = again |0>

coin _ =
  measure |+>
"""


def example(name):
    return lambdaq.load(ROOT / "examples" / f"{name}.lq")


def shots_of_jobs(runner, monkeypatch):
    """The list grows as jobs are submitted."""
    sizes, run = [], runner.run

    def recorded(*circuits, shots, **options):
        sizes.append(shots)
        return run(*circuits, shots=shots, **options)

    monkeypatch.setattr(runner, "run", recorded)
    return sizes


@pytest.mark.parametrize(
    "sampler",
    [
        StatevectorSampler,
        AerSampler,
        lambda: BackendSamplerV2(backend=GenericBackendV2(3, seed=1)),
        lambda: IBMSampler(mode=FakeLimaV2()),
    ],
    ids=["statevector", "aer", "backend", "ibm"],
)
def test_a_sampler_serves_as_a_back_end(sampler):
    entry = "let (a, b) = CNOT (|+>, |1>) in measureInt [a, b, |1>]"
    counts = program("").run(entry, shots=1000, backend=sampler()).counts
    assert sum(counts.values()) == 1000
    assert min(counts["3"], counts["5"]) > 350


def test_a_sampler_keeps_its_own_settings():
    noise = NoiseModel()
    noise.add_all_qubit_quantum_error(pauli_error([("X", 1)]), "measure")
    sampler = AerSampler(options={"backend_options": {"noise_model": noise}})
    assert program("").run("|10>", shots=9, backend=sampler).counts == {"01": 9}


def test_a_final_condition_needs_no_if_on_the_device():
    device = FakeLimaV2()
    assert "if_else" not in device.operation_names
    assert example("deutsch").run(shots=200, seed=1, backend=device).counts["1"] > 180


def test_a_flat_condition_runs_on_a_device_with_if():
    teleport = example("teleport")
    counts = teleport.run(shots=300, seed=1, backend=FakeManilaV2()).counts
    assert_close({bits: n / 300 for bits, n in counts.items()}, teleport.probabilities(), 0.15)


def configured(**settings):
    device = FakeLimaV2()
    configuration = device.configuration()
    vars(configuration).update(settings)
    device.configuration = lambda: configuration
    return device


@pytest.mark.parametrize(
    ("runner", "entry", "complaint"),
    [
        (FakeLimaV2, "flip |0>", "`fake_lima` cannot take a condition on a measured bit.*:2$"),
        (lambda: IBMSampler(mode=FakeLimaV2()), "flip |0>", "`fake_lima`.* a condition.*:2$"),
        (StatevectorSampler, "flip |0>", "`StatevectorSampler`.* a condition.*:2$"),
        (StatevectorSampler, "(coin 1, coin 2)", "a reset.*:9$"),
        (FakeManilaV2, "looping", "a loop.*<text>:[46]$"),
        (lambda: configured(multi_meas_enabled=False), "(coin 1, coin 2)", "in mid-circuit.*:9$"),
        (FakeLimaV2, "map H (qubits 6)", "it has 5 qubits, and the circuit needs 6"),
    ],
)
def test_what_is_lacking_is_named_before_any_job(runner, entry, complaint, monkeypatch):
    jobs = shots_of_jobs(runner := runner(), monkeypatch)
    with pytest.raises(ValueError, match=complaint):
        program(NEEDS).run(entry, backend=runner, reuse=True)
    assert jobs == []


def test_a_circuit_that_is_too_wide_is_refused_at_the_first_qubit_too_many():
    wide = program("main =\n  let a = qubits 4\n      b = qubits 2\n      c = |+>\n  in (a, b, c)")
    with pytest.raises(ValueError, match=r"needs 7\. The first .* made at <text>:3$"):
        wide.run(backend=FakeLimaV2())
    with pytest.raises(ValueError, match=r"needs 7\. The first .* made at <text>:4$"):
        wide.qasm(coupling="line:6")


SITE = Location(Source("here.lq", "\n\nx"), 2, 3)


@pytest.mark.parametrize(
    ("inner", "what"),
    [
        (Conditional(0, (Apply(X, (1,)),), site=SITE), "a condition inside another"),
        (Measure(1, 2, SITE), "a measurement inside a condition"),
        (Reset(1, SITE), "a reset inside a condition"),
    ],
)
def test_ibm_takes_only_gates_inside_a_condition(inner, what):
    circuit = Circuit(2, (Measure(0, 0), Conditional(0, (inner,)), Measure(1, 1)), result=(1,))
    with pytest.raises(ValueError, match=f"`fake_manila` cannot take {what}.* at here.lq:3"):
        backends.sample(circuit, backends.destination_of(FakeManilaV2()), 1, 1, optimise=False)
    assert backends.sample(circuit, backends.destination_of("aer"), 1, 1, optimise=False)["0"] == 1


def test_no_qubit_is_used_again_on_a_device_without_reset():
    gates = ["rz", "sx", "cx"]
    target = Target.from_configuration([*gates, "measure"], 3, CouplingMap.from_line(3))
    target.add_instruction(IfElseOp, name="if_else")
    device = AerSimulator(target=target)
    entry = "let m = measure |1> in when m Y |0>"
    assert program("").run(entry, shots=5, backend=device).counts == {"1": 5}
    with pytest.raises(ValueError, match="cannot take a reset"):
        program("").run(entry, backend=device, reuse=True)


def limited_device():
    return configured(max_shots=100)


def limited_simulator():
    simulator = AerSimulator()
    simulator.options.set_validator("shots", (1, 100))
    return simulator


@pytest.mark.parametrize(
    "runner", [limited_device, limited_simulator, lambda: IBMSampler(mode=limited_device())]
)
def test_shots_past_the_limit_are_split_into_jobs_that_differ(runner, monkeypatch):
    jobs = shots_of_jobs(runner := runner(), monkeypatch)
    counts = program("").run("map H (qubits 5)", shots=201, seed=1, backend=runner).counts
    assert (jobs, sum(counts.values())) == ([100, 100, 1], 201)
    # Two jobs with the same shots would leave one odd count.
    assert sum(count % 2 for count in counts.values()) > 1


def test_a_seeded_sampler_gets_one_job_since_several_would_be_the_same(monkeypatch):
    sampler = IBMSampler(mode=limited_device())
    sampler.options.simulator.seed_simulator = 1
    jobs = shots_of_jobs(sampler, monkeypatch)
    program("").run("|+>", shots=201, backend=sampler)
    assert jobs == [201]
