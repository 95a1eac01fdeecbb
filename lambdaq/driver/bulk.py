"""Decides when an entry is better run as a circuit, with its classical work done all at once."""

from collections.abc import Callable, Iterator

from lambdaq.base.diagnostics import LambdaQError
from lambdaq.circuit.ir import CircuitLimitError
from lambdaq.circuit.virtual import place
from lambdaq.driver.budget import Budget, OutOfStepsError
from lambdaq.driver.entry import Entry
from lambdaq.driver.export import measured_value
from lambdaq.evaluator.backends.circuit_builder import CircuitBuilder
from lambdaq.evaluator.vm.errors import FaultError
from lambdaq.evaluator.vm.machine import CALLS_PER_TICK, Machine
from lambdaq.evaluator.vm.values import Value
from lambdaq.execution.experiment import Experiment, Method
from lambdaq.execution.noise_model import with_noisy_gates
from lambdaq.execution.readout import Readout
from lambdaq.simulator.choice import NARROW

Results = Iterator[tuple[Value, float]]

_AMPLITUDES_PER_CALL = 1_000


def experiment(entry: Entry, builder: CircuitBuilder, on_tick: Callable[[], None]) -> Experiment:
    """The entry's circuit, with all the classical work that no gate needs left until after it."""
    entry.require_value()
    value = measured_value(machine := Machine(builder, entry.site, on_tick), entry)
    assert machine.assumptions
    readout = Readout(value, machine.assumptions, builder.logic(machine))
    return Experiment(place(builder.circuit, result=readout.bits), readout, entry.site)


def results_with_noisy_gates(entry: Entry, noise: float, method: Method) -> Results:
    built = experiment(entry, _builder(), method.on_tick)
    noisy = built._replace(circuit=with_noisy_gates(built.circuit, noise))
    return noisy.results(noisy.in_bulk(method) or noisy.by_paths(method))


def results_in_bulk(entry: Entry, method: Method, most_calls: int, to_save: int) -> Results | None:
    """The run's results, unless building its circuit fails, or is no gain on `to_save` calls."""
    if entry.reaches(frozenset({"print"})):
        return None
    budget = Budget(most_calls)

    def on_tick() -> None:
        method.on_tick()
        budget.spend(CALLS_PER_TICK * is_building)

    is_building = True
    try:
        built = experiment(entry, _builder(), on_tick)
    except (OutOfStepsError, LambdaQError, FaultError, CircuitLimitError):
        # Perhaps no run comes that way. If one does, it will meet the error itself.
        return None
    is_building = False
    circuit = built.circuit
    # A note tells of an ancilla or an oracle that only a run can check.
    if circuit.notes or not built.readout.is_compiled:
        return None
    if readings := built.in_bulk(method):
        return built.results(readings)
    amplitudes = len(circuit.instructions) << circuit.qubit_count
    is_gain = circuit.qubit_count <= NARROW or amplitudes < to_save * _AMPLITUDES_PER_CALL
    return built.results(built.by_paths(method)) if is_gain and built.measures_last else None


def _builder() -> CircuitBuilder:
    """A failure on one side of a branch is left to the outcomes that come that way."""
    return CircuitBuilder(
        lambda found: found.code in ("bad-size", "runtime"), derives_bits=True, keeps_noise=True
    )
