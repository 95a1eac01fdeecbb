"""The summaries that need no analysis: of a written type, and of a type with no sizes."""

from collections.abc import Collection, Hashable, Sequence
from weakref import WeakKeyDictionary

from lambdaq.checker.affine.forms import Form
from lambdaq.checker.types import written
from lambdaq.checker.types.schemes import Scheme
from lambdaq.checker.types.shapes import (
    UNKNOWN,
    Blank,
    Generic,
    Holder,
    Items,
    Number,
    Record,
    Shape,
    Summary,
    as_summary,
    changed,
    forms_in,
    walk,
)
from lambdaq.checker.types.terms import (
    INT,
    LIST,
    QUBIT,
    Con,
    Fun,
    Type,
    TypeConstructor,
    Var,
    arrows,
    is_tuple,
    resolved,
)

# Of a type that is larger than this, the rest is left unknown.
_MAX_PARTS = 2_000

_plain_summaries: WeakKeyDictionary[Scheme, Summary] = WeakKeyDictionary()


class _Builder:
    def __init__(self, variables: Collection[Hashable]) -> None:
        """Those of the type variables that a call chooses."""
        self._variables = variables
        self._room = _MAX_PARTS
        # Type variables whose values a function could be given by someone other than the caller.
        self._exposed: set[Hashable] = set()

    def of_type(self, type_: Type) -> Shape:
        self._room -= 1
        if isinstance(type_ := resolved(type_), Var):
            if type_.allowed:
                return Blank.INTEGER if INT in type_.allowed else UNKNOWN
            return Generic(type_) if type_ in self._variables else UNKNOWN
        if self._room < 0:
            self._exposed.update(self._variables)
            return UNKNOWN
        if isinstance(type_, Fun):
            parameters = [self.of_type(arrow.parameter) for arrow in arrows(type_)]
            return Summary(tuple(parameters), self.of_type(arrows(type_)[-1].result))
        return self._applied(type_.constructor, [self.of_type(part) for part in type_.arguments])

    def of_written(self, type_: written.Written) -> Shape:
        if type(type_) is written.Applied:
            parts = [self.of_written(argument) for argument in type_.arguments]
            return self._applied(type_.constructor, parts, type_.size)
        if type(type_) is written.Variable:
            return Generic(type_.name) if type_.name in self._variables else UNKNOWN
        if type_ is None:
            return UNKNOWN
        parameters, named = [], []
        while isinstance(type_, written.Arrow):
            parameter, variable = self.of_written(type_.parameter), type_.named
            parameters.append(Number(variable.form) if variable else parameter)
            named += [variable] if variable else []
            type_ = type_.result
        return Summary(tuple(parameters), self.of_written(type_), tuple(named))

    def _applied(
        self, former: TypeConstructor, parts: list[Shape], size: Form | None = None
    ) -> Shape:
        if former is LIST:
            return Items(size, parts[0])
        if former.name == "()":
            return Record(tuple(parts))
        if former.has_functions:
            self._expose(parts)
            # Only the run can check the sizes in it, since its functions may be given anything.
            return Holder((Summary(tuple(parts), Record(tuple(parts))),))
        if parts:
            return Holder(tuple(parts))
        return _BLANKS.get(former, UNKNOWN)

    def as_summary(self, shape: Shape) -> Summary:
        summary = shape if isinstance(shape, Summary) else Summary((), shape)
        for part in (*summary.parameters, summary.result) if self._variables else ():
            is_supplied = isinstance(part, Summary) and part is not summary.result
            self._expose([inner for inner in walk(part) if type(inner) is Summary][is_supplied:])
        if self._exposed:
            summary = as_summary(changed(summary, lambda form: form, self._unless_exposed))
        return summary

    def _expose(self, shapes: Sequence[Shape]) -> None:
        for shape in shapes:
            self._exposed.update(part.key for part in walk(shape) if type(part) is Generic)

    def _unless_exposed(self, leaf: Shape) -> Shape:
        return UNKNOWN if type(leaf) is Generic and leaf.key in self._exposed else leaf


_BLANKS = {QUBIT.constructor: Blank.QUBIT, INT.constructor: Blank.INTEGER}


def shape_of_type(type_: Type) -> Shape:
    """The closed shape of all values of the type."""
    if type(type_ := resolved(type_)) is Con and not (type_.arguments or is_tuple(type_)):
        return _BLANKS.get(type_.constructor, UNKNOWN)
    return _Builder(()).of_type(type_)


def plain_summary(scheme: Scheme) -> Summary:
    """By parametricity: what comes out at a type variable is something that went in."""
    if not (summary := _plain_summaries.get(scheme)):
        builder = _Builder(frozenset(scheme.variables))
        summary = _plain_summaries[scheme] = builder.as_summary(builder.of_type(scheme.type))
    return summary


def shape_of_written(type_: written.Written) -> Shape:
    return _Builder(()).of_written(type_)


def summary_of_written(
    type_: written.Written, numbers: Collection[str] = (), *, is_written: bool
) -> Summary | None:
    """None unless the type has a size.

    `numbers` are the type variables that stand for numbers, of which a function can make new ones.
    """
    names, sizes, inner = set(), [], []
    for part in written.parts_of(type_):
        if type(part) is written.Applied and part.size:
            sizes.append(part.size)
        elif type(part) is written.Variable:
            names.add(part.name)
        elif type(part) is written.Arrow and part.named:
            inner.append(part.named)
    if not sizes:
        return None
    builder = _Builder(names.difference(numbers))
    parameters, result, own, *_ = builder.as_summary(builder.of_written(type_))
    # What is left are the named parameters of functions that are given or returned.
    for variable in own:
        inner.remove(variable)
    variables, bounds = dict.fromkeys(own), []
    for size in sizes:
        variables.update([(v, None) for v in size.terms if v not in inner and v not in variables])
        may_be_negative = size.constant < 0 or min(size.terms.values(), default=0) < 0
        if may_be_negative and size.terms.keys().isdisjoint(inner) and size not in bounds:
            bounds.append(size)
    return Summary(parameters, result, tuple(variables), tuple(bounds), is_written)


def without_generics(shape: Shape) -> Shape:
    return changed(shape, lambda form: form, lambda leaf: UNKNOWN)


def has_sizes(shape: Shape) -> bool:
    return any(forms_in(shape))


def says_nothing(summary: Summary) -> bool:
    """Whether a call needs nothing of its arguments, and nothing is known of its result."""
    if summary.variables or summary.bounds or summary.ensures or summary.otherwise:
        return False
    for part in walk(summary):
        if type(part) in (Generic, Number) or (type(part) is Items and has_sizes(part)):
            return False
    return summary.returns
