"""A layout as SVG.

It draws in `currentColor`, with presentation attributes only. The page's background is not known,
so nothing is painted over: each line is drawn in pieces, around the symbols on it.

A subcircuit is a group, for a page to make clickable. `data-box` is the label that opens it, and
`data-source` an index into the layout's sources, so that the picture names no file.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from html import escape
from itertools import accumulate

from lambdaq.base.printable import columns
from lambdaq.circuit.drawing.labels import operator_label
from lambdaq.circuit.drawing.layout import BoxOutline, Figure, Layout, line_of
from lambdaq.circuit.drawing.marks import Shape, Symbol

_LINE_HEIGHT = 22
_CHARACTER_WIDTH = 8
_GAP = 12
_HALF_GATE = 14
_RADII = {
    Shape.CONTROL: 4,
    Shape.OPEN_CONTROL: 4,
    Shape.TARGET: 10,
    Shape.CROSS: 5,
    Shape.BARRIER: 4,
}
_DOUBLE = (-1.5, 1.5)
_TINT = 'fill="currentColor" fill-opacity="0.08"'
_SHADE = 'fill="currentColor" fill-opacity="0.3"'

_Stretch = tuple[float, float]


def svg_of(layout: Layout, caption: Sequence[str]) -> str:
    return _Picture(layout).svg(caption)


class _Picture:
    """The SVG elements of one layout, as they are gathered."""

    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        self._sources = {source: index for index, source in enumerate(layout.sources)}
        self._elements: list[str] = []
        self._covered: dict[int, list[_Stretch]] = defaultdict(list)
        self._left = _GAP + max(map(_text_width, layout.wire_names), default=0) + _GAP / 2
        widths = [2 * max(map(_half_width, column)) + _GAP for column in layout.columns]
        edges = list(accumulate(widths, initial=self._left + _GAP / 2))
        self._centres = [edge + width / 2 for edge, width in zip(edges, widths, strict=False)]
        self._right = edges[-1] + _GAP

    def svg(self, caption: Sequence[str]) -> str:
        for x, column in zip(self._centres, self._layout.columns, strict=True):
            for figure in column:
                with self._grouping(figure):
                    self._figure(figure, x)
        self._wires()
        below = self._layout.line_count
        for place, text in enumerate(caption):
            self._text(_GAP, _y(below + place), text, "start", ' opacity="0.75"')
        width = max(self._right + 2 * _GAP, max(map(_text_width, caption)) + 2 * _GAP)
        height = _y(below + len(caption))
        opening = (
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{width:g}" height="{height:g}" '
            f'viewBox="0 0 {width:g} {height:g}" role="img" fill="none" stroke="currentColor" '
            'stroke-width="1.2" font-family="monospace" font-size="13">'
        )
        title = f"<title>A circuit of {escape(caption[0])}</title>"
        return "\n".join([opening, title, *self._elements, "</svg>\n"])

    @contextmanager
    def _grouping(self, figure: Figure) -> Iterator[None]:
        if not figure.subcircuit:
            yield
            return
        label = escape(operator_label(figure.subcircuit))
        source = f' data-source="{self._sources[figure.source]}"' if figure.source else ""
        self._elements.append(f'<g data-box="{label}"{source}><title>{label}</title>')
        yield
        self._elements.append("</g>")

    def _wires(self) -> None:
        for row, name in enumerate(self._layout.wire_names):
            line = line_of(row)
            self._text(self._left - _GAP / 2, _y(line), name, "end")
            self._wire(line, self._left, self._right, (0,))
            if self._layout.is_cut:
                self._text(self._right + _GAP, _y(line) - 4, "…")
        for wire in self._layout.bit_wires:
            self._wire(wire.line, self._centres[wire.first], self._centres[wire.last], _DOUBLE)

    def _wire(self, line: int, start: float, end: float, offsets: Sequence[float]) -> None:
        pieces = _around((start, end), self._covered[line])
        self._path(f"M{a:g} {_y(line) + dy:g}H{b:g}" for a, b in pieces for dy in offsets)

    def _figure(self, figure: Figure, x: float) -> None:
        covered = [self._box(figure, figure.box, x)] if figure.box else []
        for line, symbol in figure.symbols.items():
            self._symbol(symbol, x, _y(line))
            if symbol.shape not in (Shape.TARGET, Shape.CROSS, Shape.BARRIER):
                is_port = symbol.shape is Shape.PORT
                across = _half_width(figure) if is_port else _symbol_half_width(symbol)
                down = _RADII.get(symbol.shape, _HALF_GATE)
                self._covered[line].append((x - across, x + across))
                covered.append((_y(line) - down, _y(line) + down))
        qubit_link = None if figure.is_barrier else figure.link
        for link, offsets in ((qubit_link, (0,)), (figure.bit_link, _DOUBLE)):
            pieces = _around((_y(link[0]), _y(link[1])), covered) if link else ()
            self._path(f"M{x + dx:g} {a:g}V{b:g}" for a, b in pieces for dx in offsets)

    def _box(self, figure: Figure, box: BoxOutline, x: float) -> _Stretch:
        half = _half_width(figure)
        top, bottom = _y(box.top + 1) - _HALF_GATE, _y(box.bottom - 1) + _HALF_GATE
        self._rectangle(x - half, top, 2 * half, bottom - top)
        self._text(x, _y(box.middle), box.name)
        for line, symbol in figure.symbols.items():
            if symbol.shape is Shape.PORT and symbol.label:
                self._text(x - half + 4, _y(line), symbol.label, "start", ' font-size="11"')
        return top, bottom

    def _symbol(self, symbol: Symbol, x: float, y: float) -> None:
        half = _symbol_half_width(symbol)
        circle = f'<circle cx="{x:g}" cy="{y:g}" r="{half:g}"'
        match symbol.shape:
            case Shape.GATE:
                self._rectangle(x - half, y - _HALF_GATE, 2 * half, 2 * _HALF_GATE)
                self._text(x, y, symbol.label)
            case Shape.METER:
                self._rectangle(x - half, y - _HALF_GATE, 2 * half, 2 * _HALF_GATE)
                self._path([f"M{x - half + 5:g} {y + 5:g}a9 9 0 0 1 18 0m-9 1l7 -13"])
                self._text(x + half - 5, y, symbol.label, "end")
            case Shape.CONTROL:
                self._elements.append(f'{circle} fill="currentColor"/>')
            case Shape.OPEN_CONTROL:
                self._elements.append(f"{circle}/>")
            case Shape.TARGET:
                self._elements.append(f"{circle}/>")
                self._path([f"M{x:g} {y - half:g}v{2 * half:g}"])
            case Shape.CROSS:
                self._path([f"M{x - 5:g} {y - 5:g}l10 10m0 -10l-10 10"])
            case Shape.BARRIER:
                top = y - _LINE_HEIGHT / 2
                self._elements.append(
                    f'<rect x="{x - half:g}" y="{top:g}" width="{2 * half:g}" '
                    f'height="{_LINE_HEIGHT}" stroke="none" {_SHADE}/>'
                )

    def _rectangle(self, x: float, y: float, width: float, height: float) -> None:
        self._elements.append(
            f'<rect x="{x:g}" y="{y:g}" width="{width:g}" height="{height:g}" rx="3" {_TINT}/>'
        )

    def _path(self, moves: Iterable[str]) -> None:
        if path := "".join(moves):
            self._elements.append(f'<path d="{path}"/>')

    def _text(self, x: float, y: float, text: str, anchor: str = "middle", more: str = "") -> None:
        self._elements.append(
            f'<text x="{x:g}" y="{y + 4.5:g}" text-anchor="{anchor}" fill="currentColor" '
            f'stroke="none"{more}>{escape(text)}</text>'
        )


def _y(line: int) -> float:
    return _LINE_HEIGHT * line + 4


def _text_width(text: str) -> float:
    return _CHARACTER_WIDTH * columns(text)


def _symbol_half_width(symbol: Symbol) -> float:
    if symbol.shape is Shape.METER:
        return _text_width(symbol.label) / 2 + 17
    return _RADII.get(symbol.shape) or max(_HALF_GATE, _text_width(symbol.label) / 2 + 6)


def _half_width(figure: Figure) -> float:
    if not figure.box:
        return max(map(_symbol_half_width, figure.symbols.values()))
    ports = max(_text_width(symbol.label) for symbol in figure.symbols.values())
    return _text_width(figure.box.name) / 2 + ports + 10


def _around(whole: _Stretch, gaps: Iterable[_Stretch]) -> Iterator[_Stretch]:
    """The pieces of a stretch that no gap covers."""
    start, end = whole
    for gap_start, gap_end in (*sorted(gaps), (end, end)):
        if start < min(gap_start, end):
            yield start, min(gap_start, end)
        start = max(start, gap_end)
