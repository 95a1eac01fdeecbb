"""A circuit's classical work, as one Boolean network on its measured bits.

It is made from the recipes of the deferred values, and only for those that are asked for. A node on
which the circuit branches gets a *derived* bit, so that

    when (parity bits) X q

is one branch on one bit, and not a tree with a leaf for each value of `bits`.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import assert_never

from lambdaq.evaluator.to_logic.interpreter import MAX_CALLS, Interpreter, Outcome
from lambdaq.evaluator.to_logic.patterns import Matcher
from lambdaq.evaluator.to_logic.values import (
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
    Matched,
    Projected,
    Recipe,
    Selected,
)
from lambdaq.evaluator.vm.values import Symbolic, Value, fields_of, with_fields
from lambdaq.logic.diagrams import DecisionDiagrams
from lambdaq.logic.integers import Word
from lambdaq.logic.network import FALSE, TRUE, Literal, Network, NetworkBuilder
from lambdaq.logic.search import counting_columns, is_searched_in_full, satisfying_input

# Past this, doing the work for each outcome is likely to be the quicker.
_MAX_NODES = 200_000
_GATES_PER_MULTIPLEXER = 3


class MeasurementLogic:
    """The network of one circuit. `new_bit` numbers the derived bits."""

    def __init__(self, machine: Machine, new_bit: Callable[[], int], *, may_fail: bool) -> None:
        """With `may_fail`, a bit is derived also from work that fails for some outcomes."""
        self._may_fail = may_fail
        self._can_hold: dict[Literal, bool] = {FALSE: False}
        self._interpreter = Interpreter(machine, MAX_CALLS, merges_calls=True, max_nodes=_MAX_NODES)
        self.builder = self._interpreter.builder
        self._diagrams = DecisionDiagrams(self.builder)
        self.derived: set[int] = set()
        self._new_bit = new_bit
        self._tick = machine.spend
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

    def function(self, literal: Literal) -> tuple[Network, tuple[int, ...]]:
        """The network of one literal, made anew from its truth table if that is far smaller."""
        network, bits = self.network([literal])
        is_roundabout = len(network.gates) > _GATES_PER_MULTIPLEXER << network.inputs
        return _from_truth_table(network) if is_roundabout else network, bits

    def outcome(self, value: Value) -> Outcome | None:
        """The value in terms of the network's literals, or None if it cannot be compiled."""
        try:
            return self._interpreter.outcome(lambda: self._unknown(value))
        except UncompilableError:
            return None

    def number(self, work: Deferred) -> int | None:
        """The value of an `Int` or a `Bit`, under the assumed outcomes of its derived bits."""
        if not (word := self._word(work)):
            return None
        work.mark_as_needed()
        bits = [
            literal
            if literal <= TRUE
            else work.assumptions.outcome(self.bit(literal)) ^ literal & 1
            for literal in word.bits
        ]
        # The circuit may have a branch for values of the bits that never occur.
        return min(max(word.value_at(bits), word.low), word.high)

    def rules_out(self, outcomes: Mapping[int, int]) -> bool:
        """Whether these bits are shown never to have these values, whatever is measured."""
        if len(outcomes) < 2 or self.derived.isdisjoint(outcomes):
            return False
        return self._diagrams.contradict(
            self.literal(bit) ^ 1 ^ outcome for bit, outcome in outcomes.items()
        )

    def measured_bits(self, bits: Iterable[int]) -> list[int]:
        """Those from which these come, in order."""
        return sorted(self._bits[each] for each in self.builder.inputs_of(map(self.literal, bits)))

    def condition(self, bit: Value) -> Literal | None:
        """The literal of a `Bit`, unless it cannot be compiled."""
        return word.resized(1)[0] if (word := self._word(bit)) else None

    def bit(self, literal: Literal) -> int:
        """The one that holds the literal's node."""
        if (node := literal & ~1) not in self._bits:
            self.derived.add(bit := self._new_bit())
            self._name(node, bit)
        return self._bits[node]

    def _word(self, value: Value) -> Word | None:
        if not ((found := self.outcome(value)) and is_integer(found.value)):
            return None
        if not self._may_fail and (fault := found.fault) not in self._can_hold:
            network, _ = self.network([fault])
            is_never = (
                is_searched_in_full(network) and satisfying_input(network, self._tick) is None
            )
            self._can_hold[fault] = not is_never
        return word_of(found.value) if self._may_fail or not self._can_hold[found.fault] else None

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
            raise UncompilableError("it rests on work that cannot be compiled")
        self._interpreter.fail_where(found.fault)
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
            case Matched(match, subject):
                unused = [None] * (max(match.slots.values(), default=0) + 1)
                return bit_of(Matcher(self.builder).match(match, self._unknown(subject), unused))
            case _:
                assert_never(recipe)

    def _selected(self, condition: Value, then: Value, otherwise: Value) -> Value:
        return self._interpreter.choose(
            condition, lambda: self._unknown(then), lambda: self._unknown(otherwise)
        )


def _from_truth_table(network: Network) -> Network:
    """The same function, of one output, as a tree of multiplexers."""
    builder, cases = NetworkBuilder(), 1 << network.inputs
    inputs = [builder.new_input() for _ in range(network.inputs)]
    (table,) = network.run(counting_columns(network.inputs), cases)
    level = [table >> case & 1 for case in range(cases)]
    for bit in reversed(inputs):
        pairs = zip(level[::2], level[1::2], strict=True)
        level = [builder.select(bit, one, zero) for zero, one in pairs]
    return builder.network(inputs, level)
