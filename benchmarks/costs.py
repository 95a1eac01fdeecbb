"""Times `lambdaq cost` on circuits that are far too long to write."""

import math
from collections.abc import Iterator
from itertools import chain, count
from pathlib import Path

import lambdaq
from benchmarks.measuring import Row, best_time, duration, require
from lambdaq.reports.results import Cost

EXAMPLES = Path(__file__).resolve().parent.parent / "examples"
_MINUTE = 60


def _counted(example: str, entry: str) -> tuple[float, Cost]:
    """From source, and once: a second count would find its operators already written."""
    return best_time(lambda: lambdaq.load(EXAMPLES / f"{example}.lq").cost(entry), repeats=1)


def _row(work: str, seconds: float, cost: Cost) -> Row:
    return [work, f"{cost.qubits:,}", f"{cost.toffoli:,}", duration(seconds)]


def table() -> Iterator[Row]:
    yield ["circuit", "qubits", "Toffolis", "time to count"]
    seconds, cost = _counted("grover", "find 64 12345")
    rounds = math.floor(math.pi / 4 * 2**32)
    require(cost.toffoli > 0 and cost.toffoli % rounds == 0, "Grover's rounds are miscounted")
    yield _row(f"Grover on 64 bits, {rounds:,} rounds", seconds, cost)
    for bits in chain([256, 512], count(1024, 256)):
        work = f"Shor on {bits:,} bits"
        try:
            seconds, cost = _counted("shor", f"factor (2 ^ {bits} - 3)")
        except lambdaq.LambdaQError as error:
            if error.diagnostics[0].code != "limit":
                raise
            yield [work, "", "", "stops with `limit`"]
            return
        # There are 2n multiplications, of 12n² Toffolis each.
        require(math.isclose(cost.toffoli, 24 * bits**3, rel_tol=0.01), "Shor is miscounted")
        yield _row(work, seconds, cost)
        if seconds > _MINUTE:
            return
