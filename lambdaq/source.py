"""Program text, and places in it. Offsets count code points."""

import codecs
import re
from bisect import bisect_right
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

# Only these end a line. `str.splitlines` also breaks at form feeds and U+2028.
LINE_BREAK = re.compile(r"\r\n|\r|\n")
MAX_FILE_LENGTH = 8 << 20

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)


class Span(NamedTuple):
    """A stretch of one declaration, counted from that declaration's start."""

    start: int
    end: int

    def touches(self, offset: int) -> bool:
        return self.start <= offset <= self.end


class Encoding(NamedTuple):
    """How a file was saved, so that it can be written back the same way."""

    codec: str
    mark: bytes = b""

    def encode(self, text: str) -> bytes:
        return self.mark + text.encode(self.codec)


_UTF8 = Encoding("utf-8")


@dataclass(frozen=True, eq=False)
class Source:
    """`name` is what messages call the text. Imports are looked for beside `path`."""

    name: str
    text: str
    path: Path | None = None
    encoding: Encoding = _UTF8

    @cached_property
    def line_starts(self) -> list[int]:
        return [0, *(found.end() for found in LINE_BREAK.finditer(self.text))]

    def position(self, offset: int) -> tuple[int, int]:
        """The line and column, both counted from 0."""
        line = bisect_right(self.line_starts, offset) - 1
        return line, offset - self.line_starts[line]

    def line(self, number: int) -> str:
        """A line without its ending."""
        start = self.line_starts[number]
        ending = LINE_BREAK.search(self.text, start)
        return self.text[start : ending.start() if ending else None]


class Location(NamedTuple):
    source: Source
    start: int
    end: int

    @property
    def text(self) -> str:
        return self.source.text[self.start : self.end]


def decode(data: bytes) -> tuple[str, Encoding]:
    """Reads Unicode in any usual form, and anything else as a Western code page."""
    marked = [Encoding(codec, mark) for mark, codec in _MARKS if data.startswith(mark)]
    if not marked and b"\0" in data[:64]:
        marked = [Encoding("utf-16-be" if data.index(b"\0") % 2 == 0 else "utf-16-le")]
    for encoding in (*marked, _UTF8, Encoding("cp1252")):
        try:
            return data[len(encoding.mark) :].decode(encoding.codec), encoding
        except UnicodeDecodeError:
            continue
    return data.decode("latin-1"), Encoding("latin-1")


def read_source(path: Path) -> Source:
    """Raises OSError. Reads only enough of a huge file for the parser to refuse it."""
    with path.open("rb") as file:
        data = file.read(4 * (MAX_FILE_LENGTH + 2))
    text, encoding = decode(data)
    return Source(str(path), text, path, encoding)
