"""The gates for arithmetic, run on bits and held to Python's own arithmetic."""

import math
import random
from collections import Counter
from functools import cache

import numpy as np
import pytest

from lambdaq.circuit.synthesis.arithmetic import arithmetic_gates
from lambdaq.circuit.synthesis.selection import realisation
from lambdaq.logic import arrays
from lambdaq.logic.arithmetic import (
    Addition,
    Constant,
    ConstantAddition,
    LessThan,
    ModularMultiplication,
)
from lambdaq.quantum.operations import Control, Permutation, X


@cache
def gates_of(function, width, controls):
    conditions = [Control(width + k) for k in range(controls)]
    return arithmetic_gates(function, conditions, width + controls)


def run(function, columns, controls, ones):
    """Bit k of a column is a wire's value in case k, and `ones` has every such bit."""
    gates, scratch = gates_of(function, len(columns), len(controls))
    wires = [*columns, *controls, *[0] * scratch]
    for gate in gates:
        conditions = [wires[wire] if value else wires[wire] ^ ones for wire, value in gate.controls]
        if gate.operator == X:
            flips = ones
            for condition in conditions:
                flips &= condition
            wires[gate.targets[0]] ^= flips
        else:
            inner = [wires[wire] for wire in gate.targets]
            inner = run(gate.operator.function, inner, conditions, ones)
            for wire, column in zip(gate.targets, inner, strict=True):
                wires[wire] = column
    assert wires[len(columns) :] == [*controls, *[0] * scratch]
    return wires[: len(columns)]


def columns_of(numbers, width):
    places = reversed(range(width))
    return [sum((x >> place & 1) << k for k, x in enumerate(numbers)) for place in places]


def assert_gates_give(function, width, meaning, inputs, controls):
    cases = [(x, setting) for x in inputs for setting in range(2**controls)]
    xs, settings = zip(*cases, strict=True)
    got = run(function, columns_of(xs, width), columns_of(settings, controls), 2 ** len(cases) - 1)
    wanted = [meaning(x) if setting == 2**controls - 1 else x for x, setting in cases]
    assert got == columns_of(wanted, width)


def assert_arrays_give(function, meaning, inputs):
    bits = arrays.bits_of(np.array(inputs, object), function.inputs)
    assert arrays.numbers_of(arrays.evaluate(function, bits)).tolist() == list(map(meaning, inputs))
    if function.inputs <= 10:
        assert arrays.table_of(function).tolist() == list(map(meaning, range(2**function.inputs)))


def assert_permutes(function, meaning, inputs, controls):
    assert_gates_give(function, function.inputs, meaning, inputs, controls)
    assert_arrays_give(function, meaning, inputs)
    origins = {meaning(x): x for x in inputs}
    bits = arrays.bits_of(np.array(list(origins), object), function.inputs)
    undone = arrays.numbers_of(arrays.evaluate(function.inverse, bits))
    assert undone.tolist() == list(origins.values())


def samples(width, *edges):
    if width <= 9:
        return list(range(2**width))
    draw = random.Random(width)
    around = [(edge + step) % 2**width for edge in (0, *edges) for step in (-1, 0, 1)]
    return around + [draw.getrandbits(width) for _ in range(24)]


@pytest.mark.parametrize("controls", [0, 1, 3])
@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("n", [1, 2, 3, 4, 31, 32, 256])
def test_addition(n, sign, controls):
    def meaning(both):
        x, y = divmod(both, 2**n)
        return x * 2**n + (y + sign * x) % 2**n

    assert_permutes(Addition(n, sign), meaning, samples(2 * n, 2 ** (n + 1)), controls)


@pytest.mark.parametrize("controls", [0, 1, 2])
@pytest.mark.parametrize("n", [1, 2, 4, 62, 63, 256])
def test_constant_addition(n, controls):
    for amount in range(2**n) if n <= 4 else [1, 2**n - 1, 2 ** (n - 1), 3**n % 2**n & ~7]:
        function, inputs = ConstantAddition(n, amount), samples(n, -amount)
        assert_permutes(function, lambda x, c=amount: (x + c) % 2**n, inputs, controls)


@pytest.mark.parametrize("controls", [0, 2])
@pytest.mark.parametrize("n", [1, 2, 3, 4, 256])
def test_comparison(n, controls):
    def is_less(both):
        return int(both // 2**n < both % 2**n)

    inputs = samples(2 * n + 1, 5 * (2**n + 1) * 2)
    assert_gates_give(LessThan(n), 2 * n + 1, lambda x: x ^ is_less(x // 2), inputs, controls)
    assert_arrays_give(LessThan(n), is_less, samples(2 * n))


@pytest.mark.parametrize(("n", "value"), [(1, 1), (5, 0), (5, 22), (80, 3**50)])
def test_constant(n, value):
    assert_gates_give(Constant(n, value), n, lambda x: x ^ value, samples(n), 2)
    assert_arrays_give(Constant(n, value), lambda _: value, [0])


def assert_multiplies(n, a, m, controls):
    inputs = samples(n, m, pow(a, -1, m))
    assert_permutes(
        ModularMultiplication(n, a, m), lambda x: a * x % m if x < m else x, inputs, controls
    )


@pytest.mark.parametrize("m", range(2, 17))
def test_every_multiplication_on_four_bits(m):
    for a in range(1, m):
        if math.gcd(a, m) == 1:
            assert_multiplies(4, a, m, controls=a % 3)


@pytest.mark.parametrize(
    ("n", "a", "m", "controls"),
    [
        (9, 256, 257, 2),
        (32, 65537, 4294967291, 0),
        (40, 3**20, 2**40, 1),
        (62, 2**61, 2**62 - 1, 1),
        (70, 2, 3, 0),
        (256, 3**150, 2**256 - 189, 1),
    ],
    ids=lambda value: str(value)[:8],
)
def test_wide_multiplication(n, a, m, controls):
    assert_multiplies(n, a, m, controls)


@cache
def cost(operator, width, controls):
    """Its Toffolis, and its scratch qubits."""
    gates, scratch = realisation(operator, width, controls, None)
    toffolis = inner_scratch = 0
    for (inner, targets, conditions), times in Counter(
        (gate.operator, len(gate.targets), len(gate.controls)) for gate in gates
    ).items():
        if inner == X:
            assert conditions <= 2
            toffolis += times * (conditions == 2)
        else:
            more, borrowed = cost(inner, targets, conditions)
            toffolis, inner_scratch = toffolis + times * more, max(inner_scratch, borrowed)
    return toffolis, scratch + inner_scratch


@pytest.mark.parametrize("controls", [0, 1, 3])
@pytest.mark.parametrize("m", [101, 128, 256])
def test_a_multiplication_costs_what_its_representative_does(m, controls):
    functions = [ModularMultiplication(8, a, m) for a in (3, 63, m - 1)]
    (representative,) = {function.representative for function in functions}
    costs = {cost(Permutation(f), 8, controls) for f in [representative, *functions]}
    assert len(costs) == 1


def test_the_costs_that_the_manual_states():
    n = 32
    product = Permutation(ModularMultiplication(n, 65537, 4294967291))
    toffolis, scratch = cost(product, n, 0)
    assert (toffolis, scratch) == (pytest.approx(12 * n * n, rel=0.02), 2 * n + 3)
    assert cost(product, n, 1)[0] <= toffolis + 6
    assert cost(Permutation(Addition(n)), 2 * n, 0) == (2 * n - 2, 0)
    assert cost(Permutation(Addition(n)), 2 * n, 1) == (3 * n - 2, 0)
    for controls in (0, 1):
        assert cost(Permutation(ConstantAddition(n, 12345)), n, controls) == (2 * n - 2, n)


@pytest.mark.parametrize("function", [ConstantAddition(7, 5), ModularMultiplication(7, 2, 127)])
def test_without_room_there_is_no_scratch(function):
    assert realisation(Permutation(function), 7, 0, 0).scratch == 0
