"""The IPython extension: a `%%lambdaq` cell defines names, and `%lambdaq` gives them to Python."""

import sys
from typing import Any

from IPython.core.error import UsageError

from lambdaq.base.diagnostics import LambdaQError
from lambdaq.base.printable import harmless
from lambdaq.checker.types.symbols import Symbol
from lambdaq.checker.types.terms import arrows
from lambdaq.evaluator.vm.errors import EntryTakesMoreThanQubits, MissingWidth
from lambdaq.ide.descriptions import type_text
from lambdaq.program import Program
from lambdaq.reports.excerpts import render
from lambdaq.session import Session
from lambdaq.workspace.module import Module


class CellError(LambdaQError):
    """A cell is at fault. IPython shows its diagnostics in place of a traceback."""

    def _render_traceback_(self) -> list[str]:
        return ["\n\n".join(map(render, self.diagnostics))]


class Notebook:
    """The declarations of the cells that have been run, in one session."""

    def __init__(self) -> None:
        self._session = Session("<cell>")
        self._program = Program(self._session.module)

    def magic(self, line: str, cell: str | None = None) -> object:
        """`%%lambdaq` adds the declarations of a cell, and shows its `main` if it has one.

        `program = %lambdaq` gives all that has been declared so far, as a `lambdaq.Program`.
        """
        if line.strip():
            raise UsageError("`lambdaq` takes no options. Source goes on the lines below %%lambdaq")
        if cell is None:
            return self._program
        try:
            # The empty line stands for `%%lambdaq`, so that lines have the cell's own numbers.
            return self._enter("\n" + cell)
        except LambdaQError as failure:
            raise CellError(failure.diagnostics) from None

    def _enter(self, text: str) -> object:
        change = self._session.declare(text)
        module = self._session.module
        self._program = Program(module, whole_file=False)
        for warning in change.warnings:
            print(render(warning), end="\n\n", file=sys.stderr)
        if change.broken:
            print(harmless(change.note_on_the_broken), file=sys.stderr)
        if "main" in change.defined and (shown := _main_of(change.as_entered)):
            return shown
        for name in change.defined:
            print(harmless(f"{name} : {type_text(module, Symbol(module.key, name))}"))
        return None


def _main_of(module: Module) -> object:
    """Its counts, or the circuit of a function. None if that needs more than some qubits."""
    program = Program(module, whole_file=False)
    if not arrows(module.result("main").meaning.scheme.type):
        return program.run()
    try:
        return program.draw()
    except LambdaQError as failure:
        if isinstance(failure.diagnostics[0].problem, EntryTakesMoreThanQubits | MissingWidth):
            return None
        raise


def register(shell: Any) -> None:
    shell.register_magic_function(Notebook().magic, "line_cell", "lambdaq")
