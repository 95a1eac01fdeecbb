"""Sets marks in columns, as far left as they go.

A row is a qubit's wire or, under those, a lane that carries a measured bit to its last test. Row r
lies on line 2r + 1, and the even lines are the gaps, where the edges of a box go.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import count
from typing import NamedTuple

from lambdaq.base.source import Location
from lambdaq.circuit.drawing.excerpt import Excerpt
from lambdaq.circuit.drawing.marks import Mark, Shape, Symbol, control_symbol
from lambdaq.quantum.boxes import box_in
from lambdaq.quantum.operations import Box


def line_of(row: int) -> int:
    return 2 * row + 1


class BoxOutline(NamedTuple):
    """The frame of a gate on several qubits: its name, and the lines of its edges and name."""

    name: str
    top: int
    middle: int
    bottom: int


class Figure(NamedTuple):
    """A mark, by line. `link` joins its qubits, and `bit_link` goes on from there to its lanes."""

    symbols: Mapping[int, Symbol]
    box: BoxOutline | None
    link: tuple[int, int]
    bit_link: tuple[int, int] | None
    subcircuit: Box | None

    @property
    def source(self) -> Location | None:
        """Where the function in its subcircuit is written. A loop over one call has that call's."""
        box = self.subcircuit
        while box and not box.title:
            inside = box.repeats[0].steps if box.repeats else box.steps
            box = box_in(inside[0]) if len(inside) == 1 else None
        return box.title.site if box and box.title else None

    @property
    def is_barrier(self) -> bool:
        """If so, its link keeps other figures out of its column, but is not drawn."""
        return self.symbols[self.link[0]].shape is Shape.BARRIER

    @property
    def lines(self) -> range:
        ends = [*self.link, *(self.bit_link or ())]
        ends += (self.box.top, self.box.bottom) if self.box else ()
        return range(min(ends), max(ends) + 1)


class BitWire(NamedTuple):
    """A bit's double line, from the column of its measurement to that of its last test."""

    name: str
    line: int
    first: int
    last: int


@dataclass(frozen=True)
class Layout:
    """A diagram as columns of figures, from which both the text and the SVG are made."""

    wire_names: Sequence[str]
    lanes: int
    columns: Sequence[Sequence[Figure]]
    bit_wires: Sequence[BitWire]
    is_cut: bool

    @property
    def line_count(self) -> int:
        return line_of(len(self.wire_names) + self.lanes)

    @property
    def sources(self) -> list[Location]:
        """Those of its figures, each once."""
        found = (figure.source for column in self.columns for figure in column)
        return list(dict.fromkeys(filter(None, found)))


def lay_out(excerpt: Excerpt) -> Layout:
    marks, names = _with_one_write_each(excerpt)
    first_lane = line_of(len(excerpt.wire_names))
    last_test = {bit: place for place, mark in enumerate(marks) for bit, _ in mark.tests}
    columns: list[list[Figure]] = []
    next_free: dict[int, int] = {}
    wires: dict[int, BitWire] = {}
    for place, mark in enumerate(marks):
        if mark.writes is not None and mark.writes in last_test:
            busy = {wire.line for bit, wire in wires.items() if last_test[bit] >= place}
            lane = next(line for line in count(first_lane, 2) if line not in busy)
            wires[mark.writes] = BitWire(names[mark.writes], lane, 0, 0)
        figure = _figure(mark, wires)
        column = max(next_free.get(line, 0) for line in figure.lines)
        next_free.update(dict.fromkeys(figure.lines, column + 1))
        if column == len(columns):
            columns.append([])
        columns[column].append(figure)
        if mark.writes is not None and mark.writes in wires:
            wires[mark.writes] = wires[mark.writes]._replace(first=column)
        for bit, _ in mark.tests:
            wires[bit] = wires[bit]._replace(last=column)
    lanes = len({wire.line for wire in wires.values()})
    return Layout(excerpt.wire_names, lanes, columns, list(wires.values()), excerpt.is_cut)


def _with_one_write_each(excerpt: Excerpt) -> tuple[list[Mark], dict[int, str]]:
    """The marks and the bits' names. A bit that a loop measures again gets a lane of its own."""
    marks: list[Mark] = []
    latest: dict[int, int] = {}
    names: dict[int, str] = {}
    for place, mark in enumerate(excerpt.marks):
        mark = mark._replace(tests=tuple([(latest[bit], value) for bit, value in mark.tests]))
        if mark.writes is not None:
            latest[mark.writes], names[place] = place, excerpt.bit_names[mark.writes]
            mark = mark._replace(writes=place)
        marks.append(mark)
    return marks, names


def _figure(mark: Mark, wires: Mapping[int, BitWire]) -> Figure:
    symbols = {line_of(row): symbol for row, symbol in mark.symbols.items()}
    link = min(symbols), max(symbols)
    if symbols[link[0]].shape is Shape.BARRIER:
        # It fills the gaps between its neighbouring qubits, and leaves other wires clear.
        symbols |= {line + 1: symbols[line] for line in symbols if line + 2 in symbols}
    box = _box(mark.box, symbols) if mark.box else None
    tests = {wires[bit].line: control_symbol(value) for bit, value in mark.tests}
    lanes = list(tests)
    if mark.writes is not None and mark.writes in wires:
        lanes.append(wires[mark.writes].line)
    bit_link = (link[1], max(lanes)) if lanes else None
    return Figure(symbols | tests, box, link, bit_link, mark.subcircuit)


def _box(name: str, symbols: Mapping[int, Symbol]) -> BoxOutline:
    ports = [line for line, symbol in symbols.items() if symbol.shape is Shape.PORT]
    middle = (min(ports) + max(ports)) // 2
    # The name keeps clear of a wire that only passes through.
    if middle % 2 and middle not in ports:
        middle -= 1
    return BoxOutline(name, min(ports) - 1, middle, max(ports) + 1)
