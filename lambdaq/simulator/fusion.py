"""Gathers a queue of operations into blocks on a few qubits, so that each costs one pass."""

from collections import Counter, defaultdict, deque
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from lambdaq.operations import Apply, X

# An operation on more qubits than this is applied by itself.
BLOCK_WIDTH = 4


class Block(NamedTuple):
    wires: set[int]
    operations: list[Apply]


class Schedule:
    """The operations that still wait, in a line for each wire.

    They may be taken in any order that it offers: only those on different wires change places.
    """

    def __init__(self, operations: Sequence[Apply]) -> None:
        self._operations = operations
        self._wires = [operation.wires for operation in operations]
        self._lines: dict[int, deque[int]] = defaultdict(deque)
        for index, wires in enumerate(self._wires):
            for wire in wires:
                self._lines[wire].append(index)

    def ready(self) -> list[tuple[int, ...]]:
        """The wires of each operation that could come next, the earliest first."""
        fronts = {line[0] for line in self._lines.values() if line}
        return [self._wires[index] for index in sorted(fronts) if self._is_ready(index)]

    def take(self, wires: Sequence[int]) -> Apply:
        """The ready operation on these wires."""
        for wire in wires:
            index = self._lines[wire].popleft()
        return self._operations[index]

    def take_all_within(self, wires: set[int], widest: int) -> list[Apply]:
        """All that can be done on these wires alone, by operations on at most `widest` of them."""
        taken = []
        unvisited = sorted(wires)
        while unvisited:
            if line := self._lines[unvisited.pop()]:
                own = self._wires[line[0]]
                if len(own) <= widest and wires.issuperset(own) and self._is_ready(line[0]):
                    unvisited += own
                    taken.append(self.take(own))
        return taken

    def take_flips(self) -> list[Apply]:
        """All the CNOTs and Toffolis that could come next. They only reorder amplitudes."""
        taken: list[Apply] = []
        while flips := [own for own in self.ready() if own[1:] and self._front(own).operator == X]:
            taken += map(self.take, flips)
        return taken

    def take_block(self, width: int, starting_with: Iterable[int] = ()) -> Block:
        """Grows a set of wires up to `width`, always by the operation that adds the fewest."""
        block = Block(set(starting_with), [])
        while True:
            block.operations.extend(self.take_all_within(block.wires, BLOCK_WIDTH))
            for choices in (self._next_meetings, self.ready):
                narrow = [wires for wires in choices() if len(wires) <= BLOCK_WIDTH]
                grown = min(map(block.wires.union, narrow), key=len, default=None)
                if grown and len(grown) <= width:
                    block.wires.update(grown)
                    break
            else:
                return block

    def _next_meetings(self) -> list[tuple[int, ...]]:
        """The wires of each operation on several that waits only for gates on single ones."""
        wires = self._wires
        firsts = Counter(
            next((i for i in line if wires[i][1:]), -1) for line in self._lines.values()
        )
        return [wires[i] for i in sorted(firsts) if i >= 0 and firsts[i] == len(wires[i])]

    def _front(self, wires: Sequence[int]) -> Apply:
        return self._operations[self._lines[wires[0]][0]]

    def _is_ready(self, index: int) -> bool:
        wires, lines = self._wires[index], self._lines
        return len(wires) == 1 or all(lines[wire][0] == index for wire in wires)
