"""Takes a checked module to the evaluator, and its faults back as the user's diagnostics.

The evaluator brings in NumPy, which checking a file seldom needs. So it is imported on use.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import lru_cache, partial
from typing import TYPE_CHECKING

from lambdaq.base.diagnostics import Diagnostic, LambdaQError, PastLimit
from lambdaq.base.recursion import deep_recursion
from lambdaq.checker.types.terms import arrows
from lambdaq.workspace.entries import entry_module
from lambdaq.workspace.module import ENTRY, Module
from lambdaq.workspace.reachability import errors_reached_from

if TYPE_CHECKING:
    from lambdaq.driver.entry import Entry
    from lambdaq.evaluator.codegen.linker import Linker

MAX_KEPT_ENTRIES = 128


class Launcher:
    """Launches the entries of one file, and keeps the latest, so that a loop links only once."""

    def __init__(self, file: Module) -> None:
        self._file = file
        self._linked = lru_cache(MAX_KEPT_ENTRIES)(partial(_linked, file))

    @contextmanager
    def launched(self, expression: str, args: object, *, unitary: bool) -> Iterator["Entry"]:
        """The entry, applied to Python data. Raises ValueError if that does not fit it."""
        from lambdaq.driver.arguments import applied

        module, entry = self._linked(expression)
        with _running(self._file, entry, unitary):
            yield applied(entry, module, args)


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
    _, entry = _linked(file, expression, keeps_evidence, linker)
    with _running(file, entry, unitary):
        yield entry


def _linked(
    file: Module,
    expression: str,
    keeps_evidence: bool = False,
    linker: "Callable[[Module], Linker] | None" = None,
) -> tuple[Module, "Entry"]:
    from lambdaq.driver.entry import entry_for
    from lambdaq.evaluator.codegen.linker import Linker

    module = entry_module(file, expression)
    if errors := errors_reached_from(module, ENTRY):
        raise LambdaQError(_with_other_entries(file, found) for found in errors)
    with deep_recursion(), _in_the_notation_of(file):
        linking = linker(module) if linker else Linker(module, keeps_evidence=keeps_evidence)
        return module, entry_for(module, ENTRY, linking)


@contextmanager
def _running(file: Module, entry: "Entry", unitary: bool) -> Iterator[None]:
    from lambdaq.circuit.ir import CircuitLimitError
    from lambdaq.evaluator.vm.errors import FaultError, NotUnitary, error
    from lambdaq.evaluator.vm.faults import out_of_memory

    with deep_recursion(), _in_the_notation_of(file):
        try:
            if unitary and entry.measures:
                raise FaultError(NotUnitary, "this measures, so it has no matrix")
            yield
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
