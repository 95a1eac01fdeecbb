"""Streams and exit status. Results go to standard output, and all else to standard error."""

import io
import json
import os
import shutil
import sys
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TextIO

from lambdaq.diagnostics import Diagnostic, LambdaQError
from lambdaq.reports.excerpts import render
from lambdaq.reports.style import Style, harmless
from lambdaq.source import Source, decode, read_source

FAULT, WRONG_CALL, INTERRUPTED = 1, 2, 130


class WrongCallError(Exception):
    """The command was asked for something that it cannot do, whatever the program says."""


def run_command(command: Callable[[], object]) -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        try:
            command()
        finally:
            sys.stdout.flush()
    except LambdaQError as failure:
        show_diagnostics(failure.diagnostics, sys.stderr)
        sys.exit(FAULT)
    except WrongCallError as wrong:
        complain(str(wrong))
        sys.exit(WRONG_CALL)
    except BrokenPipeError:
        # Whoever was reading has had enough. Python would complain again as it closes the stream.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def complain(message: str) -> None:
    print(f"{style_of(sys.stderr).paint('error', 'error')}: {harmless(message)}", file=sys.stderr)


def style_of(stream: TextIO) -> Style:
    wants_colour = not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"
    return Style(
        colour=stream.isatty() and wants_colour,
        unicode=(stream.encoding or "").lower().startswith("utf"),
        width=shutil.get_terminal_size().columns,
    )


def show_diagnostics(diagnostics: Iterable[Diagnostic], stream: TextIO) -> None:
    style = style_of(stream)
    for diagnostic in diagnostics:
        print(render(diagnostic, style), end="\n\n", file=stream)


def show_json(value: object) -> None:
    print(json.dumps(value))


def source_of(file: str) -> Source:
    if file == "-":
        text, encoding = decode(sys.stdin.buffer.read())
        return Source("<stdin>", text, None, encoding)
    try:
        return read_source(Path(file))
    except OSError as error:
        raise WrongCallError(f"cannot read {file}: {error.strerror}") from None
