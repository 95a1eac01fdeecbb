"""Writes a gate with many controls as Toffolis, on one scratch qubit or two.

The method is that of Khattar and Gidney, "Rise of conditionally clean ancillae for optimizing
quantum circuits" (2024). Once the scratch qubit s holds a & b, all that follows matters only where
s is 1. There a and b are known to be 1, so they can serve as scratch qubits in their turn.
X on t where a, b, c and d are 1 is

    Toffoli a b s; Toffoli c d b; X b; Toffoli s b t; X b; Toffoli c d b; Toffoli a b s
"""

from collections.abc import Sequence
from typing import NamedTuple

from lambdaq.circuit.native import Native
from lambdaq.circuit.synthesis.phases import without_controlled_phase
from lambdaq.quantum.operations import SWAP, Apply, Control, Standard, X

# The gate that turns each of these into X, when it goes before and its inverse after.
_TURNS_INTO_X = {"Z": Standard("H"), "Y": Standard("Sdg")}


def as_toffolis(gate: Apply, scratch: int) -> list[Apply]:
    """A gate of the table as Toffolis and gates with one control at most, none of them negative.

    The wires from `scratch` on are zero before and after. With n controls, X, Y and Z take 2n - 3
    Toffolis and one such wire, and SWAP two Toffolis more. The others take 2n - 2, and two wires.
    """
    if not gate.controls:
        return [gate]
    if not gate.targets:
        return [
            simple
            for part in without_controlled_phase(gate)
            for simple in as_toffolis(part, scratch)
        ]
    ladder, core = _split(gate, scratch, 2)
    return [*ladder, *core, *reversed(ladder)]


def as_relative_toffolis(gate: Apply, scratch: int, room: int) -> list[Apply | Native]:
    """The same in half the CNOTs, for a gate with targets, and on one scratch wire if need be.

    A Toffoli that is later undone may be Margolus's, which takes three CNOTs and is wrong by a
    phase on some basis states. The gates between change none of its qubits, so the phases cancel.
    """
    ladder, core = _split(gate, scratch, room)
    cheaper = [Native("rccx", (), step.wires) if step.controls[1:] else step for step in ladder]
    return [*cheaper, *core, *reversed(cheaper)]


def toffoli_count(gate: Apply) -> int:
    """How many Toffolis `as_toffolis` writes."""
    assert isinstance(gate.operator, Standard)
    controls = len(gate.controls) + (gate.operator == SWAP)
    if not gate.targets:
        return sum(map(toffoli_count, without_controlled_phase(gate))) if controls > 2 else 0
    return max(2 * controls - (3 if _is_flip(gate.operator) else 2), 0)


def scratch_count(gate: Apply) -> int:
    """How many scratch wires `as_toffolis` takes, for a gate with targets or without controls."""
    assert isinstance(gate.operator, Standard)
    controls = len(gate.controls) + (gate.operator == SWAP)
    return (controls > 2) + (controls > 1 and not _is_flip(gate.operator))


class _Split(NamedTuple):
    """A gate as a ladder of X gates with two controls at most, a core, and the ladder backwards."""

    ladder: list[Apply]
    core: list[Apply]


def _split(gate: Apply, scratch: int, room: int) -> _Split:
    operator, targets = gate.operator, gate.targets
    assert isinstance(operator, Standard)
    if operator == SWAP:
        first, second = targets
        frame = Apply(X, (first,), (Control(second),))
        flip = _split(Apply(X, (second,), (*gate.controls, Control(first))), scratch, room)
        return _Split([frame, *flip.ladder], flip.core)
    ladder: list[Apply] = []
    controls = _down_to_two(gate.controls, scratch, ladder)
    scratch += len(gate.controls) > 2
    if len(controls) == 2 and not _is_flip(operator) and room > 1:
        _toffoli(controls, scratch, ladder)
        controls = [Control(scratch)]
    positive = _made_positive(controls, ladder)
    if len(controls) == 2 and (turn := _TURNS_INTO_X.get(operator.name)):
        before = Apply(turn, targets)
        return _Split(ladder, [before, Apply(X, targets, positive), before.inverse])
    return _Split(ladder, [Apply(operator, targets, positive)])


def _is_flip(operator: Standard) -> bool:
    return operator in (X, SWAP) or operator.name in _TURNS_INTO_X


def _down_to_two(controls: Sequence[Control], scratch: int, ladder: list[Apply]) -> list[Control]:
    """Two conditions at most that hold just where all the controls do. Adds to the ladder."""
    if len(controls) <= 2:
        return list(controls)
    pairs = list(zip(controls[0::2], controls[1::2], strict=False))
    # Up: each pair's product goes onto the second qubit of the pair before, which it turns to 0.
    products = [Control(scratch), *[Control(second.wire, 0) for _, second in pairs[:-1]]]
    for pair, product in zip(pairs, products, strict=True):
        _toffoli(pair, product.wire, ladder)
    products += controls[2 * len(pairs) :]
    # Down: the last two products go onto the first qubit of the pair before them both.
    while len(products) > 2:
        spare = pairs[len(products) - 3][0].wire
        _toffoli(products[-2:], spare, ladder)
        products[-2:] = [Control(spare, 0)]
    return products


def _toffoli(controls: Sequence[Control], target: int, ladder: list[Apply]) -> None:
    positive = _made_positive(controls, ladder)
    ladder.append(Apply(X, (target,), positive))


def _made_positive(controls: Sequence[Control], ladder: list[Apply]) -> tuple[Control, ...]:
    ladder += [Apply(X, (wire,)) for wire, value in controls if not value]
    return tuple([Control(wire) for wire, _ in controls])
