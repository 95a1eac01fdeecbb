"""Removes an import of which nothing is used.

In states.lq:

    plus = H |0>

Before:

    ‸import states

    main = measure |+>

After "Remove the import of `states`":

    main = measure |+>
"""

from collections.abc import Iterator

from lambdaq.base.source import Span
from lambdaq.checker.errors.lints import UnusedImport
from lambdaq.ide.actions.action import Action
from lambdaq.ide.actions.context import ActionContext
from lambdaq.ide.actions.removal import without_declaration


def remove_unused_import(context: ActionContext, problem: UnusedImport) -> Iterator[Action]:
    edits = without_declaration(context, Span(problem.at.start, problem.at.end))
    yield Action(f"Remove the import of `{problem.path}`", edits)
