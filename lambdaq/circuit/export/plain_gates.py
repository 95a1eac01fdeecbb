"""Writes any gate with only those that a reader has: no modifier, definition or global phase."""

from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache
from typing import NamedTuple

from qiskit import QuantumCircuit

from lambdaq.circuit.export.many_controls import synthesise_controlled
from lambdaq.circuit.export.qasm_text import gate_statement
from lambdaq.circuit.export.to_qiskit import QISKIT_GATES
from lambdaq.circuit.ir import Instruction, Measure, walk
from lambdaq.circuit.native import Native
from lambdaq.circuit.synthesis.expansion import written_out
from lambdaq.circuit.synthesis.matrices import elementary_gates
from lambdaq.quantum.gates import GATES
from lambdaq.quantum.operations import Apply, Control, Standard, with_positive_controls


class Call(NamedTuple):
    """A gate by the reader's name for it."""

    name: str
    angles: tuple[float, ...]
    wires: tuple[int, ...]


def plain_statements(gate: Apply | Native, names: Mapping[str, str]) -> Iterator[str]:
    return (gate_statement(*call) for call in plain_calls(gate, names))


def plain_calls(gate: Apply | Native, names: Mapping[str, str]) -> Iterator[Call]:
    """`names` takes Qiskit's name of a gate to the reader's, and has `x`, `cx`, `ry` and `rz`."""
    name: str | None
    if isinstance(gate, Native):
        name, angles = gate.name, gate.angles
    elif not gate.targets:
        return
    else:
        assert isinstance(gate.operator, Standard)
        name, angles = _name(gate.operator, gate.controls), gate.operator.angles
    if name and name in names:
        yield Call(names[name], angles, gate.wires)
    else:
        for part in _parts(gate):
            yield from plain_calls(part, names)


def idle_inputs(instructions: Iterable[Instruction], inputs: int) -> list[Native]:
    """An identity on each input that nothing touches, for a reader that would drop its qubit."""
    steps = [step for step in walk(instructions) if isinstance(step, Apply | Native | Measure)]
    busy = {wire for step in steps for wire in step.wires}
    return [Native("id", (), (wire,)) for wire in range(inputs) if wire not in busy]


def _name(gate: Standard, controls: tuple[Control, ...]) -> str | None:
    base = GATES[gate.name].qasm
    return "c" * len(controls) + base if base and all(c.value for c in controls) else None


def _parts(gate: Apply | Native) -> list[Apply]:
    wires = dict(enumerate(gate.wires))
    if isinstance(gate, Native):
        return [part.renamed(wires) for part in _definition(gate.name, gate.angles)]
    operator = gate.operator
    assert isinstance(operator, Standard)
    if not all(control.value for control in gate.controls):
        return with_positive_controls(gate)
    if GATES[operator.name].definition or not GATES[operator.name].qasm:
        return written_out(gate)
    if gate.controls:
        return [part.renamed(wires) for part in synthesise_controlled(operator, len(gate.controls))]
    if operator.name != "U":
        return written_out(gate)
    theta, phi, lam = operator.angles
    turns = (("Rz", lam), ("Ry", theta), ("Rz", phi))
    return [Apply(Standard(name, (angle,)), gate.targets) for name, angle in turns if angle]


@lru_cache(maxsize=256)
def _definition(name: str, angles: tuple[float, ...]) -> list[Apply]:
    gate = QISKIT_GATES[name].base_class(*angles)
    circuit = QuantumCircuit(gate.num_qubits)
    circuit.append(gate, circuit.qubits)
    return elementary_gates(circuit)
