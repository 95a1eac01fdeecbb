"""Checks an edited text beside the real one, which the workspace never hears of."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from itertools import chain

from lambdaq.base.diagnostics import Diagnostic
from lambdaq.base.edits import edited, offset_before
from lambdaq.checker.types.symbols import Symbol
from lambdaq.checker.types.terms import Type, defaulted
from lambdaq.driver.budget import Budget, BudgetedLinker, BudgetedMachine, giving_up_quietly
from lambdaq.driver.entry import entry_for, takes_qubits
from lambdaq.driver.value_checks import errors_in_building
from lambdaq.evaluator.backends.circuit_builder import CircuitBuilder
from lambdaq.ide.actions.action import Action
from lambdaq.ide.actions.context import ActionContext
from lambdaq.syntax import ast
from lambdaq.workspace.diagnostics import diagnose, errors_in
from lambdaq.workspace.module import Import, Module
from lambdaq.workspace.outline import read_outline
from lambdaq.workspace.preludes import new_module
from lambdaq.workspace.reachability import Reach, is_broken, uses_quantum_control
from lambdaq.workspace.resolution import module_name

_BUILDING_STEPS = 30_000
_VALUE_CODES = ("not-orthogonal", "not-normalized", "not-unitary")


class Trial:
    """A module as it would be after an action."""

    def __init__(self, context: ActionContext, action: Action) -> None:
        before = context.module
        source = replace(before.source, text=edited(before.source.text, action.edits))
        outline = read_outline(source, before.outline)
        known = {found.declared.parsed.text: found for found in before.imports}
        imports = []
        for line in outline.imports:
            written = Import(line, action.imported.get(module_name(line.parsed)))
            imports.append(known.get(line.parsed.text, written)._replace(declared=line))
        self.module = new_module(before.key, outline, imports, before)
        self._context = context
        self._action = action

    def passes(self) -> bool:
        """Whether every error that is left was there before, and is not the one being fixed."""
        old = self._faults(self._context.module)
        allowed = Counter((error.code, error.location.start) for error in old)
        if fixing := self._action.fixes:
            allowed[fixing.code, fixing.location.start] -= 1
        left = Counter(
            (error.code, offset_before(error.location.start, self._action.edits))
            for error in self._faults(self.module)
            if error.code not in self._action.may_uncover
        )
        if not left <= +allowed or (self._action.keeps_number_types and self._retypes_a_number()):
            return False
        return not any(map(self._touches_an_edit, self._value_errors()))

    def errors_in_edits(self) -> list[Diagnostic]:
        return list(filter(self._touches_an_edit, errors_in(diagnose(self.module))))

    def _faults(self, module: Module) -> list[Diagnostic]:
        """Its errors, and the warnings that count as errors for this action."""
        refused = self._action.refused_warnings
        return [d for d in diagnose(module) if d.severity == "error" or d.code in refused]

    def _retypes_a_number(self) -> bool:
        """Even dead code takes part in inference, and may be all that makes a `1` a `Float`."""
        before, after = self._context.module, self.module
        for name in after.outline.definitions:
            if after.result(name) is not before.result(name):
                old, new = _number_types(before, name), _number_types(after, name)
                if any(old.get(offset_before(at, self._action.edits)) != new[at] for at in new):
                    return True
        return False

    def _value_errors(self) -> list[Diagnostic]:
        name = self._context.declared.parsed.name
        if not name or name.text not in self.module.outline.definitions:
            return []
        return value_errors(self.module, self._context.symbol)

    def _touches_an_edit(self, error: Diagnostic) -> bool:
        """An error elsewhere was there already, though a hole may have kept the run from it."""
        source, *ends = error.location
        start, end = (offset_before(offset, self._action.edits) for offset in ends)
        touches = any(edit.start <= end and start <= edit.end for edit in self._action.edits)
        return touches and source is self.module.source


def _number_types(module: Module, name: str) -> dict[int, list[Type]]:
    """The types chosen for each literal and each overloaded name of a definition, by offset."""
    if not (typed := module.result(name).checked.typed):
        return {}
    literals = {
        node: [type_] for node, type_ in typed.types.items() if isinstance(node, ast.Number)
    }
    start = module.outline.definitions[name].start
    return {
        start + node.span.start: list(map(defaulted, types))
        for node, types in chain(literals.items(), typed.numbers.items())
        if types
    }


def value_errors(module: Module, symbol: Symbol) -> list[Diagnostic]:
    """Those found by briefly building the definition or, if it needs arguments, its users."""
    if not uses_quantum_control(module)(symbol):
        return []
    budget, broken = Budget(_BUILDING_STEPS), is_broken(module)
    linker = BudgetedLinker(module, budget)
    found: list[Diagnostic] = []
    with giving_up_quietly():
        for built in _leading_to(module, symbol):
            if not broken(built):
                entry = entry_for(module, built, linker)
                found += errors_in_building(
                    entry, BudgetedMachine(CircuitBuilder(), entry.site, budget)
                )
    return [error for error in found if error.code in _VALUE_CODES]


def _leading_to(module: Module, symbol: Symbol) -> Iterable[Symbol]:
    def can_be_built(other: Symbol) -> bool:
        return takes_qubits(module.result(other.name).checked.scheme.type)

    if can_be_built(symbol):
        return [symbol]
    symbols = (Symbol(module.key, name) for name in module.outline.definitions)
    return filter(can_be_built, filter(Reach(module, lambda other: other == symbol), symbols))
