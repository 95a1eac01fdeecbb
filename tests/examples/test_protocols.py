"""Coins, teleportation, codes and loops, against the mathematics."""

import cmath
import math
from itertools import product

import numpy as np
import pytest
from qiskit import qasm3
from support import aer_frequencies, assert_close

BIT_PAIRS = list(product((0, 1), repeat=2))
# A state in which both a flipped bit and a wrong phase would show.
PREPARED = "U 1 2 0 |0>"
AMPLITUDES = np.array([math.cos(0.5), cmath.exp(2j) * math.sin(0.5)])


def assert_always_in_state(branches, wanted):
    """Each way that the measurements fall leaves the one qubit so, up to a global phase."""
    assert sum(branch.probability for branch in branches) == pytest.approx(1)
    for branch in branches:
        got = [branch.amplitudes.get(ket, 0) for ket in "01"]
        assert abs(np.vdot(wanted, got)) == pytest.approx(1)


def test_coins(example):
    coin = example("coin")
    assert_close(coin.probabilities(), {"0": 0.5, "1": 0.5})
    assert_close(coin.probabilities("biased 0.3"), {"0": 0.7, "1": 0.3})
    assert_close(coin.probabilities("die"), {str(face): 1 / 8 for face in range(8)})


@pytest.mark.parametrize(("name", "function"), [("teleport", "teleport"), ("closures", "hop")])
def test_teleportation_keeps_the_state(example, name, function):
    assert_always_in_state(example(name).state(f"{function} ({PREPARED})"), AMPLITUDES)


@pytest.mark.parametrize(("z", "x"), BIT_PAIRS)
def test_superdense_coding_delivers_the_message_to_the_receiver_alone(example, z, x):
    superdense = example("superdense")
    assert_close(superdense.probabilities(f"transmit ({z}, {x})"), {f"{z}{x}": 1})
    assert_close(superdense.probabilities(f"intercept ({z}, {x})"), {"0": 0.5, "1": 0.5})


@pytest.mark.parametrize(
    "noise", ["a, b, c", "X a, b, c", "a, X b, c", "a, b, X c", "a, Rx 0.7 b, c"]
)
def test_the_code_repairs_one_flip_or_a_part_of_one(example, noise):
    entry = f"through (\\(a, b, c) -> ({noise})) ({PREPARED})"
    assert_always_in_state(example("bit_flip_code").state(entry), AMPLITUDES)


def test_the_code_fails_when_most_qubits_flip(example):
    failing = 3 * 0.1**2 * 0.9 + 0.1**3
    assert_close(example("bit_flip_code").probabilities(), {"0": 1 - failing, "1": failing})


def test_one_attempt_rotates_or_does_no_harm(example):
    repeat = example("repeat_until_success")
    undone = "when worked (Rz (-(acos (3 / 5)))) q"
    entry = f"let (worked, q) = attempt ({PREPARED}) in {undone}"
    assert_always_in_state(repeat.state(entry), AMPLITUDES)
    assert_close(repeat.distribution("attempt |+>").marginals[0], {"0": 3 / 8, "1": 5 / 8})


def test_repeating_until_success(example):
    counts = example("repeat_until_success").run(shots=4000, seed=1).counts
    assert counts["1"] / 4000 == pytest.approx(0.2, abs=0.025)


def test_a_bounded_repeat_exports(example):
    entry = "let (worked, q) = rotateWithin 2 |+> in (worked, H q)"
    failing = (3 / 8) ** 2
    wanted = {"00": failing, "10": 0.8 * (1 - failing), "11": 0.2 * (1 - failing)}
    repeat = example("repeat_until_success")
    assert_close(repeat.probabilities(entry), wanted)
    assert_close(aer_frequencies(qasm3.loads(repeat.qasm(entry))), wanted, 0.04)


@pytest.mark.parametrize("steps", [0, 1, 3, 7, 12])
def test_the_quantum_walk(example, steps):
    left, right = np.zeros((2, 2 * steps + 1), complex)
    left[steps], right[steps] = 1 / math.sqrt(2), 1j / math.sqrt(2)
    for _ in range(steps):
        left, right = np.array([np.roll(left + right, -1), np.roll(left - right, 1)]) / math.sqrt(2)
    wanted = {str(x - steps): p for x, p in enumerate(abs(left) ** 2 + abs(right) ** 2)}
    assert_close(example("quantum_walk").probabilities(f"walk step {steps}"), wanted)


def test_a_watched_walk_is_binomial(example):
    wanted = {str(2 * k - 6): math.comb(6, k) / 2**6 for k in range(7)}
    assert_close(example("quantum_walk").probabilities("walk watchedStep 6"), wanted)
