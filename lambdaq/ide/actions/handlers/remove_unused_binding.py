"""Removes a binding that is never used, if working out its value can have no effect.

Before:

    main =
      let ‸angles = [0.5, pi]
          q = H |0>
      in measure q

After "Remove the binding of `angles`":

    main =
      let q = H |0>
      in measure q
"""

from collections.abc import Iterator
from typing import assert_never

from lambdaq.checker.errors.lints import UnusedVariable
from lambdaq.checker.typed import Typed
from lambdaq.checker.types.symbols import PRELUDE
from lambdaq.ide.actions.action import Action
from lambdaq.ide.actions.context import ActionContext
from lambdaq.ide.actions.removal import without_item, without_let
from lambdaq.syntax import ast

# Arithmetic can overflow or divide by zero, and `==` fails on functions.
_TOTAL_OPERATORS = ("::", "&&", "||", "<", "<=", ">", ">=")


def remove_unused_binding(context: ActionContext, problem: UnusedVariable) -> Iterator[Action]:
    typed = context.typed
    around = context.ancestors(context.nodes_at(problem.at)[-1])[1:]
    binding = next(node for node in around if not isinstance(node, ast.AnnotatedPattern))
    if isinstance(binding, ast.LocalFunction) or (
        isinstance(binding, ast.Binding) and _has_no_effect(typed, binding.value)
    ):
        let = typed.parents[binding]
        assert isinstance(let, ast.Let)
        edits = without_item(context, binding) if let.bindings[1:] else without_let(context, let)
        yield Action(f"Remove the binding of `{problem.name}`", edits, keeps_number_types=True)


def _has_no_effect(typed: Typed, value: ast.Expr) -> bool:
    """Whether it is sure to end, and not to measure, print or fail. No type tells the last two."""
    pending = [value]
    while pending:
        match node := pending.pop():
            case ast.Number() | ast.String() | ast.Operator() | ast.Lambda():
                pass
            case ast.Name():
                if _runs_code(typed, node):
                    return False
            case ast.Tuple() | ast.List():
                pending += node.items
            case ast.Annotated(value=inner) | ast.Negate(operand=inner):
                pending.append(inner)
            case ast.Binary() if node.operator.symbol in _TOTAL_OPERATORS:
                pending += (node.left, node.right)
            case ast.Call(function=ast.Name() as name) if _is_constructor(typed, name):
                pending += node.arguments
            case ast.If():
                pending += (node.condition, node.then, node.otherwise)
            case ast.Binary() | ast.Call() | ast.Let() | ast.Case():
                return False
            case ast.Ket() | ast.Hole() | ast.QuantumIf():
                return False
            case _:
                assert_never(node)
    return True


def _runs_code(typed: Typed, name: ast.Name) -> bool:
    """A mention works out a definition that has no parameters, or a local number of any type."""
    if binder := typed.names.locals.get(name):
        return binder in typed.local_schemes and bool(typed.local_schemes[binder].numbers)
    target = typed.globals[name]
    return target.scheme.effect is not None and target.symbol.module != PRELUDE


def _is_constructor(typed: Typed, name: ast.Name) -> bool:
    return name in typed.globals and typed.globals[name].data is not None
