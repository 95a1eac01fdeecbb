"""Runs tests on candidates, and stops each run as soon as its verdict is known."""

import time
from collections.abc import Callable, Sequence
from enum import Enum, auto

from lambdaq.base.diagnostics import Diagnostic, LambdaQError
from lambdaq.checker.types.symbols import Symbol
from lambdaq.driver.entry import Entry, entry_for
from lambdaq.driver.runs import Run
from lambdaq.driver.verdicts import MAX_EXACT_TEST_FORKS, MAX_EXACT_TEST_PATHS, verdict
from lambdaq.evaluator.backends.simulation import Exact
from lambdaq.evaluator.codegen.linker import Linker
from lambdaq.evaluator.vm.errors import FaultError, ReachedHole, TooManyPaths
from lambdaq.reports.results import Watcher
from lambdaq.workspace.module import Module

# A wrong candidate may keep a loop from ending. One path of a test may take this part of the time.
_PATIENCE = 0.2


class OutOfTimeError(Exception):
    pass


class _TooSlowError(Exception):
    pass


class Outcome(Enum):
    PASSED = auto()
    FAILED = auto()
    TOO_SLOW = auto()
    # It stopped at a hole, or with another error.
    UNFINISHED = auto()
    BROKEN = auto()


class Judge:
    """A runner of tests, with so many seconds of the processor's time for all of them."""

    def __init__(self, seconds: float, progress: Callable[[float], None]) -> None:
        self._seconds = seconds
        self._progress = progress
        self._start = self._latest_path = time.process_time()
        self._watcher = Watcher(self._watch, lambda _: None)
        # Of the latest run that had one.
        self.error: Diagnostic | None = None
        self.outcomes: set[Outcome] = set()

    def check_time(self) -> None:
        """Raises OutOfTimeError once it is up."""
        if (spent := time.process_time() - self._start) >= self._seconds:
            raise OutOfTimeError
        self._progress(spent / self._seconds)

    def passing(self, tests: dict[str, Entry]) -> list[str]:
        """Those that pass, if all do that do not stop at another hole.

        One that fails is moved to the front, since it is likely to fail the next candidate too.
        """
        passed = []
        for name, test in tests.items():
            outcome = self.outcome(test)
            if outcome is Outcome.PASSED:
                passed.append(name)
            elif outcome is not Outcome.UNFINISHED:
                for other in [other for other in tests if other != name]:
                    tests[other] = tests.pop(other)
                return []
        return passed

    def outcome(self, test: Entry, *, to_the_end: bool = False) -> Outcome:
        """`to_the_end` goes on past a path that fails."""
        self.error, self._latest_path = None, time.process_time()
        self.check_time()
        try:
            outcome = Outcome.PASSED if self._passes(test, to_the_end) else Outcome.FAILED
        except LambdaQError as failure:
            self.error = failure.diagnostics[0]
            is_hole = isinstance(self.error.problem, ReachedHole)
            outcome = Outcome.UNFINISHED if is_hole else Outcome.BROKEN
        except (FaultError, MemoryError, RecursionError):
            outcome = Outcome.BROKEN
        except _TooSlowError:
            outcome = Outcome.TOO_SLOW
        self.outcomes.add(outcome)
        return outcome

    def _passes(self, test: Entry, to_the_end: bool) -> bool:
        run, passes = Run(test, self._watcher, 1), True
        try:
            for bit in run.paths(Exact(run.report, (MAX_EXACT_TEST_PATHS, MAX_EXACT_TEST_FORKS))):
                self._latest_path = time.process_time()
                if not (passes := passes and bool(bit)) and not to_the_end:
                    break
        except LambdaQError as failure:
            if not isinstance(failure.diagnostics[0].problem, TooManyPaths):
                raise
            return verdict(test, Watcher(lambda _: self.check_time(), lambda _: None))[0]
        return passes

    def _watch(self, _: float) -> None:
        self.check_time()
        if time.process_time() - self._latest_path > _PATIENCE * self._seconds:
            raise _TooSlowError


def linked(
    module: Module, tests: Sequence[Symbol], linker: Linker | None = None
) -> dict[str, Entry]:
    linker = linker or Linker(module)
    return {test.name: entry_for(module, test, linker) for test in tests}
