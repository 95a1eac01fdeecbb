"""Removes an arm that can never match.

Before:

    name b = case not b of
      0 -> "heads"
      1 -> "tails"
      ‸_ -> "edge"

After "Remove this arm":

    name b = case not b of
      0 -> "heads"
      1 -> "tails"
"""

from collections.abc import Iterator

from lambdaq.checker.errors.lints import UnreachableArm
from lambdaq.ide.actions.action import Action
from lambdaq.ide.actions.context import ActionContext
from lambdaq.ide.actions.removal import without_item


def remove_unreachable_arm(context: ActionContext, problem: UnreachableArm) -> Iterator[Action]:
    edits = without_item(context, context.nodes_at(problem.at)[0])
    yield Action("Remove this arm", edits, keeps_number_types=True)
