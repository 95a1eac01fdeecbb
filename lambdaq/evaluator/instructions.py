"""The machine's instructions. Their operands are slots of the frame."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from lambdaq.evaluator.machine import (
    SITE,
    Code,
    Frame,
    Instruction,
    Machine,
    Region,
    touches_qubits,
)
from lambdaq.evaluator.matching import Matcher
from lambdaq.evaluator.problems import BadSize, FaultError
from lambdaq.evaluator.values import Closure, Primitive, UndecidedError, Value, known


class _Simple(Instruction):
    """An instruction that has its value at once."""

    def finish(self, machine: Machine, frame: Frame, value: Value) -> Instruction | None:
        if self.next is None:
            return machine.give(value)
        frame[self.slot] = value
        return self.next


@dataclass(eq=False)
class Return(Instruction):
    source: int

    def step(self, machine: Machine, frame: Frame) -> Instruction | None:
        return machine.give(frame[self.source])


@dataclass(eq=False)
class Build(_Simple):
    """Makes a tuple or a list."""

    make: Callable[[list[Value]], Value]
    items: Sequence[int]

    def step(self, machine: Machine, frame: Frame) -> Instruction | None:
        return self.finish(machine, frame, self.make([frame[slot] for slot in self.items]))


@dataclass(eq=False)
class Close(_Simple):
    code: Code
    captured: Sequence[int]

    def step(self, machine: Machine, frame: Frame) -> Instruction | None:
        closure = Closure(self.code, [frame[slot] for slot in self.captured])
        return self.finish(machine, frame, closure)


@dataclass(eq=False)
class Operate(_Simple):
    """Calls a primitive that cannot fork the run, with exactly its arguments."""

    primitive: Primitive
    arguments: Sequence[int]

    def step(self, machine: Machine, frame: Frame) -> Instruction | None:
        arguments = [frame[slot] for slot in self.arguments]
        value = machine.operate(self.primitive, arguments, self.site or frame[SITE])
        return self.finish(machine, frame, value)


@dataclass(eq=False)
class Call(Instruction):
    function: int
    arguments: Sequence[int]

    def step(self, machine: Machine, frame: Frame) -> Instruction | None:
        if self.next is not None:
            machine.stack = (self.next, frame, self.slot, machine.stack)
        arguments = [frame[slot] for slot in self.arguments]
        return machine.enter(frame[self.function], arguments, self.site or frame[SITE])


@dataclass(eq=False)
class Branch(Instruction):
    """Runs the block of the first arm that matches. `region` is all of the arms."""

    subject: int
    arms: Sequence[tuple[Matcher, Instruction]]
    region: Region

    def step(self, machine: Machine, frame: Frame) -> Instruction | None:
        if self.next is not None:
            machine.stack = (self.next, frame, self.slot, machine.stack)
        try:
            return self._choose(frame)
        except UndecidedError as undecided:
            return machine.give(self._decide(machine, frame, undecided))

    def _choose(self, frame: Frame) -> Instruction:
        subject = frame[self.subject]
        for matches, block in self.arms:
            if matches(subject, frame):
                return block
        raise AssertionError("the checker allows no missing case")

    def _decide(self, machine: Machine, frame: Frame, undecided: UndecidedError) -> Value:
        inputs = [frame[slot] for slot in (self.subject, *self.region.slots)]
        acts = self.region.touches_qubits or touches_qubits(inputs)
        # Deferred work runs after other branches have written over this frame.
        kept = frame if acts else frame.copy()

        def attempt() -> Value:
            return machine.run_block(self._choose(kept), kept)

        return machine.decide(undecided, attempt, inputs, acts, self.site or frame[SITE])


@dataclass(eq=False)
class Unpack(Instruction):
    """Matches the pattern of a `let` or a parameter, which fails only on a list's length."""

    subject: int
    matches: Matcher
    bound: Sequence[int]

    def step(self, machine: Machine, frame: Frame) -> Instruction | None:
        try:
            self._match(frame)
        except UndecidedError as undecided:
            site = self.site or frame[SITE]
            values = machine.decide(undecided, lambda: self._match(frame), (), True, site)
            for slot, value in zip(self.bound, values, strict=True):
                frame[slot] = value
        return self.next

    def _match(self, frame: Frame) -> tuple[Value, ...]:
        if not self.matches(frame[self.subject], frame):
            raise FaultError(BadSize, "the list does not have the length that this pattern needs")
        return tuple([frame[slot] for slot in self.bound])


@dataclass(eq=False)
class Logical(Instruction):
    """`&&` or `||`. The right side is skipped only if it touches no qubit.

    `deciding` is the left value that settles the result. `watched` holds whatever may turn out to
    be a qubit, or a function on qubits, where the types leave that open.
    """

    deciding: int
    lazy: Branch
    right: Instruction
    always: bool
    watched: Sequence[int]

    def step(self, machine: Machine, frame: Frame) -> Instruction | None:
        if self.next is not None:
            machine.stack = (self.next, frame, self.slot, machine.stack)
        if not (self.always or touches_qubits([frame[slot] for slot in self.watched])):
            return self.lazy
        operands = [self.site or frame[SITE], None, frame[self.lazy.subject], self.deciding]
        machine.stack = (_COMBINE, operands, 1, machine.stack)
        return self.right


class _Combine(Instruction):
    def step(self, machine: Machine, frame: Frame) -> Instruction | None:
        site, right, left, deciding = frame

        def combine() -> Value:
            return deciding if known(left) == deciding else right

        try:
            return machine.give(combine())
        except UndecidedError as undecided:
            return machine.give(machine.decide(undecided, combine, (left, right), False, site))


_COMBINE = _Combine()
_COMBINE.site = None


@dataclass(eq=False)
class Act(_Simple):
    """Does something quantum that runs blocks of this frame: a `qif` or a superposition."""

    action: Callable[[Machine, Frame], Value]

    def step(self, machine: Machine, frame: Frame) -> Instruction | None:
        machine.site = site = self.site or frame[SITE]
        try:
            value = self.action(machine, frame)
        except UndecidedError as undecided:
            value = machine.decide(undecided, lambda: self.action(machine, frame), (), True, site)
        return self.finish(machine, frame, value)
