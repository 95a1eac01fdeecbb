"""One session of the Debug Adapter Protocol.

There is one thread of control. A program that has stopped serves requests from within the run, and
one that is running looks for them as it goes.
"""

import traceback
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from itertools import count
from pathlib import Path

from lambdaq.base.diagnostics import LambdaQError
from lambdaq.debugger.arguments import optional, read_launch, read_module, required
from lambdaq.debugger.breakpoints import Breakpoint, Breakpoints, place_breakpoint
from lambdaq.debugger.inspection import Inspection
from lambdaq.debugger.positions import Positions
from lambdaq.debugger.refusal import RefusalError
from lambdaq.debugger.timeline import Launch, Move, Stop, Timeline
from lambdaq.debugger.transport import Json, Transport
from lambdaq.evaluator.vm.errors import FaultError
from lambdaq.reports.excerpts import render
from lambdaq.workspace.disk import path_key
from lambdaq.workspace.module import Module

_THREAD = 1
_CAPABILITIES = {
    "supportsConditionalBreakpoints": True,
    "supportsConfigurationDoneRequest": True,
    "supportsDelayedStackTraceLoading": True,
    "supportsEvaluateForHovers": True,
    "supportsExceptionInfoRequest": True,
    "supportsSetVariable": True,
    "supportsStepBack": True,
    "supportsTerminateRequest": True,
}
_MOVES = {
    "continue": Move.CONTINUE,
    "next": Move.OVER,
    "stepIn": Move.INTO,
    "stepOut": Move.OUT,
    "stepBack": Move.BACK,
    "reverseContinue": Move.REVERSE,
}


class _TerminatedError(Exception):
    """The client wants the program ended."""


class _DisconnectedError(Exception):
    """The client has gone."""


class Adapter:
    """The debug adapter, which answers a client's requests and tells it what the program does."""

    def __init__(self, transport: Transport) -> None:
        self._transport = transport
        self._positions = Positions()
        self._breakpoints = Breakpoints()
        self._ids = count(1)
        self._launch: Launch | None = None
        self._is_configured = False
        self._never_stops = False
        self._timeline: Timeline | None = None
        self._inspection: Inspection | None = None
        self._move: Move | None = None
        # What must wait until the present request has its response.
        self._afterwards: Callable[[], None] | None = None
        self._handlers: dict[str, Callable[[Json], Json | None]] = {
            "initialize": self._initialize,
            "launch": self._prepare,
            "setBreakpoints": self._set_breakpoints,
            "setExceptionBreakpoints": lambda _: {},
            "configurationDone": self._configuration_done,
            "threads": self._threads,
            "pause": self._pause,
            **{command: partial(self._resume, move) for command, move in _MOVES.items()},
            "stackTrace": lambda arguments: self._stopped.stack_trace(arguments),
            "scopes": lambda arguments: self._stopped.scopes(arguments),
            "variables": lambda arguments: self._stopped.variables(arguments),
            "evaluate": lambda arguments: self._stopped.evaluate(arguments),
            "exceptionInfo": lambda _: self._stopped.exception_info(),
            "setVariable": self._set_variable,
            "terminate": partial(self._end, _TerminatedError),
            "disconnect": partial(self._end, _DisconnectedError),
        }

    def serve(self) -> None:
        with suppress(_DisconnectedError):
            with suppress(_TerminatedError):
                while not (self._launch and self._is_configured):
                    self._serve_one()
                self._event("exited", exitCode=self._run(self._launch))
            self._timeline = None
            self._event("terminated")
            while True:
                with suppress(_TerminatedError):
                    self._serve_one()

    def _run(self, launch: Launch) -> int:
        self._timeline = Timeline(launch, self._breakpoints, self)
        try:
            self._output("stdout", self._timeline.run())
        except LambdaQError:
            return 1
        return 0

    # What the timeline asks

    def stopped(self, stop: Stop) -> Move:
        assert self._timeline
        if remark := render(stop.error) if stop.error else stop.remark:
            self._output("stderr", remark)
        if self._never_stops:
            return Move.CONTINUE
        body: Json = {"reason": stop.reason, "threadId": _THREAD, "allThreadsStopped": True}
        if stop.reason == "outcome":
            body |= {"reason": "step", "description": "Paused after the measurement"}
        if stop.error:
            body["text"] = stop.error.message
        if stop.breakpoints:
            body["hitBreakpointIds"] = [breakpoint_.id for breakpoint_ in stop.breakpoints]
        self._inspection = Inspection(stop, self._timeline, self._positions, self._ids)
        self._event("stopped", **body)
        try:
            while self._move is None:
                self._serve_one()
            return self._move
        finally:
            self._inspection = self._move = None

    def attend(self) -> None:
        # An inspection may itself make the simulator work.
        while not (self._transport.is_idle() or self._inspection):
            self._serve_one()

    def printed(self, text: str) -> None:
        self._output("stdout", text)

    def notice(self, text: str) -> None:
        self._output("console", text)

    # Requests

    def _serve_one(self) -> None:
        if (request := self._transport.receive()) is None:
            raise _DisconnectedError
        if request.get("type") != "request":
            return
        command = str(request.get("command"))
        response = {"type": "response", "request_seq": request.get("seq"), "command": command}
        self._transport.send(response | self._answer(command, request))
        afterwards, self._afterwards = self._afterwards, None
        if afterwards:
            afterwards()

    def _answer(self, command: str, request: Json) -> Json:
        try:
            if command not in self._handlers:
                raise RefusalError(f"there is no request `{command}`")
            body = self._handlers[command](optional(request, "arguments", dict) or {})
            return {"success": True, "body": body or {}}
        except (RefusalError, LambdaQError) as refusal:
            message = str(refusal)
        except FaultError as fault:
            message = self._stopped.message_of(fault)
        except Exception as error:
            traceback.print_exc()
            message = f"the debugger failed, through no fault of the program: {error!r}"
        return {"success": False, "message": message, "body": {}}

    @property
    def _stopped(self) -> Inspection:
        if not self._inspection:
            raise RefusalError("the program is not stopped")
        return self._inspection

    def _initialize(self, arguments: Json) -> Json:
        if optional(arguments, "pathFormat", str) not in (None, "path"):
            raise RefusalError("`pathFormat` must be `path`")
        starts = [optional(arguments, f"{what}StartAt1", bool) for what in ("lines", "columns")]
        self._positions = Positions(*[int(start is not False) for start in starts])
        self._afterwards = partial(self._event, "initialized")
        return _CAPABILITIES

    def _prepare(self, arguments: Json) -> None:
        if self._launch:
            raise RefusalError("a program has been launched already")
        self._never_stops = bool(optional(arguments, "noDebug", bool))
        try:
            self._launch = read_launch(arguments)
        except LambdaQError as failure:
            for diagnostic in failure.diagnostics:
                self._output("stderr", render(diagnostic))
            raise

    def _configuration_done(self, _: Json) -> None:
        self._is_configured = True

    def _threads(self, _: Json) -> Json:
        return {
            "threads": [{"id": _THREAD, "name": self._launch.entry if self._launch else "main"}]
        }

    def _set_breakpoints(self, arguments: Json) -> Json:
        path = Path(required(required(arguments, "source", dict), "path", str))
        wanted = optional(arguments, "breakpoints", list) or []
        if not all(isinstance(item, dict) for item in wanted):
            raise RefusalError("each of `breakpoints` must be an object")
        placed: list[Breakpoint] = []
        answers = []
        module = None
        for item in wanted:
            try:
                module = module or self._module_at(path)
                placed.append(new := self._placed(module, item))
                answers.append({"id": new.id, "verified": True, **self._start_of(new, item)})
            except RefusalError as refusal:
                answers.append({"verified": False, "message": str(refusal)})
        self._breakpoints.replace(path, placed)
        return {"breakpoints": answers}

    def _module_at(self, path: Path) -> Module:
        """As it was launched, if the program has it."""
        launched = self._launch.module.reachable if self._launch else {}
        return launched.get(path_key(path)) or read_module(path)

    def _placed(self, module: Module, wanted: Json) -> Breakpoint:
        line, column = self._positions.read(
            module.source, required(wanted, "line", int), optional(wanted, "column", int)
        )
        condition = (optional(wanted, "condition", str) or "").strip()
        return place_breakpoint(module, next(self._ids), line, column, condition)

    def _start_of(self, breakpoint_: Breakpoint, wanted: Json) -> Json:
        """Given a column, an editor would mark it in the text."""
        place = self._positions.of(breakpoint_.location)
        return {key: place[key] for key in ("line", "column") if wanted.get(key) is not None}

    def _pause(self, _: Json) -> None:
        if self._timeline and not self._inspection:
            self._timeline.is_pause_wanted = True

    def _resume(self, move: Move, _: Json) -> Json:
        if not self._inspection:
            raise RefusalError("the program is not stopped")
        self._move = move
        return {"allThreadsContinued": True} if move is Move.CONTINUE else {}

    def _set_variable(self, arguments: Json) -> Json:
        answer, changes_the_past = self._stopped.set_variable(arguments)
        if changes_the_past:
            self._move = Move.AGAIN
            self._afterwards = partial(self._event, "continued", threadId=_THREAD)
        return answer

    def _end(self, ending: type[Exception], _: Json) -> None:
        def end() -> None:
            raise ending

        self._afterwards = end

    # Events

    def _event(self, name: str, **body: object) -> None:
        self._transport.send({"type": "event", "event": name, "body": body})

    def _output(self, category: str, text: str) -> None:
        self._event("output", category=category, output=f"{text}\n")
