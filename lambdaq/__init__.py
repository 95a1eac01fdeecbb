"""lambdaQ: a functional quantum language whose types rule out cloning or losing a qubit.

The names below are the Python API. Everything else in the package is internal.
"""

from lambdaq.diagnostics import Diagnostic, LambdaQError
from lambdaq.program import Program, load, loads
from lambdaq.results import Branch, Counts, Distribution
from lambdaq.version import VERSION as __version__

__all__ = [
    "Branch",
    "Counts",
    "Diagnostic",
    "Distribution",
    "LambdaQError",
    "Program",
    "__version__",
    "load",
    "loads",
]
