"""Shows a diagnostic with the lines that it is about."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from lambdaq.base.diagnostics import Diagnostic, Severity
from lambdaq.base.printable import columns, harmless
from lambdaq.base.source import Location
from lambdaq.reports.style import PLAIN, Style
from lambdaq.syntax.layout import TAB_WIDTH

_MAX_EXCERPT_LENGTH = 160
_CONTEXT = 40


class _Mark(NamedTuple):
    location: Location
    label: str
    severity: Severity | None = None

    @property
    def line(self) -> int:
        return self.location.source.position(self.location.start)[0]


def render(diagnostic: Diagnostic, style: Style = PLAIN) -> str:
    marks = [
        _Mark(diagnostic.location, diagnostic.label, diagnostic.severity),
        *(_Mark(location, message) for location, message in diagnostic.related),
    ]
    gutter = max(len(str(mark.line + 1)) for mark in marks)
    heading = style.paint(f"{diagnostic.severity}[{diagnostic.code}]", diagnostic.severity)
    lines = [heading + style.paint(f": {harmless(diagnostic.message)}", "strong")]
    for source in dict.fromkeys(mark.location.source for mark in marks):
        lines += _excerpt([mark for mark in marks if mark.location.source is source], gutter, style)
    for advice in filter(None, diagnostic.advice.split("\n")):
        lines.append(f"{' ' * gutter} {style.paint('=', 'frame')} {style.signs(harmless(advice))}")
    return "\n".join(lines)


def as_json(diagnostic: Diagnostic) -> dict[str, object]:
    related = [
        {**_place_json(location), "message": message} for location, message in diagnostic.related
    ]
    return {
        **_place_json(diagnostic.location),
        "code": diagnostic.code,
        "severity": diagnostic.severity,
        "message": diagnostic.message,
        "advice": diagnostic.advice,
        "related": related,
    }


def _place_json(location: Location) -> dict[str, object]:
    line, column = location.source.position(location.start)
    end_line, end_column = location.source.position(location.end)
    return {
        "file": location.source.name,
        "line": line + 1,
        "column": column + 1,
        "end_line": end_line + 1,
        "end_column": end_column + 1,
    }


def _excerpt(marks: Sequence[_Mark], gutter: int, style: Style) -> Iterator[str]:
    def framed(number: str, sign: str, text: str) -> str:
        return f"{style.paint(f'{number:>{gutter}} {style.signs(sign)}', 'frame')} {text}".rstrip()

    source = marks[0].location.source
    line, column = source.position(marks[0].location.start)
    yield framed("", "┌─", f"{harmless(source.name)}:{line + 1}:{column + 1}")
    previous = None
    in_order = sorted(marks, key=lambda mark: mark.location.start)
    for number, on_line in groupby(in_order, key=lambda mark: mark.line):
        if previous is not None and number > previous + 1:
            yield framed("", "·", "")
        previous, shown = number, None
        for mark in on_line:
            text, underline = _underlined(mark, style)
            if text != shown:
                yield framed(str(number + 1), "│", shown := text)
            yield framed("", "│", underline)


def _underlined(mark: _Mark, style: Style) -> tuple[str, str]:
    """A mark that runs over several lines is shown on its first."""
    source, start, end = mark.location
    text = source.line(mark.line)
    first = start - source.line_starts[mark.line]
    last = min(first + end - start, len(text.rstrip()))
    if len(text) > _MAX_EXCERPT_LENGTH:
        cut = max(first - _CONTEXT, 0)
        more = "..." * (cut + _MAX_EXCERPT_LENGTH < len(text))
        lead = "..." * (cut > 0)
        text = lead + text[cut : cut + _MAX_EXCERPT_LENGTH] + more
        first, last = first - cut + len(lead), min(last - cut + len(lead), len(text))
    indent, reach = (columns(_displayed(text[:place], style)) for place in (first, last))
    underline = ("^" if mark.severity else "-") * max(reach - indent, 1)
    label = f"{underline} {harmless(mark.label)}".rstrip()
    return _displayed(text, style), " " * indent + style.paint(label, mark.severity or "frame")


def _displayed(text: str, style: Style) -> str:
    return style.escaped(harmless(text.lstrip("\ufeff").expandtabs(TAB_WIDTH)))
