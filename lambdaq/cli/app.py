"""The list of commands. Each is imported when it is asked for, so that `check` starts quickly."""

from importlib import import_module
from pathlib import PurePath

import click

from lambdaq.base.version import VERSION
from lambdaq.cli.terminal import INTERRUPTED, UsageError, is_closed_pipe, leave_closed_pipe

_MODULES = {
    "check": "check",
    "run": "run",
    "state": "run",
    "matrix": "run",
    "qasm": "export",
    "qir": "export",
    "draw": "export",
    "cost": "export",
    "convert": "convert",
    "test": "test",
    "fmt": "fmt",
    "repl": "repl",
    "debug": "debug",
    "explain": "explain",
}

# What other languages call the same thing.
_SYNONYMS = {
    "help": "--help",
    "version": "--version",
    "format": "fmt",
    "lint": "check",
    "simulate": "run",
    "import": "convert",
    **dict.fromkeys(("build", "compile", "export"), "qasm"),
}


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_MODULES)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _MODULES:
            raise UsageError(f"there is no command {cmd_name}. {_instead_of(cmd_name)}")
        module = import_module(f"{__package__}.commands.{_MODULES[cmd_name]}")
        command: click.Command = getattr(module, cmd_name)
        return command

    def invoke(self, ctx: click.Context) -> object:
        # For either of these Click would exit with 1, which means a fault in the program.
        try:
            return super().invoke(ctx)
        except KeyboardInterrupt:
            ctx.exit(INTERRUPTED)
        except OSError as error:
            if is_closed_pipe(error):
                leave_closed_pipe()
            raise


def _instead_of(name: str) -> str:
    from lambdaq.base.spelling import closest

    if PurePath(name).suffix:
        return f"To run a file: lambdaq run {name}"
    near = _SYNONYMS.get(name) or closest(name, _MODULES)
    return f"Did you mean lambdaq {near}?" if near else f"The commands are {', '.join(_MODULES)}."


@click.group("lambdaq", cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(VERSION, message="lambdaq %(version)s")
def app() -> None:
    """Check, run and export programs in lambdaQ, a functional quantum language."""
