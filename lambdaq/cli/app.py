"""The list of commands. Each is imported when it is asked for, so that `check` starts quickly."""

from importlib import import_module

import click

from lambdaq.cli.terminal import INTERRUPTED
from lambdaq.version import VERSION

_MODULES = {
    "check": "checking",
    "run": "running",
    "state": "running",
    "matrix": "running",
    "qasm": "exporting",
    "draw": "exporting",
    "fmt": "formatting",
    "repl": "repl",
    "explain": "explaining",
}


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_MODULES)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _MODULES:
            return None
        module = import_module(f"{__package__}.{_MODULES[cmd_name]}")
        command: click.Command = getattr(module, cmd_name)
        return command

    def invoke(self, ctx: click.Context) -> object:
        try:
            return super().invoke(ctx)
        except KeyboardInterrupt:
            # Click would exit with 1, which means a fault in the program.
            ctx.exit(INTERRUPTED)


@click.group("lambdaq", cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(VERSION, message="lambdaq %(version)s")
def app() -> None:
    """Check, run and export programs in lambdaQ, a functional quantum language."""
