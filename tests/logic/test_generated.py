"""Generated functions: their circuits agree with the evaluator on every input.

ORACLE_SEEDS says how many to try.
"""

import os
from itertools import product

import numpy as np
import pytest
from logic.functions import program_text
from support import program

SEEDS = range(int(os.environ.get("ORACLE_SEEDS", "20")))
# Too wide for a table, so that the network must be used.
WIDE = 22
INPUTS = [list(bits) for bits in product((0, 1), repeat=6)]


def on_basis_states(circuit, states):
    """Where a Qiskit circuit takes each row of bits, and with which sign. Its scratch must be 0.

    A Hadamard may only turn a Toffoli into a sign, so it is enough to note which qubits it turned.
    """
    bits = np.zeros((circuit.num_qubits, len(states)), bool)
    bits[: len(states[0])] = np.array(states).T
    signs = np.full(len(states), np.exp(1j * circuit.global_phase))
    turned = set()
    for instruction in circuit.data:
        wires = [circuit.find_bit(qubit).index for qubit in instruction.qubits]
        *controls, target = wires
        if (name := instruction.name) == "h":
            turned ^= {target}
        elif name in ("z", "cz") or (name == "ccx" and turned == {target}):
            signs[bits[wires].all(axis=0)] *= -1
        else:
            assert name in ("x", "cx", "ccx")
            assert not turned
            bits[target] ^= bits[controls].all(axis=0)
    assert not turned
    assert not bits[len(states[0]) :].any()
    return bits[: len(states[0])].T.astype(int).tolist(), signs.real.round(9).tolist()


@pytest.mark.parametrize("seed", SEEDS)
def test_a_circuit_computes_its_function_and_clears_its_scratch(seed):
    loaded = program(
        program_text(seed)
        + f"plain : Unitary ([Qubit; {WIDE}], [Qubit; 5])\nplain = oracle number\n"
        + f"marked : Unitary [Qubit; {WIDE}]\nmarked = phaseOracle test\n"
    )
    numbers = np.array(loaded.evaluate("map number", args=[INPUTS]), int)
    marks = loaded.evaluate("map test", args=[INPUTS])
    xs = [x + [0] * (WIDE - 6) for x in INPUTS]
    ys = np.random.default_rng(seed).integers(2, size=numbers.shape)
    before = np.hstack([xs, ys]).tolist()
    after = np.hstack([xs, ys ^ numbers]).tolist()
    signs, unsigned = [1 - 2 * mark for mark in marks], [1] * len(xs)

    def both_ways(off, on):
        return [[0, *row] for row in off] + [[1, *row] for row in on]

    for entry, given, wanted in [
        ("plain", before, (after, unsigned)),
        ("adjoint plain", after, (before, unsigned)),
        ("control plain", both_ways(before, before), (both_ways(before, after), unsigned * 2)),
        ("marked", xs, (xs, signs)),
        ("control (adjoint marked)", both_ways(xs, xs), (both_ways(xs, xs), unsigned + signs)),
    ]:
        assert on_basis_states(loaded.to_qiskit(entry), given) == wanted, entry
    # The simulator runs the network itself.
    outcomes = loaded.probabilities("oracle number (map H (qubits 6), qubits 5)")
    rows = np.hstack([INPUTS, numbers])
    assert sorted(outcomes) == ["".join(map(str, row)) for row in rows]
