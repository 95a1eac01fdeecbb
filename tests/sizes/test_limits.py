"""Sizes that grow, and tests that multiply, cost no more than the rest of a check."""

import pytest
from support import findings

from lambdaq.checker.affine import solver

SIGNED = "f : (n : Int) -> [Qubit; n]\n"


def test_a_length_that_squares_itself_is_forgotten():
    doublings = [f"d{k + 1} xs = d{k} (d{k} xs)" for k in range(16)]
    assert findings("\n".join(["d0 xs = xs ++ xs", *doublings, "f () = at 1 not (d16 [1])"])) == []


def test_a_written_size_that_no_list_has_is_refused():
    size = " * ".join(["99999999999"] * 600)
    assert findings(f"f : [Bit; {size}] -> Int\nf = length\nmain = f []") == [
        ("type-mismatch", size)
    ]


@pytest.mark.parametrize(
    "body",
    [
        f"if {' || '.join(f'(n == {k} && n != {k + 7})' for k in range(60))} then qubits n else ?",
        f"let b = n > 1; {'b = b && (b || n == 2); ' * 30}c = b in if c then qubits n else ?",
    ],
    ids=["wide", "doubling"],
)
def test_a_huge_condition_is_not_read(body, monkeypatch):
    sizes, variables_in = [], solver.variables_in

    def counted(condition):
        sizes.append(len(found := variables_in(condition)))
        assert len(found) < 100
        return found

    monkeypatch.setattr(solver, "variables_in", counted)
    assert findings(f"{SIGNED}f n = {body}\ng n = at 1 H (f n)") == [("hole", "?")]
    assert sizes


def test_a_test_that_was_forgotten_raises_no_alarm():
    others = "".join(f"if n == {2 * k + 11} then qubits n else " for k in range(50))
    assert findings(f"{SIGNED}f n = if n >= 1 then qubits n else {others}[]") == []
    tests = "".join(f"if n == {k} then qubits n else " for k in [1, *range(10, 120, 2)])
    assert findings(f"{SIGNED}f n = {tests}if n <= 1 then [] else qubits n") == []
