"""Opens some of a circuit's boxes, for a drawing, or all of them."""

from collections.abc import Callable, Collection
from functools import partial
from itertools import groupby

from lambdaq.circuit.drawing.labels import operator_label
from lambdaq.circuit.ir import Measure
from lambdaq.circuit.virtual import (
    CallEnd,
    VirtualBranch,
    VirtualCircuit,
    VirtualLoop,
    parts_of,
    with_parts,
)
from lambdaq.quantum.boxes import box_in, boxed, opened, opened_length, repeated
from lambdaq.quantum.operations import (
    Allocate,
    Apply,
    Box,
    Standard,
)

# Far more than are drawn. The boxes that are left then stay shut.
_MAX_OPENED_STEPS = 20_000


def whole_size(circuit: VirtualCircuit) -> int:
    """How many steps it has with every box opened."""
    sides = [part for step in circuit for part in parts_of(step)]
    return opened_length(circuit) + sum(map(whole_size, sides))


def wholly_unfolded(circuit: VirtualCircuit, new_wire: Callable[[], int]) -> VirtualCircuit:
    return _Unfolding(new_wire, (), whole_size(circuit), merges_runs=False).unfold(circuit, None)


def unfolded(
    circuit: VirtualCircuit, new_wire: Callable[[], int], depth: int, labels: Collection[str]
) -> VirtualCircuit:
    """With `depth` levels of boxes opened, and those that have these labels.

    A call that is the whole circuit, or one plain gate, would hide more than it says, and is open.
    """
    circuit = list(circuit)
    while (place := _sole_call(circuit)) is not None:
        call = circuit[place]
        assert isinstance(call, Apply)
        circuit[place : place + 1] = opened(call, new_wire)
    return _Unfolding(new_wire, labels, _MAX_OPENED_STEPS, merges_runs=True).unfold(circuit, depth)


def _sole_call(circuit: VirtualCircuit) -> int | None:
    places = [k for k, s in enumerate(circuit) if not isinstance(s, Allocate | Measure | CallEnd)]
    box = box_in(circuit[places[0]]) if len(places) == 1 else None
    if not box or box.repeats:
        return None
    # `multiply 15 7` says more than the one `permute` in it would.
    says_more = box.size == 1 and box.title and " " in box.title.text
    return None if says_more else places[0]


class _Unfolding:
    def __init__(
        self, new_wire: Callable[[], int], labels: Collection[str], room: int, *, merges_runs: bool
    ) -> None:
        self._new_wire = new_wire
        self._labels = labels
        self._room = room
        self._merges_runs = merges_runs

    def unfold(self, circuit: VirtualCircuit, depth: int | None) -> VirtualCircuit:
        """With no `depth`, every box is opened."""
        shown: VirtualCircuit = []
        pending = [(step, depth) for step in reversed(self._with_loops(circuit))]
        while pending:
            step, depth = pending.pop()
            if isinstance(step, VirtualBranch | VirtualLoop):
                shown.append(with_parts(step, partial(self.unfold, depth=depth)))
            elif isinstance(step, Apply) and (box := box_in(step)) and self._opens(box, depth):
                inside: VirtualCircuit = list(opened(step, self._new_wire))
                inside = self._with_loops(inside) if box.title else inside
                depth = depth and depth - bool(box.title or box.repeats)
                pending += [(inner, depth) for inner in reversed(inside)]
            else:
                shown.append(step)
                self._room -= 1
        return shown

    def _opens(self, box: Box, depth: int | None) -> bool:
        if depth is None or not (box.title or box.repeats) or _is_one_gate(box):
            return depth is None or self._room > 0
        return self._room > 0 and (depth > 0 or operator_label(box) in self._labels)

    def _with_loops(self, circuit: VirtualCircuit) -> VirtualCircuit:
        """A run of one call on the same wires is a loop too, however it was written."""
        if not self._merges_runs:
            return circuit
        merged: VirtualCircuit = []
        for step, equals in groupby(s for s in circuit if not isinstance(s, CallEnd)):
            run = list(equals)
            if run[1:] and isinstance(step, Apply) and box_in(step):
                turn = boxed([step], step.wires)
                run = [repeated(turn, {w: w for w in step.wires}, len(run))[0]] if turn else run
            merged += run
        return merged


def _is_one_gate(box: Box) -> bool:
    first = box.steps[0]
    if box.size > 1 or not isinstance(first, Apply):
        return box.size == 1
    return _is_one_gate(inner) if (inner := box_in(first)) else isinstance(first.operator, Standard)
