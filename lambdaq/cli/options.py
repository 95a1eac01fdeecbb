"""Arguments that several commands share."""

import math
from typing import Any

import click


class WholeNumber(click.IntRange):
    # Click says "'x' is not a valid" and this.
    name = "whole number"


class Probability(click.FloatRange):
    name = "probability"

    def __init__(self) -> None:
        super().__init__(0, 1)

    def convert(
        self, value: Any, param: click.Parameter | None, ctx: click.Context | None
    ) -> float:
        number: float = super().convert(value, param, ctx)
        # A range lets `nan` through.
        if math.isnan(number):
            self.fail(f"{value} is not a valid probability.", param, ctx)
        return number


FILE = click.argument("file")
FILES = click.argument("files", nargs=-1, required=True, metavar="FILE...")
ENTRY = click.option(
    "--entry",
    "-e",
    default="main",
    show_default=True,
    metavar="EXPR",
    help="Any expression in the file's scope.",
)
JSON = click.option("--json", is_flag=True, help="Write the result as JSON.")
OPTIMISE = click.option(
    "--optimise", "--optimize", "-O", is_flag=True, help="Make the circuit smaller."
)
REUSE = click.option(
    "--reuse/--no-reuse",
    default=None,
    help="Reset measured and discarded qubits, and use them again. By default, if it branches.",
)
QUBITS = click.option(
    "--qubits",
    type=WholeNumber(min=0),
    metavar="N",
    help="The size of the register, for a function of a list.",
)
