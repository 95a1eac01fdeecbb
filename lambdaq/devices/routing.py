"""Asks Qiskit's transpiler to place, route and translate a circuit, and reads the answer back."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import rustworkx
from qiskit import QuantumCircuit, transpile
from qiskit.circuit import IfElseOp
from qiskit.exceptions import QiskitError
from qiskit.transpiler import CouplingMap, Target

from lambdaq.circuit.form import Circuit, Conditional, Instruction, Measure, Reset, registers
from lambdaq.circuit.native import ENTANGLING_GATES, Native
from lambdaq.circuit.to_qiskit import to_qiskit
from lambdaq.devices.coupling import Coupling
from lambdaq.devices.problems import DeviceError
from lambdaq.diagnostics import counted
from lambdaq.operations import global_phase

# Both versions of OpenQASM have these.
_DEFAULT_BASIS = ("x", "y", "z", "h", "s", "sdg", "t", "tdg", "rx", "ry", "rz", "u1", "u3", "cx")
_SEED = 0


def transpiled(
    circuit: Circuit,
    coupling: Coupling | None,
    basis: Sequence[str] | None,
    optimise: bool,
    in_place: bool,
) -> Circuit:
    basis = basis or _DEFAULT_BASIS
    if coupling:
        _require_room(circuit, coupling, basis)
    try:
        result = _run(to_qiskit(circuit), coupling, basis, optimise, in_place)
    except QiskitError as error:
        lacking = "" if set(basis) & set(ENTANGLING_GATES) else ": it has no gate such as `cx`"
        message = f"Qiskit cannot write this circuit in the basis {','.join(basis)}{lacking}"
        raise DeviceError(message) from error
    used = [result.find_bit(qubit).index for step in result.data for qubit in step.qubits]
    width = max([circuit.qubit_count, *[qubit + 1 for qubit in used]])
    bits = [bit for members in registers(circuit).values() for bit in members]
    instructions = tuple(_read(result, range(result.num_qubits), bits))
    return replace(circuit, qubit_count=width, instructions=instructions)


def _require_room(circuit: Circuit, coupling: Coupling, basis: Sequence[str]) -> None:
    if coupling.qubits < circuit.qubit_count:
        raise DeviceError(
            f"the device `{coupling.name}` is too small: it has "
            f"{counted(coupling.qubits, 'qubit')}, and the circuit needs {circuit.qubit_count:,}"
        )
    if "ccx" in basis:
        raise DeviceError("a device couples pairs of qubits, so its basis cannot have `ccx`")


def _run(
    circuit: QuantumCircuit,
    coupling: Coupling | None,
    basis: Sequence[str],
    optimise: bool,
    in_place: bool,
) -> QuantumCircuit:
    target = Target.from_configuration(
        [*basis, "measure", "reset"],
        coupling.qubits if coupling else circuit.num_qubits,
        CouplingMap(list(coupling.pairs)) if coupling and coupling.pairs else None,
    )
    target.add_instruction(IfElseOp, name="if_else")

    placing = {"layout_method": "trivial"} if in_place and coupling else {}
    result = _onto(target, circuit, 2 if optimise else 1, **placing)
    if not (in_place and result.layout):
        return result
    restored = QuantumCircuit(*result.qregs, *result.cregs).compose(result)
    for a, b in _swaps_back(result.layout.final_index_layout(), coupling):
        restored.swap(a, b)
    return _onto(target, restored, 1, **placing)


def _onto(target: Target, circuit: QuantumCircuit, level: int, **methods: str) -> QuantumCircuit:
    attempt = partial(
        transpile,
        target=target,
        optimization_level=level,
        seed_transpiler=_SEED,
        qubits_initially_zero=False,
        **methods,
    )
    try:
        return attempt(circuit)
    except QiskitError:
        # Qiskit's table of identities does not reach every universal basis, such as ry,rz,cz.
        simple = transpile(
            circuit,
            basis_gates=["u", "cx", "if_else"],
            optimization_level=0,
            qubits_initially_zero=False,
        )
        return attempt(simple, translation_method="synthesis")


def _swaps_back(places: Sequence[int], coupling: Coupling | None) -> list[tuple[int, int]]:
    """Swaps of neighbours that bring what is on qubit `places[k]` to qubit k."""
    if coupling:
        graph: rustworkx.PyGraph[None, None] = rustworkx.PyGraph(multigraph=False)
        graph.add_nodes_from([None] * coupling.qubits)
        graph.add_edges_from_no_data(coupling.pairs)
    else:
        graph = rustworkx.generators.complete_graph(len(places))
    homes = {place: home for home, place in enumerate(places)}
    return list(rustworkx.graph_token_swapper(graph, homes, seed=_SEED))


def _read(
    block: QuantumCircuit, qubits: Sequence[int], bits: Sequence[int]
) -> Iterator[Instruction]:
    """`qubits` and `bits` are ours, in the order of the block's own."""
    yield from global_phase(float(block.global_phase))
    for step in block.data:
        wires = tuple([qubits[block.find_bit(qubit).index] for qubit in step.qubits])
        step_bits = [bits[block.find_bit(bit).index] for bit in step.clbits]
        match step.name:
            case "measure":
                yield Measure(wires[0], step_bits[0])
            case "reset":
                yield Reset(wires[0])
            case "if_else":
                tested, _ = step.operation.condition
                sides = [tuple(_read(side, wires, step_bits)) for side in step.operation.blocks]
                yield Conditional(bits[block.find_bit(tested).index], *sides)
            case name:
                yield Native(name, tuple(map(float, step.params)), wires)
