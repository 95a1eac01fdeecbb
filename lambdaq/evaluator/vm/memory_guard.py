"""Stops a run that grows without end, before the system has to."""

import sys
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from itertools import islice
from time import monotonic
from types import FrameType
from typing import TypeVar

from lambdaq.base.diagnostics import PastLimit
from lambdaq.evaluator.vm.code import FIRST_ARGUMENT, SELF, TRANSLATION_FILE, Frame
from lambdaq.evaluator.vm.errors import FaultError
from lambdaq.evaluator.vm.faults import ENDLESS_ADVICE, out_of_memory
from lambdaq.evaluator.vm.values import Closure, Value

# About 600 MiB of small objects.
MAX_LIVE_OBJECTS = 8_000_000
MAX_DIRECT_CALLS = 2_000_000
_USABLE_SHARE = 0.9
# The clock decides when to look, since one call may make a list of millions.
_SECONDS_BETWEEN_CHECKS = 0.1
_CALLS_EXAMINED = 4_000
_SUSPICIOUS_DEPTH = 200

_Frame = TypeVar("_Frame")


class MemoryGuard:
    """Looks, ten times a second, at how much a run holds."""

    def __init__(self) -> None:
        self.next_check = monotonic() + _SECONDS_BETWEEN_CHECKS
        self._objects_at_start = sys.getallocatedblocks()

    def check(self, waiting: Iterable[Frame]) -> None:
        """`waiting` has the frames on the machine's stack, innermost first."""
        from lambdaq.simulator.memory import share_in_use

        python_frames = list(islice(_python_frames(), _CALLS_EXAMINED))
        direct = [frame for frame in python_frames if _is_translation(frame)]
        for function, arguments in _open_calls(direct, waiting, _SUSPICIOUS_DEPTH):
            _require_an_end(function, arguments, may_fail=False)
        objects = sys.getallocatedblocks() - self._objects_at_start
        # The frames of direct calls are no objects. The innermost tell how many go to a call.
        frames = MAX_DIRECT_CALLS * len(python_frames) // max(len(direct), 1)
        if objects > MAX_LIVE_OBJECTS or _is_deeper_than(frames):
            raise FaultError(PastLimit, "this run holds too many values and calls", ENDLESS_ADVICE)
        if share_in_use() > _USABLE_SHARE:
            raise out_of_memory()
        self.next_check = monotonic() + _SECONDS_BETWEEN_CHECKS


def require_ends(stepped: Iterable[Frame], *, may_fail: bool) -> None:
    """Refuses any call under way, however shallow, that is sure never to return."""
    direct = filter(_is_translation, islice(_python_frames(), _CALLS_EXAMINED))
    for function, arguments in _open_calls(direct, stepped, 1):
        _require_an_end(function, arguments, may_fail=may_fail)


def _python_frames() -> Iterator[FrameType]:
    frame: FrameType | None = sys._getframe(1)
    while frame:
        yield frame
        frame = frame.f_back


def _is_translation(frame: FrameType) -> bool:
    return frame.f_code.co_filename == TRANSLATION_FILE and frame.f_code.co_argcount > 0


def _is_deeper_than(frames: int) -> bool:
    try:
        sys._getframe(min(frames, sys.getrecursionlimit()))
    except ValueError:
        return False
    return True


def _open_calls(
    direct: Iterable[FrameType], stepped: Iterable[Frame], fewest: int
) -> Iterator[tuple[Closure, Sequence[Value]]]:
    """The innermost call of each function that has at least so many under way."""
    for frame in _commonest(direct, lambda frame: id(frame.f_code), fewest):
        yield frame.f_locals["closure"], frame.f_locals["arguments"]
    of_calls = filter(_is_of_a_call, islice(stepped, _CALLS_EXAMINED))
    for slots in _commonest(of_calls, lambda slots: slots[SELF].code, fewest):
        yield slots[SELF], slots[FIRST_ARGUMENT:][: slots[SELF].arity]


def _is_of_a_call(frame: Frame) -> bool:
    """The machine also keeps shorter frames of its own, in which a result may be a closure."""
    function = frame[SELF] if len(frame) > SELF else None
    return type(function) is Closure and len(frame) > FIRST_ARGUMENT + function.arity


def _commonest(
    frames: Iterable[_Frame], function: Callable[[_Frame], Hashable], fewest: int
) -> list[_Frame]:
    counts = Counter(map(function, frames := list(frames)))
    innermost = {function(frame): frame for frame in reversed(frames)}
    return [frame for key, frame in reversed(innermost.items()) if counts[key] >= fewest]


def _require_an_end(function: Closure, arguments: Sequence[Value], *, may_fail: bool) -> None:
    if (code := function.code).never_returns(function, arguments, may_fail):
        is_named = code.location and code.name.replace("'", "").isidentifier()
        message = f"`{code.name}` calls itself" if is_named else "this recursion goes on"
        message += " without end"
        raise FaultError(PastLimit, message, "give it a base case, and see that its calls reach it")
