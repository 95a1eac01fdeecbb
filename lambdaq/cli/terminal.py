"""Streams and exit status. Results go to standard output, and all else to standard error."""

import errno
import io
import json
import os
import shutil
import sys
from collections.abc import Callable, Iterable
from typing import NoReturn, TextIO

from lambdaq.base.diagnostics import Diagnostic, LambdaQError
from lambdaq.base.printable import harmless
from lambdaq.reports.excerpts import render
from lambdaq.reports.style import Style

FAULT, USAGE_ERROR = 1, 2
# As a shell reports SIGINT and SIGPIPE.
INTERRUPTED, CLOSED_PIPE = 130, 141
_FAILED_WRITES = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EBADF)


class UsageError(Exception):
    """The command was asked for something that it cannot do, whatever the program says."""


def run_command(command: Callable[[], object]) -> None:
    _stand_in_for_closed_streams()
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
    except UsageError as wrong:
        complain(str(wrong))
        sys.exit(USAGE_ERROR)
    except OSError as error:
        if is_closed_pipe(error):
            leave_closed_pipe()
        if error.errno not in _FAILED_WRITES:
            raise
        _drop_output()
        complain(f"cannot write the result: {error.strerror}")
        sys.exit(USAGE_ERROR)


def _stand_in_for_closed_streams() -> None:
    """A result that has nowhere to go is an error when it is written. A remark is dropped."""
    sys.stdout = sys.stdout or os.fdopen(os.open(os.devnull, os.O_RDONLY), "w")
    sys.stderr = sys.stderr or os.fdopen(os.open(os.devnull, os.O_WRONLY), "w")


def is_closed_pipe(error: Exception) -> bool:
    """Windows reports a write to one as an invalid argument, as it does a file's bad name."""
    is_invalid = isinstance(error, OSError) and error.errno == errno.EINVAL and not error.filename
    return isinstance(error, BrokenPipeError) or (is_invalid and sys.platform == "win32")


def leave_closed_pipe() -> NoReturn:
    """Whoever was reading has had enough, so there is nothing to say."""
    _drop_output()
    sys.exit(CLOSED_PIPE)


def _drop_output() -> None:
    """Otherwise Python would try again to write it, and complain, as it closes the stream."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def complain(message: str) -> None:
    print(f"{style_of(sys.stderr).paint('error', 'error')}: {harmless(message)}", file=sys.stderr)


def style_of(stream: TextIO) -> Style:
    wants_colour = not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"
    return Style(
        colour=stream.isatty() and wants_colour,
        unicode=(stream.encoding or "").lower().startswith("utf"),
        width=shutil.get_terminal_size().columns,
        encoding=stream.encoding or "ascii",
    )


def show_diagnostics(diagnostics: Iterable[Diagnostic], stream: TextIO) -> None:
    style = style_of(stream)
    for diagnostic in diagnostics:
        print(render(diagnostic, style), end="\n\n", file=stream)


def show_json(value: object) -> None:
    print(json.dumps(value))
