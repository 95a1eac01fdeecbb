"""A program as a circuit to run, and the classical work to do on what it reads."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from lambdaq.base.source import Location
from lambdaq.circuit.ir import Circuit, Noise, walk
from lambdaq.evaluator.backends.simulation import MAX_EXACT_FORKS
from lambdaq.evaluator.vm.machine import Machine
from lambdaq.execution.frames import sample_frames, suits_frames
from lambdaq.execution.method import Method, Results
from lambdaq.execution.mixtures import exact_readings
from lambdaq.execution.playback import play
from lambdaq.execution.readings import Readings
from lambdaq.execution.readout import Readout
from lambdaq.execution.schedule import Discard, schedule
from lambdaq.logic.arrays import columns_of, rows_of
from lambdaq.quantum.operations import Apply

# A gate on a density matrix of this many qubits costs about as much as on so many shots' vectors.
_MAX_SAMPLED_DENSITY_QUBITS = 8
_SHOTS_FOR_A_DENSITY_MATRIX = 32


class Experiment(NamedTuple):
    """The circuit's `result` has the bits that the readout needs. `site` is that of the entry."""

    circuit: Circuit
    readout: Readout
    site: Location

    def results(self, batches: Iterator[Readings]) -> Results:
        return (result for readings in batches for result in self.readout.results(readings))

    def in_bulk(self, method: Method) -> Iterator[Readings] | None:
        """By a way in which noise makes no paths, if one suits the circuit.

        Raises TooWideError if density matrices would, but for the qubits that it joins.
        """
        circuit, shots, policy = self.circuit, method.shots, method.policy
        random = np.random.default_rng(method.seed)
        if shots and policy.engine in (None, "stabiliser") and suits_frames(circuit):
            return sample_frames(circuit, shots, random)
        if policy.engine or not any(isinstance(step, Noise) for step in walk(circuit.instructions)):
            return None
        if shots and circuit.qubit_count > _MAX_SAMPLED_DENSITY_QUBITS:
            return None
        most = (
            min(shots // _SHOTS_FOR_A_DENSITY_MATRIX, MAX_EXACT_FORKS) if shots else MAX_EXACT_FORKS
        )
        exact = exact_readings(circuit, most, method.on_tick) if most else None
        return iter([_sampled(exact, shots, random) if shots else exact]) if exact else None

    def by_paths(self, method: Method) -> Iterator[Readings]:
        simulation = method.simulation()
        return play(self.circuit, simulation, Machine(simulation, self.site, method.on_tick))

    @property
    def measures_last(self) -> bool:
        """Whether it is only gates, and then one measurement."""
        return all(isinstance(step, Apply | Discard) for step in schedule(self.circuit).steps)


def _sampled(exact: Readings, shots: int, random: np.random.Generator) -> Readings:
    chances = np.array(exact.weights)
    counts = random.multinomial(shots, chances / chances.sum())
    # A case that no shot met must not fail the run.
    rows = rows_of(list(exact.columns.values()), exact.cases)[:, counts > 0]
    columns = dict(zip(exact.columns, columns_of(rows), strict=True))
    return Readings(columns, rows.shape[1], counts[counts > 0])
