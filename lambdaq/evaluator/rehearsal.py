"""Finds the errors that depend on values, by building circuits without simulating them."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from lambdaq.checker.symbols import Symbol
from lambdaq.diagnostics import Diagnostic, LambdaQError, Related
from lambdaq.evaluator.building import Builder
from lambdaq.evaluator.entry import entry_for, takes_qubits
from lambdaq.evaluator.linker import Linker
from lambdaq.evaluator.machine import CALLS_PER_TICK, Machine
from lambdaq.evaluator.orthogonality import UNSETTLED
from lambdaq.recursion import deep_recursion
from lambdaq.workspace.module import Module
from lambdaq.workspace.reach import is_broken

STEPS_PER_DEFINITION = 100_000
_CODES = ("not-orthogonal", "not-normalized", "not-unitary", "bad-size")


class OutOfStepsError(Exception):
    pass


def budget(steps: int, on_tick: Callable[[], None] = lambda: None) -> Callable[[], None]:
    """A tick that stops the machine after about this many steps."""
    ticks = iter(range(steps // CALLS_PER_TICK))

    def tick() -> None:
        on_tick()
        if next(ticks, None) is None:
            raise OutOfStepsError

    return tick


def rehearse(
    module: Module, symbols: list[Symbol], on_tick: Callable[[], None]
) -> Iterator[Diagnostic]:
    """Builds each sound definition that has no parameters, or takes a fixed number of qubits."""
    linker, broken = Linker(module), is_broken(module)
    for symbol in symbols:
        scheme = module.result(symbol.name).checked.scheme
        if broken(symbol) or not (scheme.effect or takes_qubits(scheme.type)):
            continue
        on_tick()
        try:
            with deep_recursion():
                _build(module, symbol, linker, budget(STEPS_PER_DEFINITION, on_tick))
        except (OutOfStepsError, RecursionError):
            continue
        except LambdaQError as failure:
            for diagnostic in filter(_is_about_values, failure.diagnostics):
                yield _in_this_file(module, symbol, diagnostic)


def _in_this_file(module: Module, symbol: Symbol, diagnostic: Diagnostic) -> Diagnostic:
    """An error met inside an imported file is shown at the definition that led there."""
    if diagnostic.location.source is module.source:
        return diagnostic
    here = module.outline.definitions[symbol.name].name_location
    related = (Related(diagnostic.location, "building it fails here"), *diagnostic.related)
    return replace(diagnostic, location=here, label="", related=related)


def _build(module: Module, symbol: Symbol, linker: Linker, tick: Callable[[], None]) -> None:
    entry = entry_for(module, symbol, linker)
    machine = Machine(Builder(), entry.site, tick)
    arguments = entry.arguments(machine.new_wire) if takes_qubits(entry.type) else []
    machine.run(lambda: entry.start(machine, *arguments))


def _is_about_values(diagnostic: Diagnostic) -> bool:
    return diagnostic.code in _CODES or diagnostic.message.startswith(UNSETTLED)
