"""Puts steps in boxes, and takes them out again."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache

from lambdaq.base.source import Location
from lambdaq.quantum.operations import (
    Allocate,
    Apply,
    Barrier,
    Box,
    Release,
    Step,
    Title,
    under_control,
)

# What goes through boxes within boxes may do so on the C stack.
MAX_BOX_HEIGHT = 2_000


def box_in(step: object) -> Box | None:
    return step.operator if type(step) is Apply and type(step.operator) is Box else None


def wires_in(step: Step) -> tuple[int, ...]:
    return step.wires if isinstance(step, Apply | Barrier) else (step.wire,)


def numbered(wires: Sequence[int]) -> dict[int, int]:
    """A number from 0 for each wire. The ints are shared, as a wide box would hold thousands."""
    return dict(zip(wires, _numbers(len(wires).bit_length()), strict=False))


@cache
def _numbers(bits: int) -> Sequence[int]:
    return list(range(1 << bits))


def opened_length(steps: Iterable[object]) -> int:
    """How many steps there are with every box opened."""
    return sum(box.size if (box := box_in(step)) else 1 for step in steps)


def boxed(steps: Sequence[Step], wires: Sequence[int], title: Title | None = None) -> Apply | None:
    """The steps as a box, on those of the wires that they touch.

    None unless these wires are in being before and after, and no others.
    """
    given, used, alive = set(wires), dict[int, None](), set[int]()
    height, is_plain = 0, True
    for step in steps:
        used.update(dict.fromkeys(wires_in(step)))
        if isinstance(step, Allocate | Release):
            if step.wire in given:
                return None
            alive ^= {step.wire}
        if inner := box_in(step):
            height, is_plain = max(height, inner.height), is_plain and inner.is_plain
        else:
            is_plain = is_plain and isinstance(step, Apply) and bool(step.wires)
    if alive or height >= MAX_BOX_HEIGHT:
        return None
    targets = [wire for wire in wires if wire in used] or wires[:1]
    names = numbered([*targets, *[wire for wire in used if wire not in given]])
    inside = [step.renamed(names) for step in steps]
    box = Box(len(targets), inside, opened_length(steps), height + 1, is_plain, title)
    return Apply(box, tuple(targets))


def repeated(once: Apply, moves: Mapping[int, int], times: int) -> tuple[Apply, dict[int, int]]:
    """A loop over a box that leaves each wire's qubit where `moves` says, and the loop's own moves.

    It is made by doubling, so `times` must have far fewer bits than MAX_BOX_HEIGHT.
    """
    body = box_in(once)
    assert body
    loop, moved = once, dict(moves)
    for digit in f"{times:b}"[1:]:
        steps, moved = [loop, loop.renamed(moved)], {wire: moved[to] for wire, to in moved.items()}
        if digit == "1":
            steps.append(once.renamed(moved))
            moved = {wire: moved[to] for wire, to in moves.items()}
        doubled = boxed(steps, list(moves))
        assert doubled
        loop = doubled
    assert isinstance(loop.operator, Box)
    return replace(loop, operator=replace(loop.operator, repeats=(body, times))), moved


def can_repeat(box: Box, times: int) -> bool:
    return box.height + times.bit_length() < MAX_BOX_HEIGHT


def opened(step: Apply, new_wire: Callable[[], int]) -> list[Step]:
    """What is directly in the step's box, on its wires and under its controls."""
    box = box_in(step)
    assert box
    names = dict(enumerate(step.targets))
    for inner in box.steps:
        if isinstance(inner, Allocate) and inner.wire not in names:
            names[inner.wire] = new_wire()
    steps = [inner.renamed(names) for inner in box.steps]
    return under_control(steps, step.controls) if step.controls else steps


def flattened(steps: Sequence[Step], new_wire: Callable[[], int]) -> Iterator[Step]:
    """The steps with every box opened."""
    pending = list(steps)[::-1]
    while pending:
        if isinstance(step := pending.pop(), Apply) and box_in(step):
            pending += reversed(opened(step, new_wire))
        else:
            yield step


def with_unchecked_scratch(steps: Iterable[Step], lent_at: Location) -> list[Step]:
    """The steps, with a doubt cast on each wire that they end, from where they make it."""
    doubted: dict[Box, Box] = {}

    def marked(steps: Iterable[Step]) -> list[Step]:
        found: list[Step] = []
        ended = set()
        for step in reversed(list(steps)):
            if isinstance(step, Release):
                ended.add(step.wire)
            if isinstance(step, Allocate | Release) and step.origin and step.wire in ended:
                step = replace(step, unchecked=lent_at)
            if isinstance(step, Apply) and (box := box_in(step)) and not box.is_plain:
                if box not in doubted:
                    doubted[box] = replace(box, steps=marked(box.steps))
                step = replace(step, operator=doubted[box])
            found.append(step)
        return found[::-1]

    return marked(steps)
