"""Offers to search for a term that passes the tests. `guided_search` does that, once it is chosen.

Before:

    turn : Unitary Qubit
    turn = ‸?

    testTurn = equivalent 1 (map turn) (gate [[1, 0], [0, i]])

After "Fill so that the tests pass":

    turn : Unitary Qubit
    turn = S

    testTurn = equivalent 1 (map turn) (gate [[1, 0], [0, i]])
"""

from collections.abc import Iterator

from lambdaq.ide.actions.action import Action
from lambdaq.ide.actions.context import ActionContext
from lambdaq.ide.actions.guided_search.reach import tests_leading_to
from lambdaq.syntax import ast


def fill_hole_to_pass_tests(context: ActionContext, hole: ast.Hole) -> Iterator[Action]:
    if tests_leading_to(context):
        start = context.declared.start + hole.span.start
        yield Action("Fill so that the tests pass", (), searches_at=start)
