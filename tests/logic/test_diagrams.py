"""Decision diagrams, against running the network on every input."""

from random import Random

import pytest

from lambdaq.logic import diagrams
from lambdaq.logic.diagrams import DecisionDiagrams
from lambdaq.logic.integers import WordArithmetic, constant
from lambdaq.logic.network import FALSE, TRUE, NetworkBuilder
from lambdaq.logic.search import satisfying_input


@pytest.mark.parametrize("seed", range(10))
def test_literals_contradict_if_no_input_makes_them_all_hold(seed):
    random, builder = Random(seed), NetworkBuilder()
    inputs = [builder.new_input() for _ in range(5)]
    literals, decided, answers = [FALSE, *inputs], DecisionDiagrams(builder), set()

    def some(count):
        return [random.choice(literals) ^ random.getrandbits(1) for _ in range(count)]

    for _ in range(200):
        literals.append(random.choice([builder.both, builder.xor])(*some(2)))
        asked = some(random.randint(0, 4))
        network = builder.network(inputs, [builder.all(asked)])
        answers.add(is_never := satisfying_input(network, lambda: None) is None)
        assert decided.contradict(asked) == is_never
    assert answers == {False, True}


@pytest.mark.parametrize(("steps", "is_shown"), [(diagrams.MAX_STEPS, True), (100, False)])
def test_past_its_steps_it_shows_nothing(steps, is_shown, monkeypatch):
    monkeypatch.setattr(diagrams, "MAX_STEPS", steps)
    arithmetic = WordArithmetic(builder := NetworkBuilder())
    bits = [builder.new_input() for _ in range(25)]
    is_none = arithmetic.equal(arithmetic.ones(bits), constant(0))
    assert DecisionDiagrams(builder).contradict([TRUE, is_none, bits[7]]) == is_shown
