"""Arguments that several commands share."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Annotated

import typer

from lambdaq.cli.terminal import WrongCallError
from lambdaq.devices.problems import DeviceError

File = Annotated[str, typer.Argument(metavar="FILE", help="A program, or - for standard input.")]
Files = Annotated[
    list[str], typer.Argument(metavar="FILE...", help="Programs, or - for standard input.")
]
Entry = Annotated[
    str, typer.Option("--entry", "-e", metavar="EXPR", help="Any expression in the file's scope.")
]
Json = Annotated[bool, typer.Option("--json", help="Write the result as JSON.")]
Qubits = Annotated[
    int | None,
    typer.Option(min=0, metavar="N", help="The size of the register, for a function of a list."),
]


@contextmanager
def device_errors_as_wrong_calls() -> Iterator[None]:
    try:
        yield
    except DeviceError as error:
        raise WrongCallError(str(error)) from None
