"""Lists the terms for a hole: the calls of `scope`, and the forms that open a new scope.

Those are a lambda, a `let` that takes a tuple apart, and a `case`. The terms in a new scope are
listed once, whatever value its variables are then bound to.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property, partial

from lambdaq.checker.types.terms import BIT
from lambdaq.ide.actions import terms
from lambdaq.ide.actions.term_search import costs
from lambdaq.ide.actions.term_search.goal import Goal
from lambdaq.ide.actions.term_search.patterns import Pattern, PatternMaker, depths, variants
from lambdaq.ide.actions.term_search.pieces import Candidate, Piece, is_base, items_of
from lambdaq.ide.actions.term_search.rules import TUPLE
from lambdaq.ide.actions.term_search.scope import Priced, Scope, Search
from lambdaq.ide.actions.term_search.tables import Row, Table, joined
from lambdaq.ide.type_patterns import Shape, holds_linear, uncurried

# How many lambdas, `let`s and `case`s may be around a term.
_MAX_NESTING = 3
_MAX_ARMS = 6
# The tables whose terms are offered as they stand keep so many times more.
_OUTERMOST_WIDENING = 3


def terms_by_cost(search: Search) -> Callable[[int], Sequence[Candidate]]:
    """Gives the terms that have a cost. That may raise OutOfStepsError."""
    goal = search.goal
    scope = _NestedScope(search, goal.scope, sum(goal.penalties), nesting=0, first_to_open=0)
    return scope.bodies(goal.shape, is_last=True).at


def closed(candidate: Candidate, variables: Iterable[Piece], goal: Goal) -> Priced | None:
    """The term, once it has discarded the linear variables that it leaves. None if it may not."""
    term, surcharge = candidate.term, 0
    for variable in variables:
        if variable.linear and not variable.mark & candidate.used:
            if not goal.may_discard:
                return None
            term = terms.let(terms.discarding(variable.text), term)
            surcharge += costs.DISCARD
    return candidate._replace(term=term, threaded=0) if surcharge else candidate, surcharge


class _NestedScope(Scope):
    """A scope that opens others. It takes tuples apart in order, from the mark `first_to_open`."""

    def __init__(
        self,
        search: Search,
        variables: Sequence[Piece],
        telling: int,
        nesting: int,
        first_to_open: int,
    ) -> None:
        super().__init__(search, variables, telling)
        self._nesting = nesting
        self._first_to_open = first_to_open
        self._widening = 1 if nesting else _OUTERMOST_WIDENING
        self._next_mark = 1 << max([self.telling, *(v.mark for v in variables)]).bit_length()
        self._inner: dict[object, Table[Candidate]] = {}
        self._arm_rows: dict[tuple[Piece, Shape, int], Table[Row]] = {}

    def bodies(self, shape: Shape, *, is_last: bool) -> Table[Candidate]:
        """Terms that may also take values apart. Only one that `is_last` can have arms."""

        def make(cost: int) -> Iterator[Priced]:
            yield from self.calls(shape, cost)
            if self._nesting < _MAX_NESTING:
                yield from self._lambdas(shape, cost, is_last=is_last)
                yield from self._lets(shape, cost)
                yield from self._cases(shape, cost) if is_last else ()

        return self.table(shape, make, self._widening)

    def argument_forms(self, shape: Shape, cost: int) -> Iterator[Priced]:
        yield from self.calls(shape, cost)
        parameters, (*_, result) = uncurried(shape, {})
        # Here a function from qubits to the same is better written without a lambda.
        is_gate = parameters == [result] and holds_linear(result, {})
        if self._nesting < _MAX_NESTING - 1 and not is_gate:
            yield from self._lambdas(shape, cost, is_last=False)

    def _lambdas(self, shape: Shape, cost: int, *, is_last: bool) -> Iterator[Priced]:
        parameters, (*_, result) = uncurried(shape, {})
        for choice in depths(parameters) if parameters else ():
            self.search.steps.spend(len(parameters) ** 2)
            if (left := cost - costs.BINDING - sum(choice)) < 1:
                continue
            patterns = self._patterns(parameters, choice)
            texts = [pattern.text for pattern in patterns]
            for body in self._under(patterns, result, is_last=is_last).at(left):
                # The name alone says the same, or a chain of `>>` does.
                words = body.term.text.split(" ")
                is_chain = body.threaded == self._next_mark and not (texts[1:] or body.is_bare)
                if not (is_chain or (words[1:] == texts and words[0] not in texts)):
                    term, is_identity = terms.function(texts, body.term), words == texts
                    whole = body._replace(term=term, head=None, threaded=0)
                    yield whole._replace(is_made_up=is_identity), costs.IDLE * is_identity

    # Taking a tuple apart

    def _lets(self, shape: Shape, cost: int) -> Iterator[Priced]:
        for value_shape, variable in self._tuples:
            values = partial(self._values_to_open, value_shape, variable)
            for (depth,) in depths([value_shape]):
                if not 0 < depth < cost - 1:
                    continue
                (pattern,) = self._patterns([value_shape], (depth,))
                bodies = self._under([pattern], shape, opened=variable).at
                for value, body in joined(values, 1, bodies, cost - depth, self.search.steps):
                    if not value.used & body.used & self.linear:
                        term = terms.let(f"{pattern.text} = {value.term.text}", body.term)
                        used, gates = value.used | body.used, value.gates | body.gates
                        yield Candidate(term, used, None, gates, value.disorder + body.disorder), 0

    @cached_property
    def _tuples(self) -> list[tuple[Shape, Piece | None]]:
        """Each type that there is reason to take apart, with the variable if it is not a call's."""
        found: list[tuple[Shape, Piece | None]] = [
            (piece.shape, piece)
            for piece in self.variables
            if items_of(piece.shape) and piece.mark >= self._first_to_open
        ]
        results = (uncurried(piece.shape, {})[1][-1] for piece in self.variables)
        return found + [(result, None) for result in dict.fromkeys(filter(items_of, results))]

    def _values_to_open(self, shape: Shape, variable: Piece | None, cost: int) -> list[Candidate]:
        found = self.arguments(shape).at(cost) if cost == 1 or not variable else ()
        if variable:
            return [value for value in found if value.head is variable]
        return [value for value in found if not value.is_bare and value.head is not TUPLE]

    # Taking a bit, a list or a `data` value apart

    def _cases(self, shape: Shape, cost: int) -> Iterator[Priced]:
        for subject, arms in self._arms.items():
            for row in self._first_arms(subject, shape, len(arms), cost - costs.BINDING - 1):
                bodies = [body.term for body in row.items]
                is_identity = [body.text for body in bodies] == [arm.text for arm in arms]
                if is_identity or (bodies[1:] and len(set(bodies)) == 1):
                    continue
                whole = Candidate(bodies[0], row.used | subject.mark, disorder=row.disorder)
                if is_base(subject.shape, BIT):
                    is_quantum = row.used & self.linear or any(body.gates for body in row.items)
                    # For qubits `when` says it better, and for constants the bit itself may.
                    surcharge = costs.IDLE * bool(is_quantum or not row.used)
                    yield whole._replace(term=terms.conditional(subject.text, *bodies)), surcharge
                else:
                    pairs = [(arm.text, body) for arm, body in zip(arms, bodies, strict=True)]
                    yield whole._replace(term=terms.case(subject.text, pairs)), 0

    @cached_property
    def _arms(self) -> dict[Piece, list[Pattern]]:
        """For each variable that there is reason to take apart."""
        found = {}
        for subject in (piece for piece in self.variables if piece.mark & self.telling):
            forms = variants(self.search.goal.context.module, subject.shape)
            if is_base(subject.shape, BIT):
                found[subject] = [Pattern("1"), Pattern("0")]
            elif 0 < len(forms) <= _MAX_ARMS:
                found[subject] = [self._pattern_maker().variant(subject, *form) for form in forms]
        return found

    def _first_arms(self, subject: Piece, shape: Shape, count: int, cost: int) -> Sequence[Row]:
        """The bodies of so many arms, which all consume the same qubits."""
        if not count or cost < count:
            return () if count or cost else (Row(),)

        def make(cost: int) -> Iterator[tuple[Row, int]]:
            rows = partial(self._first_arms, subject, shape, count - 1)
            bodies = self._under([self._arms[subject][count - 1]], shape, opened=subject).at
            for row, body in joined(rows, count - 1, bodies, cost, self.search.steps):
                if not (row.items and (row.used ^ body.used) & self.linear):
                    yield row.and_then(body), 0

        if (key := (subject, shape, count)) not in self._arm_rows:
            self._arm_rows[key] = Table(make, self.telling, self.search.breadth)
        return self._arm_rows[key].at(cost)

    # New scopes

    def _under(
        self,
        patterns: Sequence[Pattern],
        shape: Shape,
        *,
        opened: Piece | None = None,
        is_last: bool = False,
    ) -> Table[Candidate]:
        """Terms in the scope of the patterns, which have answered for the variables of those."""
        if (key := (*patterns, shape, opened, is_last)) in self._inner:
            return self._inner[key]
        bound = [variable for pattern in patterns for variable in pattern.variables]
        marks = sum(variable.mark for variable in bound)
        variables = [*(piece for piece in self.variables if piece is not opened), *bound]
        # A lambda takes its own parameters apart, so no `let` need.
        first_to_open = opened.mark if opened else self._next_mark << len(bound)
        inner = _NestedScope(
            self.search, variables, self.telling | marks, self._nesting + 1, first_to_open
        )
        bodies = inner.bodies(shape, is_last=is_last)
        rebuilt = [text for pattern in patterns for text in pattern.opened]

        def make(cost: int) -> Iterator[Priced]:
            for body in bodies.at(cost):
                is_idle = any(text in body.term.text for text in rebuilt)
                if not is_idle and (priced := closed(body, reversed(bound), self.search.goal)):
                    unused = sum(not (v.linear or v.mark & body.used) for v in bound)
                    whole = priced[0]._replace(used=body.used & ~marks)
                    yield whole, priced[1] + costs.UNUSED * unused

        self._inner[key] = self.table(shape, make, self._widening)
        return self._inner[key]

    def _patterns(self, shapes: Sequence[Shape], choice: Sequence[int]) -> list[Pattern]:
        maker = self._pattern_maker()
        return [maker.pattern(shape, depth) for shape, depth in zip(shapes, choice, strict=True)]

    def _pattern_maker(self) -> PatternMaker:
        goal = self.search.goal
        return PatternMaker(self.variables, goal.taken, self._next_mark, is_sampled=goal.is_sampled)
