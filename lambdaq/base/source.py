"""Program text, and places in it. Offsets count code points."""

import codecs
import re
from bisect import bisect_right
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from io import StringIO
from itertools import accumulate
from pathlib import Path
from typing import BinaryIO, NamedTuple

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
# Python reads a stray byte as a lone surrogate, which cannot be printed or sent. These can.
_STRAY_BYTES = {0xDC00 + byte: 0x10FD00 + byte for byte in range(0x80, 0x100)}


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
    has_stray_bytes: bool = False

    @property
    def is_guess(self) -> bool:
        return self.has_stray_bytes or not self.codec.startswith("utf")

    def encode(self, text: str) -> bytes:
        if self.has_stray_bytes:
            text = text.translate({private: stray for stray, private in _STRAY_BYTES.items()})
            return self.mark + text.encode(self.codec, "surrogateescape")
        return self.mark + text.encode(self.codec)


_UTF8 = Encoding("utf-8")


@dataclass(frozen=True, eq=False)
class Source:
    """The text of a program.

    `name` is what messages call the text. Imports are looked for beside `path`.
    """

    name: str
    text: str
    path: Path | None = None
    encoding: Encoding = _UTF8

    @property
    def short_name(self) -> str:
        return self.path.name if self.path else self.name

    @cached_property
    def line_starts(self) -> list[int]:
        return _line_starts(self.text, 0)

    def edited(self, start: int, end: int, text: str) -> "Source":
        """With `text` in place of a stretch. Only the lines around it are scanned for breaks."""
        after = replace(self, text=self.text[:start] + text + self.text[end:])
        starts, shift = self.line_starts, len(text) - (end - start)
        # The line before is scanned too, since its `\r` may have met a `\n`.
        first, last = max(bisect_right(starts, start) - 2, 0), bisect_right(starts, end)
        moved = [later + shift for later in starts[last:]]
        scanned = after.text[starts[first] : moved[0] if moved else None]
        lines = starts[:first] + _line_starts(scanned, starts[first]) + moved[1:]
        object.__setattr__(after, "line_starts", lines)
        return after

    def position(self, offset: int) -> tuple[int, int]:
        """The line and column, both counted from 0."""
        line = bisect_right(self.line_starts, offset) - 1
        return line, offset - self.line_starts[line]

    def line(self, number: int) -> str:
        """A line without its ending."""
        start = self.line_starts[number]
        ending = LINE_BREAK.search(self.text, start)
        return self.text[start : ending.start() if ending else None]


def _line_starts(text: str, start: int) -> list[int]:
    # The same breaks as `LINE_BREAK` finds, several times faster. The space makes a last line.
    lines = StringIO(text + " ", newline="")
    return [*accumulate(map(len, lines), initial=start)][:-1]


class Location(NamedTuple):
    source: Source
    start: int
    end: int

    @property
    def text(self) -> str:
        return self.source.text[self.start : self.end]

    @property
    def file_and_line(self) -> str:
        return f"{self.source.short_name}:{self.source.position(self.start)[0] + 1}"


def decode(data: bytes) -> tuple[str, Encoding]:
    """Reads Unicode in any usual form, and anything else as a Western code page."""
    marked = [Encoding(codec, mark) for mark, codec in _MARKS if data.startswith(mark)]
    if not marked and b"\0" in data[:64]:
        marked = [Encoding("utf-16-be" if data.index(b"\0") % 2 == 0 else "utf-16-le")]
    for encoding in (*marked, _UTF8):
        with suppress(UnicodeDecodeError):
            return data[len(encoding.mark) :].decode(encoding.codec), encoding
    # A comment pasted in from a code page must not spoil the `ψ` and `⟩` around it.
    mark = codecs.BOM_UTF8 * data.startswith(codecs.BOM_UTF8)
    escaped = data[len(mark) :].decode("utf-8", "surrogateescape")
    decoded = {ord(character) for character in set(escaped) if not character.isascii()}
    if (mark or decoded - _STRAY_BYTES.keys()) and decoded.isdisjoint(_STRAY_BYTES.values()):
        return escaped.translate(_STRAY_BYTES), Encoding("utf-8", mark, has_stray_bytes=True)
    with suppress(UnicodeDecodeError):
        return data.decode("cp1252"), Encoding("cp1252")
    return data.decode("latin-1"), Encoding("latin-1")


def read_source(path: Path) -> Source:
    """Raises OSError."""
    with path.open("rb") as file:
        return read_stream(file, str(path), path)


def read_stream(stream: BinaryIO, name: str, path: Path | None = None) -> Source:
    """Reads only enough of a huge text for the parser to refuse it."""
    text, encoding = decode(stream.read(4 * (MAX_FILE_LENGTH + 2)))
    return Source(name, text, path, encoding)
