"""Applies Clifford gates to tableaus, and follows the global phase, which Stim leaves out.

The phase is that of one term, the *anchor*. A gate that takes basis states to basis states just
moves it. Any other, such as H, mixes it with the terms that differ from it only on the gate's own
qubits. Those are the state of these qubits when all the others are found as they are in the anchor.
"""

from collections.abc import Callable, Iterable, Sequence
from functools import cache
from itertools import count

import numpy as np
import stim

from lambdaq.quantum.operations import Apply
from lambdaq.simulator.gate_kinds import Matrix, as_clifford, mixes, pauli_matrices
from lambdaq.simulator.stabiliser.paulis import qubits_in
from lambdaq.simulator.stabiliser.tableau import Anchor, Tableau, copy_of, simulator_of

_NAMED_GATES = "I X Y Z H S S_DAG SQRT_X SQRT_X_DAG CX CY CZ SWAP"


def evolve(
    factors: Sequence[Tableau],
    fresh: Sequence[int],
    operations: Iterable[Apply],
    on_pass: Callable[[], None],
    *,
    keeps_phase: bool,
) -> Tableau:
    """The product of the factors and of |0> on the `fresh` wires, after the operations."""
    start = _product(factors)
    simulator, anchor = copy_of(start.simulator), start.anchor if keeps_phase else None
    taken = set(start.qubits.values())
    free = (qubit for qubit in count() if qubit not in taken)
    qubits = {**start.qubits, **dict(zip(fresh, free, strict=False))}
    simulator.set_num_qubits(max(simulator.num_qubits, len(qubits)))
    lines: list[str] = []
    for operation in operations:
        gate, own = as_clifford(operation), [qubits[wire] for wire in operation.wires]
        assert gate, "only Clifford gates wait for a tableau"
        if anchor and mixes(operation):
            simulator.do(stim.Circuit("".join(lines)))
            lines.clear()
            anchor = _turned(anchor, gate.matrix, own, _neighbourhood(simulator, anchor, own))
            on_pass()
        elif anchor:
            anchor = _turned(anchor, gate.matrix, own, None)
        lines.append(stim_text(gate.xs, gate.zs).format(*own))
    simulator.do(stim.Circuit("".join(lines)))
    return Tableau(qubits, simulator, anchor)


def _product(factors: Sequence[Tableau]) -> Tableau:
    if len(factors) < 2:
        return factors[0] if factors else Tableau({}, simulator_of(stim.Tableau(0)), Anchor(0, 1))
    # By halves, since each sum copies both sides.
    low, high = _product(factors[::2]), _product(factors[1::2])
    shift = low.simulator.num_qubits
    inverse = low.simulator.current_inverse_tableau() + high.simulator.current_inverse_tableau()
    qubits = {**low.qubits, **{wire: qubit + shift for wire, qubit in high.qubits.items()}}
    anchor = None
    if low.anchor and high.anchor:
        ket = low.anchor.ket | high.anchor.ket << shift
        anchor = Anchor(ket, low.anchor.phase * high.anchor.phase)
    return Tableau(qubits, simulator_of(inverse), anchor)


@cache
def stim_text(xs: tuple[str, ...], zs: tuple[str, ...]) -> str:
    """Stim's lines for the gate with these images, with a field to format for each qubit."""
    if not xs:
        return ""
    tableau = stim.Tableau.from_conjugated_generators(
        xs=list(map(stim.PauliString, xs)), zs=list(map(stim.PauliString, zs))
    )
    for name in _NAMED_GATES.split():
        if tableau == stim.Tableau.from_named_gate(name):
            return f"{name} {' '.join(['{}'] * len(xs))}\n"
    words = str(tableau.to_circuit()).replace("\n", " \n ").split(" ")
    return " ".join([f"{{{word}}}" if word.isdecimal() else word for word in words]) + "\n"


def _turned(
    anchor: Anchor, matrix: Matrix, qubits: Sequence[int], density: Matrix | None
) -> Anchor:
    """The anchor after a gate. `density` is needed only if the gate mixes terms."""
    index = 0
    for qubit in qubits:
        index = 2 * index + (anchor.ket >> qubit & 1)
    # A column of a pure density matrix is the state, with the phase that makes that entry positive.
    image = matrix[:, index] if density is None else matrix @ density[:, index]
    amplitude = complex(image[moved := int(abs(image).argmax())])
    ket = anchor.ket
    for shift in qubits_in(index ^ moved):
        ket ^= 1 << qubits[-1 - shift]
    return Anchor(ket, anchor.phase * amplitude / abs(amplitude))


def _neighbourhood(
    simulator: stim.TableauSimulator, anchor: Anchor, qubits: Sequence[int]
) -> Matrix:
    """A multiple of the qubits' density matrix, when all the others are as in the anchor."""
    if not all(simulator.peek_bloch(qubit).weight for qubit in qubits):
        simulator = copy_of(simulator)
        simulator.x(*[qubit for qubit in qubits_in(anchor.ket) if qubit not in qubits])
        others = [qubit for qubit in range(simulator.num_qubits) if qubit not in qubits]
        simulator.postselect_z(others, desired_value=False)
    density = np.zeros((1 << len(qubits),) * 2, np.complex128)
    observable = stim.PauliString(simulator.num_qubits)
    for letters, pauli in pauli_matrices(len(qubits)).items():
        for qubit, letter in zip(qubits, letters, strict=True):
            observable[qubit] = letter
        density += simulator.peek_observable_expectation(observable) * pauli
    return density
