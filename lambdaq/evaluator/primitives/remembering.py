"""Keeps the operators that a run has made, since a loop asks for the same ones again."""

from collections.abc import Callable, Hashable
from typing import TypeVar

from lambdaq.evaluator.vm.machine import Machine
from lambdaq.evaluator.vm.values import Value, contents, fully_known, label_of

_MAX_REMEMBERED = 256

_Made = TypeVar("_Made")


def once(machine: Machine, source: Value, make: Callable[[Value], _Made], *key: Hashable) -> _Made:
    """Makes an operator from a function or matrix, unless one was made from an equal one."""
    source = fully_known(source)
    whole_key = (*key, *[label_of(part) for part in contents([source])])
    if whole_key not in machine.tables:
        if len(machine.tables) >= _MAX_REMEMBERED:
            del machine.tables[next(iter(machine.tables))]
        machine.tables[whole_key] = make(source)
    made: _Made = machine.tables[whole_key]
    return made
