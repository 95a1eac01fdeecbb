"""WordArithmetic on networks, against Python's on every input."""

import operator
from itertools import product
from random import Random

import pytest

from lambdaq.logic.integers import WordArithmetic, constant, unsigned
from lambdaq.logic.network import NetworkBuilder
from lambdaq.logic.search import satisfying_input

OPERATIONS = {
    "add": (WordArithmetic.add, operator.add),
    "subtract": (WordArithmetic.subtract, operator.sub),
    "multiply": (WordArithmetic.multiply, operator.mul),
    "div": (lambda on, a, b: on.divide(a, b)[0], operator.floordiv),
    "mod": (lambda on, a, b: on.divide(a, b)[1], operator.mod),
    "less": (lambda on, a, b: unsigned([on.less(a, b)]), operator.lt),
    "equal": (lambda on, a, b: unsigned([on.equal(a, b)]), operator.eq),
    "square": (lambda on, a, _: on.multiply(a, a), lambda a, _: a * a),
    "cube": (lambda on, a, _: on.power(a, 3), lambda a, _: a**3),
    "select": (lambda on, a, b: on.select(on.less(a, b), a, b), min),
}


def value_at(builder, inputs, word, bits):
    found = builder.network(inputs, word.bits).run(bits, 1)
    number = sum(bit << place for place, bit in enumerate(found))
    return number - (found[-1] << len(found)) if word.low < 0 else number


@pytest.mark.parametrize("name", OPERATIONS)
def test_each_operation_is_exact_and_within_its_range(name):
    on_words, on_numbers = OPERATIONS[name]
    random = Random(name)
    for _ in range(150):
        arithmetic = WordArithmetic(builder := NetworkBuilder())
        widths = [random.randint(0, 3), random.randint(0, 3)]
        offsets = [random.choice([0, 0, 1, -1, -4, 4, random.randint(-70, 70)]) for _ in widths]
        registers = [[builder.new_input() for _ in range(width)] for width in widths]
        words = [
            arithmetic.add(unsigned(bits), constant(offset))
            for bits, offset in zip(registers, offsets, strict=True)
        ]
        result = on_words(arithmetic, *words)
        for x, y in product(*[range(1 << width) for width in widths]):
            a, b = x + offsets[0], y + offsets[1]
            if b or name not in ("div", "mod"):
                bits = [n >> k & 1 for n, w in zip((x, y), widths, strict=True) for k in range(w)]
                got = value_at(builder, registers[0] + registers[1], result, bits)
                assert (a, b, got) == (a, b, on_numbers(a, b))
                assert result.low <= got <= result.high


@pytest.mark.parametrize(
    ("operation", "ands"),
    [
        (lambda on, a, b: on.add(a, b).bits, 32),
        (lambda on, a, b: [on.less(a, b)], 32),
        (lambda on, a, b: on.multiply(a, b).bits, 32 * 32 + 32 * 31),
        # Boyar and Peralta: n less the number of ones in n.
        (lambda on, a, b: on.ones(a.bits + b.bits).bits, 63),
        (lambda on, a, _: on.divide(a, constant(256))[1].bits, 0),
    ],
    ids=["add", "less", "multiply", "ones", "mod of a power of two"],
)
def test_it_takes_the_textbook_number_of_ands(operation, ands):
    builder = NetworkBuilder()
    inputs = [builder.new_input() for _ in range(64)]
    roots = operation(WordArithmetic(builder), unsigned(inputs[:32]), unsigned(inputs[32:]))
    assert sum(gate.is_and for gate in builder.network(inputs, roots).gates) == ands


@pytest.mark.parametrize(
    ("width", "least"), [(0, 0), (3, 5), (20, 777_777), (20, None), (64, 77), (64, 2**64 - 2)]
)
def test_the_search_finds_the_least_input(width, least):
    builder = NetworkBuilder()
    inputs = [builder.new_input() for _ in range(width)]
    bound = constant(1 << width if least is None else least)
    reaches = WordArithmetic(builder).less(unsigned(inputs[::-1]), bound) ^ 1
    assert satisfying_input(builder.network(inputs, [reaches]), lambda: None) == least
