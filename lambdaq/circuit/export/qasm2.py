"""Writes a circuit as OpenQASM 2, with only the gates of the original `qelib1.inc`.

Version 2 can test only a whole register, for one statement. So every tested bit gets a register of
its own, and the circuit's conditions must be flat.
"""

from collections.abc import Iterable, Iterator

from lambdaq.circuit.export.qasm_text import comments, gate_statement
from lambdaq.circuit.ir import (
    Circuit,
    Conditional,
    Instruction,
    Measure,
    Reset,
    never_exported,
    scratch_bits,
    walk,
)
from lambdaq.circuit.native import Native, native_names
from lambdaq.circuit.qasm_library import LIBRARIES, definitions
from lambdaq.circuit.synthesis.expansion import expand_for_export, written_out
from lambdaq.quantum.gates import GATES
from lambdaq.quantum.operations import Apply, Barrier, Standard, with_positive_controls

_RENAMED = {"p": "u1", "u": "u3"}


def to_qasm2(circuit: Circuit) -> str:
    return _Writer(expand_for_export(circuit)).text()


class _Writer:
    """The writer of one circuit, which keeps the registers that its conditions need."""

    def __init__(self, circuit: Circuit) -> None:
        self._circuit = circuit
        tested = {i.bit for i in walk(circuit.instructions) if isinstance(i, Conditional)}
        own = sorted(tested.union(scratch_bits(circuit)))
        self._registers = {bit: f"m{place}" for place, bit in enumerate(own)}
        self._result_places = {bit: place for place, bit in enumerate(reversed(circuit.result))}

    def text(self) -> str:
        circuit = self._circuit
        lines = ["OPENQASM 2.0;", 'include "qelib1.inc";', *comments(circuit.notes)]
        lines += definitions(native_names(walk(circuit.instructions)), version=2)
        if circuit.qubit_count:
            lines.append(f"qreg q[{circuit.qubit_count}];")
        lines += (f"creg {name}[1];" for name in self._registers.values())
        if circuit.result:
            lines.append(f"creg result[{len(circuit.result)}];")
        lines += self._statements(circuit.instructions, "")
        return "\n".join(lines) + "\n"

    def _statements(self, instructions: Iterable[Instruction], prefix: str) -> Iterator[str]:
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
                    assert not (prefix or instruction.repeats), "conditions are flat, with no loop"
                    for value, side in ((1, then), (0, otherwise)):
                        yield from self._statements(
                            side, f"if ({self._registers[bit]} == {value}) "
                        )
                case _:
                    never_exported(instruction)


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
    if not all(control.value for control in gate.controls):
        return with_positive_controls(gate)
    if _name(operator) not in LIBRARIES[2]:
        return written_out(gate)
    from lambdaq.circuit.export.many_controls import synthesise_controlled

    names = dict(enumerate(gate.wires))
    return [part.renamed(names) for part in synthesise_controlled(operator, len(gate.controls))]
