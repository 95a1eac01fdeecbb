"""An error in a run lists the user's calls that led to it, innermost first."""

import pytest
from support import failure, program

import lambdaq
from lambdaq.evaluator.vm import calls


def trace(text, method="run"):
    error = failure(getattr(program(text), method))
    return [error.location.text, *[place.text for place, _ in error.related]]


@pytest.mark.parametrize("measuring", ["", "let _ = measure |+> in "])
@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        ("f x = 1 + g x\ng x = {}div 1 x\nmain = 2 * f 0", ["div 1 x", "g x", "f 0"]),
        ("f x = g x\ng x = {}div 1 x\nmain = f 0", ["div 1 x", "g x", "f 0"]),
        ("f qs = {}at 3 X qs\nmain = f (qubits 2)", ["at 3 X qs", "f (qubits 2)"]),
        ("f x = {}div 1 x\nmain = sum (map f [1, 0])", ["div 1 x", "map f [1, 0]"]),
        ("f g = g 0\nmain = {}1 + f (div 1)", ["g 0", "div 1", "f (div 1)"]),
        (
            "f k = at k H >> at (k + 1) X\nmain = {}for [0] f [|0>]",
            ["for [0] f [|0>]", "at (k + 1) X"],
        ),
        ('stop = {}fail "no"\nmain = 1 + stop', ['fail "no"', "stop"]),
        ("f n = {}div 1 n + f (n - 1)\nmain = f 500", ["div 1 n", "f (n - 1)", "f 500"]),
        ("f n = let _ = div 1 n in {}f (n - 1)\nmain = f 500", ["div 1 n", "f (n - 1)", "f 500"]),
        ("f x = {}x\nmain = let y = f 0 in div 1 y", ["div 1 y"]),
    ],
)
def test_calls_and_tail_calls_are_listed_and_finished_ones_are_not(text, wanted, measuring):
    assert trace(text.format(measuring)) == wanted


@pytest.mark.parametrize("method", ["run", "qasm", "probabilities"])
def test_through_quantum_control(method):
    text = "f q = Rx (1 / 0) q\ng q = adjoint f q\nmain = qif |+> then (|1>, g |0>) else |00>"
    assert trace(text, method) == ["1 / 0", "adjoint f q", "g |0>"]


def test_a_helper_that_is_passed_through_twice():
    text = "run f = f ()\ninner () = div 1 0\nouter () = run inner\nmain = run outer"
    assert trace(text) == ["div 1 0", "f ()", "run inner", "f ()", "run outer"]


def test_a_long_trace_keeps_its_innermost_calls(monkeypatch):
    monkeypatch.setattr(calls, "_MAX_NODES", 5)
    chain = "".join(f"f{k + 1} x = f{k} x\n" for k in range(50))
    wanted = [f"f{k} x" for k in range(calls.MAX_LISTED_CALLS)]
    assert trace(f"f0 x = div 1 x\n{chain}main = f50 0") == ["div 1 x", *wanted]


def test_across_files(tmp_path):
    (tmp_path / "lib.lq").write_text("half n = div 1 n")
    (tmp_path / "main.lq").write_text("import lib\nmain = half 0")
    error = failure(lambdaq.load(tmp_path / "main.lq").run)
    places = [error.location, *[place for place, _ in error.related]]
    assert [place.file_and_line for place in places] == ["lib.lq:1", "main.lq:2"]
