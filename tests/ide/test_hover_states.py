import itertools
import re

import numpy as np
import pytest
from support import CURSOR, module_and_offset

from lambdaq.driver.budget import Budget
from lambdaq.driver.entanglement import closure
from lambdaq.ide.hover import hover
from lambdaq.workspace.diagnostics import diagnose

TELEPORT = """
    main =
      let ψ = Ry 1 |0>
          (a, b) = CNOT (H |0>, |0>)
          (ψ, a) = CNOT (ψ, a)
          z = measure (H ψ)
          x = measure a
          raw = I b
          mended = raw |> when x X |> when z Z
      in measure mended
"""


def figure(marked):
    module, offset = module_and_offset(marked)
    found = hover(module, offset)
    assert found.description.code
    return found.figure


def in_teleport(place):
    return figure(TELEPORT.replace(place, CURSOR + place))


def test_a_bell_pair_leaves_out_the_qubit_beside_it():
    assert in_teleport("a, b) =") == (
        "State after its binding, entangled with `b`:",
        "0.707|00⟩ + 0.707|11⟩ over (a, b)",
    )


def test_a_wide_control_needs_no_matrix():
    found = figure(f"main = let ({CURSOR}c, ts) = control (at 0 X) (|+>, qubits 30) in (c, ts)")
    assert found.text == "0.707|00⟩ + 0.707|11⟩ over (c, ts[0])"


def test_a_use_shows_the_state_at_its_binding():
    assert in_teleport("b\n") == (
        "State after its binding, entangled with `a`:",
        "0.707|00⟩ + 0.707|11⟩ over (a, b)",
    )


def test_each_branch_has_its_bits():
    # cos(1/2) and sin(1/2), under I, X, Z and XZ.
    assert in_teleport("raw =").text.splitlines() == [
        " 25.0%  z = 0, x = 0:  0.878|0⟩ + 0.479|1⟩",
        " 25.0%  z = 0, x = 1:  0.479|0⟩ + 0.878|1⟩",
        " 25.0%  z = 1, x = 0:  0.878|0⟩ - 0.479|1⟩",
        " 25.0%  z = 1, x = 1:  0.479|0⟩ - 0.878|1⟩",
    ]


def test_branches_with_one_state_are_one():
    assert in_teleport("mended =") == (
        "State after its binding in every outcome, entangled with nothing else:",
        "0.878|0⟩ + 0.479|1⟩",
    )


@pytest.mark.parametrize(
    ("body", "text"),
    [
        ("let ‸q = Z |1> in q", "-|1⟩"),
        ("let ‸q = T |+> in q", "0.707|0⟩ + (0.5+0.5i)|1⟩"),
        ("let ‸q = |-i> in ?", "0.707|0⟩ - 0.707i|1⟩"),
        ("let ‸qs = encode 3 6 in qs", "|110⟩"),
        ("let ‸p = SWAP |10> in p", "|01⟩"),
        ("let (a, ‸b) = (|01> - |10>) / sqrt 2 in (a, b)", "0.707|01⟩ - 0.707|10⟩ over (a, b)"),
        ("let ‸q = qif |1> then |-> else |+> in q", "0.707|0⟩ - 0.707|1⟩"),
        ("let ‸q = withAncilla (\\p -> p) |1> in q", "|1⟩"),
        ("case [|1>] of\n  [] -> []\n  ‸q :: rest -> q :: rest", "|1⟩"),
        ("let (a, b) = share |+>; ‸c = reset a in (b, c)", "|0⟩"),
        ("let (a, b) = share |+>; _ = discard a; ‸c = I b in c", " 50.0%  |0⟩\n 50.0%  |1⟩"),
        ("let _ = discard |+>; ‸q = |1> in q", "|1⟩"),
        (
            "let (a, b) = share |+>; qs = [|1>, b]; ‸c = I a in c :: qs",
            "0.707|00⟩ + 0.707|11⟩ over (qs[1], c)",
        ),
        (
            "let (a, b) = share |+> in (X a, let ‸c = I b in c)",
            "0.707|01⟩ + 0.707|10⟩ over (c, _)",
        ),
        ('let ‸q = |1> in fail "later"', "|1⟩"),
    ],
)
def test_a_state(body, text):
    assert figure(f"main = {body}").text == text


def test_a_long_state_is_cut():
    text = figure("main = let ‸qs = map H (qubits 4) in qs").text
    assert text.startswith("0.25|0000⟩ + ") and text.endswith("0.25|0111⟩ + … (8 more terms)")


def test_only_the_likeliest_branches_are_shown():
    text = "main = let n = measureInt (map (Ry 1) (qubits 3)); ‸qs = encode 3 n in qs"
    # Each bit is 1 with probability sin²(1/2) = 0.2298.
    assert figure(text).text.splitlines() == [
        " 45.7%  n = 0:  |000⟩",
        " 13.6%  n = 1:  |001⟩",
        " 13.6%  n = 2:  |010⟩",
        " 13.6%  n = 4:  |100⟩",
        " 13.4%  4 other outcomes",
    ]


def test_within_a_branch_the_other_one_does_not_run():
    assert figure("main = if measure |+> then let ‸q = |1> in q else ?") == (
        "State after its binding in the 50.0% of runs that come here, entangled with nothing else:",
        "|1⟩",
    )


def test_a_measured_bit():
    assert figure("main = let ‸b = measure (Ry 2 |0>) in b") == (
        "Distribution:",
        " 70.8%  1\n 29.2%  0",
    )


def test_a_recursive_mention_runs_to_its_end():
    text = "tries : Int\ntries = let ‸n = if measure |+> then 1 else tries + 1 in n"
    assert figure(text).text.splitlines()[:3] == [" 50.0%  1", " 25.0%  2", " 12.5%  3"]


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("main = ‸CNOT |00>", ["1 0 0 0", "0 1 0 0", "0 0 0 1", "0 0 1 0"]),
        ("‸flip q = H (Z (H q))", ["0 1", "1 0"]),
        ("main = let ‸u = T >> T in u |0>", ["1 0", "0 i"]),
        ("‸copy q = CNOT (q, |0>)", ["1 0", "0 0", "0 0", "0 1"]),
    ],
)
def test_a_matrix(text, rows):
    assert [" ".join(row.split()) for row in figure(text).text.splitlines()] == rows


@pytest.mark.parametrize(
    "text",
    [
        "f n = let ‸q = Ry n |0> in q",
        "main = qif |+> then let ‸q = |1> in q else |0>",
        "main = let ‸n = (3 : Int) in measure (power n H |0>)",
        "main = let ‸q = H ? in q",
        'main = let ‸q = H (fail "no") in q',
        "main = let ‸q = H |0> in CNOT (q, q)",
        'bad q = H "q"\nmain = let ‸q = bad 1 in H q',
        "main = let ‸qs = qubits 0 in qs",
        "main = if 0 then let ‸q = |0> in q else |1>",
        "main = ‸measure |0>",
        "main = ‸reset |0>",
        "main = ‸qft []",
        "‸f q = (H q, 1)",
        "‸f a b c d = (CNOT (a, b), CNOT (c, d))",
        "‸f : Unitary Qubit",
    ],
)
def test_the_plain_hover(text):
    assert figure(text) is None


@pytest.mark.parametrize(
    "costly",
    [
        "qubits 129",
        "qft (qubits 11)",
        "measureAll (map H (qubits 7))",
        "power 1000000000 H |0>",
        "spin 1 + 1",
        "range 0 3000000",
        "toBits 3000000 1",
        "3 ^ 600000",
        "powMod 3 (2 ^ 500) 7 + power 40 (\\n -> n * n) 3",
        "matrixOf 10 qft",
        "qif |+> then qft (X |0> :: qubits 9) else qft (qubits 10)",
        "show (power 60 (\\t -> Fork t t) Leaf)",
        'power 60 show "a"',
        "phaseOracle (all id) (map H (qubits 14))",
    ],
)
def test_past_the_budget_the_hover_is_plain(costly):
    text = """
        data Tree = Leaf | Fork Tree Tree
        spin : Int -> Int
        spin n = spin n
        main = let work = %s; ‸q = |0> in (work, q)
    """
    assert figure(text % "1 + toInt []")
    assert diagnose(module_and_offset(text % costly)[0]) == ()
    assert figure(text % costly) is None


@pytest.mark.parametrize("width", [3, 12, 40])
def test_a_wide_state_of_few_terms(width):
    found = figure(f"import std.states (ghz)\nmain = let ‸q :: qs = ghz {width} in (q, qs)")
    assert found.caption == "State after its binding, entangled with `qs`:"
    assert found.text == f"0.707|{'0' * width}⟩ + 0.707|{'1' * width}⟩ over (q, qs)"


def test_a_wide_stabiliser_state():
    found = figure("import std.states (ghz)\nmain = let ‸qs = map H (ghz 19) in qs")
    assert found.text.startswith(f"0.002|{'0' * 19}⟩ + 0.002|")
    assert {ket.count("1") % 2 for ket in re.findall(r"\|(\d+)⟩", found.text)} == {0}
    assert found.text.endswith(f"({2**18 - 8:,} more terms)")


def test_a_hover_never_prints(capfd):
    assert figure('main = let _ = print "hello"; ‸q = |1> in q').text == "|1⟩"
    assert capfd.readouterr() == ("", "")


def test_the_parts_of_a_product_of_random_states():
    random = np.random.default_rng(1)
    parts = [[3], [0, 5], [1, 2, 6], [4]]
    tensor = np.ones(())
    for part in parts:
        tensor = np.multiply.outer(tensor, random.normal(size=(2,) * len(part)))
    tensor = tensor.transpose(np.argsort([axis for part in parts for axis in part]))
    for part in parts:
        assert closure(tensor, part[:1], Budget(10**6)) == set(part)


def test_entanglement_that_no_pair_of_qubits_shows():
    """In the graph state of a ring of five, any two qubits are maximally mixed."""
    ring = np.zeros((2,) * 5)
    for bits in itertools.product((0, 1), repeat=5):
        ring[bits] = (-1) ** sum(bits[k] * bits[k - 1] for k in range(5))
    assert closure(np.multiply.outer(ring, [1, 1]), [0], Budget(10**6)) == {0, 1, 2, 3, 4}


def test_the_budget_for_paths():
    text = "main = let ‸n = measureInt (map H (qubits 6)) + %s in n"
    assert figure(text % "0").text.endswith("87.5%  56 other outcomes")
    assert figure(text % "toInt [measure |+>]") is None


def test_a_run_of_partners_is_shortened():
    found = figure(
        "import std.states (ghz)\n"
        "main = let q :: rest = ghz 40; qs = rest ++ [|0>]; ‸r = I q in (r, qs)"
    )
    assert found.caption == "State after its binding, entangled with `qs[0], …, qs[38]`:"
    assert found.text.endswith(" over (qs[0], …, qs[38], r)")


def test_a_run_of_labels_is_shortened_at_a_hole():
    found = figure("import std.states (ghz)\nmain = let qs = ghz 40 in ones ‸?rest")
    assert found.text.endswith(" over (qs[0], …, qs[39])\nentangled: qs[0], …, qs[39]")
