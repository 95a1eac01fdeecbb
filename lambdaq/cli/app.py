"""The list of commands."""

from typing import Annotated

import typer

from lambdaq.cli import checking, exporting, formatting, repl, running
from lambdaq.version import VERSION

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"lambdaq {VERSION}")
        raise typer.Exit


@app.callback()
def lambdaq(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Check, run and export programs in lambdaQ, a functional quantum language."""


for group in (checking, running, exporting, formatting, repl):
    for command in group.COMMANDS:
        app.command()(command)
