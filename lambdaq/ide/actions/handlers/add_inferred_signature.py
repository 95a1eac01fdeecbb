"""Writes the inferred type of a definition as its signature.

Before:

    ‸coin q = measure (H q)

After "Add the signature `coin : Qubit -> Bit`":

    coin : Qubit -> Bit
    coin q = measure (H q)
"""

from collections.abc import Iterator

from lambdaq.ide.actions.action import Action
from lambdaq.ide.actions.context import ActionContext
from lambdaq.ide.actions.edit_builder import EditBuilder
from lambdaq.ide.inferred_sizes import sized_signature
from lambdaq.workspace.diagnostics import errors_within
from lambdaq.workspace.written_names import written_scheme


def add_inferred_signature(context: ActionContext) -> Iterator[Action]:
    module, name = context.module, context.symbol.name
    if name not in module.outline.signatures and not errors_within(module, [context.declared]):
        sized, _, on_integers = sized_signature(module, context.symbol)
        general = sized or written_scheme(module, module.result(name).checked.scheme)
        for text in (f"{name} : {type_}" for type_ in (on_integers, general) if type_):
            edits = EditBuilder(context).declare_before(text).edits()
            yield Action(f"Add the signature `{text}`", edits, "refactor.rewrite")
