"""A comparison by `==` or `!=`, for the actions that put a call in its place."""

from collections.abc import Sequence
from typing import NamedTuple

from lambdaq.base.diagnostics import Place
from lambdaq.base.edits import Edit
from lambdaq.base.source import LINE_BREAK
from lambdaq.ide.actions.context import ActionContext
from lambdaq.ide.actions.edit_builder import EditBuilder
from lambdaq.ide.actions.terms import Term, call, tightness_of
from lambdaq.syntax import ast
from lambdaq.syntax.lexer import tokenize


class Comparison(NamedTuple):
    """One that is on a single line and holds no comment, so that its parts can be copied."""

    context: ActionContext
    node: ast.Binary

    def term(self, part: ast.Expr) -> Term:
        return Term(self.context.declared.locate(part.extent).text, tightness_of(part))

    def as_call(self, function: str, arguments: Sequence[Term]) -> list[Edit] | None:
        """The edits, with `not` for a `!=`. None if the program hides a name that they need."""
        term, needed = call(function, arguments), [function]
        if self.node.operator.symbol == "!=":
            term, needed = call("not", [term]), [function, "not"]
        if not all(map(self.context.has_from_prelude, needed)):
            return None
        return EditBuilder(self.context).replace(self.node, term).edits()


def comparison_at(context: ActionContext, operator: Place) -> Comparison | None:
    node = context.typed.parents[context.nodes_at(operator)[-1]]
    assert isinstance(node, ast.Binary)
    text = context.declared.locate(node.span).text
    if LINE_BREAK.search(text) or any(token.kind == "COMMENT" for token in tokenize(text)):
        return None
    return Comparison(context, node)
