"""The prelude's functions on lists, registers and Pauli strings, against Python and Qiskit."""

import math
from random import Random

import numpy as np
import pytest
from qiskit import QuantumCircuit, qasm3
from qiskit.quantum_info import Operator, Pauli, SparsePauliOp, Statevector, random_statevector
from scipy.linalg import expm
from support import aer_frequencies, assert_close, failure, findings, program

from lambdaq.evaluator.backends.simulation import Exact
from lambdaq.quantum import pauli

EMPTY = program("")
SEEDS = range(12)


def value(entry):
    (outcome,) = EMPTY.probabilities(entry)
    return outcome


def literal(amplitudes):
    return f"[{', '.join(f'{a.real!r} + ({a.imag!r}i)' for a in map(complex, amplitudes))}]"


def vector(branch, width):
    return np.array([branch.amplitudes.get(f"{k:0{width}b}", 0) for k in range(1 << width)])


def case(seed):
    """A width, a state and a Pauli string. Qiskit reads both with the leftmost most significant."""
    width = 1 + seed % 4
    letters = "".join(Random(seed).choices("IXYZ", k=width))
    return width, random_statevector(1 << width, seed=seed), letters


@pytest.mark.parametrize(
    ("entry", "wanted"),
    [
        ("(take 5 [2, 3], take (-1) [2], drop 5 [2], drop 0 [2])", "([2, 3], [], [], [2])"),
        ('(nth 1 ["a", "b"], sort ["b", "a"], sort [0.5, -1])', '("b", ["a", "b"], [-1.0, 0.5])'),
        ("(product [], product [1.5, 2])", "(1, 3.0)"),
        ("(any id [], all id [], parity [], parity [1, 0, 1])", "0100"),
        ("any (\\n -> div 1 n == 1) [1, 0] && not (all (\\n -> div 1 n == 0) [1, 0])", "1"),
        ("concatMap (\\n -> [n, -n]) [2, 3]", "[2, -2, 3, -3]"),
        ("map (\\(k, q) -> (k, measure q)) (enumerate [|1>, |0>])", "[(0, 1), (1, 0)]"),
        ("for [1, 2, 3] (\\digit n -> 10 * n + digit) 0", "123"),
        ('(join ", " [], join "" ["a", "b"], ones [1, 1, 0])', '("", "ab", 2)'),
        ("on [3, 0] (map ((*) 10) >> reverse) [1, 2, 3, 4]", "[40, 2, 3, 10]"),
        ("(on [] id [2], at3 2 0 1 (\\(a, b, c) -> (b, c, a)) [5, 6, 7])", "([2], [6, 7, 5])"),
        ("(tan 1, atan 2, atan2 (-1) (-2))", str((math.tan(1), math.atan(2), math.atan2(-1, -2)))),
        ("(near 0.3 (0.1 + 0.2), near 0 1e-9, near 0 2e-9)", "110"),
    ],
)
def test_values(entry, wanted):
    assert value(entry) == wanted


@pytest.mark.parametrize(
    ("entry", "code"),
    [
        *[(f"nth {k} [1, 2]", "bad-size") for k in ("2", "(-1)")],
        *[(f"on {ks} id (qubits 3)", "bad-size") for ks in ("[3]", "[-1]", "[0, 2, 0]")],
        ("on [0] ((\\qs -> |0> :: qs)) (qubits 3)", "bad-size"),
        ("at3 0 1 0 TOFFOLI (qubits 3)", "bad-size"),
        ('evolve 1 "XX" (qubits 3)', "bad-size"),
        ('evolve 1 "x" (qubits 1)', "runtime"),
        ('evolve 1e308 "X" (qubits 1)', "runtime"),
        ('measurePauli "Z" (qubits 2)', "bad-size"),
        ('expectation [(1, "Z")] (\\() -> qubits 2)', "bad-size"),
        *[(f"prepare {amplitudes}", "bad-size") for amplitudes in ("[]", "[1, 0, 0]")],
        ("prepare [0, 0]", "not-normalized"),
        ("prepare (1 :: replicate (2 ^ 17 - 1) 0)", "limit"),
        ("equivalent 21 id id", "limit"),
        ("equivalent (-1) id id", "bad-size"),
        ("equivalent 1 id (\\qs -> |0> :: qs)", "bad-size"),
        ("equivalent 1 id (withAncilla (\\(a, qs) -> (X a, qs)))", "not-unitary"),
        ('power 30 (\\s -> join "" [s, s]) "a"', "limit"),
        ("let again () = probability again > 0 in again ()", "limit"),
    ],
)
def test_bad_input(entry, code):
    assert failure(EMPTY.run, entry).code == code


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("x = take 1 (qubits 2)", "not-classical"),
        ("x = nth 0 (qubits 2)", "not-classical"),
        ("x q = probability (\\() -> measure q)", "captured"),
        ("x = equivalent 1 (map reset) id", "not-unitary"),
        ('x = adjoint (\\qs -> snd (measurePauli "Z" qs))', "not-unitary"),
        ("x = permute (\\n -> let [] = prepare [1] in n)", "not-unitary"),
        ("x = prepare [1, 1]", "not-normalized"),
    ],
)
def test_what_check_refuses(text, code):
    assert [found for found, _ in findings(text)] == [code]


@pytest.mark.parametrize("seed", SEEDS)
def test_prepare_against_qiskit(seed):
    width, state, _ = case(seed)
    amplitudes = state.data if seed % 3 else state.data.real * (np.arange(1 << width) % 3 != 1)
    amplitudes = amplitudes / np.linalg.norm(amplitudes)
    (branch,) = EMPTY.state(entry := f"prepare {literal(amplitudes)}")
    np.testing.assert_allclose(vector(branch, width), amplitudes, atol=1e-12)
    exported = qasm3.loads(EMPTY.qasm(entry)).remove_final_measurements(inplace=False)
    np.testing.assert_allclose(Statevector(exported).reverse_qargs().data, amplitudes, atol=1e-12)


@pytest.fixture(params=["by turns", "under control"])
def either_pauli_circuit(request, monkeypatch):
    if request.param == "under control":
        monkeypatch.setattr(pauli, "_MAX_TURNED_WIRES", 0)


@pytest.mark.parametrize("seed", SEEDS)
def test_evolve_against_qiskit(seed, either_pauli_circuit):
    width, _, letters = case(seed)
    time = Random(seed).uniform(-4, 4)
    wanted = expm(-1j * time * Pauli(letters).to_matrix())
    entry = f'evolve ({time!r}) "{letters}"'
    np.testing.assert_allclose(EMPTY.matrix(entry, qubits=width), wanted, atol=1e-12)
    exported = Operator(EMPTY.to_qiskit(entry, qubits=width)).reverse_qargs()
    np.testing.assert_allclose(exported.data, wanted, atol=1e-12)


@pytest.mark.parametrize("seed", SEEDS)
def test_measure_pauli_against_qiskit(seed, either_pauli_circuit):
    width, state, letters = case(seed)
    total = 0
    for branch in EMPTY.state(f'measurePauli "{letters}" (prepare {literal(state.data)})'):
        sign = -1 if branch.value.startswith("(1") else 1
        projected = (state.data + sign * state.evolve(Pauli(letters)).data) / 2
        assert branch.probability == pytest.approx(np.linalg.norm(projected) ** 2)
        assert abs(np.vdot(vector(branch, width), projected)) ** 2 == pytest.approx(
            branch.probability
        )
        total += branch.probability
    assert total == pytest.approx(1)


@pytest.mark.parametrize("seed", SEEDS)
def test_expectation_against_qiskit(seed):
    width, state, _ = case(seed)
    chance = Random(seed)
    terms = [
        ("".join(chance.choices("IXYZ", k=width + 1)), chance.uniform(-2, 2)) for _ in range(5)
    ]
    hamiltonian = ", ".join(f'({weight!r}, "{letters}")' for letters, weight in terms)
    # The first qubit is a mixture of |0> and |+>, apart from the others.
    register = f"when (measure |+>) H |0> :: prepare {literal(state.data)}"
    observable = SparsePauliOp.from_list(terms)
    wanted = sum(
        Statevector.from_label(k).tensor(state).expectation_value(observable) for k in "0+"
    )
    got = float(value(f"expectation [{hamiltonian}] (\\() -> {register})"))
    assert got == pytest.approx(wanted.real / 2, abs=1e-12)


def random_gates(chance, length):
    """The same circuit on two qubits, in lambdaQ and in Qiskit."""
    steps, circuit = ["id"], QuantumCircuit(2)
    for _ in range(length):
        name, k = chance.choice(["X", "Z", "H", "S", "CNOT"]), chance.randrange(2)
        if name == "CNOT":
            steps.append(f"at2 {k} {1 - k} CNOT")
            circuit.cx(k, 1 - k)
        else:
            steps.append(f"at {k} {name}")
            getattr(circuit, name.lower())(k)
    return f"({' >> '.join(steps)})", Operator(circuit)


def test_equivalent_against_qiskit():
    chance = Random(0)
    circuits = [random_gates(chance, chance.randint(0, 3)) for _ in range(24)]
    texts = ", ".join(text for text, _ in circuits)
    got = value(f"let us = [{texts}] in map (\\u -> map (equivalent 2 u) us) us")
    wanted = "".join(str(int(a.equiv(b))) for _, a in circuits for _, b in circuits)
    assert got == wanted
    assert wanted.count("1") > len(circuits)


@pytest.mark.parametrize(
    ("first", "second", "wanted"),
    [
        ("qft >> qft >> qft >> qft", "phase 1", "1"),
        ("phaseOracle (\\bits -> toInt bits == 777)", "id", "0"),
        ("at 11 (Rz 1e-7)", "id", "0"),
        ("reverse >> at 0 X >> reverse", "at 11 X", "1"),
        ("reverse", "id", "0"),
        ("at 3 (\\q -> qif q then |-> else |+>)", "at 3 H", "1"),
    ],
)
def test_equivalent_on_more_qubits_than_a_matrix_takes(first, second, wanted):
    assert value(f"equivalent 12 ({first}) ({second})") == wanted


def test_looking_is_classical_and_leaves_no_trace():
    loaded = program("""
        odds = probability (\\() -> measure (Ry 1 |0>) && measure |+>)
        main = measure (adjoint (Ry (-2 * asin (sqrt odds))) |0>)
    """)
    assert loaded.probabilities()["1"] == pytest.approx(math.sin(0.5) ** 2 / 2)
    assert loaded.to_qiskit().count_ops() == {"ry": 1, "measure": 1}


def test_check_simulates_nothing(monkeypatch):
    monkeypatch.setattr(Exact, "paths", None)
    assert findings("x = adjoint (Ry (probability (\\() -> measure |+>))) |0>") == []


@pytest.mark.parametrize(
    "body",
    [
        "on [toInt [m], 2] (at2 0 1 CNOT >> reverse) [|1>, |+>, |0>]",
        "on [1, 0] (when m reverse) [|1>, |+>, |0>]",
        "at2 2 (toInt [m]) CNOT [|0>, |0>, |1>]",
        "at 1 X (if m then [|0>, |1>] else [|1>, |0>, |0>]) |> measureInt |> toBits 3 |> map new",
        'evolve 0.7 (if m then "XY" else "IX") (qubits 2)',
        "prepare (if m then [0, 0.6, 0.8i, 0] else [1, 0, 0, 0])",
        'let (b, qs) = measurePauli "XY" (prepare [0.6, 0, 0, 0.8i]) in new (xor m b) :: qs',
        "[Ry (probability (\\() -> m)) |0>]",
    ],
)
def test_exports_that_depend_on_a_measurement(body):
    entry = f"let m = measure |+> in (m, {body})"
    assert_close(aer_frequencies(EMPTY.to_qiskit(entry), 1000), EMPTY.probabilities(entry), 0.06)
