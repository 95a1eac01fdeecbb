"""Reads the expression after the `;` of a list type as a linear form."""

from lambdaq.base.diagnostics import Problem
from lambdaq.checker.affine.forms import Form, Variable
from lambdaq.checker.errors.general import BadType
from lambdaq.syntax import ast

_RULE = "a size adds and subtracts numerals and multiples of names, as in `2 * n + 1`"
_WITHOUT = "leave the size out, and the list may have any length"


class SizeReader:
    """Reads the sizes of one signature, annotation or declaration of a type."""

    def __init__(self, problems: list[Problem], *, allows_variables: bool) -> None:
        self._problems = problems
        self._allows_variables = allows_variables
        self._variables: dict[str, Variable] = {}
        self.mentions: dict[Variable, ast.Name] = {}

    def variable(self, name: ast.Name) -> Variable:
        if name.text not in self._variables:
            self._variables[name.text] = variable = Variable(name.text, rigid=True)
            self.mentions[variable] = name
        return self._variables[name.text]

    def size(self, node: ast.Expr) -> Form | None:
        """None if it has an error."""
        form = self._form(node)
        if form and form.is_huge:
            return self._refuse(node, "no list is this long", _WITHOUT)
        if form and not form.terms and form.constant < 0:
            return self._refuse(node, f"no size is negative, but this is {form.constant}")
        return form

    def _form(self, node: ast.Expr) -> Form | None:
        match node:
            case ast.Name() if node.text == "_":
                return self._refuse(node, "`_` is not a size", _WITHOUT)
            case ast.Name() if not self._allows_variables:
                return self._refuse(node, "in `data` and `type`, a size is a numeral", _WITHOUT)
            case ast.Name():
                (variable := self.variable(node)).natural = True
                return variable.form
            case ast.Number():
                if isinstance(node.value, int):
                    return Form(node.value)
                return self._refuse(node, "a size is a whole number")
            case ast.Binary() if node.operator.symbol in ("+", "-", "*"):
                left, right = self._form(node.left), self._form(node.right)
                return left and right and self._combined(node, left, right)
            case ast.Call(function=ast.Number()):
                return self._refuse(node, "a multiple is written with `*`", _RULE)
        return self._refuse(node, "this is not a size", f"{_RULE}. Or {_WITHOUT}")

    def _combined(self, node: ast.Binary, left: Form, right: Form) -> Form | None:
        if node.operator.symbol != "*":
            return left + right if node.operator.symbol == "+" else left - right
        if left.terms and right.terms:
            return self._refuse(node, "a size cannot multiply names", f"{_RULE}. Or {_WITHOUT}")
        return right * left.constant if right.terms else left * right.constant

    def _refuse(self, node: ast.Expr, message: str, advice: str = "") -> Form | None:
        self._problems.append(BadType(node.span, message, advice))
        return None
