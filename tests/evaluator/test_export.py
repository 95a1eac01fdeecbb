"""Exports are loaded by Qiskit, run on Aer, and compared with the exact probabilities."""

import openqasm3
import pytest
from qiskit import qasm2, qasm3
from support import aer_frequencies, assert_close, failure, program

import lambdaq

LIBRARY = program("""
    data Maybe a = No | Yes a
    coin = measure |+>
    biased = measure (Ry 1 |0>)
    forever n = if coin then Ry n |1> else forever (n + 1)
    tries n = if n == 0 then |0> else if coin then |1> else tries (n - 1)
    gcdSteps a b = if b == 0 then 0 else 1 + gcdSteps b (mod a b)
    reg gate = let qreg = gate; if' = qreg in if'
""")


@pytest.mark.parametrize(
    "entry",
    [
        "let m = biased in (m, m, 1 == 1, not m)",
        "let a = coin; b = biased in (a && b, a || b, when (a && not b) X |0>)",
        "Ry (if biased then 1 else 2.5) |0>",
        "Ry (toFloat (measureInt (map H (qubits 3))) / 3) |0>",
        "let g = if biased then X else H in g |0>",
        "let m = biased; q = |1> in (m, (if m then \\t -> (t, q) else \\t -> (q, t)) |0>)",
        "let m = biased; qs = [|1>, |0>, |+>] in (m, if m then reverse qs else at 1 X qs)",
        "let m = biased in (m, if m then |1> else H |0>)",
        "let a = |1>; b = |0> in if biased then (measure a, b) else (measure b, a)",
        "at (measureInt [|+>, Ry 1 |0>]) X (qubits 4)",
        "power (measureInt [|+>, |+>]) (Ry 0.7) |0>",
        "toBits 3 (measureInt [|+>, Ry 1 |0>] + 3)",
        "case (coin, biased) of (0, 0) -> |1>; (_, 1) -> |+>; _ -> |0>",
        "let x = if biased then Yes |1> else No in case x of Yes q -> q; No -> |+>",
        "let m = biased; x = if m then (Yes |1>, No) else (No, Yes |+>); "
        "f y = (case y of Yes q -> q; No -> |0>); (a, b) = x in (m, f a, f b)",
        "let qs = if biased then [|1>] else [|+>, |1>] in foldl xor 0 (measureAll qs)",
        "let (a, b) = if biased then (0, 1) else (1, 1) in (new a, new b)",
        "let [a, b] = toBits 2 (measureInt [|+>, |+>]) in (new b, new a)",
        "tries 3",
        "let (a, b) = CNOT |+0> in (reset a, b)",
        "let m = biased in (m, control (when m X) (|+>, |0>))",
        "let m = biased in (m, qif |+> then (|1>, new m) else |00>)",
        "let m = biased in (m, phaseOracle (\\[x] -> x && m) [|+>] |> map H)",
        "let m = biased; f c = qif c then CNOT |+0> else CNOT |-0> "
        "in (m, if m then f |+> else |10>)",
        "(SX |0>, adjoint SX (S |+>), U 1 2 3 |+>, FREDKIN |+10>)",
        "controlAll (Ry 1 >> SX >> T) ([|+>, |+>, |1>], |0>)",
        "oracle (\\xs -> toBits 2 (mod (toInt xs * 3) 4)) (map H (qubits 3), encode 2 1)",
        "permute (\\x -> mod (5 * x + 2) 8) [Ry 1 |0>, |+>, |0>]",
        "reg |1>",
        "let u = if biased then gate [[0, 1], [1, 0]] else gate [[1, 0], [0, 1]] in u |0>",
        "let u = if biased then withAncilla (\\(s, q) -> (s, X q)) else withAncilla id in u |0>",
        "let _ = discard (when coin (H >> S) |0>) in biased",
    ],
)
def test_aer_agrees(entry):
    text = LIBRARY.qasm(entry)
    openqasm3.parse(text)
    wanted = LIBRARY.probabilities(entry)
    assert_close(aer_frequencies(qasm3.loads(text), 2000), wanted, 0.05)
    older = qasm2.loads(LIBRARY.qasm(entry, version=2), strict=True)
    assert_close(aer_frequencies(older, 2000), wanted, 0.05)


def test_classical_work_after_the_measurements_is_left_out():
    text = LIBRARY.qasm("let _ = coin in gcdSteps 1000 (measureInt (encode 40 5))")
    circuit = qasm3.loads(text)
    assert [(register.name, register.size) for register in circuit.cregs] == [
        ("m", 1),
        ("result", 40),
    ]
    assert "if" not in text.replace("significant", "")
    assert "classical work" in text


def test_a_function_exports_on_its_own_qubits_without_measuring():
    lines = LIBRARY.qasm("\\(a, b) -> let (a, b) = CNOT (a, b) in (b, a, |1>)").splitlines()
    assert lines[2:4] == ["qubit[3] q;", "// Qubits from q[2] on must start as |0>."]
    assert lines[4:] == ["cx q[0], q[1];", "x q[2];", "swap q[1], q[0];"]


def test_scratch_qubits_are_used_again():
    entry = "power 5 (withAncilla (within (\\(s, q) -> (H s, q)) id)) |0>"
    assert qasm3.loads(LIBRARY.qasm(entry)).num_qubits == 2


@pytest.mark.parametrize(
    "entry",
    ["forever 0", 'if coin then |0> else fail "no"', "if coin then [|0>] else []"],
)
def test_what_openqasm_cannot_say(entry):
    assert failure(LIBRARY.qasm, entry).code == "not-a-circuit"


@pytest.mark.parametrize(
    "failing",
    ["fail (show m)", '(if m then fail "a" else fail "b") + 1', "(\\q -> fail (show m)) (H |0>)"],
)
def test_a_failure_that_is_put_off_loses_no_qubit(failing):
    rest = "(a, b)" if "H" in failing else "a"
    entry = f"let m = coin; (a, b) = CNOT |+0>; _ = ({failing} : Int) in {rest}"
    assert failure(LIBRARY.qasm, entry).code == "not-a-circuit"


def test_a_size_that_depends_on_a_measurement_is_reported_at_the_branch():
    error = failure(LIBRARY.qasm, "(|0>, if coin then [|0>] else [])")
    assert error.location.text == "if coin then [|0>] else []"


def test_a_users_name_cannot_end_a_comment():
    text = program("data Ψ = A | B\nmain = if measure |+> then A else B").qasm(version=2)
    assert text.isascii()
    assert qasm2.loads(text, strict=True).num_clbits == 1


MEASURED_SHAPES = [
    "if m then [|1>] else []",
    "if m then [] else [Ry 1 |0>]",
    "if m then [|1>, |0>] else [Ry 2 |0>]",
    "let q = Ry 1 |0> in if m then [|1>, q] else [q]",
    "if m then (if measure |+> then [|1>] else []) else [|0>, |1>]",
]
RESHAPERS = [
    "let (a, b) = share qs in b ++ map X a",
    "let (a, b) = share qs; (b, c) = share b in map X a ++ b ++ c",
    "adjoint (reverse >> map (Ry 1)) qs",
    "let (c, qs) = control (reverse >> map X) (|+>, qs) in c :: qs",
    "qif |+> then |1> :: reverse qs else |0> :: map X qs",
    "0.6 * (|1> :: map X qs) + 0.8 * (|0> :: reverse qs)",
    "withAncilla (\\(a, qs) -> (a, reverse qs)) qs",
]


@pytest.mark.parametrize("use", RESHAPERS)
@pytest.mark.parametrize("shape", MEASURED_SHAPES)
def test_a_value_whose_shape_was_measured(shape, use):
    loaded = program(f"main = let m = measure |+>; qs = ({shape}) in (m, measureInt ({use}))")
    counts = loaded.run(backend="aer", shots=1000, seed=1).counts
    assert_close({k: n / 1000 for k, n in counts.items()}, loaded.probabilities(), 0.06)


WIDE = """
    flip = withAncilla (\\(a, qs) -> let (qs, a) = controlAll X (qs, a) in (a, qs))
    mark = within (controlAll X) (\\(qs, a) -> (qs, S a))
    turn = withAncilla (\\(a, qs) -> let (qs, a) = mark (qs, a) in (a, qs))
    ones n = map X (qubits n)
    under u qs = let (c, qs) = control u (|1>, qs) in c :: qs
"""


@pytest.mark.parametrize(
    "use",
    ["flip", "adjoint flip", "under flip", "(\\qs -> qif |1> then |1> :: flip qs else |0> :: qs)"],
)
def test_an_unchecked_ancilla_is_not_lent_as_a_fresh_qubit(use):
    loaded = program(WIDE)
    entry = f"let _ = measureAll ({use} (ones 9)) in measure |0>"
    assert aer_frequencies(loaded.to_qiskit(entry)) == {"0": 1}
    for version in (2, 3):
        assert "ancilla lent at <text>:2 was not checked" in loaded.qasm(entry, version=version)


def test_an_unchecked_ancilla_serves_again_as_one():
    # One for all five turns, and a scratch qubit for the nine controls.
    assert program(WIDE).to_qiskit("power 5 turn (ones 9)").num_qubits == 9 + 1 + 1


def test_a_checked_ancilla_needs_no_remark():
    assert "not checked" not in program(WIDE).qasm("turn (ones 8)")


@pytest.mark.parametrize(
    ("check", "code"),
    [
        ('if m then fail "no" else ()', "runtime"),
        ('if m && measure |1> then fail "no" else 0', "runtime"),
        ("div 1 (toInt [not m])", "runtime"),
        ("toBits 0 (toInt [m])", "bad-size"),
        ('(if m then (\\_ -> fail "no") else id) 1', "runtime"),
        ('if m then let _ = if measure |1> then fail "no" else () in 1 else 0', "runtime"),
        ("measureAll (at (toInt [m]) X [|0>])", "bad-size"),
    ],
)
def test_a_failure_outside_the_result_stops_a_back_end_too(check, code):
    loaded = program(f"try q = let m = measure q; _ = ({check}) in measure |1>")
    for backend in (None, "aer"):
        assert failure(loaded.run, "try |+>", backend=backend, seed=1).code == code
        assert loaded.run("try |0>", backend=backend, shots=10).counts == {"1": 10}
    assert "// Left out: " in loaded.qasm("try |+>")


@pytest.mark.parametrize(
    "body",
    [
        "(k + 1, when (k == 2) X |0>)",
        "case (measure |+>, k == 2) of (0, 0) -> X |0>; _ -> |0>",
        "let (a, _) = if k == 2 then (measured, 0) else (k == 1, 1) in when a X |0>",
    ],
)
def test_work_that_the_circuit_or_its_result_depends_on_needs_no_remark(body):
    loaded = program(f"main = let k = measureInt [|+>, |+>]; measured = measure |+> in {body}")
    assert "Left out" not in loaded.qasm()


UNLIKELY = "x = let u = adjoint I; m = measure |0> in "


@pytest.mark.parametrize(
    ("body", "verdict"),
    [
        ("at (toInt [m]) X [|0>]", []),
        ("if m then |0> + |1> else |0>", [("warning", "not-normalized")]),
        ("if m then qif |+> then |0> else |0> else |0>", [("warning", "not-orthogonal")]),
        ("at (toInt [m] + 1) X [|0>]", [("error", "bad-size")]),
        ("(at (toInt [m]) X [|0>], |0> + |1>)", [("error", "not-normalized")]),
    ],
)
def test_a_file_is_refused_only_for_what_every_outcome_meets(body, verdict):
    assert [(d.severity, d.code) for d in lambdaq.loads(UNLIKELY + body).diagnostics] == verdict
