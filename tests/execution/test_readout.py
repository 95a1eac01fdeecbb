"""Classical work on all the outcomes at once gives what it does on each path."""

from collections import Counter
from itertools import product
from math import asin, sqrt

import pytest
from logic.functions import program_text
from support import assert_close, failure, program

from lambdaq.base.diagnostics import LambdaQError
from lambdaq.driver import bulk
from lambdaq.evaluator.vm.machine import Machine

INPUTS = [list(bits) for bits in product((0, 1), repeat=6)]
COINS = "coins n = measureAll (map (bitFlip 0.5) (qubits n))\n"


@pytest.fixture
def calls(monkeypatch):
    """Counts the ticks of every machine, each some thousands of calls."""
    ticks, tick = Counter(), Machine.tick
    monkeypatch.setattr(Machine, "tick", lambda self: (ticks.update(["ticks"]), tick(self))[1])
    return ticks


@pytest.mark.parametrize("seed", range(12))
def test_a_generated_function_of_measured_bits(seed):
    loaded = program(program_text(seed) + COINS)
    rows = zip(
        *[loaded.evaluate(f"map {f}", args=[INPUTS]) for f in ("number", "test")], strict=True
    )
    wanted = Counter("".join(str(int(bit)) for bit in [*number, test]) for number, test in rows)
    wanted = {outcome: count / 64 for outcome, count in wanted.items()}
    # The test also decides a gate.
    entry = "let bits = coins 6 in (number bits, when (test bits) X |0>)"
    assert_close(loaded.probabilities(entry), wanted)
    assert_close(loaded.probabilities(entry, engine="dense"), wanted)
    assert set(loaded.run(entry, shots=20_000, seed=1).counts) == set(wanted)


@pytest.mark.parametrize(
    ("work", "wanted"),
    [
        (
            "if a then Some (toInt [b, c] - 2) else None",
            {"None": 4, "Some (-2)": 1, "Some (-1)": 1},
        ),
        ("toInt [a, b] * 2 ^ 70 - 2 ^ 71", {str(-(2**71)): 2, "0": 2, str(2**70): 2}),
        ("filter id [a, b, c]", {"[]": 1, "1": 3, "11": 3, "111": 1}),
        ('if a && b then "both" else show c', {'"both"': 2, '"0"': 3, '"1"': 3}),
        ("sqrt (toFloat (toInt [a, b] * 1024 ^ 2)) > 1200", {"0": 4, "1": 4}),
    ],
)
def test_results_of_every_form(work, wanted):
    loaded = program(
        f"data Maybe = None | Some Int\n{COINS}main = let [a, b, c] = coins 3 in {work}"
    )
    found = loaded.probabilities()
    assert {outcome: round(8 * found[outcome]) for outcome in wanted} == wanted


@pytest.mark.parametrize(
    "work",
    [
        "div 1 (ones bits - 8)",
        "let _ = div 1 (ones bits - 8) in 0",
        'if all id bits then fail "all" else measure |+>',
        "at (ones bits) X (qubits 8)",
    ],
)
def test_a_failure_shows_just_if_some_shot_meets_it(work):
    loaded = program(f"f p = let bits = measureAll (map (bitFlip p) (qubits 8)) in {work}")
    assert failure(loaded.run, "f 0.9", seed=1).code in ("runtime", "bad-size")
    assert loaded.run("f 0.01", seed=1).shots == 1024
    with pytest.raises(LambdaQError):
        loaded.probabilities("f 0.1")


def test_a_result_of_many_outcomes_is_not_computed_for_each(calls):
    loaded = program(
        """
        cut bits = sum (map (\\k -> toInt [nth k bits != nth (mod (k + 1) 14) bits]) (range 0 14))
        main = cut (map measure (map H (qubits 14)))
        """
    )
    # A ring is cut at an even number of its edges, and each such set is as likely as any other.
    assert loaded.probabilities()["2"] == pytest.approx(14 * 13 / 2 / 2**13)
    assert calls["ticks"] < 10


def test_a_correction_may_depend_on_many_bits(calls):
    loaded = program(
        COINS
        + "main = let bits = coins 60 in (ones bits > 30) == measure (when (ones bits > 30) X |0>)"
    )
    assert loaded.run(shots=100_000).counts == {"1": 100_000}
    assert calls["ticks"] < 10


def test_a_program_that_prints_still_does_so_on_each_path(capsys):
    program(COINS + "main = print (coins 3)").probabilities()
    assert len(set(capsys.readouterr().err.splitlines())) == 8


def test_a_back_ends_bits_get_the_same_classical_work():
    loaded = program(
        "main = let bits = measureAll (map H (qubits 18)) in parity bits == parity (reverse bits)"
    )
    assert loaded.run(backend="aer", shots=5_000).counts == {"1": 5_000}


@pytest.mark.parametrize(("chance", "switches"), [(0.001, 0), (0.1, 12)])
def test_going_over_to_bulk_does_not_depend_on_the_sample(chance, switches, monkeypatch):
    """At 0.001 there are 9 paths or so. To give up only the larger samples would lose ones."""
    found, real = [], bulk.results_in_bulk
    monkeypatch.setattr(bulk, "results_in_bulk", lambda *a: found.append(real(*a)) or found[-1])
    loaded = program(
        "spin k = if k == 0 then 0 else spin (k - 1)\n"
        f"coin _ = measure (Ry {2 * asin(sqrt(chance))} |0>)\n"
        "main = ones (map coin (range 0 14)) + spin 600"
    )
    runs = [loaded.run(shots=1000, seed=seed).counts for seed in range(12)]
    assert sum(map(bool, found)) == switches
    ones = sum(int(outcome) * count for counts in runs for outcome, count in counts.items())
    wanted = 12 * 1000 * 14 * chance
    assert abs(ones - wanted) < 4 * sqrt(wanted)
