"""Runs a test, and says why it fails: how often, and which comparison was false."""

import math
from textwrap import shorten

import numpy as np

from lambdaq.base.diagnostics import LambdaQError
from lambdaq.base.recursion import on_a_roomy_stack
from lambdaq.driver.entry import Entry
from lambdaq.driver.runs import Run
from lambdaq.driver.settings import Settings
from lambdaq.evaluator.backends.simulation import Exact, Sampling, Simulation
from lambdaq.evaluator.vm.display import source_text
from lambdaq.evaluator.vm.errors import FaultError, TooManyPaths
from lambdaq.evaluator.vm.machine import Evidence
from lambdaq.evaluator.vm.values import Value
from lambdaq.reports.result_text import complex_text
from lambdaq.reports.results import Watcher
from lambdaq.simulator.choice import Policy
from lambdaq.simulator.dense.equivalence import Difference
from lambdaq.simulator.dense.kernels import Amplitudes
from lambdaq.simulator.state import State

MAX_EXACT_TEST_PATHS, MAX_EXACT_TEST_FORKS = 16_384, 4_096
TEST_SHOTS = 1024
# A test gives the same verdict on every run.
_SEED = 0
_MAX_QUOTED_LENGTH = 200
_MAX_KETS = 8


class _Failures:
    """The weight of the paths that have given 0, and the evidence of the heaviest."""

    def __init__(self) -> None:
        self.weight = 0.0
        self._heaviest = 0.0
        self._evidence: Evidence | None = None

    def gather(self, run: Run, simulation: Simulation, *, only_one: bool = False) -> None:
        for bit in run.paths(simulation):
            if not bit:
                self.weight += simulation.weight
                if simulation.weight > self._heaviest:
                    self._heaviest, self._evidence = simulation.weight, run.machine.evidence
                if only_one:
                    break

    def message(self, how_often: str) -> str:
        return "\n".join([how_often, *(_explanation(self._evidence) if self._evidence else [])])


@on_a_roomy_stack
def verdict(test: Entry, watcher: Watcher, plain: Entry | None = None) -> tuple[bool, str]:
    """Whether it is always 1, and a message. That is exact where the paths are few.

    `plain` is the same test keeping no evidence, which lets its shots go in bulk.
    """
    exact, run, policy = _Failures(), Run(test, watcher, 1), Policy(keeps_phase=False)
    try:
        exact.gather(run, Exact(run.report, (MAX_EXACT_TEST_PATHS, MAX_EXACT_TEST_FORKS), policy))
    except LambdaQError as failure:
        if not isinstance(failure.diagnostics[0].problem, TooManyPaths):
            raise
    else:
        is_certain = exact.weight > 1 - 1e-9
        how_often = (
            "it is always 0" if is_certain else f"it is 0 with probability {exact.weight:.6g}"
        )
        return (False, exact.message(how_often)) if exact.weight else (True, "")
    run = Run(plain or test, watcher, TEST_SHOTS)
    sampling = Sampling(TEST_SHOTS, _SEED, State(run.report, policy))
    shots = run.results(TEST_SHOTS, _SEED, Settings()) if plain else run.outcomes(sampling)
    if failed := sum(weight for bit, weight in shots if not bit):
        # The evidence is that of a path which fails.
        if not exact.weight:
            run = Run(test, Watcher(watcher.progress, lambda _: None), TEST_SHOTS)
            exact.gather(run, Sampling(TEST_SHOTS, _SEED, State(run.report, policy)), only_one=True)
        return False, exact.message(f"it is 0 on {failed:,.0f} of {TEST_SHOTS:,} shots")
    if exact.weight:
        return False, exact.message(f"it is 0 with probability {exact.weight:.6g} or more")
    return True, f"it is 1 on {TEST_SHOTS:,} shots; its paths are too many to follow"


def _explanation(evidence: Evidence) -> list[str]:
    site, detail = evidence
    heading = f"`{_short(site.text)}` is false, at {site.file_and_line}"
    if isinstance(detail, Difference):
        # Enough digits to show the difference, apart from any global phase.
        overlap = np.vdot(detail.second, detail.first)
        gap = abs(detail.first - detail.second * np.exp(1j * np.angle(overlap))).max()
        places = max(4, 2 - math.floor(math.log10(max(gap, 1e-12))))
        given, first, second = (_kets(state, places) for state in detail)
        return [heading, f"given:  {given}", f"first:  {first}", f"second: {second}"]
    left, right = map(_quoted, detail)
    return [heading, f"left:  {left}", f"right: {right}"]


def _quoted(value: Value) -> str:
    try:
        text = source_text(value)
    except FaultError:
        return "a value too long to show"
    return text if len(text) <= _MAX_QUOTED_LENGTH else text[:_MAX_QUOTED_LENGTH] + "…"


def _short(text: str) -> str:
    return shorten(text, _MAX_QUOTED_LENGTH, placeholder="…")


def _kets(state: Amplitudes, places: int) -> str:
    width = len(state).bit_length() - 1
    present = np.flatnonzero(abs(state) >= 10.0**-places).tolist()
    terms = []
    for index in present[:_MAX_KETS]:
        amplitude = complex(state[index])
        factor = complex_text(amplitude, places)
        has_two_parts = any(sign in factor[1:].replace("e-", "") for sign in "+-")
        factor = {"1": "", "-1": "-"}.get(factor, f"({factor}) " if has_two_parts else f"{factor} ")
        terms.append(f"{factor}|{index:0{width}b}>")
    return " + ".join(terms + ["…"] * (len(present) > _MAX_KETS)).replace("+ -", "- ")
