"""lambdaQ: a functional quantum language whose types rule out cloning or losing a qubit.

The names below are the Python API, and everything else is internal. Start at `program`.
"""

from typing import TYPE_CHECKING

from lambdaq.base.diagnostics import Diagnostic, LambdaQError
from lambdaq.base.version import VERSION as __version__
from lambdaq.conversion.sources import from_qiskit
from lambdaq.program import Program, load, loads
from lambdaq.reports.results import Branch, Cost, Counts, Distribution, TestResult

if TYPE_CHECKING:
    from lambdaq.circuit.drawing.drawing import Drawing

__all__ = [
    "Branch",
    "Cost",
    "Counts",
    "Diagnostic",
    "Distribution",
    "Drawing",
    "LambdaQError",
    "Program",
    "TestResult",
    "__version__",
    "from_qiskit",
    "load",
    "loads",
]


def __getattr__(name: str) -> "type[Drawing]":
    """Checking a file does not wait for the circuit modules to load."""
    if name != "Drawing":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from lambdaq.circuit.drawing.drawing import Drawing

    return Drawing


def load_ipython_extension(shell: object) -> None:
    """What IPython calls for `%load_ext lambdaq`."""
    from lambdaq.notebook import register

    register(shell)
