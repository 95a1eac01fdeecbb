"""Compares two circuits themselves, where their matrices were compared entry by entry.

Before:

    testTwice = matrixOf 1 (map (H >> H)) ‸== identity 2

After "Compare with `equivalent`, up to a global phase":

    testTwice = equivalent 1 (map (H >> H)) id
"""

from collections.abc import Iterator

from lambdaq.checker.errors.lints import ExactComparison
from lambdaq.ide.actions.action import Action
from lambdaq.ide.actions.comparisons import Comparison, comparison_at
from lambdaq.ide.actions.context import ActionContext
from lambdaq.ide.actions.terms import Term
from lambdaq.syntax import ast


def compare_circuits_with_equivalent(
    context: ActionContext, problem: ExactComparison
) -> Iterator[Action]:
    comparison = comparison_at(context, problem.at)
    arguments = comparison and _arguments(comparison)
    if comparison and arguments and (edits := comparison.as_call("equivalent", arguments)):
        yield Action("Compare with `equivalent`, up to a global phase", edits)


def _arguments(comparison: Comparison) -> list[Term] | None:
    """The width and both functions, if it is plain that the two sides have the same width."""
    context, node, term = comparison.context, comparison.node, comparison.term
    for one, other in ((node.left, node.right), (node.right, node.left)):
        match _call_of(context, one), _call_of(context, other):
            case ("matrixOf", [width, first]), ("matrixOf", [again, second]):
                if isinstance(width, ast.Number | ast.Name) and term(width) == term(again):
                    return [term(width), term(first), term(second)]
            case ("matrixOf", [width, function]), ("identity", [size]):
                if _is_dimension(size, width) and context.has_from_prelude("id"):
                    return [term(width), term(function), Term("id")]
    return None


def _call_of(context: ActionContext, node: ast.Expr) -> tuple[str, list[ast.Expr]] | None:
    """The name and the arguments, if the node calls a function of the prelude."""
    match node:
        case ast.Call(function=ast.Name(text=name)) if context.has_from_prelude(name):
            return name, node.arguments
    return None


def _is_dimension(size: ast.Expr, width: ast.Expr) -> bool:
    """Whether `size` is written as 2 to the power `width`."""
    match size, width:
        case ast.Number(value=int() as rows), ast.Number(value=int() as qubits):
            return rows.bit_count() == 1 and rows.bit_length() == qubits + 1
        case ast.Binary(
            left=ast.Number(value=2), right=ast.Name() as power
        ) as raised, ast.Name() as name:
            return raised.operator.symbol == "^" and power.text == name.text
    return False
