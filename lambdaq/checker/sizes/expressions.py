"""The shape of each form of expression."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from typing import NamedTuple, TypeAlias, assert_never

from lambdaq.base.source import Span
from lambdaq.base.tuples import new_tuple
from lambdaq.checker.affine.conditions import Atom
from lambdaq.checker.affine.forms import Form, now
from lambdaq.checker.errors.general import MissingCase
from lambdaq.checker.sizes import numbers, patterns
from lambdaq.checker.sizes.analysis import NeverReturnsError
from lambdaq.checker.sizes.branches import Merge
from lambdaq.checker.sizes.calls import apply, callee
from lambdaq.checker.sizes.log import Demander, DirectCall, PossibleCases, Sighting
from lambdaq.checker.sizes.prelude_rules import INTEGER_RULES, RULES, Use
from lambdaq.checker.sizes.scope import Scope
from lambdaq.checker.sizes.skeletons import says_nothing
from lambdaq.checker.types.shapes import (
    NOTHING,
    UNKNOWN,
    Argument,
    Between,
    Blank,
    Function,
    Items,
    Number,
    Record,
    Shape,
    Summary,
    Text,
    Truth,
    forms_in,
)
from lambdaq.checker.types.symbols import PRELUDE
from lambdaq.checker.types.terms import (
    Con,
    Type,
    has_function,
    is_tuple,
    may_be_linear,
    resolved,
)
from lambdaq.syntax import ast

# A later arm does not learn that more than this many have failed to match.
_MAX_TESTED_ARMS = 8
# Of a longer list, only what its items have in common is known.
_MAX_LISTED = 8


class Tail(NamedTuple):
    """What becomes of a function's body: it is given more `arguments`, and may owe a `promise`.

    This is done in each branch, with what that branch knows.
    """

    arguments: Sequence[Argument] = ()
    promise: tuple[Shape, Callable[[Shape, Span], None]] | None = None


_NO_TAIL = Tail()

# Finds the summary of a function that a `let` names.
Summariser: TypeAlias = Callable[[ast.Binder, ast.Lambda], None]


class Interpreter:
    """Runs expressions on shapes."""

    def __init__(self, scope: Scope, missing: Sequence[MissingCase], summarise: Summariser) -> None:
        self._scope = scope
        self._analysis = scope.analysis
        self._typed = scope.typed
        self._missing = {problem.at.start: problem for problem in missing}
        self._summarise = summarise
        # How many lambdas are being run for some caller. Others may call them on other sizes.
        self._inlined = 0

    def shape(self, node: ast.Expr, tail: Tail = _NO_TAIL) -> Shape:
        self._analysis.spend()
        if type(node) is ast.Name or type(node) is ast.Call:
            shape = self._call(node, node, []) if type(node) is ast.Call else self._mention(node)
            return shape if tail is _NO_TAIL else self._finish(node, shape, tail)
        match node:
            case ast.Number():
                shape = numbers.number(Form(node.value)) if isinstance(node.value, int) else UNKNOWN
            case ast.Operator():
                shape = self._mention(node)
            case ast.String():
                shape = Text(len(node.value))
            case ast.Ket(states=states):
                shape = Record((Blank.QUBIT,) * len(states)) if states[1:] else Blank.QUBIT
            case ast.Hole():
                return self._hole(node, tail)
            case ast.Tuple():
                shape = Record(tuple([self.shape(item) for item in node.items]))
            case ast.List():
                shape = self._list(node)
            case ast.Annotated():
                shape = self._scope.annotated(node.type, self.shape(node.value), node.value.span)
            case ast.Binary():
                shape = self._binary(node)
            case ast.Negate():
                shape = self.shape(node.operand)
                if node not in self._typed.superpositions:
                    shape = numbers.arithmetic(self._analysis, "-", Number(Form(0)), shape)
            case ast.Lambda() if len(tail.arguments) >= len(node.parameters):
                return self._enter(node, tail)
            case ast.Lambda():
                shape = self._closure(node)
            case ast.Let():
                for binding in node.bindings:
                    self._binding(binding)
                return self.shape(node.body, tail)
            case ast.If():
                return self._if(node, tail)
            case ast.QuantumIf():
                self.shape(node.condition)
                # Both branches are run, whatever the qubit is.
                return self._alike(
                    self.shape(node.then, tail), self.shape(node.otherwise, tail), node
                )
            case ast.Case():
                return self._case(node, tail)
            case _:
                assert_never(node)
        return shape if tail is _NO_TAIL else self._finish(node, shape, tail)

    def _finish(self, node: ast.Expr, shape: Shape, tail: Tail) -> Shape:
        if tail.arguments:
            shape = apply(self._analysis, shape, tail.arguments, node.span, node)
        if tail.promise:
            tail.promise[1](shape, node.span)
        return self._analysis.opened(shape, node.span)

    def _hole(self, node: ast.Hole, tail: Tail) -> Shape:
        analysis = self._analysis
        shape = self._scope.refined(UNKNOWN, node)
        analysis.holes.update(variable for form in forms_in(shape) for variable in form.terms)
        wanted = tail.promise[0] if tail.promise else shape
        if tail.arguments:
            wanted = Summary(tuple([argument.shape for argument in tail.arguments]), wanted)
        analysis.log.append(Sighting(node, wanted, analysis.path))
        return self._finish(node, shape, tail)

    def _list(self, node: ast.List) -> Shape:
        shapes = [self.shape(item) for item in node.items]
        values = [s.value.constant for s in shapes if type(s) is Number and not s.value.terms]
        element: Shape = NOTHING
        if len(values) == len(shapes) and len(set(values)) > 1:
            element = Between(Form(min(values)), Form(max(values) + 1))
        else:
            for shape in shapes:
                element = self._analysis.joined(element, shape)
        listed = [Argument(s, item.span) for s, item in zip(shapes, node.items, strict=True)]
        is_short = len(listed) <= _MAX_LISTED
        return Items(Form(len(shapes)), element, node.span, tuple(listed) if is_short else ())

    # Names and calls

    def _mention(self, node: ast.Name | ast.Operator) -> Shape:
        analysis, scope = self._analysis, self._scope
        if type(node) is ast.Name and (binder := self._typed.names.locals.get(node)):
            if summary := scope.local_functions.get(binder):
                return callee(analysis, scope.at_mention(summary, node), Demander(node))
            return scope.shapes.get(binder, UNKNOWN)
        if not (target := self._typed.globals.get(node)):
            return UNKNOWN
        (symbol, scheme, data, sizes), rule = target, None
        if symbol.module == PRELUDE:
            name = symbol.name
            is_whole = name in INTEGER_RULES and self._takes_integers(node)
            rule = INTEGER_RULES[name] if is_whole else RULES.get(name)
        # Most gates end here: no size can pass through a type that has no variable.
        if not (rule or sizes or scheme.variables or data or symbol in scope.group):
            return UNKNOWN
        summary = scope.at_mention(scope.summary_of(target), node)
        if not rule and says_nothing(summary):
            return UNKNOWN
        by = new_tuple(Demander, (node, summary.is_written, False))
        if rule:
            run = rule
            return Function(
                len(summary.parameters), lambda *use: run(Use(analysis, summary, by, *use)), now()
            )
        if not summary.returns and symbol not in scope.group:
            analysis.frame.may_fail = True
        function = callee(analysis, summary, by)
        if summary.parameters:
            return function
        analysis.log.append(DirectCall(node))
        return function.call((), node.span)

    def _takes_integers(self, node: ast.Name | ast.Operator) -> bool:
        return all(map(self._scope.is_whole, self._typed.numbers.get(node, ())))

    def _call(self, whole: ast.Expr, function: ast.Expr, last: Sequence[Argument]) -> Shape:
        """`function` is taken apart if it is itself a call, and `last` follow its arguments."""
        operands: list[ast.Expr] = []
        while type(function) is ast.Call:
            operands[:0] = function.arguments
            function = function.function
        shape = self.shape(function)
        arguments = [new_tuple(Argument, (self.shape(node), node.span)) for node in operands]
        arguments += last
        is_whole = type(shape) is Function and not shape.holds and shape.arity <= len(arguments)
        if is_whole and not self._inlined:
            self._analysis.log.append(new_tuple(DirectCall, (function,)))
        result = apply(self._analysis, shape, arguments, whole.span, function)
        if self._may_be_an_assertion(whole, function, arguments):
            self._analysis.path = self._analysis.path._replace(is_exact=False)
        return result if last else self._scope.refined(result, whole)

    def _may_be_an_assertion(
        self, call: ast.Expr, function: ast.Expr, arguments: Sequence[Argument]
    ) -> bool:
        """A user's function that takes a test or gives `()` may `fail` on some sizes, unseen."""
        target = self._typed.globals.get(function) if type(function) is ast.Name else None
        if target and target.symbol.module == PRELUDE:
            return False
        gives_nothing = call in self._typed.types and _is_unit(self._typed.types[call])
        return gives_nothing or any(type(argument.shape) is Truth for argument in arguments)

    def _binary(self, node: ast.Binary) -> Shape:
        analysis, symbol = self._analysis, node.operator.symbol
        left = self.shape(node.left)
        if symbol == "|>":
            source = node.left
            if isinstance(source, ast.Binary) and source.operator.symbol == "|>":
                source = source.right
            result = self._call(node.right, node.right, [Argument(left, source.span)])
            return self._scope.refined(result, node)
        if symbol in ("&&", "||"):
            return self._logical(node, numbers.truth_of(left))
        right = self.shape(node.right)
        if node in self._typed.superpositions:
            coefficient = self._typed.superpositions[node]
            if coefficient is None:
                return self._alike(left, right, node)
            return right if coefficient is node.left else left
        if symbol in numbers.COMPARISONS:
            is_readable = self._can_compare(self._typed.types[node.left], left, right)
            return numbers.comparison(symbol, left, right) if is_readable else UNKNOWN
        if symbol in ("+", "-", "*", "/"):
            return numbers.arithmetic(analysis, symbol, left, right)
        arguments = [Argument(left, node.left.span), Argument(right, node.right.span)]
        function = self._mention(node.operator)
        return apply(analysis, function, arguments, node.span, node.operator)

    def _can_compare(self, type_: Type, left: Shape, right: Shape) -> bool:
        if type(left) is not Number or type(right) is not Number:
            return type(left) is Items
        return not (left.value.terms or right.value.terms) or self._scope.is_whole(type_)

    def _logical(self, node: ast.Binary, left: Truth) -> Shape:
        analysis, is_and = self._analysis, node.operator.symbol == "&&"
        going_on = left if is_and else numbers.opposite(left)
        right, moment = numbers.UNREADABLE, now()
        with analysis.perhaps(is_exact=True):
            if self._can_be_skipped(node):
                analysis.enter_branch(going_on.if_true, is_exact=going_on.is_exact)
            else:
                analysis.path = analysis.path._replace(is_exact=False)
            found = numbers.truth_of(self.shape(node.right))
            # What was learnt of a younger variable is about to be lost.
            right = found if numbers.is_older(found, moment) else right
        if is_and:
            return numbers.both(left, right)
        return numbers.opposite(numbers.both(going_on, numbers.opposite(right)))

    def _can_be_skipped(self, node: ast.Binary) -> bool:
        """A right side that may act on qubits is run whatever the left side is."""
        typed = self._typed
        types = [typed.types[n] for n in ast.walk(node.right) if n in typed.names.locals]
        self._analysis.spend(len(types))
        may_act = any(has_function(type_) or may_be_linear(type_) for type_ in types)
        return not (may_act or typed.right_effects[node].value)

    # Functions

    def _closure(self, node: ast.Lambda) -> Function:
        """It is analysed wherever it is called, with what is known there."""
        scope = self._scope
        captured = {
            b: scope.shapes[b] for b in self._typed.names.captures[node] if b in scope.shapes
        }

        def call(arguments: Sequence[Argument], _: Span) -> Shape:
            outer = {binder: scope.shapes[binder] for binder in captured}
            scope.shapes.update(captured)
            self._inlined += 1
            try:
                return self._enter(node, Tail(arguments))
            finally:
                self._inlined -= 1
                scope.shapes.update(outer)

        return Function(len(node.parameters), call, now())

    def _enter(self, node: ast.Lambda, tail: Tail) -> Shape:
        for pattern, argument in zip(node.parameters, tail.arguments, strict=False):
            patterns.bind(self._scope, pattern, argument.shape, demands=True)
        return self.shape(node.body, Tail(tail.arguments[len(node.parameters) :], tail.promise))

    def _binding(self, binding: ast.Binding | ast.LocalFunction) -> None:
        if isinstance(binding, ast.LocalFunction):
            self._summarise(binding.binder, binding.function)
        elif isinstance(binding.pattern, ast.Binder) and isinstance(binding.value, ast.Lambda):
            self._summarise(binding.pattern, binding.value)
        else:
            patterns.bind(self._scope, binding.pattern, self.shape(binding.value), demands=True)

    # Branches

    def _alike(self, first: Shape, second: Shape, node: ast.Expr) -> Shape:
        return self._analysis.opened(self._analysis.joined(first, second), node.span)

    def _if(self, node: ast.If, tail: Tail) -> Shape:
        truth = numbers.truth_of(self.shape(node.condition))
        if self._analysis.frame.is_recursive and self._analysis.is_hopeful:
            self._hope_to_stop_at_the_edge(node, truth)
        merge = Merge(self._analysis, node.span)
        merge.branch(truth.if_true, truth.is_exact, partial(self.shape, node.then, tail))
        merge.branch(truth.if_false, truth.is_exact, partial(self.shape, node.otherwise, tail))
        return merge.result()

    def _hope_to_stop_at_the_edge(self, node: ast.If, truth: Truth) -> None:
        """A recursion that ends on `n <= 0` is linear only if it is never given less than 0."""
        then, otherwise = self._recurs(node.then), self._recurs(node.otherwise)
        base = truth.if_false if then else truth.if_true
        if then != otherwise and truth.is_exact and isinstance(base, Atom) and not base.is_equation:
            self._analysis.hope_for(-base.form)

    def _recurs(self, root: ast.Expr) -> bool:
        typed, names = self._typed, [n for n in ast.walk(root) if isinstance(n, ast.Name)]
        self._analysis.spend(len(names) // 4)
        return any(
            typed.names.locals.get(name) in typed.names.recursive
            or (name in typed.globals and typed.globals[name].symbol in self._scope.group)
            for name in names
        )

    def _case(self, node: ast.Case, tail: Tail) -> Shape:
        analysis = self._analysis
        subject = self._scope.refined(self.shape(node.subject), node.subject)
        if problem := self._missing.get(node.span.start):
            arms = [arm.pattern for arm in node.arms]
            analysis.spend(len(arms))
            needs = [patterns.needed_for(self._scope, w, subject, arms) for w in problem.witnesses]
            possible = frozenset(k for k, need in enumerate(needs) if analysis.facts.allow(need))
            analysis.log.append(PossibleCases(node, possible))
            analysis.frame.may_fail |= bool(possible)
        merge, unmatched = Merge(analysis, node.span), analysis.path
        with suppress(NeverReturnsError):
            for position, arm in enumerate(node.arms):
                truth = patterns.test(self._scope, arm.pattern, subject)
                body = partial(self._arm, arm, subject, tail)
                merge.branch(truth.if_true, truth.is_exact, body, unmatched)
                rest = truth if position < _MAX_TESTED_ARMS else numbers.UNREADABLE
                if arm is not node.arms[-1]:
                    analysis.path = unmatched
                    analysis.enter_branch(rest.if_false, is_exact=rest.is_exact)
                    unmatched = analysis.path
        return merge.result()

    def _arm(self, arm: ast.Arm, subject: Shape, tail: Tail) -> Shape:
        patterns.bind(self._scope, arm.pattern, subject, demands=False)
        return self.shape(arm.body, tail)


def _is_unit(type_: Type) -> bool:
    return isinstance(type_ := resolved(type_), Con) and is_tuple(type_) and not type_.arguments
