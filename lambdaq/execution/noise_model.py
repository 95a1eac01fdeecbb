"""The noise that `--noise` adds to a circuit."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from lambdaq.circuit.ir import Circuit, Conditional, Instruction, Noise
from lambdaq.circuit.native import Native
from lambdaq.circuit.synthesis.expansion import expand_for_export
from lambdaq.quantum.channels import Channel
from lambdaq.quantum.operations import Apply, Control, Standard


def with_noisy_gates(circuit: Circuit, probability: float) -> Circuit:
    """Its export, with each qubit of each gate depolarised after it."""
    circuit = expand_for_export(circuit)
    noisy = _noisy(circuit.instructions, Channel("depolarise", probability))
    return replace(circuit, instructions=tuple(noisy))


def _noisy(instructions: Iterable[Instruction], channel: Channel) -> Iterator[Instruction]:
    for step in instructions:
        if isinstance(step, Conditional):
            then, otherwise = [tuple(_noisy(side, channel)) for side in (step.then, step.otherwise)]
            yield step.with_sides(then, otherwise)
            continue
        yield from _relative_toffoli(step) if isinstance(step, Native) else [step]
        if isinstance(step, Apply | Native):
            yield from (Noise(wire, channel) for wire in step.wires)


def _relative_toffoli(gate: Native) -> list[Apply]:
    assert gate.name == "rccx", "an export that is fitted to no device has no other"
    a, b, target = gate.wires
    return [
        Apply(Standard("Z"), (target,), (Control(a), Control(b, 0))),
        Apply(Standard("Y"), (target,), (Control(a), Control(b))),
    ]
