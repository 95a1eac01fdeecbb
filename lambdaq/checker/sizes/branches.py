"""Makes one path, and one shape, of the branches of an `if` or a `case`."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from lambdaq.base.source import Span
from lambdaq.checker.affine.conditions import Atom, Condition, is_zero
from lambdaq.checker.affine.facts import Facts
from lambdaq.checker.affine.forms import Form, now
from lambdaq.checker.affine.hull import common_equations, projected
from lambdaq.checker.sizes.analysis import Analysis, NeverReturnsError
from lambdaq.checker.sizes.log import Path
from lambdaq.checker.types.shapes import NOTHING, Items, Number, Record, Shape


class _Outcome(NamedTuple):
    """How a branch that returns has ended."""

    shape: Shape
    path: Path


def new_equations(facts: Facts, earlier: Facts) -> list[Form]:
    """Forms that are zero by the facts, and that the earlier ones did not know to be."""
    solved = [v.form - value for v, value in facts.solved.items() if v not in earlier.solved]
    return solved + [c.form for c in facts.conditions if isinstance(c, Atom) and c.is_equation]


class Merge:
    """The meeting of some branches. It is made before the first of them is entered."""

    def __init__(self, analysis: Analysis, at: Span) -> None:
        self._analysis = analysis
        self._outer = analysis.path
        self._moment = now()
        self._at = at
        self._outcomes: list[_Outcome] = []
        # Whether a branch that can be entered never returns.
        self._has_dead_end = False
        # For each branch, the equations that give the new variables their values.
        self._values: list[list[Form]] = []

    def branch(
        self,
        condition: Condition,
        is_exact: bool,
        body: Callable[[], Shape],
        after: Path | None = None,
    ) -> None:
        """`after` is what is known once the earlier branches have not been taken."""
        analysis = self._analysis
        analysis.path = after or self._outer
        try:
            analysis.enter_branch(condition, is_exact=is_exact)
        except NeverReturnsError:
            return
        try:
            self._outcomes.append(_Outcome(body(), analysis.path))
        except NeverReturnsError:
            self._has_dead_end = True

    def result(self) -> Shape:
        analysis, outer, outcomes = self._analysis, self._outer, self._outcomes
        analysis.path = outer
        if not outcomes:
            raise NeverReturnsError
        if len(outcomes) == 1:
            shape, path = outcomes[0]
            is_exact = path.is_exact if self._has_dead_end else outer.is_exact
            analysis.path = outer._replace(facts=path.facts, is_exact=is_exact)
            return shape
        self._values = [[] for _ in outcomes]
        since = now()
        shape = self._merged([outcome.shape for outcome in outcomes])
        analysis.path = outer._replace(is_exact=outer.is_exact and not self._has_dead_end)
        if self._values[0] or analysis.frame.is_recursive:
            branches = [
                projected(
                    [*new_equations(path.facts, outer.facts), *values],
                    lambda variable: not self._moment < variable.age < since,
                )
                for (_, path), values in zip(outcomes, self._values, strict=True)
            ]
            analysis.spend(sum(map(len, branches)) ** 2 // len(branches))
            for form in common_equations(branches):
                analysis.learn(is_zero(form))
        return shape

    def _merged(self, shapes: Sequence[Shape]) -> Shape:
        first = shapes[0]
        if len(lists := [s for s in shapes if type(s) is Items and s.length]) == len(shapes):
            length = self._size([items.length for items in lists if items.length], natural=True)
            return Items(length, self._joined([items.element for items in lists]), self._at)
        if len(numbers := [s.value for s in shapes if type(s) is Number]) == len(shapes):
            return Number(self._size(numbers, natural=False))
        if type(first) is Record:
            rows = [
                s.parts for s in shapes if type(s) is Record and len(s.parts) == len(first.parts)
            ]
            if len(rows) == len(shapes):
                return Record(tuple([self._merged(column) for column in zip(*rows, strict=True)]))
        return self._analysis.opened(self._joined(shapes), self._at)

    def _size(self, forms: Sequence[Form], *, natural: bool) -> Form:
        if forms[0].is_older_than(self._moment) and all(form == forms[0] for form in forms):
            return forms[0]
        size = self._analysis.unknown(self._at, natural=natural)
        for (_, path), values, form in zip(self._outcomes, self._values, forms, strict=True):
            values.append(size - path.facts.normal(form))
        return size

    def _joined(self, shapes: Sequence[Shape]) -> Shape:
        analysis = self._analysis
        total: Shape = NOTHING
        for (_, path), shape in zip(self._outcomes, shapes, strict=True):
            analysis.path = path
            shape = analysis.closed(shape, self._moment)
            analysis.path = self._outer
            total = analysis.joined(total, shape)
        return total
