"""Shapes: what the pass over sizes knows of a value. A function's is its `Summary`.

The shape of `(qubits (n + 1), 3)` is `Record((Items(n + 1, QUBIT), Number(3)))`. One that stands
for many values, as a list's element does, is *closed*: a length that may differ between them is
None. Opening it gives one of those values, with a new variable for each such length.
"""

from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from enum import Enum, auto
from typing import NamedTuple, TypeAlias, assert_never

from lambdaq.base.source import Span
from lambdaq.checker.affine.conditions import Condition
from lambdaq.checker.affine.forms import Form, Variable, by_age


class Blank(Enum):
    UNKNOWN = auto()
    # These two are as unknown, but messages and parameters need to tell them from the rest.
    QUBIT = auto()
    INTEGER = auto()
    # Of the items of an empty list.
    NOTHING = auto()


UNKNOWN, INTEGER, NOTHING = Blank.UNKNOWN, Blank.INTEGER, Blank.NOTHING


class Number(NamedTuple):
    value: Form


class Between(NamedTuple):
    """Some numbers, from `low` up to `high`, which is left out."""

    low: Form
    high: Form


class Truth(NamedTuple):
    """A `Bit`, with what follows from each value. If it `is_exact`, the converse follows too."""

    if_true: Condition
    if_false: Condition
    is_exact: bool


class Text(NamedTuple):
    length: int


class Items(NamedTuple):
    """A list. `origin` is the expression that gave it its length."""

    length: Form | None
    element: "Shape"
    origin: Span | None = None
    # The items one by one, of a short list that is written out. Any change or join forgets them.
    listed: tuple["Argument", ...] = ()


class Record(NamedTuple):
    """A tuple."""

    parts: tuple["Shape", ...]


class Holder(NamedTuple):
    """A value of a `data` type, with a closed shape for each of the type's arguments."""

    parts: tuple["Shape", ...]


class Generic(NamedTuple):
    """In a summary, a type variable. Its values can only be some that the caller supplied."""

    key: Hashable


class Argument(NamedTuple):
    shape: "Shape"
    at: Span


class Function(NamedTuple):
    """A function in the definition at hand, with the arguments that it `holds` so far."""

    arity: int
    call: Callable[[Sequence[Argument], Span], "Shape"]
    # It mentions no variable that is younger than this.
    born: int
    holds: tuple[Argument, ...] = ()


class Summary(NamedTuple):
    """The sizes of a function, over all the arrows of its type. A constant has no parameters.

    Each call gives new values to its `variables`. Any other belongs to the code around it.
    """

    parameters: tuple["Shape", ...]
    result: "Shape"
    variables: tuple[Variable, ...] = ()
    # Forms that a caller must keep from being negative.
    bounds: tuple[Form, ...] = ()
    # Whether the user wrote it, so that the run holds the function to it.
    is_written: bool = False
    returns: bool = True
    # Forms that are zero if the call returns. Only a recursion that is being inferred has any.
    ensures: tuple[Form, ...] = ()
    # It is true only where these forms are not negative, where the functions at these positions
    # keep these lengths, and perhaps only of `Int` for its numbers. Elsewhere `otherwise` is.
    assumes: tuple[Form, ...] = ()
    keeps: tuple[tuple[int, "Summary"], ...] = ()
    assumes_integers: bool = False
    otherwise: "Summary | None" = None


Shape: TypeAlias = (
    Blank | Number | Between | Truth | Text | Items | Record | Holder | Generic | Function | Summary
)

Change: TypeAlias = Callable[[Form], Form | None]


def changed(shape: Shape, change: Change, leaf: Callable[[Shape], Shape] = lambda s: s) -> Shape:
    """With each form replaced, or forgotten where `change` gives None. `leaf` gets all else."""
    if isinstance(shape, Blank):
        return shape
    match shape:
        case Items():
            length = shape.length and change(shape.length)
            return Items(length, changed(shape.element, change, leaf), shape.origin)
        case Record() | Holder():
            return type(shape)(tuple([changed(part, change, leaf) for part in shape.parts]))
        case Number():
            return Number(form) if (form := change(shape.value)) else UNKNOWN
        case Between():
            low, high = change(shape.low), change(shape.high)
            return Between(low, high) if low and high else UNKNOWN
        case Summary():
            return shape._replace(
                parameters=tuple([changed(part, change, leaf) for part in shape.parameters]),
                result=changed(shape.result, change, leaf),
                bounds=tuple(filter(None, map(change, shape.bounds))),
            )
        case Truth() | Text() | Generic() | Function():
            return leaf(shape)
        case _:
            assert_never(shape)


def substituted(shape: Shape, values: Mapping[Variable, Form]) -> Shape:
    return changed(shape, lambda form: form.substituted(values))


def as_summary(shape: Shape) -> Summary:
    """For a summary that has been `changed`, which is one still."""
    assert type(shape) is Summary
    return shape


def walk(root: Shape) -> Iterator[Shape]:
    """The shape and everything in it, from left to right."""
    pending = [root]
    while pending:
        yield (shape := pending.pop())
        if type(shape) is Items:
            pending.append(shape.element)
        elif type(shape) is Record or type(shape) is Holder:
            pending += reversed(shape.parts)
        elif type(shape) is Summary:
            pending += (shape.result, *reversed(shape.parameters))


def forms_in(root: Shape) -> Iterator[Form]:
    for shape in walk(root):
        if type(shape) is Items and shape.length:
            yield shape.length
        elif type(shape) is Number or type(shape) is Between:
            yield from shape


def overlaid(base: Shape, detail: Shape) -> Shape:
    """The first of two shapes of one value, with what only the second knows."""
    if base is UNKNOWN or base is INTEGER:
        return base if detail is UNKNOWN else detail
    match base, detail:
        case Items(), Items():
            element = (
                NOTHING if detail.element is NOTHING else overlaid(base.element, detail.element)
            )
            return Items(base.length or detail.length, element, base.origin or detail.origin)
        case (Record(ours), Record(theirs)) | (Holder(ours), Holder(theirs)):
            if len(ours) == len(theirs) and isinstance(base, Record | Holder):
                return type(base)(tuple([overlaid(*p) for p in zip(ours, theirs, strict=True)]))
    return base


def fingerprint(root: Shape | None) -> Hashable:
    """Equal for two summaries exactly when no caller can tell them apart."""
    numbers: dict[object, int] = {}
    own: set[Variable] = set()

    def number(key: object) -> int:
        return numbers.setdefault(key, len(numbers))

    def of_form(form: Form) -> Hashable:
        terms = [
            ((number(v), v.natural) if v in own else v, form.terms[v])
            for v in sorted(form.terms, key=by_age)
        ]
        return form.constant, frozenset(terms)

    def of(part: object) -> Hashable:
        match part:
            case Form():
                return of_form(part)
            case Generic(key):
                return "generic", number(key)
            case Items():
                return "items", of(part.length), of(part.element)
            case Summary():
                own.update(part.variables)
                return tuple([of(field) for field in part._replace(variables=())])
            case tuple():
                return type(part), *[of(field) for field in part]
        assert isinstance(part, Hashable)
        return part

    return of(root)
