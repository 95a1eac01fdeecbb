"""Symbolic execution: runs the machine's instructions on unknown bits, and so builds a network.

A branch on an unknown goes both ways, and the two values are merged. Where a side would fail, its
condition is added to the network's `fault`. Two things keep the work from doubling at each branch.
A call that both sides make is remembered, as in `filter`. And two tail calls of one function become
one, on merged arguments:

    if b then go (n + 1) rest else go n rest      =>      go (if b then n + 1 else n) rest
"""

from collections.abc import Callable, Hashable, Sequence
from typing import NamedTuple, TypeAlias, assert_never, cast

from lambdaq.base.recursion import spread
from lambdaq.base.source import Location
from lambdaq.evaluator.to_logic.patterns import Matcher
from lambdaq.evaluator.to_logic.rules import Rules
from lambdaq.evaluator.to_logic.values import (
    MAX_CASES,
    Alternative,
    FailedError,
    Merger,
    NotChosenError,
    Number,
    UncompilableError,
    Union,
    Unknown,
    bit_of,
    bounds_of,
    literal_of,
    narrowed,
)
from lambdaq.evaluator.vm import instructions as ins
from lambdaq.evaluator.vm.code import Frame, Instruction
from lambdaq.evaluator.vm.errors import FaultError
from lambdaq.evaluator.vm.machine import Machine
from lambdaq.evaluator.vm.values import (
    Closure,
    Mode,
    Partial,
    Primitive,
    Value,
    fully_known,
    tag_of,
)
from lambdaq.logic.integers import WordArithmetic, constant
from lambdaq.logic.network import FALSE, GATES_PER_REPORT, TRUE, Literal, NetworkBuilder

MAX_NETWORK_NODES = 1_000_000
MAX_CALLS = 500_000
MAX_MERGES = 500_000
_MERGES_PER_CALL = 5
# A prime, so that each call of a loop has its turn.
_CALLS_PER_EXAMINATION = 1_009
_PLAIN = frozenset({int, float, complex, str, type, type(None)})

_Thunk: TypeAlias = Callable[[], Value]


class _TailCall(NamedTuple):
    function: Value
    arguments: Sequence[Value]
    site: Location


class Outcome(NamedTuple):
    """What some work gives, and where it fails. If that is everywhere, it has no value."""

    value: Value
    fault: Literal


class Interpreter:
    """One symbolic execution. It raises UncompilableError, with `site` at the part to blame."""

    def __init__(
        self,
        machine: Machine,
        max_calls: int,
        *,
        merges_calls: bool,
        max_nodes: int = MAX_NETWORK_NODES,
    ) -> None:
        self.builder = builder = NetworkBuilder(self._pay_for_gates)
        self.fault: Literal = FALSE
        self.site = machine.site
        self.has_merged_calls = False
        # What it has passed over that only watches, such as a breakpoint.
        self.watchers: set[Primitive] = set()
        self._machine = machine
        self._max_nodes = max_nodes
        self._calls_left = self._max_calls = max_calls
        self._merges_calls = merges_calls
        self._merger = Merger(builder, min(_MERGES_PER_CALL * max_calls, MAX_MERGES))
        self._matcher = Matcher(builder)
        self._rules = Rules(builder, self._merger, self.fail_where)
        self._open_branches = 0
        self._repeats_left: dict[Hashable, int | None] = {}
        # Each keeps its call alive, since a key has the addresses of its arguments.
        self._results: dict[Hashable, tuple[Outcome, _TailCall]] = {}

    def call(self, function: Value, *arguments: Value) -> Value:
        return self._finish(_TailCall(function, arguments, self.site))

    def run(self, instruction: Instruction, frame: Frame) -> Value:
        """The value of one instruction."""
        site = instruction.site or self.site
        return self._finish(self._instruction(cast(ins.Kind, instruction), frame, site))

    def choose(self, condition: Value, then: _Thunk, otherwise: _Thunk) -> Value:
        if type(condition) is int:
            return then() if condition else otherwise()
        return self._branch(condition, then, otherwise)

    def outcome(self, thunk: _Thunk, fault: Literal = FALSE) -> Outcome:
        outer, self.fault = self.fault, fault
        try:
            return Outcome(thunk(), self.fault)
        except FailedError:
            return Outcome(None, TRUE)
        finally:
            self.fault = outer

    def fail_where(self, condition: Literal) -> None:
        self.fault = self.builder.either(self.fault, condition)
        if self.fault == TRUE:
            raise FailedError

    def by_cases(self, attempt: _Thunk) -> Value:
        """The attempt's value. If it asks for an unknown, it is made for each value of that."""
        cases_left = MAX_CASES

        def assuming(unknown: Unknown, value: Value) -> Value:
            unknown.chosen.append(value)
            try:
                return run()
            finally:
                unknown.chosen.pop()

        def run() -> Value:
            nonlocal cases_left
            try:
                return attempt()
            except FaultError:
                raise FailedError from None
            except NotChosenError as asked:
                unknown = asked.unknown
            cases = self._cases(unknown, cases_left)
            cases_left -= len(cases) - 1
            return self._first([(g, _bound(assuming, unknown, value)) for g, value in cases])

        return run()

    # Calls

    def _finish(self, result: Value) -> Value:
        """The value that a block's result stands for."""
        if type(result) is not _TailCall:
            return result
        if not self._open_branches:
            return self._make(result)
        if (
            key := tuple(map(_identity, (result.function, *result.arguments)))
        ) not in self._results:
            self._results[key] = self.outcome(lambda: self._make_if_it_ends(result)), result
        side, _ = self._results[key]
        self.fail_where(side.fault)
        return side.value

    def _make_if_it_ends(self, call: _TailCall) -> Value:
        """A recursion may narrow an unknown number, but not more often than that has bits."""
        others = [value for value in call.arguments if type(value) is not Number]
        key = tuple(map(_identity, (call.function, *others)))
        bits = sum(len(value.word.bits) for value in call.arguments if type(value) is Number)
        left = (outer := self._repeats_left.get(key)) or min(bits + 3, MAX_CASES)
        if left == 1:
            self.site = call.site
            raise UncompilableError("how often it recurs depends on the input")
        self._repeats_left[key] = left - 1
        try:
            return self._make(call)
        finally:
            self._repeats_left[key] = outer

    def _make(self, result: Value) -> Value:
        while type(result) is _TailCall:
            function, arguments, self.site = result
            self._machine.spend()
            self._calls_left -= 1
            if self._calls_left < 0:
                raise UncompilableError(f"it takes over {self._max_calls:,} calls")
            if not self._calls_left % _CALLS_PER_EXAMINATION and _is_endless(function, arguments):
                raise UncompilableError("it never ends")
            result = self._enter(function, arguments, self.site)
        return result

    def _enter(self, function: Value, arguments: Sequence[Value], site: Location) -> Value:
        if type(function) is Union:
            calls = [(g, _TailCall(f, arguments, site)) for g, f in function.alternatives.values()]
            return self._first([(guard, _bound(self._finish, call)) for guard, call in calls])
        if type(function) is Partial:
            site = function.origin.site if function.origin else site
            return _TailCall(function.function, (*function.arguments, *arguments), site)
        if (arity := function.arity) > len(arguments):
            return Partial(function, arguments)
        if arity < len(arguments):
            result = self._finish(_TailCall(function, arguments[:arity], site))
            return _TailCall(result, arguments[arity:], site)
        if type(function) is Primitive:
            return self._operate(function, arguments)
        # Under a branch it might never end, though no input would have reached it.
        if not (self._open_branches or function.captured) and all(map(_is_plain, arguments)):
            return self._machine.call(function, *arguments)
        frame = [None, function, *arguments, *function.code.template, *function.captured]
        return self._block(function.code.entry, frame, site)

    def _operate(self, primitive: Primitive, arguments: Sequence[Value]) -> Value:
        if primitive.unwatched:
            self.watchers.add(primitive)
            primitive = primitive.unwatched
        if primitive.acts:
            raise UncompilableError("it does more than compute")

        def attempt() -> Value:
            if (value := self._rules.apply(primitive.name, arguments)) is not NotImplemented:
                return value
            is_pure = primitive.mode is Mode.PURE
            return primitive.run(*(map(fully_known, arguments) if is_pure else arguments))

        return self.by_cases(attempt)

    # Instructions

    def _block(self, block: Instruction, frame: Frame, caller: Location) -> Value:
        """Its value, or its tail call."""
        while True:
            self.site = site = block.site or caller
            result = self._instruction(cast(ins.Kind, block), frame, site)
            if block.next is None:
                return result
            frame[block.slot], block = self._finish(result), block.next

    def _instruction(self, instruction: ins.Kind, frame: Frame, site: Location) -> Value:
        match instruction:
            case ins.Call():
                return _TailCall(
                    frame[instruction.function], instruction.arguments.read(frame), site
                )
            case ins.Operate():
                return self._operate(instruction.primitive, instruction.arguments.read(frame))
            case ins.Return():
                return frame[instruction.source]
            case ins.Build():
                return instruction.make(instruction.items.read(frame))
            case ins.Close():
                return Closure(instruction.code, instruction.captured.read(frame))
            case ins.If():
                return self._if(instruction, frame, site)
            case ins.Logical():
                return self._if(instruction.lazy, frame, site)
            case ins.Case():
                return self._case(instruction, frame, site)
            case ins.Unpack():
                subject = frame[instruction.subject]
                self.fail_where(self._matcher.match(instruction.match, subject, frame) ^ 1)
                return None
            case ins.Act():
                raise UncompilableError("it does more than compute")
            case _:
                assert_never(instruction)

    def _if(self, branch: ins.If, frame: Frame, site: Location) -> Value:
        condition = frame[branch.subject]

        def taking(outcome: int) -> Value:
            bounds = bounds_of(condition, outcome)
            own = [narrowed(value, bounds) for value in frame] if bounds else frame
            return self._block(branch.then if outcome else branch.otherwise, own, site)

        return self.choose(condition, lambda: taking(1), lambda: taking(0))

    def _case(self, case: ins.Case, frame: Frame, site: Location) -> Value:
        arms: list[tuple[Literal, _Thunk]] = []
        for match, block in case.arms:
            if (holds := self._matcher.match(match, frame[case.subject], frame)) != FALSE:
                arms.append((holds, _bound(self._block, block, frame, site)))
            if holds == TRUE:
                return self._first(arms)
        if not arms or any(match.tests_a_length for match, _ in case.arms):
            arms.append((TRUE, _fail))
        return self._first(arms)

    # Branches

    def _first(self, options: Sequence[tuple[Literal, _Thunk]], start: int = 0) -> Value:
        """The value of the first whose condition holds, or else of the last."""
        condition, thunk = options[start]
        if condition == TRUE or start == len(options) - 1:
            return thunk()
        if condition == FALSE:
            return self._first(options, start + 1)
        return self._branch(bit_of(condition), thunk, lambda: self._first(options, start + 1))

    def _branch(self, condition: Value, then: _Thunk, otherwise: _Thunk) -> Value:
        site = self.site
        self._open_branches += 1
        one, zero = self.outcome(then), self.outcome(otherwise)
        if not (is_one_call := self._merges_calls and _are_calls_alike(one.value, zero.value)):
            one, zero = self._finished(one), self._finished(zero)
        self._open_branches -= 1
        self.site = site
        self.fail_where(self.builder.select(literal_of(condition), one.fault, zero.fault))
        if TRUE in (one.fault, zero.fault):
            return zero.value if one.fault == TRUE else one.value
        if not is_one_call:
            return self._merger.merge(condition, one.value, zero.value)
        self.has_merged_calls = True
        a, b = [(call.function, *call.arguments) for call in (one.value, zero.value)]
        function, *arguments = self._merger.merge(condition, a, b)
        return _TailCall(function, arguments, one.value.site)

    def _finished(self, side: Outcome) -> Outcome:
        return self.outcome(lambda: self._finish(side.value), side.fault)

    def _cases(self, unknown: Unknown, most: int) -> list[Alternative]:
        if isinstance(unknown, Union) and len(unknown.alternatives) <= most:
            return list(unknown.alternatives.values())
        if isinstance(unknown, Number) and (word := unknown.word).high - word.low < most:
            equal = WordArithmetic(self.builder).equal
            return [
                Alternative(equal(word, constant(k)), k) for k in range(word.low, word.high + 1)
            ]
        raise UncompilableError(
            f"there is no logic for it, and it would have to be tried on over {MAX_CASES:,} values"
        )

    def _pay_for_gates(self) -> None:
        if len(self.builder) > self._max_nodes:
            raise UncompilableError(f"it takes over {self._max_nodes:,} logic gates")
        self._machine.fuel -= GATES_PER_REPORT
        # A lack of memory must not be taken for a failure of the function.
        with self._machine.blaming(self._machine.context):
            self._machine.spend()


def _is_plain(value: Value) -> bool:
    return type(value) in _PLAIN or value == ()


def _is_endless(function: Value, arguments: Sequence[Value]) -> bool:
    is_whole = type(function) is Closure and function.arity == len(arguments)
    return is_whole and function.code.never_returns(function, arguments, False)


def _identity(value: Value) -> Hashable:
    return tag_of(value) if _is_plain(value) else id(value)


def _are_calls_alike(a: Value, b: Value) -> bool:
    return (
        type(a) is type(b) is _TailCall
        and type(a.function) is type(b.function) is Closure
        and a.function.code is b.function.code
        and len(a.arguments) == len(b.arguments) == a.function.arity
    )


def _bound(function: Callable[..., Value], *arguments: Value) -> _Thunk:
    """Like `partial`, which would take C stack in a deep recursion."""
    return lambda: spread(function, arguments)


def _fail() -> Value:
    raise FailedError
