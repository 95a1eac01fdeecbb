"""The expressions that real files use, and Qiskit's OpenQASM 3 reader does not resolve."""

import math
import operator
from collections.abc import Callable
from typing import Any

from openqasm3 import ast
from qiskit.circuit import Clbit, ParameterExpression
from qiskit.circuit.classical import expr
from qiskit.circuit.classical import types as expr_types
from qiskit_qasm3_import import types
from qiskit_qasm3_import.exceptions import ConversionError
from qiskit_qasm3_import.expression import ValueResolver

from lambdaq.conversion.errors import require_width

_INTEGERS = (types.Int, types.Uint)
_NUMBERS = (*_INTEGERS, types.Float, types.Angle)
_MAX_INTEGER = 1 << 64
_ARITHMETIC: dict[str, Callable[[Any, Any], Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "%": operator.mod,
    "**": operator.pow,
}
# For each function, `math`'s name and the method of a `ParameterExpression`.
_FUNCTIONS = {
    **{name: (name, name) for name in ("sin", "cos", "tan", "exp", "log")},
    **{f"arc{n}": (f"a{n}", f"arc{n}") for n in ("sin", "cos", "tan")},
    **{f"a{n}": (f"a{n}", f"arc{n}") for n in ("sin", "cos", "tan")},
    "ln": ("log", "log"),
    "sqrt": ("sqrt", ""),
}
FUNCTION_NAMES = frozenset(_FUNCTIONS)
_LOGIC = {
    "&&": expr.logic_and,
    "||": expr.logic_or,
    "&": expr.bit_and,
    "|": expr.bit_or,
    "^": expr.bit_xor,
    "<<": expr.shift_left,
    ">>": expr.shift_right,
}
_COMPARISONS = {
    "==": expr.equal,
    "!=": expr.not_equal,
    "<": expr.less,
    "<=": expr.less_equal,
    ">": expr.greater,
    ">=": expr.greater_equal,
}


class Values(ValueResolver):  # type: ignore[misc]
    """Adds functions, powers, and arithmetic that mixes angles with other numbers."""

    def __init__(self, state: Any, *, has_integers: bool = True) -> None:
        """OpenQASM 2 has no integers, so there `1 / 2` is a half."""
        super().__init__(state, strict=False)
        self._has_integers = has_integers

    def visit_BinaryExpression(self, node: ast.BinaryExpression) -> tuple[Any, Any]:
        (left, left_type), (right, right_type) = self.visit(node.lhs), self.visit(node.rhs)
        sign, both = node.op.name, (left_type, right_type)
        if sign not in _ARITHMETIC or not all(isinstance(type_, _NUMBERS) for type_ in both):
            raise ConversionError(f"this use of `{sign}` cannot be converted", node)
        is_constant = left_type.const and right_type.const
        is_whole = self._has_integers and all(isinstance(type_, _INTEGERS) for type_ in both)
        if is_whole and sign == "/" and not is_constant:
            # Qiskit would keep the fraction, which OpenQASM drops.
            raise ConversionError(
                "a loop that jumps cannot divide its variable by an integer", node
            )
        if is_whole and is_constant and not (sign == "**" and right < 0):
            if sign == "**" and math.pow(abs(left), right) > _MAX_INTEGER:
                raise OverflowError
            value = left // right if sign == "/" else _ARITHMETIC[sign](left, right)
            if abs(value) > _MAX_INTEGER:
                raise OverflowError
            return value, types.Int(const=True)
        left = float(left) if isinstance(left, int) else left
        return _ARITHMETIC[sign](left, right), types.Float(const=is_constant)

    def visit_FunctionCall(self, node: ast.FunctionCall) -> tuple[Any, Any]:
        if node.name.name not in _FUNCTIONS or len(node.arguments) != 1:
            raise ConversionError(f"this call of `{node.name.name}` cannot be converted", node)
        function, method = _FUNCTIONS[node.name.name]
        value, _ = self.visit(node.arguments[0])
        if isinstance(value, ParameterExpression):
            return (getattr(value, method)() if method else value**0.5), types.Float()
        return getattr(math, function)(value), types.Float(const=True)

    def _index_collection(self, items: Any, type_: Any, indexer: Any, base: ast.QASMNode) -> Any:
        """Qiskit's slice stops one past the end, which wraps round in `[0:-1]` and `[3:-1:0]`."""
        match type_, indexer:
            case types.BitArray() | types.QubitArray(), [ast.RangeDefinition() as written]:
                span, _ = self.visit(written)
                if span.stop == (0 if span.step is None or span.step > 0 else -1):
                    chosen = items[span.start :: span.step]
                    return chosen, type(type_)(len(chosen))
        return super()._index_collection(items, type_, indexer, base)


def classical(node: Any, values: Values, register_of: Callable[[Any], Any]) -> expr.Expr:
    """An expression of measured bits. `register_of` makes a register of a slice of one."""

    def visit(node: Any) -> Any:
        match node:
            case ast.UnaryExpression() if node.op.name in ("!", "~"):
                negate = expr.logic_not if node.op.name == "!" else expr.bit_not
                return negate(visit(node.expression))
            case ast.BinaryExpression() if node.op.name in _LOGIC:
                return _LOGIC[node.op.name](visit(node.lhs), visit(node.rhs))
            case ast.BinaryExpression() if node.op.name in _COMPARISONS:
                left, right = _numbers(*compared(node))
                return _COMPARISONS[node.op.name](left, right)
            case ast.Cast(type=ast.BoolType()):
                return as_bool(visit(node.argument))
            case ast.Cast(type=ast.UintType(size=None) | ast.IntType(size=None)):
                return visit(node.argument)
            case ast.Cast(type=ast.UintType(size=ast.Expression() as size)):
                return sized(node.argument, size)
            case ast.Cast():
                raise ConversionError(
                    "a cast must be to `bool` or `uint`, or to `int` in a test of equality", node
                )
        value, type_ = values.resolve(node)
        if isinstance(type_, types.BitArray):
            return register_of(value)
        if not isinstance(value, Clbit | int):
            raise ConversionError("a condition must be made of bits and whole numbers", node)
        return value

    def sized(node: ast.Expression, size: ast.Expression) -> expr.Expr:
        require_width(width := values.resolve(size)[0])
        return expr.cast(visit(node), expr_types.Uint(width))

    def compared(node: ast.BinaryExpression) -> tuple[Any, Any]:
        """A signed integer equals a constant where their bits agree, in two's complement."""
        for signed, constant in ((node.lhs, node.rhs), (node.rhs, node.lhs)):
            match signed, node.op.name:
                case ast.Cast(ast.IntType(ast.Expression() as size), argument), "==" | "!=":
                    if isinstance(number := visit(constant), int):
                        bits = sized(argument, size)
                        modulus = 1 << bits.type.width
                        return bits, number + modulus if -modulus // 2 <= number < 0 else number
        return visit(node.lhs), visit(node.rhs)

    return expr.lift(visit(node))


def as_bool(value: Any) -> expr.Expr:
    value = expr.lift(value)
    return value if value.type == expr_types.Bool() else expr.cast(value, expr_types.Bool())


def _numbers(*sides: Any) -> list[expr.Expr]:
    """Both sides at one width. Qiskit compares no bit with a number, though files do."""
    lifted = [expr.lift(side) for side in sides]
    width = expr_types.Uint(max(getattr(side.type, "width", 1) for side in lifted))
    return [side if side.type == width else expr.cast(side, width) for side in lifted]
