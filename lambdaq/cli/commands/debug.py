"""The command `debug`."""

import os
import sys

import click

from lambdaq.cli.inputs import standard_input
from lambdaq.cli.terminal import UsageError


@click.command
def debug() -> None:
    """Serve an editor's debugger, by the Debug Adapter Protocol on standard input and output."""
    from lambdaq.debugger.adapter import Adapter
    from lambdaq.debugger.transport import FramingError, Transport

    if standard_input().isatty():
        print("This waits for an editor. In VS Code, press F5 in a program.", file=sys.stderr)
    # Python cannot shut down while a thread waits on its own standard input.
    reader = os.fdopen(os.dup(standard_input().fileno()), "rb")
    try:
        Adapter(Transport(reader, sys.stdout.buffer)).serve()
    except FramingError as error:
        raise UsageError(f"this is not the Debug Adapter Protocol: {error}") from None
