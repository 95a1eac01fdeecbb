"""The commands `run`, `state` and `matrix`."""

import sys
from collections.abc import Mapping

import click

from lambdaq.cli.options import ENTRY, FILE, JSON, OPTIMISE, QUBITS, REUSE, Probability, WholeNumber
from lambdaq.cli.progress import watched_program
from lambdaq.cli.terminal import UsageError, show_json, style_of
from lambdaq.program import DEFAULT_SHOTS, MAX_SHOTS
from lambdaq.reports.result_text import counts_text, distribution_text, matrix_text, state_text
from lambdaq.reports.results import Counts, Distribution, complex_json
from lambdaq.simulator.names import ENGINES


@click.command
@FILE
@ENTRY
@click.option(
    "--shots",
    "--runs",
    type=WholeNumber(1, MAX_SHOTS),
    metavar="N",
    help=f"How many times to run it. By default {DEFAULT_SHOTS}.",
)
@click.option("--seed", type=WholeNumber(min=0), metavar="S", help="Makes the counts repeatable.")
@click.option("--exact", is_flag=True, help="Give probabilities, and not counts.")
@click.option(
    "--precision",
    type=click.Choice(["double", "single"]),
    help="Single takes half the memory. By default double.",
)
@click.option(
    "--engine",
    type=click.Choice(ENGINES),
    help="Force one. By default it is chosen as the run goes.",
)
@click.option(
    "--noise",
    type=Probability(),
    metavar="P",
    help="Depolarise each qubit of each gate with this probability.",
)
@click.option("--backend", metavar="aer[:METHOD]", help="Run the circuit on Qiskit Aer.")
@OPTIMISE
@REUSE
@click.option(
    "--cluster", metavar="ADDRESS", help="Share the shots among a Dask cluster's workers."
)
@JSON
def run(
    file: str,
    entry: str,
    shots: int | None,
    seed: int | None,
    exact: bool,
    precision: str | None,
    engine: str | None,
    noise: float | None,
    backend: str | None,
    optimise: bool,
    reuse: bool | None,
    cluster: str | None,
    json: bool,
) -> None:
    """Simulate a program and show a histogram of its outcomes."""
    simulator: dict[str, object] = {"--precision": precision, "--cluster": cluster}
    if exact:
        _refuse("--exact samples nothing", {**simulator, "--shots": shots, "--backend": backend})
    if backend is None:
        _refuse("only a back end runs the exported circuit", {"--reuse": reuse})
    else:
        simulator |= {"--engine": engine, "--noise": noise}
        _refuse("--backend does not use lambdaQ's own simulator", simulator)
    result: Counts | Distribution
    with watched_program(file) as program:
        if exact:
            result = program.distribution(entry, engine=engine, noise=noise or 0)
        else:
            result = program.run(
                entry,
                shots=shots or DEFAULT_SHOTS,
                seed=seed,
                precision=precision or "double",
                engine=engine,
                noise=noise or 0,
                backend=backend,
                cluster=cluster,
                optimise=optimise,
                reuse=reuse,
            )
    if json:
        show_json(result.as_json())
    elif isinstance(result, Counts):
        print(counts_text(result, style_of(sys.stdout)))
    else:
        print(distribution_text(result, style_of(sys.stdout)))


def _refuse(reason: str, flags: Mapping[str, object]) -> None:
    for flag, value in flags.items():
        if value is not None:
            raise UsageError(f"{reason}, so leave out {flag}")


@click.command
@FILE
@ENTRY
@JSON
def state(file: str, entry: str, json: bool) -> None:
    """Show the result's amplitudes, for each measurement outcome."""
    with watched_program(file) as program:
        branches = program.state(entry)
    if json:
        show_json({"branches": [branch.as_json() for branch in branches]})
    else:
        print(state_text(branches, style_of(sys.stdout)))


@click.command
@FILE
@ENTRY
@QUBITS
@JSON
def matrix(file: str, entry: str, qubits: int | None, json: bool) -> None:
    """Show the matrix of a function that does not measure."""
    with watched_program(file) as program:
        rows = program.matrix(entry, qubits=qubits)
    if json:
        show_json({"matrix": [[complex_json(cell) for cell in row] for row in rows]})
    else:
        print(matrix_text(rows))
