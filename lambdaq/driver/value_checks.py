"""Finds the errors that depend on values, by building circuits without simulating them."""

from collections.abc import Iterable
from dataclasses import replace

from lambdaq.base.diagnostics import Diagnostic, LambdaQError, Related
from lambdaq.checker.types.symbols import Symbol
from lambdaq.driver.budget import (
    Budget,
    BudgetedLinker,
    BudgetedMachine,
    DryMachine,
    giving_up_quietly,
)
from lambdaq.driver.entry import Entry, entry_for, takes_qubits
from lambdaq.evaluator.backends.circuit_builder import CircuitBuilder, is_bad_size
from lambdaq.evaluator.codegen.linker import Linker
from lambdaq.evaluator.vm.errors import Unsettled
from lambdaq.evaluator.vm.machine import Machine
from lambdaq.evaluator.vm.symbolic import Omission
from lambdaq.workspace.module import Module
from lambdaq.workspace.reachability import is_broken

STEPS_PER_DEFINITION = 100_000
# For all the definitions of a file that are built only to find a bad size.
STEPS_FOR_SIZES = 1_000_000
_CODES = ("not-orthogonal", "not-normalized", "not-unitary", "bad-size")


def check_values(module: Module, symbols: list[Symbol]) -> list[Diagnostic]:
    """Builds each sound definition that has no parameters, or takes a fixed number of qubits."""
    linker, broken = Linker(module), is_broken(module)
    diagnostics: list[Diagnostic] = []
    for symbol in symbols:
        scheme = module.result(symbol.name).checked.scheme
        if broken(symbol) or not (scheme.effect or takes_qubits(scheme.type)):
            continue
        with giving_up_quietly():
            entry = entry_for(module, symbol, linker)
            builder = CircuitBuilder(_is_about_values)
            found = errors_in_building(
                entry, DryMachine(builder, entry.site, Budget(STEPS_PER_DEFINITION))
            )
            found = found or _warnings(builder.omissions)
            diagnostics += [_in_this_file(module, symbol, error) for error in found]
    return diagnostics


def check_sizes_by_building(module: Module, symbols: list[Symbol]) -> list[Diagnostic]:
    """Warnings of the bad sizes that every run of one of these definitions would meet."""
    whole, broken = Budget(STEPS_FOR_SIZES), is_broken(module)
    linker = BudgetedLinker(module, Budget(STEPS_FOR_SIZES))
    warnings: list[Diagnostic] = []
    for symbol in (symbol for symbol in symbols if not broken(symbol)):
        with giving_up_quietly():
            whole.spend(1)
            entry = entry_for(module, symbol, linker)
            budget = Budget(STEPS_PER_DEFINITION, within=whole)
            machine = BudgetedMachine(CircuitBuilder(), entry.site, budget)
            warnings += [
                _in_this_file(module, symbol, replace(error, severity="warning"))
                for error in filter(is_bad_size, errors_in_building(entry, machine))
            ]
    return warnings


def errors_in_building(entry: Entry, machine: Machine) -> list[Diagnostic]:
    """Those that any run would meet. A function is given qubits if that is all that it takes."""
    arguments = entry.arguments(machine.new_wire) if takes_qubits(entry.type) else []
    try:
        machine.run(lambda: entry.start(machine, *arguments))
    except LambdaQError as failure:
        return list(filter(_is_about_values, failure.diagnostics))
    return []


def _warnings(omissions: Iterable[Omission]) -> list[Diagnostic]:
    """For the errors that only some outcomes meet. Those outcomes may never occur.

    A size or an index that depends on a measurement is ordinary, and is left to the run.
    """
    failures = [o.what.diagnostics[0] for o in omissions if isinstance(o.what, LambdaQError)]
    return [
        replace(failure, severity="warning", message=f"for some outcomes, {failure.message}")
        for failure in failures
        if not is_bad_size(failure)
    ]


def _in_this_file(module: Module, symbol: Symbol, diagnostic: Diagnostic) -> Diagnostic:
    """An error met inside an imported file is shown at the definition that led there."""
    if diagnostic.location.source is module.source:
        return diagnostic
    here = module.outline.definitions[symbol.name].name_location
    related = (Related(diagnostic.location, "building it fails here"), *diagnostic.related)
    return replace(diagnostic, location=here, label="", related=related)


def _is_about_values(diagnostic: Diagnostic) -> bool:
    return diagnostic.code in _CODES or isinstance(diagnostic.problem, Unsettled)
