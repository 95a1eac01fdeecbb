"""Moves through a run in both directions.

Nothing is ever undone. The past is reached by a replay from the start, which takes the same path,
since the seed and the chosen outcomes decide it. Another outcome is reached in the same way.
"""

from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from itertools import islice
from typing import Literal, NamedTuple, Protocol, TypeAlias

from lambdaq.base.diagnostics import Diagnostic, LambdaQError
from lambdaq.base.recursion import deep_recursion, on_a_roomy_stack
from lambdaq.checker.types.printing import show_type
from lambdaq.checker.types.terms import BIT, Var
from lambdaq.debugger.breakpoints import Breakpoint, Breakpoints
from lambdaq.debugger.calls import Call
from lambdaq.debugger.execution import Execution, Returned
from lambdaq.debugger.expressions import Evaluator
from lambdaq.debugger.frames import StackFrame
from lambdaq.debugger.instrumentation import Point
from lambdaq.debugger.refusal import RefusalError
from lambdaq.evaluator.primitives.oracle_functions import MAX_WATCHED_INPUTS
from lambdaq.evaluator.vm.code import CONTEXT
from lambdaq.workspace.module import Module

Reason: TypeAlias = Literal["entry", "step", "breakpoint", "pause", "exception", "outcome"]
_MAX_REMEMBERED_DEPTHS = 100_000


class Move(Enum):
    CONTINUE = auto()
    INTO = auto()
    OVER = auto()
    OUT = auto()
    BACK = auto()
    REVERSE = auto()
    # To just after the measurement whose outcome has been changed.
    AGAIN = auto()


class Launch(NamedTuple):
    module: Module
    entry: str
    seed: int
    outcomes: Sequence[int]
    stops_on_entry: bool


@dataclass
class Stop:
    """A run that is standing still. `remark` says why a breakpoint's condition has no value."""

    execution: Execution
    reason: Reason
    returned: Returned | None = None
    error: Diagnostic | None = None
    breakpoints: Sequence[Breakpoint] = ()
    remark: str = ""

    def frames(self, most: int) -> list[StackFrame]:
        """The innermost calls, from the inside."""
        frames: list[StackFrame] = []
        site = self.error.location if self.error else None
        for call in islice(self.execution.stack.calls(), most):
            frames.append(StackFrame(call, site, None if frames else self.returned))
            site = call.frame[CONTEXT].site
        return frames


class User(Protocol):
    """Whoever directs the session. Any of these methods may raise, to end it."""

    def stopped(self, stop: Stop) -> Move:
        """Waits until the user knows where to go."""

    def attend(self) -> None:
        """Is called often while the program runs."""

    def printed(self, text: str) -> None: ...

    def notice(self, text: str) -> None: ...


class _Goal(NamedTuple):
    """Where to stop next. A replay passes the breakpoints by."""

    is_met: Callable[[Call, bool], bool]
    reason: Reason = "step"
    is_replay: bool = False


_NOWHERE = _Goal(lambda *_: False)
_START = _Goal(lambda *_: True, "entry")


class _RewindError(Exception):
    """The run is to begin again."""


class Timeline:
    """All the runs of one debugging session."""

    def __init__(self, launch: Launch, breakpoints: Breakpoints, user: User) -> None:
        self.evaluator = Evaluator(launch.module, user.printed)
        # By the index of their measurement.
        self.chosen = dict(enumerate(launch.outcomes))
        self.is_pause_wanted = False
        self._launch = launch
        self._breakpoints = breakpoints
        self._user = user
        self._goal = _START if launch.stops_on_entry else _NOWHERE
        self._changed = 0
        # The ids of the breakpoints that the user knows to be in compiled oracles.
        self._explained: set[int] = set()
        # The furthest that any run has come on the present path: its bits, and how much it printed.
        self._bits = bytearray()
        self._shown = 0

    @on_a_roomy_stack
    def run(self) -> str:
        """The outcome. Raises LambdaQError if the user goes on from an error."""
        with deep_recursion():
            while True:
                try:
                    return self._run_once()
                except _RewindError:
                    continue

    def choose(self, index: int, bit: int) -> bool:
        """Sets a measurement's outcome. True if that changes the past: move AGAIN then."""
        made = self._execution.path.measurements
        if index >= len(made):
            self.chosen[index] = bit
            return False
        if objection := made[index].objection_to(bit, index):
            raise RefusalError(objection)
        if made[index].bit == bit:
            return False
        # What was chosen for later measurements was meant for another path.
        self.chosen = {k: kept for k, kept in self.chosen.items() if k < index} | {index: bit}
        self._changed = index
        return True

    def _run_once(self) -> str:
        launch = self._launch
        self._execution = Execution(launch.seed, self.chosen, self)
        self._prints = 0
        # The latest stop point at each depth that a step back could reach, the deepest last.
        self._trail: deque[tuple[int, int]] = deque(maxlen=_MAX_REMEMBERED_DEPTHS)
        try:
            return self._execution.run(launch.module, launch.entry)
        except LambdaQError as failure:
            self._execution.moment += 1
            self._stop(Stop(self._execution, "exception", error=failure.diagnostics[0]))
            raise

    # What a run reports

    def on_moment(self, call: Call, returned: Returned | None) -> None:
        self._user.attend()
        goal, execution = self._goal, self._execution
        is_met = goal.is_met(call, returned is not None)
        is_watched = not (returned or goal.is_replay) or (is_met and goal.reason == "breakpoint")
        if is_watched and (stop := self._at_breakpoint(call)):
            self._stop(stop)
        elif is_met:
            self._stop(Stop(execution, goal.reason, returned))
        elif self.is_pause_wanted and not returned:
            self._stop(Stop(execution, "pause"))
        if not returned:
            while self._trail and self._trail[-1][0] >= call.depth:
                self._trail.pop()
            self._trail.append((call.depth, execution.moment))

    def on_compiled(self, points: Sequence[Point]) -> None:
        passed = {b.id: b.location for p in points for b in self._breakpoints.at(p.location)}
        for id_ in sorted(passed.keys() - self._explained):
            self._explained.add(id_)
            self._user.notice(
                f"The breakpoint at {passed[id_].file_and_line} is passed by: an oracle on more "
                f"than {MAX_WATCHED_INPUTS} qubits compiles its function, and does not call it."
            )

    def on_outcome(self, index: int, bit: int) -> None:
        if index < len(self._bits) and self._bits[index] != bit:
            del self._bits[index:]
            self._shown = self._prints
        if index == len(self._bits):
            self._bits.append(bit)

    def on_print(self, text: str) -> None:
        self._prints += 1
        if self._prints > self._shown:
            self._shown = self._prints
            self._user.printed(text)

    def on_tick(self) -> None:
        self._user.attend()

    # Stopping and going on

    def _at_breakpoint(self, call: Call) -> Stop | None:
        if not (met := self._breakpoints.met_by(call)):
            return None
        try:
            hit = [b for b in met if not b.condition or self._holds(b.condition, call)]
        except RefusalError as refusal:
            remark = f"the breakpoint's condition has no value: {refusal}"
            return Stop(self._execution, "breakpoint", breakpoints=met, remark=remark)
        return Stop(self._execution, "breakpoint", breakpoints=hit) if hit else None

    def _holds(self, condition: str, call: Call) -> bool:
        value, type_ = self.evaluator.evaluate(condition, self._execution, StackFrame(call))
        if not (type_ is BIT or (isinstance(type_, Var) and value in (0, 1))):
            raise RefusalError(f"it is of type `{show_type(type_)}`, not `Bit`")
        return bool(value)

    def _stop(self, stop: Stop) -> None:
        self.is_pause_wanted = False
        self._goal = self._goal_of(self._user.stopped(stop), stop)
        if self._goal.is_replay:
            raise _RewindError

    def _goal_of(self, move: Move, stop: Stop) -> _Goal:
        top, now = self._execution.stack.top, self._execution.moment
        depth = top.depth if top else 1
        match move:
            case Move.CONTINUE:
                return _NOWHERE
            case Move.INTO | Move.OVER | Move.OUT:
                return _forward(move, depth)
            case Move.BACK:
                # An error lies within the last point, however deep that was.
                trail = (at for deep, at in reversed(self._trail) if deep <= depth or stop.error)
                return self._replay_to(next(trail, now - 1), "step")
            case Move.REVERSE:
                return self._last_breakpoint_before(now)
            case Move.AGAIN:
                return _Goal(self._is_past_the_change, "outcome", is_replay=True)

    def _replay_to(self, moment: int, reason: Reason) -> _Goal:
        return _Goal(lambda *_: self._execution.moment >= moment, reason, is_replay=True)

    def _is_past_the_change(self, *_: object) -> bool:
        return len(self._execution.path.measurements) > self._changed

    def _last_breakpoint_before(self, end: int) -> _Goal:
        """One replay finds it, and a second goes there."""
        found = self._replay_to(1, "entry")

        def look(call: Call, is_return: bool) -> bool:
            nonlocal found
            moment = self._execution.moment
            if moment < end and not is_return and self._at_breakpoint(call):
                found = self._replay_to(moment, "breakpoint")
            if moment >= end - 1:
                self._goal = found
                raise _RewindError
            return False

        return _Goal(look, is_replay=True)


def _forward(move: Move, depth: int) -> _Goal:
    """A step stops at a return only if that is all that is left of a caller, or of the run."""

    def is_met(call: Call, is_return: bool) -> bool:
        if is_return:
            return call.depth < depth or (call.depth == 1 and move is not Move.OUT)
        return move is Move.INTO or call.depth + (move is Move.OUT) <= depth

    return _Goal(is_met)
