"""Why a circuit cannot be converted, and the limits on one."""

from lambdaq.base.diagnostics import LambdaQError, PastLimit
from lambdaq.base.source import Location
from lambdaq.syntax.errors import BadSyntax

# Qubits and bits together.
MAX_WIDTH = 100_000
# With each broadcast and each loop that is unrolled written out.
MAX_OPERATIONS = 1_000_000
MAX_BLOCK_DEPTH = 40
MAX_DEFINITION_DEPTH = 2_000


class UnconvertibleError(ValueError):
    """The circuit holds something that has no form in lambdaQ."""

    # Which of the circuit's own instructions led to it.
    instruction: int | None = None

    def at(self, location: Location) -> LambdaQError:
        return LambdaQError([BadSyntax(location, str(self)).diagnostic()])


class TooLargeError(UnconvertibleError):
    def at(self, location: Location) -> LambdaQError:
        return LambdaQError([PastLimit(location, str(self)).diagnostic()])


def require_width(width: int) -> None:
    if width > MAX_WIDTH:
        raise TooLargeError(f"the circuit has more than {MAX_WIDTH:,} qubits and bits")


def require_length(operations: int) -> None:
    if operations > MAX_OPERATIONS:
        raise TooLargeError(f"the circuit has more than {MAX_OPERATIONS:,} operations")
