"""Gate fusion: gathers gates into blocks of a few wires, and blocks into passes over the state.

Large simulators do the like: see Häner and Steiger, "0.5 petabyte simulation of a 45-qubit quantum
circuit" (2017, arXiv:1704.01127). Blocks are chosen greedily, by the work done for their cost. On
wires 0 to 5, these nine gates become two matrix products:

    H on each; CNOT 2 3; T 2; T 3   =>   [H 0; H 2; H 3; CNOT 2 3; T 2; T 3] [H 1; H 4; H 5]
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple, TypeAlias

from lambdaq.quantum.operations import Apply
from lambdaq.simulator.dense.kernels import Amplitudes, product_matrix
from lambdaq.simulator.dense.schedule import Cut, Schedule

# An operation on more qubits than this is applied by itself.
BLOCK_WIDTH = 4
# A pass works on this many wires, so that its chunks of the state fit in a core's cache.
CHUNK_WIDTH = 15
# A chunk always has the last few axes, so that it is made of whole cache lines.
_LINE_WIDTH = 3
# A block costs as many products an amplitude as it has rows, and about this many for moving it.
_MOVING_COST = 15
# A block that does less than this share of what a pass's first did waits for better company.
_LEAST_SHARE = 0.6
_PIECES_TRIED = 4

_Wires: TypeAlias = frozenset[int]


class Stage(NamedTuple):
    """A block, ready to run: controlled Xs, then the chunk's axes put in `order`, then a matrix.

    A real matrix acts on the first axes, and a complex one on the last.
    """

    controlled_xs: tuple[Apply, ...]
    order: tuple[int, ...]
    matrix: Amplitudes | None


class Pass(NamedTuple):
    """One pass over a vector: its axes before and after, those of a chunk, and the stages."""

    before: tuple[int, ...]
    chunk: tuple[int, ...]
    stages: list[Stage]
    after: tuple[int, ...]


class _Block(NamedTuple):
    controlled_xs: list[Apply]
    wires: _Wires
    operations: list[Apply]


# A loop in the program asks for the same plans again.
@lru_cache(maxsize=16)
def plan(operations: tuple[Apply, ...], axes: tuple[int, ...]) -> list[Pass]:
    schedule, passes = Schedule(operations, axes), []
    cut = schedule.start
    while cut != schedule.end:
        blocks, cut = _blocks(schedule, cut, _wires_of_pass(schedule, cut, axes))
        passes.append(_laid_out(blocks, axes))
        axes = passes[-1].after
    return passes


def _wires_of_pass(schedule: Schedule, cut: Cut, axes: Sequence[int]) -> _Wires:
    """Grown always by the meeting that adds the fewest, and then by wires that meet no more."""
    if len(axes) <= CHUNK_WIDTH:
        return frozenset(axes)
    wires = frozenset(axes[-_LINE_WIDTH:])
    while True:
        cut = schedule.past_all(cut, wires)
        grown = min(map(wires.union, schedule.meetings(cut)), key=len, default=None)
        if not grown or len(grown) > CHUNK_WIDTH:
            break
        wires = grown
    lone = [wire for wire in axes if schedule.past_all(cut, (wire,)) != cut]
    return wires.union(lone[: CHUNK_WIDTH - len(wires)])


def _blocks(schedule: Schedule, cut: Cut, wires: _Wires) -> tuple[list[_Block], Cut]:
    blocks: list[_Block] = []
    least = 0.0
    is_last = schedule.past_all(cut, wires) == schedule.end
    while True:
        permuted = schedule.past_controlled_xs(cut, wires)
        worth, chosen = max(
            _choices(schedule, permuted, wires), key=_first, default=(0, frozenset())
        )
        if worth <= least:
            break
        if not (blocks or is_last):
            least = worth * _LEAST_SHARE
        controlled_xs, cut = schedule.between(cut, permuted), schedule.past_all(permuted, chosen)
        blocks.append(_Block(controlled_xs, chosen, schedule.between(permuted, cut)))
    if permuted != cut and (is_last or not blocks):
        return [*blocks, _Block(schedule.between(cut, permuted), frozenset(), [])], permuted
    return blocks, cut


def _choices(schedule: Schedule, cut: Cut, wires: _Wires) -> Iterator[tuple[float, _Wires]]:
    """Blocks made of the densest pieces, each with the work that it does for its cost."""
    pieces = _pieces(schedule, cut, wires)
    densest = sorted(pieces, key=lambda piece: -pieces[piece] / len(piece))
    for first in densest[:_PIECES_TRIED]:
        block, work = frozenset[int](), 0
        for piece in (first, *densest):
            if len(block) + len(piece) <= BLOCK_WIDTH and block.isdisjoint(piece):
                block, work = block | piece, work + pieces[piece]
                yield work / (_MOVING_COST + 2 ** len(block)), block


def _pieces(schedule: Schedule, cut: Cut, wires: _Wires) -> dict[_Wires, int]:
    """The work that can be done on each wire alone, and on each small set of wires that meet."""
    alone = {wire: schedule.work(cut, schedule.past_all(cut, (wire,)), (wire,)) for wire in wires}
    pieces = {frozenset([wire]): work for wire, work in sorted(alone.items()) if work}
    untried = [frozenset(own) for own in schedule.meetings(cut)]
    for piece in untried:
        if len(piece) > BLOCK_WIDTH or piece in pieces or not piece <= wires:
            continue
        reached = schedule.past_all(cut, piece)
        pieces[piece] = schedule.work(cut, reached, piece)
        for wire in piece if len(piece) < BLOCK_WIDTH else ():
            partners = schedule.next_meeting(reached, wire)
            untried.append(piece.union(*[schedule.next_meeting(reached, w) for w in partners]))
    return pieces


def _laid_out(blocks: Sequence[_Block], axes: tuple[int, ...]) -> Pass:
    """Axes are left where the last block put them."""
    touched = set(axes[-_LINE_WIDTH:]).union(
        *[block.wires for block in blocks],
        *[x.wires for block in blocks for x in block.controlled_xs],
    )
    spare = [wire for wire in reversed(axes) if wire not in touched]
    inside = touched.union(spare[: CHUNK_WIDTH - len(touched)])
    order = chunk = tuple(wire for wire in axes if wire in inside)
    stages = []
    for controlled_xs, wires, operations in blocks:
        own, others = sorted(wires), [wire for wire in order if wire not in wires]
        matrix = product_matrix(operations, own)
        order = (*others, *own) if matrix.imag.any() else (*own, *others)
        stages.append(Stage(tuple(controlled_xs), order, matrix if own else None))
    moved = dict(zip(chunk, order, strict=True))
    return Pass(axes, chunk, stages, tuple(moved.get(wire, wire) for wire in axes))


def _first(choice: tuple[float, _Wires]) -> float:
    return choice[0]
