"""The equations that hold whichever of several branches was taken.

This is the join of Karr's analysis, "Affine relationships among variables of a program" (1976). If
one branch knows `n = 0, r = 0` and another `n = 1, r = 2`, then both know `r = 2 * n`.
"""

from collections.abc import Callable, Iterable, Sequence
from math import gcd

from lambdaq.checker.affine.forms import Form, Variable, by_age


def projected(equations: Iterable[Form], is_kept: Callable[[Variable], bool]) -> list[Form]:
    """What the equations imply about the variables that are kept."""
    rows = list(equations)
    while dropped := [(row, v) for row in rows for v in row.terms if not is_kept(v)]:
        pivot, variable = dropped[0]
        rows = [_eliminated(row, pivot, variable) for row in rows if row is not pivot]
    return [row for row in rows if row.terms]


def common_equations(branches: Sequence[Sequence[Form]]) -> list[Form]:
    """A basis of the equations that follow from those of each branch."""
    common = list(branches[0])
    for branch in branches[1:]:
        common = _intersection(common, branch)
    return common


def _intersection(first: Sequence[Form], second: Sequence[Form]) -> list[Form]:
    """Zassenhaus's method: the combinations of `first` that cancel against some of `second`."""
    rows = [(form, form) for form in first] + [(form, Form(0)) for form in second]
    found = []
    while rows:
        (pivot, tag), *rows = rows
        if not (pivot.terms or pivot.constant):
            found += [_primitive(tag)] if tag.terms else []
            continue
        variable = max(pivot.terms, key=by_age, default=None)
        scale = _coefficient(pivot, variable)
        rows = [
            (left * scale - pivot * factor, right * scale - tag * factor)
            if factor
            else (left, right)
            for left, right in rows
            for factor in [_coefficient(left, variable)]
        ]
    return found


def _coefficient(form: Form, variable: Variable | None) -> int:
    return form.terms.get(variable, 0) if variable else form.constant


def _eliminated(row: Form, pivot: Form, variable: Variable) -> Form:
    if factor := row.terms.get(variable):
        return _primitive(row * pivot.terms[variable] - pivot * factor)
    return row


def _primitive(form: Form) -> Form:
    return form.divided(gcd(form.content, form.constant) or 1)
