"""The tree that an editor shows as variables."""

from collections.abc import Callable, Iterable, Sequence
from itertools import islice
from typing import NamedTuple

MAX_ROWS = 1_000


class Row(NamedTuple):
    """A node of the tree. `children` is called only when the row is opened."""

    name: str
    value: str = ""
    type: str = ""
    children: Callable[[], Sequence["Row"]] | None = None
    is_settable: bool = False


def first_rows(rows: Iterable[Row], total: int) -> list[Row]:
    rest = [Row("…", f"{total - MAX_ROWS:,} more")] if total > MAX_ROWS else []
    return [*islice(rows, MAX_ROWS), *rest]


def text_rows(lines: Sequence[str]) -> list[Row]:
    """The names are of one width, so that a diagram stays in line."""
    width = len(str(len(lines)))
    return [Row(f"{number:0{width}}", line) for number, line in enumerate(lines, 1)]
