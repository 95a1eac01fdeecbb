"""Makes a function's summary out of what the analysis of its body has found."""

from collections.abc import Iterable, Mapping, Sequence
from enum import Enum, auto
from typing import NamedTuple

from lambdaq.checker.affine.conditions import TRUE, Atom, all_of, conjuncts, is_zero, not_negative
from lambdaq.checker.affine.facts import NO_FACTS, Facts
from lambdaq.checker.affine.forms import Form, Variable
from lambdaq.checker.affine.hull import projected
from lambdaq.checker.sizes.branches import new_equations
from lambdaq.checker.sizes.log import Assumption, Entry, Frame, Hope, Judgement, Path, Verdict
from lambdaq.checker.types.shapes import (
    NOTHING,
    Between,
    Blank,
    Holder,
    Items,
    Number,
    Record,
    Shape,
    Summary,
    as_summary,
    changed,
    forms_in,
    substituted,
    walk,
)

_MAX_BOUNDS = 16


class Stage(Enum):
    """Which analysis of a function this is."""

    # It is not recursive.
    ONLY = auto()
    # The summary covers only the calls that end within so many steps, and may say which those are.
    GROWING = auto()
    CONFIRMING = auto()


class Body(NamedTuple):
    """An analysed function. `result` is None if it never returns."""

    plain: Summary
    parameters: Sequence[Shape]
    keeps: Mapping[int, Summary]
    result: Shape | None
    frame: Frame
    entry: Path
    exit: Path
    log: Sequence[Entry]


def summary_of_body(body: Body, stage: Stage) -> Summary:
    frame, facts = body.frame, body.exit.facts
    result = body.plain.result
    if body.result is not None:
        result = _detailed(result, changed(body.result, facts.normal))
    given = {variable for form in forms_in(result) for variable in form.terms}
    ensures = projected(
        new_equations(facts, body.entry.facts) if body.result is not None else (),
        lambda v: v in frame.parameters or v in given or v.age < frame.born,
    )
    demanded = [
        part
        for entry in body.log
        if type(entry) is Judgement and entry.frame is frame and entry.verdict is Verdict.PASSED_ON
        for part in conjuncts(entry.path.facts.simplified(entry.demand.condition))
        if isinstance(part, Atom)
    ]
    equations = [atom.form for atom in demanded if atom.is_equation]
    if stage is not Stage.GROWING and not frame.may_fail:
        # No call returns unless they hold, and only a size can have stopped it.
        lengths = {variable for variable in frame.parameters if variable.natural}
        equations += [form for form in ensures if not lengths.isdisjoint(form.terms)]
    solved = NO_FACTS.given(all_of(*map(is_zero, equations))).solved
    values = {variable: value for variable, value in solved.items() if variable.age > frame.born}
    bounds = _tightest(atom.form.substituted(values) for atom in demanded if not atom.is_equation)
    values = _shifted(values, bounds, substituted(result, values))
    hopes = [e.what for e in body.log if type(e) is Assumption and e.frame is frame]
    summary = Summary(
        tuple([substituted(parameter, values) for parameter in body.parameters]),
        substituted(result, values),
        bounds=_tightest(bound.substituted(values) for bound in bounds),
        returns=body.result is not None,
        ensures=tuple(_not_zero(ensures, values)) if stage is Stage.GROWING else (),
        assumes=_tightest(hope.substituted(values) for hope in hopes if type(hope) is Form),
        assumes_integers=Hope.INTEGERS in hopes,
        keeps=tuple([(k, as_summary(substituted(kept, values))) for k, kept in body.keeps.items()]),
    )
    summary = _without_lone_variables(summary, frame)
    if summary.assumes or summary.keeps or summary.assumes_integers:
        summary = summary._replace(otherwise=body.plain)
    return summary


def lengths_of(shape: Shape, plain: Shape, facts: Facts) -> Shape:
    """The shape of a type, with the lengths that a value of it has, but for those of its items."""
    match plain, shape:
        case Items(_, element), Items(Form() as length):
            return Items(facts.normal(length), element)
        case Record(ours), Record(theirs) if len(ours) == len(theirs):
            return Record(
                tuple([lengths_of(b, a, facts) for a, b in zip(ours, theirs, strict=True)])
            )
    return plain


def _detailed(plain: Shape, shape: Shape) -> Shape:
    """The shape of a type, with the sizes of a value of it."""
    match plain, shape:
        case Blank.INTEGER, Number() | Between():
            return shape
        case Items(_, element), Items(length, inner):
            return Items(length, NOTHING if inner is NOTHING else _detailed(element, inner))
        case (Record(ours), Record(theirs)) | (Holder(ours), Holder(theirs)):
            if len(ours) == len(theirs) and isinstance(plain, Record | Holder):
                return type(plain)(tuple([_detailed(*p) for p in zip(ours, theirs, strict=True)]))
    return plain


def _shifted(
    values: Mapping[Variable, Form], bounds: Sequence[Form], result: Shape
) -> dict[Variable, Form]:
    """Makes `[a; n] -> [a; n - 1]` read `[a; n + 1] -> [a; n]`."""
    lengths = [part.length for part in walk(result) if type(part) is Items and part.length]
    shifts: dict[Variable, Form] = {}
    for bound in bounds:
        if (variable := (bound - bound.constant).variable) and variable.natural:
            taken = [-form.constant for form in lengths if form.terms == bound.terms]
            if (shift := min(-bound.constant, max(taken, default=0))) > 0:
                shifts[variable] = Variable(variable.name, natural=True).form + shift
    return {variable: value.substituted(shifts) for variable, value in values.items()} | shifts


def _without_lone_variables(summary: Summary, frame: Frame) -> Summary:
    """A size that is mentioned once says nothing. The others are the summary's variables."""
    kept = [form for _, function in summary.keeps for form in forms_in(function)]
    forms = [*forms_in(summary), *summary.bounds, *summary.ensures, *summary.assumes, *kept]
    mentions: dict[Variable, int] = {}
    for form in forms:
        for variable in form.terms:
            mentions[variable] = mentions.get(variable, 0) + (1 if form.variable else 2)
    own = {v: count > 1 for v, count in mentions.items() if v.age > frame.born}

    def unless_lone(form: Form) -> Form | None:
        return None if form.variable and own.get(form.variable) is False else form

    summary = as_summary(changed(summary, unless_lone))
    return summary._replace(variables=tuple([variable for variable, stays in own.items() if stays]))


def _tightest(forms: Iterable[Form]) -> tuple[Form, ...]:
    """Of forms that are not to be negative, those that say something that no other does."""
    least: dict[Form, Form] = {}
    for form in forms:
        if not_negative(form) is not TRUE:
            terms = form - form.constant
            least[terms] = min(least.get(terms, form), form, key=lambda bound: bound.constant)
    return tuple(least.values())[:_MAX_BOUNDS]


def _not_zero(forms: Iterable[Form], values: Mapping[Variable, Form]) -> list[Form]:
    return [form for form in (form.substituted(values) for form in forms) if form.terms]
