"""Finds whole numbers that meet some conditions, or shows that there are none.

Equations are substituted away, and inequalities go by Fourier-Motzkin elimination, rounded at each
step as in Pugh's Omega test. From `k >= 1`, `n - k >= 1` and `1 - n >= 0`, taking out `k` leaves
`n >= 2` and `n <= 1`, and taking out `n` then leaves `-1 >= 0`. So there is no solution. A
disjunction is split only if the solution of the rest breaks it.

It gives up rather than work for long, so each answer but UNSETTLED can be trusted.
"""

from collections.abc import Sequence
from enum import Enum, auto
from typing import TypeAlias

from lambdaq.checker.affine.conditions import (
    FALSE,
    Atom,
    Compound,
    Condition,
    all_of,
    conjuncts,
    holds_at,
    substituted,
    variables_in,
)
from lambdaq.checker.affine.forms import Form, Variable, by_age

_MAX_INEQUALITIES = 200
_MAX_STEPS = 400
# Values to try for a variable, where the first leaves no whole value for a later one.
_MAX_TRIES = 4


class Failure(Enum):
    IMPOSSIBLE = auto()
    UNSETTLED = auto()


Point: TypeAlias = dict[Variable, int]


def solve(conditions: Sequence[Condition]) -> Point | Failure:
    """A solution has small values, and gives one to each variable of the conditions."""
    whole = all_of(*conditions)
    variables = dict.fromkeys(variables_in(whole), 0)
    naturals = [Atom(variable.form, False) for variable in variables if variable.natural]
    found = _Search().cases(all_of(whole, *naturals))
    return found if isinstance(found, Failure) else variables | found


class _Search:
    def __init__(self) -> None:
        self._steps = 0

    def cases(self, whole: Condition) -> Point | Failure:
        if whole is FALSE:
            return Failure.IMPOSSIBLE
        parts = conjuncts(whole)
        found = self._conjunction([part for part in parts if isinstance(part, Atom)])
        if found is Failure.IMPOSSIBLE or self._steps > _MAX_STEPS:
            return found if isinstance(found, Failure) else Failure.UNSETTLED
        choices = [part for part in parts if isinstance(part, Compound)]
        if not isinstance(found, Failure):
            choices = [choice for choice in choices if not holds_at(choice, found)]
        if not choices:
            return found
        rest, failure = [part for part in parts if part is not choices[0]], Failure.IMPOSSIBLE
        for case in choices[0].parts:
            if not isinstance(found := self.cases(all_of(case, *rest)), Failure):
                return found
            failure = found if found is Failure.UNSETTLED else failure
        return failure

    def _conjunction(self, atoms: Sequence[Atom]) -> Point | Failure:
        self._steps += 1
        for atom in atoms:
            units = [v for v, c in atom.form.terms.items() if abs(c) == 1]
            if atom.is_equation and units:
                value = atom.form.solved_for(variable := max(units, key=by_age))
                found = self.cases(all_of(*[substituted(a, {variable: value}) for a in atoms]))
                if isinstance(found, Failure):
                    return found
                return found | {variable: value.value(found)}
        forms = [atom.form for atom in atoms] + [-atom.form for atom in atoms if atom.is_equation]
        naturals = {v: v.form for form in forms for v in form.terms if v.natural}
        return self._inequalities([*forms, *naturals.values()])

    def _inequalities(self, forms: Sequence[Form]) -> Point | Failure:
        """Each form is not to be negative."""
        stages: list[tuple[Variable, list[Form]]] = []
        while forms := _tightest(forms):
            if any(not form.terms for form in forms):
                return Failure.IMPOSSIBLE
            if len(forms) > _MAX_INEQUALITIES:
                return Failure.UNSETTLED
            variable = max((v for form in forms for v in form.terms), key=by_age)
            bounds = [form for form in forms if variable in form.terms]
            stages.append((variable, bounds))
            forms = [form for form in forms if variable not in form.terms] + [
                lower * -upper.terms[variable] + upper * lower.terms[variable]
                for lower in bounds
                if lower.terms[variable] > 0
                for upper in bounds
                if upper.terms[variable] < 0
            ]
        found = self._values(stages, {})
        return Failure.UNSETTLED if found is None else found

    def _values(self, stages: list[tuple[Variable, list[Form]]], point: Point) -> Point | None:
        """For the variables in the reverse of the order in which they were taken out."""
        if not stages:
            return point
        variable, bounds = stages[-1]
        limits = [(form.terms[variable], form.value(point)) for form in bounds]
        low = max((-(rest // c) for c, rest in limits if c > 0), default=None)
        high = min((rest // -c for c, rest in limits if c < 0), default=None)
        first = max(low or 0, 0) if high is None else min(max(low or 0, 0), high)
        for value in range(first, first + _MAX_TRIES):
            self._steps += value != first
            fits = (low is None or value >= low) and (high is None or value <= high)
            if not fits or self._steps > _MAX_STEPS:
                break
            if (found := self._values(stages[:-1], point | {variable: value})) is not None:
                return found
        return None


def _tightest(forms: Sequence[Form]) -> list[Form]:
    """Rounded, and without those that always hold or that another with the same terms implies."""
    kept: dict[frozenset[tuple[Variable, int]], Form] = {}
    for form in forms:
        if form.terms or form.constant < 0:
            rounded = form.divided(content) if (content := form.content) > 1 else form
            key = frozenset(rounded.terms.items())
            if key not in kept or rounded.constant < kept[key].constant:
                kept[key] = rounded
    return list(kept.values())
