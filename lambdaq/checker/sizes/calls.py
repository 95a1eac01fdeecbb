"""Calls a function on shapes: matches the arguments to its summary, and finds its result.

For `zip : [a; n] -> [b; n] -> [(a, b); n]` on lists of `k` and `k + 1` items, the first gives
`n = k`, and the second is then the demand `k + 1 = k`.

A type variable stands for the join of all that is given for it. Functions add to that, so they are
called until it stops growing. That is how `when b f qs` keeps a length just if `f` does.
"""

from collections.abc import Hashable, Sequence
from contextlib import nullcontext
from dataclasses import dataclass
from functools import partial
from math import inf

from lambdaq.base.source import Span
from lambdaq.base.tuples import new_tuple
from lambdaq.checker.affine.conditions import TRUE, at_least, equal, is_zero, not_negative
from lambdaq.checker.affine.forms import Form, Variable, now
from lambdaq.checker.errors.sizes import Claim
from lambdaq.checker.sizes.analysis import Analysis, NeverReturnsError, RefutedCallError
from lambdaq.checker.sizes.log import Demand, Demander, Entry, Judgement, Side, Verdict
from lambdaq.checker.sizes.skeletons import has_sizes
from lambdaq.checker.types.shapes import (
    NOTHING,
    UNKNOWN,
    Argument,
    Blank,
    Function,
    Generic,
    Holder,
    Items,
    Number,
    Record,
    Shape,
    Summary,
    changed,
    substituted,
)
from lambdaq.syntax import ast

_MAX_ROUNDS = 6


def apply(
    analysis: Analysis, function: Shape, arguments: Sequence[Argument], at: Span, by: ast.Node
) -> Shape:
    """`by` makes the demands of a function that is known only by a written type."""
    while arguments:
        analysis.spend()
        if type(function) is Summary:
            function = callee(analysis, function, Demander(by, is_written=True, is_own=True))
        if type(function) is not Function:
            for argument in arguments:
                analysis.lose(argument.shape)
            return UNKNOWN
        arity, run, _, holds = function
        if holds:
            arguments = (*holds, *arguments)
        if len(arguments) == arity:
            return run(arguments, at)
        if len(arguments) < arity:
            return Function(arity, run, now(), tuple(arguments))
        function, arguments = run(arguments[:arity], at), arguments[arity:]
    return function


def callee(analysis: Analysis, summary: Summary, by: Demander) -> Function:
    run = partial(call, analysis, summary, by)
    return new_tuple(Function, (len(summary.parameters), run, now(), ()))


def call(
    analysis: Analysis,
    summary: Summary,
    by: Demander,
    arguments: Sequence[Argument],
    at: Span,
    *,
    always_calls: bool = False,
) -> Shape:
    """If it `always_calls` the functions that it is given, what they demand is demanded."""
    while True:
        match = Match(analysis, by, at, summary.variables, always_calls=always_calls)
        mark, path = len(analysis.log), analysis.path
        for position, (shape, place) in enumerate(arguments):
            match.add(summary.parameters[position], shape, place)
        if not summary.otherwise or match.meets_assumptions(summary, arguments):
            break
        del analysis.log[mark:]
        analysis.path, summary = path, summary.otherwise
    match.settle(summary.bounds)
    if match.always_fails and analysis.is_iterating:
        raise RefutedCallError
    if not summary.returns:
        raise NeverReturnsError
    for form in summary.ensures:
        if not analysis.facts.allow(ensured := is_zero(match.size(form))):
            raise NeverReturnsError
        analysis.learn(ensured)
    return match.result(summary.result)


@dataclass(slots=True, eq=False)
class _Equation:
    """A size in the summary, and the one that it is given."""

    pattern: Form
    given: Form
    # The list, if it is a list's length.
    of: Items | None
    at: Span
    # Set for the items of a list or a `data` value, of which there may be none.
    is_for_each: bool
    # Unset if the size may differ from item to item, or call to call, and so decides nothing.
    can_bind: bool = True

    @property
    def found(self) -> Side:
        return new_tuple(Side, (self.given, self.of.origin if self.of else self.at, self.of))


class Match:
    """The values that one use gives to the variables of a summary or an annotation."""

    def __init__(
        self,
        analysis: Analysis,
        by: Demander,
        at: Span,
        variables: Sequence[Variable] = (),
        *,
        always_calls: bool = False,
        claim: Claim = Claim.LENGTH,
    ) -> None:
        self._analysis = analysis
        self._by = by
        self._at = at
        self._always_calls = always_calls
        self._claim = claim
        self._variables = variables
        self.sizes: dict[Variable, Form] = {}
        self._sources: dict[Variable, _Equation] = {}
        self._generics: dict[Hashable, Shape] = {}
        self._equations: list[_Equation] = []
        self._functions: list[tuple[Summary, Shape, Span]] = []
        # What a function gives is closed at this moment, since each call may give something else.
        self._moment: int | None = None
        self._read: set[Hashable] = set()
        self._has_grown = False
        self._is_refuted = False
        # Unlike a refutation for the items of a list, of which there may be none.
        self.always_fails = False

    def add(self, pattern: Shape, shape: Shape, at: Span, *, is_for_each: bool = False) -> None:
        """Matches a value to its place. The demands wait for `settle`."""
        analysis = self._analysis
        if shape is NOTHING:
            return
        if type(pattern) is Generic:
            self._supply(pattern.key, shape)
        elif type(pattern) is Items:
            items, element = analysis.items(shape, at), pattern.element
            if pattern.length:
                assert items.length
                is_fresh = type(shape) is not Items or not shape.length
                self._equate(
                    _Equation(pattern.length, items.length, items, at, is_for_each), is_fresh
                )
            if items.listed and has_sizes(element):
                for item in items.listed:
                    self.add(element, *item, is_for_each=is_for_each)
            elif type(element) is not Blank or type(items.element) is not Blank:
                self.add(element, analysis.element(items), at, is_for_each=True)
        elif type(pattern) is Blank:
            analysis.lose(shape)
        elif type(pattern) is Record or type(pattern) is Holder:
            is_for_each |= type(pattern) is Holder
            given = shape.parts if type(shape) is Record or type(shape) is Holder else ()
            fits = len(given) == len(pattern.parts)
            for position, part in enumerate(pattern.parts):
                self.add(part, given[position] if fits else UNKNOWN, at, is_for_each=is_for_each)
        elif type(pattern) is Number:
            value = analysis.number(Argument(shape, at))
            equation = _Equation(pattern.value, value, None, at, is_for_each)
            self._equate(equation, is_fresh=type(shape) is not Number)
        elif type(pattern) is Summary:
            self._functions.append((pattern, shape, at))

    def meets_assumptions(self, summary: Summary, arguments: Sequence[Argument]) -> bool:
        analysis = self._analysis
        self._bind()
        if not all(analysis.hope_for(self.size(form)) for form in summary.assumes):
            return False
        for position, kept in summary.keeps:
            mark, trial = len(analysis.log), Match(analysis, self._by, self._at)
            trial.add(changed(kept, self.size, lambda _: UNKNOWN), *arguments[position])
            trial.settle()
            judged = [e for e in analysis.log[mark:] if type(e) is Judgement]
            if any(e.demand.by is self._by and e.verdict is not Verdict.PROVED for e in judged):
                return False
        return True

    def settle(self, bounds: Sequence[Form] = ()) -> None:
        """Makes the demands."""
        if self._equations:
            self._demand_equations(self._claim)
        for variable in self._sources:
            # A length is plainly not negative, and most sizes are one.
            is_plain = not variable.natural or not_negative(self.sizes[variable]) is TRUE
            if not (is_plain or self._is_refuted):
                self._demand_bound(variable.form)
        for bound in bounds:
            if not self._is_refuted:
                self._demand_bound(bound)
        if self._functions:
            self._call_functions()

    def size(self, form: Form) -> Form:
        """A variable that nothing has decided is left unknown."""
        if form.variable in self.sizes:
            return self.sizes[form.variable]
        for variable in form.terms:
            if variable not in self.sizes and variable in self._variables:
                self.sizes[variable] = self._analysis.unknown(self._at, natural=variable.natural)
        size = form.substituted(self.sizes)
        return self._analysis.unknown(self._at) if size.is_huge else size

    def instance(self, pattern: Shape) -> Shape:
        """A closed shape."""
        if type(pattern) is Generic:
            self._read.add(pattern.key)
            return self._generics.get(pattern.key, NOTHING)
        if type(pattern) is Items:
            length = pattern.length
            source = self._sources.get(length.variable) if length and length.variable else None
            kept = source.of if source and source.pattern.variable else None
            length = None if self._is_refuted else length and self.size(length)
            origin = kept.origin if kept else self._at
            return new_tuple(Items, (length, self.instance(pattern.element), origin, ()))
        if type(pattern) is Record or type(pattern) is Holder:
            return type(pattern)(tuple([self.instance(part) for part in pattern.parts]))
        if type(pattern) is Blank:
            return pattern
        return changed(pattern, self.size, self._leaf)

    def result(self, pattern: Shape) -> Shape:
        if type(pattern) is Record:
            return Record(tuple([self.result(part) for part in pattern.parts]))
        return self._analysis.opened(self.instance(pattern), self._at)

    def _leaf(self, leaf: Shape) -> Shape:
        return UNKNOWN if type(leaf) is Generic else leaf

    # Sizes

    def _equate(self, equation: _Equation, is_fresh: bool) -> None:
        is_passing = self._moment is not None and not equation.given.is_older_than(self._moment)
        if is_passing or (equation.is_for_each and is_fresh):
            equation.can_bind = False
        elif not self._equations:
            # Nothing is ahead of it, so most equations need never wait.
            variable = self._sole_open_variable(equation.pattern)
            if variable and equation.pattern.terms[variable] == 1:
                self._solve(equation, variable)
                return
        self._equations.append(equation)

    def _bind(self) -> None:
        """Solves each equation that has one open variable, the simplest first."""
        while solvable := self._simplest():
            equation, variable = solvable
            if self._solve(equation, variable):
                self._equations.remove(equation)

    def _simplest(self) -> tuple[_Equation, Variable] | None:
        """Of the equations with one open variable, the first in which it has the least factor."""
        best, least = None, inf
        for equation in self._equations:
            variable = self._sole_open_variable(equation.pattern)
            if variable and equation.can_bind:
                if (factor := abs(equation.pattern.terms[variable])) == 1:
                    return equation, variable
                if factor < least:
                    best, least = (equation, variable), factor
        return best

    def _sole_open_variable(self, pattern: Form) -> Variable | None:
        found = None
        for variable in pattern.terms:
            if variable not in self.sizes and variable in self._variables:
                if found:
                    return None
                found = variable
        return found

    def _solve(self, equation: _Equation, variable: Variable) -> bool:
        """Gives the variable a size. False if that was rounded, so that the equation may fail."""
        self._sources[variable] = equation
        pattern, total = equation.pattern, equation.given
        coefficient = pattern.terms[variable]
        if len(pattern.terms) > 1:
            total -= pattern.without(variable).substituted(self.sizes)
        elif pattern.constant:
            total -= pattern.constant
        if coefficient == 1:
            self.sizes[variable] = total
            return True
        total, factor = total if coefficient > 0 else -total, abs(coefficient)
        is_exact = not (total.content % factor or total.constant % factor)
        self.sizes[variable] = total.divided(factor) if is_exact else self._quotient(total, factor)
        return is_exact

    def _quotient(self, total: Form, divisor: int) -> Form:
        """Rounded down. It is as much the signature's, or the parameters', as the total is."""
        analysis = self._analysis
        total = analysis.facts.normal(total)
        quotient = Variable(rigid=all(variable.rigid for variable in total.terms))
        if analysis.can_pass_on(total.terms):
            quotient.natural = not_negative(total) is TRUE
            analysis.frame.parameters[quotient] = None
        analysis.learn(at_least(total, quotient.form * divisor))
        analysis.learn(at_least(quotient.form * divisor + (divisor - 1), total))
        return quotient.form

    def _demand_equations(self, claim: Claim) -> None:
        self._bind()
        equations, self._equations = self._equations, []
        for equation in equations:
            demand = self._equation_demand(equation, claim)
            if equation.is_for_each:
                with self._analysis.perhaps():
                    self._is_refuted |= not self._analysis.demand(demand)
            elif not self._analysis.demand(demand):
                self._is_refuted = True
                self.always_fails |= claim is self._claim

    def _equation_demand(self, equation: _Equation, claim: Claim) -> Demand:
        pattern, found, at = equation.pattern, equation.found, equation.at
        size = self.size(pattern)
        source = next(filter(None, map(self._sources.get, pattern.terms)), None)
        if equation in self._sources.values():
            claim, wanted = Claim.MULTIPLE, Side(pattern)
        elif not found.of:
            claim, wanted = Claim.NUMBER, Side(size)
        elif source and source.of and claim is Claim.LENGTH and source.pattern == pattern:
            claim, wanted, at = Claim.SAME, source.found, self._at
        else:
            wanted = source.found if source and source.given == size else Side(size)
        return Demand(equal(size, found.form), claim, self._by, at, wanted, found)

    def _demand_bound(self, bound: Form) -> None:
        """Words it as a limit on the last argument that it depends on, a list for preference."""
        value = self.size(bound)
        if (condition := not_negative(value)) is TRUE:
            return
        demand = Demand(condition, Claim.NOT_NEGATIVE, self._by, self._at, Side(value), Side(value))
        sources = [(v, self._sources[v]) for v in bound.terms if v in self._sources]
        for variable, source in sorted(sources, key=lambda pair: bool(pair[1].of)):
            pattern, found, at = source.pattern, source.found, source.at
            if (ratio := pattern.terms[variable] / bound.terms[variable]) >= 1 and ratio % 1 == 0:
                claim = Claim.LONG_ENOUGH if found.of else Claim.LARGE_ENOUGH
            elif ratio == -1:
                claim = Claim.SHORT_ENOUGH if found.of else Claim.SMALL_ENOUGH
            else:
                continue
            limit = Side(found.form - value * int(ratio))
            is_equation = bool(bound.variable and found.of and self._by.is_written)
            demand = Demand(condition, claim, self._by, at, limit, found, is_equation)
        self._is_refuted |= not self._analysis.demand(demand)

    # Type variables and functions

    def _supply(self, key: Hashable, shape: Shape) -> None:
        if self._moment is not None:
            shape = self._analysis.closed(shape, self._moment)
        before = self._generics.get(key, NOTHING)
        if shape is not before:
            after = shape if before is NOTHING else self._analysis.joined(before, shape)
            self._generics[key] = after
            self._has_grown |= after is not before and key in self._read

    def _call_functions(self) -> None:
        """Only the last round counts, in which each is called on all that it could be given."""
        analysis, functions = self._analysis, self._functions
        mark, path, sizes = len(analysis.log), analysis.path, self.sizes
        was_refuted = self._is_refuted
        for round_ in range(_MAX_ROUNDS + 1):
            del analysis.log[mark:]
            analysis.path, self.sizes, self._is_refuted = path, dict(sizes), was_refuted
            if round_ == _MAX_ROUNDS:
                self._generics = dict.fromkeys([*self._generics, *self._read], UNKNOWN)
            self._read, self._has_grown, self._functions = set(), False, list(functions)
            while self._functions:
                self._call_function(*self._functions.pop(0))
            if not self._has_grown:
                return

    def _call_function(self, pattern: Summary, function: Shape, at: Span) -> None:
        analysis = self._analysis
        given = [self.instance(parameter) for parameter in pattern.parameters]
        if NOTHING in given or self._is_refuted:
            return
        if function is UNKNOWN and type(pattern.result) is Generic and not has_sizes(pattern):
            # As with `map H`: nothing is demanded, and nothing is known of what it gives.
            for shape in given:
                analysis.lose(shape)
            self._supply(pattern.result.key, UNKNOWN)
            return
        moment, mark = now(), len(analysis.log)
        # Its own variables take new values at each call.
        fresh = {v: analysis.unknown(at, natural=v.natural) for v in pattern.variables}
        sized = has_sizes(pattern)
        doubt = nullcontext() if self._always_calls else analysis.perhaps(is_exact=sized)
        with doubt, analysis.iterating():
            given = [substituted(shape, fresh) for shape in given]
            arguments = [Argument(analysis.opened(shape, at), at) for shape in given]
            result = apply(analysis, function, arguments, at, self._by.node)
            self._moment = moment
            self.sizes.update(fresh)
            self.add(pattern.result, result, at)
            self._demand_equations(Claim.GIVES)
        self._moment = None
        if sized and self._by.is_written:
            analysis.log[mark:] = [_as_written(entry) for entry in analysis.log[mark:]]


def _as_written(entry: Entry) -> Entry:
    """What a function demands of a written size is as binding as that size."""
    if type(entry) is not Judgement:
        return entry
    demand = entry.demand
    return entry._replace(demand=demand._replace(by=demand.by._replace(is_written=True)))
