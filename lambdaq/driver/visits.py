"""Runs an entry along every path, to see how things stand each time that it comes to a probe."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import NamedTuple

from lambdaq.base.diagnostics import LambdaQError
from lambdaq.base.recursion import deep_recursion
from lambdaq.base.source import Location
from lambdaq.checker.typed import Typed
from lambdaq.driver.budget import Budget, BudgetedMachine, OutOfStepsError
from lambdaq.driver.entry import entry_for
from lambdaq.driver.preview import SmallSimulation
from lambdaq.driver.state_view import StateView, view_of
from lambdaq.evaluator.backends.simulation import Exact, PathCutError, Simulation, simulation_behind
from lambdaq.evaluator.codegen.probes import Probe, ProbingLinker
from lambdaq.evaluator.vm.backend import recorders
from lambdaq.evaluator.vm.code import Instruction
from lambdaq.evaluator.vm.errors import FaultError
from lambdaq.evaluator.vm.machine import Machine
from lambdaq.evaluator.vm.values import Primitive, Value, wires_of
from lambdaq.quantum.operations import Step, inputs_of
from lambdaq.simulator.state import State
from lambdaq.syntax import ast
from lambdaq.workspace.module import ENTRY, Module

MAX_VISITS = 200
_MAX_CALLERS = 8


class Visit(NamedTuple):
    """One time that a path came to the probe. `value` is that of the expression, if it has one."""

    probability: float
    outcomes: list[int]
    callers: list[Location]
    variables: Mapping[ast.Binder, Value]
    value: tuple[Value, ...]
    # None if the qubits here are not simulated, as those of `matrixOf` are not.
    state: StateView | None
    # Whether the gates here are being recorded, to be controlled or undone.
    is_recorded: bool


class Visits(NamedTuple):
    """All that a run showed. Unless it `is_complete`, there may be more visits than `total`."""

    chosen: Visit | None
    total: int
    is_complete: bool
    failure: LambdaQError | None = None
    # Whether the probe is in an oracle's function that was compiled, and not called.
    is_compiled: bool = False


class EnoughError(Exception):
    """The run has gone on for as long as anyone will wait."""


class Watch(NamedTuple):
    """What to look at. `value_name` labels the qubits of the expression's value."""

    typed: Typed
    probe: Probe
    value_name: str
    # Which visit, counted from 0.
    position: int = 0


def visits(
    entry_module: Module,
    watch: Watch,
    on_tick: Callable[[bool], None] = lambda _: None,
    budget: Budget | None = None,
) -> Visits:
    """`on_tick` is told whether the visit has been found, and may raise EnoughError.

    An entry that takes a fixed number of qubits is given them as `|0>`.
    """
    chosen: list[Visit] = []
    count = 0

    def on_visit(
        machine: Machine, variables: Mapping[ast.Binder, Value], value: tuple[Value, ...]
    ) -> None:
        nonlocal count
        if count == watch.position:
            chosen.append(_visit(machine, variables, value, watch.value_name, budget))
        if (count := count + 1) >= max(MAX_VISITS, watch.position + 2):
            raise EnoughError
        tick()
        if isinstance(watch.probe.node, ast.Hole):
            raise PathCutError

    def tick() -> None:
        on_tick(bool(chosen))

    is_complete = False
    failures: list[LambdaQError] = []
    unwatched: set[Primitive] = set()
    with suppress(EnoughError, OutOfStepsError), deep_recursion():
        on_compile = budget.spend_on_compiling if budget else lambda _: tick()
        linker = ProbingLinker(entry_module, watch.typed, watch.probe, on_visit, on_compile)
        entry = entry_for(entry_module, ENTRY, linker)
        simulation = SmallSimulation(budget) if budget else Exact(tick)
        site = entry.site
        machine = (
            BudgetedMachine(simulation, site, budget) if budget else Machine(simulation, site, tick)
        )
        machine.simulating, machine.on_unwatched = True, unwatched.update

        def start() -> Instruction | None:
            # After a path has failed, this goes on with the others.
            if failures:
                raise PathCutError
            return entry.start(machine, *entry.arguments(machine.allocate))

        while not is_complete:
            try:
                for _ in simulation.paths(machine, start):
                    tick()
                is_complete = True
            except LambdaQError as failure:
                failures = failures or [failure]
                tick()
    failed = next(iter(failures), None)
    return Visits(next(iter(chosen), None), count, is_complete, failed, bool(unwatched))


def _visit(
    machine: Machine,
    variables: Mapping[ast.Binder, Value],
    value: tuple[Value, ...],
    value_name: str,
    budget: Budget | None,
) -> Visit:
    recordings, simulation = list(recorders(machine.backend)), simulation_behind(machine.backend)
    recorded = [step for recorder in reversed(recordings) for step in recorder.steps]
    state = _after(simulation.state, recorded) if simulation else None
    named = [(binder.name, held) for binder, held in variables.items()]
    named += [(value_name, held) for held in value]
    is_simulated = state is not None and {*state.wires} >= {*wires_of(tuple(v for _, v in named))}
    callers: list[Location] = []
    context = machine.context.caller
    while context and context.caller and len(callers) < _MAX_CALLERS:
        callers.append(context.site)
        context = context.caller
    return Visit(
        simulation.weight if simulation else 1.0,
        simulation.outcomes if simulation else [],
        [site for site in callers if site.source.name != ENTRY.module],
        variables,
        value,
        view_of(state, named, budget) if state is not None and is_simulated else None,
        bool(recordings),
    )


def _after(state: State, steps: list[Step]) -> State | None:
    """The state if the recorded steps were simply done. None if they are on other qubits."""
    if not steps:
        return state
    if not set(state.wires).issuperset(inputs_of(steps)):
        return None
    trial = Simulation(1.0, state.copy())
    for step in steps:
        try:
            trial.perform(step)
        except (FaultError, LambdaQError):
            return None
    return trial.state
