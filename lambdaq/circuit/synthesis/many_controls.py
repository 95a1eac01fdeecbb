"""Writes a gate with many controls as Toffolis on scratch qubits."""

from lambdaq.quantum.operations import Apply, Control, Standard, X

_H, _Z = Standard("H"), Standard("Z")


def as_toffolis(gate: Apply, scratch: int) -> list[Apply]:
    """A gate of the table as Toffolis and gates with one control at most, none of them negative.

    The wires from `scratch` on are zero before and after.
    """
    negations = [Apply(X, (wire,)) for wire, value in gate.controls if not value]
    controls = [Control(wire) for wire, _ in gate.controls]
    ladder = []
    while len(controls) > (2 if gate.operator in (X, _Z) else 1):
        ladder.append(Apply(X, (scratch,), (controls.pop(), controls.pop())))
        controls.append(Control(scratch))
        scratch += 1
    core = [Apply(gate.operator, gate.targets, tuple(controls))]
    if gate.operator == _Z and len(controls) == 2:
        turn = Apply(_H, gate.targets)
        core = [turn, Apply(X, gate.targets, tuple(controls)), turn]
    return [*negations, *ladder, *core, *ladder[::-1], *negations]
