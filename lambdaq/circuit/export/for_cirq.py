"""Writes a circuit in the part of OpenQASM 3 that Cirq's `circuit_from_qasm` reads.

Its `if` has no block and no `else`, and guards one gate with tests joined by `&&`. So a measurement
or reset in a branch is made unconditional, on a scratch qubit that only that branch involves.
"""

from collections.abc import Iterable, Iterator, Mapping

from lambdaq.circuit.export.plain_gates import idle_inputs, plain_statements
from lambdaq.circuit.export.qasm_text import comments, gate_statement
from lambdaq.circuit.ir import (
    Circuit,
    Conditional,
    Instruction,
    Measure,
    Reset,
    has_barrier,
    never_exported,
    registers,
)
from lambdaq.circuit.native import Native
from lambdaq.quantum.operations import Apply, Barrier

GATE_NAMES = {
    name: name
    for name in (
        *("id", "x", "y", "z", "h", "s", "sdg", "t", "tdg", "sx", "sxdg", "rx", "ry", "rz", "p"),
        *("u", "u1", "u2", "u3", "cx", "cy", "cz", "ch", "cp", "crx", "cry", "crz"),
        *("swap", "iswap", "rxx", "ryy", "rzz", "ccx", "cswap"),
    )
}


def for_cirq(circuit: Circuit, inputs: int) -> str:
    """The circuit is expanded, and has no loop. Its first `inputs` qubits may be in any state."""
    declared = registers(circuit)
    names = {bit: f"{name}[{k}]" for name, bits in declared.items() for k, bit in enumerate(bits)}
    writer = _Writer(names, scratch=circuit.qubit_count)
    steps = (*idle_inputs(circuit.instructions, inputs), *circuit.instructions)
    body = list(writer.statements(steps, ()))
    lines = ["OPENQASM 3.0;", 'include "stdgates.inc";', *comments(circuit.notes)]
    if has_barrier(steps):
        lines.append("// Left out: the barriers, which Cirq does not read.")
    if width := circuit.qubit_count + writer.needs_scratch:
        lines.append(f"qubit[{width}] q;")
    lines += (f"bit[{len(bits)}] {name};" for name, bits in declared.items())
    return "\n".join(lines + body) + "\n"


class _Writer:
    def __init__(self, bits: Mapping[int, str], scratch: int) -> None:
        self._bits = bits
        self._scratch = scratch
        self.needs_scratch = False

    def statements(
        self, instructions: Iterable[Instruction], tests: tuple[str, ...]
    ) -> Iterator[str]:
        guard = f"if ({' && '.join(tests)}) " if tests else ""
        for instruction in instructions:
            match instruction:
                case Apply() | Native():
                    yield from (guard + line for line in plain_statements(instruction, GATE_NAMES))
                case Barrier():
                    pass
                case Measure(qubit, bit) if tests:
                    self.needs_scratch = True
                    yield guard + gate_statement("cx", (), (qubit, self._scratch))
                    yield from self.statements(
                        (Measure(self._scratch, bit), Reset(self._scratch)), ()
                    )
                case Reset(qubit) if tests:
                    self.needs_scratch = True
                    yield guard + gate_statement("swap", (), (qubit, self._scratch))
                    yield f"reset q[{self._scratch}];"
                case Measure(qubit, bit):
                    yield f"{self._bits[bit]} = measure q[{qubit}];"
                case Reset(qubit):
                    yield f"reset q[{qubit}];"
                case Conditional(bit, then, otherwise):
                    yield from self.statements(then, (*tests, f"{self._bits[bit]} == 1"))
                    yield from self.statements(otherwise, (*tests, f"{self._bits[bit]} == 0"))
                case _:
                    never_exported(instruction)
