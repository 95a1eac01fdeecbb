"""Changes to a text, as plain data. A list of them is in the text's order, and none overlap."""

from collections.abc import Sequence
from typing import NamedTuple


class Edit(NamedTuple):
    """A replacement for the text between two offsets."""

    start: int
    end: int
    text: str


def edited(text: str, edits: Sequence[Edit]) -> str:
    pieces: list[str] = []
    done = 0
    for edit in edits:
        pieces += (text[done : edit.start], edit.text)
        done = edit.end
    return "".join([*pieces, text[done:]])


def offset_before(offset: int, edits: Sequence[Edit]) -> int:
    """Where an offset of the edited text was. New text counts as the start of what it replaced."""
    for start, end, text in edits:
        if offset < start + len(text):
            return min(offset, start)
        offset -= len(text) - (end - start)
    return offset
