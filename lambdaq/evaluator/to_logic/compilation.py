"""Compiles a function of a register's bits to a network, and finds where it would fail."""

from collections.abc import Callable, Collection, Sequence
from typing import NamedTuple

from lambdaq.base.source import Location
from lambdaq.evaluator.to_logic.interpreter import MAX_CALLS, Interpreter
from lambdaq.evaluator.to_logic.values import FailedError, UncompilableError, bit_of
from lambdaq.evaluator.vm.machine import Machine
from lambdaq.evaluator.vm.values import Primitive, Value
from lambdaq.logic.functions import MAX_TABLE_INPUTS
from lambdaq.logic.network import FALSE, TRUE, Literal, Network

# Where there can be a table, compiling should not take much longer than tabulating.
_CALLS_PER_ENTRY = 4
_FEWEST_CALLS = 20_000


class Compiled(NamedTuple):
    """`fault` gives 1 where the function fails, and there `network` means nothing."""

    network: Network
    fault: Network
    watchers: Collection[Primitive]


class Refusal(NamedTuple):
    """The part that could not be compiled, and a clause that says why."""

    site: Location
    reason: str


def compile_logic(
    machine: Machine,
    inputs: int,
    outputs: int,
    run: Callable[[Interpreter, Sequence[Value]], Sequence[Literal]],
) -> Compiled | Refusal:
    """`run` takes the unknown bits to the outputs."""
    calls = MAX_CALLS
    if inputs <= MAX_TABLE_INPUTS:
        calls = min(calls, max(_FEWEST_CALLS, _CALLS_PER_ENTRY << inputs))
    refusals = []
    # Merging two calls can make unknown the very number that a recursion ends on.
    for merges_calls in (True, False):
        interpreter = Interpreter(machine, calls, merges_calls=merges_calls)
        literals = [interpreter.builder.new_input() for _ in range(inputs)]
        try:
            roots, fault = run(interpreter, list(map(bit_of, literals))), interpreter.fault
        except FailedError:
            roots, fault = [FALSE] * outputs, TRUE
        except UncompilableError as refused:
            refusals.append(Refusal(interpreter.site, str(refused)))
            if interpreter.has_merged_calls:
                continue
            break
        networks = [interpreter.builder.network(literals, own) for own in (roots, [fault])]
        return Compiled(networks[0], networks[1], interpreter.watchers)
    return refusals[0]
