"""A circuit's classical work, as one Boolean network on its measured bits.

It is made from the recipes of the deferred values, and only for those that are asked for. A node on
which the circuit branches gets a *derived* bit, so that

    when (parity bits) X q

is one branch on one bit, and not a tree with a leaf for each value of `bits`.
"""

from collections.abc import Callable, Sequence
from typing import assert_never

from lambdaq.evaluator.to_logic.interpreter import MAX_CALLS, Interpreter, Outcome
from lambdaq.evaluator.to_logic.values import (
    FailedError,
    UncompilableError,
    bit_of,
    is_integer,
    word_of,
)
from lambdaq.evaluator.vm.machine import Machine
from lambdaq.evaluator.vm.symbolic import (
    Applied,
    Branched,
    Choice,
    Deferred,
    Projected,
    Recipe,
    Selected,
)
from lambdaq.evaluator.vm.values import Symbolic, Value, fields_of, with_fields
from lambdaq.logic.network import FALSE, TRUE, Literal, Network


class MeasurementLogic:
    """The network of one circuit. `new_bit` numbers the derived bits."""

    def __init__(self, machine: Machine, new_bit: Callable[[], int]) -> None:
        self._interpreter = Interpreter(machine, MAX_CALLS, merges_calls=True)
        self.builder = self._interpreter.builder
        self.derived: set[int] = set()
        self._new_bit = new_bit
        self._literals: dict[int, Literal] = {}
        self._bits: dict[Literal, int] = {}
        self._outcomes: dict[Symbolic, Outcome | None] = {}

    def literal(self, bit: int) -> Literal:
        if bit not in self._literals:
            self._name(self.builder.new_input(), bit)
        return self._literals[bit]

    def network(self, roots: Sequence[Literal]) -> tuple[Network, tuple[int, ...]]:
        """With the measured bits that are its inputs."""
        inputs = self.builder.inputs_of(roots)
        return self.builder.network(inputs, roots), tuple([self._bits[each] for each in inputs])

    def outcome(self, value: Value) -> Outcome | None:
        """The value in terms of the network's literals, or None if it cannot be compiled."""
        try:
            return self._interpreter.outcome(lambda: self._unknown(value))
        except UncompilableError:
            return None

    def number(self, work: Deferred) -> int | None:
        """The value of an `Int` or a `Bit`, under the assumed outcomes of its derived bits."""
        if not ((found := self.outcome(work)) and is_integer(found.value)):
            return None
        own, word = self._outcomes[work], word_of(found.value)
        work.was_needed |= bool(own and own.fault == FALSE)
        bits = [
            literal
            if literal <= TRUE
            else work.assumptions.outcome(self._bit(literal)) ^ literal & 1
            for literal in word.bits
        ]
        # The circuit has a branch for each value of the bits, though some never occur.
        return min(max(word.value_at(bits), word.low), word.high)

    def fault(self, work: Deferred) -> Literal | None:
        """Where the work itself fails, or None if it cannot be compiled."""
        self.outcome(work)
        return own.fault if (own := self._outcomes[work]) else None

    def _bit(self, literal: Literal) -> int:
        if (node := literal & ~1) not in self._bits:
            self.derived.add(bit := self._new_bit())
            self._name(node, bit)
        return self._bits[node]

    def _name(self, literal: Literal, bit: int) -> None:
        self._literals[bit], self._bits[literal] = literal, bit

    def _unknown(self, value: Value) -> Value:
        if not isinstance(value, Symbolic):
            fields = fields_of(value)
            changed = [self._unknown(field) for field in fields]
            is_same = all(new is old for new, old in zip(changed, fields, strict=True))
            return value if is_same else with_fields(value, changed)
        if value not in self._outcomes:
            self._outcomes[value] = None
            self._outcomes[value] = self._interpreter.outcome(lambda: self._compiled(value))
        if not (found := self._outcomes[value]):
            raise UncompilableError("it rests on work that cannot be")
        # Any other fault is that of the work where it is listed among the omissions.
        if found.fault == TRUE:
            raise FailedError
        return found.value

    def _compiled(self, value: Symbolic) -> Value:
        if isinstance(value, Deferred):
            return self._followed(value.recipe)
        assert isinstance(value, Choice)
        zero, one = value.options
        return self._selected(bit_of(self.literal(value.bit)), one, zero)

    def _followed(self, recipe: Recipe) -> Value:
        match recipe:
            case Applied(function, arguments):
                return self._interpreter.call(
                    self._unknown(function), *self._unknown((*arguments,))
                )
            case Branched(instruction, frame, slots):
                own = frame.copy()
                for slot in slots:
                    own[slot] = self._unknown(frame[slot])
                return self._interpreter.run(instruction, own)
            case Selected(condition, then, otherwise):
                return self._selected(self._unknown(condition), then, otherwise)
            case Projected(whole, position):
                return self._unknown(whole)[position]
            case _:
                assert_never(recipe)

    def _selected(self, condition: Value, then: Value, otherwise: Value) -> Value:
        return self._interpreter.choose(
            condition, lambda: self._unknown(then), lambda: self._unknown(otherwise)
        )
