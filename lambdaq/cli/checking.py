"""The commands `check` and `explain`."""

import sys
from typing import Annotated

import typer

from lambdaq.checker.environment import closest
from lambdaq.cli.options import Files, Json
from lambdaq.cli.terminal import FAULT, WrongCallError, show_diagnostics, show_json, source_of
from lambdaq.diagnostics import counted
from lambdaq.program import Program
from lambdaq.reports.excerpts import as_json
from lambdaq.reports.explanations import explanation_text, explanations
from lambdaq.workspace.files import Workspace
from lambdaq.workspace.reporting import errors_in


def check(files: Files, json: Json = False) -> None:
    """Report every error and warning."""
    sources = [source_of(file) for file in dict.fromkeys(files)]
    workspace = Workspace()
    found = [d for source in sources for d in Program(workspace.module(source)).diagnostics]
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


def explain(code: Annotated[str, typer.Argument(metavar="CODE", help="An error code.")]) -> None:
    """Explain an error code, with a wrong program and a mended one."""
    codes = explanations()
    if code not in codes:
        near = closest(code, codes)
        hint = f"Did you mean {near}?" if near else f"The codes are {', '.join(codes)}."
        raise WrongCallError(f"there is no error code {code}. {hint}")
    print(explanation_text(code))


COMMANDS = (check, explain)
