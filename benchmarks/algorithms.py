"""Whole algorithms, from source to counts, beside Q# and Aer."""

import math
import multiprocessing
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import lambdaq
from benchmarks.measuring import Row, best_time, duration, from_counts, ratio, require_frequencies

HERE = Path(__file__).parent
PATIENCE_SECONDS = 40
_TARGET = 5


class Task(NamedTuple):
    """`wanted` has the probabilities, from theory, of some values of `outcome >> shift`."""

    title: str
    shots: int
    entry: str
    qsharp: str
    circuit: Callable[[], Any]
    wanted: Mapping[int, float]
    shift: int = 0


def _teleportation() -> Any:
    from qiskit import QuantumCircuit

    built = QuantumCircuit(3, 3)
    built.ry(1, 0)
    built.h(1)
    built.cx([1, 0], [2, 1])
    built.h(0)
    built.measure([0, 1], [0, 1])
    for bit, correct in ((1, built.x), (0, built.z)):
        with built.if_test((bit, 1)):
            correct(2)
    built.measure([2, 2, 2], [0, 1, 2])
    return built


def _grover(width: int, rounds: int) -> Any:
    from qiskit import QuantumCircuit
    from qiskit.circuit.library import MCPhaseGate

    built, qubits = QuantumCircuit(width), range(width)
    built.h(qubits)
    for _ in range(rounds):
        for marked in (_TARGET, 0):
            zeros = [qubit for qubit in qubits if not marked >> qubit & 1]
            built.x(zeros)
            built.append(MCPhaseGate(math.pi, width - 1), qubits)
            built.x(zeros)
            built.h(qubits)
    built.measure_all()
    return built


def _fourier(width: int) -> Any:
    from qiskit import QuantumCircuit
    from qiskit.synthesis import synth_qft_full

    built = QuantumCircuit(width)
    built.ry(1, range(width))
    built.cx(range(1, width), range(width - 1))
    built.compose(synth_qft_full(width), inplace=True)
    built.measure_all()
    return built


def _fourier_quarters(width: int) -> dict[int, float]:
    """The weight of each quarter of the spectrum."""
    vector: Any = np.ones(1)
    for _ in range(width):
        vector = np.kron(vector, [math.cos(0.5), math.sin(0.5)])
    indices = np.arange(len(vector))
    coded = np.empty_like(vector)
    coded[indices ^ indices >> 1] = vector
    weights = abs(np.fft.ifft(coded, norm="ortho")) ** 2
    return dict(enumerate(weights.reshape(4, -1).sum(axis=1).tolist()))


def _order(digits: int) -> Any:
    from qiskit import QuantumCircuit
    from qiskit.synthesis import synth_qft_full

    built, counter = QuantumCircuit(digits + 5, digits), range(digits)
    built.x(digits)
    built.h(counter)
    for k in counter:
        images = [pow(2, 2**k, 21) * x % 21 if x < 21 else x for x in range(32)]
        controlled = np.eye(64)[:, [*range(32), *(32 + image for image in images)]]
        built.unitary(controlled, [*range(digits, digits + 5), k])
    built.compose(synth_qft_full(digits, inverse=True), counter, inplace=True)
    built.measure(counter, counter)
    return built


def tasks() -> Iterator[Task]:
    zero = {0: math.cos(0.5) ** 2}
    yield Task("teleportation", 100_000, "teleported", "Teleported()", _teleportation, zero)
    for width in (14, 18):
        rounds = int(math.pi / 4 * 2 ** (width / 2))
        found = {_TARGET: math.sin((2 * rounds + 1) * math.asin(2 ** (-width / 2))) ** 2}
        calls = f"grover {width} {_TARGET} {rounds}", f"Grover({width}, {_TARGET}, {rounds})"
        yield Task(f"Grover, {width} qubits", 1, *calls, partial(_grover, width, rounds), found)
    calls = "fourier 24", "Fourier(24)"
    yield Task("`qft`, 24 qubits", 1000, *calls, partial(_fourier, 24), _fourier_quarters(24), 22)
    # The order is 6, so about a sixth of the weight is on each of 0 and one half.
    peaks = {0: 1 / 6, 512: 1 / 6}
    yield Task("Shor for 21, 15 qubits", 1000, "order 10", "Order(10)", partial(_order, 10), peaks)


def with_lambdaq(task: Task) -> list[int]:
    program = lambdaq.load(HERE / "algorithms.lq")
    return from_counts(program.run(task.entry, shots=task.shots).counts, 10)


def with_qsharp(task: Task) -> list[int]:
    from qdk import qsharp

    qsharp.init()
    qsharp.eval((HERE / "algorithms.qs").read_text(encoding="utf-8"))
    return list(qsharp.run(task.qsharp, shots=task.shots))


def with_aer(task: Task, branching: bool) -> list[int]:
    from qiskit_aer import AerSimulator

    simulator = AerSimulator(method="statevector", shot_branching_enable=branching)
    return from_counts(simulator.run(task.circuit(), shots=task.shots).result().get_counts())


def _checked_time(name: str, contender: Callable[[Task], list[int]], task: Task) -> float:
    seconds, outcomes = best_time(partial(contender, task))
    require_frequencies(name, [outcome >> task.shift for outcome in outcomes], task.wanted)
    return seconds


def _time_apart(name: str, contender: Callable[[Task], list[int]], task: Task) -> float:
    """In a process of its own, which is ended if it takes too long."""
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        try:
            return pool.apply_async(_checked_time, (name, contender, task)).get(PATIENCE_SECONDS)
        except multiprocessing.TimeoutError:
            return math.inf


def table() -> Iterator[Row]:
    yield ["work", "shots", "lambdaQ", "Q#", "Aer", "ratio to the faster"]
    for task in tasks():
        ours = _time_apart("lambdaQ", with_lambdaq, task)
        qsharp = _time_apart("Q#", with_qsharp, task)
        # Shot branching matters only where there is a measurement in mid-circuit.
        settings = (False, True) if task.circuit is _teleportation else (False,)
        aer = min(_time_apart("Aer", partial(with_aer, branching=on), task) for on in settings)
        times = [
            duration(t) if t < math.inf else f"over {PATIENCE_SECONDS} s"
            for t in (ours, qsharp, aer)
        ]
        yield [task.title, f"{task.shots:,}", *times, ratio(ours, min(qsharp, aer))]
