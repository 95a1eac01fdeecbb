"""The commands `run`, `state` and `matrix`."""

import sys
from typing import Annotated

import typer

from lambdaq.cli.options import Entry, File, Json, Qubits, device_errors_as_wrong_calls
from lambdaq.cli.progress import watched_program
from lambdaq.cli.terminal import WrongCallError, show_json, style_of
from lambdaq.program import DEFAULT_SHOTS, MAX_SHOTS
from lambdaq.reports.tables import counts_text, distribution_text, matrix_text, state_text
from lambdaq.results import complex_json

Shots = Annotated[
    int | None,
    typer.Option(
        "--shots",
        "--runs",
        min=1,
        max=MAX_SHOTS,
        metavar="N",
        help=f"How many times to run it. By default {DEFAULT_SHOTS}.",
    ),
]
Seed = Annotated[int | None, typer.Option(min=0, metavar="S", help="Makes the counts repeatable.")]
Exact = Annotated[bool, typer.Option("--exact", help="Give probabilities, and not counts.")]
Backend = Annotated[
    str | None, typer.Option(metavar="aer[:METHOD]", help="Run the circuit on Qiskit Aer.")
]
Cluster = Annotated[
    str | None,
    typer.Option(metavar="ADDRESS", help="Share the shots among this Dask scheduler's workers."),
]


def run(
    file: File,
    entry: Entry = "main",
    shots: Shots = None,
    seed: Seed = None,
    exact: Exact = False,
    backend: Backend = None,
    cluster: Cluster = None,
    json: Json = False,
) -> None:
    """Simulate a program and show a histogram of its outcomes."""
    for flag, value in (("--shots", shots), ("--backend", backend), ("--cluster", cluster)):
        if exact and value is not None:
            raise WrongCallError(f"--exact takes no shots, so leave out {flag}")
    if backend is not None and cluster is not None:
        raise WrongCallError("a cluster runs lambdaQ's own simulator, so leave out --backend")
    style = style_of(sys.stdout)
    if exact:
        with watched_program(file) as program:
            distribution = program.distribution(entry)
        show_json(distribution.as_json()) if json else print(distribution_text(distribution, style))
    else:
        with watched_program(file) as program, device_errors_as_wrong_calls():
            counts = program.run(
                entry, shots=shots or DEFAULT_SHOTS, seed=seed, backend=backend, cluster=cluster
            )
        show_json(counts.as_json()) if json else print(counts_text(counts, style))


def state(file: File, entry: Entry = "main", json: Json = False) -> None:
    """Show the result's amplitudes, for each way that the measurements fall."""
    with watched_program(file) as program:
        branches = program.state(entry)
    if json:
        show_json({"branches": [branch.as_json() for branch in branches]})
    else:
        print(state_text(branches, style_of(sys.stdout)))


def matrix(file: File, entry: Entry = "main", qubits: Qubits = None, json: Json = False) -> None:
    """Show the matrix of a function that does not measure."""
    with watched_program(file) as program:
        rows = program.matrix(entry, qubits=qubits)
    if json:
        show_json({"matrix": [[complex_json(cell) for cell in row] for row in rows]})
    else:
        print(matrix_text(rows))


COMMANDS = (run, state, matrix)
