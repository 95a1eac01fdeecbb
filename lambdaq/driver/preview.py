"""Simulates a definition without parameters as far as one of its bindings, within a budget."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from lambdaq.checker.typed import Typed
from lambdaq.checker.types.symbols import Symbol
from lambdaq.checker.types.terms import is_linear
from lambdaq.driver.budget import Budget, BudgetedLinker, BudgetedMachine, OutOfStepsError
from lambdaq.driver.entry import Entry, entry_for
from lambdaq.evaluator.backends.simulation import Exact
from lambdaq.evaluator.codegen.compiler import FunctionCompiler, arity_of
from lambdaq.evaluator.codegen.emitter import Unit
from lambdaq.evaluator.codegen.probes import bound_by
from lambdaq.evaluator.step_matrices import matrix_of_steps
from lambdaq.evaluator.vm.backend import Recorder
from lambdaq.evaluator.vm.code import Code, Frame, Instruction
from lambdaq.evaluator.vm.machine import Machine
from lambdaq.evaluator.vm.values import Closure, Value, wires_of
from lambdaq.quantum.operations import Barrier, Step
from lambdaq.simulator.choice import Policy
from lambdaq.simulator.dense.kernels import Amplitudes
from lambdaq.simulator.engine import Bits
from lambdaq.simulator.state import State
from lambdaq.syntax import ast
from lambdaq.workspace.module import Module
from lambdaq.workspace.reachability import typed_of

MAX_QUBITS = 128
MAX_DENSE_QUBITS = 10
# No budget would pay for more, and this refuses them before they are listed.
_MAX_PATHS = 1 << MAX_DENSE_QUBITS
MAX_SHOWN_MATRIX_QUBITS = 3
_PASSES_PER_PATH = 6
_PASSES_PER_LONG_STEP = 3


class Moment(NamedTuple):
    """One path, just after the binding. `values` has the variables that are still to be had."""

    probability: float
    values: dict[ast.Binder, Value]
    state: State
    has_measured: bool


class Route(NamedTuple):
    """The way to the binding or arm `item`. A path that takes one of the `detours` misses it."""

    item: ast.Node
    detours: set[ast.Node]
    variables: list[ast.Binder]


def route_to(typed: Typed, binder: ast.Binder) -> Route | None:
    """None within a function or a quantum branch, which has no one moment at which it runs."""
    item: ast.Node = binder
    while isinstance(item, ast.Pattern):
        item = typed.parents[item]
    passed = [item.pattern] if isinstance(item, ast.Arm) else item.children()
    detours: set[ast.Node] = set()
    bound, node = bound_by(item.pattern if isinstance(item, ast.Arm) else item), item
    while not isinstance(node, ast.Definition):
        parent = typed.parents[node]
        branches = ast.branches(parent) if isinstance(parent, ast.Expr) else ()
        is_quantum = isinstance(parent, ast.QuantumIf) or parent in typed.superpositions
        if isinstance(node, ast.Lambda) or is_quantum:
            return None
        before = (siblings := parent.children())[: siblings.index(node)]
        if node in branches:
            others = [branch for branch in branches if branch is not node]
            detours |= {other.body if isinstance(other, ast.Arm) else other for other in others}
            before = [sibling for sibling in before if sibling not in others]
        bound = [found for sibling in before for found in bound_by(sibling)] + bound
        passed, node = before + passed, parent
    named = (n for root in passed for n in ast.walk(root) if isinstance(n, ast.Name))
    used = {typed.names.locals.get(name) for name in named}
    left = [b for b in bound if b is binder or b not in used or not is_linear(typed.types[b])]
    return Route(item, detours, left)


def moments(module: Module, symbol: Symbol, route: Route, budget: Budget) -> Iterator[Moment]:
    """The definition, and all that it mentions, must be free of errors."""
    linker, typed = BudgetedLinker(module, budget), typed_of(module, symbol)
    assert typed
    # A second copy of the definition stops, so that a recursive mention runs to its end.
    numbers, value = linker.numbers_of(symbol), typed.definition.value
    locate = module.owner(symbol).outline.definitions[symbol.name].locate
    code = Code(symbol.name, arity_of(numbers, value))
    _StoppingCompiler(Unit(linker, typed, locate, None), route).compile(code, numbers, value)
    # Linking comes last, since that copy may call versions of functions that the first does not.
    entry = entry_for(module, symbol, linker)._replace(function=Closure(code))
    machine = BudgetedMachine(simulation := SmallSimulation(budget), entry.site, budget)
    machine.simulating = True
    for values in simulation.paths(machine, lambda: entry.start(machine)):
        if isinstance(values, _Stopped) and values.found:
            budget.spend_on_values(values.found.values())
            state = simulation.state.copy()
            yield Moment(simulation.weight, values.found, state, simulation.has_measured)


def small_matrix(entry: Entry, budget: Budget) -> Amplitudes | None:
    """Of a function on a fixed number of qubits that does not measure, and gives only qubits."""
    machine = BudgetedMachine(recorder := Recorder(), entry.site, budget)
    arguments = entry.arguments(machine.new_wire)
    if not 0 < len(inputs := wires_of(tuple(arguments))) <= MAX_SHOWN_MATRIX_QUBITS:
        return None
    result = machine.run(lambda: entry.start(machine, *arguments))
    budget.spend_on_values([result])
    budget.spend_on_matrix(recorder.steps, inputs)
    if len(outputs := wires_of(result)) > MAX_SHOWN_MATRIX_QUBITS:
        return None
    return matrix_of_steps(recorder.steps, inputs, outputs)


class _Stopped(NamedTuple):
    found: dict[ast.Binder, Value]


@dataclass(eq=False)
class _Stop(Instruction):
    """Ends the path with the values in these slots."""

    slots: dict[ast.Binder, int]

    def step(self, machine: Machine, frame: Frame) -> Instruction | None:
        machine.stack = None
        return machine.return_value(
            _Stopped({binder: frame[slot] for binder, slot in self.slots.items()})
        )


class _StoppingCompiler(FunctionCompiler):
    """A compiler that ends a path at the route's item, or where it takes a detour."""

    def __init__(self, unit: Unit, route: Route) -> None:
        super().__init__(unit)
        self._route = route

    def _binding(self, binding: ast.Binding | ast.LocalFunction) -> None:
        super()._binding(binding)
        if binding is self._route.item:
            self._stop(binding, self._route.variables)

    def _value(self, node: ast.Expr) -> int:
        item = self._route.item
        if isinstance(item, ast.Arm) and node is item.body:
            return self._stop(node, self._route.variables)
        return self._stop(node, []) if node in self._route.detours else super()._value(node)

    def _stop(self, node: ast.Node, variables: Sequence[ast.Binder]) -> int:
        return self._emit(_Stop({binder: self._slots[binder] for binder in variables}), node)


class SmallSimulation(Exact):
    """A simulation that pays for its work, and gives up on a large state or many paths."""

    def __init__(self, budget: Budget) -> None:
        policy = Policy(max_dense_qubits=MAX_DENSE_QUBITS, max_sparse_terms=1 << MAX_DENSE_QUBITS)
        super().__init__(lambda: self._spend(_PASSES_PER_LONG_STEP), (_MAX_PATHS,) * 2, policy)
        self.has_measured = False
        self._budget = budget

    def perform(self, step: Step) -> None:
        if isinstance(step, Barrier):
            return
        super().perform(step)
        if len(self.state) > MAX_QUBITS:
            raise OutOfStepsError
        self._spend(1)

    def shares(self, wires: Sequence[int]) -> list[tuple[Bits, float]]:
        self.has_measured = True
        outcomes = super().shares(wires)
        self._spend(_PASSES_PER_PATH * len(outcomes))
        return outcomes

    def _spend(self, passes: int) -> None:
        """No state here has more terms than the widest dense one."""
        self._budget.spend_passes(passes, min(len(self.state), MAX_DENSE_QUBITS))
