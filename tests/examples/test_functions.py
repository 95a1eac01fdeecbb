"""QAL's results: closures, higher-order functions and recursion, on qubits."""

import math

import pytest
from support import assert_close, findings


def test_a_closure_keeps_its_qubit_until_it_is_called(example):
    closures = example("closures")
    assert_close(closures.probabilities("seal |0> I"), {"0": 1})
    assert_close(closures.probabilities("seal |-> I"), {"0": 0.5, "1": 0.5})
    assert_close(closures.probabilities("opened"), {"1": 1})
    assert_close(closures.probabilities(), {"0": 1})


def test_map_over_a_register(example):
    assert_close(example("registers").probabilities("allOnes 3"), {"111": 1})


@pytest.mark.parametrize("n", range(5))
def test_a_gate_applied_n_times(example, n):
    assert_close(example("registers").probabilities(f"times {n} X |0>"), {str(n % 2): 1})


def test_a_fold_finds_the_parity_without_measuring(example):
    (branch,) = example("registers").state("parity (map H (qubits 3))")
    wanted = {f"{x:03b}{x.bit_count() % 2}": 1 / math.sqrt(8) for x in range(8)}
    assert_close(branch.amplitudes, wanted)


def test_the_ghz_state(example):
    (branch,) = example("registers").state()
    assert_close(branch.amplitudes, {"00000": math.sqrt(0.5), "11111": math.sqrt(0.5)})


@pytest.mark.parametrize(
    ("body", "twice"),
    [
        ("let outer () = (let turned = H q in \\() -> turned) in (outer () (), q)", "q"),
        ("let alias = q in CNOT (alias, q)", "q"),
        ("let flipped = X q in (flipped, q)", "q"),
        ("let read () = measure q in (read (), read ())", "read"),
    ],
)
def test_cloning_is_caught_before_the_run(body, twice):
    assert findings(f"main = let q = |0> in {body}") == [("used-twice", twice)]
