"""Keeps the lines of each `let` and `case` block under its first item, when an edit moves that."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

from lambdaq.base.edits import Edit, edited
from lambdaq.base.source import Source
from lambdaq.syntax import ast
from lambdaq.syntax.layout import TAB_WIDTH
from lambdaq.workspace.outline import Declared


class _Block(NamedTuple):
    """After its items come a `let`'s `in` and body, which move only if they hang from the `let`."""

    first_item: int
    last_item_line: int
    last_line: int
    keyword_column: int

    def moves(self, line: int, column: int) -> bool:
        hangs = line <= self.last_line and column >= self.keyword_column
        return line <= self.last_item_line or hangs


def aligned(declared: Declared, edits: Iterable[Edit]) -> list[Edit]:
    """The edits in order, with those to the indentation that they call for in the declaration."""
    own = sorted(edits, key=lambda edit: edit[:2])
    return sorted([*own, *_indentations(declared, own)], key=lambda edit: edit[:2])


def block_items(node: ast.Node) -> Sequence[ast.Node]:
    if isinstance(node, ast.Let):
        return node.bindings
    return node.arms if isinstance(node, ast.Case) else ()


def line_up_to(source: Source, offset: int) -> str:
    return source.text[offset - source.position(offset)[1] : offset]


def indentation(line: str) -> str:
    return line[: len(line) - len(line.lstrip(" \t"))]


def width(text: str) -> int:
    return len(text.expandtabs(TAB_WIDTH))


def _indentations(declared: Declared, edits: Sequence[Edit]) -> Iterator[Edit]:
    if not (opening := _blocks_by_line(declared)):
        return
    before = declared.source
    end = declared.start + len(declared.parsed.text)
    after = Source(before.name, edited(before.text[:end], edits))
    growth = [0, *accumulate(len(edit.text) - (edit.end - edit.start) for edit in edits)]
    # The open blocks, and how far each has moved.
    moved: list[tuple[_Block, int]] = []
    for line in range(min(opening), before.position(end)[0] + 1):
        if not (text := before.line(line)).strip():
            continue
        start, space = before.line_starts[line], indentation(text)
        while moved and not moved[-1][0].moves(line, width(space)):
            moved.pop()
        shift = moved[-1][1] if moved else 0
        if shift and space and not _is_replaced(start, edits):
            yield Edit(start, start + len(space), " " * max(width(space) + shift, 1))
        for block in sorted(opening.get(line, ())):
            # The block stays in front of text that is inserted right at its first item.
            first = block.first_item
            if _is_replaced(first, edits) and _is_replaced(first - 1, edits):
                continue
            new = first + growth[bisect_left(edits, first, key=lambda edit: edit.start)]
            step = width(line_up_to(after, new)) - width(line_up_to(before, first))
            moved.append((block, shift + step))


def _is_replaced(offset: int, edits: Sequence[Edit]) -> bool:
    """Whether the character there is gone after the edits."""
    index = bisect_right(edits, offset, key=lambda edit: edit.start)
    return bool(index) and offset < edits[index - 1].end


def _blocks_by_line(declared: Declared) -> dict[int, list[_Block]]:
    """Those that go on past the line of their first item."""
    source, base, root = declared.source, declared.start, declared.parsed.declaration
    found: dict[int, list[_Block]] = defaultdict(list)
    for node in ast.walk(root) if root else ():
        if items := block_items(node):
            ends = (items[0].span.start, items[-1].span.end, node.span.end)
            line, last_item_line, last_line = (source.position(base + at)[0] for at in ends)
            if line < last_line:
                column = width(line_up_to(source, base + node.span.start))
                found[line].append(_Block(base + ends[0], last_item_line, last_line, column))
    return found
