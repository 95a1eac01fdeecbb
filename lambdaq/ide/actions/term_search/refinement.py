"""Finds the functions that could start a hole's term, with holes for their arguments."""

from collections.abc import Iterator, Sequence

from lambdaq.ide.actions import terms
from lambdaq.ide.actions.term_search import costs
from lambdaq.ide.actions.term_search.goal import Goal
from lambdaq.ide.actions.term_search.pieces import Piece, is_function, items_of
from lambdaq.ide.actions.term_search.rules import TUPLE, Rule
from lambdaq.ide.actions.terms import Term
from lambdaq.ide.type_patterns import Shape, holds_linear, uncurried, unified

_MAX_LEAST_COST = 7
_HOLE = Term("?")


def refinements(goal: Goal) -> list[Term]:
    """The likeliest first, and one for each function."""
    rules = [r for r in goal.rules.local(goal.shape, goal.scope) if r.piece is not TUPLE]
    for least_cost in range(1, _MAX_LEAST_COST + 1):
        rules += goal.rules.top_level(goal.shape, goal.scope, least_cost, frozenset())
    found: dict[str, Term] = {}
    for rule in sorted(rules, key=lambda rule: _score(goal, rule)):
        arguments = list(_arguments(rule.parameters, goal.scope))
        if any("?" in argument.text for argument in arguments):
            found.setdefault(rule.piece.text, terms.call(rule.piece.text, arguments))
    return list(found.values())


def _arguments(parameters: Sequence[Shape], scope: Sequence[Piece]) -> Iterator[Term]:
    """A hole for each, but for a linear variable that has just one place to go."""
    for parameter in parameters:
        fitting = [piece for piece in scope if piece.linear and _fits(piece.shape, parameter)]
        if len(fitting) == 1 and sum(_fits(fitting[0].shape, p) for p in parameters) == 1:
            yield Term(fitting[0].text)
        else:
            yield terms.tupled([_HOLE] * len(items_of(parameter))) if items_of(parameter) else _HOLE


def _score(goal: Goal, rule: Rule) -> int:
    """Lower for a function that has a place for each variable that is still to be used."""
    places = [part for parameter in rule.parameters for part in items_of(parameter) or [parameter]]
    tuples = list(filter(items_of, rule.parameters))
    empty, score = list(places), rule.piece.cost
    for piece in goal.scope:
        if fitting := [place for place in empty if _fits(piece.shape, place)]:
            empty.remove(fitting[0])
        elif piece is not rule.piece and not any(_fits(piece.shape, whole) for whole in tuples):
            penalty = costs.UNUSED if piece in goal.owed else goal.penalties.get(piece.mark, 0)
            # A function may yet be called in one of the holes.
            result = uncurried(piece.shape, {})[1][-1]
            may_be_called = is_function(piece.shape) and any(_fits(result, p) for p in places)
            score += min(penalty, costs.USUAL) if may_be_called else penalty
    # What no variable gives must be made up, which is easy only for a gate or a qubit.
    return score + sum(not (is_function(place) or holds_linear(place, {})) for place in empty)


def _fits(shape: Shape, wanted: Shape) -> bool:
    return unified(wanted, shape, {}) is not None
