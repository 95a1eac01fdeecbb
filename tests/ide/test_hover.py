import pytest
from support import module_and_offset

from lambdaq.ide.hover import hover


def description(marked):
    return hover(*module_and_offset(marked)).description


def test_a_linear_variable_says_what_consumes_it():
    found = description("f ‸q =\n  H q")
    assert (found.code, found.facts) == ("q : Qubit", ("Linear: consumed by `H` on line 2.",))


def test_a_classical_variable_has_only_its_type():
    assert description("f : Int -> Int\nf n = ‸n + n")[:2] == ("n : Int", ())


def test_a_definition_has_its_effect_and_documentation():
    found = description("-- Looks.\npeek q = measure q\nmain = ‸peek |0>")
    assert found == ("peek : Qubit -> Bit", ("Effect: measuring.",), "Looks.")


def test_a_hole_lists_what_is_left_to_consume():
    found = description("f : Qubit -> Qubit -> Bit\nf a b = let m = measure a in ‸?rest")
    assert found[:2] == ("?rest : Bit", ("still to consume: `b : Qubit`", "in scope: `m : Bit`"))


@pytest.mark.parametrize("text", ["main = 1\n-- a ‸comment", "main = ‸unknown", "‸"])
def test_nothing_to_say(text):
    assert hover(*module_and_offset(text)) is None
