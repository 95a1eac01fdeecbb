"""The exceptions that are a program's own failures, and how each becomes an error with a place."""

from lambdaq.base.diagnostics import LambdaQError, PastLimit
from lambdaq.evaluator.vm.calls import CallingContext, TracedError
from lambdaq.evaluator.vm.errors import FaultError

FAULTS = (FaultError, LambdaQError, MemoryError, RecursionError)
ENDLESS_ADVICE = "look for a recursion that never ends"


def out_of_memory() -> FaultError:
    return FaultError(PastLimit, "this needs more memory than there is", ENDLESS_ADVICE)


def located(fault: BaseException, context: CallingContext) -> TracedError:
    """One of the FAULTS, as an error that was met here."""
    if not isinstance(fault, LambdaQError):
        fault = (fault if isinstance(fault, FaultError) else out_of_memory()).at(context.site)
    return fault if isinstance(fault, TracedError) else context.traced(fault)
