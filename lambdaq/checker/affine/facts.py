"""What is known of some variables at one place in a program."""

from collections.abc import Mapping

from lambdaq.checker.affine.conditions import (
    FALSE,
    TRUE,
    Atom,
    Condition,
    all_of,
    conjuncts,
    negation,
    not_negative,
    substituted,
    variables_in,
)
from lambdaq.checker.affine.forms import Form, Variable, by_age
from lambdaq.checker.affine.solver import Failure, Point, solve

# Past these the oldest are forgotten, which can only leave more undecided.
_MAX_CONDITIONS = 48
_MAX_DISJUNCTIONS = 8


class Facts:
    """Some conditions that all hold. It never changes.

    An equation gives its newest variable a value in `solved`. No such variable appears in a value,
    or in the other `conditions`.
    """

    __slots__ = ("conditions", "has_forgotten", "solved")

    def __init__(
        self,
        solved: Mapping[Variable, Form] | None = None,
        conditions: tuple[Condition, ...] = (),
        *,
        has_forgotten: bool = False,
    ) -> None:
        self.has_forgotten = has_forgotten
        self.solved = solved or {}
        self.conditions = conditions

    def normal(self, form: Form) -> Form:
        """The same number, in the oldest variables that can say it."""
        return form.substituted(self.solved)

    def simplified(self, condition: Condition) -> Condition:
        return condition if condition is TRUE else substituted(condition, self.solved)

    def given(self, condition: Condition) -> "Facts":
        if (condition := self.simplified(condition)) is TRUE:
            return self
        solved, known = self.solved, all_of(*self.conditions, condition)
        while equation := _solvable(known):
            variable, value = equation
            solved = {v: form.substituted({variable: value}) for v, form in solved.items()}
            solved[variable] = value
            natural = not_negative(value) if variable.natural else TRUE
            known = all_of(substituted(known, {variable: value}), natural)
        kept = _newest(parts := conjuncts(known))
        return Facts(solved, kept, has_forgotten=self.has_forgotten or len(kept) < len(parts))

    def allow(self, condition: Condition) -> bool:
        """False only if the condition cannot hold."""
        return self._solve(condition) is not Failure.IMPOSSIBLE

    def prove(self, condition: Condition) -> bool:
        return condition is TRUE or not self.allow(negation(self.simplified(condition)))

    def example(self, condition: Condition) -> Point | None:
        """Values at which it holds, for its variables and those that are tied to them."""
        found = self._solve(condition)
        # What was forgotten might have ruled them out.
        return None if isinstance(found, Failure) or self.has_forgotten else found

    def _solve(self, condition: Condition) -> Point | Failure:
        if (condition := self.simplified(condition)) is TRUE:
            return {}
        if condition is FALSE:
            return Failure.IMPOSSIBLE
        tied, bearing = set(variables_in(condition)), [condition]
        others = [(other, variables_in(other)) for other in self.conditions]
        while near := [pair for pair in others if not tied.isdisjoint(pair[1])]:
            others = [pair for pair in others if tied.isdisjoint(pair[1])]
            for other, variables in near:
                bearing.append(other)
                tied.update(variables)
        return solve(bearing)


NO_FACTS = Facts()


def _newest(conditions: tuple[Condition, ...]) -> tuple[Condition, ...]:
    if len(conditions) <= _MAX_DISJUNCTIONS:
        return conditions
    disjunctions = [k for k, part in enumerate(conditions) if not isinstance(part, Atom)]
    dropped = disjunctions[:-_MAX_DISJUNCTIONS]
    return tuple([part for k, part in enumerate(conditions) if k not in dropped][-_MAX_CONDITIONS:])


def _solvable(known: Condition) -> tuple[Variable, Form] | None:
    for part in conjuncts(known):
        if not (isinstance(part, Atom) and part.is_equation):
            continue
        if units := [v for v, c in part.form.terms.items() if abs(c) == 1]:
            return (variable := max(units, key=by_age)), part.form.solved_for(variable)
    return None
