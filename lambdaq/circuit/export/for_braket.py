"""Writes a circuit in Amazon Braket's OpenQASM 3: its own gates, and one register of bits.

Braket gives an outcome from the register's index 0 on, so the result comes first, in our order.
"""

from collections.abc import Iterable, Iterator, Mapping

from lambdaq.base.diagnostics import counted
from lambdaq.circuit.export.plain_gates import idle_inputs, plain_statements
from lambdaq.circuit.export.qasm_text import comments, gate_statement
from lambdaq.circuit.ir import (
    Circuit,
    Conditional,
    Instruction,
    Measure,
    Reset,
    never_exported,
    scratch_bits,
)
from lambdaq.circuit.native import Native
from lambdaq.quantum.operations import Apply, Barrier

_SAME_NAMES = ("x", "y", "z", "h", "s", "t", "rx", "ry", "rz", "cy", "cz", "swap", "iswap", "cswap")
GATE_NAMES = (
    {name: name for name in _SAME_NAMES}
    | {"id": "i", "sdg": "si", "tdg": "ti", "sx": "v", "sxdg": "vi"}
    | {"p": "phaseshift", "u1": "phaseshift", "cp": "cphaseshift"}
    | {"cx": "cnot", "ccx": "ccnot", "rxx": "xx", "ryy": "yy", "rzz": "zz"}
)


def for_braket(circuit: Circuit, inputs: int) -> str:
    """The circuit is expanded. Its first `inputs` qubits may be in any state."""
    bits = {bit: f"b[{k}]" for k, bit in enumerate((*circuit.result, *scratch_bits(circuit)))}
    sure = {step.bit for step in circuit.instructions if isinstance(step, Measure)}
    # Braket drops the place of a bit that no shot has measured, so each is first read from a zero.
    clearing = [Measure(inputs, bit) for bit in bits if bit not in sure]
    steps = (*idle_inputs(circuit.instructions, inputs), *clearing, *circuit.instructions)
    writer = _Writer(bits, spare=f"b[{len(bits)}]")
    body = list(writer.statements(steps, "", set()))
    lines = ["OPENQASM 3.0;", *comments(circuit.notes)]
    if width := max(circuit.qubit_count, inputs + bool(clearing)):
        lines.append(f"qubit[{width}] q;")
    if size := len(bits) + writer.needs_spare:
        lines.append(f"bit[{size}] b;")
    if circuit.result:
        lines.append(f"// `result` is the first {counted(len(circuit.result), 'bit')} of `b`.")
    return "\n".join(lines + body) + "\n"


class _Writer:
    def __init__(self, bits: Mapping[int, str], spare: str) -> None:
        self._bits = bits
        self._spare = spare
        self.needs_spare = False

    def statements(
        self, instructions: Iterable[Instruction], indent: str, collapsed: set[int]
    ) -> Iterator[str]:
        """`collapsed` is kept as the qubits that no gate has touched since they were measured."""
        for instruction in instructions:
            match instruction:
                case Apply() | Native():
                    collapsed.difference_update(instruction.wires)
                    yield from (indent + line for line in plain_statements(instruction, GATE_NAMES))
                case Barrier(wires):
                    yield indent + gate_statement("barrier", (), wires)
                case Measure(qubit, bit):
                    collapsed.add(qubit)
                    yield f"{indent}{self._bits[bit]} = measure q[{qubit}];"
                case Reset(qubit):
                    # Braket's simulator adds the amplitudes of 0 and 1, so only one may be left.
                    if qubit not in collapsed:
                        self.needs_spare = True
                        yield f"{indent}{self._spare} = measure q[{qubit}];"
                    yield f"{indent}reset q[{qubit}];"
                case Conditional(bit, then, otherwise, repeats):
                    sides = set() if repeats else set(collapsed), set(collapsed)
                    keyword = "while" if repeats else "if"
                    yield f"{indent}{keyword} ({self._bits[bit]} == {int(bool(then))}) {{"
                    yield from self.statements(then or otherwise, indent + "  ", sides[0])
                    if then and otherwise:
                        yield indent + "} else {"
                        yield from self.statements(otherwise, indent + "  ", sides[1])
                    yield indent + "}"
                    collapsed.intersection_update(*sides)
                case _:
                    never_exported(instruction)
