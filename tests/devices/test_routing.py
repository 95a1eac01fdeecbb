import pytest
from devices.oracles import (
    ANY,
    CLIFFORD_T,
    distribution_of,
    final_states,
    gates_of,
    random_dynamic_circuit,
    random_unitary_circuit,
)
from qiskit import qasm2, qasm3
from qiskit.circuit.library import get_standard_gate_name_mapping
from qiskit.quantum_info import Operator
from support import aer_frequencies, assert_close, command, program

from lambdaq.circuit.export.qasm2 import to_qasm2
from lambdaq.circuit.export.qasm3 import to_qasm3
from lambdaq.circuit.export.to_qiskit import to_qiskit
from lambdaq.circuit.ir import Circuit
from lambdaq.circuit.native import NATIVE_GATES, Native
from lambdaq.circuit.size import gate_count
from lambdaq.devices.coupling import read_coupling
from lambdaq.devices.target import Target

ONE_WAY = {(1, 0), (1, 2), (3, 2), (4, 1)}
SOURCE = """
    main =
      let (a, b, c) = TOFFOLI (Ry 1 |0>, |+>, |0>)
          m = measure a
      in (if m then CNOT (c, b) else (c, b), m)

    nested = if measure |+> then when (measure |+>) X |0> else |0>

    shuffle (a, b, c, d) =
      let (a, d) = CNOT (T a, d)
          (d, b, a) = TOFFOLI (d, H b, a)
      in (c, a, b, d)
"""


@pytest.fixture
def device(tmp_path):
    path = tmp_path / "device.txt"
    path.write_text("5\n" + "".join(f"{a} {b}\n" for a, b in sorted(ONE_WAY)))
    return path


def pairs_in(circuit):
    return {qubits for _, qubits in gates_of(circuit) if len(qubits) > 1}


@pytest.mark.parametrize("seed", range(12))
def test_a_routed_circuit_keeps_to_the_device_and_to_its_distribution(seed, device):
    original = random_dynamic_circuit(seed, 4, ANY if seed % 4 == 0 else CLIFFORD_T)
    target = Target.of(seed % 2 == 1, device, [None, "rz,sx,ecr", "u,cz"][seed % 3])
    routed = to_qiskit(target.fitted(original, in_place=False))
    assert pairs_in(routed) and pairs_in(routed) <= ONE_WAY
    assert_close(distribution_of(routed), distribution_of(to_qiskit(original)))


@pytest.mark.parametrize("coupling", [None, "line:3"])
@pytest.mark.parametrize("basis", ["rz,sx,ecr", "rz,sx,x,cx", "ry,rz,cz", "u,iswap", "h,s,t,cx"])
def test_optimising_never_adds_gates(basis, coupling):
    gained = 0
    for seed in range(6):
        names = CLIFFORD_T if basis == "h,s,t,cx" else ANY
        circuit = random_unitary_circuit(seed, 2, 2 + 3 * seed, names)
        plain, smaller = (
            gate_count(
                Target.of(optimise, coupling, basis).fitted(circuit, in_place=True).instructions
            )
            for optimise in (False, True)
        )
        assert smaller <= plain
        gained += plain - smaller
    assert gained


def test_optimising_leaves_a_short_translation_short():
    entry = "\\(a, b) -> CNOT (H a, Rz 0.3 b)"
    assert program("").draw(entry, basis="rz,sx,ecr", optimise=True).gates <= 8


@pytest.mark.parametrize(
    "entry", ["power 5 step", "\\pair -> when (measure |+>) (power 5 step) pair"]
)
def test_optimising_writes_a_run_on_two_qubits_with_three_cnots(entry):
    loaded = program("step (a, b) = CNOT (Rx 1 (T b), Ry 0.4 a)")
    plain, smaller = (loaded.to_qiskit(entry, basis="u,cx", optimise=o) for o in (False, True))
    assert [name for name, _ in gates_of(smaller)].count("cx") == 3
    assert final_states(smaller) == pytest.approx(final_states(plain), abs=1e-11)


def test_a_nested_condition_fits_a_small_device_in_version_2():
    exported = qasm2.loads(
        program(SOURCE).qasm("nested", version=2, coupling="line:2", basis="u,cx")
    )
    assert_close(aer_frequencies(exported), {"0": 0.75, "1": 0.25}, 0.04)


@pytest.mark.parametrize(
    "basis", ["u,cx", "rz,sx,x,ecr", "ry,rz,cz", "rx,ry,rxx", "u1,u2,u3,cx", "h,s,t,cx"]
)
def test_both_versions_of_openqasm_use_only_the_basis(basis, device):
    loaded = program(SOURCE)
    for version, reader in ((2, qasm2), (3, qasm3)):
        read = reader.loads(loaded.qasm(version=version, coupling=device, basis=basis))
        assert {name for name, _ in gates_of(read)} <= set(basis.split(","))
        assert pairs_in(read) <= ONE_WAY
        if version == 3:
            assert_close(distribution_of(read), loaded.probabilities())


@pytest.mark.parametrize("name", NATIVE_GATES)
def test_each_native_gate_is_written_as_qiskit_means_it(name):
    model = get_standard_gate_name_mapping()[name]
    angles, wires = (0.3, 0.7, 1.1)[: len(model.params)], tuple(range(model.num_qubits))
    circuit = Circuit(len(wires), (Native(name, angles, wires),))
    for read in (qasm2.loads(to_qasm2(circuit)), qasm3.loads(to_qasm3(circuit, len(wires)))):
        assert Operator(read).equiv(model.base_class(*angles))


@pytest.mark.parametrize("optimise", [False, True])
@pytest.mark.parametrize(
    "options", [{"coupling": "line:4"}, {"coupling": "ring:5"}, {"basis": ["rz", "sx", "cz"]}]
)
def test_a_function_keeps_its_qubits_in_their_places(options, optimise):
    loaded = program(SOURCE)
    fitted = loaded.to_qiskit("shuffle", optimise=optimise, **options)
    wanted = fitted.copy_empty_like()
    wanted.global_phase = 0
    assert Operator(fitted) == Operator(wanted.compose(loaded.to_qiskit("shuffle"), range(4)))


@pytest.mark.parametrize(
    ("name", "links"),
    [
        ("line:1", []),
        ("line:3", [(0, 1), (1, 2)]),
        ("ring:2", [(0, 1)]),
        ("ring:4", [(0, 1), (1, 2), (2, 3), (3, 0)]),
        ("grid:2x3", [(0, 1), (1, 2), (3, 4), (4, 5), (0, 3), (1, 4), (2, 5)]),
    ],
)
def test_shapes_are_coupled_both_ways(name, links):
    assert sorted(read_coupling(name).pairs) == sorted([*links, *[(b, a) for a, b in links]])


@pytest.mark.parametrize("entry", ["H |0>", "1 + 2", "H"])
def test_the_smallest_circuits_fit_the_smallest_device(entry):
    assert program(SOURCE).to_qiskit(entry, coupling="line:1").num_qubits <= 1
    assert program(SOURCE).to_qiskit(entry, basis="u").num_qubits <= 1


def test_a_device_file_may_come_from_windows(tmp_path):
    (tmp_path / "device").write_bytes("2\r\n\r\n 1\t0 \r\n".encode("utf-16"))
    assert read_coupling(tmp_path / "device").pairs == ((1, 0),)


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("", "is empty"),
        ("three\n0 1", "malformed at line 1: expected the number of qubits"),
        ("3\n0 1\n\n1 2 0", "malformed at line 4: expected two qubit numbers"),
        ("3\n0 -1", "malformed at line 2"),
        ("3\n0 3", "there is no qubit 3"),
        ("3\n1 1", "paired with itself"),
        ("4\n0 1\n2 3", "not connected: no pairs lead from qubit 0 to qubit 2"),
        ("2\n0 1", "too small: it has 2 qubits, and the circuit needs 3"),
        ("99999999999", "from 1 to 4,096 qubits"),
    ],
)
def test_a_bad_device_file_is_explained(text, complaint, tmp_path):
    (tmp_path / "device").write_text(text)
    with pytest.raises(ValueError, match=complaint):
        program(SOURCE).qasm(coupling=tmp_path / "device")


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        ({"coupling": "line:0"}, "from 1 to"),
        ({"coupling": "grid:3"}, "cannot read the device `grid:3`.*grid:RxC"),
        ({"basis": "cx,hadamard"}, "no basis gate `hadamard`"),
        ({"coupling": [(0, 1)]}, "cannot be a list.*grid:RxC"),
        ({"basis": 2}, "a basis is a list"),
        ({"basis": ""}, "the basis is empty"),
        ({"basis": "rz,sx"}, "no gate such as `cx`"),
        ({"basis": "h,cx"}, "cannot write this circuit in the basis h,cx"),
        ({"basis": "u,ccx", "coupling": "line:3"}, "cannot have `ccx`"),
    ],
)
def test_options_that_cannot_serve_are_explained(options, complaint):
    with pytest.raises(ValueError, match=complaint):
        program(SOURCE).qasm(**options)


def test_the_commands_take_the_options():
    bell = "main = CNOT (|+>, |0>)"
    drawn = command("draw", "-", "-O", "--coupling", "line:2", "--basis", "rz,sx,ecr", stdin=bell)
    assert "ecr" in drawn.stdout
    refused = command("qasm", "-", "--coupling", "line:1", stdin=bell)
    assert (refused.returncode, refused.stdout) == (2, "")
    assert refused.stderr.startswith("error: the device `line:1` is too small")
