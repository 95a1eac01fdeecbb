"""Types as the user wrote them, with names looked up and aliases expanded."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple, TypeAlias

from lambdaq.checker.affine import forms
from lambdaq.checker.types.symbols import PRELUDE, Symbol
from lambdaq.checker.types.terms import MAX_TYPE_SIZE, Allowed, TypeConstructor, TypeTooLargeError
from lambdaq.syntax import ast


class Variable(NamedTuple):
    name: str


class Applied(NamedTuple):
    constructor: TypeConstructor
    arguments: list["Written"]
    # Of a list.
    size: forms.Form | None = None


class Arrow(NamedTuple):
    """`chained` says that the result is another arrow, with no brackets or alias between.

    If `one_shot` is None, the kind of function is left to inference.
    """

    parameter: "Written"
    result: "Written"
    one_shot: bool | None = False
    chained: bool = False
    unitary: bool = False
    # What sizes call the argument, if it is an `Int` with a name.
    named: forms.Variable | None = None


# None stands for a part that has an error.
Written: TypeAlias = Variable | Applied | Arrow | None


class WrittenSignature(NamedTuple):
    type: Written
    classical: frozenset[str]
    numbers: Mapping[str, Allowed]


class DataType(TypeConstructor):
    """A `data` type, with the fields of each constructor as they were written."""

    def __init__(self, symbol: Symbol, parameters: list[str]) -> None:
        super().__init__(symbol, len(parameters), built_in=False)
        self.parameters = parameters
        self.fields: dict[str, Sequence[Written]] = {}

    def constructor_type(self, name: str) -> Written:
        result: Written = Applied(self, [Variable(parameter) for parameter in self.parameters])
        for field in reversed(self.fields.get(name, ())):
            result = Arrow(field, result)
        return result


class Alias:
    def __init__(self, symbol: Symbol, parameters: list[str], body: Written) -> None:
        self.symbol = symbol
        self.parameters = parameters
        self.body = body
        self.broken = False

    @property
    def arity(self) -> int:
        return len(self.parameters)

    def expand(self, arguments: list[Written]) -> Written:
        expanded = substitute(self.body, dict(zip(self.parameters, arguments, strict=True)))
        parts_of(expanded)
        return expanded


UNITARY = Alias(
    Symbol(PRELUDE, "Unitary"), ["a"], Arrow(Variable("a"), Variable("a"), unitary=True)
)


def substitute(written: Written, arguments: Mapping[str, Written]) -> Written:
    match written:
        case Variable(name):
            return arguments.get(name)
        case Applied(constructor, parts, size):
            return Applied(constructor, [substitute(part, arguments) for part in parts], size)
        case Arrow(parameter, result):
            parameter, result = substitute(parameter, arguments), substitute(result, arguments)
            return written._replace(parameter=parameter, result=result)
    return None


def parts_of(written: Written) -> list[Written]:
    """The type and everything in it, from left to right."""
    found, pending = [], [written]
    for _ in range(MAX_TYPE_SIZE):
        found.append(part := pending.pop())
        if type(part) is Applied:
            pending += reversed(part.arguments)
        elif type(part) is Arrow:
            pending += (part.result, part.parameter)
        if not pending:
            return found
    raise TypeTooLargeError


def sizes_in(written: Written) -> list[forms.Form]:
    return [part.size for part in parts_of(written) if isinstance(part, Applied) and part.size]


def has_sized_function(written: Written) -> bool:
    """Whether a value of the type may be, or hold, a function that has sizes."""
    return any(
        (isinstance(part, Arrow) or part.constructor.has_functions) and sizes_in(part)
        for part in parts_of(written)
        if isinstance(part, Applied | Arrow)
    )


def is_first_order(written: Written) -> bool:
    """Whether counting a call's arguments and its result checks all the sizes of a signature."""
    while isinstance(written, Arrow):
        if has_sized_function(written.parameter):
            return False
        written = written.result
    return not has_sized_function(written)


class WrittenAnnotation(NamedTuple):
    """The type in `(e : T)`, where it has sizes. `names` has a mention of each size variable."""

    type: Written
    names: Mapping[forms.Variable, ast.Name]
