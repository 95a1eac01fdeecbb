"""A group of qubits whose gates have not been applied yet."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

from lambdaq.quantum.operations import Apply
from lambdaq.simulator.engine import GroupState


@dataclass(slots=True)
class Forecast:
    """What a policy has found out from the first so many factors and gates of a group."""

    factors: int = 0
    gates: int = 0
    # Bounds on the terms of the factors' product, and on how many times more the gates make.
    terms: int = 1
    branching: int = 1
    has_tableau: bool = False
    # These are looked into apart, and only if a tableau is in question.
    stabiliser_factors: int = 0
    clifford_gates: int = 0


@dataclass(slots=True, eq=False)
class Waiting:
    """The product of `factors`, with `queue` still to be applied to it. Both only grow.

    If it `takes_any_gate`, it fits a dense vector. Otherwise the policy must admit each one.
    """

    wires: list[int]
    factors: list[GroupState]
    queue: list[Apply]
    takes_any_gate: bool
    forecast: Forecast | None = None


Group: TypeAlias = GroupState | Waiting


def as_waiting(group: Group) -> Waiting:
    return group if isinstance(group, Waiting) else Waiting([*group.wires], [group], [], False)


def width_of(groups: Sequence[Group]) -> int:
    return sum([len(group.wires) for group in groups])


def is_plain(group: Group) -> bool:
    """Whether nothing would be lost by making it dense, as far as is known without looking."""
    return group.takes_any_gate if isinstance(group, Waiting) else group.engine != "stabiliser"
