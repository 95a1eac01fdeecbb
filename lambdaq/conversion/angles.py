"""Numbers, and Qiskit's expressions of parameters, as terms."""

import math
from collections.abc import Mapping
from fractions import Fraction
from functools import lru_cache
from typing import Any

from qiskit.circuit import Parameter, ParameterExpression
from qiskit.circuit.parameterexpression import op_code_to_method

from lambdaq.conversion.errors import UnconvertibleError
from lambdaq.conversion.terms import ONE, ZERO, Level, Term, binary, call, negated

_MAX_DENOMINATOR = 1 << 10
_MAX_NUMERATOR = 1 << 10
# Two roundings, by which `3 * pi / 4` may differ from `pi / 4 * 3`.
_ROUNDING = 3e-16
_OPERATORS = {"add": "+", "sub": "-", "mul": "*", "truediv": "/", "pow": "^"}
_FUNCTIONS = {
    **{name: name for name in ("sin", "cos", "tan", "exp", "log", "abs")},
    **{f"arc{name}": f"a{name}" for name in ("sin", "cos", "tan")},
    "conjugate": "id",
}


def angle(value: Any, parameters: Mapping[Parameter, Term]) -> Term:
    if not isinstance(value, ParameterExpression):
        return number(_real(value))
    if value in parameters:
        return parameters[value]
    try:
        constant = value.numeric(strict=False)
    except TypeError:
        return _replayed(value, parameters)
    return number(_real(constant))


@lru_cache(maxsize=1 << 12)
def number(value: float) -> Term:
    """A simple fraction of π is written as one."""
    if not math.isfinite(value):
        raise UnconvertibleError(f"an angle must be a finite number, and this one is {value}")
    sign, size = "-" * (value < 0), abs(value)
    if size.is_integer() and size < 1 << 53:
        return Term(f"{sign}{int(size)}", Level.NEGATION if sign else Level.ATOM)
    if not (turns := _half_turns(size)):
        return Term(f"{sign}{size!r}", Level.NEGATION if sign else Level.ATOM)
    term = Term("pi") if turns.numerator == 1 else Term(str(turns.numerator))
    term = negated(term) if sign else term
    term = term if turns.numerator == 1 else binary(term, "*", Term("pi"))
    return term if turns.denominator == 1 else binary(term, "/", Term(str(turns.denominator)))


def complex_number(value: complex) -> Term:
    if not value.imag:
        return number(value.real)
    imaginary = Term("i" if abs(value.imag) == 1 else f"{abs(value.imag)!r}i")
    if value.real:
        return binary(number(value.real), "-" if value.imag < 0 else "+", imaginary)
    return negated(imaginary) if value.imag < 0 else imaginary


def _half_turns(size: float) -> Fraction | None:
    exact = Fraction(size / math.pi)
    for turns in (exact, exact.limit_denominator(_MAX_DENOMINATOR)):
        is_simple = turns.numerator <= _MAX_NUMERATOR and turns.denominator < 1 << 53
        if is_simple and math.isclose(turns * math.pi, size, rel_tol=_ROUNDING):
            return turns
    return None


def _real(value: Any) -> float:
    try:
        whole = complex(value)
    except (TypeError, ValueError, OverflowError):
        raise UnconvertibleError("an angle must be a finite number") from None
    if whole.imag:
        raise UnconvertibleError(f"an angle must be a real number, and this one is {whole}")
    return whole.real


def _replayed(expression: ParameterExpression, parameters: Mapping[Parameter, Term]) -> Term:
    """Qiskit shows an expression's structure only as the stack program that it saves in QPY."""
    if expression.is_symbol():
        # It still lists any parameter that cancelled.
        return next(parameters[p] for p in expression.parameters if str(p) == str(expression))
    stack: list[Term] = []
    for step in expression._qpy_replay:
        stack += [angle(given, parameters) for given in (step.lhs, step.rhs) if given is not None]
        method = op_code_to_method(step.op).strip("_")
        if method in _FUNCTIONS:
            stack.append(call(_FUNCTIONS[method], stack.pop()))
        elif operator := _OPERATORS.get(method.removeprefix("r")):
            right, left = stack.pop(), stack.pop()
            if method not in _OPERATORS:
                left, right = right, left
            stack.append(_arithmetic(left, operator, right))
        else:
            raise UnconvertibleError(f"an angle that uses `{method}` cannot be converted")
    return stack.pop()


def _arithmetic(left: Term, operator: str, right: Term) -> Term:
    if operator == "^":
        return _power(left, right)
    if (operator, left.text) == ("*", "-1") or (operator, left) == ("-", ZERO):
        return negated(right)
    if (operator, right.text) == ("*", "-1"):
        return negated(left)
    if operator == "*" and left.text in ("0.5", "-0.5"):
        return binary(right if left.text == "0.5" else negated(right), "/", Term("2"))
    return binary(left, operator, right)


def _power(base: Term, exponent: Term) -> Term:
    """lambdaQ's `^` takes only a whole exponent."""
    if exponent.text.isdigit():
        return binary(base, "^", exponent)
    if exponent.text.removeprefix("-").isdigit():
        return binary(ONE, "/", binary(base, "^", Term(exponent.text[1:])))
    if exponent.text == "0.5":
        return call("sqrt", base)
    if not base.reads and base.text.startswith("-"):
        # Such a power is real only where the exponent is whole.
        sign = call("cos", binary(Term("pi"), "*", exponent))
        return binary(sign, "*", _power(call("abs", base), exponent))
    return call("exp", binary(exponent, "*", call("log", base)))
