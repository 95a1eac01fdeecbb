"""The top-level names and the literals that a term may use."""

from collections import Counter, defaultdict
from collections.abc import Container, Iterable, Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from lambdaq.checker.resolve.environment import Global
from lambdaq.checker.types.printing import effect_of
from lambdaq.checker.types.schemes import Scheme
from lambdaq.checker.types.symbols import PRELUDE
from lambdaq.checker.types.terms import BIT, INT, LIST, QUBIT, tuple_of
from lambdaq.driver.testing import is_test
from lambdaq.ide.actions.context import ActionContext
from lambdaq.ide.actions.importing import files_in_reach
from lambdaq.ide.actions.term_search import costs
from lambdaq.ide.actions.term_search.pieces import Piece, formers_in
from lambdaq.ide.actions.terms import Tightness, is_operator
from lambdaq.ide.type_patterns import (
    ARROW,
    Formed,
    Former,
    Shape,
    Unknown,
    instance_of,
    shape_of,
    uncurried,
)
from lambdaq.workspace.module import Module
from lambdaq.workspace.reachability import Reach
from lambdaq.workspace.written_names import value_name

# These do nothing, or nothing that a type could ask for.
_IDLE = ("id", "I", "print", "barrier")
# Of the user's definitions. Nothing but its place could make one likelier than another.
_MAX_OF_A_TYPE = 8
_PREFERENCE = {name: place for place, name in enumerate(costs.PRELUDE_COSTS)}


class Offer(NamedTuple):
    """A piece with so many arguments: their types, and that of the result."""

    piece: Piece
    parameters: Sequence[Shape]
    result: Shape
    # What its arguments are made of.
    needs: frozenset[Former]


class Library:
    """Offers, by the type that they give and the least that a call of them costs."""

    def __init__(self, pieces: Iterable[Piece]) -> None:
        self._offers: dict[tuple[Former | None, int], list[Offer]] = defaultdict(list)
        # What the user's own names and numbers give.
        self.given: set[Former] = set()
        for piece in pieces:
            parameters, results = uncurried(piece.shape, {})
            if not piece.is_from_prelude and not piece.is_constructor:
                self.given |= formers_in(results[-1])
            for count in [2] if is_operator(piece.text) else range(len(results)):
                result = results[count]
                needs = frozenset().union(*map(formers_in, parameters[:count]))
                former = result.former if isinstance(result, Formed) else None
                offer = Offer(piece, parameters[:count], result, needs)
                self._offers[former, piece.cost + count].append(offer)

    def offers(self, former: Former, least_cost: int) -> list[Offer]:
        anything = [] if former == ARROW else self._offers[None, least_cost]
        return self._offers[former, least_cost] + anything


def library_pieces(
    context: ActionContext, hidden: Container[str], hints: Container[str], *, may_measure: bool
) -> list[Piece]:
    """In order of preference. `hints` has the names and literals that the place suggests."""
    module = context.module
    found = [*_globals(context, hidden, may_measure), *_built_in(module), *_importable(module)]
    found += _idioms({piece.text for piece in found if piece.is_from_prelude})
    found.sort(key=lambda p: _PREFERENCE.get(p.text, len(_PREFERENCE)) if p.is_from_prelude else -1)
    return [
        piece._replace(cost=costs.HINTED + piece.is_literal)
        if piece.is_from_prelude and piece.text in hints
        else piece
        for piece in found
    ]


def _globals(context: ActionContext, hidden: Container[str], may_measure: bool) -> Iterator[Piece]:
    """The names in scope, but no entry or test, nor one that leads back to this definition."""
    module, own = context.module, context.symbol
    leads_back = Reach(module, lambda symbol: symbol == own)
    of_a_type: Counter[Shape] = Counter()
    for name in dict.fromkeys([*_nearest_first(context), *module.surroundings.values.names()]):
        meaning = module.value(name)
        if name in hidden or not isinstance(meaning, Global):
            continue
        symbol = meaning.symbol
        if meaning.data:
            yield Piece(name, instance_of(meaning.scheme, {}), is_constructor=True)
            continue
        is_entry = name == "main" or is_test(module, name)
        if symbol.module == module.key and (is_entry or leads_back(symbol)):
            continue
        is_from_prelude = symbol.module == PRELUDE
        piece, measures = (_of_prelude if is_from_prelude else _of_user)(name, meaning.scheme)
        if piece and (may_measure or not measures):
            of_a_type[piece.shape] += not is_from_prelude
            if is_from_prelude or of_a_type[piece.shape] <= _MAX_OF_A_TYPE:
                yield piece


def _nearest_first(context: ActionContext) -> list[str]:
    definitions, here = context.module.outline.definitions, context.declared.start

    def distance(name: str) -> int:
        return abs(definitions[name].start - here) if name in definitions else 0

    return sorted(context.module.own_value_names(), key=distance)


def _of_user(name: str, scheme: Scheme) -> tuple[Piece | None, bool]:
    """The piece, and whether it measures."""
    shape = instance_of(scheme, {})
    cost = costs.cost_by_type(shape, is_from_prelude=False)
    return Piece(name, shape, cost) if cost else None, effect_of(scheme) == "measuring"


@lru_cache(maxsize=1024)
def _of_prelude(name: str, scheme: Scheme) -> tuple[Piece | None, bool]:
    shape = instance_of(scheme, {})
    cost = costs.PRELUDE_COSTS.get(name) or costs.cost_by_type(shape, is_from_prelude=True)
    piece = Piece(name, shape, cost, is_from_prelude=True) if cost and name not in _IDLE else None
    return piece, effect_of(scheme) == "measuring"


def _idioms(available: Container[str]) -> Iterator[Piece]:
    qubit, number = shape_of(QUBIT, {}), shape_of(INT, {})
    on_a_register = Formed(ARROW, (Formed(LIST, (qubit,)),) * 2)
    shapes = {
        "map H": on_a_register,
        "adjoint qft": on_a_register,
        "range 0": Formed(ARROW, (number, Formed(LIST, (number,)))),
        "CNOT (|+>, |0>)": shape_of(tuple_of([QUBIT, QUBIT]), {}),
    }
    for text, cost in costs.IDIOMS.items():
        if all(word in available for word in text.split() if word.isalpha()):
            yield Piece(text, shapes[text], cost, Tightness.CALL, is_from_prelude=True)


def _importable(module: Module) -> Iterator[Piece]:
    """The constructors that an import would bring into scope."""
    for file in files_in_reach(module):
        for name, constructor in file.types.constructors.items():
            meaning = module.value(value_name(module, constructor.symbol))
            if not isinstance(meaning, Global) or meaning.symbol != constructor.symbol:
                shape = instance_of(constructor.scheme, {})
                yield Piece(name, shape, costs.USUAL, is_constructor=True)


def _built_in(module: Module) -> Iterator[Piece]:
    yield Piece("[]", Formed(LIST, (Unknown(),)), is_constructor=True)
    yield Piece("::", instance_of(module.operator("::").scheme, {}), is_constructor=True)
    for symbol in ("++", ">>", "+", "-", "*", "==", "<"):
        shape = instance_of(module.operator(symbol).scheme, {})
        yield Piece(symbol, shape, costs.PRELUDE_COSTS[symbol], is_from_prelude=True)
    bit = shape_of(BIT, {})
    for symbol in ("&&", "||"):
        shape = Formed(ARROW, (bit, Formed(ARROW, (bit, bit))))
        yield Piece(symbol, shape, costs.PRELUDE_COSTS[symbol], is_from_prelude=True)
    for text, type_, cost in costs.LITERALS:
        yield Piece(text, shape_of(type_, {}), cost, is_literal=True, is_from_prelude=True)
