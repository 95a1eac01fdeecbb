"""Qiskit's classical expressions as terms. A number is a term for each bit, the lowest first."""

from collections.abc import Mapping
from typing import Any

from qiskit.circuit import Clbit
from qiskit.circuit.classical import expr, types

from lambdaq.conversion.errors import UnconvertibleError
from lambdaq.conversion.terms import ONE, ZERO, Term, binary, call, list_of, variable

_BITWISE = {
    "BIT_AND": "&&",
    "LOGIC_AND": "&&",
    "BIT_OR": "||",
    "LOGIC_OR": "||",
    "BIT_XOR": "!=",
}
_COMPARISONS = {
    "EQUAL": "==",
    "NOT_EQUAL": "!=",
    "LESS": "<",
    "LESS_EQUAL": "<=",
    "GREATER": ">",
    "GREATER_EQUAL": ">=",
}
# A constant with more bits is written as a list of them.
_MAX_NUMERAL_BITS = 4096


def width_of(type_: types.Type) -> int:
    if type_.kind not in (types.Bool, types.Uint):
        raise UnconvertibleError("a classical value must be a bit or an unsigned integer")
    return 1 if type_.kind is types.Bool else int(type_.width)


def inverted(bit: Term) -> Term:
    return {ZERO: ONE, ONE: ZERO}.get(bit) or call("not", bit)


class Conditions:
    """Translates expressions. `bits` names Qiskit's bits, and `variables` each variable's."""

    def __init__(self, bits: Mapping[Clbit, str], variables: Mapping[Any, list[str]]) -> None:
        self._bits = bits
        self._variables = variables

    def condition(self, condition: Any) -> Term:
        if isinstance(condition, tuple):
            target, value = condition
            return self.equals(target, bool(value) if isinstance(target, Clbit) else value)
        return self.value(condition)[0]

    def equals(self, target: Any, number: int) -> Term:
        bits = self.value(target)
        return ZERO if number >> len(bits) else _compared(bits, "==", _constant(number, len(bits)))

    def value(self, node: Any) -> list[Term]:
        match node:
            case Clbit():
                return [variable(self._bits[node])]
            case expr.Var() if node.standalone:
                return [variable(name) for name in self._variables[node]]
            case expr.Var():
                return self.value(node.var)
            case expr.Value():
                return _constant(int(node.value), width_of(node.type))
            case expr.Cast():
                return _cast(self.value(node.operand), node.type)
            case expr.Unary() if node.op.name in ("BIT_NOT", "LOGIC_NOT"):
                return [inverted(bit) for bit in self.value(node.operand)]
            case expr.Binary():
                return _operation(self.value(node.left), node.op.name, self.value(node.right))
            case expr.Index():
                bits, index = self.value(node.target), _known(self.value(node.index), "an index")
                if index >= len(bits):
                    raise UnconvertibleError(f"a register has no bit {index}")
                return [bits[index]]
            case expr.Expr():
                raise UnconvertibleError("this classical expression cannot be converted")
        return [variable(self._bits[bit]) for bit in node]


def _constant(number: int, width: int) -> list[Term]:
    return [ONE if number >> place & 1 else ZERO for place in range(width)]


def _number_in(bits: list[Term]) -> int | None:
    if not {ZERO, ONE}.issuperset(bits):
        return None
    return int("0" + "".join(bit.text for bit in reversed(bits)), 2)


def _known(bits: list[Term], role: str) -> int:
    if (number := _number_in(bits)) is None:
        raise UnconvertibleError(f"{role} that depends on a measurement cannot be converted")
    return number


def _cast(bits: list[Term], type_: types.Type) -> list[Term]:
    if type_.kind is types.Bool:
        return [_compared(bits, "!=", [ZERO] * len(bits))]
    return (bits + [ZERO] * width_of(type_))[: width_of(type_)]


def _operation(left: list[Term], name: str, right: list[Term]) -> list[Term]:
    if name in _BITWISE:
        return [binary(a, _BITWISE[name], b) for a, b in zip(left, right, strict=True)]
    if name in _COMPARISONS:
        return [_compared(left, _COMPARISONS[name], right)]
    if name in ("SHIFT_LEFT", "SHIFT_RIGHT"):
        zeros = [ZERO] * min(_known(right, "a shift"), len(left))
        return (zeros + left)[: len(left)] if name == "SHIFT_LEFT" else left[len(zeros) :] + zeros
    raise UnconvertibleError("arithmetic on classical registers cannot be converted")


def _compared(left: list[Term], operator: str, right: list[Term]) -> Term:
    if operator in ("==", "!=") and len(left) == len(right) == 1:
        if right[0] not in (ZERO, ONE):
            return binary(left[0], operator, right[0])
        return left[0] if (right[0] == ONE) == (operator == "==") else inverted(left[0])
    return binary(_integer(left), operator, _integer(right))


def _integer(bits: list[Term]) -> Term:
    number = _number_in(bits)
    if number is None or number >> _MAX_NUMERAL_BITS:
        return call("toInt", list_of(bits[::-1]))
    return Term(str(number))
