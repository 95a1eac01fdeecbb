"""What there is to see in one call: variables, the state, measurements and circuits."""

from collections.abc import Iterator, Sequence
from functools import cached_property, partial
from itertools import islice

from lambdaq.base.diagnostics import counted
from lambdaq.base.source import Location
from lambdaq.checker.types.printing import shortened, show_type
from lambdaq.debugger.circuit_log import CircuitLog
from lambdaq.debugger.execution import Execution
from lambdaq.debugger.expressions import actual_type
from lambdaq.debugger.frames import Local, StackFrame
from lambdaq.debugger.qubits import Qubits
from lambdaq.debugger.refusal import RefusalError
from lambdaq.debugger.rows import MAX_ROWS, Row, first_rows, text_rows
from lambdaq.debugger.timeline import Timeline
from lambdaq.driver.state_view import labels_of
from lambdaq.evaluator.backends.simulation import simulation_behind
from lambdaq.evaluator.vm.backend import Recorder, recorders
from lambdaq.evaluator.vm.display import source_text
from lambdaq.evaluator.vm.errors import FaultError
from lambdaq.evaluator.vm.values import (
    FUNCTIONS,
    Cons,
    Data,
    Qubit,
    Value,
    contents,
    fields_of,
    items_of,
    wires_of,
)

CIRCUIT_COMMAND = ":circuit"
_NEXT = "next"
_MAX_VALUE_LENGTH = 1_000
_MAX_SITE_LENGTH = 40
_MAX_RECORDINGS = 10
# The qubits of this many other calls are named, where they are entangled with this one's.
_MAX_NEIGHBOURS = 20


def measurement_index(name: str, execution: Execution) -> int:
    """Of a row under Measurements."""
    return len(execution.path.measurements) if name == _NEXT else int(name[1:])


class Scopes:
    """The scopes of one call. `frame` is None at an error outside all of the user's functions."""

    def __init__(
        self,
        execution: Execution,
        frame: StackFrame | None,
        stack: Sequence[StackFrame],
        timeline: Timeline,
    ) -> None:
        self._execution = execution
        self._frame = frame
        self._stack = stack
        self._timeline = timeline
        self._locals = frame.locals if frame else {}
        self._backend = frame.backend if frame else execution.path
        self._recorders = [r for r in islice(recorders(self._backend), _MAX_RECORDINGS) if r.site]

    def all(self) -> list[Row]:
        state = "State before the recording" if self._recorders else "Quantum state"
        return [
            Row("Locals", children=lambda: [self._local(v) for v in self._locals.values()]),
            *[
                Row(f"Recording for {_excerpt(r.site)}", children=partial(self._recording, r))
                for r in self._recorders
            ],
            Row(state, children=lambda: self._qubits.whole_state()),
            Row("Measurements", children=self._measurements),
            Row(
                "Circuit so far", children=lambda: text_rows(self._execution.path.circuit.diagram())
            ),
        ]

    def evaluate(self, expression: str, is_hover: bool) -> Row:
        if expression in self._locals:
            return self._local(self._locals[expression])
        if is_hover:
            # The editor then shows the language server's hover, and nothing is run by accident.
            raise RefusalError(f"`{expression}` is not a local variable")
        if expression == CIRCUIT_COMMAND:
            return Row(expression, "\n".join(self._execution.path.circuit.diagram()))
        value, type_ = self._timeline.evaluator.evaluate(expression, self._execution, self._frame)
        return self._row(expression, value, show_type(type_))

    # Variables

    def _local(self, local: Local) -> Row:
        assert self._frame
        try:
            value = self._timeline.evaluator.value_of(local, self._execution)
        except RefusalError as refusal:
            return Row(local.name, f"<{refusal}>")
        type_ = show_type(actual_type(local.type, value, self._frame))
        if local.consumed:
            return Row(local.name, local.consumed, type_)
        return self._row(local.name, value, type_)

    def _row(self, name: str, value: Value, type_: str = "") -> Row:
        if type(value) is Qubit:
            details = partial(self._qubits.details, value.wire)
            return Row(name, self._qubits.describe([value.wire]), type_, details)
        has_parts = type(value) in (tuple, Cons, Data) and fields_of(value)
        parts = partial(self._parts, value) if has_parts else None
        try:
            return Row(name, self._text(value), type_, parts)
        except FaultError:
            return Row(name, "<too large to show>", type_, parts)

    def _text(self, value: Value) -> str:
        if not (wires := wires_of(value)):
            return shortened(source_text(value), _MAX_VALUE_LENGTH)
        state = self._qubits.describe(wires)
        if isinstance(value, FUNCTIONS):
            return f"<function> that holds {counted(len(wires), 'qubit')}, {state}"
        if all(part is None or type(part) in (tuple, Cons, Qubit) for part in contents([value])):
            return state
        return f"{shortened(source_text(value), _MAX_VALUE_LENGTH)} with {state}"

    def _parts(self, value: Value) -> list[Row]:
        parts = items_of(value) if type(value) is Cons else fields_of(value)
        return first_rows((self._row(f"[{k}]", part) for k, part in enumerate(parts)), len(parts))

    @cached_property
    def _qubits(self) -> Qubits:
        simulation = simulation_behind(self._backend)
        named = list(_unconsumed(self._frame, "")) if self._frame else []
        for other in self._stack[:_MAX_NEIGHBOURS]:
            # `probability` has a simulator, and so wires, of its own.
            if other is not self._frame and simulation_behind(other.backend) is simulation:
                named += _unconsumed(other, f"{other.name}.")
        labels: dict[int, str] = {}
        taken: set[str] = set()
        for wire, label in labels_of(named).items():
            while label in taken:
                label += "'"
            taken.add(label)
            labels[wire] = label
        log = self._log_of(self._recorders[0]) if self._recorders else self._outer_log
        return Qubits(self._backend, labels, log.lines)

    # Measurements and circuits

    def _measurements(self) -> list[Row]:
        made = self._execution.path.measurements
        rows = []
        for index, found in enumerate(made[-MAX_ROWS:], max(len(made) - MAX_ROWS, 0)):
            where = found.site.file_and_line if found.site.source.path else "the result"
            bit = "none" if found.bit is None else str(found.bit)
            text = f"{bit} (chance of 1: {found.chance_of_one:.3g}; {where})"
            rows.append(Row(f"m{index}", text, "Bit", is_settable=True))
        chosen = self._timeline.chosen.get(len(made), "by chance")
        return [*rows, Row(_NEXT, str(chosen), "Bit", is_settable=True)]

    @property
    def _outer_log(self) -> CircuitLog:
        path = self._execution.path
        return path.circuit if simulation_behind(self._backend) is path else CircuitLog()

    def _log_of(self, recorder: Recorder) -> CircuitLog:
        log = self._outer_log
        for enclosing in self._recorders[self._recorders.index(recorder) :][::-1]:
            log = log.of_recording(enclosing.steps)
        return log

    def _recording(self, recorder: Recorder) -> list[Row]:
        if not recorder.steps:
            return [Row("gates", "none yet")]
        return text_rows(self._log_of(recorder).diagram())


def _unconsumed(frame: StackFrame, prefix: str) -> Iterator[tuple[str, Value]]:
    for local in frame.locals.values():
        if not local.consumed:
            yield prefix + local.name, local.value


def _excerpt(site: Location | None) -> str:
    assert site
    return shortened(" ".join(site.text.split()), _MAX_SITE_LENGTH)
