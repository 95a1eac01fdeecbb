"""Sizes in hover, holes, actions and rename, and the widths that they fix."""

import json

import numpy as np
import pytest
from support import ROOT, command, failure, findings, module_and_offset, program

import lambdaq
from lambdaq.driver import value_checks
from lambdaq.ide.actions import actions_at, edited
from lambdaq.ide.hover import hover
from lambdaq.ide.lenses import lenses
from lambdaq.ide.rename import renamable_at, rename

FIXED = "pair : Unitary [Qubit; 2]\npair qs = at2 0 1 CNOT qs\nopen qs = map X qs\n"
CNOT = [[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 0, 1], [0, 0, 1, 0]]


def description(marked):
    return hover(*module_and_offset(marked)).description


def offered(marked, starting):
    module, offset = module_and_offset(marked)
    actions = [a for a in actions_at(module, offset, offset) if a.title.startswith(starting)]
    return {action.title: edited(module.source.text, action.edits) for action in actions}


@pytest.mark.parametrize(
    ("marked", "code"),
    [
        ("‸f qs = |0> :: qs", "f : [Qubit; n] -> [Qubit; n + 1]"),
        (
            "f : Int -> [Qubit]\n‸f width = qubits (2 * width)",
            "f : (width : Int) -> [Qubit; 2 * width]",
        ),
        ("f width = let ‸qs = qubits (width + 1) in qs", "qs : [Qubit; width + 1]"),
        ("f : [a; m + 2] -> [a; m + 2]\nf (x :: ‸rest) = x :: rest", "rest : [a; m + 1]"),
        ("f qs = let ‸go xs = |0> :: xs in go qs", "go : [Qubit; m] -> [Qubit; m + 1]"),
        ("f bits = let ‸kept = filter not bits in kept", "kept : [Bit]"),
        ("f = ‸zip", "zip : [a; n] -> [b; n] -> [(a, b); n]"),
    ],
)
def test_hover_shows_sizes_in_the_users_names(marked, code):
    assert description(marked).code == code


@pytest.mark.parametrize(
    ("marked", "start"),
    [
        ("f : [Qubit; n] -> [Qubit; n]\nf qs = ‸at 5 H qs", "Left to the run: `at` needs an index"),
        (
            "f : [Bit] -> [Bit; 2]\n‸f bits = filter id bits",
            "Left to the run: the signature of `f`",
        ),
        ("f : [Qubit; n] -> [Qubit; n]\n‸f qs = at 5 H qs", "Sizes are left to the run on line 2."),
        ("f : [Qubit; n + 6] -> [Qubit]\nf qs = ‸at 5 H qs", None),
    ],
)
def test_hover_tells_what_is_left_to_the_run(marked, start):
    facts = [fact for fact in description(marked).facts if "to the run" in fact]
    assert [fact[: len(start or "")] for fact in facts] == ([start] if start else [])


def test_a_hole_has_its_length_and_what_its_branch_knows():
    text = "f : (n : Int) -> [Qubit; n + 1]\nf n = if n == 0 then {}?a else |0> :: {}?b"
    base, step = description(text.format("‸", "")), description(text.format("", "‸"))
    assert (base.code, step.code) == ("?a : [Qubit; n + 1]", "?b : [Qubit; n]")
    assert "`n = 0`" in " ".join(base.facts)
    assert "`n >= 1`" in " ".join(step.facts)


@pytest.mark.parametrize(
    ("size", "arms"), [("n", ["[]", "q :: rest"]), ("n + 1", ["q :: rest"]), ("0", ["[]"])]
)
def test_split_leaves_out_the_arm_that_cannot_happen(size, arms):
    (after,) = offered(f"f : [Qubit; {size}] -> Int\nf qs = ‸?", "Split").values()
    assert [line.split(" ->")[0].strip() for line in after.splitlines()[2:]] == arms
    assert {code for code, _ in findings(after)} == {"hole"}


def test_only_the_arms_that_can_happen_are_added():
    text = "f : [Bit; 2] -> Bit\nf bits = ‸case bits of\n  [0, b] -> b"
    (after,) = offered(text, "Add the missing").values()
    assert after.splitlines()[3:] == ["  1 :: rest -> ?"]


@pytest.mark.parametrize(
    ("marked", "titles"),
    [
        ("‸f qs = |0> :: qs", ["Add the signature `f : [Qubit; n] -> [Qubit; n + 1]`"]),
        (
            "‸f n = if n == 0 then [] else |0> :: f (n - 1)",
            [
                "Add the signature `f : (n : Int) -> [Qubit; n]`",
                "Add the signature `f : Num a => a -> [Qubit]`",
            ],
        ),
        (
            "f : [a] -> [b] -> [(a, b)]\n‸f xs ys = zip xs ys",
            ["Add the sizes: `[a; n] -> [b; n] -> [(a, b); n]`"],
        ),
        ("f : Unitary [Qubit]\n‸f qs = qft qs", ["Add the sizes: `Unitary [Qubit; n]`"]),
        ("f : [Bit] -> [Bit]\n‸f bits = filter id bits", []),
    ],
)
def test_the_signatures_that_are_offered_check(marked, titles):
    found = offered(marked, "Add the si")
    assert list(found) == titles
    assert [findings(after) for after in found.values()] == [[]] * len(titles)


@pytest.mark.parametrize(
    ("marked", "after"),
    [
        (
            "f : (‸n : Int) -> [Bit; n] -> [Bit; n]\nf k xs = (xs : [Bit; n])\ng : [a; n] -> ()",
            "f : (z : Int) -> [Bit; z] -> [Bit; z]\nf k xs = (xs : [Bit; z])\ng : [a; n] -> ()",
        ),
        ("f ‸n = (qubits n : [Qubit; n + 0])", "f z = (qubits z : [Qubit; z + 0])"),
    ],
)
def test_rename_follows_a_name_into_sizes(marked, after):
    module, offset = module_and_offset(marked)
    text = module.source.text
    edits = rename(module, renamable_at(module, offset), "z", [module])
    for (_, start, end), new in sorted(edits, key=lambda edit: -edit.location.start):
        text = text[:start] + new + text[end:]
    assert text == after


def test_a_fixed_width_needs_no_option_in_python():
    loaded = program(FIXED)
    np.testing.assert_allclose(loaded.matrix("pair"), CNOT)
    assert loaded.to_qiskit("adjoint pair").num_qubits == 2
    assert failure(loaded.matrix, "pair", qubits=3).code == "bad-size"
    assert "any size" in failure(loaded.qasm, "open").message


def test_a_fixed_width_needs_no_option_in_a_command(tmp_path):
    (path := tmp_path / "pair.lq").write_text(FIXED)
    assert "cx q[0], q[1];" in command("qasm", path, "-e", "pair").stdout
    matrix = json.loads(command("matrix", path, "-e", "pair", "--json").stdout)["matrix"]
    assert [[real for real, _ in row] for row in matrix] == CNOT


def test_a_fixed_width_has_its_lenses():
    module, _ = module_and_offset("‸f : Unitary [Qubit; 2]\nf qs = qs")
    assert [lens.action for lens in lenses(module)] == ["circuit", "qasm", "matrix", "cost"]


def test_a_run_does_not_wait_for_the_build_that_looks_for_sizes(monkeypatch):
    builds, build = [], value_checks.check_sizes_by_building
    monkeypatch.setattr(
        value_checks, "check_sizes_by_building", lambda *given: builds.append(1) or build(*given)
    )
    loaded = lambdaq.load(ROOT / "tests/programs/sizes/built.lq")
    assert (loaded.probabilities("measure |1>"), builds) == ({"1": 1}, [])
    assert [(d.severity, d.code) for d in loaded.diagnostics] == [("warning", "bad-size")]
    assert builds == [1]
