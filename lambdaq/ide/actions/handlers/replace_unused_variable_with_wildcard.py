"""Writes `_` for a variable that is never used. Its value is still worked out.

Before:

    main = let (a, b) = CNOT (|+>, |0>); ‸first = measure a in measure b

After "Replace `first` with `_`":

    main = let (a, b) = CNOT (|+>, |0>); _ = measure a in measure b
"""

from collections.abc import Iterator

from lambdaq.checker.errors.lints import UnusedVariable
from lambdaq.ide.actions.action import Action
from lambdaq.ide.actions.context import ActionContext
from lambdaq.ide.actions.edit_builder import EditBuilder
from lambdaq.ide.actions.naming import Namer
from lambdaq.syntax import ast


def replace_unused_variable_with_wildcard(
    context: ActionContext, problem: UnusedVariable
) -> Iterator[Action]:
    """A local function must have a name, so it gets one that starts with `_`."""
    binder, builder = context.nodes_at(problem.at)[-1], EditBuilder(context)
    assert isinstance(binder, ast.Binder)
    name = "_"
    if isinstance(context.typed.parents[binder], ast.LocalFunction):
        name = Namer(context.names_taken()).like(f"_{binder.name}")
    for mention in (binder, *context.typed.names.uses[binder]):
        builder.write(mention.span, name)
    yield Action(f"Replace `{binder.name}` with `{name}`", builder.edits())
