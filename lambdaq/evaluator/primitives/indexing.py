"""The primitives that take items out of a list by index, and put others in their places.

Taking gives the items and a list that only putting may see, since it still has them or has blanks.
The indices are distinct, and none is negative.

A gate gives back the very qubits that it was given, so the list that comes out of `at2 j k CNOT` is
the one that went in. With the cells that it remembers, a gate then costs the same at any index.
"""

from collections.abc import Sequence

from lambdaq.base.diagnostics import counted
from lambdaq.evaluator.vm.display import source_text
from lambdaq.evaluator.vm.errors import BadSize, FaultError
from lambdaq.evaluator.vm.values import Cons, Mode, Primitive, Value, items_of, known, list_from


def _cell_at(index: Value, cells: Value) -> Cons | None:
    """None if the list is too short, or if finding the cell means asking for a measured bit."""
    if type(cells) is not Cons or type(index) is not int:
        return None
    if not index:
        return cells
    if (later := cells.later) is None:
        later = cells.later = []
    while len(later) < index:
        if type(following := (later[-1] if later else cells).tail) is not Cons:
            return None
        later.append(following)
    return later[index - 1]


def _exchanged(
    indices: Sequence[Value], items: Sequence[Value], cells: Value
) -> tuple[tuple[Value, ...], Value]:
    """The items that were at the indices, and the list with these in their places."""
    indices = [known(index) for index in indices]
    last = max(indices, default=-1)
    front: list[Value] = []
    while len(front) <= last:
        if (cells := known(cells)) is None:
            message = f"a list of {counted(len(front), 'item')} has no index {source_text(last)}"
            raise FaultError(BadSize, message, "indices count from 0")
        front.append(cells.head)
        cells = cells.tail
    removed = tuple([front[index] for index in indices])
    for index, item in zip(indices, items, strict=True):
        front[index] = item
    return removed, list_from(front, cells)


def _blanked(indices: Sequence[Value], cells: Value) -> tuple[tuple[Value, ...], Value]:
    """A circuit may branch here and merge the results, so no qubit may be in both parts."""
    return _exchanged(indices, [()] * len(indices), cells)


def _take_one(index: Value, cells: Value) -> Value:
    if cell := _cell_at(index, cells):
        return cell.head, cells
    (item,), rest = _blanked([index], cells)
    return item, rest


def _item_at(index: Value, cells: Value) -> Value:
    """Without the rest, which an oracle would have to merge for each value of the index."""
    return _take_one(known(index), cells)[0]


def _put_one(index: Value, item: Value, cells: Value) -> Value:
    if (cell := _cell_at(index, cells)) and cell.head is item:
        return cells
    return _exchanged([index], [item], cells)[1]


def _take_two(j: Value, k: Value, cells: Value) -> Value:
    if (first := _cell_at(j, cells)) and (second := _cell_at(k, cells)):
        return (first.head, second.head), cells
    return _blanked([j, k], cells)


def _are_indices(cells: Value) -> int:
    indices = items_of(cells)
    return int(len(set(indices)) == len(indices) and min(indices, default=0) >= 0)


def _take_many(index_cells: Value, cells: Value) -> Value:
    indices = items_of(index_cells)
    found = [cell.head for index in indices if (cell := _cell_at(index, cells))]
    items, rest = (found, cells) if len(found) == len(indices) else _blanked(indices, cells)
    return list_from(items), rest


def _put_many(index_cells: Value, item_cells: Value, cells: Value) -> Value:
    indices, items = items_of(index_cells), items_of(item_cells)
    if len(items) != len(indices):
        sizes = f"is given {counted(len(indices), 'item')}, but gives back {len(items)}"
        raise FaultError(BadSize, f"the function {sizes}", "`on` puts each back in its place")
    found = [_cell_at(index, cells) for index in indices]
    if all(cell and cell.head is item for cell, item in zip(found, items, strict=True)):
        return cells
    return _exchanged(indices, items, cells)[1]


PRIMITIVES: dict[str, Primitive] = {
    "_takeOne": Primitive(2, Mode.STRUCTURAL, _take_one, "{run}({0}, {1})"),
    "_itemAt": Primitive(2, Mode.STRUCTURAL, _item_at, "{run}({0}, {1})"),
    "_takeTwo": Primitive(3, Mode.STRUCTURAL, _take_two, "{run}({0}, {1}, {2})"),
    "_areIndices": Primitive(1, Mode.PURE, _are_indices),
    "_takeMany": Primitive(2, Mode.STRUCTURAL, _take_many),
    "_putMany": Primitive(3, Mode.STRUCTURAL, _put_many),
    "_putOne": Primitive(3, Mode.STRUCTURAL, _put_one),
}
