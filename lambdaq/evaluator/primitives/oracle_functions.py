"""Makes a Boolean function of the user's: a network if it can be compiled, and else a table.

A network computes something even where the function would fail. So such an input is looked for, and
the function itself is called on it, to raise its own error. If there are too many inputs to try
them all, an assertion goes before the gate, and a run checks those that it meets.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple, NoReturn

from lambdaq.base.diagnostics import PastLimit, counted
from lambdaq.evaluator.primitives.classical import (
    PRIMITIVES,
    bits_to_int,
    every_bit_list,
    int_to_bits,
)
from lambdaq.evaluator.to_logic.compilation import Compiled, Refusal, compile_logic
from lambdaq.evaluator.to_logic.interpreter import Interpreter
from lambdaq.evaluator.to_logic.rules import literals_of
from lambdaq.evaluator.to_logic.values import literal_of
from lambdaq.evaluator.vm.display import source_text
from lambdaq.evaluator.vm.errors import BadSize, FaultError, NotCompiled, NotUnitary, error
from lambdaq.evaluator.vm.machine import Machine
from lambdaq.evaluator.vm.values import Value, items_of, list_from
from lambdaq.logic.functions import (
    MAX_TABLE_INPUTS,
    Bijection,
    BooleanFunction,
    InversePair,
    Table,
)
from lambdaq.logic.network import FALSE, Literal, Network, NetworkBuilder
from lambdaq.logic.search import is_searched_in_full, satisfying_input
from lambdaq.quantum.operations import Apply, Assertion

# Up to here, a function that a debugger watches is called for each input, where it can be stopped.
MAX_WATCHED_INPUTS = 10


class Checked(NamedTuple):
    """A function, and what a run must still check of its input."""

    function: BooleanFunction
    assertion: Assertion | None = None

    def assertions(self, inputs: Sequence[int]) -> list[Apply]:
        return [Apply(self.assertion, tuple(inputs))] if self.assertion else []


def predicate_of(machine: Machine, test: Value, width: int) -> Checked:
    """Of a function from bits to a bit."""

    def run(interpreter: Interpreter, bits: Sequence[Value]) -> list[Literal]:
        return [literal_of(interpreter.call(test, list_from(bits)))]

    return _on_bits(machine, width, 1, run, lambda bits: machine.call(test, bits))


def bits_function_of(machine: Machine, function: Value, inputs: int, outputs: int) -> Checked:
    def sized(bits: Value) -> Value:
        if (width := len(items_of(bits))) != outputs:
            sizes = f"{counted(width, 'bit')}, but its target has {counted(outputs, 'qubit')}"
            raise FaultError(BadSize, f"the oracle's function gives {sizes}")
        return list_from(items_of(bits))

    def run(interpreter: Interpreter, bits: Sequence[Value]) -> list[Literal]:
        result = interpreter.call(function, list_from(bits))
        return literals_of(interpreter.by_cases(lambda: sized(result)))

    def answer(bits: Value) -> int:
        return bits_to_int(sized(machine.call(function, bits)))

    return _on_bits(machine, inputs, outputs, run, answer)


def permutation_table_of(machine: Machine, function: Value, width: int) -> Table:
    if width > MAX_TABLE_INPUTS:
        message = f"`permute` takes at most {MAX_TABLE_INPUTS} qubits, not {width}"
        raise FaultError(PastLimit, message, "give the inverse too, with `permuteWith`")
    origins: dict[int, int] = {}
    for x in range(1 << width):
        if (rival := origins.setdefault(image := _image(machine, function, x, width), x)) != x:
            message = f"the function is not one-to-one: it takes both {rival} and {x} to {image}"
            raise FaultError(NotUnitary, message, "`oracle` can compute any function")
    return Table(tuple(origins), width)


def bijection_of(
    machine: Machine, function: Value, inverse: Value, width: int
) -> tuple[Bijection, Checked, Checked]:
    """The function and its inverse as one, and then each with what a run must check of it."""

    def round_trip(first: Value, second: Value, x: int) -> int:
        if (back := machine.call(second, image := _image(machine, first, x, width))) != x:
            one, other = ("first", "second") if first is function else ("second", "first")
            message = (
                f"the functions are not inverses: the {one} takes {x} to {image}, "
                f"and the {other} takes that to {source_text(back)}"
            )
            raise FaultError(NotUnitary, message)
        return image

    there, back = [_compiled_on_numbers(machine, f, width) for f in (function, inverse)]
    if not (there and back):
        table = Table(tuple([round_trip(function, inverse, x) for x in range(1 << width)]), width)
        return table, Checked(table), Checked(table.inverse)
    forward = _checked(machine, _undone(there, back), lambda x: round_trip(function, inverse, x))
    backward = _checked(machine, _undone(back, there), lambda y: round_trip(inverse, function, y))
    return InversePair(there.network, back.network), forward, backward


def _on_bits(
    machine: Machine,
    inputs: int,
    outputs: int,
    run: Callable[[Interpreter, Sequence[Value]], Sequence[Literal]],
    answer: Callable[[Value], int],
) -> Checked:
    if compiled := _unless_tabulated(machine, inputs, compile_logic(machine, inputs, outputs, run)):
        return _checked(machine, compiled, lambda x: answer(int_to_bits(inputs, x)))
    return Checked(Table(tuple([answer(bits) for bits in every_bit_list(inputs)]), outputs))


def _compiled_on_numbers(machine: Machine, function: Value, width: int) -> Compiled | None:
    def run(interpreter: Interpreter, bits: Sequence[Value]) -> list[Literal]:
        image = interpreter.call(function, interpreter.call(PRIMITIVES["toInt"], list_from(bits)))
        return literals_of(interpreter.call(PRIMITIVES["toBits"], width, image))

    return _unless_tabulated(machine, width, compile_logic(machine, width, width, run))


def _unless_tabulated(machine: Machine, inputs: int, found: Compiled | Refusal) -> Compiled | None:
    if isinstance(found, Compiled):
        return None if found.watchers and inputs <= MAX_WATCHED_INPUTS else found
    if inputs > MAX_TABLE_INPUTS:
        raise error(NotCompiled(found.site, found.reason, inputs, MAX_TABLE_INPUTS, machine.site))
    return None


def _image(machine: Machine, function: Value, x: int, width: int) -> int:
    image: int = machine.call(function, x)
    if not 0 <= image < 1 << width:
        too_wide = f"{source_text(image)}, which does not fit in {counted(width, 'qubit')}"
        raise FaultError(BadSize, f"the function takes {x} to {too_wide}")
    return image


def _undone(first: Compiled, second: Compiled) -> Compiled:
    """The first, which also fails where the second does not bring its input back."""
    builder = NetworkBuilder()
    inputs = [builder.new_input() for _ in range(first.network.inputs)]
    image = builder.embed(first.network, inputs)
    faults = [*builder.embed(first.fault, inputs), *builder.embed(second.fault, image)]
    faults += map(builder.xor, inputs, builder.embed(second.network, image))
    fault = builder.all([literal ^ 1 for literal in faults]) ^ 1
    return first._replace(fault=builder.network(inputs, [fault]))


def _checked(machine: Machine, compiled: Compiled, call: Callable[[int], object]) -> Checked:
    """`call` runs the function itself on one input."""
    network, fault, watchers = compiled
    machine.on_unwatched(watchers)
    if fault.roots[0] == FALSE:
        return Checked(network)
    context = machine.context

    def fail(x: int) -> NoReturn:
        machine.context = context
        with machine.blaming(context):
            call(x)
        raise AssertionError(f"the network fails on {x}, and the function does not")

    if (found := satisfying_input(fault, lambda: _pay_for(machine, fault))) is not None:
        fail(found)
    is_proved = is_searched_in_full(fault)
    return Checked(network, None if is_proved else Assertion(fault, context.site, fail))


def _pay_for(machine: Machine, network: Network) -> None:
    machine.fuel -= len(network.gates)
    machine.spend()
