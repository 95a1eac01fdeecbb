"""States far past a dense vector, from source to counts, beside Q#'s sparse simulator."""

from collections.abc import Iterator, Mapping
from functools import partial
from pathlib import Path
from typing import NamedTuple

import lambdaq
from benchmarks.measuring import (
    Row,
    best_time,
    duration,
    from_counts,
    ratio,
    require,
    require_frequencies,
)

HERE = Path(__file__).parent
SHOTS = 1000
# Half of the sums carry through every bit.
_ADDEND = 2**63 - 128


class Task(NamedTuple):
    """`wanted` has the probability of every outcome, from theory."""

    title: str
    entry: str
    qsharp: str
    wanted: Mapping[int, float]


TASKS = [
    Task("GHZ state, 1,000 qubits", "ghz 1000", "Ghz(1000)", {0: 0.5, 1000: 0.5}),
    Task(
        "64-bit adder, 8 qubits in superposition",
        f"added {_ADDEND}",
        f"Added({_ADDEND}L)",
        {_ADDEND + x: 1 / 256 for x in range(256)},
    ),
]


def with_lambdaq(task: Task) -> list[int]:
    program = lambdaq.load(HERE / "engines.lq")
    return from_counts(program.run(task.entry, shots=SHOTS).counts, 10)


def with_qsharp(task: Task) -> list[int]:
    from qdk import qsharp

    qsharp.init()
    qsharp.eval((HERE / "engines.qs").read_text(encoding="utf-8"))
    return list(qsharp.run(task.qsharp, shots=SHOTS))


def table() -> Iterator[Row]:
    yield ["work", "shots", "lambdaQ", "Q#", "ratio"]
    for task in TASKS:
        times = []
        for name, contender in (("lambdaQ", with_lambdaq), ("Q#", with_qsharp)):
            seconds, outcomes = best_time(partial(contender, task))
            require(len(outcomes) == SHOTS, f"{name} gave {len(outcomes)} shots")
            require({*outcomes} <= {*task.wanted}, f"{name} found an impossible outcome")
            # A rare outcome's count is far from normal, so it is allowed a few shots more.
            require_frequencies(name, outcomes, task.wanted, slack=4 / SHOTS)
            times.append(seconds)
        yield [task.title, f"{SHOTS:,}", *map(duration, times), ratio(*times)]
