"""Writes a circuit in the OpenQASM 3 that the QDK compiles to the most portable QIR.

Its angles are taken modulo 2π, which would change a rotation under control. A QIR result cannot
be chosen by a branch, so a bit that is measured in one is a `bool`, output through a scratch qubit.
"""

import math
from collections.abc import Iterable, Iterator

from lambdaq.circuit.export.plain_gates import Call, plain_calls
from lambdaq.circuit.export.qasm_text import gate_statement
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
from lambdaq.circuit.native import Native
from lambdaq.quantum.operations import Apply, Barrier

_GATE_NAMES = {
    # The QDK writes these with Toffolis, in fewer gates than Qiskit does without scratch qubits.
    **{
        "c" * count + name: f"ctrl({count}) @ {name}"
        for count in range(1, 5)
        for name in ("x", "y", "z", "h", "p", "swap")
    },
    **{name: name for name in ("id", "x", "y", "z", "h", "s", "sdg", "t", "tdg", "sx")},
    **{name: name for name in ("rx", "ry", "rz", "rxx", "ryy", "rzz")},
    **{name: name for name in ("cx", "cy", "cz", "swap", "ccx")},
    "p": "rz",
}


def for_qdk(circuit: Circuit) -> str:
    """The circuit is expanded. Its output is `result`, with the most significant bit first."""
    blocks = [step for step in circuit.instructions if not isinstance(step, Measure)]
    variable = {step.bit for step in walk(blocks) if isinstance(step, Measure)}
    copied = [bit for bit in circuit.result if bit in variable]
    lines = ["OPENQASM 3.0;", 'include "stdgates.inc";']
    if width := circuit.qubit_count + bool(copied):
        lines.append(f"qubit[{width}] q;")
    for bit in (*circuit.result, *scratch_bits(circuit)):
        lines.append(f"bool m{bit} = false;" if bit in variable else f"bit m{bit};")
    lines += _statements(circuit.instructions)
    scratch = f"q[{circuit.qubit_count}]"
    for bit in copied:
        lines += (
            f"if (m{bit}) x {scratch};",
            f"bit r{bit} = measure {scratch};",
            f"reset {scratch};",
        )
    if circuit.result:
        lines.append(f"output bit[{len(circuit.result)}] result;")
    for place, bit in enumerate(circuit.result):
        lines.append(f"result[{place}] = {'r' if bit in variable else 'm'}{bit};")
    return "\n".join(lines) + "\n"


def _statements(instructions: Iterable[Instruction]) -> Iterator[str]:
    for instruction in instructions:
        match instruction:
            case Apply() | Native():
                yield from map(_statement, plain_calls(instruction, _GATE_NAMES))
            case Barrier():
                # QIR has none of its own.
                pass
            case Measure(qubit, bit):
                yield f"m{bit} = measure q[{qubit}];"
            case Reset(qubit):
                yield f"reset q[{qubit}];"
            case Conditional(bit, then, otherwise, repeats=True):
                yield f"while ({'' if then else '!'}m{bit}) {{"
                yield from _statements(then or otherwise)
                yield "}"
            case Conditional(bit, then, otherwise):
                yield f"if (m{bit}) {{"
                yield from _statements(then)
                yield "} else {"
                yield from _statements(otherwise)
                yield "}"
            case _:
                never_exported(instruction)


def _statement(call: Call) -> str:
    """Each angle is one literal: a few thousand such as `-3*pi/8` take the QDK minutes."""
    angles = "".join(f"({float(angle % math.tau)!r})" for angle in call.angles)
    return gate_statement(call.name + angles, (), call.wires)
