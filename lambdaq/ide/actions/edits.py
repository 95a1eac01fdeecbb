"""Changes to a file, as plain data."""

from collections.abc import Sequence
from typing import Literal, NamedTuple, TypeAlias

from lambdaq.diagnostics import Diagnostic
from lambdaq.workspace.module import Module

Kind: TypeAlias = Literal["quickfix", "refactor.rewrite", "refactor.extract"]


class Edit(NamedTuple):
    start: int
    end: int
    text: str


class Action(NamedTuple):
    """The edits are in the file's order, and do not overlap. `fixes` is gone after them."""

    title: str
    edits: Sequence[Edit]
    kind: Kind = "quickfix"
    fixes: Diagnostic | None = None
    # The file that the edits import.
    imported: Module | None = None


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


def offset_after(offset: int, edits: Sequence[Edit]) -> int:
    """Where an offset goes. It stays in front of text that is inserted right there."""
    earlier = [edit for edit in edits if edit.start < offset and edit.end <= offset]
    return offset + sum(len(text) - (end - start) for start, end, text in earlier)
