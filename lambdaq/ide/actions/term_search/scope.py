"""Lists the calls that give a type, the cheapest first. None uses a linear variable twice.

There is a table for each type in each scope. Its terms of one cost are made from cheaper ones in
other tables, so no term is built twice. Of the terms that use the same variables only the first few
are kept, since the rest could not make a better whole. Effects and one-shot functions are only
roughly followed: the checker has the last word on each result.

With `b : Bit` and `q : Qubit`, the table for `Qubit` has `q` at cost 1 and `H q` at 3. At 6 the
rule for `when` takes `b`, `X` and `q` from the tables for its three parameters.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import compress
from typing import NamedTuple, TypeAlias

from lambdaq.checker.types.terms import BIT, INT, LIST
from lambdaq.ide.actions.term_search import costs, samples
from lambdaq.ide.actions.term_search.calls import Marks, called
from lambdaq.ide.actions.term_search.goal import Goal
from lambdaq.ide.actions.term_search.pieces import Candidate, Piece, is_base, is_function
from lambdaq.ide.actions.term_search.rules import TUPLE, Rule
from lambdaq.ide.actions.term_search.tables import Breadth, Row, Steps, Table, joined
from lambdaq.ide.type_patterns import Formed, Shape

# A candidate, with what it costs beyond its parts.
Priced: TypeAlias = tuple[Candidate, int]


class Search(NamedTuple):
    """What the scopes of one search share."""

    goal: Goal
    breadth: Breadth
    steps: Steps


class Scope:
    """Some variables, and the tables of the terms that can be made with them.

    `telling` has the marks of those whose use makes a difference to how good a term is.
    """

    def __init__(self, search: Search, variables: Sequence[Piece], telling: int) -> None:
        self.search = search
        self.variables = variables
        self.linear = sum(piece.mark for piece in variables if piece.linear)
        self.telling = telling | self.linear
        recursive = sum(piece.mark for piece in variables if piece.recursion is not None)
        self._marks = Marks(self.linear, recursive)
        self._lacking = search.goal.rules.lacking(variables)
        self._terms: dict[Shape, Table[Candidate]] = {}
        self._rules: dict[Shape, list[list[Rule]]] = {}
        self._beginnings: dict[tuple[Shape, ...], Table[Row]] = {}
        self._rows: dict[tuple[tuple[Shape, ...], int], list[Row]] = {}

    def arguments(self, shape: Shape) -> Table[Candidate]:
        """The terms of a type that may be given to a function."""
        if shape not in self._terms:
            self._terms[shape] = self.table(shape, partial(self.argument_forms, shape))
        return self._terms[shape]

    def argument_forms(self, shape: Shape, cost: int) -> Iterator[Priced]:
        return self.calls(shape, cost)

    def table(
        self, shape: Shape, make: Callable[[int], Iterable[Priced]], widening: int = 1
    ) -> Table[Candidate]:
        by_value = is_base(shape, INT) or is_base(shape, BIT)
        return Table(make, self.telling, self.search.breadth.times(widening), by_value=by_value)

    def calls(self, shape: Shape, cost: int) -> Iterator[Priced]:
        """Also the names and literals, which are calls without arguments."""
        spend, speculation = self.search.steps.spend, self.search.breadth.speculation
        for piece, parameters in self._rules_within(shape, cost):
            is_unusual = piece.is_from_prelude and piece.cost >= costs.UNUSUAL
            left = cost - piece.cost
            if (left and not parameters) or (is_unusual and left > speculation):
                continue
            rows = self._whole_rows(parameters, left)
            spend(1 + len(rows))
            is_sampled = self.search.goal.is_sampled
            barred = piece.mark if piece.linear else 0
            for row in rows:
                if not row.used & barred and (call := called(piece, row.items, self._marks)):
                    yield _sampled(call, parameters, row, shape) if is_sampled else call

    def _rules_within(self, shape: Shape, cost: int) -> Iterator[Rule]:
        rules, spend = self.search.goal.rules, self.search.steps.spend
        if shape not in self._rules:
            spend(len(self.variables))
            self._rules[shape] = [list(rules.local(shape, self.variables))]
        by_cost = self._rules[shape]
        while (least_cost := len(by_cost)) <= cost:
            by_cost.append(list(rules.top_level(shape, self.variables, least_cost, self._lacking)))
            spend(1 + 2 * len(by_cost[-1]))
        return (rule for group in by_cost[: cost + 1] for rule in group)

    def _whole_rows(self, shapes: tuple[Shape, ...], cost: int) -> Sequence[Row]:
        """Every row is kept, since it is the function that tells which of them make sense."""
        if not shapes or cost < len(shapes):
            return () if shapes or cost else (Row(),)
        if (shapes, cost) not in self._rows:
            self._rows[shapes, cost] = list(self._joined(shapes, cost))
        return self._rows[shapes, cost]

    def _first_rows(self, shapes: tuple[Shape, ...], cost: int) -> Sequence[Row]:
        if not shapes:
            return self._whole_rows(shapes, cost)
        if shapes not in self._beginnings:

            def make(cost: int) -> Iterator[tuple[Row, int]]:
                return ((row, 0) for row in self._whole_rows(shapes, cost))

            self._beginnings[shapes] = Table(make, self.telling, self.search.breadth.times(2))
        return self._beginnings[shapes].at(cost)

    def _joined(self, shapes: tuple[Shape, ...], cost: int) -> Iterator[Row]:
        last = shapes[-1]
        # A function that may be called again cannot hold a qubit.
        is_reusable = is_function(last) and isinstance(last, Formed) and not last.linear
        barred = self.linear if is_reusable else 0
        rows, ends = partial(self._first_rows, shapes[:-1]), self.arguments(last).at
        for row, end in joined(rows, len(shapes) - 1, ends, cost, self.search.steps):
            if not end.used & (barred | row.used & self.linear):
                yield row.and_then(end)


def _sampled(call: Priced, parameters: Sequence[Shape], row: Row, result: Shape) -> Priced:
    whole, surcharge = call
    head, given = whole.head, [item.samples for item in row.items]
    if head is TUPLE:
        are_lists = [isinstance(shape, Formed) and shape.former is LIST for shape in parameters]
        return whole._replace(samples=samples.of_tuple(list(compress(given, are_lists)))), surcharge
    if head and not whole.samples and (head.is_from_prelude or head.text == "::"):
        found = samples.of_call(head.text, given)
        if not found and is_base(result, INT) and not samples.has_meaning(head.text):
            # Such as `measureInt qs`, which is no particular size.
            found = samples.arbitrary(whole.term.text)
        return whole._replace(samples=found), surcharge
    return call
