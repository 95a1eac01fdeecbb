"""Places as a client counts them: in UTF-16 units, from 1 unless it says otherwise."""

from typing import NamedTuple

from lambdaq.base.source import Location, Source
from lambdaq.debugger.transport import Json


class Positions(NamedTuple):
    first_line: int = 1
    first_column: int = 1

    def of(self, location: Location) -> Json:
        """An editor selects it, so one of several lines is given by its start alone."""
        source = location.source
        line, column = self._position(source, location.start)
        end_line, end_column = self._position(source, location.end)
        return {
            "source": {"name": source.short_name, "path": str(source.path)},
            "line": line,
            "column": column,
            **({"endLine": line, "endColumn": end_column} if end_line == line else {}),
        }

    def read(self, source: Source, line: int, column: int | None) -> tuple[int, int | None]:
        """A client's line and column, in characters from 0."""
        line = max(line - self.first_line, 0)
        if column is None or line >= len(source.line_starts):
            return line, None
        units = source.line(line).encode("utf-16-le")[: 2 * max(column - self.first_column, 0)]
        return line, len(units.decode("utf-16-le", "ignore"))

    def _position(self, source: Source, offset: int) -> tuple[int, int]:
        line, column = source.position(offset)
        units = len(source.text[offset - column : offset].encode("utf-16-le")) // 2
        return line + self.first_line, units + self.first_column
