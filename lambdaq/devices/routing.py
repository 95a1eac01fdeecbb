"""Asks Qiskit's transpiler to place, route and translate a circuit, and reads the answer back.

Only its levels 0 and 1 are used, which rewrite by identities. Level 2 and the translation by
synthesis take a rotation of up to 1e-4 for none.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import rustworkx
from qiskit import QuantumCircuit, generate_preset_pass_manager
from qiskit.circuit import IfElseOp, WhileLoopOp
from qiskit.exceptions import QiskitError
from qiskit.transpiler import CouplingMap, PassManager, StagedPassManager, Target
from qiskit.transpiler.passes import (
    ElidePermutations,
    Optimize1qGatesDecomposition,
    RemoveDiagonalGatesBeforeMeasure,
)

from lambdaq.base.diagnostics import counted
from lambdaq.circuit.export.to_qiskit import QISKIT_GATES, to_qiskit
from lambdaq.circuit.ir import (
    Circuit,
    Conditional,
    Instruction,
    Measure,
    Reset,
    has_barrier,
    registers,
    walk,
)
from lambdaq.circuit.native import Native
from lambdaq.circuit.optimiser.pipeline import optimised
from lambdaq.circuit.size import gate_count
from lambdaq.circuit.synthesis.expansion import expand_for_export
from lambdaq.devices.coupling import Coupling
from lambdaq.devices.errors import DeviceError
from lambdaq.devices.features import where_it_outgrows
from lambdaq.devices.resynthesis import resynthesised
from lambdaq.quantum.operations import Barrier, global_phase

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
    """The circuit in the basis, with gates only on coupled qubits. Raises DeviceError.

    With `optimise`, it is the cheapest found that has no more gates than there are without it.
    """
    basis = basis or _DEFAULT_BASIS
    circuit = replace(circuit, allows_rotations=_has_rotations(basis))
    expanded = expand_for_export(circuit)
    if coupling:
        _require_fit(circuit, expanded.qubit_count, coupling, basis)
    transpiler = _Transpiler(coupling, basis, in_place)
    found: list[Circuit] = []
    with suppress(QiskitError):
        found.append(_read_back(transpiler.fitted(to_qiskit(expanded)), circuit))
    if optimise:
        # The optimiser may remove a gate that the basis lacks, or bring one in.
        with suppress(QiskitError):
            for smaller in transpiler.attempts_to_shrink(circuit):
                found.append(_read_back(smaller, circuit))
    if not found:
        entangles = any(QISKIT_GATES[name].num_qubits == 2 and name != "swap" for name in basis)
        lacking = "" if entangles else ": it has no gate such as `cx`"
        raise DeviceError(
            f"Qiskit cannot write this circuit in the basis {','.join(basis)}{lacking}"
        )
    most = gate_count(found[0].instructions)
    return min((c for c in found if gate_count(c.instructions) <= most), key=_cost)


def _has_rotations(basis: Sequence[str]) -> bool:
    """Otherwise it is Clifford+T, in which most angles can only be approximated."""
    return any(QISKIT_GATES[name].params for name in basis)


def _cost(circuit: Circuit) -> tuple[int, int]:
    """On a device, the gates on several qubits count for most."""
    gates = [step for step in walk(circuit.instructions) if isinstance(step, Native)]
    return sum(len(gate.wires) > 1 for gate in gates), len(gates)


def _require_fit(circuit: Circuit, needed: int, coupling: Coupling, basis: Sequence[str]) -> None:
    if coupling.qubits < needed:
        own = circuit.qubit_count
        scratch = f", with {needed - own:,} for its oracles to work in" if needed > own else ""
        raise DeviceError(
            f"the device `{coupling.name}` is too small: it has "
            f"{counted(coupling.qubits, 'qubit')}, and the circuit needs {needed:,}{scratch}"
            + where_it_outgrows(circuit, coupling.qubits)
        )
    if "ccx" in basis:
        raise DeviceError("a device couples pairs of qubits, so its basis cannot have `ccx`")


@dataclass(frozen=True)
class _Transpiler:
    """Qiskit's transpiler for one target. Its methods raise QiskitError if the basis fails."""

    coupling: Coupling | None
    basis: Sequence[str]
    in_place: bool

    def fitted(self, circuit: QuantumCircuit) -> QuantumCircuit:
        result = self._translated(circuit, placed=self.in_place)
        if not (self.in_place and self.coupling and result.layout):
            return result
        restored = _without_layout(result)
        for a, b in _swaps_back(result.layout.final_index_layout(), self.coupling):
            restored.swap(a, b)
        return self._translated(restored, placed=True)

    def attempts_to_shrink(self, circuit: Circuit) -> Iterator[QuantumCircuit]:
        """What saves a gate before translation may cost several after it, so each is measured."""
        smaller = to_qiskit(optimised(circuit))
        if not self.in_place:
            # Eliding a swap carries it to the end of the circuit, through any barrier.
            eliding = [] if has_barrier(circuit.instructions) else [ElidePermutations()]
            unobservable = PassManager([*eliding, RemoveDiagonalGatesBeforeMeasure()])
            smaller = _without_layout(unobservable.run(smaller))
        yield (fitted := self.fitted(smaller))
        # Resynthesis brings in new angles.
        if _has_rotations(self.basis):
            yield self._translated(resynthesised(_without_layout(fitted)), placed=True)

    def _translated(self, circuit: QuantumCircuit, *, placed: bool) -> QuantumCircuit:
        """If it is `placed`, its qubit k starts on the device's qubit k."""

        def passes_into(*basis: str) -> StagedPassManager:
            return generate_preset_pass_manager(
                optimization_level=1,
                target=self._target(basis, circuit.num_qubits),
                layout_method="trivial" if placed and self.coupling else None,
                seed_transpiler=_SEED,
                qubits_initially_zero=False,
            )

        try:
            return passes_into(*self.basis).run(circuit)
        except QiskitError:
            # Qiskit's table of identities does not reach every universal basis, such as ry,rz,cz.
            passes = passes_into(*self.basis, "u")
            by_euler_angles = Optimize1qGatesDecomposition(
                target=self._target(self.basis, circuit.num_qubits)
            )
            passes.post_optimization = PassManager([by_euler_angles])
            result = passes.run(circuit)
            if _has_u(result):
                raise
            return result

    def _target(self, basis: Sequence[str], qubits: int) -> Target:
        coupling = self.coupling
        target = Target.from_configuration(
            [*dict.fromkeys(basis), "measure", "reset"],
            coupling.qubits if coupling else qubits,
            CouplingMap(list(coupling.pairs)) if coupling and coupling.pairs else None,
        )
        target.add_instruction(IfElseOp, name="if_else")
        target.add_instruction(WhileLoopOp, name="while_loop")
        return target


def _has_u(circuit: QuantumCircuit) -> bool:
    sides = [side for s in circuit.data if s.is_control_flow() for side in s.operation.blocks]
    return "u" in circuit.count_ops() or any(map(_has_u, sides))


def _without_layout(circuit: QuantumCircuit) -> QuantumCircuit:
    return QuantumCircuit(*circuit.qregs, *circuit.cregs).compose(circuit)


def _swaps_back(places: Sequence[int], coupling: Coupling) -> list[tuple[int, int]]:
    """Swaps of neighbours that bring what is on qubit `places[k]` to qubit k."""
    graph: rustworkx.PyGraph[None, None] = rustworkx.PyGraph(multigraph=False)
    graph.add_nodes_from([None] * coupling.qubits)
    graph.add_edges_from_no_data(coupling.pairs)
    homes = {place: home for home, place in enumerate(places)}
    return list(rustworkx.graph_token_swapper(graph, homes, seed=_SEED))


def _read_back(result: QuantumCircuit, original: Circuit) -> Circuit:
    used = [result.find_bit(qubit).index for step in result.data for qubit in step.qubits]
    width = max([original.qubit_count, *[qubit + 1 for qubit in used]])
    bits = [bit for members in registers(original).values() for bit in members]
    instructions = tuple(_read(result, range(result.num_qubits), bits))
    return replace(original, qubit_count=width, instructions=instructions)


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
            case "barrier":
                yield Barrier(wires)
            case "if_else":
                tested, _ = step.operation.condition
                sides = [tuple(_read(side, wires, step_bits)) for side in step.operation.blocks]
                otherwise = sides[1] if sides[1:] else ()
                yield Conditional(bits[block.find_bit(tested).index], sides[0], otherwise)
            case "while_loop":
                tested, value = step.operation.condition
                body = tuple(_read(step.operation.blocks[0], wires, step_bits))
                sides = [body, ()] if value else [(), body]
                yield Conditional(bits[block.find_bit(tested).index], sides[0], sides[1], True)
            case name:
                yield Native(name, tuple(map(float, step.params)), wires)
