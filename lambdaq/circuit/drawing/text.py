"""A layout in characters, wrapped to a width."""

from collections.abc import Iterator, Sequence

from lambdaq.base.printable import cells
from lambdaq.circuit.drawing.layout import BoxOutline, Figure, Layout, line_of
from lambdaq.circuit.drawing.marks import Shape, Symbol

_SIGNS = {
    Shape.CONTROL: "●",
    Shape.OPEN_CONTROL: "○",
    Shape.TARGET: "⊕",
    Shape.CROSS: "×",
    Shape.BARRIER: "░",
}
# Labels are respelt before they are measured, and then each line character becomes one other.
_ASCII_LABELS = str.maketrans({"π": "pi", "†": "^-1", "⟩": ">", "→": "->", "⊕": "(+)"})
_ASCII_LINES = str.maketrans("─│┼═║╫╬╚╩╥┌┐└┘┬┴┤├●○×░«»…", "-||=::::::..''++||@ox#<>~")
_DOUBLE_LINK_OVER = {"─": "╫", "═": "╬"}


def diagram_lines(layout: Layout, width: int, unicode: bool) -> list[str]:
    names = {line_of(row): name for row, name in enumerate(layout.wire_names)}
    margin = max(map(len, [*names.values(), *[wire.name for wire in layout.bit_wires]]), default=0)
    columns = [_Column(layout, place, unicode).lines() for place in range(len(layout.columns))]
    lines: list[str] = []
    for page in _pages([len(column[0]) for column in columns], width - margin - 3):
        arriving = {w.line: w.name for w in layout.bit_wires if w.first < page.start <= w.last}
        leaving = {w.line for w in layout.bit_wires if w.first < page.stop <= w.last}
        ending = "»" if page.stop < len(columns) else "…" if layout.is_cut else "─"
        rows = [
            f"{(names | arriving).get(line, ''):>{margin}} "
            + (("«" if page.start else "─") if line in names or line in arriving else " ")
            + "".join(columns[place][line] for place in page)
            + (ending if line in names or line in leaving else "")
            for line in range(layout.line_count)
        ]
        if drawn := "\n".join(row.rstrip() for row in rows).strip("\n"):
            lines += [*drawn.split("\n"), ""]
    return lines if unicode else [line.translate(_ASCII_LINES) for line in lines]


def _pages(widths: Sequence[int], page_width: int) -> Iterator[range]:
    start = used = 0
    for place, width in enumerate(widths):
        if used and used + width > page_width:
            yield range(start, place)
            start, used = place, 0
        used += width
    yield range(start, len(widths))


class _Column:
    """One column of a layout, as a grid of characters."""

    def __init__(self, layout: Layout, place: int, unicode: bool) -> None:
        self._unicode = unicode
        self._figures = layout.columns[place]
        self._centre = centre = max(map(self._width, self._figures)) // 2 + 1
        self._cells = [[" "] * (2 * centre + 1) for _ in range(layout.line_count)]
        for row in range(len(layout.wire_names)):
            self._write(line_of(row), "─" * (2 * centre + 1))
        wires = [wire for wire in layout.bit_wires if wire.first <= place <= wire.last]
        self._starting = {wire.line for wire in wires if wire.first == place}
        for wire in wires:
            before = (" " if wire.first == place else "═") * centre
            self._write(wire.line, before + "═" + (" " if wire.last == place else "═") * centre)

    def lines(self) -> list[str]:
        for figure in self._figures:
            self._draw(figure)
        # The wire that a column starts with is margin enough for the one before it.
        return ["".join(line[:-1]) for line in self._cells]

    def _draw(self, figure: Figure) -> None:
        for line in () if figure.is_barrier else range(*figure.link):
            self._write(line, "┼" if line % 2 else "│")
        if figure.bit_link:
            start, end = figure.bit_link
            for line in range(start + 1, end + 1):
                crossing = _DOUBLE_LINK_OVER.get(self._cells[line][self._centre], "║")
                self._write(line, "╚" if line in self._starting else crossing)
        if figure.box:
            self._draw_box(figure, figure.box)
        for line, symbol in figure.symbols.items():
            if symbol.shape is not Shape.PORT:
                self._write(line, self._text(symbol))

    def _draw_box(self, figure: Figure, box: BoxOutline) -> None:
        inside = self._width(figure) // 2 * 2 - 1
        above = "┴" if figure.link[0] < box.top else "─"
        below = "┬" if figure.link[1] > box.bottom else "╥" if figure.bit_link else "─"
        self._write(box.top, f"┌{above:─^{inside}}┐")
        self._write(box.bottom, f"└{below:─^{inside}}┘")
        for line in range(box.top + 1, box.bottom):
            name = self._spelt(box.name) if line == box.middle else ""
            # `center` counts characters, where columns are meant.
            content = name.center(inside + len(name) - len(cells(name)))
            symbol = figure.symbols.get(line)
            if symbol and symbol.shape is Shape.PORT:
                self._write(line, f"┤{symbol.label}{content[len(symbol.label) :]}├")
            else:
                self._write(line, "─" * (inside + 2) if line % 2 else f"│{content}│")

    def _width(self, figure: Figure) -> int:
        if not figure.box:
            return max(len(cells(self._text(symbol))) for symbol in figure.symbols.values())
        ports = max(len(symbol.label) for symbol in figure.symbols.values())
        return len(cells(self._spelt(figure.box.name))) + 2 * ports + 4

    def _text(self, symbol: Symbol) -> str:
        label = f"M→{symbol.label}" if symbol.shape is Shape.METER else symbol.label
        return self._spelt(_SIGNS.get(symbol.shape, f"[{label}]"))

    def _spelt(self, label: str) -> str:
        if self._unicode:
            return label
        plain = label.translate(_ASCII_LABELS).translate(_ASCII_LINES)
        return plain.encode("ascii", "backslashreplace").decode()

    def _write(self, line: int, text: str) -> None:
        written = cells(text)
        start = self._centre - len(written) // 2
        self._cells[line][start : start + len(written)] = written
