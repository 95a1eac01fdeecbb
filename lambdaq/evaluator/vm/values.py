"""Run-time values. Numbers, strings and tuples are Python's own, and a `Bit` is an `int`."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Reversible, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any, TypeAlias

from lambdaq.base.diagnostics import PastLimit
from lambdaq.base.source import Location
from lambdaq.evaluator.vm.calls import CallingContext
from lambdaq.evaluator.vm.code import Code
from lambdaq.evaluator.vm.errors import FaultError

# The checker has already proved what each value is.
Value: TypeAlias = Any

# Sharing lets a value that is small in memory be too large to go over.
MAX_VALUE_PARTS = 10_000_000


class Qubit:
    __slots__ = ("wire",)

    def __init__(self, wire: int) -> None:
        self.wire = wire


class Cons:
    """A list that is not empty. The empty list is None.

    `later` has the cells after this one, as far as anything has looked for an item by its index.
    """

    __slots__ = ("head", "later", "tail")

    def __init__(self, head: Value, tail: Value) -> None:
        self.head = head
        self.tail = tail
        self.later: list[Cons] | None = None


class Data:
    __slots__ = ("fields", "name")

    def __init__(self, name: str, fields: Sequence[Value]) -> None:
        self.name = name
        self.fields = fields


class Closure:
    """A function: its code, and the values that it has captured."""

    __slots__ = ("arity", "captured", "code")

    def __init__(self, code: Code, captured: Sequence[Value] = ()) -> None:
        self.code = code
        self.arity = code.arity
        self.captured = captured


class Mode(Enum):
    """How a primitive is called."""

    # It computes from the whole of its classical arguments.
    PURE = auto()
    # It moves values about, and asks with `known` for only what it must look at.
    STRUCTURAL = auto()
    # Like STRUCTURAL, but it acts on the world, and its first argument is the machine.
    ACTING = auto()
    # Like ACTING, but its effect is classical: it only prints, or looks at what a function does.
    OBSERVING = auto()


class Primitive:
    """A function that is written in Python.

    `inline` is an expression with the same value, for a translation to use in place of a call. In
    it `{0}` and `{1}` are the arguments, and `{run}` is the function, to fall back on.

    One that `is_total` fails on no arguments, though it may meet a limit.

    One that a tool adds to watch a run has `unwatched`, which gives its value and tells nobody.
    """

    __slots__ = ("acts", "arity", "inline", "is_total", "mode", "name", "run", "unwatched")

    def __init__(
        self,
        arity: int,
        mode: Mode,
        run: Callable[..., Value],
        inline: str = "",
        *,
        is_total: bool = False,
        unwatched: "Primitive | None" = None,
    ) -> None:
        # In the prelude, for those that only compute.
        self.name = ""
        self.unwatched = unwatched
        self.arity = arity
        self.mode = mode
        self.acts = mode in (Mode.ACTING, Mode.OBSERVING)
        self.run = run
        self.inline = inline
        self.is_total = is_total


def watcher(arity: int, run: Callable[..., Value], *, passes_on: bool = False) -> Primitive:
    """A primitive that only watches. If it `passes_on`, its value is its last argument."""
    plain = Primitive(
        arity, Mode.STRUCTURAL, lambda *given: given[-1] if passes_on else (), is_total=True
    )
    return Primitive(arity, Mode.OBSERVING, run, unwatched=plain)


class Partial:
    """A function with some of its arguments.

    `origin` is where one of the prelude's got them, since its errors have no place of their own.
    """

    __slots__ = ("arguments", "function", "origin")

    def __init__(
        self,
        function: Closure | Primitive,
        arguments: Sequence[Value],
        context: CallingContext | None = None,
    ) -> None:
        self.function = function
        self.arguments = arguments
        is_the_users = isinstance(function, Closure) and function.code.location
        self.origin = None if is_the_users else context


@dataclass(frozen=True)
class Origin:
    """Where a primitive made a function, kept among its arguments to be blamed later."""

    location: Location


FUNCTIONS = (Closure, Primitive, Partial)
_ATOMS = frozenset({int, float, complex, str, Qubit, type(None)})


class UndecidedError(Exception):
    """A value is needed that depends on this bit, which the circuit has yet to measure."""

    def __init__(self, bit: int) -> None:
        self.bit = bit
        # The classical work that lacks it, if no gate has yet been found to depend on that work.
        self.work: Value = None


class Symbolic:
    """While a circuit is built, a value that depends on its measurements."""

    __slots__ = ()

    def resolve(self) -> Value:
        """The value under the outcomes now assumed. Raises UndecidedError if they are too few."""
        raise NotImplementedError

    @property
    def options(self) -> Sequence[Value]:
        """The values that it may be, if those can hold qubits or functions that touch them."""
        return ()

    @property
    def is_decided(self) -> bool:
        """Whether the outcomes now assumed pick one of the `options`."""
        return False

    def with_options(self, options: Sequence[Value]) -> "Symbolic":
        return self

    def project(self, index: int) -> Value:
        """An item of the tuple that this stands for."""
        raise NotImplementedError


def known(value: Value) -> Value:
    """The value itself, or what it resolves to. Its fields may still be symbolic."""
    while isinstance(value, Symbolic):
        value = value.resolve()
    return value


def list_from(items: Reversible[Value], tail: Value = None) -> Value:
    for item in reversed(items):
        tail = Cons(item, tail)
    return tail


def items_of(cells: Value) -> list[Value]:
    items = []
    while type(cells) is Cons or (cells := known(cells)) is not None:
        items.append(cells.head)
        cells = cells.tail
    return items


def fields_of(value: Value) -> Sequence[Value]:
    """The values directly inside. For a list: its items, then what ends it."""
    match value:
        case tuple():
            return value
        case Cons():
            items = []
            while type(value) is Cons:
                items.append(value.head)
                value = value.tail
            return [*items, value]
        case Data():
            return value.fields
        case Closure():
            return value.captured
        case Partial():
            return (value.function, *value.arguments)
        case Symbolic():
            return value.options
    return ()


def with_fields(value: Value, fields: Sequence[Value]) -> Value:
    """The inverse of `fields_of`, for a value that has some."""
    match value:
        case tuple():
            return tuple(fields)
        case Cons():
            return list_from(fields[:-1], fields[-1])
        case Data():
            return Data(value.name, fields)
        case Closure():
            return Closure(value.code, fields)
        case Partial():
            return Partial(fields[0], fields[1:])
    return value.with_options(fields)


def same_form(a: Value, b: Value) -> bool:
    """Whether two values differ at most in their fields and wires. Lengths are not compared."""
    if type(a) is not type(b):
        return False
    match a:
        case tuple() | Cons() | Partial() | Qubit():
            return True
        case Data():
            return bool(a.name == b.name)
        case Closure():
            return a.code is b.code
    return bool(a == b)


def tag_of(part: Value) -> Hashable:
    """What tells a value from another whose fields are equal."""
    match part:
        case Closure():
            return part.code
        case Data():
            return Data, part.name
        case Partial():
            return Partial, len(part.arguments)
        case tuple():
            return tuple, len(part)
        case Cons():
            return "::"
    return type(part).__name__, part


def contents(values: Iterable[Value], *, decide: bool = False) -> Iterator[Value]:
    """The values and all within them, from the left. `decide` settles choices between qubits."""
    pending = list(values)[::-1]
    choices: set[Symbolic] = set()
    for _ in range(MAX_VALUE_PARTS):
        if not pending:
            return
        value = pending.pop()
        kind = type(value)
        if kind is Cons:
            pending += (value.tail, value.head)
        elif kind is tuple:
            pending += value[::-1]
        elif kind not in _ATOMS:
            if isinstance(value, Symbolic) and value.options:
                if decide and holds_qubit(value.options):
                    pending.append(value.resolve())
                    continue
                if value in choices:
                    continue
                choices.add(value)
            pending += reversed(fields_of(value))
        yield value
    raise too_many_parts()


def too_many_parts() -> FaultError:
    return FaultError(PastLimit, f"this value has {MAX_VALUE_PARTS:,} parts or more")


def holds_qubit(values: Iterable[Value]) -> bool:
    return any(type(part) is Qubit for part in contents(values))


def wires_of(value: Value) -> list[int]:
    """The wires of every qubit in the value, captured ones too, from the left."""
    return [part.wire for part in contents([value], decide=True) if type(part) is Qubit]


def map_qubits(value: Value, change: Callable[[Qubit], Value]) -> Value:
    """The value with each qubit replaced. Parts that hold none are kept as they are.

    A choice between qubits that is decided gives way to its outcome, whose wires alone are meant.
    """
    if type(value) is Qubit:
        return change(value)
    if type(value) in _ATOMS:
        return value
    if isinstance(value, Symbolic) and value.is_decided and holds_qubit(value.options):
        return map_qubits(value.resolve(), change)
    fields = fields_of(value)
    changed = [map_qubits(field, change) for field in fields]
    unchanged = all(new is old for new, old in zip(changed, fields, strict=True))
    return value if unchanged else with_fields(value, changed)


def on_wires(value: Value, names: dict[int, int]) -> Value:
    return map_qubits(value, lambda qubit: Qubit(names.get(qubit.wire, qubit.wire)))


def with_bits(value: Value, wires: Sequence[int], bits: Sequence[Value]) -> Value:
    found = dict(zip(wires, bits, strict=True))
    return map_qubits(value, lambda qubit: found.get(qubit.wire, qubit))


def fully_known(value: Value) -> Value:
    """The value with nothing symbolic in it."""
    value = known(value)
    if not any(isinstance(part, Symbolic) for part in contents([value])):
        return value
    return with_fields(value, [fully_known(field) for field in fields_of(value)])
