"""Removes a name that is never used from the list of an import.

In states.lq:

    plus = H |0>
    minus = H |1>

Before:

    import states (plus, ‸minus)

    main = measure plus

After "Remove `minus` from the import":

    import states (plus)

    main = measure plus
"""

from collections.abc import Iterator

from lambdaq.checker.errors.lints import UnusedImportedName
from lambdaq.ide.actions.action import Action
from lambdaq.ide.actions.context import ActionContext
from lambdaq.ide.actions.removal import without_item


def remove_unused_imported_name(
    context: ActionContext, problem: UnusedImportedName
) -> Iterator[Action]:
    edits = without_item(context, context.nodes_at(problem.at)[-1])
    yield Action(f"Remove `{problem.name}` from the import", edits)
