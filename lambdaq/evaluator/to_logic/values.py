"""Values that depend on unknown bits, and how two are merged into one.

As in Torlak and Bodik's Rosette (2014), values of one form are merged field by field, and others
become a *union*. So `if c then [1, x] else [0]` is a list whose head is `c`, and whose tail is the
union of `[x]` where c holds and `[]` where it does not.
"""

from collections.abc import Hashable, Sequence
from typing import NamedTuple

from lambdaq.evaluator.vm.values import (
    Cons,
    Partial,
    Symbolic,
    Value,
    fields_of,
    tag_of,
    with_fields,
)
from lambdaq.logic.integers import Word, WordArithmetic, constant, unsigned
from lambdaq.logic.network import FALSE, TRUE, Literal, NetworkBuilder

# The most values that are tried one by one, where there is no rule for a primitive.
MAX_CASES = 1_024


class UncompilableError(Exception):
    """Part of a function cannot be made logic. The argument is a clause that says why."""


class FailedError(Exception):
    """The function fails, for every input that has come this way."""


class NotChosenError(Exception):
    """A primitive has asked for the value of this unknown."""

    def __init__(self, unknown: "Unknown") -> None:
        self.unknown = unknown


class Unknown(Symbolic):
    """A primitive that must look at it is tried once for each value, which is then `chosen`."""

    __slots__ = ("chosen",)

    chosen: list[Value]

    def resolve(self) -> Value:
        if not self.chosen:
            raise NotChosenError(self)
        return self.chosen[0]


class Bound(NamedTuple):
    """Something learnt of the numbers that have this `origin`."""

    origin: object
    low: int | None
    high: int | None


class Number(Unknown):
    """An `Int` or a `Bit`. For a bit, `bounds` has what follows if it is 0, and if it is 1.

    It shares its `origin` with the copies of it whose range a branch has narrowed.
    """

    __slots__ = ("bounds", "origin", "word")

    def __init__(self, word: Word, origin: object = None) -> None:
        self.chosen = []
        self.word = word
        self.origin = origin or object()
        self.bounds: Sequence[Sequence[Bound]] = ((), ())


class Alternative(NamedTuple):
    guard: Literal
    value: Value


class Union(Unknown):
    """A value for each of several forms. Just one guard holds."""

    __slots__ = ("alternatives",)

    def __init__(self, alternatives: dict[Hashable, Alternative]) -> None:
        self.chosen = []
        self.alternatives = alternatives


def is_integer(value: Value) -> bool:
    return type(value) is int or type(value) is Number


def word_of(value: Value) -> Word:
    return value.word if type(value) is Number else constant(value)


def value_of(word: Word, origin: object = None) -> Value:
    return word.low if word.is_constant else Number(word, origin)


def literal_of(bit: Value) -> Literal:
    literal: Literal = bit.word.bits[0] if type(bit) is Number else bit
    return literal


def bit_of(literal: Literal, bounds: Sequence[Sequence[Bound]] = ((), ())) -> Value:
    if literal <= TRUE:
        return literal
    bit = Number(unsigned([literal]))
    bit.bounds = bounds
    return bit


def bounds_of(bit: Value, outcome: int) -> Sequence[Bound]:
    return bit.bounds[outcome] if type(bit) is Number else ()


def narrowed(value: Value, bounds: Sequence[Bound]) -> Value:
    for origin, low, high in bounds:
        if type(value) is Number and value.origin is origin:
            value = value_of(value.word.within(low, high), origin)
    return value


def form_of(value: Value) -> Hashable:
    """What two values must share, to be merged field by field."""
    if type(value) is Partial:
        return form_of(value.function), tag_of(value)
    return Number if is_integer(value) else Cons if type(value) is Cons else tag_of(value)


def parts_of(value: Value) -> Sequence[Value]:
    """Its fields. Those of a list are its head and its tail."""
    return (value.head, value.tail) if type(value) is Cons else fields_of(value)


def alternatives_of(value: Value) -> dict[Hashable, Alternative]:
    if type(value) is Union:
        return value.alternatives
    return {form_of(value): Alternative(TRUE, value)}


class Merger:
    """Merges values, with gates that it adds to one network."""

    def __init__(self, builder: NetworkBuilder, max_merges: int) -> None:
        self._builder = builder
        self._merges_left = self._max_merges = max_merges
        self._arithmetic = WordArithmetic(builder)
        # By the address of a list, which each keeps alive: what it was merged from, and its length.
        self._sources: dict[int, tuple[Value, Literal, Value, Value]] = {}
        self._lengths: dict[int, tuple[Value, Word, int]] = {}

    def merge(self, condition: Value, then: Value, otherwise: Value) -> Value:
        if then is otherwise:
            return then
        # One branch can merge two long lists, at the cost of no call and of few gates.
        self._merges_left -= 1
        if self._merges_left < 0:
            raise UncompilableError(f"its branches differ in over {self._max_merges:,} places")
        if is_integer(then) and is_integer(otherwise):
            return self._merge_numbers(condition, then, otherwise)
        ones, zeros, absent = alternatives_of(then), alternatives_of(otherwise), (FALSE, None)
        merged = {}
        for form in ones | zeros:
            (first, a), (second, b) = ones.get(form, absent), zeros.get(form, absent)
            if (guard := self._builder.select(literal_of(condition), first, second)) != FALSE:
                value = (
                    self._merge_fields(condition, a, b) if first and second else a if first else b
                )
                merged[form] = Alternative(guard, value)
        if len(merged) > MAX_CASES:
            raise UncompilableError(f"it gives over {MAX_CASES:,} values that are not `Int`s")
        whole = next(iter(merged.values())).value if len(merged) == 1 else Union(merged)
        if Cons in ones and Cons in zeros:
            self._sources[id(whole)] = whole, literal_of(condition), then, otherwise
        return whole

    def length(self, cells: Value) -> Word:
        """Of a list. That of `filter`'s result is a sum of bits, and not a case for each length."""
        base, more = self._length(cells)
        return self._arithmetic.add(base, constant(more))

    def _length(self, cells: Value) -> tuple[Word, int]:
        """As a word and a number to add, so that a list and its tail have the word in common."""
        if id(cells) in self._lengths:
            return self._lengths[id(cells)][1:]
        arithmetic, base, more = self._arithmetic, constant(0), 0
        if id(cells) in self._sources:
            _, condition, then, otherwise = self._sources[id(cells)]
            (base, a), (other, b) = self._length(then), self._length(otherwise)
            if base != other:
                base = arithmetic.select(condition, self.length(then), self.length(otherwise))
            else:
                more = min(a, b)
                extra = arithmetic.select(condition, constant(a - more), constant(b - more))
                base = arithmetic.add(base, extra)
        elif type(cells) is Union and Cons in cells.alternatives:
            guard, cell = cells.alternatives[Cons]
            base = arithmetic.select(guard, self.length(cell), base)
        elif type(cells) is Cons:
            base, more = self._length(cells.tail)
            more += 1
        self._lengths[id(cells)] = cells, base, more
        return base, more

    def _merge_fields(self, condition: Value, a: Value, b: Value) -> Value:
        if is_integer(a):
            return self._merge_numbers(condition, a, b)
        pairs = zip(parts_of(a), parts_of(b), strict=True)
        parts = [self.merge(condition, x, y) for x, y in pairs]
        return (
            Cons(parts[0], parts[1]) if type(a) is Cons else with_fields(a, parts) if parts else a
        )

    def _merge_numbers(self, condition: Value, then: Value, otherwise: Value) -> Value:
        word = self._arithmetic.select(literal_of(condition), word_of(then), word_of(otherwise))
        if (word.low, word.high) != (0, 1):
            return value_of(word)
        # An outcome that one side never gives shows that the other was taken, as in `a && b`.
        bounds: list[Sequence[Bound]] = [(), ()]
        for taken, (other, own) in enumerate([(then, otherwise), (otherwise, then)]):
            if other in (0, 1):
                bounds[1 - other] = (*bounds_of(condition, taken), *bounds_of(own, 1 - other))
        return bit_of(word.bits[0], bounds)
