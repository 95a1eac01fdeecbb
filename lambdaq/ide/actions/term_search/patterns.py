"""The patterns that bind a value of a type, with names for their variables."""

from collections.abc import Container, Iterator, Sequence
from itertools import product
from typing import NamedTuple

from lambdaq.checker.types.terms import LIST, TypeConstructor
from lambdaq.ide.actions.naming import Namer
from lambdaq.ide.actions.term_search import samples
from lambdaq.ide.actions.term_search.pieces import Piece, items_of
from lambdaq.ide.actions.term_search.rules import substituted
from lambdaq.ide.type_patterns import (
    Formed,
    Shape,
    holds_linear,
    instance_of,
    uncurried,
    unified,
)
from lambdaq.workspace.module import Module
from lambdaq.workspace.written_names import value_name


class Pattern(NamedTuple):
    """A pattern as text, and the variables that it binds.

    `opened` has the text of each tuple in it, which it would be idle to build again.
    """

    text: str
    variables: tuple[Piece, ...] = ()
    opened: tuple[str, ...] = ()


class PatternMaker:
    """A maker of patterns whose variables are new in a scope."""

    def __init__(
        self,
        scope: Sequence[Piece],
        taken: Container[str],
        first_mark: int,
        *,
        is_sampled: bool = False,
    ) -> None:
        self._is_sampled = is_sampled
        self._namer = Namer([piece.text for piece in scope], taken)
        self._mark = first_mark

    def pattern(self, shape: Shape, depth: int) -> Pattern:
        """It takes tuples apart to that depth."""
        if not (depth and items_of(shape)):
            variable = self._variable(self._namer.for_shape(shape), shape)
            return Pattern(variable.text, (variable,))
        items = [self.pattern(item, depth - 1) for item in items_of(shape)]
        text = f"({', '.join(item.text for item in items)})"
        variables = tuple(variable for item in items for variable in item.variables)
        return Pattern(text, variables, (text, *[t for item in items for t in item.opened]))

    def variant(self, subject: Piece, constructor: str, fields: Sequence[Shape]) -> Pattern:
        if constructor == "::":
            names = [self._namer.for_shape(fields[0]), self._namer.like("rest")]
            text = " :: ".join(names)
        else:
            names = [self._namer.for_shape(field) for field in fields]
            text = " ".join([constructor, *names])
        variables, whole = map(self._variable, names, fields), subject.part_of or subject.text
        return Pattern(text, tuple(variable._replace(part_of=whole) for variable in variables))

    def _variable(self, name: str, shape: Shape) -> Piece:
        mark, self._mark = self._mark, self._mark << 1
        found = samples.of_variable(name, shape) if self._is_sampled else None
        return Piece(name, shape, mark=mark, linear=holds_linear(shape, {}), samples=found)


def depths(shapes: Sequence[Shape]) -> Iterator[tuple[int, ...]]:
    """Each choice of how far to take each value apart."""
    return product(*[range(_depth(shape) + 1) for shape in shapes])


def variants(module: Module, shape: Shape) -> list[tuple[str, Sequence[Shape]]]:
    """Each constructor of a list or a `data` type, as it is written, with its fields."""
    if not isinstance(shape, Formed) or not isinstance(former := shape.former, TypeConstructor):
        return []
    if former is LIST:
        return [("[]", ()), ("::", (shape.arguments[0], shape))]
    found: list[tuple[str, Sequence[Shape]]] = []
    for name in former.variants:
        constructor = module.owner(former.symbol).types.constructors[name]
        fields, (*_, whole) = uncurried(instance_of(constructor.scheme, {}), {})
        solution = unified(shape, whole, {}) or {}
        written = value_name(module, constructor.symbol)
        found.append((written, [substituted(field, solution) for field in fields]))
    return found


def _depth(shape: Shape) -> int:
    return 1 + max(map(_depth, items_of(shape))) if items_of(shape) else 0
