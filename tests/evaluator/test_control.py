import numpy as np
import pytest
from generated import LIBRARY, Generator
from qiskit import qasm2, qasm3
from qiskit.quantum_info import Operator
from support import assert_close, failure, findings, program

import lambdaq

EMPTY = lambdaq.loads("")
ROOT_HALF = 0.5**0.5


def on_clean_scratch(circuit, width):
    """The matrix on the first qubits, where the scratch qubits after them start and end as zero."""
    step = 1 << (circuit.num_qubits - width)
    return Operator(circuit).reverse_qargs().data[::step, ::step]


def generated(seed):
    width = 1 + seed % 3
    generator = Generator(seed)
    shape = f"({', '.join(['Qubit'] * width)})"
    text = f"{LIBRARY}\nu : Unitary {shape}\nu = {generator.unitary(width, 2)}"
    return program(f"{text}\nv : Unitary {shape}\nv = {generator.unitary(width, 1)}"), width


@pytest.mark.parametrize("seed", range(45))
def test_adjoint_control_and_qif_have_the_matrices_that_define_them(seed):
    loaded, width = generated(seed)
    u, v = np.array(loaded.matrix("u")), np.array(loaded.matrix("v"))
    one, none = np.eye(1 << width), np.zeros_like(u)
    for entry, wanted in {
        "u >> adjoint u": one,
        "adjoint u >> u": one,
        "adjoint u": u.conj().T,
        "within u v": u.conj().T @ v @ u,
        "control u": np.block([[one, none], [none, u]]),
        "\\(c, t) -> qif c then (|1>, u t) else (|0>, t)": np.block([[one, none], [none, u]]),
        "\\(c, t) -> qif c then (|0>, u t) else (|1>, v t)": np.block([[none, u], [v, none]]),
        "\\t -> 0.6 * (|+>, u t) - 0.8i * (|->, v t)": ROOT_HALF
        * np.block([[0.6 * u - 0.8j * v], [0.6 * u + 0.8j * v]]),
    }.items():
        np.testing.assert_allclose(loaded.matrix(entry), wanted, atol=1e-9, err_msg=entry)


@pytest.mark.parametrize("seed", range(30))
def test_qiskits_operator_of_the_export_is_the_matrix_phase_included(seed):
    loaded, width = generated(seed)
    wanted = np.array(loaded.matrix("v"))
    for circuit in (qasm3.loads(loaded.qasm("v")), loaded.to_qiskit("v")):
        np.testing.assert_allclose(on_clean_scratch(circuit, width), wanted, atol=1e-8)
    if seed % 3 < 2:
        older = on_clean_scratch(qasm2.loads(loaded.qasm("v", version=2), strict=True), width)
        assert abs(np.vdot(older, wanted)) == pytest.approx(1 << width)


@pytest.mark.parametrize("seed", range(12))
def test_a_run_gives_the_matrixs_column(seed):
    loaded, width = generated(seed)
    (branch,) = loaded.state(f"u |{'1' * width}>")
    got = [branch.amplitudes.get(f"{row:0{width}b}", 0) for row in range(1 << width)]
    np.testing.assert_allclose(got, np.array(loaded.matrix("u"))[:, -1], atol=1e-9)


def test_a_qif_that_no_constant_settles():
    bell = "\\q -> qif q then (|01> - |10>) / sqrt 2 else i * (|00> + |11>) / sqrt 2"
    wanted = ROOT_HALF * np.array([[1j, 0], [0, 1], [0, -1], [1j, 0]])
    np.testing.assert_allclose(EMPTY.matrix(bell), wanted, atol=1e-12)
    hidden = "\\(c, t) -> qif c then CNOT (t, |1>) else CNOT (H t, |0>)"
    wanted = [
        [ROOT_HALF, ROOT_HALF, 0, 0],
        [0, 0, 1, 0],
        [0, 0, 0, 1],
        [ROOT_HALF, -ROOT_HALF, 0, 0],
    ]
    np.testing.assert_allclose(EMPTY.matrix(hidden), wanted, atol=1e-12)


def test_terms_that_are_orthogonal_in_pairs_though_no_position_divides_them():
    zero, one, plus = np.array([1, 0]), np.array([0, 1]), np.array([ROOT_HALF, ROOT_HALF])
    terms = [(zero, one, plus), (one, plus, zero), (plus, zero, one)]
    wanted = sum(np.kron(np.kron(a, b), c) for a, b, c in terms) / 3**0.5
    got = EMPTY.matrix("(|01+> + |1+0> + |+01>) / sqrt 3")
    np.testing.assert_allclose(np.ravel(got), wanted, atol=1e-12)


@pytest.mark.parametrize(
    ("function", "gates"),
    [
        ("\\q -> qif q then |0> else |1>", ["x q[0];"]),
        ("\\q -> qif q then |-> else |+>", ["h q[0];"]),
        ("\\q -> qif q then cis (pi / 4) * |1> else |0>", ["t q[0];"]),
        ("\\(c, t) -> qif c then (|1>, qif t then |0> else |1>) else (|0>, t)", ["cx q[0], q[1];"]),
        ("\\(c, a, b) -> qif c then (|1>, b, a) else (|0>, a, b)", ["cswap q[0], q[2], q[1];"]),
        ("\\(a, p) -> qif a then (|1>, CNOT p) else (|0>, p)", ["ccx q[0], q[1], q[2];"]),
        ("\\(a, b) -> qif a then (qif b then -|11> else |10>) else (|0>, b)", ["cz q[0], q[1];"]),
    ],
)
def test_a_plain_controlled_gate_compiles_to_that_gate(function, gates):
    width = gates[0].count("q[")
    assert EMPTY.qasm(function).splitlines()[2:] == [f"qubit[{width}] q;", *gates]


def test_structure_settles_orthogonality_at_any_size():
    entry = "let qs = qubits 200 in qif |+> then |1> :: map X qs else |0> :: qs"
    assert qasm3.loads(EMPTY.qasm(entry)).count_ops()["cx"] == 200


def test_control_works_on_data_types_and_keeps_classical_parts():
    loaded = program("data P = P Int Qubit [Qubit]\nturn (P n a [b]) = P n b [X a]")
    wanted = {"(0, P 7 0 [1])": 0.5, "(1, P 7 1 [1])": 0.5}
    assert_close(loaded.probabilities("control turn (|+>, P 7 |0> [|1>])"), wanted)


def test_share_reaches_captured_qubits():
    entry = "let q = |+>; ((n, f), (m, g)) = share (3, \\() -> q) in (n + m, f (), g ())"
    assert_close(EMPTY.probabilities(entry), {"(6, 0, 0)": 0.5, "(6, 1, 1)": 0.5})


def test_an_oracle_is_tabulated_once_for_a_function_and_size(capsys):
    loaded = program("mark k = phaseOracle (\\xs -> let _ = print k in toInt xs == k)")
    loaded.run("qubits 2 |> mark 1 |> mark 2 |> power 5 (mark 1)")
    assert capsys.readouterr().err.split() == ["1"] * 4 + ["2"] * 4


@pytest.mark.parametrize(
    ("text", "code", "words"),
    [
        ("x (c, t) = qif c then X t else t", "not-orthogonal", "overlap is 1,"),
        ("x q = qif q then Ry 1 |0> else |1>", "not-orthogonal", "overlap is 0.479,"),
        ("x = (|00> + |01> + |+1>) / sqrt 3", "not-orthogonal", "overlap is 0.707,"),
        ("x = 0.6 * |0> + 0.7 * |1>", "not-normalized", "add up to 0.85,"),
        ("x (q : Qubit) = 2 * q", "not-normalized", "add up to 4,"),
        ("x q = qif q then [|1>] else [|0>, |0>]", "bad-size", "lists of 1 and 2"),
        ("x q = qif q then (|1>, 2) else (|0>, 3)", "bad-size", "`2` and `3`"),
        ("x q = qif q then (|1>, H) else (|0>, H)", "bad-size", "function"),
        ("x = adjoint (\\qs -> |0> :: qs) (qubits 1)", "bad-size", "lists of 1 and 2"),
        ("x = control (\\(n, q) -> (n + 1, q)) (|+>, (1, |0>))", "bad-size", "`1` and `2`"),
        ("x = gate [[1, 1], [0, 0]]", "not-unitary", "columns 0 and 1 have an overlap of 1,"),
        ("x = gate [[1, 0], [0, 2]] |0>", "not-unitary", "column 1 has a norm of 2,"),
        ("x = gate (identity 3) |0>", "bad-size", "3 by 3"),
        ("x = gate [[1, 0], [0]] |0>", "bad-size", "rows of 2 and 1"),
        ("x = permute (\\n -> div n 2) (qubits 2)", "not-unitary", "both 0 and 1 to 0"),
        ("x = permute (\\n -> n + 1) (qubits 2)", "bad-size", "takes 3 to 4"),
        ("x = oracle id (qubits 2, qubits 1)", "bad-size", "2 bits, but its target has 1"),
        (
            "x = withAncilla (\\(s, q) -> let (q, s) = CNOT (q, s) in (s, q)) |0>",
            "not-unitary",
            "probability 1",
        ),
        (
            "x = let qs = qubits 12 in qif |+> then qft (|0> :: qs) else qft (|1> :: qs)",
            "limit",
            "13 qubits",
        ),
    ],
)
def test_errors_that_depend_on_values_give_the_numbers(text, code, words):
    found = lambdaq.loads(text).diagnostics
    assert [error.code for error in found] == [code]
    assert all(words in error.message for error in found)


def test_orthogonality_is_found_from_the_matrix_on_eight_qubits():
    assert (
        findings("x = let qs = qubits 7 in qif |+> then qft (|0> :: qs) else qft (|1> :: qs)") == []
    )


def test_an_error_is_reported_once_where_a_run_would_meet_it():
    text = "bad k q = qif q then k () else |0>\na = bad (\\() -> |0>) |+>\nb = (a, a)"
    assert findings(text) == [("not-orthogonal", "qif q then k () else |0>")]


def test_a_matrix_that_does_not_fit_its_signature_is_underlined():
    text = "g : Unitary Qubit\ng = gate (identity 4)"
    assert findings(text) == [("bad-size", "gate (identity 4)")]


def test_checking_gives_up_on_a_circuit_that_never_ends():
    assert findings("spin q = spin (adjoint S q)") == []


def test_a_run_checks_an_ancilla_at_any_size():
    loaded = program("""
        leak (s, qs) = let (qs, s) = controlAll X (qs, s) in (s, qs)
        main = withAncilla leak (map X (qubits 12))
    """)
    error = failure(loaded.run)
    assert (error.code, error.location.text) == (
        "not-unitary",
        "withAncilla leak (map X (qubits 12))",
    )


@pytest.mark.parametrize(
    ("entry", "options", "code"),
    [
        ("reset", {}, "not-unitary"),
        ("qft", {}, "bad-size"),
        ("qft", {"qubits": 11}, "limit"),
        ("Rz", {}, "type-mismatch"),
        ("\\x -> (x, x)", {}, "type-mismatch"),
        ("H", {"qubits": 2}, "bad-size"),
    ],
)
def test_what_has_no_matrix(entry, options, code):
    assert failure(EMPTY.matrix, entry, **options).code == code


def test_qft_is_the_dft_matrix():
    wanted = np.exp(2j * np.pi * np.outer(range(8), range(8)) / 8) / 8**0.5
    np.testing.assert_allclose(EMPTY.matrix("qft", qubits=3), wanted, atol=1e-12)
    exported = qasm3.loads(EMPTY.qasm("qft", qubits=3))
    np.testing.assert_allclose(on_clean_scratch(exported, 3), wanted, atol=1e-12)


@pytest.mark.parametrize("period", [2, 29])
def test_a_phase_oracle_is_its_diagonal_however_few_states_it_marks(period):
    got = EMPTY.matrix(
        f"reverse >> phaseOracle (\\xs -> mod (toInt xs) {period} == 1) >> reverse", qubits=5
    )
    signs = [-1 if int(f"{x:05b}"[::-1], 2) % period == 1 else 1 for x in range(32)]
    np.testing.assert_allclose(got, np.diag(signs))
