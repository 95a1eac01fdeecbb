"""The text that a reader is given: the file's, with its includes in place and its comments blank.

So a reader opens no file, and never meets a byte-order mark or an encoding that it does not know.
"""

import re
from bisect import bisect_right
from pathlib import Path

from lambdaq.base.diagnostics import LambdaQError
from lambdaq.base.source import MAX_FILE_LENGTH, Location, Source, read_source
from lambdaq.conversion.errors import TooLargeError, UnconvertibleError
from lambdaq.workspace.outline import why_unread

# The readers know the gates of these.
LIBRARIES = ("qelib1.inc", "stdgates.inc")
MAX_INCLUDES = 200

_COMMENT_OR_STRING = re.compile(r"""("[^"\n]*"|'[^'\n]*')|//[^\n]*|/\*.*?(?:\*/|\Z)""", re.DOTALL)
_ODD_SPACE = re.compile(r"[^\S\n ]|[\ufeff\u200b]|\x1a\s*\Z")
_INCLUDE = re.compile(r"""\binclude\s*(["'])([^"'\n]*)\1\s*;""")
_HEADER = re.compile(r"\s*OPENQASM\s+(\d)")
_WORD = re.compile(r"\w+|\S|")


class QasmText:
    """A file's whole text, and the way back from an offset in it to the place that it came from.

    Raises LambdaQError if the file, or one that it includes, cannot be read.
    """

    def __init__(self, source: Source) -> None:
        self._pieces: list[str] = []
        # For each piece, where it starts in the whole, and where it comes from.
        self._starts: list[int] = []
        self._origins: list[tuple[Source, int]] = []
        self._length = self._includes = 0
        self._splice(source, ())
        self.text = "".join(self._pieces)

    @property
    def version(self) -> int:
        """A file that does not say is known by how it declares its qubits."""
        if header := _HEADER.match(self.text):
            return 2 if int(header[1]) <= 2 else 3
        return 2 if re.search(r"\bqreg\b", self.text) and "stdgates.inc" not in self.text else 3

    def location(self, offset: int) -> Location:
        """Of the word or sign that starts there."""
        word = _WORD.match(self.text, offset)
        piece = bisect_right(self._starts, offset) - 1
        source, origin = self._origins[piece]
        start = min(origin + offset - self._starts[piece], len(source.text))
        return Location(source, start, min(start + len(word[0] if word else ""), len(source.text)))

    def offset(self, line: int, column: int) -> int:
        """Both readers count lines from 1, and columns from 0."""
        starts = Source("", self.text).line_starts
        return min(starts[min(max(line, 1), len(starts)) - 1] + column, len(self.text.rstrip()))

    def _splice(self, source: Source, includers: tuple[Path, ...]) -> None:
        if problem := why_unread(source):
            raise LambdaQError([problem.diagnostic()])
        text, position = _plain(source), 0
        for include in _INCLUDE.finditer(text):
            if include[2] not in LIBRARIES:
                self._add(text[position : include.start()], source, position)
                try:
                    self._include(source, include[2], includers)
                except UnconvertibleError as error:
                    raise error.at(Location(source, *include.span())) from None
                position = include.end()
        self._add(text[position:], source, position)

    def _include(self, includer: Source, name: str, includers: tuple[Path, ...]) -> None:
        path = (includer.path.parent if includer.path else Path()) / name
        self._includes += 1
        if self._includes > MAX_INCLUDES:
            raise TooLargeError(f"there are more than {MAX_INCLUDES} includes")
        try:
            source = read_source(path) if path.is_file() else None
        except OSError as error:
            raise UnconvertibleError(f"cannot read `{name}`: {error.strerror}") from None
        if not source:
            raise UnconvertibleError(f"there is no file `{name}` beside this one")
        if path.resolve() in includers:
            raise UnconvertibleError(f"`{name}` includes itself")
        if self._length + len(source.text) > MAX_FILE_LENGTH:
            raise TooLargeError(f"this makes the text longer than {MAX_FILE_LENGTH:,} characters")
        self._splice(source, (*includers, path.resolve()))

    def _add(self, text: str, source: Source, origin: int) -> None:
        self._pieces.append(text)
        self._starts.append(self._length)
        self._origins.append((source, origin))
        self._length += len(text)


def _plain(source: Source) -> str:
    """Each character stays at its offset."""

    def blank(found: re.Match[str]) -> str:
        if found[0].startswith("/*") and not found[0][2:].endswith("*/"):
            opening = Location(source, found.start(), found.start() + 2)
            raise UnconvertibleError("this comment is never closed").at(opening)
        return found[1] or re.sub(r"[^\n]", " ", found[0])

    text = source.text.replace("\r\n", " \n").replace("\r", "\n")
    return _COMMENT_OR_STRING.sub(blank, _ODD_SPACE.sub(lambda odd: " " * len(odd[0]), text))
