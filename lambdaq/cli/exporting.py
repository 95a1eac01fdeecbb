"""The commands that give a program's circuit."""

from typing import Annotated

import typer

from lambdaq.cli.options import Entry, File, Qubits
from lambdaq.cli.progress import watched_program

Version = Annotated[int, typer.Option(min=2, max=3, metavar="2|3", help="The OpenQASM version.")]


def qasm(
    file: File, entry: Entry = "main", qasm_version: Version = 3, qubits: Qubits = None
) -> None:
    """Write the circuit as OpenQASM."""
    with watched_program(file) as program:
        text = program.qasm(entry, version=qasm_version, qubits=qubits)
    print(text, end="")


COMMANDS = (qasm,)
