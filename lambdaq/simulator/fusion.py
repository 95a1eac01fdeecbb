"""Gathers a queue of operations into blocks on a few qubits, so that each costs one pass."""

from collections import defaultdict, deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from lambdaq.operations import Apply

BLOCK_WIDTH = 5


@dataclass(slots=True)
class Block:
    """Operations to apply together. A block wider than `BLOCK_WIDTH` holds just one."""

    wires: set[int] = field(default_factory=set)
    operations: list[Apply] = field(default_factory=list)


def fuse(operations: Sequence[Apply]) -> Iterator[Block]:
    """Blocks with the same product. Only operations on different wires change places."""
    schedule = _Schedule(operations)
    while ready := schedule.ready():
        block = Block()
        chosen: int | None = ready[0]
        while chosen is not None:
            block.wires.update(schedule.wires[chosen])
            if len(block.wires) > BLOCK_WIDTH:
                block.operations.append(schedule.take(chosen))
                break
            block.operations += schedule.take_all_within(block.wires)
            chosen = _cheapest_extension(schedule, block.wires)
        yield block


def _cheapest_extension(schedule: "_Schedule", wires: set[int]) -> int | None:
    fitting = [
        (width, index)
        for index in schedule.ready()
        if (width := len(wires.union(schedule.wires[index]))) <= BLOCK_WIDTH
    ]
    return min(fitting)[1] if fitting else None


class _Schedule:
    """The operations that still wait, in a line for each wire."""

    def __init__(self, operations: Sequence[Apply]) -> None:
        self._operations = operations
        self.wires = [operation.wires for operation in operations]
        self._lines: dict[int, deque[int]] = defaultdict(deque)
        for index, wires in enumerate(self.wires):
            for wire in wires:
                self._lines[wire].append(index)

    def ready(self) -> list[int]:
        fronts = {line[0] for line in self._lines.values() if line}
        return sorted(filter(self._is_ready, fronts))

    def take(self, index: int) -> Apply:
        for wire in self.wires[index]:
            self._lines[wire].popleft()
        return self._operations[index]

    def take_all_within(self, wires: set[int]) -> Iterator[Apply]:
        unvisited = sorted(wires)
        while unvisited:
            line = self._lines[unvisited.pop()]
            if line and wires.issuperset(self.wires[line[0]]) and self._is_ready(line[0]):
                unvisited += self.wires[line[0]]
                yield self.take(line[0])

    def _is_ready(self, index: int) -> bool:
        return all(self._lines[wire][0] == index for wire in self.wires[index])
