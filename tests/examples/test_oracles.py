"""Deutsch, Grover and Simon, against the published figures and the mathematics."""

import math

import pytest
from support import assert_close

FUNCTIONS_OF_A_BIT = [("(\\_ -> 0)", 0), ("(\\_ -> 1)", 0), ("id", 1), ("not", 1)]


def chance_of_success(width, marked):
    """After the best number of Grover's rounds, up to the first peak."""
    angle = math.asin(math.sqrt(marked / 2**width))
    return math.sin((2 * round(math.pi / (4 * angle) - 0.5) + 1) * angle) ** 2


@pytest.mark.parametrize(("function", "balanced"), FUNCTIONS_OF_A_BIT)
def test_deutsch(example, function, balanced):
    deutsch = example("deutsch")
    assert_close(deutsch.probabilities(f"deutsch {function}"), {str(balanced): 1})
    # Qumin measures both qubits: states 0 and 1 for a constant function, else 2 and 3.
    both = deutsch.probabilities(f"query 1 (\\[x] -> {function} x)")
    assert_close(both, {f"{balanced}0": 0.5, f"{balanced}1": 0.5})


@pytest.mark.parametrize(
    ("function", "balanced"), [("parity", 1), ("(\\x -> toInt x < 8)", 1), ("(\\_ -> 1)", 0)]
)
def test_deutsch_jozsa(example, function, balanced):
    assert_close(example("deutsch").probabilities(f"isBalanced 4 {function}"), {str(balanced): 1})


def test_grover_with_two_marked_items(example):
    assert_close(example("grover").probabilities(), {"011": 0.5, "111": 0.5})


@pytest.mark.parametrize("width", range(2, 9))
def test_grover_for_any_size(example, width):
    found = example("grover").probabilities(f"find {width} 2")["2"]
    assert found == pytest.approx(chance_of_success(width, 1))


def test_grover_with_many_marked_items(example):
    found = example("grover").probabilities("toInt (search 6 3 (\\x -> toInt x < 3)) < 3")["1"]
    assert found == pytest.approx(chance_of_success(6, 3))


def test_probabilities_for_each_subsystem(example):
    distribution = example("subsystems").distribution()
    assert_close(distribution.probabilities, {"100": 0.5, "101": 0.5})
    register, helper = distribution.marginals
    assert_close(register, {"10": 1})
    assert_close(helper, {"0": 0.5, "1": 0.5})


def test_grover_on_three_qubits_is_not_the_certainty_that_qumin_prints(example):
    register, helper = example("subsystems").distribution("search [0, 0, 0]").marginals
    assert_close(register, {f"{x:03b}": 1 / 128 for x in range(1, 8)} | {"000": 121 / 128})
    assert_close(helper, {"0": 0.5, "1": 0.5})


def test_each_of_simons_clues_is_orthogonal_to_the_secret(example):
    wanted = {f"{y:04b}": 1 / 8 for y in range(16) if (y & 0b1011).bit_count() % 2 == 0}
    assert_close(example("simon").probabilities("clue 4 (hiding [1, 0, 1, 1])"), wanted)


@pytest.mark.parametrize("secret", ["1", *(f"{s:03b}" for s in range(1, 8)), "10110"])
def test_simon_finds_the_secret(example, secret):
    entry = f"findSecret {len(secret)} (hiding [{', '.join(secret)}])"
    assert example("simon").run(entry, shots=5, seed=1).counts == {secret: 5}
