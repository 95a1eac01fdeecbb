"""Counts the CNOTs of tables and of many controls, beside Qiskit's own constructions."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from random import Random
from typing import Any, NamedTuple

import numpy as np
from qiskit import QuantumCircuit, qasm3, transpile
from qiskit.circuit.library import DiagonalGate, UnitaryGate
from qiskit.quantum_info import Statevector, random_statevector
from qiskit.synthesis import synth_mcx_1_clean_kg24

import lambdaq
from benchmarks.measuring import Row, require

WALK = Path(__file__).parent.parent / "examples" / "quantum_walk.lq"
WALK_STEPS, WALK_WIDTH = 12, 5


class Task(NamedTuple):
    """An operator on a register, as lambdaQ source and as Qiskit's circuit."""

    name: str
    source: str
    # Its first qubits are ours in reverse, so that both read an index alike.
    theirs: QuantumCircuit
    qubits: int


def phase_oracle(qubits: int) -> Task:
    marks = Random(0).choices((0, 1), k=1 << qubits)
    theirs = QuantumCircuit(qubits)
    theirs.append(DiagonalGate([1 - 2 * mark for mark in marks]), range(qubits))
    source = f"main = phaseOracle (\\bits -> nth (toInt bits) {marks} == 1)"
    return Task(f"a random phase oracle on {qubits} qubits", source, theirs, qubits)


def shuffle(qubits: int) -> Task:
    images = Random(0).sample(range(1 << qubits), 1 << qubits)
    theirs = QuantumCircuit(qubits)
    theirs.append(UnitaryGate(np.eye(len(images))[:, images]), range(qubits))
    source = f"main = permute (\\x -> nth x {images})"
    return Task(f"a random permutation of {qubits} qubits", source, theirs, qubits)


def increment(qubits: int) -> QuantumCircuit:
    circuit = QuantumCircuit(qubits)
    for bit in range(qubits - 1, 0, -1):
        circuit.mcx(list(range(bit)), bit)
    circuit.x(0)
    return circuit


def count_by_one(sign: str, qubits: int) -> Task:
    theirs = increment(qubits) if sign == "+" else increment(qubits).inverse()
    source = f"main = permute (\\x -> mod (x {sign} 1) {1 << qubits})"
    return Task(f"`permute` of x {sign} 1 on {qubits} qubits", source, theirs, qubits)


def many_controls(controls: int) -> Task:
    theirs = QuantumCircuit(controls + 2)
    wires = [*range(1, controls + 1), 0, controls + 1]
    theirs.compose(synth_mcx_1_clean_kg24(controls), wires, inplace=True)
    source = f"main qs = let (a, b) = controlAll (map X) (splitAt {controls} qs) in a ++ b"
    return Task(f"`X` under {controls} controls", source, theirs, controls + 1)


def walk_by_hand() -> QuantumCircuit:
    """A step back is a step forward on the complement, so one increment serves both."""
    circuit, coin, position = QuantumCircuit(WALK_WIDTH + 1), WALK_WIDTH, range(WALK_WIDTH)
    circuit.x([bit for bit in position if WALK_STEPS >> bit & 1])
    circuit.h(coin)
    circuit.s(coin)
    for _ in range(WALK_STEPS):
        circuit.h(coin)
        circuit.cx(coin, position, ctrl_state=0)
        circuit.compose(increment(WALK_WIDTH), position, inplace=True)
        circuit.cx(coin, position, ctrl_state=0)
    return circuit


def lowered(circuit: QuantumCircuit) -> QuantumCircuit:
    return transpile(
        circuit, basis_gates=["u", "cx"], seed_transpiler=0, qubits_initially_zero=False
    )


def output(circuit: QuantumCircuit, register: Sequence[int]) -> Any:
    """From a random state of the register, its least significant qubit first, and zeros."""
    scratch = [qubit for qubit in range(circuit.num_qubits) if qubit not in register]
    state = random_statevector(size := 1 << len(register), seed=0)
    padded = Statevector(np.pad(state.data, (0, (size << len(scratch)) - size)))
    places = np.argsort([*register, *scratch]).tolist()
    return padded.evolve(circuit, places).data[:size]


def row(name: str, *circuits: QuantumCircuit) -> Row:
    counts = [(lowered(circuit).count_ops()["cx"], circuit.num_qubits) for circuit in circuits]
    return [name, *[f"{number:,}" for pair in counts for number in pair]]


def table() -> Iterator[Row]:
    yield ["task", "lambdaQ: CX", "qubits", "Qiskit: CX", "qubits"]
    for name, source, theirs, qubits in (
        *map(phase_oracle, (6, 10)),
        shuffle(6),
        *[count_by_one(sign, 8) for sign in "+-"],
        many_controls(16),
    ):
        ours = qasm3.loads(lambdaq.loads(source).qasm(qubits=qubits))
        overlap = np.vdot(output(ours, range(qubits)[::-1]), output(theirs, range(qubits)))
        require(abs(overlap) > 1 - 1e-9, f"the circuits for {name} differ")
        yield row(name, ours, theirs)
    ours, theirs = qasm3.loads(lambdaq.load(WALK).qasm()), walk_by_hand()
    ours.remove_final_measurements()
    odds = Statevector(ours).probabilities(range(WALK_WIDTH, 0, -1))
    require(
        np.allclose(odds, Statevector(theirs).probabilities(range(WALK_WIDTH))), "the walks differ"
    )
    yield row("`quantum_walk.lq`", ours, theirs)
