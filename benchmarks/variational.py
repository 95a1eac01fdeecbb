"""One step of a variational loop, beside Qiskit's estimator."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np

import lambdaq
from benchmarks.measuring import Row, best_time, duration, ratio, require

PROGRAM = Path(__file__).resolve().parent.parent / "examples" / "qaoa.lq"
NODES = 12
DEPTH = 2
# A ring with its diameters, so that each node has three edges.
EDGES = [
    *[(k, (k + 1) % NODES) for k in range(NODES)],
    *[(k, k + NODES // 2) for k in range(NODES // 2)],
]
_POINTS = 20

# From a row of two angles for each layer to the mean cut.
Energy: TypeAlias = Callable[[Any], float]


def from_expectation(program: lambdaq.Program, angles: Any) -> float:
    return float(program.evaluate("meanCut", args=[NODES, EDGES, angles]))


def from_probabilities(program: lambdaq.Program, angles: Any) -> float:
    cuts = program.probabilities("sampledCut", args=[NODES, EDGES, angles])
    return sum(int(cut) * probability for cut, probability in cuts.items())


def with_qiskit() -> Energy:
    """The circuit and the observable are built once, and each call binds the angles."""
    from qiskit.circuit import ParameterVector, QuantumCircuit
    from qiskit.primitives import StatevectorEstimator
    from qiskit.quantum_info import SparsePauliOp

    parameters, circuit = ParameterVector("angles", 2 * DEPTH), QuantumCircuit(NODES)
    circuit.h(range(NODES))
    for gamma, beta in zip(parameters[::2], parameters[1::2], strict=True):
        for edge in EDGES:
            circuit.rzz(-gamma, *edge)
        circuit.rx(2 * beta, range(NODES))
    terms = SparsePauliOp.from_sparse_list([("ZZ", edge, -0.5) for edge in EDGES], NODES)
    estimator = StatevectorEstimator()

    def energy(angles: Any) -> float:
        (result,) = estimator.run([(circuit, terms, angles.reshape(-1))]).result()
        return len(EDGES) / 2 + float(result.data.evs)

    return energy


def _time_of_one(energy: Energy, points: Sequence[Any]) -> tuple[float, list[float]]:
    energy(np.ones((DEPTH, 2)))
    seconds, energies = best_time(lambda: [energy(point) for point in points])
    return seconds / len(points), energies


def table() -> Iterator[Row]:
    yield ["one QAOA energy", "lambdaQ", "`StatevectorEstimator`", "ratio"]
    program, random = lambdaq.load(PROGRAM), np.random.default_rng(1)
    points = list(random.uniform(0, np.pi, (_POINTS, DEPTH, 2)))
    theirs, wanted = _time_of_one(with_qiskit(), points)
    for title, energy, count in (
        ("`evaluate` of an `expectation`", from_expectation, _POINTS),
        ("`probabilities` of the cut, computed from the measured bits", from_probabilities, 2),
    ):
        ours, found = _time_of_one(partial(energy, program), points[:count])
        # Outcomes less likely than 1e-12 are left out.
        require(np.allclose(found, wanted[:count], rtol=0, atol=1e-7), f"{title} is {found}")
        yield [title, duration(ours), duration(theirs), ratio(ours, theirs)]
