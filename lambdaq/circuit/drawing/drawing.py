"""A circuit to look at, with its counts."""

from collections import Counter
from textwrap import wrap

from lambdaq.base.diagnostics import counted
from lambdaq.circuit.drawing.excerpt import REST, excerpt_of
from lambdaq.circuit.drawing.layout import lay_out
from lambdaq.circuit.drawing.svg import svg_of
from lambdaq.circuit.drawing.text import diagram_lines
from lambdaq.circuit.ir import Circuit, CircuitLimitError, walk
from lambdaq.circuit.size import size_of
from lambdaq.circuit.synthesis.expansion import expand
from lambdaq.quantum.operations import Apply, Box, Dense, Fourier, Standard

# Counting must not keep a drawing waiting.
_MAX_GATES_IN_BOXES = 300_000
_MAX_COUNTED_MATRIX_QUBITS = 6


class Drawing:
    """A circuit's diagram, with its counts. Get one from `Program.draw`.

    `gates` and `depth` count the gates inside each box, unless the caption says otherwise. `heap`
    is the number of qubits that are not inputs, and `garbage` the number that are not outputs.
    `sources` has where the functions in its boxes are written; the SVG refers to them by index.
    """

    def __init__(
        self,
        circuit: Circuit,
        inputs: int,
        outputs: int,
        shows_heap: bool,
        whole: Circuit | None = None,
    ) -> None:
        """`whole` is the circuit with its subcircuits opened, if it has any and they are few."""
        opened = _with_boxes_opened(whole or circuit)
        self.qubits, self.depth, self.gates, measurements = size_of(opened or circuit)
        self.heap = self.qubits - inputs
        self.garbage = self.qubits - outputs
        excerpt = excerpt_of(circuit)
        self._layout = lay_out(excerpt)
        self.sources = self._layout.sources
        counts = [counted(self.qubits, "qubit"), f"depth {self.depth:,}"]
        counts.append(counted(self.gates, "gate"))
        if measurements:
            counts.append(counted(measurements, "measurement"))
        if shows_heap:
            counts += f"heap {self.heap:,}", f"garbage {self.garbage:,}"
        self._caption = [", ".join(counts)]
        if not opened:
            self._caption.append("each box is counted as one gate")
        if excerpt.hidden_qubits:
            others = counted(excerpt.hidden_qubits, "qubit")
            self._caption.append(f'"{REST}" stands for {others}; what acts only there is left out')
        if excerpt.is_cut:
            self._caption.append(f"cut short after {counted(len(excerpt.marks), 'operation')}")

    def text(self, width: int = 80, *, unicode: bool = True) -> str:
        """The diagram and its counts, in lines of at most `width` columns where a gate fits."""
        caption = [line for text in self._caption for line in wrap(text, max(width, 20))]
        return "\n".join(diagram_lines(self._layout, width, unicode) + caption)

    def svg(self) -> str:
        """The diagram and its counts, in the colour of the text around it."""
        return svg_of(self._layout, self._caption)

    def __repr__(self) -> str:
        return self.text()

    def _repr_svg_(self) -> str:
        return self.svg()

    def _repr_html_(self) -> str:
        """A notebook prefers this, and only inline SVG can follow its theme."""
        return f'<div style="overflow-x: auto">{self.svg()}</div>'


def _with_boxes_opened(circuit: Circuit) -> Circuit | None:
    """The circuit as it is exported, unless that is too large."""
    boxes = Counter(
        Apply(step.operator, tuple(range(len(step.targets))))
        for step in walk(circuit.instructions)
        if isinstance(step, Apply) and not isinstance(step.operator, Standard)
    )
    budget = _MAX_GATES_IN_BOXES
    try:
        for box, uses in boxes.items():
            if _is_slow_to_open(box):
                return None
            if (budget := budget - uses * len(expand(Circuit(0, (box,))).instructions)) < 0:
                return None
        return expand(circuit)
    except CircuitLimitError:
        return None


def _is_slow_to_open(box: Apply) -> bool:
    width = len(box.targets)
    if isinstance(box.operator, Box):
        return True
    if isinstance(box.operator, Fourier):
        return width * width // 2 > _MAX_GATES_IN_BOXES
    return isinstance(box.operator, Dense) and width > _MAX_COUNTED_MATRIX_QUBITS
