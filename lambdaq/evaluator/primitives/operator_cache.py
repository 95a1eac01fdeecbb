"""Keeps the operators that a run has made, since a loop asks for the same ones again."""

from collections.abc import Callable, Hashable
from typing import TypeVar

from lambdaq.evaluator.vm.machine import Machine
from lambdaq.evaluator.vm.values import Value, contents, fully_known, tag_of

_MAX_CACHED = 256

_Made = TypeVar("_Made")


def cached_operator(
    machine: Machine, source: Value, make: Callable[[Value], _Made], *key: Hashable
) -> _Made:
    """Makes an operator from a function or matrix, unless one was made from an equal one."""
    source = fully_known(source)
    whole_key = (*key, *[tag_of(part) for part in contents([source])])
    if whole_key not in machine.operators:
        if len(machine.operators) >= _MAX_CACHED:
            del machine.operators[next(iter(machine.operators))]
        machine.operators[whole_key] = make(source)
    made: _Made = machine.operators[whole_key]
    return made
