"""Breakpoints: from a line of a file to the stop points that it stands for."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from lambdaq.base.source import Location, Source
from lambdaq.checker.typed import Typed
from lambdaq.debugger.calls import Call
from lambdaq.debugger.expressions import free_names
from lambdaq.debugger.points import function_around, scope_at, stop_points
from lambdaq.debugger.refusal import RefusalError
from lambdaq.syntax import ast
from lambdaq.workspace.disk import path_key
from lambdaq.workspace.module import Module


class Breakpoint(NamedTuple):
    """A breakpoint that has been placed.

    `offsets` are the starts of its points. A call that goes from one to the next stops once.
    """

    id: int
    location: Location
    offsets: frozenset[int]
    condition: str


class _Place(NamedTuple):
    location: Location
    typed: Typed
    node: ast.Node

    @property
    def line(self) -> int:
        return self.location.source.position(self.location.start)[0]


def place_breakpoint(
    module: Module, id_: int, line: int, column: int | None, condition: str
) -> Breakpoint:
    """On that line, or the nearest that has code. Both count from 0. Raises RefusalError."""
    places = _on_nearest_line(module, line)
    if column is not None:
        offset = module.source.line_starts[places[0].line] + column * (places[0].line == line)
        places = [min(places, key=lambda place: abs(place.location.start - offset))]
    if condition:
        # In `for xs (\i -> …)`, a condition on `i` is meant for the function.
        names = set(free_names(module, condition))
        seen = [len(names & {b.name for b in scope_at(p.typed, p.node).binders}) for p in places]
        places = [place for place, count in zip(places, seen, strict=True) if count == max(seen)]
    function = function_around(places[0].typed, places[0].node)
    offsets = [p.location.start for p in places if function_around(p.typed, p.node) is function]
    return Breakpoint(id_, places[0].location, frozenset(offsets), condition)


def _on_nearest_line(module: Module, line: int) -> list[_Place]:
    """The points of the line itself, or else of a later one, though within the definition."""
    for name, declared in sorted(module.outline.definitions.items(), key=lambda d: d[1].start):
        node = declared.parsed.declaration
        if not node or module.source.position(declared.locate(node.span).end)[0] < line:
            continue
        if places := sorted(_places_in(module, name), key=lambda place: place.location.start):
            nearest = next((p.line for p in places if p.line >= line), places[-1].line)
            return [place for place in places if place.line == nearest]
        raise RefusalError(f"a run cannot stop in `{name}`")
    raise RefusalError("there is no code on this line or after it")


def _places_in(module: Module, name: str) -> Iterator[_Place]:
    typed, locate = module.result(name).runnable, module.locator(name)
    if typed and locate:
        yield from (_Place(locate(node.span), typed, node) for node in stop_points(typed))


class Breakpoints:
    """The breakpoints of every file."""

    def __init__(self) -> None:
        self._by_file: dict[str, Sequence[Breakpoint]] = {}
        self._by_source: dict[Source, Sequence[Breakpoint]] = {}

    def replace(self, path: Path, breakpoints: Sequence[Breakpoint]) -> None:
        self._by_file[path_key(path)] = breakpoints
        self._by_source.clear()

    def met_by(self, call: Call) -> list[Breakpoint]:
        """Those at which the call has just arrived, whatever their conditions."""
        came_from = call.previous.location.start if call.previous else None
        return [b for b in self.at(call.point.location) if came_from not in b.offsets]

    def at(self, location: Location) -> list[Breakpoint]:
        source, start, _ = location
        if (in_file := self._by_source.get(source)) is None:
            assert source.path
            in_file = self._by_source[source] = self._by_file.get(path_key(source.path), ())
        return [b for b in in_file if start in b.offsets]
