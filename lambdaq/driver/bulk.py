"""Decides when an entry is better run as a circuit, with its classical work done all at once."""

from collections.abc import Callable

from lambdaq.base.diagnostics import LambdaQError
from lambdaq.base.source import Location
from lambdaq.circuit.conditions import FreshNames
from lambdaq.circuit.ir import CircuitLimitError
from lambdaq.circuit.placement import place
from lambdaq.driver.budget import Budget, OutOfStepsError
from lambdaq.driver.entry import Entry
from lambdaq.driver.export import Built, measured_value, with_retries
from lambdaq.evaluator.backends.circuit_builder import CircuitBuilder
from lambdaq.evaluator.backends.simulation import Simulation
from lambdaq.evaluator.vm.errors import FaultError
from lambdaq.evaluator.vm.machine import CALLS_PER_TICK, Machine
from lambdaq.execution.experiment import Experiment
from lambdaq.execution.method import Method, Results
from lambdaq.execution.noise_model import with_noisy_gates
from lambdaq.execution.readout import Readout
from lambdaq.simulator.choice import NARROW
from lambdaq.simulator.density import MAX_DENSITY_QUBITS, TooWideError

_AMPLITUDES_PER_CALL = 1_000
_MAX_CALLS_TO_BUILD = 2_000_000
_TOO_WIDE = (
    f"exact noise joins at most {MAX_DENSITY_QUBITS} qubits in a density matrix. "
    "This joins more, so each way that the noise can act is a path"
)


def experiment_for_hardware(
    entry: Entry, reuse: bool | None, on_tick: Callable[[], None]
) -> tuple[Experiment, list[Location]]:
    """With flat conditions, and with the places of the noise that it leaves out."""

    def work(machine: Machine) -> tuple[Experiment, list[Location]]:
        builder, readout = _built(machine, entry)
        names = FreshNames(machine.new_wire, builder.new_bit)
        circuit = Built(builder.circuit, names, readout.bits).placed(reuse)
        return Experiment(circuit, readout, entry.site), list(builder.noisy_sites)

    return with_retries(Machine(CircuitBuilder(), entry.site, on_tick), work, on_tick)


def results_with_noisy_gates(entry: Entry, noise: float, method: Method) -> Results:
    built = with_retries(
        _machine(entry, method.on_tick), lambda on: _experiment(on, entry), method.on_tick
    )
    noisy = built._replace(circuit=with_noisy_gates(built.circuit, noise))
    try:
        return noisy.results(noisy.in_bulk(method) or noisy.by_paths(method))
    except TooWideError:
        return noisy.results(noisy.by_paths(method._replace(cause=_TOO_WIDE)))


def results_with_channels(entry: Entry, method: Method) -> Results | Simulation:
    """Of an entry with noise of its own, or else the simulation on which to follow its paths."""
    try:
        return results_in_bulk(entry, method, _MAX_CALLS_TO_BUILD, 0) or method.simulation()
    except TooWideError:
        return method._replace(cause=_TOO_WIDE).simulation()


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
        built = _experiment(_machine(entry, on_tick), entry)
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


def _machine(entry: Entry, on_tick: Callable[[], None]) -> Machine:
    """A failure on one side of a branch is left to the outcomes that come that way."""
    builder = CircuitBuilder(
        lambda found: found.code in ("bad-size", "runtime"), is_to_simulate=True
    )
    return Machine(builder, entry.site, on_tick)


def _experiment(machine: Machine, entry: Entry) -> Experiment:
    builder, readout = _built(machine, entry)
    return Experiment(place(builder.circuit, result=readout.bits), readout, entry.site)


def _built(machine: Machine, entry: Entry) -> tuple[CircuitBuilder, Readout]:
    """The entry's circuit, with all the classical work that no gate needs left until after it."""
    entry.require_value()
    value, builder = measured_value(machine, entry), machine.backend
    assert machine.assumptions
    assert isinstance(builder, CircuitBuilder)
    return builder, Readout(value, machine.assumptions, builder.logic(machine))
