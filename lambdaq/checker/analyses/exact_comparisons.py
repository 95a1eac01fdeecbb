"""Finds each `==` and `!=` whose answer can depend on rounding."""

from collections.abc import Iterator

from lambdaq.checker.errors.lints import ExactComparison
from lambdaq.checker.typed import Typed
from lambdaq.checker.types.terms import COMPLEX, FLOAT, LIST, Con, Type, defaulted, parts, resolved
from lambdaq.syntax import ast


def exact_comparisons(typed: Typed) -> Iterator[ExactComparison]:
    """The definition must be free of errors."""
    operators = {node.symbol for node in typed.globals if type(node) is ast.Operator}
    for node in typed.types if "==" in operators or "!=" in operators else ():
        if not isinstance(node, ast.Binary) or node.operator.symbol not in ("==", "!="):
            continue
        if _holds_no_number(typed, node.left) or _holds_no_number(typed, node.right):
            continue
        at, symbol, type_ = node.operator.span, node.operator.symbol, typed.types[node.left]
        inside = set(map(defaulted, parts(type_)))
        if COMPLEX in inside:
            yield ExactComparison(
                at, symbol, "matrices" if _is_matrix(type_) else "complex numbers"
            )
        elif FLOAT in inside:
            yield ExactComparison(at, symbol, "floats")


def _holds_no_number(typed: Typed, node: ast.Expr) -> bool:
    """To compare with `[]`, or with a constructor that has no fields, asks only for a form."""
    if isinstance(node, ast.Name):
        return node in typed.globals and typed.globals[node].data is not None
    return isinstance(node, ast.List) and not node.items


def _is_matrix(type_: Type) -> bool:
    for _ in ("rows", "entries"):
        type_ = resolved(type_)
        if not isinstance(type_, Con) or type_.constructor is not LIST:
            return False
        type_ = type_.arguments[0]
    return resolved(type_) is COMPLEX
