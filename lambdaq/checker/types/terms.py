"""Types as the checker holds them."""

from collections.abc import Iterator, Sequence
from functools import cache
from typing import TypeAlias

from lambdaq.checker.types.lattice import Flag
from lambdaq.checker.types.symbols import PRELUDE, Symbol

MAX_TYPE_SIZE = 200_000
# Each arrow of a chain may hold all that came before it, so the work grows with the square.
MAX_PARAMETERS = 1_000


class TypeTooLargeError(Exception):
    """A type has more than MAX_TYPE_SIZE parts, or MAX_PARAMETERS parameters."""


def require_few_parameters(count: int) -> None:
    if count > MAX_PARAMETERS:
        raise TypeTooLargeError


class TypeConstructor:
    """A built-in or `data` type. `held` lists the parameters whose values it may contain."""

    def __init__(self, symbol: Symbol, arity: int = 0, *, built_in: bool = True) -> None:
        self.symbol = symbol
        self.name = symbol.name
        self.arity = arity
        self.built_in = built_in
        self.holds_qubit = False
        self.held: tuple[int, ...] = tuple(range(arity)) if built_in else ()
        self.has_functions = False
        self.broken = False
        # Each constructor's name and number of fields.
        self.variants: dict[str, int] = {}


class Var:
    """An unknown type, until `link` is set; or, if `rigid`, a variable of a signature."""

    __slots__ = ("allowed", "flag", "generic", "level", "link", "rigid", "shared")

    def __init__(self, level: int, allowed: "Allowed | None" = None, rigid: str = "") -> None:
        self.level = level
        self.allowed = allowed
        self.rigid = rigid
        self.link: Type | None = None
        self.generic = False
        # Whether it is part of another variable's solution, and so stands for several places.
        self.shared = False
        # What a value of this type holds. Most variables are never asked, and never get one.
        self.flag: Flag | None = None

    def holds(self) -> Flag:
        if self.flag is None:
            self.flag = Flag(self.level)
        return self.flag


class Con:
    __slots__ = ("arguments", "constructor")

    def __init__(self, constructor: TypeConstructor, arguments: Sequence["Type"] = ()) -> None:
        self.constructor = constructor
        self.arguments = arguments


class Fun:
    """A function type.

    `holds` is what the function has captured: if anything, it is one-shot.
    """

    __slots__ = ("effect", "holds", "parameter", "result")

    def __init__(self, parameter: "Type", result: "Type", holds: Flag, effect: Flag) -> None:
        self.parameter = parameter
        self.result = result
        self.holds = holds
        self.effect = effect


Type: TypeAlias = Var | Con | Fun
Allowed: TypeAlias = frozenset[Con]


def _base(name: str) -> Con:
    return Con(TypeConstructor(Symbol(PRELUDE, name)))


QUBIT, BIT, INT, FLOAT, COMPLEX, STRING = BASE_TYPES = tuple(
    map(_base, ("Qubit", "Bit", "Int", "Float", "Complex", "String"))
)
QUBIT.constructor.holds_qubit = True
LIST = TypeConstructor(Symbol(PRELUDE, "[]"), 1)

LITERAL: Allowed = frozenset({BIT, INT, FLOAT, COMPLEX})
NUM: Allowed = frozenset({INT, FLOAT, COMPLEX})
FRACTIONAL: Allowed = frozenset({FLOAT, COMPLEX})
ORD: Allowed = frozenset({INT, FLOAT, STRING})
CLASSES = {"Literal": LITERAL, "Num": NUM, "Fractional": FRACTIONAL, "Ord": ORD}


@cache
def tuple_constructor(size: int) -> TypeConstructor:
    return TypeConstructor(Symbol(PRELUDE, "()"), size)


def tuple_of(items: Sequence[Type]) -> Con:
    return Con(tuple_constructor(len(items)), items)


def list_of(element: Type) -> Con:
    return Con(LIST, (element,))


def is_tuple(type_: Con) -> bool:
    return type_.constructor.name == "()"


def resolved(type_: Type) -> Type:
    """The type itself, past any solved variables at its head."""
    if type(type_) is not Var or (end := type_.link) is None:
        return type_
    if type(end) is not Var:
        return end
    while type(end) is Var and end.link is not None:
        end = end.link
    while type(type_) is Var and type_.link is not None:
        type_.link, type_ = end, type_.link
    return end


def defaulted(type_: Type) -> Type:
    """Like `resolved`, and a number that nothing has decided is an `Int` or else a `Float`."""
    type_ = resolved(type_)
    if isinstance(type_, Var) and type_.allowed:
        return INT if INT in type_.allowed else FLOAT
    return type_


def parts(type_: Type) -> Iterator[Type]:
    """The type and everything in it, resolved, from left to right."""
    pending = [type_]
    for _ in range(MAX_TYPE_SIZE):
        if type(part := pending.pop()) is Var and part.link:
            part = resolved(part)
        yield part
        if type(part) is Con:
            if part.arguments:
                pending += reversed(part.arguments)
        elif type(part) is Fun:
            pending += (part.result, part.parameter)
        if not pending:
            return
    raise TypeTooLargeError


def open_parts(type_: Type) -> list[Var | Fun]:
    """Those of its `parts` that have something to solve or a flag: variables and functions."""
    found: list[Var | Fun] = []
    pending = [type_]
    for _ in range(MAX_TYPE_SIZE):
        part = pending.pop()
        if type(part) is Var and part.link:
            part = resolved(part)
        if type(part) is Con:
            if part.arguments:
                pending += part.arguments[::-1]
        elif type(part) is Fun:
            found.append(part)
            pending += (part.result, part.parameter)
        elif type(part) is Var:
            found.append(part)
        if not pending:
            return found
    raise TypeTooLargeError


def ground_arguments(type_: Type, constructor: TypeConstructor) -> Sequence[Type] | None:
    """Those of a type made by this constructor, if it has no variable and no function in it.

    Such a type has no flags and nothing to solve, so its parts can be shared as they are.
    """
    type_ = resolved(type_)
    if type(type_) is not Con or type_.constructor is not constructor:
        return None
    return None if open_parts(type_) else type_.arguments


def holdings(type_: Type) -> tuple[bool, list[Flag]]:
    """Whether a value of the type can hold a qubit outright, and the flags that also decide it."""
    qubit = False
    flags = []
    pending = [type_]
    for _ in range(MAX_TYPE_SIZE):
        part = resolved(pending.pop())
        if isinstance(part, Con):
            qubit |= part.constructor.holds_qubit
            for index in part.constructor.held:
                pending.append(part.arguments[index])
        elif isinstance(part, Fun):
            flags.append(part.holds)
        elif not part.allowed:
            flags.append(part.holds())
        if not pending:
            return qubit, flags
    raise TypeTooLargeError


def has_function(type_: Type) -> bool:
    return any(isinstance(part, Fun) for part in parts(type_))


def is_linear(type_: Type) -> bool:
    """Whether a value of the type is known, so far, to be one that must be used exactly once."""
    qubit, flags = holdings(type_)
    return qubit or any(flag.value for flag in flags)


def may_be_linear(type_: Type) -> bool:
    """Whether nothing has yet required values of the type to be classical."""
    qubit, flags = holdings(type_)
    return qubit or any(0 not in flag.masks for flag in flags)


def measured(type_: Type) -> Type:
    """The type of a nest of tuples once its qubits are measured."""
    type_ = resolved(type_)
    if isinstance(type_, Con) and is_tuple(type_):
        return tuple_of([measured(item) for item in type_.arguments])
    return BIT if type_ is QUBIT else type_


def arrows(type_: Type) -> list[Fun]:
    """The chain of functions that the type is, one for each argument."""
    chain = []
    while type(type_) is Fun or type(type_ := resolved(type_)) is Fun:
        chain.append(type_)
        type_ = type_.result
    return chain
