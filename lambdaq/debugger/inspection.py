"""Answers the requests that look at a stopped program. Its references last until it moves."""

from collections.abc import Iterator, Sequence
from functools import cached_property

from lambdaq.debugger.arguments import optional, required
from lambdaq.debugger.frames import StackFrame
from lambdaq.debugger.positions import Positions
from lambdaq.debugger.refusal import RefusalError
from lambdaq.debugger.rows import Row
from lambdaq.debugger.scopes import Scopes, measurement_index
from lambdaq.debugger.timeline import Stop, Timeline
from lambdaq.debugger.transport import Json
from lambdaq.evaluator.vm.errors import FaultError

MAX_FRAMES = 1_000


class Inspection:
    """The protocol's view of one stop."""

    def __init__(
        self, stop: Stop, timeline: Timeline, positions: Positions, ids: Iterator[int]
    ) -> None:
        self._stop = stop
        self._timeline = timeline
        self._positions = positions
        self._ids = ids
        self._rows: dict[int, Row] = {}
        self._scopes: dict[StackFrame | None, Scopes] = {}

    @cached_property
    def _frames(self) -> dict[int, StackFrame]:
        return {next(self._ids): frame for frame in self._stop.frames(MAX_FRAMES)}

    def stack_trace(self, arguments: Json) -> Json:
        frames = list(self._frames.items())[optional(arguments, "startFrame", int) or 0 :]
        return {
            "stackFrames": [
                {"id": id_, "name": frame.name, **self._positions.of(frame.location)}
                for id_, frame in frames[: optional(arguments, "levels", int) or None]
            ],
            "totalFrames": len(self._frames),
        }

    def scopes(self, arguments: Json) -> Json:
        first, *others = (
            {"name": row.name, "variablesReference": self._reference(row), "expensive": False}
            for row in self._scopes_of(arguments).all()
        )
        return {"scopes": [first | {"presentationHint": "locals"}, *others]}

    def variables(self, arguments: Json) -> Json:
        rows = self._children(arguments)
        return {"variables": [{"name": row.name, **self._shown(row, "value")} for row in rows]}

    def evaluate(self, arguments: Json) -> Json:
        expression = required(arguments, "expression", str).strip()
        is_hover = optional(arguments, "context", str) == "hover"
        return self._shown(self._scopes_of(arguments).evaluate(expression, is_hover), "result")

    def set_variable(self, arguments: Json) -> tuple[Json, bool]:
        """The response, and whether the run must be made again."""
        name, value = required(arguments, "name", str), required(arguments, "value", str).strip()
        if not any(row.name == name and row.is_settable for row in self._children(arguments)):
            raise RefusalError("only the outcomes under Measurements can be changed")
        # An editor offers the whole row to edit, so the chance may still follow the bit.
        if value[:2].rstrip() not in ("0", "1"):
            raise RefusalError("an outcome is 0 or 1")
        index = measurement_index(name, self._stop.execution)
        return {"value": value[0]}, self._timeline.choose(index, int(value[0]))

    def exception_info(self) -> Json:
        if not (error := self._stop.error):
            raise RefusalError("the program has not stopped at an error")
        description = "\n".join(filter(None, [error.message, error.advice]))
        return {"exceptionId": error.code, "description": description, "breakMode": "always"}

    def message_of(self, fault: FaultError) -> str:
        """For a value that is too large to look at."""
        return fault.at(next(iter(self._frames.values())).location).diagnostics[0].message

    def _scopes_of(self, arguments: Json) -> Scopes:
        id_ = optional(arguments, "frameId", int)
        if id_ is not None and id_ not in self._frames:
            raise RefusalError(f"there is no frame {id_} at this stop")
        frame = next(iter(self._frames.values()), None) if id_ is None else self._frames[id_]
        if frame not in self._scopes:
            stack = list(self._frames.values())
            self._scopes[frame] = Scopes(self._stop.execution, frame, stack, self._timeline)
        return self._scopes[frame]

    def _children(self, arguments: Json) -> Sequence[Row]:
        reference = required(arguments, "variablesReference", int)
        if not ((row := self._rows.get(reference)) and row.children):
            raise RefusalError(f"there are no variables {reference} at this stop")
        return row.children()

    def _shown(self, row: Row, key: str) -> Json:
        shown: Json = {key: row.value, "variablesReference": self._reference(row)}
        if row.type:
            shown["type"] = row.type
        if not row.is_settable:
            shown["presentationHint"] = {"attributes": ["readOnly"]}
        return shown

    def _reference(self, row: Row) -> int:
        if not row.children:
            return 0
        self._rows[reference := next(self._ids)] = row
        return reference
