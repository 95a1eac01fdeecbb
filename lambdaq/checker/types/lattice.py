"""The one mechanism behind linearity and effects: flags that only grow, joined by edges.

A flag is a set of bits. For what a value holds, there is HOLDS_QUBIT, and while a signature is
checked each of its unknowns has a bit too. For what a call does, the bits are TOUCHES and MEASURES.
An edge makes one flag include another. Every bit remembers the edge that brought it, so a flag that
passes its limit can be traced back to the cause.
"""

from collections.abc import Callable, Iterable
from itertools import count
from typing import NamedTuple, TypeAlias

from lambdaq.base.diagnostics import Problem
from lambdaq.base.source import Span
from lambdaq.checker.types.symbols import Symbol

TOUCHES = 1
MEASURES = 2
MEASURING = TOUCHES | MEASURES

# The same bits, so that one edge can say "this measures if that holds a qubit".
HOLDS_QUBIT = MEASURING

_clock = count()


class Reason(NamedTuple):
    """Why an edge exists. Its spans are within the definition `owner`."""

    owner: Symbol | None = None
    # The expression to blame if what passes here is refused further on.
    site: Span | None = None
    # A variable that a closure holds, or a global that has an effect.
    name: str = ""
    mention: Span | None = None
    symbol: Symbol | None = None


NO_REASON = Reason()


class Edge(NamedTuple):
    source: "Flag | None"
    target: "Flag"
    reason: Reason
    time: int


# An `Edge` as a flag keeps it. Few are ever looked at, and a plain tuple is much quicker to make.
_Link: TypeAlias = "tuple[Flag | None, Flag, Reason, int]"


class Flag:
    """A set of bits that only grows, with its edges and its limits.

    `level` counts the enclosing `let`s, as it does for a type variable.
    """

    __slots__ = ("causes", "edges", "level", "masks", "value")

    def __init__(self, level: int) -> None:
        self.level = level
        self.value = 0
        self.edges: list[_Link] = []
        # Most flags never have either, and none has many.
        self.causes: tuple[tuple[int, _Link], ...] = ()
        self.masks: tuple[int, ...] = ()

    def include(self, bits: int, reason: Reason = NO_REASON) -> None:
        if fresh := bits & ~self.value:
            self.value |= fresh
            self.causes += ((fresh, (None, self, reason, next(_clock))),)
            for edge in reversed(self.edges) if self.edges else ():
                _spread(fresh, edge)

    def flow_to(self, target: "Flag", reason: Reason = NO_REASON) -> None:
        if target is not self:
            edge = (self, target, reason, next(_clock))
            self.edges.append(edge)
            if self.value & ~target.value:
                _spread(self.value, edge)

    def targets(self) -> list["Flag"]:
        return [target for _, target, _, _ in self.edges]

    def trace(self, bits: int) -> list[Edge]:
        """The edges by which one of these bits came here, from its source onward."""
        bit = bits & -bits
        path = []
        flag: Flag | None = self
        while flag:
            path.append(Edge(*next(edge for brought, edge in flag.causes if brought & bit)))
            flag = path[-1].source
        return path[::-1]


def reachable(flags: Iterable[Flag]) -> set[Flag]:
    """The flags and all that they flow to."""
    found = set(flags)
    pending = list(found)
    while pending:
        fresh = set(pending.pop().targets()) - found
        found |= fresh
        pending += fresh
    return found


def _spread(bits: int, edge: _Link) -> None:
    pending = []
    while True:
        _, flag, _, _ = edge
        if fresh := bits & ~flag.value:
            flag.value |= fresh
            flag.causes += ((fresh, edge),)
            for onward in flag.edges:
                pending.append((fresh, onward))
        if not pending:
            return
        bits, edge = pending.pop()


Blame = Callable[[list[Edge]], Problem | None]


class Limits:
    """Upper bounds on flags. They are judged last, when every flag has stopped growing."""

    def __init__(self) -> None:
        self._limits: list[tuple[Flag, int, Blame]] = []

    def add(self, flag: Flag, mask: int, blame: Blame) -> None:
        flag.masks += (mask,)
        self._limits.append((flag, mask, blame))

    def problems(self) -> list[Problem]:
        blamed = [
            blame(flag.trace(excess))
            for flag, mask, blame in self._limits
            if (excess := flag.value & ~mask)
        ]
        return [problem for problem in blamed if problem]
