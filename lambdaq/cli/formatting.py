"""The command `fmt`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from lambdaq.cli.options import Files
from lambdaq.cli.saving import replace_contents
from lambdaq.cli.terminal import FAULT, WRONG_CALL, WrongCallError, complain, show_diagnostics
from lambdaq.diagnostics import counted
from lambdaq.formatter.files import Formatted, format_module
from lambdaq.reports.style import harmless
from lambdaq.source import MAX_FILE_LENGTH, Encoding, Source, decode
from lambdaq.workspace.files import Workspace

Check = Annotated[
    bool, typer.Option("--check", help="Change nothing, and list the files that would change.")
]


def fmt(files: Files, check: Check = False) -> None:
    """Rewrite files in the standard style. With -, format standard input to standard output."""
    saved = {file: _read(file) for file in dict.fromkeys(files)}
    workspace = Workspace()
    status = changed = 0
    for file, (source, encoding) in saved.items():
        result = format_module(workspace.module(source))
        _report(result)
        if result.errors or (check and result.edits):
            status = max(status, FAULT)
        if check and result.edits:
            print(harmless(source.name))
        try:
            if not check:
                _write(file, result, encoding)
            changed += bool(result.edits)
        except BrokenPipeError:
            raise
        except OSError as error:
            complain(f"cannot write {file}: {error.strerror}")
            status = WRONG_CALL
    if check or list(saved) != ["-"]:
        sys.stdout.flush()
        outcome = "would change" if check else "changed"
        print(f"{changed:,} of {counted(len(saved), 'file')} {outcome}", file=sys.stderr)
    sys.exit(status)


def _read(file: str) -> tuple[Source, Encoding]:
    if file == "-":
        text, encoding = decode(sys.stdin.buffer.read())
        return Source("<stdin>", text), encoding
    path = Path(file)
    try:
        with path.open("rb") as stream:
            # Enough of a huge file to see that it is too long, in which case it is not written.
            text, encoding = decode(stream.read(4 * (MAX_FILE_LENGTH + 2)))
    except OSError as error:
        raise WrongCallError(f"cannot read {file}: {error.strerror}") from None
    return Source(str(path), text, path), encoding


def _write(file: str, result: Formatted, encoding: Encoding) -> None:
    if file == "-":
        sys.stdout.flush()
        sys.stdout.buffer.write(encoding.encode(result.text))
    elif result.edits:
        replace_contents(Path(file), encoding.encode(result.text))


def _report(result: Formatted) -> None:
    show_diagnostics(result.errors, sys.stderr)
    for (source, start, end), reason in result.skipped:
        line = f":{source.position(start)[0] + 1}" if end else ""
        print(harmless(f"{source.name}{line}: left as it is, because {reason}"), file=sys.stderr)


COMMANDS = (fmt,)
