"""Analyses the body of a named function: against its written sizes, or to infer some.

To infer, each parameter gets variables of its own. A demand on them that every call meets is
passed on to the callers, so `f xs ys = zip xs ys` takes two lists of one length.

A recursion starts from the summary of a function that never returns, and is analysed until that
stops changing. For

    double qs = case qs of [] -> []; q :: rest -> let (a, b) = share q in a :: b :: double rest

the first round finds that 0 qubits give 0, and the second also that 1 gives 2. The line through
those is `2 * n`, which the third confirms.
"""

from collections.abc import Callable, Collection, Mapping, MutableMapping, Sequence
from typing import TypeVar

from lambdaq.base.source import Span
from lambdaq.checker.affine.conditions import all_of, not_negative
from lambdaq.checker.affine.forms import Variable, now
from lambdaq.checker.errors.general import MissingCase
from lambdaq.checker.errors.sizes import Claim
from lambdaq.checker.sizes.analysis import NeverReturnsError
from lambdaq.checker.sizes.calls import Match
from lambdaq.checker.sizes.expressions import Interpreter, Tail
from lambdaq.checker.sizes.log import Assumption, Demander, Frame, Hope, Sighting
from lambdaq.checker.sizes.scope import Scope
from lambdaq.checker.sizes.skeletons import plain_summary, without_generics
from lambdaq.checker.sizes.summaries import Body, Stage, lengths_of, summary_of_body
from lambdaq.checker.types.schemes import Scheme
from lambdaq.checker.types.shapes import (
    UNKNOWN,
    Argument,
    Blank,
    Function,
    Items,
    Number,
    Record,
    Shape,
    Summary,
    fingerprint,
    forms_in,
    walk,
)
from lambdaq.syntax import ast

# Each round but the last frees one more size, and few functions have this many.
_MAX_ROUNDS = 8

_Key = TypeVar("_Key")


class Functions:
    """Analyses one definition, and the local functions in it."""

    def __init__(self, scope: Scope, missing: Sequence[MissingCase]) -> None:
        self._scope = scope
        self._analysis = scope.analysis
        self._interpreter = Interpreter(scope, missing, self._local)

    def check(self, summary: Summary) -> None:
        """Holds the definition to its signature, which has no `Generic` left in it."""
        analysis, definition = self._analysis, self._scope.typed.definition
        self._scope.signature = {variable.name: variable for variable in summary.variables}
        by = Demander(definition.name, is_own=True)
        promised = summary.result

        def keep_promise(shape: Shape, at: Span) -> None:
            match = Match(analysis, by, at, claim=Claim.PROMISE)
            match.add(promised, shape, at)
            match.settle()

        with analysis.perhaps(is_exact=True):
            analysis.learn(all_of(*map(not_negative, summary.bounds)))
            places = _places(definition.value, len(summary.parameters))
            arguments = [
                Argument(analysis.opened(parameter, at), at)
                for parameter, at in zip(summary.parameters, places, strict=True)
            ]
            self._interpreter.shape(definition.value, Tail(arguments, (promised, keep_promise)))

    def infer(self, value: ast.Expr, scheme: Scheme, stage: Stage) -> Summary:
        analysis, plain = self._analysis, plain_summary(scheme)
        outer, entry, mark = analysis.frame, analysis.path, len(analysis.log)
        has_sizes = any(part is Blank.INTEGER or type(part) is Items for part in walk(plain.result))
        analysis.frame = frame = Frame(
            outer, scheme.numbers, is_recursive=stage is not Stage.ONLY and has_sizes
        )
        analysis.path = entry._replace(is_exact=False, is_conditional=False)
        places = _places(value, len(plain.parameters))
        parameters = self._parameters(value, plain.parameters, places)
        keeps: dict[int, Summary] = {}
        arguments = [
            Argument(self._supplied(k, shape, keeps) if type(shape) is Summary else shape, at)
            for k, (shape, at) in enumerate(
                zip(map(without_generics, parameters), places, strict=True)
            )
        ]
        try:
            result = self._interpreter.shape(value, Tail(arguments))
            analysis.lose(result)
        except NeverReturnsError:
            result = None
        body = Body(
            plain, parameters, keeps, result, frame, entry, analysis.path, analysis.log[mark:]
        )
        analysis.frame, analysis.path = outer, entry
        outer.may_fail |= frame.may_fail
        return summary_of_body(body, stage)

    def _parameters(
        self, value: ast.Expr, patterns: Sequence[Shape], places: Sequence[Span]
    ) -> list[Shape]:
        """Numbers get the older variables, so that a length is shown as a number's name."""
        frame, analysis = self._analysis.frame, self._analysis

        def with_variables(shape: Shape, at: Span, *, of_lists: bool) -> Shape:
            if type(shape) is Record:
                return Record(
                    tuple([with_variables(p, at, of_lists=of_lists) for p in shape.parts])
                )
            if not (type(shape) is Items if of_lists else shape is Blank.INTEGER):
                return shape
            variable = Variable(natural=of_lists)
            self._scope.give_letter(variable, (value, len(frame.parameters)), is_length=of_lists)
            frame.parameters[variable] = None
            analysis.parameters.add(variable)
            if type(shape) is Items:
                return Items(variable.form, shape.element, at)
            return Number(variable.form)

        for of_lists in (False, True):
            pairs = zip(patterns, places, strict=True)
            patterns = [with_variables(shape, at, of_lists=of_lists) for shape, at in pairs]
        return list(patterns)

    def _supplied(self, position: int, type_: Summary, keeps: dict[int, Summary]) -> Shape:
        """A parameter that is a function. If its type allows, the hope is that it keeps lengths."""
        analysis, frame, last = self._analysis, self._analysis.frame, type_.parameters[-1]
        if not analysis.is_hopeful or fingerprint(last) != fingerprint(type_.result):
            return UNKNOWN

        def call(arguments: Sequence[Argument], at: Span) -> Shape:
            for argument in arguments:
                analysis.lose(argument.shape)
            lengths = lengths_of(arguments[-1].shape, last, analysis.facts)
            variables = [variable for form in forms_in(lengths) for variable in form.terms]
            if not any(forms_in(lengths)) or not analysis.parameters.issuperset(variables):
                return UNKNOWN
            kept = keeps.setdefault(position, Summary((*type_.parameters[:-1], lengths), lengths))
            if fingerprint(lengths_of(kept.result, last, analysis.facts)) != fingerprint(lengths):
                return UNKNOWN
            analysis.log.append(Assumption(Hope.KEEPS_LENGTHS, frame))
            return analysis.opened(lengths, at)

        return Function(len(type_.parameters), call, now())

    def _local(self, binder: ast.Binder, value: ast.Lambda) -> None:
        scope, analysis = self._scope, self._analysis
        scheme = scope.typed.local_schemes.get(binder) or Scheme(scope.typed.types[binder])
        plain, mark = plain_summary(scheme), len(analysis.log)

        def analyse(_: ast.Binder, stage: Stage) -> Summary:
            del analysis.log[mark:]
            return self.infer(value, scheme, stage)

        is_recursive = binder in scope.typed.names.recursive
        settle({binder: plain}, scope.local_functions, analyse, is_recursive=is_recursive)
        analysis.log.append(Sighting(binder, scope.local_functions[binder], analysis.path))


def settle(
    plain: Mapping[_Key, Summary],
    assumed: MutableMapping[_Key, Summary],
    analyse: Callable[[_Key, Stage], Summary],
    *,
    is_recursive: bool,
) -> None:
    """Leaves in `assumed` summaries for some functions that their last analyses have borne out."""
    if not is_recursive:
        assumed.update({key: analyse(key, Stage.ONLY) for key in plain})
        return
    assumed.update({key: summary._replace(returns=False) for key, summary in plain.items()})
    if _converges(plain, assumed, analyse, Stage.GROWING):
        is_final = not any(assumed[key].ensures for key in plain)
        if is_final or _converges(plain, assumed, analyse, Stage.CONFIRMING):
            return
    assumed.update(plain)
    for key in plain:
        analyse(key, Stage.ONLY)


def _converges(
    keys: Collection[_Key],
    assumed: MutableMapping[_Key, Summary],
    analyse: Callable[[_Key, Stage], Summary],
    stage: Stage,
) -> bool:
    for _ in range(_MAX_ROUNDS):
        found = {key: analyse(key, stage) for key in keys}
        is_same = all(fingerprint(found[key]) == fingerprint(assumed[key]) for key in keys)
        assumed.update(found)
        if is_same:
            return True
    return False


def _places(value: ast.Expr, count: int) -> list[Span]:
    """Where each parameter is written. One that is not is placed at the whole."""
    written = (
        [pattern.span for pattern in value.parameters] if isinstance(value, ast.Lambda) else []
    )
    return [*written, *[value.span] * count][:count]
