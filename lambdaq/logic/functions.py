"""Functions from bits to bits, in each form that an operator may hold one.

Each has so many `inputs` and `outputs`. In a number, the first bit is the most significant.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

from lambdaq.logic.arithmetic import Arithmetic, InPlaceArithmetic
from lambdaq.logic.network import Network

MAX_TABLE_INPUTS = 20


@dataclass(frozen=True, eq=False)
class Table:
    """A function as its value for each input."""

    values: tuple[int, ...]
    outputs: int

    @property
    def inputs(self) -> int:
        return len(self.values).bit_length() - 1

    @cached_property
    def inverse(self) -> "Table":
        """Of one that is one-to-one."""
        origins = sorted(range(len(self.values)), key=self.values.__getitem__)
        return Table(tuple(origins), self.outputs)


@dataclass(frozen=True)
class InversePair:
    """A one-to-one function, as a network for it and one for its inverse."""

    forward: Network
    backward: Network

    @property
    def inputs(self) -> int:
        return self.forward.inputs

    @property
    def outputs(self) -> int:
        return self.forward.outputs

    @property
    def inverse(self) -> "InversePair":
        return InversePair(self.backward, self.forward)


Bijection: TypeAlias = Table | InversePair | InPlaceArithmetic
BooleanFunction: TypeAlias = Bijection | Network | Arithmetic
