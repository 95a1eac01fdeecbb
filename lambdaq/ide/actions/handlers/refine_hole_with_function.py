"""Replaces a hole with a call that has holes for its arguments.

Before:

    correct : Bit -> Qubit -> Qubit
    correct b q = ‸?

After "Refine with `when ? ? q`":

    correct : Bit -> Qubit -> Qubit
    correct b q = when ? ? q
"""

from collections.abc import Iterator
from itertools import islice

from lambdaq.ide.actions.action import Action
from lambdaq.ide.actions.filling import filling
from lambdaq.ide.actions.term_search.goal import Goal
from lambdaq.ide.actions.term_search.refinement import refinements

_MAX_RESULTS = 3
_MAX_CHECKS = 6


def refine_hole_with_function(goal: Goal) -> Iterator[Action]:
    """These have been checked already."""
    tried = (
        filling(goal.context, goal.hole, term, "Refine", "refactor.rewrite")
        for term in refinements(goal)[:_MAX_CHECKS]
    )
    return islice(filter(None, tried), _MAX_RESULTS)
