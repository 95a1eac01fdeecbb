"""A circuit as a Qiskit `QuantumCircuit`, with the registers of its OpenQASM 3 export."""

from collections.abc import Iterable, Mapping, Sequence

from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister
from qiskit.circuit import Clbit, ControlledGate, Gate
from qiskit.circuit.library import get_standard_gate_name_mapping

from lambdaq.circuit.ir import (
    Circuit,
    Conditional,
    Instruction,
    Measure,
    Reset,
    never_exported,
    registers,
)
from lambdaq.circuit.native import Native
from lambdaq.circuit.synthesis.expansion import expand_for_export, written_out
from lambdaq.quantum.gates import GATES
from lambdaq.quantum.operations import Apply, Barrier, Control, Standard

QISKIT_GATES = get_standard_gate_name_mapping()


def to_qiskit(circuit: Circuit) -> QuantumCircuit:
    """Our qubit k is Qiskit's qubit k, and the `result` register reads as our outcomes do."""
    circuit = expand_for_export(circuit)
    built = QuantumCircuit(QuantumRegister(circuit.qubit_count, "q"))
    bits: dict[int, Clbit] = {}
    for name, members in registers(circuit).items():
        register = ClassicalRegister(len(members), name)
        built.add_register(register)
        bits.update(zip(members, register, strict=True))
    _append(built, circuit.instructions, bits)
    return built


def qiskit_gate(gate: Standard, control_values: Sequence[int] = ()) -> Gate:
    """With its controls first."""
    row, count = GATES[gate.name], len(control_values)
    if row.qasm:
        base = QISKIT_GATES[row.qasm].base_class(*gate.angles)
    else:
        base = Gate(f"lambdaq_{row.name}", row.targets, list(gate.angles))
        base.definition = _definition(gate, 0)
    if not count:
        return base
    state = sum(value << place for place, value in enumerate(control_values))
    controlled = base.control(count, ctrl_state=state, annotated=False)
    if row.definition and type(controlled) is ControlledGate:
        # Qiskit would put the controls on the frame too.
        controlled.definition = _definition(gate, count)
    return controlled


def _definition(gate: Standard, controls: int) -> QuantumCircuit:
    width = controls + GATES[gate.name].targets
    whole = Apply(gate, tuple(range(controls, width)), tuple(map(Control, range(controls))))
    return to_qiskit(Circuit(width, tuple(written_out(whole)), max_qubits=width))


def _append(
    built: QuantumCircuit, instructions: Iterable[Instruction], bits: Mapping[int, Clbit]
) -> None:
    for instruction in instructions:
        match instruction:
            case Apply(Standard("Phase", (angle,))):
                built.global_phase += angle
            case Apply(gate, _, controls):
                assert isinstance(gate, Standard), "the circuit is expanded"
                built.append(qiskit_gate(gate, [c.value for c in controls]), instruction.wires)
            case Native(name, angles, wires):
                built.append(QISKIT_GATES[name].base_class(*angles), wires)
            case Barrier(wires):
                built.barrier(*wires)
            case Measure(qubit, bit):
                built.measure(qubit, bits[bit])
            case Reset(qubit):
                built.reset(qubit)
            case Conditional(bit, then, otherwise, repeats=True):
                with built.while_loop((bits[bit], int(bool(then)))):
                    _append(built, then or otherwise, bits)
            case Conditional(bit, then, otherwise):
                with built.if_test((bits[bit], 1)) as else_block:
                    _append(built, then, bits)
                if otherwise:
                    with else_block:
                        _append(built, otherwise, bits)
            case _:
                never_exported(instruction)
