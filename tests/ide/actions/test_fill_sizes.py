"""Each length is measured in a run, so nothing here rests on the checker's view of sizes."""

import pytest
from support import program

GROW = "f : [Qubit; n] -> [Qubit; n + 1]\n"


@pytest.mark.parametrize(
    ("text", "best", "call", "length"),
    [
        (GROW + "f qs = ‸?", "|0> :: qs", "f (qubits 2)", 3),
        (GROW + "f = ‸?", r"\qs -> |0> :: qs", "f (qubits 2)", 3),
        ("f : [Qubit; n] -> [Qubit; n + 2]\nf qs = ‸?", "|0> :: |0> :: qs", "f (qubits 2)", 4),
        ("f : (n : Int) -> [Qubit; 2 * n + 1]\nf n = ‸?", "qubits (2 * n + 1)", "f 2", 5),
        ("f : (n : Int) -> [Qubit; n + 1]\nf n = qubits ‸?", "n + 1", "f 2", 3),
        ("f : Qubit -> [Qubit; 3]\nf q = ‸?", "q :: qubits 2", "f |0>", 3),
        (
            "f : [Qubit; m] -> [Qubit; n] -> ([Qubit; n], [Qubit; m + 1])\nf xs ys = ‸?",
            "(ys, |0> :: xs)",
            "let (a, b) = f (qubits 1) (qubits 3); _ = discard a in b",
            2,
        ),
        (
            "f : [a; m] -> [a; n] -> [a; m + n]\nf xs ys = case xs of\n"
            "  [] -> ys\n  x :: rest -> ‸?",
            "x :: f rest ys",
            "f (qubits 2) (qubits 1)",
            3,
        ),
        # With no size written, a misfit is only a warning.
        ("f n = zip (qubits (n + 1)) (map H ‸?)", "qubits (n + 1)", "f 2", 3),
    ],
)
def test_each_term_has_the_length_that_is_wanted(offered, text, best, call, length):
    found = offered(text, "Fill")
    assert next(iter(found)) == f"Fill with `{best}`"
    for after in found.values():
        whole = program(after)
        assert whole.diagnostics == ()
        measured = f"let (size, list) = count ({call}); _ = discard list in size"
        assert whole.probabilities(measured) == {str(length): pytest.approx(1)}


def test_without_a_size_any_length_will_do(offered):
    titles = offered("f : [Qubit] -> Int\nf qs = measureInt ‸?", "Fill")
    assert list(titles)[:2] == ["Fill with `qs`", "Fill with `map H qs`"]


def test_refine_leaves_out_a_function_that_cannot_give_the_length(offered):
    plain = "f : Unitary Qubit -> [Qubit] -> [Qubit]\nf u qs = ‸?"
    assert "Refine with `map ? qs`" in offered(plain)
    sized = offered(plain.replace("[Qubit] -> [Qubit]", "[Qubit; n] -> [Qubit; n + 1]"), "Refine")
    assert "Refine with `? :: qs`" in sized
    assert "Refine with `map ? qs`" not in sized
