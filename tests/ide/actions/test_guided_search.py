"""Each term that is found is held to the mathematics, and not only to the tests that led to it."""

import itertools
import math
from textwrap import dedent

import numpy as np
import pytest
from qiskit.circuit.library import HGate, PhaseGate, RXGate, RYGate, SGate, TGate, XGate
from qiskit.quantum_info import Operator
from support import ROOT, assert_close, module_and_offset, program

from lambdaq.ide.actions import edited
from lambdaq.ide.actions.guided_search.circuits import distinct_circuits
from lambdaq.ide.actions.guided_search.moves import Move, Situation
from lambdaq.ide.actions.guided_search.search import fill_to_pass_tests
from lambdaq.ide.actions.terms import Term
from lambdaq.quantum.operations import Apply, Control, Standard

TITLE = "Fill so that the tests pass"
# So much that no result here depends on the speed of the machine.
AMPLE_SECONDS = 200
TELEPORT = """
    teleport : Qubit -> Qubit
    teleport ψ =
      let (a, b) = CNOT (%s)
          (ψ, a) = CNOT (ψ, a)
          first = measure (H ψ)
          second = measure a
      in ‸?

    testArrives = |0> |> U 1 2 3 |> teleport |> adjoint (U 1 2 3) |> measure |> not
"""


def search(marked, seconds=AMPLE_SECONDS):
    return fill_to_pass_tests(*module_and_offset(marked), seconds=seconds)


def filled(marked):
    """The program with its hole filled, in which all tests pass."""
    result = search(marked)
    assert result.term, result.message
    whole = program(edited(dedent(marked).replace("‸", ""), result.edits))
    assert whole.tests and all(whole.test(name).passed for name in whole.tests)
    return whole


def example(name, part):
    text = (ROOT / "examples" / f"{name}.lq").read_text(encoding="utf-8")
    assert text.count(part) == 1
    return text.replace(part, "‸?")


def written(matrix):
    rows = (", ".join(f"{z.real!r} + ({z.imag!r}) * i" for z in row) for row in matrix.tolist())
    return "[" + ", ".join(f"[{row}]" for row in rows) + "]"


@pytest.mark.parametrize(
    "gates",
    [
        [SGate()],
        [HGate(), SGate()],
        [HGate(), TGate(), HGate(), XGate()],
        [RYGate(math.pi / 3)],
        [PhaseGate(-math.pi / 8)],
        [RXGate(math.pi / 4), SGate()],
    ],
    ids=lambda gates: " ".join(gate.name for gate in gates),
)
def test_a_gate_from_its_matrix(gates):
    wanted = Operator(np.eye(2))
    for gate in gates:
        wanted = wanted.compose(gate)
    test = f"testIt = equivalent 1 (map g) (gate {written(wanted.data)})"
    assert wanted.equiv(np.array(filled(f"g : Unitary Qubit\ng = ‸?\n{test}").matrix("g")))


@pytest.mark.parametrize(
    ("matrix", "rows"),
    [
        ("[[0, i], [i, 0]]", [[0, 1j], [1j, 0]]),
        ("[[-1, 0], [0, 1]]", [[-1, 0], [0, 1]]),
    ],
)
def test_a_global_phase_counts_where_a_test_can_see_it(matrix, rows):
    whole = filled(f"g : Unitary Qubit\ng q = ‸?\ntestIt = matrixOf 1 (map g) == {matrix}")
    assert np.allclose(whole.matrix("g"), rows)


def test_an_angle_from_the_tests_own_numbers():
    text = "coin : Bit\ncoin = ‸?\ntestIt = near (probability (\\() -> coin)) 0.3"
    assert_close(filled(text).probabilities("coin"), {"0": 0.7, "1": 0.3})


@pytest.mark.parametrize(
    ("type_", "register", "stabilisers", "amplitudes"),
    [
        ("[Qubit]", "s", "XX ZZ", {"00": 1, "11": 1}),
        ("(Qubit, Qubit)", "let (a, b) = s in [a, b]", "-XX -ZZ", {"01": 1, "10": -1}),
        ("[Qubit]", "s", "XXY ZZI IZZ", {"000": 1, "111": 1j}),
        (
            "(Qubit, Qubit, Qubit)",
            "let (a, b, c) = s in [a, b, c]",
            "XXX -ZZI IZZ",
            {"011": 1, "100": 1},
        ),
    ],
)
def test_a_state_from_its_expectations(type_, register, stabilisers, amplitudes):
    paulis = stabilisers.split()
    terms = ", ".join(f'({-1 if p[0] == "-" else 1}, "{p.lstrip("-")}")' for p in paulis)
    test = f"testIt = near (expectation [{terms}] (\\() -> {register})) {len(paulis)}"
    (branch,) = filled(f"s : {type_}\ns = ‸?\n{test}").state("s")
    overlap = sum(np.conj(z) * branch.amplitudes.get(ket, 0) for ket, z in amplitudes.items())
    assert abs(overlap) == pytest.approx(math.sqrt(2))


def test_a_ghz_state_of_any_width():
    whole = filled(r"""
        ghz : Int -> [Qubit]
        ghz n = ‸?
        testTwo = near (expectation [(1, "XX"), (1, "ZZ")] (\() -> ghz 2)) 2
        testThree = near (expectation [(1, "XXX"), (1, "ZZI"), (1, "IZZ")] (\() -> ghz 3)) 3
    """)
    assert_close(whole.probabilities("ghz 6"), {"000000": 0.5, "111111": 0.5})


@pytest.mark.parametrize("pair", ["|+>, |0>", "|->, |1>"])
def test_the_correction_in_teleportation(pair):
    whole = filled(TELEPORT % pair)
    assert_close(whole.probabilities("measure (teleport |1>)"), {"1": 1})
    assert_close(whole.probabilities("measure (H (teleport |+>))"), {"0": 1})


@pytest.mark.parametrize(
    "part",
    [
        "when x X >> when z Z",
        "let (sent, kept) = CNOT pair\n  in (measure (H sent), measure kept)",
    ],
)
def test_either_side_of_superdense_coding(part):
    assert_close(filled(example("superdense", part)).probabilities("transmit (0, 1)"), {"01": 1})


def test_a_classical_term():
    whole = filled("f : Int -> Int\nf n = ‸?\ntestIt = map f [1, 2, 3] == [3, 5, 7]")
    assert_close(whole.probabilities("f 10"), {"21": 1})


def test_a_function_of_the_file_or_a_parameter_is_used():
    text = """
        undo : Unitary Qubit -> Unitary Qubit
        undo u = ‸?
        testIt = equivalent 1 (map (U 1 2 3 >> undo (U 1 2 3))) id
    """
    assert search(text).term == "adjoint u"


def test_a_candidate_that_never_ends_is_given_up():
    text = """
        try : Int -> Bit
        try n = if measure (‸? |0>) then 1 else spin n
        spin n = spin (n + 1) && n > 0
        testIt = try 0
    """
    assert search(text, seconds=2).term == "X"


@pytest.mark.parametrize(
    ("tests", "is_offered"),
    [
        ("", False),
        ("testOther = 1 == 1", False),
        ("testBroken = measure (g |0>) == unknown", False),
        ("testIt = measure (g |0>)", True),
        ("flipped = g |0>\ntestIt = measure flipped", True),
    ],
)
def test_it_is_offered_only_where_a_test_leads_to_the_hole(offered, tests, is_offered):
    assert (TITLE in offered(f"g : Unitary Qubit\ng q = ‸?\n{tests}")) == is_offered


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("if 1 then X q else ‸?", "No test comes to this hole when it runs."),
        ("let r = ? in ‸?", "`testIt` stops at another hole before it comes to this hole."),
        (
            'if fail "no" then q else ‸?',
            "`testIt` stops with an error before it comes to this hole.",
        ),
        ("‸X q", "There is no hole here."),
    ],
)
def test_what_keeps_the_tests_from_the_hole(body, message):
    text = f"g : Qubit -> Qubit\ng q = {body}\ntestIt = measure (g |0>)"
    assert search(text) == (None, (), message)


def test_tests_that_nothing_can_pass():
    text = "b : ()\nb = ‸?\ntestYes = b == ()\ntestNo = b != ()"
    term, edits, message = search(text, seconds=1)
    assert (term, edits) == (None, ())
    assert message.startswith("Found no term that passes `testYes` and `testNo`, among ")


def test_a_test_that_goes_on_to_another_hole_is_named():
    text = """
        f : Bit -> Qubit -> Qubit
        f b q = if b then ‸? else ?
        testOne = measure (f 1 |0>)
        testBoth = measure (f 0 (f 1 |0>))
    """
    term, _, message = search(text)
    assert (term, message) == ("X q", "`testOne` now passes. Another hole still stops `testBoth`.")


@pytest.mark.parametrize(
    ("width", "inputs", "shows_phase", "count"),
    # The Clifford group on a qubit, without and with its phases, and the stabiliser states of two.
    [(1, 1, False, 24), (1, 1, True, 192), (2, 0, False, 60)],
)
def test_one_circuit_is_kept_of_all_that_behave_alike(width, inputs, shows_phase, count):
    steps = [Apply(Standard(name), (k,)) for name in "HS" for k in range(width)]
    pairs = itertools.permutations(range(width), 2)
    steps += [Apply(Standard("X"), (k,), (Control(j),)) for j, k in pairs]
    moves = [Move(Term(""), step.wires, lambda _, step=step: [step], 1) for step in steps]
    found = distinct_circuits(moves, [Situation((), (), width)], inputs, shows_phase=shows_phase)
    assert len(list(found)) == count
