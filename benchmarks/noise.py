"""A noisy repetition code, from source to the count of its failures, beside Stim with NumPy."""

from collections.abc import Iterator
from math import comb
from pathlib import Path

import numpy as np
import stim

import lambdaq
from benchmarks.measuring import Row, best_time, duration, ratio, require

DISTANCE = ROUNDS = 15
NOISE = 0.02
SHOTS = 1_000_000
_BATCH = 125_000


def with_lambdaq() -> int:
    program = lambdaq.load(Path(__file__).with_suffix(".lq"))
    return program.run("outvoted", args=[DISTANCE, ROUNDS, NOISE], shots=SHOTS).counts.get("1", 0)


def with_stim() -> int:
    data, helpers = range(DISTANCE), range(DISTANCE, 2 * DISTANCE - 1)
    cycle = stim.Circuit()
    cycle.append("X_ERROR", data, NOISE)
    for left, helper in enumerate(helpers):
        cycle.append("CX", [left, helper, left + 1, helper])
    cycle.append("X_ERROR", helpers, NOISE)
    cycle.append("MR", helpers)
    circuit = cycle * ROUNDS
    circuit.append("M", data)
    failures = 0
    for _ in range(SHOTS // _BATCH):
        # Without noise every bit is 0, so its flips are its values.
        simulator = stim.FlipSimulator(batch_size=_BATCH)
        simulator.do(circuit)
        last = np.unpackbits(simulator.get_measurement_flips(bit_packed=True)[-DISTANCE:], axis=1)
        failures += int(np.count_nonzero(last.sum(axis=0, dtype=np.uint8) > DISTANCE // 2))
    return failures


def failure_probability() -> float:
    """That most qubits are flipped an odd number of times."""
    odd = (1 - (1 - 2 * NOISE) ** ROUNDS) / 2
    majorities = range(DISTANCE // 2 + 1, DISTANCE + 1)
    return sum(comb(DISTANCE, k) * odd**k * (1 - odd) ** (DISTANCE - k) for k in majorities)


def table() -> Iterator[Row]:
    yield ["work", "shots", "lambdaQ", "Stim with NumPy", "ratio"]
    expected, times = SHOTS * failure_probability(), []
    for name, contender in (("lambdaQ", with_lambdaq), ("Stim", with_stim)):
        seconds, failures = best_time(contender)
        is_likely = abs(failures - expected) < 5 * expected**0.5
        require(is_likely, f"{name} found {failures} failures, and theory gives {expected:.0f}")
        times.append(seconds)
    title = f"repetition code, distance {DISTANCE}, {ROUNDS} rounds"
    yield [title, f"{SHOTS:,}", *map(duration, times), ratio(*times)]
