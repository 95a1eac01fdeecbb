"""Finds the calls that give a type, with a definite type for each argument.

Where the result leaves a type variable open, as `[Qubit]` does that of the list given to `map`, it
is tried at each type that is at hand. So the types that a search meets are few, and can be tabled.
"""

from collections.abc import Iterator, Sequence, Set
from typing import NamedTuple

from lambdaq.checker.types.terms import COMPLEX, FLOAT, INT, LIST, QUBIT, STRING
from lambdaq.ide.actions.term_search.library import Library, Offer
from lambdaq.ide.actions.term_search.pieces import Piece, formers_in, is_base, is_function, items_of
from lambdaq.ide.type_patterns import (
    ARROW,
    Formed,
    Former,
    Shape,
    Solution,
    Unknown,
    holds_linear,
    solved,
    uncurried,
    unified,
)

TUPLE = Piece("(,)", Unknown(), is_constructor=True)
# Their types allow any value, but they are meant for qubits.
_FOR_QUBITS = ("adjoint", "within", "phase", "gate", "share", "withAncilla", "discard")
# It would be idle to build a value only to give it to one of these.
_TAKING_APART = ("fst", "snd", "nth", "concat")
_MAX_TYPES_AT_HAND = 8


class Rule(NamedTuple):
    piece: Piece
    parameters: tuple[Shape, ...]


class Rules:
    """The rules of one search. `open_types` are those that inference has left unknown there."""

    def __init__(self, library: Library, wanted: Shape, open_types: Set[Shape]) -> None:
        self._library = library
        self._wanted = wanted
        self._open_types = open_types
        self._matches: dict[tuple[Shape, int, frozenset[Former]], list[tuple[Offer, Solution]]] = {}

    def local(self, goal: Shape, scope: Sequence[Piece]) -> Iterator[Rule]:
        """Those of the variables, and that of a tuple."""
        can_recur = any(piece.is_part for piece in scope)
        for piece in scope:
            if piece.recursion is not None and not can_recur:
                continue
            if isinstance(piece.shape, Unknown):
                # A parameter that has no type yet would otherwise serve for everything.
                if goal in (piece.shape, self._wanted) or is_base(goal, QUBIT):
                    yield Rule(piece, ())
                continue
            parameters, results = uncurried(piece.shape, {})
            for count, result in enumerate(results):
                if (solution := unified(goal, result, {})) is not None:
                    yield from self._definite(piece, parameters[:count], solution, goal, scope)
        if isinstance(goal, Formed) and goal.is_tuple:
            yield Rule(TUPLE, goal.arguments)

    def lacking(self, scope: Sequence[Piece]) -> frozenset[Former]:
        """The kinds of number and text that nothing here gives, and so could only be made up."""
        results = [self._wanted, *(piece.shape for piece in scope)]
        given = self._library.given.union(*[formers_in(uncurried(r, {})[1][-1]) for r in results])
        # A list has a length.
        given |= {INT.constructor} if LIST in given else set()
        return frozenset(base.constructor for base in (INT, FLOAT, COMPLEX, STRING)) - given

    def top_level(
        self, goal: Shape, scope: Sequence[Piece], least_cost: int, lacking: frozenset[Former]
    ) -> Iterator[Rule]:
        """Those of the library whose cheapest call costs just this much."""
        if isinstance(goal, Unknown):
            return
        if (key := (goal, least_cost, lacking)) not in self._matches:
            self._matches[key] = [
                (offer, solution)
                for offer in self._library.offers(goal.former, least_cost)
                if not (offer.piece.is_from_prelude and lacking & offer.needs)
                if (solution := unified(goal, offer.result, {})) is not None
            ]
        for (piece, parameters, *_), solution in self._matches[key]:
            for rule in self._definite(piece, parameters, solution, goal, scope):
                if not piece.is_from_prelude or _is_apt(rule, goal, scope):
                    yield rule

    def _definite(
        self,
        piece: Piece,
        parameters: Sequence[Shape],
        solution: Solution,
        goal: Shape,
        scope: Sequence[Piece],
    ) -> Iterator[Rule]:
        known = tuple([substituted(parameter, solution) for parameter in parameters])
        if not (vague := [shape for shape in known if not self._is_definite(shape)]):
            yield Rule(piece, known)
            return
        # Plain values go first, since they tell what a function must be.
        chosen = min(vague, key=is_function)
        for shape in _types_at_hand(goal, scope):
            extended = unified(shape, chosen, solution) if self._is_definite(shape) else None
            if extended and self._is_definite(substituted(chosen, extended)):
                yield from self._definite(piece, parameters, extended, goal, scope)

    def _is_definite(self, shape: Shape) -> bool:
        if isinstance(shape, Unknown):
            return shape in self._open_types
        return all(map(self._is_definite, shape.arguments))


def substituted(shape: Shape, solution: Solution) -> Shape:
    shape = solved(shape, solution)
    if isinstance(shape, Unknown) or not shape.arguments:
        return shape
    arguments = tuple([substituted(argument, solution) for argument in shape.arguments])
    return Formed(shape.former, arguments, shape.linear)


def _types_at_hand(goal: Shape, scope: Sequence[Piece]) -> list[Formed]:
    """The goal, and the types of the innermost variables and of their results."""
    found = [goal]
    if isinstance(goal, Formed) and goal.former == ARROW:
        found.append(Formed(ARROW, (goal.arguments[0],) * 2))
    for piece in reversed(scope):
        found += [piece.shape, uncurried(piece.shape, {})[1][-1], *items_of(piece.shape)]
    return [shape for shape in dict.fromkeys(found) if isinstance(shape, Formed)][
        :_MAX_TYPES_AT_HAND
    ]


def _is_apt(rule: Rule, goal: Shape, scope: Sequence[Piece]) -> bool:
    if rule.piece.text in _FOR_QUBITS:
        return any(map(_involves_qubits, (goal, *rule.parameters)))
    return rule.piece.text not in _TAKING_APART or rule.parameters[-1:] in [
        (shape,) for shape in _types_at_hand(goal, scope)
    ]


def _involves_qubits(shape: Shape) -> bool:
    return holds_linear(uncurried(shape, {})[1][-1], {})
