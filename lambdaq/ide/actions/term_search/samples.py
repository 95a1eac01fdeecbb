"""What a term comes to on some sample values of its variables. For a list, that is its length.

Two numbers or bits with the same samples are taken to be the same, and so only one is kept. Lists
of different lengths are never taken to be alike.
"""

import operator
import random
from collections.abc import Callable, Sequence
from functools import lru_cache
from itertools import chain
from typing import TypeAlias

from lambdaq.checker.types.terms import BIT, INT, LIST
from lambdaq.ide.type_patterns import Formed, Shape

Samples: TypeAlias = tuple[int, ...]

_COUNT = 20
_LARGEST = 12
# For a function such as `map H`.
_KEEPING_LENGTH: Samples = (-1,)


def _first(*values: int) -> int:
    return values[0]


_BINARY: dict[str, Callable[[int, int], int]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "<": operator.lt,
    "&&": operator.and_,
    "||": operator.or_,
    "xor": operator.xor,
    "min": min,
    "max": max,
    "++": operator.add,
    "range": lambda low, high: max(high - low, 0),
}
# Of the prelude's functions: how many arguments each takes, the places of those that decide its
# result, and how they do.
_MEANINGS: dict[str, tuple[int, tuple[int, ...], Callable[..., int]]] = {
    **{name: (2, (0, 1), function) for name, function in _BINARY.items()},
    "not": (1, (0,), lambda bit: 1 - bit),
    "::": (2, (1,), lambda length: length + 1),
    **dict.fromkeys(("qubits", "length", "qft", "reverse", "measureAll"), (1, (0,), _first)),
    **dict.fromkeys(("map H", "adjoint qft", "range 0"), (1, (0,), _first)),
    **dict.fromkeys(("encode", "toBits", "replicate"), (2, (0,), _first)),
    **dict.fromkeys(("map", "zip", "phaseOracle", "permute", "adjoint"), (2, (1,), _first)),
    **dict.fromkeys(("at", "on", "zipWith", "within", "evolve"), (3, (2,), _first)),
    "at2": (4, (3,), _first),
}


def constant(value: int) -> Samples:
    return (value,) * _COUNT


@lru_cache(maxsize=256)
def arbitrary(name: str, largest: int = _LARGEST) -> Samples:
    """The same each time for one name."""
    source = random.Random(name)
    return tuple([source.randint(0, largest) for _ in range(_COUNT)])


def of_variable(name: str, shape: Shape) -> Samples | None:
    former = shape.former if isinstance(shape, Formed) else None
    if former is BIT.constructor:
        return arbitrary(name, 1)
    return arbitrary(name) if former in (INT.constructor, LIST) else None


def has_meaning(name: str) -> bool:
    return name in _MEANINGS


def of_call(name: str, arguments: Sequence[Samples | None]) -> Samples | None:
    """For a function of the prelude, if its arguments tell."""
    if name not in _MEANINGS:
        return None
    arity, places, function = _MEANINGS[name]
    if arity != len(arguments):
        keeps_length = places == (len(arguments),) == (arity - 1,) and function is _first
        return _KEEPING_LENGTH if keeps_length else None
    deciding = [found for place in places if (found := arguments[place])]
    return tuple(map(function, *deciding)) if len(deciding) == len(places) else None


def of_tuple(lists: Sequence[Samples | None]) -> Samples | None:
    """From those of the lists in it."""
    known = [found for found in lists if found]
    return tuple(chain(*known)) if lists and len(known) == len(lists) else None
