"""Binary decision diagrams, which tell whether some literals of a network can all hold.

A diagram is named as a literal is: twice its node, plus one if it is negated. No node is made
twice, and none has a negated `low`. So equal functions have one name, and only FALSE never holds.
"""

from collections.abc import Iterable
from functools import reduce
from typing import NamedTuple, TypeAlias

from lambdaq.logic.network import FALSE, TRUE, Literal, NetworkBuilder

# For all questions about one network. Some functions, such as products, have no small diagram.
MAX_STEPS = 500_000

Diagram: TypeAlias = int


class _Decision(NamedTuple):
    """`high` if the input holds, and `low` if not. Both decide only on earlier inputs."""

    input: Literal
    low: Diagram
    high: Diagram


class _OutOfStepsError(Exception):
    pass


class DecisionDiagrams:
    """Those of one growing network, each made when it is first needed."""

    def __init__(self, network: NetworkBuilder) -> None:
        self._network = network
        self._decisions = [_Decision(FALSE, FALSE, FALSE)]
        self._named: dict[_Decision, Diagram] = {}
        self._of_node: dict[int, Diagram] = {0: FALSE}
        self._joined: dict[tuple[bool, Diagram, Diagram], Diagram] = {}

    def contradict(self, literals: Iterable[Literal]) -> bool:
        """Whether they are shown never to hold together. After MAX_STEPS, none are."""
        if len(self._joined) >= MAX_STEPS:
            return False
        try:
            diagrams = [self._diagram(literal) for literal in literals]
            return reduce(lambda a, b: self._join(True, a, b), diagrams, TRUE) == FALSE
        except _OutOfStepsError:
            return False

    def _diagram(self, literal: Literal) -> Diagram:
        if (node := literal >> 1) not in self._of_node:
            if gate := self._network.gate(literal):
                made = self._join(gate.is_and, self._diagram(gate.left), self._diagram(gate.right))
            else:
                made = self._decide(2 * node, FALSE, TRUE)
            self._of_node[node] = made
        return self._of_node[node] ^ literal & 1

    def _join(self, is_and: bool, a: Diagram, b: Diagram) -> Diagram:
        """Their AND, or else their XOR."""
        a, b = (a, b) if a < b else (b, a)
        if a <= TRUE or a ^ b <= 1:
            return _plainly_joined(is_and, a, b)
        if (key := (is_and, a, b)) not in self._joined:
            if len(self._joined) >= MAX_STEPS:
                raise _OutOfStepsError
            top = max(self._decisions[a >> 1].input, self._decisions[b >> 1].input)
            (a_low, a_high), (b_low, b_high) = self._sides(a, top), self._sides(b, top)
            low, high = self._join(is_and, a_low, b_low), self._join(is_and, a_high, b_high)
            self._joined[key] = self._decide(top, low, high)
        return self._joined[key]

    def _sides(self, diagram: Diagram, top: Literal) -> tuple[Diagram, Diagram]:
        """What it is where `top` does not hold, and where it does."""
        decided, low, high = self._decisions[diagram >> 1]
        return (low ^ diagram & 1, high ^ diagram & 1) if decided == top else (diagram, diagram)

    def _decide(self, top: Literal, low: Diagram, high: Diagram) -> Diagram:
        if low == high:
            return low
        negated = low & 1
        if (decision := _Decision(top, low ^ negated, high ^ negated)) not in self._named:
            self._named[decision] = 2 * len(self._decisions)
            self._decisions.append(decision)
        return self._named[decision] ^ negated


def _plainly_joined(is_and: bool, a: Diagram, b: Diagram) -> Diagram:
    """For an `a` that is a constant, or `b`, or the negation of `b`."""
    if not is_and:
        return a ^ b
    return b if a in (TRUE, b) else FALSE
