"""The primitives that touch no qubit."""

import cmath
import math
import operator
from collections.abc import Callable, Iterator
from types import ModuleType

from lambdaq.base.diagnostics import PastLimit, counted
from lambdaq.evaluator.primitives.powers import complex_power, real_power
from lambdaq.evaluator.vm.display import require_short_text, source_text
from lambdaq.evaluator.vm.errors import BadSize, Failure, FaultError
from lambdaq.evaluator.vm.machine import Machine
from lambdaq.evaluator.vm.values import (
    FUNCTIONS,
    MAX_VALUE_PARTS,
    Cons,
    Data,
    Mode,
    Primitive,
    Value,
    fully_known,
    items_of,
    known,
    list_from,
    too_many_parts,
)
from lambdaq.stdlib import OPERATORS

MAX_INTEGER_BITS = 1 << 20
MAX_MODULAR_BITS = 8192
MAX_LIST_LENGTH = 4_000_000
MAX_REGISTER_WIDTH = 1_000_000
MAX_MATRIX_ROWS = 1024
NEAR = 1e-9
_SMALL_INTEGER_BITS = 256
_OVERFLOW = "the result is too large for a `Float`"
_DIGITS = bytes.maketrans(b"\0\1", b"01")


def _checked(function: Callable[..., Value], arity: int, name: str, inline: str = "") -> Primitive:
    """A pure primitive whose arithmetic errors are the program's."""

    def run(*numbers: Value) -> Value:
        try:
            result = function(*numbers)
        except ZeroDivisionError:
            raise FaultError(Failure, "division by zero") from None
        except OverflowError:
            result = math.inf
        except ValueError:
            arguments = ", ".join(map(source_text, numbers))
            raise FaultError(Failure, f"`{name}` has no value for {arguments}") from None
        if type(result) is int:
            if result.bit_length() > MAX_INTEGER_BITS:
                raise _huge_number()
        elif not cmath.isfinite(result):
            raise FaultError(Failure, _OVERFLOW)
        return result

    return Primitive(arity, Mode.PURE, run, inline)


def _arithmetic(function: Callable[[Value, Value], Value], sign: str) -> Primitive:
    """Inline, only a small integer goes unchecked."""
    result = f"(number := {{0}} {sign} {{1}})"
    # CPython is quickest to compare integers of one digit.
    one_digit = f"{1 - (1 << 30)} < number < {(1 << 30) - 1}"
    is_small = (
        f"type{result} is int and ({one_digit} or number.bit_length() < {_SMALL_INTEGER_BITS})"
    )
    return _checked(function, 2, sign, f"number if {is_small} else {{run}}({{0}}, {{1}})")


def _huge_number() -> FaultError:
    return FaultError(PastLimit, f"this number would have more than {MAX_INTEGER_BITS:,} bits")


def _require_short(length: int) -> None:
    if length > MAX_LIST_LENGTH:
        raise FaultError(PastLimit, f"this list would have more than {MAX_LIST_LENGTH:,} items")


def require_narrow(width: int) -> None:
    if width > MAX_REGISTER_WIDTH:
        raise FaultError(PastLimit, f"a register has a width of at most {MAX_REGISTER_WIDTH:,}")


def _power_mod(base: int, exponent: int, modulus: int) -> int:
    """Its time grows with the cube of the size, and nothing can interrupt it."""
    if max(exponent.bit_length(), modulus.bit_length()) > MAX_MODULAR_BITS:
        most = f"at most {MAX_MODULAR_BITS:,} bits"
        raise FaultError(PastLimit, f"the exponent and the modulus of `powMod` may have {most}")
    return pow(base, exponent, modulus)


def _power(base: Value, exponent: int) -> Value:
    if isinstance(base, float):
        return real_power(base, exponent)
    if isinstance(base, complex):
        return complex_power(base, exponent)
    if exponent < 0:
        raise FaultError(Failure, "an `Int` has no negative powers", "convert it with `toFloat`")
    if (abs(base).bit_length() - 1) * exponent > MAX_INTEGER_BITS:
        raise _huge_number()
    return base**exponent


def _transcendental(name: str) -> Primitive:
    def run(number: Value) -> Value:
        library: ModuleType = math
        if isinstance(number, complex):
            # Adding zero clears a minus zero, which would pick the other side of a branch cut.
            library, number = cmath, complex(number.real + 0.0, number.imag + 0.0)
        return getattr(library, name)(number)

    return _checked(run, 1, name)


def equal(a: Value, b: Value) -> bool:
    if type(a) is int:
        return bool(a == b)
    pending = [(a, b)]
    for _ in range(MAX_VALUE_PARTS):
        if not pending:
            return True
        a, b = pending.pop()
        if isinstance(a, FUNCTIONS):
            raise FaultError(Failure, "functions cannot be compared")
        if type(a) is type(b) is Cons:
            pending += ((a.tail, b.tail), (a.head, b.head))
        elif type(a) is tuple:
            pending += zip(a[::-1], b[::-1], strict=True)
        elif type(a) is Data:
            if a.name != b.name:
                return False
            pending += zip(a.fields[::-1], b.fields[::-1], strict=True)
        elif a != b:
            return False
    raise too_many_parts()


def _comparison(holds: Callable[[Value, Value], bool], sign: str) -> Primitive:
    inline = f"1 if {{0}} {sign} {{1}} else 0"
    # Equality fails on functions.
    if is_equality := sign in ("==", "!="):
        inline = f"({inline}) if type({{0}}) is int else {{run}}({{0}}, {{1}})"
    return Primitive(
        2, Mode.PURE, lambda a, b: 1 if holds(a, b) else 0, inline, is_total=not is_equality
    )


def bits_to_int(bits: Value) -> int:
    return int(bytes(items_of(bits)).translate(_DIGITS) or b"0", 2)


def int_to_bits(width: int, number: int) -> Value:
    if width < 0:
        raise FaultError(BadSize, f"a register cannot have the width {source_text(width)}")
    require_narrow(width)
    if number < 0 or number.bit_length() > width:
        raise FaultError(BadSize, f"{source_text(number)} does not fit in {counted(width, 'bit')}")
    return list_from([int(digit) for digit in f"{number:0{width}b}"] if width else [])


def every_bit_list(width: int) -> Iterator[Value]:
    """The lists of that many bits, in the order of their numbers. They share their tails."""
    tails: list[Value] = [None]
    for _ in range(width - 1):
        tails = [Cons(bit, tail) for bit in (0, 1) for tail in tails]
    return (Cons(bit, tail) for bit in (0, 1) for tail in tails) if width else iter(tails)


def _range(low: int, high: int) -> Value:
    _require_short(high - low)
    return list_from(range(low, high))


def _indices(rows: int) -> Value:
    if rows > MAX_MATRIX_ROWS:
        raise FaultError(PastLimit, f"this matrix would have more than {MAX_MATRIX_ROWS:,} rows")
    return _range(0, rows)


def _append(front: Value, back: Value) -> Value:
    _require_short(len(items := items_of(front)))
    return list_from(items, back)


def _count(cells: Value) -> Value:
    return len(items_of(cells)), cells


def _matmul(a: Value, b: Value) -> Value:
    import numpy as np

    left, right = matrix_rows(a), matrix_rows(b)
    if left and len(left[0]) != len(right):
        sizes = f"{counted(len(left[0]), 'column')} by one of {counted(len(right), 'row')}"
        raise FaultError(BadSize, f"cannot multiply a matrix of {sizes}")
    with np.errstate(all="ignore"):
        product = (np.array(left) @ np.array(right)).tolist() if left and right else left
    if not np.isfinite(product).all():
        raise FaultError(Failure, _OVERFLOW)
    return list_from([list_from(row) for row in product])


def matrix_rows(matrix: Value) -> list[list[complex]]:
    rows = [items_of(row) for row in items_of(matrix)]
    if uneven := [len(row) for row in rows if len(row) != len(rows[0])]:
        raise FaultError(BadSize, f"this matrix has rows of {len(rows[0])} and {uneven[0]} entries")
    return rows


def _join(separator: str, cells: Value) -> str:
    parts = items_of(cells)
    require_short_text(sum(map(len, parts)) + len(separator) * (len(parts) - 1))
    return separator.join(parts)


def _fail(message: Value) -> Value:
    raise FaultError(Failure, known(message))


def _bad_size(message: Value) -> Value:
    raise FaultError(BadSize, known(message))


def _unequal_lengths(left: Value, right: Value) -> Value:
    raise FaultError(BadSize, f"the lists have different lengths: {known(left)} and {known(right)}")


def _print(machine: Machine, value: Value) -> Value:
    if machine.simulating:
        machine.on_print(value if isinstance(value, str) else source_text(fully_known(value)))
    return ()


NEGATE = Primitive(1, Mode.PURE, lambda number: 0 - number, "0 - {0}", is_total=True)
NUMBER_AS = _checked(
    lambda kind, number: kind(number), 2, "a number", "{1} if {0} is int else {run}({0}, {1})"
)

PRIMITIVES: dict[str, Primitive] = {
    "_add": _arithmetic(operator.add, "+"),
    "_subtract": _arithmetic(operator.sub, "-"),
    "_multiply": _arithmetic(operator.mul, "*"),
    "_divide": _checked(operator.truediv, 2, "/"),
    "_power": _checked(_power, 2, "^"),
    "_equal": _comparison(equal, "=="),
    "_unequal": _comparison(lambda a, b: not equal(a, b), "!="),
    "_less": _comparison(operator.lt, "<"),
    "_atMost": _comparison(operator.le, "<="),
    "_greater": _comparison(operator.gt, ">"),
    "_atLeast": _comparison(operator.ge, ">="),
    "_cons": Primitive(2, Mode.STRUCTURAL, Cons, "{run}({0}, {1})", is_total=True),
    "_append": Primitive(2, Mode.STRUCTURAL, _append, is_total=True),
    "count": Primitive(1, Mode.STRUCTURAL, _count, is_total=True),
    "range": Primitive(2, Mode.PURE, _range, is_total=True),
    "_indices": Primitive(1, Mode.PURE, _indices),
    "matmul": Primitive(2, Mode.PURE, _matmul),
    "toInt": Primitive(1, Mode.PURE, bits_to_int, is_total=True),
    "ones": Primitive(1, Mode.PURE, lambda bits: sum(items_of(bits))),
    "toBits": Primitive(2, Mode.PURE, int_to_bits),
    "toFloat": _checked(float, 1, "toFloat"),
    "toComplex": _checked(complex, 1, "toComplex"),
    "floor": _checked(math.floor, 1, "floor"),
    "round": _checked(round, 1, "round"),
    "div": _checked(operator.floordiv, 2, "div", "{0} // {1} if {1} else {run}({0}, {1})"),
    "mod": _checked(operator.mod, 2, "mod", "{0} % {1} if {1} else {run}({0}, {1})"),
    "gcd": _checked(math.gcd, 2, "gcd"),
    "powMod": _checked(_power_mod, 3, "powMod"),
    **{
        name: _transcendental(name)
        for name in ("sqrt", "exp", "log", "sin", "cos", "tan", "asin", "acos", "atan")
    },
    "atan2": _checked(math.atan2, 2, "atan2"),
    "near": Primitive(2, Mode.PURE, lambda a, b: int(abs(a - b) <= NEAR)),
    "sort": Primitive(1, Mode.PURE, lambda cells: list_from(sorted(items_of(cells)))),
    "join": Primitive(2, Mode.PURE, _join),
    "conj": Primitive(1, Mode.PURE, complex.conjugate),
    "re": Primitive(1, Mode.PURE, operator.attrgetter("real")),
    "im": Primitive(1, Mode.PURE, operator.attrgetter("imag")),
    "magnitude": _checked(abs, 1, "magnitude"),
    "show": Primitive(1, Mode.PURE, source_text),
    "print": Primitive(1, Mode.OBSERVING, _print, is_total=True),
    "fail": Primitive(1, Mode.STRUCTURAL, _fail),
    "_badSize": Primitive(1, Mode.STRUCTURAL, _bad_size),
    "_unequalLengths": Primitive(2, Mode.STRUCTURAL, _unequal_lengths),
}
for _name, _primitive in {**PRIMITIVES, "_negate": NEGATE}.items():
    _primitive.name = _name

OPERATOR_PRIMITIVES = {
    symbol: PRIMITIVES[name] for symbol, name in OPERATORS.items() if name in PRIMITIVES
}
