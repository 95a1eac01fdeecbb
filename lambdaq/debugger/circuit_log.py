"""The circuit that one path has made so far."""

import heapq
from collections.abc import Iterable

from lambdaq.circuit.drawing.drawing import Drawing
from lambdaq.circuit.ir import Circuit, Instruction, Measure, Reset
from lambdaq.quantum.operations import Allocate, Apply, Assertion, Release, Step

MAX_KEPT_OPERATIONS = 10_000
_WIDTH = 100


class CircuitLog:
    """Operations on the lines of a diagram. `lines` has the line of each living wire."""

    def __init__(self) -> None:
        self.lines: dict[int, int] = {}
        self.operations = 0
        self._kept: list[Instruction] = []
        self._released: list[int] = []
        self._height = 0

    def of_recording(self, steps: Iterable[Step]) -> "CircuitLog":
        """Another log, of these steps alone, in which each wire has the line it has here."""
        other = CircuitLog()
        other.lines, other._height = self.lines.copy(), self._height
        for step in steps:
            other.add(step)
        return other

    def add(self, step: Step) -> None:
        if isinstance(step, Allocate):
            self._line(step.wire)
        elif isinstance(step, Release):
            heapq.heappush(self._released, self._line(step.wire))
            del self.lines[step.wire]
        elif not (isinstance(step, Apply) and isinstance(step.operator, Assertion)):
            self._keep(step.renamed({wire: self._line(wire) for wire in step.wires}))

    def measure(self, wire: int, bit: int) -> None:
        self._keep(Measure(self.lines.pop(wire), bit))

    def reset(self, old: int, new: int) -> None:
        self.lines[new] = self.lines.pop(old)
        self._keep(Reset(self.lines[new]))

    def diagram(self) -> list[str]:
        drawing = Drawing(Circuit(self._height, tuple(self._kept)), 0, 0, shows_heap=False)
        rows = drawing.text(_WIDTH).splitlines()
        if self.operations > len(self._kept):
            rows.append(
                f"these are the first {len(self._kept):,} of {self.operations:,} operations"
            )
        return rows

    def _line(self, wire: int) -> int:
        if wire not in self.lines:
            self.lines[wire] = heapq.heappop(self._released) if self._released else self._height
            self._height = max(self._height, self.lines[wire] + 1)
        return self.lines[wire]

    def _keep(self, operation: Instruction) -> None:
        self.operations += 1
        if self.operations <= MAX_KEPT_OPERATIONS:
            self._kept.append(operation)
