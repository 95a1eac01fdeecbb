"""What the prelude's primitives make of unknown integers."""

from collections.abc import Callable, Sequence

from lambdaq.evaluator.to_logic.patterns import Matcher
from lambdaq.evaluator.to_logic.values import (
    Bound,
    FailedError,
    Merger,
    Number,
    UncompilableError,
    bit_of,
    is_integer,
    literal_of,
    value_of,
    word_of,
)
from lambdaq.evaluator.vm.values import Value, items_of, known, list_from
from lambdaq.logic.integers import Word, WordArithmetic, constant, unsigned
from lambdaq.logic.network import Literal, NetworkBuilder

MAX_WORD_BITS = 1 << 16


class Rules:
    """The rules, which add their gates to one network.

    `fail_where` is told the condition under which a primitive would fail.
    """

    def __init__(
        self, builder: NetworkBuilder, merger: Merger, fail_where: Callable[[Literal], None]
    ) -> None:
        self._builder = builder
        self._arithmetic = arithmetic = WordArithmetic(builder)
        self._matcher = Matcher(builder)
        self._fail_where = fail_where
        self._on_integers: dict[str, Callable[..., Value]] = {
            "_add": _lifted(arithmetic.add),
            "_subtract": _lifted(arithmetic.subtract),
            "_multiply": _lifted(arithmetic.multiply),
            "_negate": _lifted(arithmetic.negate),
            "div": _lifted(lambda a, b: self._divide(a, b)[0]),
            "mod": _lifted(lambda a, b: self._divide(a, b)[1]),
            "_less": self._less,
            "_greater": lambda a, b: self._less(b, a),
            "_atMost": lambda a, b: _negation(self._less(b, a)),
            "_atLeast": lambda a, b: _negation(self._less(a, b)),
            "_power": self._power,
            "powMod": self._power_mod,
            "toBits": self._to_bits,
        }
        self._on_structures: dict[str, Callable[..., Value]] = {
            "_equal": self._equal,
            "_unequal": lambda a, b: _negation(self._equal(a, b)),
            "count": lambda cells: (value_of(merger.length(cells)), cells),
            "sort": self._sort,
            "toInt": lambda cells: value_of(unsigned(literals_of(cells)[::-1])),
            "ones": lambda cells: value_of(arithmetic.ones(literals_of(cells))),
        }

    def apply(self, name: str, arguments: Sequence[Value]) -> Value:
        """The primitive's value, or NotImplemented if no rule covers these arguments."""
        rule = self._on_structures.get(name)
        if all(map(is_integer, arguments)):
            rule = self._on_integers.get(name, rule) if Number in map(type, arguments) else None
        return rule(*arguments) if rule else NotImplemented

    def _to_bits(self, width: Value, number: Value) -> Value:
        if not 0 <= (width := known(width)) <= MAX_WORD_BITS:
            return NotImplemented
        word = word_of(number)
        spare = [word.sign, *word.bits[width:]]
        self._fail_where(self._builder.all([bit ^ 1 for bit in spare]) ^ 1)
        return list_from([bit_of(bit) for bit in word.resized(width)[::-1]])

    def _divide(self, a: Word, b: Word) -> tuple[Word, Word]:
        self._fail_where(self._arithmetic.equal(b, constant(0)))
        return self._arithmetic.divide(a, b)

    def _power(self, base: Value, exponent: Value) -> Value:
        if (exponent := known(exponent)) < 0:
            raise FailedError
        _require_narrow(len(word_of(base).bits) * exponent)
        return value_of(self._arithmetic.power(word_of(base), exponent))

    def _power_mod(self, base: Value, exponent: Value, modulus: Value) -> Value:
        if (modulus := known(modulus)) <= 0 or word_of(exponent).low < 0:
            return NotImplemented
        return value_of(self._arithmetic.power_mod(word_of(base), word_of(exponent), modulus))

    def _sort(self, cells: Value) -> Value:
        """By a sorting network, which inserts each item in turn."""
        if not all(map(is_integer, items := items_of(cells))) or Number not in map(type, items):
            return NotImplemented
        words, arithmetic = list(map(word_of, items)), self._arithmetic
        for place in (k for last in range(1, len(words)) for k in range(last, 0, -1)):
            a, b = words[place - 1], words[place]
            swaps = arithmetic.less(b, a)
            words[place - 1 : place + 1] = (
                arithmetic.select(swaps, b, a),
                arithmetic.select(swaps, a, b),
            )
        return list_from(list(map(value_of, words)))

    def _less(self, a: Value, b: Value) -> Value:
        x, y = word_of(a), word_of(b)
        if_not = (*_bound(a, y.low, None), *_bound(b, None, x.high))
        if_so = (*_bound(a, None, y.high - 1), *_bound(b, x.low + 1, None))
        return bit_of(self._arithmetic.less(x, y), (if_not, if_so))

    def _equal(self, a: Value, b: Value) -> Value:
        if type(a) is int:
            a, b = b, a
        holds = self._matcher.equal(a, b)
        if type(a) is not Number or type(b) is not int:
            return bit_of(holds)
        low, high = a.word.low, a.word.high
        return bit_of(holds, (_bound(a, low + (b == low), high - (b == high)), _bound(a, b, b)))


def literals_of(cells: Value) -> list[Literal]:
    return [literal_of(bit) for bit in items_of(cells)]


def _lifted(operation: Callable[..., Word]) -> Callable[..., Value]:
    def rule(*numbers: Value) -> Value:
        words = [word_of(number) for number in numbers]
        _require_narrow(max(len(word.bits) for word in words))
        return value_of(operation(*words))

    return rule


def _require_narrow(bits: int) -> None:
    if bits > MAX_WORD_BITS:
        raise UncompilableError(f"it needs a number of over {MAX_WORD_BITS:,} bits")


def _negation(bit: Value) -> Value:
    return bit_of(literal_of(bit) ^ 1, bit.bounds[::-1]) if type(bit) is Number else 1 - bit


def _bound(value: Value, low: int | None, high: int | None) -> tuple[Bound, ...]:
    return (Bound(value.origin, low, high),) if type(value) is Number else ()
