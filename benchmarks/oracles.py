"""Counts the CNOTs and qubits of compiled phase oracles, beside Qrisp's."""

import json
import os
import subprocess
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from qiskit import QuantumCircuit, transpile
from qiskit_aer import AerSimulator

import lambdaq
from benchmarks.measuring import Row, ratio, require

# Names the Python of an environment that has Qrisp, which needs an older Qiskit than ours.
QRISP_VARIABLE = "QRISP_PYTHON"


class Oracle(NamedTuple):
    """A test of two numbers of that width, in lambdaQ and in Python."""

    source: str
    width: int
    holds: Callable[[int, int], bool]
    # Some pairs that pass it, and some that just fail.
    samples: Sequence[tuple[int, int]]
    # As measured with Qrisp 0.9.10, for a run that has no Qrisp.
    recorded_cnots: int
    recorded_qubits: int


ORACLES = [
    Oracle("a < b", 16, lambda a, b: a < b, [(40000, 40001), (9, 50000), (65535, 0)], 3592, 34),
    Oracle(
        "a + b == 40000",
        16,
        lambda a, b: a + b == 40000,
        [(12345, 27655), (40000, 0), (65535, 40001)],
        2240,
        51,
    ),
    Oracle("a * b == 143", 8, lambda a, b: a * b == 143, [(11, 13), (143, 1), (19, 21)], 4058, 33),
]


def lowered(circuit: QuantumCircuit) -> QuantumCircuit:
    return transpile(
        circuit, basis_gates=["u", "cx"], optimization_level=0, qubits_initially_zero=False
    )


def require_marks(name: str, circuit: QuantumCircuit, wires: Sequence[int], oracle: Oracle) -> None:
    """With one input qubit in |+>, the oracle turns it to |-> just if the test depends on it there.

    The wires are those of a and then of b, each from the least significant. Any other must stay 0.
    """
    simulator = AerSimulator(method="matrix_product_state")
    width = oracle.width
    for a, b in oracle.samples:
        for probed in (0, 2 * width - 1):
            low = (b << width | a) & ~(1 << probed)
            answers = {oracle.holds(x % 2**width, x >> width) for x in (low, low | 1 << probed)}
            ones = [wire for place, wire in enumerate(wires) if low >> place & 1]
            trial = QuantumCircuit(circuit.num_qubits)
            for wire in ones:
                trial.x(wire)
            trial.h(wires[probed])
            trial.compose(circuit, inplace=True)
            trial.h(wires[probed])
            trial.measure_all()
            wanted = sum(1 << wire for wire in ones) | (len(answers) - 1) << wires[probed]
            counts = simulator.run(trial, shots=16).result().get_counts()
            found = [int(outcome, 2) for outcome in counts]
            require(found == [wanted], f"{name} is wrong about {oracle.source} near {a} and {b}")


def our_circuit(oracle: Oracle) -> QuantumCircuit:
    """Lowered and checked."""
    width = oracle.width
    program = lambdaq.loads(
        f"test a b = {oracle.source}\n"
        f"main = phaseOracle (\\x -> test (toInt (take {width} x)) (toInt (drop {width} x)))"
    )
    circuit = lowered(program.to_qiskit(qubits=2 * width))
    wires = [*reversed(range(width)), *reversed(range(width, 2 * width))]
    require_marks("lambdaQ", circuit, wires, oracle)
    return circuit


def _qrisp_counts() -> tuple[str, list[tuple[int, int]]]:
    """A heading, and the CNOTs and qubits of each oracle."""
    if not (python := os.environ.get(QRISP_VARIABLE)):
        return "Qrisp 0.9.10, recorded", [(o.recorded_cnots, o.recorded_qubits) for o in ORACLES]
    script = Path(__file__).with_name("qrisp_oracles.py")
    report = json.loads(subprocess.check_output([python, script]))
    counts = []
    for oracle in ORACLES:
        made = report["oracles"][oracle.source]
        circuit = lowered(QuantumCircuit.from_qasm_str(made["qasm"]))
        require_marks("Qrisp", circuit, made["wires"], oracle)
        counts.append((circuit.count_ops()["cx"], circuit.num_qubits))
    return f"Qrisp {report['version']}", counts


def table() -> Iterator[Row]:
    qrisp, theirs = _qrisp_counts()
    yield [
        "test",
        "bits in each number",
        "lambdaQ: CX",
        "qubits",
        f"{qrisp}: CX",
        "qubits",
        "ratio",
    ]
    for oracle, (cnots, qubits) in zip(ORACLES, theirs, strict=True):
        circuit = our_circuit(oracle)
        ours = circuit.count_ops()["cx"]
        counts = (oracle.width, ours, circuit.num_qubits, cnots, qubits)
        yield [f"`{oracle.source}`", *[f"{count:,}" for count in counts], ratio(ours, cnots)]
