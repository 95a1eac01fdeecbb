"""`^` on real and complex numbers, where the exponent or a step on the way is out of range."""

import cmath

import pytest

from lambdaq.evaluator.codegen.linker import PRIMITIVES
from lambdaq.evaluator.vm.errors import FaultError

HUGE = 10**400
power = PRIMITIVES["_power"].run


def brief(value):
    return f"{value.bit_length()}bits" if isinstance(value, int) else None


@pytest.mark.parametrize(
    ("base", "exponent", "expected"),
    [
        (0.5, HUGE, 0.0),
        (-0.5, HUGE + 1, 0.0),
        (0.0, HUGE, 0.0),
        (1 - 2**-53, HUGE, 0.0),
        (1 + 2**-52, -HUGE, 0.0),
        (1.0, HUGE, 1.0),
        (-1.0, HUGE, 1.0),
        (-1.0, -HUGE - 1, -1.0),
        (-1.0, 2**53 + 1, -1.0),
        (0j, HUGE, 0j),
        (1j, 101, 1j),
        (1j, HUGE + 3, -1j),
        (-1j, -HUGE - 1, 1j),
        (-1 + 0j, HUGE + 1, -1 + 0j),
        (0.5 + 0.5j, HUGE, 0j),
        (1 + 1j, -HUGE, 0j),
        (1e200 + 1e200j, -2, 0j),
        (1 + 1j, -2, -0.5j),
    ],
    ids=brief,
)
def test_a_result_in_range_is_given(base, exponent, expected):
    result = power(base, exponent)
    assert (result, type(result)) == (expected, type(expected))


def test_a_base_near_one_gives_the_exponential():
    assert power(1 + 2**-52, 2**54) == pytest.approx(cmath.exp(4))
    assert power(complex(1, 2**-1030), 2**1030) == pytest.approx(cmath.exp(1j))


@pytest.mark.parametrize(
    ("base", "exponent", "words"),
    [
        (2.0, HUGE, "too large"),
        (-0.5, -HUGE, "too large"),
        (2j, HUGE, "too large"),
        (1 + 1j, HUGE, "too large"),
        (0.5 + 0.5j, -HUGE, "too large"),
        (1e-200j, -2, "too large"),
        (0.0, -HUGE, "division by zero"),
        (0j, -HUGE, "division by zero"),
        (0j, -1, "division by zero"),
    ],
    ids=brief,
)
def test_any_other_is_refused_for_the_right_reason(base, exponent, words):
    with pytest.raises(FaultError) as refusal:
        power(base, exponent)
    assert words in str(refusal.value.args)
