"""The commands that give a program's circuit."""

import sys
from pathlib import Path
from typing import Any

import click

from lambdaq.cli.options import ENTRY, FILE, JSON, OPTIMISE, QUBITS, REUSE, WholeNumber
from lambdaq.cli.progress import watched_program
from lambdaq.cli.terminal import UsageError, show_json, style_of
from lambdaq.reports.result_text import cost_text

_COUPLING = click.option(
    "--coupling", metavar="MAP", help="Route onto a device file, line:N, ring:N or grid:RxC."
)
_BASIS = click.option("--basis", metavar="GATES", help="Use only these gates, such as rz,sx,cx.")


@click.command
@FILE
@ENTRY
@click.option(
    "--qasm-version", type=WholeNumber(2, 3), default=3, metavar="2|3", help="By default 3."
)
@click.option(
    "--for", "reader", type=click.Choice(["cirq", "braket"]), help="Write the form that it reads."
)
@QUBITS
@REUSE
@OPTIMISE
@_COUPLING
@_BASIS
def qasm(file: str, entry: str, qasm_version: int, **circuit_options: Any) -> None:
    """Write the circuit as OpenQASM."""
    with watched_program(file) as program:
        text = program.qasm(entry, version=qasm_version, **circuit_options)
    print(text, end="")


@click.command
@FILE
@ENTRY
@QUBITS
@REUSE
@OPTIMISE
def qir(file: str, entry: str, **circuit_options: Any) -> None:
    """Write the circuit as QIR."""
    with watched_program(file) as program:
        text = program.qir(entry, **circuit_options)
    print(text, end="")


@click.command
@FILE
@ENTRY
@click.option("--output", "-o", type=Path, metavar="FILE.svg", help="Write SVG to this file.")
@click.option(
    "--depth", type=WholeNumber(min=0), default=0, metavar="N", help="Open N levels of boxes."
)
@QUBITS
@REUSE
@OPTIMISE
@_COUPLING
@_BASIS
def draw(file: str, entry: str, output: Path | None, **circuit_options: Any) -> None:
    """Draw the circuit, with its qubit, depth and gate counts."""
    # This also keeps a slip of the hand from writing over a program.
    if output and output.suffix.lower() != ".svg":
        raise UsageError(f"-o writes SVG, so its file must end in .svg, and {output} does not")
    with watched_program(file) as program:
        drawing = program.draw(entry, **circuit_options)
    if not output:
        style = style_of(sys.stdout)
        print(drawing.text(style.width, unicode=style.unicode))
        return
    try:
        output.write_text(drawing.svg(), encoding="utf-8")
    except OSError as error:
        raise UsageError(f"cannot write {output}: {error.strerror}") from None


@click.command
@FILE
@ENTRY
@QUBITS
@REUSE
@JSON
def cost(file: str, entry: str, qubits: int | None, reuse: bool | None, json: bool) -> None:
    """Count qubits, Toffolis and T gates, by definition and in all."""
    with watched_program(file) as program:
        counted = program.cost(entry, qubits=qubits, reuse=reuse)
    if json:
        show_json(counted.as_json())
    else:
        print(cost_text(counted))
