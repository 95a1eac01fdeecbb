"""The commands that give a program's circuit."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from lambdaq.cli.options import Entry, File, Qubits, device_errors_as_wrong_calls
from lambdaq.cli.progress import watched_program
from lambdaq.cli.terminal import WrongCallError, style_of

Version = Annotated[int, typer.Option(min=2, max=3, metavar="2|3", help="The OpenQASM version.")]
Optimise = Annotated[bool, typer.Option("--optimise", "-O", help="Make the circuit smaller.")]
Coupling = Annotated[
    str | None,
    typer.Option(metavar="MAP", help="Route onto a device file, line:N, ring:N or grid:RxC."),
]
Basis = Annotated[
    str | None, typer.Option(metavar="GATES", help="Use only these gates, such as rz,sx,cx.")
]
Output = Annotated[
    Path | None, typer.Option("--output", "-o", metavar="FILE.svg", help="Write SVG to this file.")
]


def qasm(
    file: File,
    entry: Entry = "main",
    qasm_version: Version = 3,
    qubits: Qubits = None,
    optimise: Optimise = False,
    coupling: Coupling = None,
    basis: Basis = None,
) -> None:
    """Write the circuit as OpenQASM."""
    with watched_program(file) as program, device_errors_as_wrong_calls():
        text = program.qasm(
            entry,
            version=qasm_version,
            qubits=qubits,
            optimise=optimise,
            coupling=coupling,
            basis=basis,
        )
    print(text, end="")


def draw(
    file: File,
    entry: Entry = "main",
    output: Output = None,
    qubits: Qubits = None,
    optimise: Optimise = False,
    coupling: Coupling = None,
    basis: Basis = None,
) -> None:
    """Draw the circuit, with its qubit, depth and gate counts."""
    # This also keeps a slip of the hand from writing over a program.
    if output and output.suffix.lower() != ".svg":
        raise WrongCallError(f"-o writes SVG, so its file must end in .svg, and {output} does not")
    with watched_program(file) as program, device_errors_as_wrong_calls():
        drawing = program.draw(
            entry, qubits=qubits, optimise=optimise, coupling=coupling, basis=basis
        )
    if not output:
        style = style_of(sys.stdout)
        print(drawing.text(style.width, unicode=style.unicode))
        return
    try:
        output.write_text(drawing.svg(), encoding="utf-8")
    except OSError as error:
        raise WrongCallError(f"cannot write {output}: {error.strerror}") from None


COMMANDS = (qasm, draw)
