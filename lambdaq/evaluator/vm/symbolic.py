"""Values that depend on measurements which a circuit will make only when it is run."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import NamedTuple, TypeAlias

from lambdaq.base.diagnostics import LambdaQError
from lambdaq.base.source import Location
from lambdaq.evaluator.vm.code import Frame, Instruction
from lambdaq.evaluator.vm.matching import Match
from lambdaq.evaluator.vm.values import Symbolic, UndecidedError, Value, contents, known


class Applied(NamedTuple):
    """A call."""

    function: Value
    arguments: Sequence[Value]


class Branched(NamedTuple):
    """An `if` or a `case`, which reads these `slots` of the frame."""

    instruction: Instruction
    frame: Frame
    slots: Sequence[int]


class Selected(NamedTuple):
    """A choice between two values that are already made."""

    condition: Value
    then: Value
    otherwise: Value


class Projected(NamedTuple):
    """An item of a tuple."""

    whole: Value
    position: int


class Matched(NamedTuple):
    """Whether the subject has the pattern."""

    match: Match
    subject: Value


# What deferred work is, as data from which its Boolean network can be made.
Recipe: TypeAlias = Applied | Branched | Selected | Projected | Matched


class Omission(NamedTuple):
    """Something that a run does under these outcomes, and that its circuit leaves out.

    It is classical work that was put off, or the failure of one side of a branch.
    """

    outcomes: Mapping[int, int]
    site: Location
    what: "Deferred | LambdaQError"


class Assumptions:
    """The outcomes that the branch now being built takes for granted."""

    def __init__(self) -> None:
        self.outcomes: dict[int, int] = {}
        self.results: dict[Symbolic, Value] = {}
        # The bit that each is known to lack under these outcomes, so that a chain is followed once.
        self.awaited: dict[Symbolic, int] = {}
        # How many deferred computations are under way. They cannot themselves branch the circuit.
        self.resolving = 0
        # In the order in which a run would meet them.
        self.omissions: list[Omission] = []
        # Tried for work that decides gates: its value from bits that are derived from the measured
        # ones, or None. It may raise UndecidedError for one of those.
        self.by_derived_bits: Callable[[Deferred], int | None] = lambda _: None

    def omit(self, site: Location, what: "Deferred | LambdaQError") -> None:
        self.omissions.append(Omission(dict(self.outcomes), site, what))

    def outcome(self, bit: int) -> int:
        if bit not in self.outcomes:
            raise UndecidedError(bit)
        return self.outcomes[bit]

    @contextmanager
    def assuming(self, bit: int, outcome: int) -> Iterator[None]:
        self.outcomes[bit] = outcome
        earlier, awaited, self.awaited = len(self.results), self.awaited, {}
        try:
            yield
        finally:
            del self.outcomes[bit]
            self.awaited = awaited
            while len(self.results) > earlier:
                self.results.popitem()


class _Dependent(Symbolic):
    __slots__ = ("_items", "assumptions")

    def __init__(self, assumptions: Assumptions) -> None:
        self.assumptions = assumptions
        self._items: dict[int, Value] = {}

    def project(self, index: int) -> Value:
        if index not in self._items:
            recipe = Projected(self, index)
            self._items[index] = Deferred(
                self.assumptions, lambda: known(self)[index], [self], recipe
            )
        return self._items[index]


class Choice(_Dependent):
    """One of two values, by a measurement's outcome. The bit itself is the choice of 0 or 1."""

    __slots__ = ("_options", "bit")

    def __init__(
        self, assumptions: Assumptions, bit: int, options: Sequence[Value] = (0, 1)
    ) -> None:
        super().__init__(assumptions)
        self.bit = bit
        self._options = options

    def resolve(self) -> Value:
        return self._options[self.assumptions.outcome(self.bit)]

    @property
    def options(self) -> Sequence[Value]:
        return self._options

    @property
    def is_decided(self) -> bool:
        return self.bit in self.assumptions.outcomes

    @property
    def is_the_bit(self) -> bool:
        return tuple(self._options) == (0, 1)

    def with_options(self, options: Sequence[Value]) -> Symbolic:
        return Choice(self.assumptions, self.bit, options)


class Deferred(_Dependent):
    """Classical work on measured bits. It holds no qubit, and no function that touches one."""

    __slots__ = ("_compute", "decides_gates", "inputs", "recipe", "was_needed")

    def __init__(
        self,
        assumptions: Assumptions,
        compute: Callable[[], Value],
        inputs: Sequence[Symbolic],
        recipe: Recipe,
    ) -> None:
        super().__init__(assumptions)
        self.inputs = inputs
        self.recipe = recipe
        self.was_needed = False
        # Only then is it worth compiling.
        self.decides_gates = False
        self._compute = compute

    def resolve(self) -> Value:
        try:
            return self._result()
        except UndecidedError as undecided:
            if self.assumptions.resolving:
                raise
            if not self.decides_gates:
                undecided.work = self
            elif (number := self.assumptions.by_derived_bits(self)) is not None:
                return number
            raise

    def mark_as_needed(self) -> None:
        """So too the work that it rests on, none of which is run if it is compiled."""
        pending: list[Value] = [self]
        while pending:
            if isinstance(work := pending.pop(), Deferred) and not work.was_needed:
                work.was_needed, recipe = True, work.recipe
                pending += contents([recipe.subject]) if type(recipe) is Matched else work.inputs

    def _result(self) -> Value:
        assumptions = self.assumptions
        if self not in assumptions.results:
            if self in assumptions.awaited:
                raise UndecidedError(assumptions.awaited[self])
            assumptions.resolving += 1
            try:
                assumptions.results[self] = self._compute()
            except UndecidedError as undecided:
                assumptions.awaited[self] = undecided.bit
                raise
            finally:
                assumptions.resolving -= 1
            self.was_needed = True
        return assumptions.results[self]


def symbolic_values_behind(values: Iterable[Value]) -> set[Symbolic]:
    """Those in the values, and all that they are computed from."""
    seen: set[Symbolic] = set()
    pending = [part for part in contents(values) if isinstance(part, Symbolic)]
    while pending:
        if (symbolic := pending.pop()) not in seen:
            seen.add(symbolic)
            if isinstance(symbolic, Deferred):
                pending += symbolic.inputs
    return seen


def bits_behind(values: Iterable[Value]) -> list[int]:
    """The measurements that the values may depend on, in order."""
    return sorted({part.bit for part in symbolic_values_behind(values) if isinstance(part, Choice)})
