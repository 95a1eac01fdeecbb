"""Runs an entry on the simulator: for counts, for exact probabilities, or for its state.

Most runs build no circuit, and `bulk` is slow to import. So it is imported on use.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from itertools import chain, islice
from typing import TYPE_CHECKING

from lambdaq.base.diagnostics import LambdaQError, PastLimit
from lambdaq.base.recursion import on_a_roomy_stack
from lambdaq.base.source import Location
from lambdaq.checker.types.terms import Con, is_tuple, resolved
from lambdaq.driver.entry import Entry
from lambdaq.driver.settings import Settings
from lambdaq.evaluator.backends.simulation import (
    LEAST_PROBABILITY,
    PureStates,
    Simulation,
)
from lambdaq.evaluator.step_matrices import matrix_of_steps, require_matrix_size
from lambdaq.evaluator.vm.backend import Recorder
from lambdaq.evaluator.vm.display import is_only_bits, outcome_text, source_text
from lambdaq.evaluator.vm.errors import FaultError
from lambdaq.evaluator.vm.machine import Machine
from lambdaq.evaluator.vm.values import Value, wires_of, with_bits
from lambdaq.execution.method import Method, Results
from lambdaq.reports.results import Branch, Counts, Distribution, Watcher
from lambdaq.simulator.choice import Policy
from lambdaq.simulator.engine import TooManyOutcomesError
from lambdaq.stdlib import NOISY_PRIMITIVES

if TYPE_CHECKING:
    from lambdaq.circuit.ir import Circuit

MAX_LISTED_AMPLITUDES = 1 << 20
_LISTED_KET_LENGTH = 64
# Building a circuit is given up after so many times the calls of one path.
_BUILDING_ALLOWANCE = 20
_CALLS_WORTH_SAVING = 4_000
_FEWEST_PATHS = 8
_SEEDS_APART = 1 << 64


class Run:
    """An entry on the simulator. Its paths have the weight `total` between them."""

    def __init__(self, entry: Entry, watcher: Watcher, total: float) -> None:
        entry.require_value()
        self._entry = entry
        self._watcher = watcher
        self._total = total
        self._done = 0.0
        self.machine: Machine

    def report(self) -> None:
        self._watcher.progress(self._done / self._total)

    def paths(self, simulation: Simulation) -> Iterator[Value]:
        self.machine = machine = Machine(
            simulation, self._entry.site, self.report, self._watcher.printed
        )
        machine.simulating = True
        for value in simulation.paths(machine, lambda: self._entry.start(machine)):
            weight = simulation.weight
            yield value
            self._done += weight
            self.report()

    def outcomes(self, simulation: Simulation) -> Results:
        """Each result, with any qubits in it measured, and its weight."""
        for value in self.paths(simulation):
            if not (simulation.state and (wires := wires_of(value))):
                yield value, simulation.weight
                continue
            for bits, weight in simulation.shares(wires):
                yield with_bits(value, wires, bits), weight

    def results(self, shots: int | None, seed: int | None, settings: Settings) -> Results:
        """The `outcomes`, by the quickest way. With no `shots` they are exact."""
        policy = Policy(settings.engine, settings.single, keeps_phase=False)
        method = Method(shots, seed, policy, self.report)
        if settings.noise or self._entry.reaches(NOISY_PRIMITIVES):
            return self._in_bulk_at_first(method, settings.noise)
        return self._by_paths_at_first(method)

    def _in_bulk_at_first(self, method: Method, noise: float) -> Results:
        from lambdaq.driver.bulk import results_with_channels, results_with_noisy_gates

        if noise:
            return self._watched(results_with_noisy_gates(self._entry, noise, method))
        found = results_with_channels(self._entry, method)
        return self.outcomes(found) if isinstance(found, Simulation) else self._watched(found)

    def _by_paths_at_first(self, method: Method) -> Results:
        """Once later paths have cost more than the first, it tries to start again in bulk."""
        outcomes = self.outcomes(simulation := method.simulation())
        early = list(islice(outcomes, 1))
        worth = max(first := self.machine.calls, _CALLS_WORTH_SAVING)
        # With shots, a second sample spends the rest.
        patience = worth // 4 if method.shots else worth
        for outcome in outcomes:
            early.append(outcome)
            if len(early) > _CALLS_WORTH_SAVING + worth:
                break
            spent = self.machine.calls - first + len(early)
            if spent > patience and len(early) >= _FEWEST_PATHS and simulation.waiting_paths:
                if self._has_many_paths_surely(method, len(early), simulation.waiting_paths):
                    from lambdaq.driver.bulk import results_in_bulk

                    to_save = spent * simulation.waiting_paths // len(early)
                    allowance = _BUILDING_ALLOWANCE * worth
                    if found := results_in_bulk(self._entry, method, allowance, to_save):
                        return self._watched(found)
                break
        return chain(early, outcomes)

    def _has_many_paths_surely(self, method: Method, followed: int, waiting: int) -> bool:
        """Whether every sample would be given up as this one is, so that it may be.

        To give up only those that happen to have many paths would make rare outcomes too rare. So
        an independent sample must have far more, unless this one has far more again.
        """
        many = 2 * (followed + _FEWEST_PATHS)
        if not method.shots or waiting >= 4 * many:
            return True
        seed = None if method.seed is None else method.seed + _SEEDS_APART
        simulation = method._replace(seed=seed).simulation()
        trial = Run(self._entry, Watcher(lambda _: self.report(), lambda _: None), self._total)
        # A fault that only the trial meets is none of this run's.
        with suppress(LambdaQError, FaultError):
            for count, _ in enumerate(trial.outcomes(simulation), 1):
                if count + simulation.waiting_paths >= many:
                    return True
        return False

    def _watched(self, results: Results) -> Results:
        self._done = 0
        for value, weight in results:
            yield value, weight
            self._done += weight
            self.report()


@on_a_roomy_stack
def sample(
    entry: Entry, shots: int, seed: int | None, watcher: Watcher, settings: Settings
) -> Counts:
    return _counts_of(entry, Run(entry, watcher, shots).results(shots, seed, settings))


@on_a_roomy_stack
def sample_elsewhere(
    entry: Entry,
    read: Callable[["Circuit"], Mapping[str, int]],
    watcher: Watcher,
    on_noise: Callable[[Location], None],
    reuse: bool | None,
) -> Counts:
    """`read` counts what a circuit's result reads. `on_noise` is told if noise is left out."""
    from lambdaq.driver.bulk import experiment_for_hardware
    from lambdaq.execution.readings import Readings

    built, noisy_sites = experiment_for_hardware(entry, reuse, lambda: watcher.progress(0))
    if noisy_sites:
        on_noise(noisy_sites[0])
    counts = read(built.circuit)
    rows = [[digit == "1" for digit in bits] for bits in counts]
    readings = Readings.of(built.circuit.result, rows, list(counts.values()))
    return _counts_of(entry, built.readout.results(readings))


def _counts_of(entry: Entry, results: Results) -> Counts:
    only_bits = is_only_bits(entry.type)
    counts: dict[str, int] = defaultdict(int)
    for value, weight in results:
        counts[outcome_text(value, only_bits)] += int(weight)
    return Counts.of(entry.type_text, counts)


@on_a_roomy_stack
def distribution(entry: Entry, watcher: Watcher, settings: Settings) -> Distribution:
    whole = resolved(entry.type)
    components = whole.arguments if isinstance(whole, Con) and is_tuple(whole) else ()
    only_bits = [is_only_bits(type_) for type_ in (whole, *components)]
    tables: list[dict[str, float]] = [defaultdict(float) for _ in only_bits]
    for value, weight in Run(entry, watcher, 1).results(None, None, settings):
        values = (value, *value) if components else (value,)
        for table, part, bits in zip(tables, values, only_bits, strict=True):
            table[outcome_text(part, bits)] += weight
    return Distribution.of(entry.type_text, tables[0], tables[1:])


@on_a_roomy_stack
def branches(entry: Entry, watcher: Watcher) -> list[Branch]:
    run = Run(entry, watcher, 1)
    found = []
    room = MAX_LISTED_AMPLITUDES
    for value in run.paths(exact := PureStates(run.report)):
        wires = wires_of(value)
        # A long ket takes the room of several.
        share = max(-(-len(wires) // _LISTED_KET_LENGTH), 1)
        try:
            amplitudes = exact.state.terms(wires, LEAST_PROBABILITY, room // share)
        except TooManyOutcomesError:
            message = f"there are over {MAX_LISTED_AMPLITUDES // share:,} amplitudes to list"
            raise FaultError(PastLimit, message, "`lambdaq run` can still sample it") from None
        room -= share * len(amplitudes)
        found.append(Branch(exact.weight, amplitudes, source_text(value)))
    return found


@on_a_roomy_stack
def matrix(entry: Entry, width: int | None) -> list[list[complex]]:
    """The entry must not measure. A column for each input, and a row for each output."""
    machine = Machine(recorder := Recorder(), entry.site)
    arguments = entry.arguments(machine.new_wire, width)
    inputs = wires_of(tuple(arguments))
    require_matrix_size(len(inputs))
    outputs = wires_of(machine.run(lambda: entry.start(machine, *arguments)))
    require_matrix_size(len(outputs))
    rows: list[list[complex]] = matrix_of_steps(recorder.steps, inputs, outputs).tolist()
    return rows
