"""Proves that a call never returns, so that an endless recursion need not fill memory to be found.

It is abstract interpretation with intervals and widening (Cousot and Cousot, 1977), started from
the arguments of a call that is under way. Take `fact n = if n == 0 then 1 else n * fact (n - 1)` at
n = -5. Its next call has -6, so the guess widens to n ≤ -5. There `n == 0` is false, and the one
path left calls `fact` within the guess again. So no call returns. From n = 5 the guess takes in 0,
a path returns, and nothing is proved.

A call that would fail has an error of its own to give. So nothing is proved either if a step on the
way could fail, as `div 1 n` could from n = 5, unless the caller allows for that.
"""

import math
from collections.abc import Callable, Sequence
from enum import Enum, auto
from typing import NamedTuple, TypeAlias, assert_never, cast

from lambdaq.evaluator.primitives.classical import (
    NEGATE,
    NUMBER_AS,
    OPERATOR_PRIMITIVES,
    PRIMITIVES,
)
from lambdaq.evaluator.vm import instructions as ins
from lambdaq.evaluator.vm.code import FIRST_ARGUMENT, SELF, Code, Instruction
from lambdaq.evaluator.vm.values import Closure, Cons, Data, Primitive, Symbolic, Value
from lambdaq.syntax import ast

_MAX_STEPS = 5_000
# Larger integers could not be added to an infinite bound.
_MAX_BOUND = 1 << 512


class _Interval(NamedTuple):
    low: float
    high: float


class _Exactly(NamedTuple):
    value: Value


class _Extreme(Enum):
    ANYTHING = auto()
    # No value at all: the code that would give it never returns.
    NOTHING = auto()


class _MayFailError(Exception):
    """The proof has come to a step that could fail."""


_ANYTHING, _NOTHING = _Extreme.ANYTHING, _Extreme.NOTHING
_ANY_INTEGER = _Interval(-math.inf, math.inf)
_Abstract: TypeAlias = _Interval | _Exactly | _Extreme
_Slots: TypeAlias = dict[int, _Abstract]


def never_returns(function: Closure, arguments: Sequence[Value], may_fail: bool = False) -> bool:
    """True only if that is certain, and, unless it `may_fail`, also that it never fails."""
    try:
        return _Prover(may_fail).call(function, list(map(_abstracted, arguments))) is _NOTHING
    except _MayFailError:
        return False


class _Prover:
    def __init__(self, may_fail: bool) -> None:
        self._may_fail = may_fail
        # For each function being followed, arguments on which it is supposed never to return.
        self._guesses: dict[Closure, list[_Abstract]] = {}
        self._recursive: set[Closure] = set()
        self._steps = 0

    def call(self, function: Closure, arguments: list[_Abstract]) -> _Abstract:
        if (guess := self._guesses.get(function)) is not None:
            self._guesses[function] = list(map(_widened, guess, arguments))
            self._recursive.add(function)
            return _NOTHING
        # One that is no part of the recursion is followed only to see whether it can fail.
        is_helper = bool(self._guesses) and not self._may_lead_back(function.code)
        if is_helper and self._may_fail:
            return _ANYTHING
        self._guesses[function], guess = arguments, None
        # A guess that has been widened has yet to be tried.
        while guess is None or not all(map(_is_same, guess, self._guesses[function])):
            guess = self._guesses[function]
            slots: _Slots = {SELF: _Exactly(function), **dict(enumerate(guess, FIRST_ARGUMENT))}
            slots.update(enumerate(map(_abstracted, function.captured), -len(function.captured)))
            if (result := self._block(function.code.entry, function.code, slots)) is not _NOTHING:
                break
        del self._guesses[function]
        if result is _NOTHING:
            return _ANYTHING if is_helper else result
        # What follows its calls of itself has not been looked at.
        return self._unknown(is_safe=function not in self._recursive)

    def _unknown(self, *, is_safe: bool) -> _Abstract:
        """The value of a step that is not followed, which could fail unless it `is_safe`."""
        if not (is_safe or self._may_fail):
            raise _MayFailError
        return _ANYTHING

    def _apply(self, callee: _Abstract, arguments: list[_Abstract]) -> _Abstract:
        function = callee.value if isinstance(callee, _Exactly) else None
        if type(function) not in (Closure, Primitive):
            return self._unknown(is_safe=False)
        assert function
        if function.arity != len(arguments):
            return self._unknown(is_safe=function.arity > len(arguments))
        if type(function) is Closure:
            return self.call(function, arguments)
        primitive = function.unwatched or function
        if (value := _operated(primitive, arguments)) is not None:
            return value
        return self._unknown(is_safe=primitive.is_total)

    def _may_lead_back(self, start: Code) -> bool:
        followed = {function.code for function in self._guesses}
        seen, pending = {start}, [start]
        while pending and self._steps < _MAX_STEPS:
            self._steps += 1
            named = {value.code for value in pending.pop().template if type(value) is Closure}
            if named & followed:
                return True
            pending += named - seen
            seen |= named
        return False

    def _block(self, instruction: Instruction, code: Code, slots: _Slots) -> _Abstract:
        while (value := self._step(cast(ins.Kind, instruction), code, slots)) is not _NOTHING:
            if instruction.next is None or self._steps >= _MAX_STEPS:
                return _ANYTHING if instruction.next else value
            slots[instruction.slot], instruction = value, instruction.next
        return _NOTHING

    def _step(self, instruction: ins.Kind, code: Code, slots: _Slots) -> _Abstract:
        def read(slot: int) -> _Abstract:
            constant = code.constant(slot)
            return slots.get(slot, _ANYTHING) if constant is None else _abstracted(constant)

        def either(blocks: Sequence[Instruction]) -> _Abstract:
            values = [self._block(block, code, slots) for block in blocks]
            given = [value for value in values if value is not _NOTHING]
            return _NOTHING if not given else _ANYTHING if given[1:] else given[0]

        self._steps += 1
        if self._steps > _MAX_STEPS:
            return _ANYTHING
        match instruction:
            case ins.Return():
                return read(instruction.source)
            case ins.Operate():
                return self._apply(
                    _Exactly(instruction.primitive), list(map(read, instruction.arguments))
                )
            case ins.Call():
                return self._apply(
                    read(instruction.function), list(map(read, instruction.arguments))
                )
            case ins.If():
                subject = read(instruction.subject)
                sides = ((1, instruction.then), (0, instruction.otherwise))
                return either([block for bit, block in sides if _may_be(subject, bit)])
            case ins.Case():
                subject, arms = read(instruction.subject), []
                for match, block in instruction.arms:
                    verdict = _matches(match.pattern, subject)
                    if isinstance(match.pattern, ast.Binder):
                        slots[match.slots[match.pattern]] = subject
                    arms += [] if verdict is False else [block]
                    if verdict:
                        return either(arms)
                misfit = self._unknown(
                    is_safe=not any(match.tests_a_length for match, _ in instruction.arms)
                )
                return either(arms) if arms else misfit
            case ins.Logical():
                # A right side that may act on qubits is run even where the left settles the value.
                self._unknown(is_safe=instruction.is_always_lazy)
                return self._step(instruction.lazy, code, slots)
            case ins.Unpack():
                return self._unknown(is_safe=not instruction.match.tests_a_length)
            case ins.Act():
                return self._unknown(is_safe=False)
            case ins.Build() | ins.Close():
                return _ANYTHING
            case _:
                assert_never(instruction)


def _abstracted(value: Value) -> _Abstract:
    while isinstance(value, Symbolic) and value.is_decided:
        value = value.resolve()
    if type(value) is not int:
        return _Exactly(value)
    return _Interval(value, value) if abs(value) < _MAX_BOUND else _ANY_INTEGER


def _is_same(a: _Abstract, b: _Abstract) -> bool:
    if isinstance(a, _Exactly) and isinstance(b, _Exactly):
        return a.value is b.value
    return a == b


def _widened(guess: _Abstract, seen: _Abstract) -> _Abstract:
    """A bound that has been passed is dropped, so a guess can widen only twice."""
    if isinstance(guess, _Interval) and isinstance(seen, _Interval):
        low = guess.low if seen.low >= guess.low else -math.inf
        return _Interval(low, guess.high if seen.high <= guess.high else math.inf)
    return guess if _is_same(guess, seen) else _ANYTHING


def _may_be(value: _Abstract, number: int) -> bool:
    return not isinstance(value, _Interval) or value.low <= number <= value.high


def _matches(pattern: ast.Pattern, subject: _Abstract) -> bool | None:
    """None if it may or may not. Only the outside of the subject is looked at."""
    if isinstance(pattern, ast.LiteralPattern) and isinstance(subject, _Interval):
        number = cast(int, pattern.literal.value)
        return True if subject == (number, number) else None if _may_be(subject, number) else False
    value = subject.value if isinstance(subject, _Exactly) else _ANYTHING
    only_names = all(isinstance(part, ast.Binder | ast.Identifier) for part in pattern.children())
    if isinstance(pattern, ast.ConstructorPattern) and type(value) is Data:
        return value.name == ast.unqualified(pattern.name.text) and (only_names or None)
    if isinstance(pattern, ast.ConsPattern) and (value is None or type(value) is Cons):
        return value is not None and (only_names or None)
    if isinstance(pattern, ast.ListPattern) and not pattern.items and type(value) is Cons:
        return False
    return isinstance(pattern, ast.Binder) or None


def _bit(is_certain: bool, is_impossible: bool) -> _Interval:
    return _Interval(int(is_certain), int(not is_impossible))


def _equal(a: _Interval, b: _Interval) -> _Interval:
    return _bit(a.low == a.high == b.low == b.high, a.high < b.low or b.high < a.low)


def _minus(a: _Interval, b: _Interval) -> _Interval:
    return _Interval(a.low - b.high, a.high - b.low)


_ON_INTERVALS: dict[str, Callable[[_Interval, _Interval], _Interval]] = {
    "+": lambda a, b: _Interval(a.low + b.low, a.high + b.high),
    "-": _minus,
    "*": lambda _, __: _ANY_INTEGER,
    "==": _equal,
    "!=": lambda a, b: _minus(_Interval(1, 1), _equal(a, b)),
    "<": lambda a, b: _bit(a.high < b.low, a.low >= b.high),
    "<=": lambda a, b: _bit(a.high <= b.low, a.low > b.high),
    ">": lambda a, b: _bit(a.low > b.high, a.high <= b.low),
    ">=": lambda a, b: _bit(a.low >= b.high, a.high < b.low),
}
_RULES = {OPERATOR_PRIMITIVES[sign]: rule for sign, rule in _ON_INTERVALS.items()}
_DIVISIONS = (PRIMITIVES["div"], PRIMITIVES["mod"])
_SUMS = (OPERATOR_PRIMITIVES["+"], OPERATOR_PRIMITIVES["-"])


def _operated(primitive: Primitive, arguments: Sequence[_Abstract]) -> _Abstract | None:
    """None unless these arguments show that it cannot fail."""
    match arguments:
        case [_Exactly(kind), literal] if primitive is NUMBER_AS and kind is int:
            return literal
        case [_Exactly(kind), _Interval(low, high)] if primitive is NUMBER_AS and low == high:
            return _Exactly(kind(low))
        case [_Exactly(kind), _Exactly(literal)] if primitive is NUMBER_AS:
            return _Exactly(kind(literal))
        case [_Interval() as a] if primitive is NEGATE:
            return _minus(_Interval(0, 0), a)
        case [_, _Interval() as b] if primitive in _DIVISIONS and not _may_be(b, 0):
            return _ANY_INTEGER
        case [_Interval(), _] | [_, _Interval()] if primitive in _RULES:
            # Both operands have one type, so the other is an integer too.
            a, b = [x if isinstance(x, _Interval) else _ANY_INTEGER for x in arguments]
            result = _RULES[primitive](a, b)
            is_modest = all(abs(bound) < _MAX_BOUND or abs(bound) == math.inf for bound in result)
            return result if is_modest else _ANY_INTEGER
        case [_Exactly(float(x)), _] | [_, _Exactly(float(x))] if primitive in _SUMS:
            # Beside the largest `Float` such a term is lost in rounding, so no sum overflows.
            return _ANYTHING if abs(x) < _MAX_BOUND else None
    return None
