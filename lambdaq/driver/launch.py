"""Takes a checked module to the evaluator, and its faults back as the user's diagnostics.

The evaluator brings in NumPy, which checking a file seldom needs. So it is imported on use.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from lambdaq.base.diagnostics import Diagnostic, LambdaQError, PastLimit
from lambdaq.base.recursion import deep_recursion
from lambdaq.checker.types.lattice import MEASURES
from lambdaq.checker.types.terms import arrows
from lambdaq.workspace.entries import entry_module
from lambdaq.workspace.module import ENTRY, Module
from lambdaq.workspace.reachability import errors_reached_from

if TYPE_CHECKING:
    from lambdaq.driver.entry import Entry
    from lambdaq.evaluator.codegen.linker import Linker


@contextmanager
def launched(
    file: Module,
    expression: str,
    *,
    unitary: bool = False,
    keeps_evidence: bool = False,
    linker: "Callable[[Module], Linker] | None" = None,
) -> Iterator["Entry"]:
    """Links an entry, and places at it any fault that has no nearer place."""
    from lambdaq.circuit.ir import CircuitLimitError
    from lambdaq.driver.entry import entry_for
    from lambdaq.evaluator.codegen.linker import Linker
    from lambdaq.evaluator.vm.errors import FaultError, NotUnitary, error
    from lambdaq.evaluator.vm.memory_guard import out_of_memory

    module = entry_module(file, expression)
    if errors := errors_reached_from(module, ENTRY):
        raise LambdaQError(_with_other_entries(file, found) for found in errors)
    with deep_recursion(), _in_the_notation_of(file):
        linking = linker(module) if linker else Linker(module, keeps_evidence=keeps_evidence)
        entry = entry_for(module, ENTRY, linking)
        try:
            if unitary and _measures(module):
                raise FaultError(NotUnitary, "this measures, so it has no matrix")
            yield entry
        except FaultError as fault:
            raise fault.at(entry.site) from None
        except CircuitLimitError as limit:
            raise error(PastLimit(entry.site, str(limit))) from None
        except (MemoryError, RecursionError):
            raise out_of_memory().at(entry.site) from None


@contextmanager
def _in_the_notation_of(file: Module) -> Iterator[None]:
    try:
        yield
    except LambdaQError as failure:
        raise LambdaQError(map(file.notation.reword, failure.diagnostics)) from None


def _with_other_entries(file: Module, error: Diagnostic) -> Diagnostic:
    """For a missing `main`, says what could be run instead."""
    from lambdaq.evaluator.vm.errors import NoMain

    if (error.code, error.file, error.location.text) != ("unknown-name", ENTRY.module, "main"):
        return error
    types = {name: file.result(name).checked.scheme.type for name in file.outline.definitions}
    values = tuple(name for name, type_ in types.items() if not arrows(type_))
    return NoMain(error.location, file.name, values).diagnostic()


def _measures(module: Module) -> bool:
    scheme = module.result(ENTRY.name).checked.scheme
    effects = [scheme.effect, *[arrow.effect for arrow in arrows(scheme.type)]]
    return any(effect and effect.value & MEASURES for effect in effects)
