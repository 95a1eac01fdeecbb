"""Writes a circuit as OpenQASM 2, with only the gates of the original `qelib1.inc`.

Version 2 can test only a whole register, for one statement. So every tested bit gets a register of
its own, and a nested condition is first gathered into one more bit, through a scratch qubit.
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from lambdaq.circuit.export.qasm_text import comments, gate_statement
from lambdaq.circuit.ir import (
    Circuit,
    Conditional,
    Instruction,
    Measure,
    Reset,
    scratch_bits,
    walk,
)
from lambdaq.circuit.native import Native, native_names
from lambdaq.circuit.qasm_library import LIBRARIES, definitions
from lambdaq.circuit.synthesis.expansion import expand_for_export, written_out
from lambdaq.quantum.gates import GATES
from lambdaq.quantum.operations import Apply, Barrier, Control, Standard, X

_RENAMED = {"p": "u1", "u": "u3"}


class _Guard(NamedTuple):
    register: str
    value: int

    def __str__(self) -> str:
        return f"if ({self.register} == {self.value}) "


def to_qasm2(circuit: Circuit, scratch: int | None = None) -> str:
    """`scratch` is a qubit that the circuit leaves alone. By default it is one more."""
    circuit = expand_for_export(circuit)
    return _Writer(circuit, circuit.qubit_count if scratch is None else scratch).text()


class _Writer:
    """The writer of one circuit, which keeps the registers that its conditions need."""

    def __init__(self, circuit: Circuit, scratch: int) -> None:
        self._circuit = circuit
        self._scratch = scratch
        tested = {i.bit for i in walk(circuit.instructions) if isinstance(i, Conditional)}
        own = sorted(tested.union(scratch_bits(circuit)))
        self._registers = {bit: f"m{place}" for place, bit in enumerate(own)}
        self._result_places = {bit: place for place, bit in enumerate(reversed(circuit.result))}
        self._gathered: list[str] = []

    def text(self) -> str:
        circuit = self._circuit
        body = list(self._statements(circuit.instructions, None))
        lines = ["OPENQASM 2.0;", 'include "qelib1.inc";', *comments(circuit.notes)]
        lines += definitions(native_names(walk(circuit.instructions)), version=2)
        if width := max(circuit.qubit_count, self._scratch + 1 if self._gathered else 0):
            lines.append(f"qreg q[{width}];")
        lines += (f"creg {name}[1];" for name in (*self._registers.values(), *self._gathered))
        if circuit.result:
            lines.append(f"creg result[{len(circuit.result)}];")
        return "\n".join(lines + body) + "\n"

    def _statements(
        self, instructions: Iterable[Instruction], guard: _Guard | None
    ) -> Iterator[str]:
        prefix = str(guard) if guard else ""
        for instruction in instructions:
            match instruction:
                case Apply():
                    yield from (prefix + line for line in _gate(instruction))
                case Native(name, angles, wires):
                    yield prefix + gate_statement(name, angles, wires)
                case Barrier(wires):
                    # Version 2 allows it no condition, and it needs none.
                    yield gate_statement("barrier", (), wires)
                case Measure(qubit, bit):
                    if bit in self._registers:
                        yield f"{prefix}measure q[{qubit}] -> {self._registers[bit]}[0];"
                    if bit in self._result_places:
                        yield f"{prefix}measure q[{qubit}] -> result[{self._result_places[bit]}];"
                case Reset(qubit):
                    yield f"{prefix}reset q[{qubit}];"
                case Conditional(bit, then, otherwise):
                    assert not instruction.repeats, "version 2 has no loops, so none is built"
                    yield from self._branch(then, guard, _Guard(self._registers[bit], 1))
                    yield from self._branch(otherwise, guard, _Guard(self._registers[bit], 0))

    def _branch(
        self, instructions: tuple[Instruction, ...], outer: _Guard | None, inner: _Guard
    ) -> Iterator[str]:
        if outer and instructions:
            scratch, both = f"q[{self._scratch}]", f"both{len(self._gathered)}"
            self._gathered.append(both)
            yield f"{outer}x {scratch};"
            yield f"{_Guard(inner.register, 1 - inner.value)}reset {scratch};"
            yield f"measure {scratch} -> {both}[0];"
            yield f"reset {scratch};"
            inner = _Guard(both, 1)
        yield from self._statements(instructions, inner)


def _gate(gate: Apply) -> Iterator[str]:
    operator = gate.operator
    assert isinstance(operator, Standard)
    name = _name(operator, len(gate.controls))
    if name in LIBRARIES[2] and all(control.value for control in gate.controls):
        yield gate_statement(name, operator.angles, gate.wires)
    elif gate.targets:  # Version 2 cannot state a global phase.
        for part in _simpler(gate, operator):
            yield from _gate(part)


def _name(gate: Standard, controls: int = 0) -> str:
    spelling = GATES[gate.name].qasm
    return "c" * controls + _RENAMED.get(spelling, spelling) if spelling else ""


def _simpler(gate: Apply, operator: Standard) -> list[Apply]:
    controls = tuple(Control(control.wire) for control in gate.controls)
    if negations := [Apply(X, (wire,)) for wire, value in gate.controls if not value]:
        return [*negations, Apply(operator, gate.targets, controls), *negations]
    if _name(operator) not in LIBRARIES[2]:
        return written_out(gate)
    from lambdaq.circuit.export.many_controls import synthesise_controlled

    names = dict(enumerate(gate.wires))
    return [part.renamed(names) for part in synthesise_controlled(operator, len(controls))]
