"""Runs an entry on the simulator: for counts, for exact probabilities, or for its state."""

from collections import defaultdict
from collections.abc import Iterator

from lambdaq.base.diagnostics import PastLimit
from lambdaq.base.recursion import on_a_roomy_stack
from lambdaq.checker.types.terms import Con, is_tuple, resolved
from lambdaq.driver.entry import Entry
from lambdaq.evaluator.backends.simulation import (
    LEAST_PROBABILITY,
    Exact,
    PureStates,
    Sampling,
    Simulation,
)
from lambdaq.evaluator.step_matrices import matrix_of_steps, require_matrix_size
from lambdaq.evaluator.vm.display import is_only_bits, outcome_text, source_text
from lambdaq.evaluator.vm.errors import FaultError
from lambdaq.evaluator.vm.machine import Machine, Recorder
from lambdaq.evaluator.vm.values import Value, wires_of, with_bits
from lambdaq.reports.results import Branch, Counts, Distribution, Watcher
from lambdaq.simulator.choice import Policy
from lambdaq.simulator.engine import TooManyOutcomesError
from lambdaq.simulator.names import EngineName
from lambdaq.simulator.state import State

MAX_LISTED_AMPLITUDES = 1 << 20
_LISTED_KET_LENGTH = 64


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

    def outcomes(self, simulation: Simulation) -> Iterator[tuple[Value, float]]:
        """Each result, with any qubits in it measured, and its weight."""
        for value in self.paths(simulation):
            if not (simulation.state and (wires := wires_of(value))):
                yield value, simulation.weight
                continue
            for bits, weight in simulation.shares(wires):
                yield with_bits(value, wires, bits), weight


@on_a_roomy_stack
def sample(
    entry: Entry,
    shots: int,
    seed: int | None,
    watcher: Watcher,
    *,
    single: bool,
    engine: EngineName | None,
) -> Counts:
    run = Run(entry, watcher, shots)
    only_bits = is_only_bits(entry.type)
    counts: dict[str, int] = defaultdict(int)
    state = State(run.report, Policy(engine, single, keeps_phase=False))
    for value, weight in run.outcomes(Sampling(shots, seed, state)):
        counts[outcome_text(value, only_bits)] += int(weight)
    return Counts.of(entry.type_text, counts)


@on_a_roomy_stack
def distribution(entry: Entry, watcher: Watcher, engine: EngineName | None) -> Distribution:
    run = Run(entry, watcher, 1)
    whole = resolved(entry.type)
    components = whole.arguments if isinstance(whole, Con) and is_tuple(whole) else ()
    only_bits = [is_only_bits(type_) for type_ in (whole, *components)]
    tables: list[dict[str, float]] = [defaultdict(float) for _ in only_bits]
    for value, weight in run.outcomes(Exact(run.report, policy=Policy(engine, keeps_phase=False))):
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
