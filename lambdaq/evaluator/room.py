"""Stops a run that grows without end, before the system has to."""

import sys
from time import monotonic

from lambdaq.diagnostics import PastLimit
from lambdaq.evaluator.problems import FaultError

# About 600 MiB of small objects.
MAX_LIVE_OBJECTS = 8_000_000
_USABLE_SHARE = 0.9
# The clock decides when to look, since one call may make a list of millions.
_SECONDS_BETWEEN_CHECKS = 0.1
_ADVICE = "look for a recursion that never ends"


class Room:
    def __init__(self) -> None:
        self.next_check = monotonic() + _SECONDS_BETWEEN_CHECKS
        self._objects_at_start = sys.getallocatedblocks()

    def check(self) -> None:
        from lambdaq.simulator.memory import share_in_use

        if sys.getallocatedblocks() - self._objects_at_start > MAX_LIVE_OBJECTS:
            raise FaultError(PastLimit, "this run holds too many values and calls", _ADVICE)
        if share_in_use() > _USABLE_SHARE:
            raise out_of_memory()
        self.next_check = monotonic() + _SECONDS_BETWEEN_CHECKS


def out_of_memory() -> FaultError:
    return FaultError(PastLimit, "this needs more memory than there is", _ADVICE)
