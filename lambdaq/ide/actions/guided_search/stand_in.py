"""Tries circuits in a hole without checking or compiling the file again for each.

The hole is filled once, with a call of a new definition. That is linked to a primitive, which
performs whichever circuit is being tried.
"""

from collections.abc import Iterator, Sequence
from itertools import product

from lambdaq.checker.resolve.environment import Global
from lambdaq.checker.typed import Typed
from lambdaq.checker.types.symbols import PRELUDE, Symbol
from lambdaq.evaluator.codegen.linker import Linker
from lambdaq.evaluator.vm.errors import BadSize, FaultError
from lambdaq.evaluator.vm.machine import Machine
from lambdaq.evaluator.vm.values import Mode, Primitive, Value, items_of, wires_of
from lambdaq.ide.actions.action import Action
from lambdaq.ide.actions.edit_builder import EditBuilder
from lambdaq.ide.actions.guided_search.circuits import Circuit, distinct_circuits
from lambdaq.ide.actions.guided_search.constants import Constant
from lambdaq.ide.actions.guided_search.judge import Judge, linked
from lambdaq.ide.actions.guided_search.layouts import MAX_WIDTH, Layout, OnQubits, OnRegister
from lambdaq.ide.actions.guided_search.moves import (
    Material,
    Situation,
    moves_on_a_register,
    moves_on_places,
)
from lambdaq.ide.actions.naming import Namer
from lambdaq.ide.actions.term_search.goal import Goal
from lambdaq.ide.actions.terms import Term
from lambdaq.ide.actions.trial import Trial
from lambdaq.syntax import ast
from lambdaq.workspace.module import Module
from lambdaq.workspace.reachability import Reach, is_broken, typed_of

_STAND_IN = "{0} : [Bit] -> [Float] -> [Qubit] -> [Qubit]\n{0} _ _ register = register"
# Any that are not in a simple ratio to each other or to π would do.
_SAMPLE_ANGLES = (0.8391, 2.1726)
_SHOWING_PHASE = {Symbol(PRELUDE, name) for name in ("control", "controlAll", "matrixOf")}


class _StandInLinker(Linker):
    """A linker that makes one definition perform `circuit`, and note the `widths` that it gets."""

    def __init__(self, module: Module, stand_in: Symbol) -> None:
        super().__init__(module)
        self.circuit: Circuit = ()
        self.widths: set[int] = set()
        self._stand_in = stand_in
        self._performer = Primitive(3, Mode.ACTING, self._perform)

    def value_of(self, target: Global, **options: bool) -> Value:
        is_stand_in = target.symbol == self._stand_in
        return self._performer if is_stand_in else super().value_of(target, **options)

    def _perform(self, machine: Machine, bits: Value, angles: Value, register: Value) -> Value:
        wires = dict(enumerate(wires_of(register)))
        self.widths.add(len(wires))
        situation = Situation(items_of(bits), items_of(angles), len(wires))
        for move in self.circuit:
            if not wires or max(move.places, default=0) >= len(wires):
                raise FaultError(BadSize, "the register is too short for this circuit")
            machine.perform([step.renamed(wires) for step in move.steps(situation)])
        return register


def passing_circuits(
    goal: Goal, layout: Layout, tests: Sequence[Symbol], constants: Sequence[Constant], judge: Judge
) -> Iterator[Term | None]:
    """For each circuit in turn, its term if it passes the tests and None if it does not."""
    context = goal.context
    name = Namer(context.names_taken()).like("circuit")
    builder = EditBuilder(context).replace(goal.hole, layout.calling(name))
    edits = builder.declare_after(_STAND_IN.format(name)).edits()
    module = Trial(context, Action("", edits)).module
    if any(map(is_broken(module), tests)):
        return
    linker = _StandInLinker(module, Symbol(module.key, name))
    entries = linked(module, tests, linker)
    for entry in entries.values():
        judge.outcome(entry, to_the_end=True)
        # No gate can mend a register of the wrong length.
        if judge.error and judge.error.code == BadSize.code:
            return
    if not (widths := linker.widths - {0}):
        return
    shows_phase = any(map(_could_show_phase(module), tests))
    material = Material(min(*widths, MAX_WIDTH), layout.bits, layout.angles, constants, shows_phase)
    for linker.circuit in _circuits(goal, layout, material):
        yield layout.written(linker.circuit) if judge.passing(entries) else None


def _circuits(goal: Goal, layout: Layout, material: Material) -> Iterator[Circuit]:
    moves, widths = list(moves_on_places(material)), [material.width]
    inputs = layout.inputs if isinstance(layout, OnQubits) else None
    if isinstance(layout, OnRegister):
        inputs = 0 if layout.length else None
        is_fixed = layout.length and layout.length.text.isdigit()
        moves += moves_on_a_register(None if is_fixed and material.width < 4 else layout.length)
        widths += (
            []
            if is_fixed
            else [material.width + 1, material.width + 2][: MAX_WIDTH + 1 - material.width]
        )
    names = {move.function.text.split()[0] for move in moves}
    hidden = {name for name in names if not goal.context.has_from_prelude(name)}
    moves = [move for move in moves if move.function.text.split()[0] not in hidden]
    # Of circuits that tie, the one is kept whose last move comes first here.
    moves.sort(key=lambda move: (-max(move.places, default=0), "Ry" not in move.function.text))
    settings = product(product((0, 1), repeat=len(material.bits)), widths)
    situations = [Situation(bits, _SAMPLE_ANGLES, width) for bits, width in settings]
    return distinct_circuits(moves, situations, inputs, shows_phase=material.shows_phase)


def _could_show_phase(module: Module) -> Reach:
    """A global phase shows only in a matrix, or under quantum control."""

    def by_itself(symbol: Symbol) -> bool:
        if not (typed := typed_of(module, symbol)):
            return symbol in _SHOWING_PHASE
        branching = [*typed.superpositions, *(n for n in typed.types if type(n) is ast.QuantumIf)]
        # A superposition of plain kets has no call in it that could lead to the hole.
        inner = (node for whole in branching for node in ast.walk(whole))
        return any(isinstance(n, ast.Hole | ast.Name) and _may_act(typed, n) for n in inner)

    return Reach(module, by_itself)


def _may_act(typed: Typed, node: ast.Node) -> bool:
    target = typed.globals.get(node) if isinstance(node, ast.Name) else None
    return not target or target.symbol.module != PRELUDE
