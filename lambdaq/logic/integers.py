"""Exact integer arithmetic on a Boolean network. A number has as many bits as its range needs.

Every sum, difference and product is one heap of weighted bits, which full adders reduce column by
column at one AND each (Boyar and Peralta, 2008). So `a + b` on two bits each is

    column 1:  a1 b1 carry    column 0:  a0 b0      =>      three bits in [0, 6], and two ANDs
"""

from collections import deque
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from lambdaq.logic.network import FALSE, TRUE, Literal, NetworkBuilder


class Word(NamedTuple):
    """An integer from `low` to `high`. Its bits have the least significant first.

    They are in two's complement if `low` is negative.
    """

    bits: tuple[Literal, ...]
    low: int
    high: int

    @property
    def sign(self) -> Literal:
        return self.bits[-1] if self.low < 0 else FALSE

    @property
    def is_constant(self) -> bool:
        return self.low == self.high

    def value_at(self, bits: Sequence[int]) -> int:
        """Where its literals have these values."""
        number = sum([bit << place for place, bit in enumerate(bits)])
        return number - (bits[-1] << len(bits)) if self.low < 0 else number

    def resized(self, width: int) -> tuple[Literal, ...]:
        """Its bits modulo 2 ^ width."""
        return self.bits[:width] + (self.sign,) * (width - len(self.bits))

    def within(self, low: int | None = None, high: int | None = None) -> "Word":
        """The same number, wherever it lies between these."""
        low = self.low if low is None else max(low, self.low)
        high = self.high if high is None else min(high, self.high)
        if (low, high) == (self.low, self.high):
            return self
        return constant(low) if low >= high else _word(self.resized(_width(low, high)), low, high)


def constant(value: int) -> Word:
    bits = tuple([value >> place & 1 for place in range(_width(value, value))])
    return Word(bits, value, value)


def unsigned(bits: Sequence[Literal]) -> Word:
    return _word(tuple(bits), 0, (1 << len(bits)) - 1)


def _width(low: int, high: int) -> int:
    return high.bit_length() if low >= 0 else max(~low, high).bit_length() + 1


def _word(bits: tuple[Literal, ...], low: int, high: int) -> Word:
    """Bits that are constants may narrow the range."""
    if bits and min(bits) <= TRUE:
        least = sum(1 << place for place, bit in enumerate(bits) if bit == TRUE)
        most = sum(1 << place for place, bit in enumerate(bits) if bit != FALSE)
        if low >= 0 or bits[-1] <= TRUE:
            offset = bits[-1] << len(bits) if low < 0 else 0
            return Word(bits, low, high).within(least - offset, most - offset)
    return Word(bits, low, high)


class _Digit(NamedTuple):
    """A bit of weight 2 ^ place, or minus that."""

    bit: Literal
    place: int
    is_negative: bool = False


def _digits(word: Word, *, negated: bool = False) -> list[_Digit]:
    top = len(word.bits) - 1 if word.low < 0 else None
    digits = enumerate(word.bits)
    return [_Digit(bit, place, (place == top) != negated) for place, bit in digits if bit != FALSE]


def _fewest_digits(word: Word) -> list[_Digit]:
    """A constant such as 255 has fewer in non-adjacent form: 256 - 1."""
    if not word.is_constant:
        return _digits(word)
    half = word.low >> 1
    triple = word.low + half
    plus, minus = triple & (half ^ triple), half & (half ^ triple)
    signed = _digits(constant(plus)) + _digits(constant(minus), negated=True)
    return min(_digits(word), signed, key=len)


class WordArithmetic:
    """The operations on words, which add their gates to one network."""

    def __init__(self, builder: NetworkBuilder) -> None:
        self._builder = builder

    def add(self, a: Word, b: Word) -> Word:
        return self._sum([*_digits(a), *_digits(b)], a.low + b.low, a.high + b.high)

    def subtract(self, a: Word, b: Word) -> Word:
        return self._sum([*_digits(a), *_digits(b, negated=True)], a.low - b.high, a.high - b.low)

    def negate(self, a: Word) -> Word:
        return self.subtract(constant(0), a)

    def ones(self, bits: Sequence[Literal]) -> Word:
        return self._sum([_Digit(bit, 0) for bit in bits], 0, len(bits))

    def multiply(self, a: Word, b: Word) -> Word:
        corners = [x * y for x in (a.low, a.high) for y in (b.low, b.high)]
        low = max(min(corners), 0) if a == b else min(corners)
        left, right, both = _fewest_digits(a), _fewest_digits(b), self._builder.both
        products = (
            _Digit(both(x.bit, y.bit), x.place + y.place, x.is_negative != y.is_negative)
            for x in left
            for y in right
        )
        return self._sum(products, low, max(corners))

    def power(self, base: Word, exponent: int) -> Word:
        result = constant(1)
        for digit in f"{exponent:b}":
            result = self.multiply(result, result)
            result = self.multiply(result, base) if digit == "1" else result
        return result

    def power_mod(self, base: Word, exponent: Word, modulus: int) -> Word:
        """The exponent is not negative, and the modulus is positive."""

        def reduced(word: Word) -> Word:
            return self.divide(word, constant(modulus))[1]

        result, square = constant(1 % modulus), reduced(base)
        for place, bit in enumerate(exponent.bits):
            square = reduced(self.multiply(square, square)) if place else square
            if bit != FALSE:
                result = self.select(bit, reduced(self.multiply(result, square)), result)
        return result

    def divide(self, a: Word, b: Word) -> tuple[Word, Word]:
        """The quotient, rounded down, and the remainder. Where b is 0 they mean nothing."""
        if b.low >= 0:
            return self._divide_by_positive(a, b.within(low=1))
        dividend = self.select(b.sign, self.negate(a), a)
        divisor = self.select(b.sign, self.negate(b), b).within(low=1)
        quotient, remainder = self._divide_by_positive(dividend, divisor)
        return quotient, self.select(b.sign, self.negate(remainder), remainder)

    def less(self, a: Word, b: Word) -> Literal:
        if a.high < b.low or a.low >= b.high:
            return int(a.high < b.low)
        return self.subtract(a, b).sign

    def equal(self, a: Word, b: Word) -> Literal:
        if a.high < b.low or b.high < a.low:
            return FALSE
        width = _width(min(a.low, b.low), max(a.high, b.high))
        pairs = zip(a.resized(width), b.resized(width), strict=True)
        return self._builder.all([self._builder.xor(x, y) ^ 1 for x, y in pairs])

    def select(self, condition: Literal, then: Word, otherwise: Word) -> Word:
        if condition <= TRUE:
            return then if condition else otherwise
        low, high = min(then.low, otherwise.low), max(then.high, otherwise.high)
        pairs = zip(then.resized(width := _width(low, high)), otherwise.resized(width), strict=True)
        return _word(tuple([self._builder.select(condition, x, y) for x, y in pairs]), low, high)

    def _divide_by_positive(self, a: Word, b: Word) -> tuple[Word, Word]:
        corners = [x // y for x in (a.low, a.high) for y in (b.low, b.high)]
        low, high = min(corners), max(corners)
        if low == high:
            multiple = self.multiply(constant(low), b)
            return constant(low), self.subtract(a, multiple).within(0, b.high - 1)
        if b.is_constant and b.low.bit_count() == 1:
            bits = a.resized((shift := b.low.bit_length() - 1) + _width(low, high))
            return _word(bits[shift:], low, high), unsigned(bits[:shift])
        if a.low >= 0:
            quotient, remainder = self._long_division(a, b)
        elif b.is_constant:
            quotient, remainder = self._long_division(self.subtract(a, constant(low * b.low)), b)
            quotient = self.add(quotient, constant(low))
        else:
            # With ~a for -a - 1, a // b is ~(~a // b).
            quotient, remainder = self._long_division(self._inverted(a, a.sign).within(low=0), b)
            quotient = self._inverted(quotient, a.sign)
            mirrored = self.add(b, self._inverted(remainder, TRUE))
            remainder = self.select(a.sign, mirrored, remainder)
        return quotient.within(low, high), remainder.within(0, b.high - 1)

    def _long_division(self, a: Word, b: Word) -> tuple[Word, Word]:
        quotient, remainder = [], constant(0)
        for place, bit in reversed(list(enumerate(a.bits))):
            remainder = Word((bit, *remainder.bits), 0, 2 * remainder.high + 1)
            remainder = remainder.within(high=a.high >> place)
            quotient.append(fits := self.less(remainder, b) ^ 1)
            if fits != FALSE:
                remainder = self.select(fits, self.subtract(remainder, b).within(low=0), remainder)
            remainder = remainder.within(high=b.high - 1)
        return unsigned(quotient[::-1]), remainder

    def _inverted(self, a: Word, condition: Literal) -> Word:
        """-a - 1 where the condition holds."""
        low, high = min(a.low, ~a.high), max(a.high, ~a.low)
        bits = [self._builder.xor(bit, condition) for bit in a.resized(_width(low, high))]
        return _word(tuple(bits), low, high)

    def _sum(self, digits: Iterable[_Digit], low: int, high: int) -> Word:
        if low == high:
            return constant(low)
        columns = [deque[Literal]() for _ in range(_width(low, high))]
        offset = 0
        for bit, place, is_negative in digits:
            # -x is (not x) - 1.
            offset += ((bit ^ is_negative == TRUE) - is_negative) << place
            if bit > TRUE and place < len(columns):
                columns[place].append(bit ^ is_negative)
        bits, carries = [], list[Literal]()
        for place, column in enumerate(columns):
            column.extend([TRUE] * (offset >> place & 1) + carries)
            carries = []
            while len(column) > 1:
                a, b = column.popleft(), column.popleft()
                total, carry = self._full_adder(a, b, column.popleft() if column else FALSE)
                column.append(total)
                carries += [carry] * (carry != FALSE)
            bits.append(column[0] if column else FALSE)
        return _word(tuple(bits), low, high)

    def _full_adder(self, a: Literal, b: Literal, c: Literal) -> tuple[Literal, Literal]:
        builder, xor = self._builder, self._builder.xor
        least, x, y = sorted((a, b, c))
        if least <= TRUE:
            return xor(x, y) ^ least, builder.either(x, y) if least else builder.both(x, y)
        return xor(xor(a, c), b), xor(c, builder.both(xor(a, c), xor(b, c)))
