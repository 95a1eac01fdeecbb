"""Arithmetic and comparisons on shapes. What is not linear gives an unknown, with its bounds."""

from lambdaq.base.source import Span
from lambdaq.checker.affine.conditions import (
    FALSE,
    TRUE,
    Condition,
    all_of,
    any_of,
    at_least,
    atoms,
    equal,
    negation,
    variables_in,
)
from lambdaq.checker.affine.forms import MAX_BITS, Form
from lambdaq.checker.sizes.analysis import Analysis
from lambdaq.checker.types.shapes import UNKNOWN, Items, Number, Shape, Truth

UNREADABLE = Truth(TRUE, TRUE, False)
# A test with more comparisons is not read, since the solver's work can double with each.
_MAX_ATOMS = 24

COMPARISONS = ("==", "!=", "<", "<=", ">", ">=")


def number(form: Form) -> Shape:
    return UNKNOWN if form.is_huge else Number(form)


def exactly(condition: Condition) -> Truth:
    return Truth(condition, negation(condition), True)


def truth_of(bit: Shape) -> Truth:
    if type(bit) is Number and not bit.value.terms:
        return exactly(TRUE if bit.value.constant else FALSE)
    return bit if type(bit) is Truth else UNREADABLE


def opposite(truth: Truth) -> Truth:
    return Truth(truth.if_false, truth.if_true, truth.is_exact)


def both(left: Truth, right: Truth) -> Truth:
    if_true, if_false = all_of(left.if_true, right.if_true), any_of(left.if_false, right.if_false)
    if len([*atoms(if_true), *atoms(if_false)]) > 2 * _MAX_ATOMS:
        return UNREADABLE
    return Truth(if_true, if_false, left.is_exact and right.is_exact)


def arithmetic(analysis: Analysis, symbol: str, left: Shape, right: Shape) -> Shape:
    if type(left) is not Number or type(right) is not Number:
        return UNKNOWN
    if symbol in ("+", "-"):
        return number(left.value + right.value if symbol == "+" else left.value - right.value)
    a, b = analysis.facts.normal(left.value), analysis.facts.normal(right.value)
    if symbol == "*" and not (a.terms and b.terms):
        return number(left.value * b.constant if a.terms else right.value * a.constant)
    if symbol == "^" and not (a.terms or b.terms) and 0 <= b.constant <= MAX_BITS:
        return number(Form(a.constant**b.constant))
    return UNKNOWN


def comparison(symbol: str, left: Shape, right: Shape) -> Truth:
    """Any numbers must be whole."""
    if symbol in ("==", "!=") and type(left) is Items and type(right) is Items:
        if not (left.length and right.length):
            return UNREADABLE
        same = equal(left.length, right.length)
        is_emptiness = Form(0) in (left.length, right.length)
        truth = exactly(same) if is_emptiness else Truth(same, TRUE, False)
        return truth if symbol == "==" else opposite(truth)
    if type(left) is not Number or type(right) is not Number:
        return UNREADABLE
    a, b = left.value, right.value
    if symbol in ("==", "!="):
        return exactly(equal(a, b) if symbol == "==" else negation(equal(a, b)))
    larger, smaller = (a, b) if symbol[0] == ">" else (b, a)
    return exactly(at_least(larger, smaller + (0 if symbol.endswith("=") else 1)))


def quotient(analysis: Analysis, top: Form, bottom: Form, at: Span) -> Form | None:
    """Of `div`, by a positive constant."""
    whole, divisor = analysis.facts.normal(top), analysis.facts.normal(bottom)
    if divisor.terms or divisor.constant <= 0:
        return None
    if not whole.content % divisor.constant:
        return whole.divided(divisor.constant)
    result = analysis.unknown(at)
    floor = result * divisor.constant
    analysis.learn(all_of(at_least(top, floor), at_least(floor + divisor - 1, top)))
    return result


def remainder(analysis: Analysis, top: Form, bottom: Form, at: Span) -> Shape:
    whole, divisor = analysis.facts.normal(top), analysis.facts.normal(bottom)
    if not analysis.facts.prove(at_least(divisor, 0)):
        return UNKNOWN
    if not (whole.terms or divisor.terms) and divisor.constant:
        return Number(Form(whole.constant % divisor.constant))
    result = analysis.unknown(at, natural=True)
    # By zero there is no result.
    if analysis.facts.allow(below := at_least(bottom, result + 1)):
        analysis.learn(below)
    return Number(result)


def _extreme(sign: int, analysis: Analysis, a: Form, b: Form, at: Span) -> Form:
    """The one of two numbers that is the larger, once both are multiplied by the sign."""
    for other, winner in ((a, b), (b, a))[::sign]:
        if analysis.facts.prove(at_least(winner * sign, other * sign)):
            return winner
    result = analysis.unknown(at)
    analysis.learn(all_of(at_least(result * sign, a * sign), at_least(result * sign, b * sign)))
    analysis.learn(any_of(equal(result, a), equal(result, b)))
    return result


def smaller(analysis: Analysis, a: Form, b: Form, at: Span) -> Form:
    return _extreme(-1, analysis, a, b, at)


def larger(analysis: Analysis, a: Form, b: Form, at: Span) -> Form:
    return _extreme(1, analysis, a, b, at)


def is_older(truth: Truth, moment: int) -> bool:
    variables = [*variables_in(truth.if_true), *variables_in(truth.if_false)]
    return all(variable.age < moment for variable in variables)
