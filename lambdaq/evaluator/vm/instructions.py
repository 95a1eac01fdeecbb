"""The machine's instructions. Their operands are slots of the frame."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from operator import itemgetter
from typing import NamedTuple, TypeAlias

from lambdaq.base.source import Location
from lambdaq.evaluator.vm.code import CONTEXT, Code, Effect, Frame, Instruction, Region
from lambdaq.evaluator.vm.errors import BadSize, FaultError
from lambdaq.evaluator.vm.inspection import must_run, touches_qubits
from lambdaq.evaluator.vm.machine import Machine
from lambdaq.evaluator.vm.matching import Match
from lambdaq.evaluator.vm.symbolic import Branched, Deferred, Matched, Selected
from lambdaq.evaluator.vm.values import Closure, Primitive, UndecidedError, Value, known


class Slots(tuple[int, ...]):
    """The operands of an instruction. `read` gives their values, without a loop in Python."""

    read: Callable[[Frame], Sequence[Value]]

    def __new__(cls, slots: Iterable[int]) -> "Slots":
        self = super().__new__(cls, slots)
        # For one index `itemgetter` gives the bare value, so a slice stands in.
        few = slice(self[0], self[0] + 1 or None) if self else slice(0)
        self.read = itemgetter(*self) if len(self) > 1 else itemgetter(few)
        return self


class _Simple(Instruction):
    """An instruction that has its value at once."""

    def finish(self, machine: Machine, frame: Frame, value: Value) -> Instruction | None:
        if self.next is None:
            return machine.return_value(value)
        frame[self.slot] = value
        return self.next


@dataclass(eq=False)
class Return(Instruction):
    source: int

    def step(self, machine: Machine, frame: Frame) -> Instruction | None:
        return machine.return_value(frame[self.source])


@dataclass(eq=False)
class Build(_Simple):
    """Makes a tuple or a list."""

    make: Callable[[Sequence[Value]], Value]
    items: Slots

    def step(self, machine: Machine, frame: Frame) -> Instruction | None:
        return self.finish(machine, frame, self.make(self.items.read(frame)))


@dataclass(eq=False)
class Close(_Simple):
    """Makes a closure."""

    code: Code
    captured: Slots

    def step(self, machine: Machine, frame: Frame) -> Instruction | None:
        return self.finish(machine, frame, Closure(self.code, self.captured.read(frame)))


@dataclass(eq=False)
class Operate(_Simple):
    """Calls a primitive that cannot fork the run, with exactly its arguments."""

    primitive: Primitive
    arguments: Slots

    def step(self, machine: Machine, frame: Frame) -> Instruction | None:
        value = machine.operate(self.primitive, self.arguments.read(frame), frame[CONTEXT].at(self))
        return self.finish(machine, frame, value)


@dataclass(eq=False)
class Call(Instruction):
    """Calls a function. Unless it `may_measure`, the call can be a direct one."""

    function: int
    arguments: Slots
    may_measure: bool

    def step(self, machine: Machine, frame: Frame) -> Instruction | None:
        if self.next is not None:
            machine.stack = (self.next, frame, self.slot, machine.stack)
        return machine.enter(
            frame[self.function],
            self.arguments.read(frame),
            frame[CONTEXT].at(self),
            self.may_measure,
        )


@dataclass(eq=False)
class _Branch(Instruction):
    """Runs the block that the subject chooses. `region` is all of the blocks."""

    subject: int
    region: Region

    def step(self, machine: Machine, frame: Frame) -> Instruction | None:
        if self.next is not None:
            machine.stack = (self.next, frame, self.slot, machine.stack)
        try:
            return self._choose(frame)
        except UndecidedError as undecided:
            return machine.return_value(self._decide(machine, frame, undecided))

    def _choose(self, frame: Frame) -> Instruction:
        raise NotImplementedError

    def _choose_by_whole_tests(self, machine: Machine, frame: Frame) -> Instruction:
        return self._choose(frame)

    def _decide(self, machine: Machine, frame: Frame, undecided: UndecidedError) -> Value:
        inputs = [frame[slot] for slot in (self.subject, *self.region.slots)]
        acts = self.region.touches_qubits or touches_qubits(inputs)
        # Deferred work runs after other branches have written over this frame.
        kept = frame if acts else frame.copy()

        def attempt() -> Value:
            block = self._choose_by_whole_tests(machine, kept) if acts else self._choose(kept)
            return machine.run_block(block, kept)

        if acts:
            try:
                block = self._choose_by_whole_tests(machine, frame)
            except UndecidedError as by_whole_tests:
                undecided = by_whole_tests
            else:
                return machine.run_block(block, frame)
        recipe = None if acts else Branched(self, kept, (self.subject, *self.region.slots))
        return machine.decide(undecided, attempt, inputs, recipe, frame[CONTEXT].at(self))


@dataclass(eq=False)
class If(_Branch):
    then: Instruction
    otherwise: Instruction

    def _choose(self, frame: Frame) -> Instruction:
        bit = frame[self.subject]
        return self.then if (bit if type(bit) is int else known(bit)) else self.otherwise


@dataclass(eq=False)
class Case(_Branch):
    arms: Sequence[tuple[Match, Instruction]]

    def _choose(self, frame: Frame) -> Instruction:
        subject = frame[self.subject]
        for match, block in self.arms:
            if match.test(subject, frame):
                return block
        # The only arms that the checker lets go missing are those for other lengths.
        raise misfit()

    def _choose_by_whole_tests(self, machine: Machine, frame: Frame) -> Instruction:
        """A circuit then branches once on `(0, 0)`, and writes the other arms only once."""
        subject = frame[self.subject]
        for match, block in self.arms:
            if (
                match.test(subject, frame)
                if match.binds
                else _holds(machine, match, subject, frame)
            ):
                return block
        raise misfit()


def _holds(machine: Machine, match: Match, subject: Value, frame: Frame) -> bool:
    assert machine.assumptions
    test = Deferred(
        machine.assumptions, lambda: int(match.test(subject, frame)), (), Matched(match, subject)
    )
    test.decides_gates = True
    return bool(test.resolve())


@dataclass(eq=False)
class Unpack(Instruction):
    """Matches the pattern of a `let` or a parameter, which fails only on a list's length."""

    subject: int
    match: Match

    def step(self, machine: Machine, frame: Frame) -> Instruction | None:
        try:
            if not self.match.test(frame[self.subject], frame):
                raise misfit()
        except UndecidedError as undecided:
            context = frame[CONTEXT].at(self)
            values = machine.decide(undecided, lambda: self._match(frame), (), None, context)
            for slot, value in zip(self.match.slots.values(), values, strict=True):
                frame[slot] = value
        return self.next

    def _match(self, frame: Frame) -> tuple[Value, ...]:
        if not self.match.test(frame[self.subject], frame):
            raise misfit()
        return tuple([frame[slot] for slot in self.match.slots.values()])


def misfit() -> FaultError:
    return FaultError(BadSize, "the list does not have the length that this pattern needs")


@dataclass(eq=False)
class Logical(Instruction):
    """`&&` or `||`. The right side is skipped only if its effect is classical.

    `deciding` is the left value that settles the result. `linear` has the slots that the right side
    reads and that may hold a qubit, which skipping it would lose.
    """

    deciding: int
    lazy: If
    right: Instruction
    effect: Effect
    linear: Sequence[int]

    @cached_property
    def inputs(self) -> list[Slots]:
        return [Slots(s) for s in (self.linear, self.effect.called_slots, self.effect.passed_slots)]

    @property
    def is_always_lazy(self) -> bool:
        """Whether the right side may be skipped whatever values it reads."""
        return not (self.effect.touches_qubits or self.linear or self.effect.called_slots)

    def step(self, machine: Machine, frame: Frame) -> Instruction | None:
        if self.next is not None:
            machine.stack = (self.next, frame, self.slot, machine.stack)
        linear, called, passed = self.inputs
        if not must_run(self.effect, linear.read(frame), called.read(frame), passed.read(frame)):
            return self.lazy
        operands = [frame[CONTEXT].at(self), None, frame[self.lazy.subject], self.deciding]
        machine.stack = (_COMBINE, operands, 1, machine.stack)
        return self.right


class _Combine(Instruction):
    """Gives the value of a `Logical` whose right side had to be run."""

    def step(self, machine: Machine, frame: Frame) -> Instruction | None:
        context, right, left, deciding = frame

        def combine() -> Value:
            return deciding if known(left) == deciding else right

        try:
            return machine.return_value(combine())
        except UndecidedError as undecided:
            recipe = Selected(left, *((1, right) if deciding else (right, 0)))
            return machine.return_value(
                machine.decide(undecided, combine, (left, right), recipe, context)
            )


_COMBINE = _Combine()
_COMBINE.site = None


class Block(NamedTuple):
    """A branch of a `qif` or a term of a superposition, ready to be run."""

    run: Callable[[], Value]
    site: Location | None


Action: TypeAlias = Callable[[Machine, Sequence[Value], Sequence[Block]], Value]


@dataclass(eq=False)
class Act(_Simple):
    """Does something quantum that runs blocks of this frame: a `qif` or a superposition."""

    action: Action
    operands: Slots
    blocks: Sequence[tuple[Instruction, Location | None]]

    def step(self, machine: Machine, frame: Frame) -> Instruction | None:
        def ready(entry: Instruction, site: Location | None) -> Block:
            return Block(lambda: machine.run_block(entry, frame), site)

        def attempt() -> Value:
            return self.action(machine, self.operands.read(frame), [ready(*b) for b in self.blocks])

        machine.context = context = frame[CONTEXT].at(self)
        try:
            value = attempt()
        except UndecidedError as undecided:
            value = machine.decide(undecided, attempt, (), None, context)
        return self.finish(machine, frame, value)


Kind: TypeAlias = Return | Build | Close | Operate | Call | If | Case | Unpack | Logical | Act
