"""Fills a hole with the best terms that the search finds.

Before:

    exchange : (a, b) -> (b, a)
    exchange (x, y) = ‸?

After "Fill with `(y, x)`":

    exchange : (a, b) -> (b, a)
    exchange (x, y) = (y, x)
"""

from collections.abc import Iterator
from functools import cache, partial

from lambdaq.ide.actions.action import Action
from lambdaq.ide.actions.filling import filling
from lambdaq.ide.actions.term_search.goal import Goal
from lambdaq.ide.actions.term_search.ranking import best_terms


def fill_hole_by_term_search(goal: Goal) -> Iterator[Action]:
    """These have been checked already."""
    fill = cache(partial(filling, goal.context, goal.hole))
    return filter(None, map(fill, best_terms(goal, lambda term: fill(term) is not None)))
