"""What decides a call's gates: its classical arguments, and the shape of the others."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from lambdaq.evaluator.vm.values import (
    Closure,
    Cons,
    Data,
    Partial,
    Primitive,
    Qubit,
    Symbolic,
    Value,
    fields_of,
    holds_qubit,
    tag_of,
)
from lambdaq.quantum.operations import Title


@dataclass(frozen=True)
class Name:
    """Goes with a function that a call gave. Two functions with one `call` are the same."""

    title: Title
    call: int


class Shape(NamedTuple):
    """Values with equal keys differ only in their wires. They `act` if they could touch a qubit."""

    key: tuple[Hashable, ...]
    wires: list[int]
    acts: bool


# Begins the name of the value that stands for the next turn of a loop. No constructor's can.
AGAIN = "<again>"


def name_of(value: Value) -> Name | None:
    if type(value) is Partial and type(first := value.arguments[0]) is Name:
        return first
    return None


def whole_call(
    function: Value, arguments: Sequence[Value]
) -> tuple[Closure, Sequence[Value]] | None:
    """The closure that a call runs, and all its arguments. None if it runs no compiled code."""
    if type(function) is Partial:
        function, arguments = function.function, (*function.arguments, *arguments)
    is_whole = type(function) is Closure and len(arguments) >= function.arity
    return (function, arguments) if is_whole else None


@dataclass
class Allowance:
    """How many parts of values may still be gone over."""

    parts: int = 300_000


def shape_of(
    values: Sequence[Value], allowance: Allowance, *, by_identity: bool = False
) -> Shape | None:
    """None if they have too many parts, or depend on a measurement.

    With `by_identity`, what depends on one is equal to itself, if it holds no qubit.
    """
    if allowance.parts <= 0:
        return None
    key: list[Hashable] = []
    wires, acts = [], False
    pending = list(values)[::-1]
    while pending:
        value = pending.pop()
        while type(value) is Cons and type(value.head) is Qubit:
            key.append(Cons)
            wires.append(value.head.wire)
            value = value.tail
        if by_identity and isinstance(value, Symbolic) and not holds_qubit([value]):
            key.append(value)
            continue
        is_again = type(value) is Data and value.name.startswith(AGAIN)
        if len(key) > allowance.parts or isinstance(value, Symbolic) or is_again:
            allowance.parts -= len(key)
            return None
        if type(value) is Qubit:
            key.append(Qubit)
            wires.append(value.wire)
        elif name := name_of(value):
            key.append(name.call)
            acts = True
        else:
            key.append(tag_of(value))
            pending += (value.tail, value.head) if type(value) is Cons else fields_of(value)[::-1]
            acts = acts or _acts(value)
    allowance.parts -= len(key)
    return Shape(tuple(key), wires, acts or bool(wires))


def _acts(value: Value) -> bool:
    if type(value) is Closure:
        return value.code.region.touches_qubits
    return type(value) is Primitive and value.acts
