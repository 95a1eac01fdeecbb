import re

import pytest
from support import module_of

from lambdaq.ide.lenses import lenses


@pytest.mark.parametrize(
    ("text", "actions"),
    [
        ("f = 1 + 1", "run"),
        ("f = measure |+>", "run circuit qasm cost"),
        ("f = CNOT |+0>", "run state circuit qasm cost"),
        ("f q = H q", "circuit qasm matrix cost"),
        ("f a b = measure (H a) && measure b", "circuit qasm cost"),
        ("f qs = qft qs", "circuit qasm matrix cost"),
        ("f qs = measureAll qs", "circuit qasm cost"),
        ("f n qs = at n H qs", ""),
        ("f n = n + 1", ""),
        ("f = (H, X)", ""),
        ("f = measure |+>\ng = (", "run circuit qasm cost"),
        ("f = g\ng = nothing", ""),
        ("f", ""),
        ("f : Qubit -> Bit", ""),
        ("f : Qubit -> Qubit\nf q = H (", "circuit qasm matrix cost"),
        ("f q = (H q, H q)", "circuit qasm matrix cost"),
    ],
)
def test_lenses(text, actions):
    assert [lens.action for lens in lenses(module_of(text))] == actions.split()


def test_lenses_stand_above_the_signature():
    assert [lens.location.start for lens in lenses(module_of("f : Int\nf = 1"))] == [0]


def after_each(versions):
    """The lenses of each version of a file, for an editor that shows those of the one before."""
    shown = []
    for text in versions:
        yield (shown := list(lenses(module_of(text), shown)))


@pytest.mark.parametrize(
    "marked",
    [
        "bell = «CNOT (H |0>, |0>)»\nmain = let (a, b) = bell in (measure a, measure b)",
        "turn q = «Rx (pi / 2) q |> H»\nmain = measure (turn |0>)",
        "turn q = «q |> H |> measure»",
        "turn : Qubit -> Bit\n«turn q = measure (H q)»\nmain = turn |0>",
        "turn : «Qubit -> Bit»\nturn q = measure q",
        "main =\n  «let qs = map H (qubits 2) in measureAll qs»",
        "main = «if measure |+> then ? else 2»",
    ],
)
def test_no_row_of_lenses_moves_while_a_line_is_typed_again(marked):
    before, line, after = re.split("[«»]", marked)
    versions = [before + line[:length] + after for length in (None, *range(len(line) + 1))]
    first, *rest = shown = list(after_each(versions))
    rows = [{(ls.entry, ls.location.source.position(ls.location.start)) for ls in s} for s in shown]
    assert first
    assert rows == [rows[0]] * len(rows)
    assert [lens.action for lens in rest[-1]] == [lens.action for lens in first]


def test_a_new_line_does_not_take_the_lenses_of_its_namesake():
    *_, shown = after_each(["\nbell = CNOT |+0>", "bell\nbell = CNOT |+0>"])
    assert [lens.location.start for lens in shown] == [len("bell\n")] * 5


@pytest.mark.parametrize(
    ("finished", "actions"),
    [("f n = n + 1", ""), ("f : a -> a\nf x = x", ""), ("f = 1", "run"), ("", "")],
)
def test_a_finished_definition_has_its_own_lenses(finished, actions):
    *_, shown = after_each(["f q = H q", "f q = (", finished])
    assert [lens.action for lens in shown] == actions.split()
