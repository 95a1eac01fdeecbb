"""Writes the inferred sizes into a signature that has none.

Before:

    grow : [Qubit] -> [Qubit]
    ‸grow qs = |0> :: qs

After "Add the sizes: `[Qubit; n] -> [Qubit; n + 1]`":

    grow : [Qubit; n] -> [Qubit; n + 1]
    grow qs = |0> :: qs
"""

from collections.abc import Iterator

from lambdaq.base.edits import Edit
from lambdaq.ide.actions.action import Action
from lambdaq.ide.actions.context import ActionContext
from lambdaq.ide.inferred_sizes import sized_signature
from lambdaq.syntax import ast
from lambdaq.syntax.lexer import tokenize
from lambdaq.workspace.diagnostics import errors_within


def add_sizes_to_signature(context: ActionContext) -> Iterator[Action]:
    module = context.module
    declared = module.outline.signatures.get(context.symbol.name)
    if not declared or errors_within(module, [declared, context.declared]):
        return
    node = declared.parsed.declaration
    assert isinstance(node, ast.Signature)
    start, end = (node.context or node.type).extent.start, node.span.end
    has_comment = any(t.kind == "COMMENT" for t in tokenize(declared.parsed.text[start:end]))
    if not has_comment and (text := sized_signature(module, context.symbol).text):
        edit = Edit(declared.start + start, declared.start + end, text)
        yield Action(f"Add the sizes: `{text}`", [edit], "refactor.rewrite")
