"""The command `check`."""

import sys

import click

from lambdaq.base.diagnostics import Diagnostic, LambdaQError, counted
from lambdaq.base.source import Source
from lambdaq.cli.inputs import sources_of
from lambdaq.cli.options import FILES, JSON
from lambdaq.cli.terminal import FAULT, show_diagnostics, show_json
from lambdaq.conversion.sources import as_program
from lambdaq.program import Program
from lambdaq.reports.excerpts import as_json
from lambdaq.workspace.diagnostics import errors_in
from lambdaq.workspace.files import Workspace


@click.command
@FILES
@JSON
def check(files: tuple[str, ...], json: bool) -> None:
    """Report errors and warnings, without running anything."""
    sources = sources_of(files)
    workspace = Workspace()
    found = [d for source in sources for d in _diagnostics(source, workspace)]
    errors = errors_in(found)
    if json:
        show_json({"diagnostics": [as_json(diagnostic) for diagnostic in found]})
    else:
        show_diagnostics(found, sys.stdout)
        sys.stdout.flush()
        more = f"; `lambdaq explain {errors[0].code}` says more" if errors else ""
        checked = counted(len(sources), "file")
        print(f"{counted(len(errors), 'error')} in {checked}{more}", file=sys.stderr)
    if errors:
        sys.exit(FAULT)


def _diagnostics(source: Source, workspace: Workspace) -> tuple[Diagnostic, ...]:
    try:
        source = as_program(source)
    except LambdaQError as unconverted:
        return unconverted.diagnostics
    return Program(workspace.module(source)).diagnostics
