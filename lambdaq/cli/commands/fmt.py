"""The command `fmt`."""

import sys

import click

from lambdaq.base.diagnostics import counted
from lambdaq.base.printable import harmless
from lambdaq.cli.inputs import sources_of
from lambdaq.cli.options import FILES
from lambdaq.cli.saving import replace_contents
from lambdaq.cli.terminal import FAULT, USAGE_ERROR, UsageError, complain, show_diagnostics
from lambdaq.formatter.files import Formatted, format_module
from lambdaq.workspace.files import Workspace


@click.command
@FILES
@click.option("--check", is_flag=True, help="Change nothing, and list the files that would change.")
def fmt(files: tuple[str, ...], check: bool) -> None:
    """Rewrite files in the standard style. With -, format standard input to standard output."""
    sources = sources_of(files)
    workspace = Workspace()
    status = changed = 0
    for source in sources:
        result = format_module(workspace.module(source))
        _report(result)
        if result.errors or (check and result.edits):
            status = max(status, FAULT)
        try:
            if not check:
                _write(result)
            elif result.edits:
                print(harmless(source.name))
            changed += bool(result.edits)
        except UsageError as wrong:
            complain(str(wrong))
            status = USAGE_ERROR
    if check or files != ("-",):
        sys.stdout.flush()
        outcome = "would change" if check else "changed"
        print(f"{changed:,} of {counted(len(sources), 'file')} {outcome}", file=sys.stderr)
    sys.exit(status)


def _write(result: Formatted) -> None:
    source = result.source
    data = source.encoding.encode(result.text)
    if not source.path:
        sys.stdout.buffer.write(data)
    elif result.edits:
        try:
            replace_contents(source.path, data)
        except OSError as error:
            raise UsageError(f"cannot write {source.name}: {error.strerror}") from None


def _report(result: Formatted) -> None:
    show_diagnostics(result.errors, sys.stderr)
    for (source, start, end), reason in result.skipped:
        line = f":{source.position(start)[0] + 1}" if end else ""
        print(harmless(f"{source.name}{line}: left as it is, because {reason}"), file=sys.stderr)
