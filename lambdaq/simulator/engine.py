"""What every engine provides: the state of one group of qubits, and ways to look at it.

Gates are not here. Each engine has a function `evolve`, which takes a whole queue of them.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import ClassVar, Protocol, Self, TypeAlias

import numpy as np
from numpy.typing import NDArray

from lambdaq.quantum.pauli import PauliProduct
from lambdaq.simulator.names import EngineName

Bits: TypeAlias = tuple[int, ...]
# Draws that many shots: a row for each, and a column for each wire.
Sampler: TypeAlias = Callable[[int, np.random.Generator], NDArray[np.uint8]]


class TooManyOutcomesError(Exception):
    """A measurement has more outcomes than the caller is willing to follow."""


class GroupState(Protocol):
    """A pure state of some wires. It is never changed, so the paths of a run can share it.

    Wires are given in the order of `wires`. In a number, the first is the most significant.
    """

    engine: ClassVar[EngineName]

    @property
    def wires(self) -> tuple[int, ...]: ...

    def support(self, most: int) -> int:
        """How many amplitudes are not zero. Counting may stop once there are over `most`."""

    def largest(self, most: int) -> list[tuple[int, complex]]:
        """At most that many basis states, with their amplitudes, and none that is zero."""

    def weights(self, wire: int) -> tuple[float, float]:
        """The probabilities of 0 and 1."""

    def expectation(self, product: PauliProduct) -> float: ...

    def outcomes(self, wires: Sequence[int], least: float, most: int) -> list[tuple[int, float]]:
        """Those of probability `least` or more. Raises TooManyOutcomesError if over `most`."""

    def sampler(self, wires: Sequence[int]) -> Sampler: ...

    def collapse(self, values: Mapping[int, int]) -> Self:
        """What is left, normalised, when some of the wires are found with these values."""

    def phase_at(self, values: Mapping[int, int]) -> complex:
        """What is left when all of them are: a number of size 1."""

    def renamed(self, names: Mapping[int, int]) -> Self: ...
