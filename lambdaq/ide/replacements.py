"""Edits that name their file, as a rename's must."""

from collections.abc import Iterable
from typing import NamedTuple

from lambdaq.ide.edits import Edit, edited
from lambdaq.source import Location


class Replacement(NamedTuple):
    location: Location
    text: str


def replaced(text: str, replacements: Iterable[Replacement]) -> str:
    return edited(text, sorted(Edit(start, end, new) for (_, start, end), new in replacements))
