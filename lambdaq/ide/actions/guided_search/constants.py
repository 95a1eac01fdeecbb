"""The numbers that are worth trying: simple angles, and those that the tests' own numbers imply."""

import math
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from lambdaq.base.scc import components
from lambdaq.checker.types.symbols import Symbol
from lambdaq.ide.actions.terms import Term, Tightness
from lambdaq.syntax import ast
from lambdaq.workspace.module import Module
from lambdaq.workspace.reachability import mentions, typed_of

_MAX_NUMBERS = 8
# As multiples of π.
_COMMON = ((1, 2), (-1, 2), (1, 4), (-1, 4), (1, 3), (1, 1))
_LESS_COMMON = (
    (-1, 3),
    (2, 3),
    (-2, 3),
    (1, 6),
    (-1, 6),
    (1, 8),
    (-1, 8),
    (3, 4),
    (-3, 4),
    (-1, 1),
)


class Constant(NamedTuple):
    term: Term
    value: float
    is_common: bool = True


def numbers_in(module: Module, tests: Sequence[Symbol]) -> list[Constant]:
    """Those written in the tests, and then in what they mention in their file."""
    reached = [s for group in components(tests, lambda s: mentions(module, s)) for s in group]
    found: dict[float, Constant] = {}
    for symbol in dict.fromkeys([*tests, *reached]):
        typed = typed_of(module, symbol) if symbol.module == module.key else None
        for number in filter(None, map(_written, ast.walk(typed.definition) if typed else ())):
            found.setdefault(number.value, number)
    return list(islice(found.values(), _MAX_NUMBERS))


def angles_for(numbers: Sequence[Constant]) -> list[Constant]:
    """Each value once, in its simplest form."""
    found: dict[float, Constant] = {}
    simple = [_part_of_pi(*part, part in _COMMON) for part in (*_COMMON, *_LESS_COMMON)]
    for angle in (*simple, *[angle for number in numbers for angle in _implied_by(number)]):
        found.setdefault(round(angle.value, 12), angle)
    return list(found.values())


def _written(node: ast.Node) -> Constant | None:
    """A positive number, or a quotient of two."""
    match node:
        case ast.Number(value=int() | float() as value) if 1e-4 <= value <= 1e6:
            return Constant(Term(repr(value)), value)
        case ast.Binary(operator=ast.Operator(symbol="/"), left=ast.Number(), right=ast.Number()):
            if (top := _written(node.left)) and (bottom := _written(node.right)):
                text = f"{top.term.text} / {bottom.term.text}"
                return Constant(Term(text, Tightness.OPERATION), top.value / bottom.value)
    return None


def _implied_by(number: Constant) -> Iterator[Constant]:
    """It may be an angle or half of one, a part of a turn, a probability or an amplitude."""
    text, value = number.term.text, number.value
    atom = number.term.at_least(Tightness.ATOM)

    def angle(text: str, value: float) -> Constant:
        is_numeral = text.replace(".", "").isdigit()
        term = Term(text, Tightness.ATOM if is_numeral else Tightness.OPERATION)
        return Constant(term, value, is_common=False)

    yield number
    yield angle(f"-{text}", -value)._replace(is_common=True)
    twice = f"2 * {atom}" if "/" in text else repr(2 * value)
    yield angle(twice, 2 * value)
    yield angle(f"-{twice}", -2 * value)
    if isinstance(value, int) and value > 2:
        yield from (_part_of_pi(top, value, is_common=False) for top in (1, -1, 2, -2))
    if value < 1:
        yield angle(f"2 * asin (sqrt {atom})", 2 * math.asin(math.sqrt(value)))
        yield angle(f"2 * acos (sqrt {atom})", 2 * math.acos(math.sqrt(value)))
        yield angle(f"2 * acos {atom}", 2 * math.acos(value))
        yield angle(f"acos {atom}", math.acos(value))


def _part_of_pi(top: int, bottom: int, is_common: bool) -> Constant:
    text = {1: "pi", -1: "-pi"}.get(top, f"{top} * pi") + (f" / {bottom}" if bottom > 1 else "")
    term = Term(text, Tightness.ATOM if text == "pi" else Tightness.OPERATION)
    return Constant(term, top * math.pi / bottom, is_common)
