"""The command `convert`."""

import sys
from pathlib import Path

import click

from lambdaq.cli.inputs import source_of
from lambdaq.cli.options import FILE
from lambdaq.cli.saving import replace_contents
from lambdaq.cli.terminal import UsageError
from lambdaq.conversion.sources import from_qasm
from lambdaq.notations.selection import SUFFIXES


@click.command
@FILE
@click.option("--output", "-o", type=Path, metavar="FILE.lq", help="Write to this file.")
def convert(file: str, output: Path | None) -> None:
    """Write a circuit in OpenQASM 2 or 3 as lambdaQ."""
    if Path(file).suffix.lower() in SUFFIXES:
        raise UsageError(f"convert reads OpenQASM. To write it: lambdaq qasm {file}")
    # This also keeps a slip of the hand from writing over the circuit.
    if output and output.suffix.lower() != ".lq":
        raise UsageError(f"-o writes lambdaQ, so its file must end in .lq, and {output} does not")
    data = from_qasm(source_of(file)).encode()
    if not output:
        sys.stdout.buffer.write(data)
        return
    try:
        if output.exists():
            replace_contents(output, data)
        else:
            output.write_bytes(data)
    except OSError as error:
        raise UsageError(f"cannot write {output}: {error.strerror}") from None
