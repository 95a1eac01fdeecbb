"""A part of a hover that keeps its own lines and columns."""

from typing import NamedTuple


class Figure(NamedTuple):
    """`caption` is plain text in which backticks mark names."""

    caption: str
    text: str
