"""Sizes and facts as text, in the names that the user gave."""

from collections.abc import Callable, Collection, Iterator, Mapping
from itertools import count
from typing import TypeAlias

from lambdaq.base.source import Span
from lambdaq.checker.affine.conditions import Atom, Condition, atoms, conjuncts
from lambdaq.checker.affine.facts import Facts
from lambdaq.checker.affine.forms import Form, Variable
from lambdaq.checker.errors.sizes import BadInferredLength, BadLength, Need, Size
from lambdaq.checker.sizes.log import Judgement, Path, Side
from lambdaq.checker.types.shapes import (
    Holder,
    Items,
    Number,
    Record,
    Shape,
    Summary,
    walk,
)
from lambdaq.checker.types.snapshots import Arrow, Constructed, OpenNumber, Snapshot
from lambdaq.syntax import ast

# Gives the text of a size, or the empty text for one that is not to be shown.
Spelling: TypeAlias = Callable[[Form], str]


def in_names(form: Form, facts: Facts) -> Form:
    """The form as it is if all its variables have names, and otherwise in older ones."""
    unnamed = {v: facts.solved[v] for v in form.terms if not v.name and v in facts.solved}
    return form.substituted(unnamed)


def named_text(form: Form, facts: Facts) -> str:
    form = in_names(form, facts)
    return form.text() if all(variable.name for variable in form.terms) else ""


def with_sizes(type_: Snapshot, shape: Shape, spell: Spelling) -> Snapshot:
    """The type of a value, with the sizes of its shape."""
    match type_, shape:
        case Constructed("[]", (element,)) as list_, Items(length, inner):
            size = spell(length) if length else ""
            return list_._replace(arguments=(with_sizes(element, inner, spell),), size=size)
        case Constructed("Unitary", (inner,), None) as unitary, Summary((given,), result):
            before, after = with_sizes(inner, given, spell), with_sizes(inner, result, spell)
            return unitary._replace(arguments=(before,)) if before == after else type_
        case (Constructed("()") as whole, Record(parts)) | (Constructed() as whole, Holder(parts)):
            if len(whole.arguments) == len(parts) and (whole.symbol or type(shape) is Record):
                pairs = zip(whole.arguments, parts, strict=True)
                return whole._replace(arguments=tuple([with_sizes(*p, spell) for p in pairs]))
        case Arrow(parameter, rest) as arrow, Summary((first, *others), result):
            named = spell(first.value) if type(first) is Number and first.value.variable else ""
            return arrow._replace(
                parameter=with_sizes(parameter, first, spell),
                result=with_sizes(
                    rest, Summary(tuple(others), result) if others else result, spell
                ),
                named=named if _reads_as_int(parameter) else "",
            )
    return type_


def _reads_as_int(type_: Snapshot) -> bool:
    return type_.default == "Int" if type(type_) is OpenNumber else type_ == Constructed("Int")


def interface(summary: Summary) -> tuple[Shape, Spelling]:
    """The summary as a shape to show, and a spelling of only the sizes that a caller decides."""
    kept = dict(summary.keeps)
    parameters = tuple([kept.get(k, shape) for k, shape in enumerate(summary.parameters)])
    whole = Summary(parameters, summary.result)
    lengths = list(_lengths(whole))
    decided = {v for shape in parameters for form in _lengths(shape) for v in form.terms}
    decided.update(filter(None, (p.value.variable for p in parameters if type(p) is Number)))
    numbers = {p.value.variable for p in parameters if type(p) is Number}

    def can_show(form: Form) -> bool:
        return all(v.name and (v in decided or v not in summary.variables) for v in form.terms)

    shown = [form for form in lengths if can_show(form)]

    def spell(form: Form) -> str:
        variable = form.variable
        if variable and variable in summary.variables:
            mentions = sum(variable in other.terms for other in shown) + (variable in numbers)
            return variable.name if mentions > 1 and can_show(form) else ""
        return form.text() if can_show(form) else ""

    return (whole if parameters else summary.result), spell


def _lengths(shape: Shape) -> Iterator[Form]:
    return (part.length for part in walk(shape) if type(part) is Items and part.length)


def known_on(path: Path) -> tuple[str, ...]:
    """What the branches around a place have found out about sizes that have names."""
    texts: dict[Form, str] = {}
    for part in path.tested:
        for condition in conjuncts(part):
            if text := _condition_text(condition, path.facts):
                # A later test of the same sizes says more.
                form = next(atoms(condition)).form
                terms = form - form.constant
                if isinstance(condition, Atom) and condition.is_equation:
                    texts.pop(-terms, None)
                texts[terms] = text
    return tuple(texts.values())


def _condition_text(condition: Condition, facts: Facts) -> str:
    if isinstance(condition, Atom):
        return relation_text(condition.form, "=" if condition.is_equation else ">=", facts)
    match condition.parts:
        case Atom(above, False), Atom(below, False) if above + below == Form(-2):
            return relation_text(above + 1, "!=", facts)
    return ""


def relation_text(form: Form, sign: str, facts: Facts) -> str:
    """That the form stands in this relation to zero, with its variables on the left."""
    if not (form := in_names(form, facts)).terms or not all(v.name for v in form.terms):
        return ""
    if all(c < 0 for c in form.terms.values()):
        form, sign = -form, "<=" if sign == ">=" else sign
    left = Form(0, {variable: c for variable, c in form.terms.items() if c > 0})
    return f"{left.text()} {sign} {(left - form).text()}"


def _demander_words(node: ast.Node) -> str:
    match node:
        case ast.Name(text=name) | ast.Operator(symbol=name):
            return f"`{name}`"
        case ast.Identifier():
            return f"the signature of `{node.text}`"
    if isinstance(node, ast.Pattern):
        return "this pattern"
    return "this annotation" if isinstance(node, ast.TypeExpr) else "this function"


class Teller:
    """Words one judgement. An unknown that has no name gets a letter."""

    def __init__(
        self, judgement: Judgement, origins: Mapping[Variable, Span], taken: Collection[str]
    ) -> None:
        self._judgement = judgement
        self._origins = origins
        self._letters = (
            name for n in count() for c in "klmn" if (name := f"{c}{n or ''}") not in taken
        )
        self._unnamed: dict[Variable, str] = {}

    def need(self) -> Need:
        demand = self._judgement.demand
        wanted, found = self._size(demand.wanted), self._size(demand.found)
        return Need(_demander_words(demand.by.node), demand.claim, wanted, found, demand.noun)

    def problem(self, *, is_error: bool) -> BadLength:
        demand, _, path, _, example = self._judgement
        need = self.need()
        values = sorted((example or {}).items(), key=lambda item: item[0].age)
        return (BadLength if is_error else BadInferredLength)(
            demand.at,
            need,
            known_on(path),
            tuple([f"{variable.name} = {value}" for variable, value in values if variable.name]),
            tuple(
                [Size(name, self._origins.get(v), v.natural) for v, name in self._unnamed.items()]
            ),
        )

    def _size(self, side: Side) -> Size:
        text = in_names(side.form, self._judgement.path.facts).text(self._name)
        return Size(text, side.origin, side.of is not None)

    def _name(self, variable: Variable) -> str:
        if not variable.name and variable not in self._unnamed:
            self._unnamed[variable] = next(self._letters)
        return variable.name or self._unnamed[variable]
