"""Writes a circuit as OpenQASM 3. The only registers in it are `q`, `m` and `result`."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import groupby

from lambdaq.circuit.expansion import expand
from lambdaq.circuit.form import (
    Circuit,
    Conditional,
    Instruction,
    Measure,
    Reset,
    registers,
    walk,
)
from lambdaq.circuit.native import Native, definitions
from lambdaq.circuit.qasm_text import comments, gate_statement
from lambdaq.gates import GATES
from lambdaq.operations import Apply, Standard

_CONTROLLED_IN_STDGATES = {"cx", "cy", "cz", "ch", "cp", "crx", "cry", "crz", "ccx", "cswap"}


def to_qasm3(circuit: Circuit, inputs: int) -> str:
    """The first `inputs` qubits are given to the circuit, in any state."""
    lines = ["OPENQASM 3.0;", 'include "stdgates.inc";', *comments(circuit.notes)]
    lines += definitions(walk(circuit.instructions), version=3)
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
    lines += _statements(expand(circuit).instructions, bits, "")
    return "\n".join(lines) + "\n"


def _statements(
    instructions: Iterable[Instruction], bits: Mapping[int, str], indent: str
) -> Iterator[str]:
    for instruction in instructions:
        match instruction:
            case Apply():
                yield from (indent + line for line in _gate(instruction))
            case Native(name, angles, wires):
                yield indent + gate_statement(name, angles, wires)
            case Measure(qubit, bit):
                yield f"{indent}{bits[bit]} = measure q[{qubit}];"
            case Reset(qubit):
                yield f"{indent}reset q[{qubit}];"
            case Conditional(bit, then, otherwise):
                yield f"{indent}if ({'' if then else '!'}{bits[bit]}) {{"
                yield from _statements(then or otherwise, bits, indent + "  ")
                if then and otherwise:
                    yield indent + "} else {"
                    yield from _statements(otherwise, bits, indent + "  ")
                yield indent + "}"


def _gate(gate: Apply) -> Iterator[str]:
    operator = gate.operator
    assert isinstance(operator, Standard)
    if operator.name == "U":
        # The specification and Qiskit give the built-in U different global phases.
        theta, phi, lam = operator.angles
        for name, angle in (("P", lam), ("Ry", theta), ("P", phi)):
            if angle:
                yield from _gate(Apply(Standard(name, (angle,)), gate.targets, gate.controls))
        return
    name = "inv @ sx" if operator.name == "SXdg" else GATES[operator.name].qasm
    values = [control.value for control in gate.controls]
    if all(values) and (short := "c" * len(values) + name) in _CONTROLLED_IN_STDGATES:
        name = short
    else:
        name = "".join(_modifier(value, len(list(run))) for value, run in groupby(values)) + name
    yield gate_statement(name, operator.angles, gate.wires)


def _modifier(value: int, count: int) -> str:
    return ("ctrl" if value else "negctrl") + (f"({count})" if count > 1 else "") + " @ "
