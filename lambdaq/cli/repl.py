"""The command `repl`."""

import sys
from collections.abc import Iterator
from typing import Annotated

import typer

from lambdaq.cli.terminal import FAULT
from lambdaq.source import LINE_BREAK, decode
from lambdaq.version import VERSION

FirstFile = Annotated[str | None, typer.Argument(metavar="[FILE]", help="A program to load.")]


def repl(file: FirstFile = None) -> None:
    """Try out definitions and expressions, at a prompt or from a pipe."""
    # Imported here, so that the other commands do not wait for them.
    from lambdaq.cli.repl_commands import Repl, readable_source
    from lambdaq.cli.repl_entries import entries

    shell = Repl()
    source = readable_source(file) if file else None
    if is_terminal := sys.stdin.isatty() and sys.stdout.isatty():
        from lambdaq.cli.repl_prompt import typed_entries

        print(f"lambdaQ {VERSION}. `:help` lists the commands, and Ctrl-D leaves.", file=sys.stderr)
    if source:
        shell.attempt(lambda: shell.load_source(source))
    for entry in typed_entries(shell.session) if is_terminal else entries(_piped_lines()):
        shell.enter(entry)
        if shell.has_quit:
            break
    if shell.has_failed and not is_terminal:
        sys.exit(FAULT)


def _piped_lines() -> Iterator[str]:
    for data in sys.stdin.buffer:
        # In UTF-16 the byte that ends a line is only half of a character.
        if b"\0" in data:
            data += sys.stdin.buffer.read()
        yield from LINE_BREAK.split(decode(data)[0].rstrip("\r\n"))


COMMANDS = (repl,)
