"""Writes a circuit as OpenQASM 3. The only registers in it are `q`, `m` and `result`."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import groupby

from lambdaq.circuit.export.qasm_text import comments, gate_statement
from lambdaq.circuit.ir import (
    Circuit,
    Conditional,
    Instruction,
    Measure,
    Reset,
    never_exported,
    registers,
    walk,
)
from lambdaq.circuit.native import Native, native_names
from lambdaq.circuit.qasm_library import LIBRARIES, definitions
from lambdaq.circuit.synthesis.expansion import expand_for_export, written_out
from lambdaq.quantum.gates import GATES
from lambdaq.quantum.operations import Apply, Barrier, Standard


def to_qasm3(circuit: Circuit, inputs: int) -> str:
    """The first `inputs` qubits are given to the circuit, in any state."""
    circuit = expand_for_export(circuit)
    lines = ["OPENQASM 3.0;", 'include "stdgates.inc";', *comments(circuit.notes)]
    lines += definitions(_gates_called(circuit.instructions), version=3)
    if circuit.qubit_count:
        lines.append(f"qubit[{circuit.qubit_count}] q;")
    bits: dict[int, str] = {}
    for name, members in registers(circuit).items():
        lines.append(f"bit[{len(members)}] {name};")
        bits.update({bit: f"{name}[{place}]" for place, bit in enumerate(members)})
    if inputs < circuit.qubit_count:
        # Version 3 does not promise |0>, but after a reset Aer simulates each shot by itself.
        which = f"Qubits from q[{inputs}] on" if inputs else "All qubits"
        lines.append(f"// {which} must start as |0>.")
    lines += _statements(circuit.instructions, bits, "")
    return "\n".join(lines) + "\n"


def _gates_called(instructions: Iterable[Instruction]) -> set[str]:
    steps = list(walk(instructions))
    operators = {step.operator for step in steps if isinstance(step, Apply)}
    names = (_name(operator.name) for operator in operators if isinstance(operator, Standard))
    return native_names(steps).union(filter(None, names))


def _statements(
    instructions: Iterable[Instruction], bits: Mapping[int, str], indent: str
) -> Iterator[str]:
    for instruction in instructions:
        match instruction:
            case Apply():
                yield from (indent + line for line in _gate(instruction))
            case Native(name, angles, wires):
                yield indent + gate_statement(name, angles, wires)
            case Barrier(wires):
                yield indent + gate_statement("barrier", (), wires)
            case Measure(qubit, bit):
                yield f"{indent}{bits[bit]} = measure q[{qubit}];"
            case Reset(qubit):
                yield f"{indent}reset q[{qubit}];"
            case Conditional(bit, then, otherwise, repeats):
                word = "while" if repeats else "if"
                yield f"{indent}{word} ({'' if then else '!'}{bits[bit]}) {{"
                yield from _statements(then or otherwise, bits, indent + "  ")
                if then and otherwise:
                    yield indent + "} else {"
                    yield from _statements(otherwise, bits, indent + "  ")
                yield indent + "}"
            case _:
                never_exported(instruction)


def _gate(gate: Apply) -> Iterator[str]:
    operator = gate.operator
    assert isinstance(operator, Standard)
    if operator.name == "U":
        # The specification and Qiskit give the built-in U different global phases.
        theta, phi, lam = operator.angles
        for row, angle in (("P", lam), ("Ry", theta), ("P", phi)):
            if angle:
                yield from _gate(Apply(Standard(row, (angle,)), gate.targets, gate.controls))
        return
    name = _name(operator.name)
    if not name:
        for part in written_out(gate):
            yield from _gate(part)
        return
    values = [control.value for control in gate.controls]
    if all(values) and (short := "c" * len(values) + name) in LIBRARIES[3]:
        name = short
    else:
        name = "".join(_modifier(value, len(list(run))) for value, run in groupby(values)) + name
    yield gate_statement(name, operator.angles, gate.wires)


def _name(row: str) -> str | None:
    """How a gate is called, if the library has it or its inverse, or the export can define it."""
    gate = GATES[row]
    if gate.qasm in LIBRARIES[3]:
        return gate.qasm
    if gate.inverse and not gate.angles and GATES[gate.inverse].qasm in LIBRARIES[3]:
        return f"inv @ {GATES[gate.inverse].qasm}"
    return gate.qasm if gate.definition else None


def _modifier(value: int, count: int) -> str:
    return ("ctrl" if value else "negctrl") + (f"({count})" if count > 1 else "") + " @ "
