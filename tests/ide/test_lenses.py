import pytest
from support import module_of

from lambdaq.ide.lenses import lenses


@pytest.mark.parametrize(
    ("text", "actions"),
    [
        ("f = 1 + 1", "run"),
        ("f = measure |+>", "run circuit qasm"),
        ("f = CNOT |+0>", "run state circuit qasm"),
        ("f q = H q", "circuit qasm matrix"),
        ("f a b = measure (H a) && measure b", "circuit qasm"),
        ("f qs = qft qs", "circuit qasm matrix"),
        ("f qs = measureAll qs", "circuit qasm"),
        ("f n qs = at n H qs", ""),
        ("f n = n + 1", ""),
        ("f = (H, X)", ""),
        ("f = measure |+>\ng = (", "run circuit qasm"),
        ("f = g\ng = nothing", ""),
    ],
)
def test_lenses(text, actions):
    assert [lens.action for lens in lenses(module_of(text))] == actions.split()


def test_lenses_stand_above_the_signature():
    assert [lens.location.start for lens in lenses(module_of("f : Int\nf = 1"))] == [0]
