"""Sums of many Pauli strings, against Qiskit."""

import numpy as np
import pytest
from qiskit.quantum_info import SparsePauliOp, Statevector, random_statevector

import lambdaq

PROGRAM = lambdaq.loads("""
-- A group of qubits for each list of amplitudes, with the register then put in another order.
energy terms states order =
  expectation terms (\\() -> on order reverse (concatMap prepare states))

ghz n = for (range 1 n) (\\k -> at2 0 k CNOT) (at 0 H (qubits n))
""")


@pytest.mark.parametrize("alphabet", ["IZ", "IXYZ", "IIIY"])
@pytest.mark.parametrize("widths", [[1], [2], [5], [8], [1, 1, 1], [3, 1, 2]], ids=str)
def test_random_strings_in_random_groups(widths, alphabet):
    random, width = np.random.default_rng(1), sum(widths)
    states = [random_statevector(2**own, seed).data for seed, own in enumerate(widths)]
    terms = [(random.normal(), "".join(random.choice([*alphabet], width))) for _ in range(300)]
    order = random.permutation(width)
    whole = Statevector(states[0])
    for state in states[1:]:
        whole = whole.tensor(Statevector(state))
    axes = np.arange(width)
    axes[order] = order[::-1]
    whole = Statevector(whole.data.reshape([2] * width).transpose(axes).reshape(-1))
    weights, strings = zip(*terms, strict=True)
    wanted = whole.expectation_value(SparsePauliOp(strings, weights)).real
    assert PROGRAM.evaluate("energy", args=[terms, states, order]) == pytest.approx(wanted)


def test_no_terms_and_no_qubits():
    assert PROGRAM.evaluate("expectation [] (\\() -> qubits 2)") == 0
    assert PROGRAM.evaluate('expectation [(2, ""), (3, "")] (\\() -> [])') == 5


@pytest.mark.parametrize(("gate", "of_xs"), [("I", 1), ("T", 0.5**0.5)])
def test_a_state_too_wide_for_a_vector(gate, of_xs):
    terms = [(1, "X" * 100), (10, "Z" + "I" * 98 + "Z"), (100, "Z" + "I" * 99), (1000, "I" * 100)]
    entry = f"\\terms -> expectation terms (\\() -> at 0 {gate} (ghz 100))"
    assert PROGRAM.evaluate(entry, args=[terms]) == pytest.approx(1010 + of_xs)
