"""Conditions on linear forms. Their constructors decide at once whatever is plain to see."""

from collections.abc import Iterable, Iterator, Mapping
from enum import Enum, auto
from typing import NamedTuple, TypeAlias

from lambdaq.checker.affine.forms import Form, Variable


class Atom(NamedTuple):
    """Says that the form is zero, or else that it is not negative."""

    form: Form
    is_equation: bool


class Connective(Enum):
    ALL = auto()
    ANY = auto()


class Compound(NamedTuple):
    connective: Connective
    parts: tuple["Condition", ...]


Condition: TypeAlias = Atom | Compound

TRUE = Compound(Connective.ALL, ())
FALSE = Compound(Connective.ANY, ())


def not_negative(form: Form) -> Condition:
    if form.variable and form.variable.natural:
        return TRUE
    if not form.terms:
        return TRUE if form.constant >= 0 else FALSE
    if form.constant >= 0 and _only_adds(form, 1):
        return TRUE
    if form.constant < 0 and _only_adds(form, -1):
        return FALSE
    # Among whole numbers, 2 * n >= 1 is n >= 1.
    return Atom(form if (content := form.content) == 1 else form.divided(content), False)


def is_zero(form: Form) -> Condition:
    if not form.terms:
        return FALSE if form.constant else TRUE
    sign = 1 if form.constant > 0 else -1
    if form.constant % (content := form.content) or (form.constant and _only_adds(form, sign)):
        return FALSE
    return Atom(form if content == 1 else form.divided(content), True)


def equal(left: Form, right: Form | int) -> Condition:
    return TRUE if left == right else is_zero(left - right)


def at_least(larger: Form, smaller: Form | int) -> Condition:
    return not_negative(larger - smaller)


def all_of(*parts: Condition) -> Condition:
    return _joined(TRUE, FALSE, parts)


def any_of(*parts: Condition) -> Condition:
    return _joined(FALSE, TRUE, parts)


def negation(condition: Condition) -> Condition:
    if isinstance(condition, Compound):
        join = any_of if condition.connective is Connective.ALL else all_of
        return join(*[negation(part) for part in condition.parts])
    negative = not_negative(-condition.form - 1)
    return any_of(not_negative(condition.form - 1), negative) if condition.is_equation else negative


def substituted(condition: Condition, values: Mapping[Variable, Form]) -> Condition:
    if isinstance(condition, Compound):
        join = all_of if condition.connective is Connective.ALL else any_of
        return join(*[substituted(part, values) for part in condition.parts])
    if (form := condition.form.substituted(values)) is condition.form:
        return condition
    return is_zero(form) if condition.is_equation else not_negative(form)


def holds_at(condition: Condition, point: Mapping[Variable, int]) -> bool:
    if isinstance(condition, Compound):
        verdicts = [holds_at(part, point) for part in condition.parts]
        return all(verdicts) if condition.connective is Connective.ALL else any(verdicts)
    value = condition.form.value(point)
    return value == 0 if condition.is_equation else value >= 0


def conjuncts(condition: Condition) -> tuple[Condition, ...]:
    is_all = isinstance(condition, Compound) and condition.connective is Connective.ALL
    return condition.parts if isinstance(condition, Compound) and is_all else (condition,)


def atoms(condition: Condition) -> Iterator[Atom]:
    pending = [condition]
    while pending:
        if isinstance(part := pending.pop(), Atom):
            yield part
        else:
            pending += reversed(part.parts)


def variables_in(condition: Condition) -> list[Variable]:
    return [variable for atom in atoms(condition) for variable in atom.form.terms]


def _only_adds(form: Form, sign: int) -> bool:
    """Whether every term has this sign, whatever the variables are."""
    for variable, coefficient in form.terms.items():
        if not variable.natural or coefficient * sign < 0:
            return False
    return True


def _joined(neutral: Compound, deciding: Compound, parts: Iterable[Condition]) -> Condition:
    kept: list[Condition] = []
    for part in parts:
        if part is deciding:
            return deciding
        is_alike = isinstance(part, Compound) and part.connective is neutral.connective
        kept += part.parts if isinstance(part, Compound) and is_alike else [part]
    if len(kept) < 2:
        return kept[0] if kept else neutral
    return Compound(neutral.connective, tuple(kept))
