"""Cuts a file into declarations without parsing it."""

import re
from typing import NamedTuple

from lambdaq.source import Source
from lambdaq.syntax.lexer import (
    KET,
    KEYWORDS,
    LINE_COMMENT,
    NAME,
    RESERVED,
    STRING,
    end_of_comment,
)

_NOT_A_START = "|".join(sorted(KEYWORDS | RESERVED))
_AT_START = rf"(?=\ufeff?{NAME})(?!(?:{_NOT_A_START})(?![\w']))"
_START = re.compile(rf"[\r\n]{_AT_START}")
_COMMENT_OPENING = re.compile(rf"{LINE_COMMENT}|{STRING}|{KET}|(?P<opening>\{{-)")


class Piece(NamedTuple):
    start: int
    text: str


def split_declarations(text: str) -> list[Piece]:
    """The pieces leave out the comment lines and space after them, which cannot change them.

    Any text before the first declaration is a piece too.
    """
    starts = [0, *(found.end() for found in _START.finditer(text))]
    if "{-" in text:
        starts = _outside_comments(text, starts)
    pieces = []
    for start, end in zip(starts, [*starts[1:], len(text)], strict=True):
        if piece := _without_trailing_comments(text[start:end]):
            pieces.append(Piece(start, piece))
    return pieces


def documentation(source: Source, start: int) -> str:
    """The text of the `--` lines right above the declaration at `start`."""
    lines = []
    for number in reversed(range(source.position(start)[0])):
        line = source.line(number).lstrip("\ufeff")
        if not line.startswith("--"):
            break
        lines.append(line[2:].removeprefix(" ").rstrip())
    return "\n".join(reversed(lines))


def _outside_comments(text: str, starts: list[int]) -> list[int]:
    kept: list[int] = []
    index = position = 0
    while found := _COMMENT_OPENING.search(text, position):
        position = found.end()
        if found["opening"]:
            position = end_of_comment(text, found.start()) or len(text)
            while index < len(starts) and starts[index] < position:
                if starts[index] <= found.start():
                    kept.append(starts[index])
                index += 1
    return kept + starts[index:]


def _without_trailing_comments(piece: str) -> str:
    end = len(piece := piece.rstrip())
    while end:
        line_start = piece.rfind("\n", 0, end) + 1
        line_start = piece.rfind("\r", line_start, end) + 1 or line_start
        # A line that starts with `--` may yet close a nesting comment.
        if not piece.startswith("--", line_start) or "-}" in piece[line_start:end]:
            break
        end = line_start
        while end and piece[end - 1].isspace():
            end -= 1
    return piece[:end]
