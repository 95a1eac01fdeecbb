"""Arithmetic on numbers of a fixed width: functions that are known by name, and have no network.

Two that are built from equal numbers are equal, so each is written as gates only once.
"""

from dataclasses import dataclass, replace
from typing import TypeAlias

# On so few bits, the gates for a function's table may be fewer than those for its arithmetic.
MAX_NARROW_INPUTS = 6


@dataclass(frozen=True)
class Addition:
    """Takes x, y to x, y + sign * x modulo 2^width."""

    width: int
    sign: int = 1

    @property
    def inputs(self) -> int:
        return 2 * self.width

    outputs = inputs

    @property
    def inverse(self) -> "Addition":
        return Addition(self.width, -self.sign)


@dataclass(frozen=True)
class ConstantAddition:
    """Takes x to x + amount modulo 2^width. The amount is from 0 to below 2^width."""

    width: int
    amount: int

    @property
    def inputs(self) -> int:
        return self.width

    outputs = inputs

    @property
    def inverse(self) -> "ConstantAddition":
        return ConstantAddition(self.width, -self.amount % (1 << self.width))


@dataclass(frozen=True)
class ModularMultiplication:
    """Takes x below the modulus to factor * x modulo it, and keeps any other x.

    The factor is below the modulus and coprime to it, and the modulus is from 2 to 2^width.
    """

    width: int
    factor: int
    modulus: int

    @property
    def inputs(self) -> int:
        return self.width

    outputs = inputs

    @property
    def inverse(self) -> "ModularMultiplication":
        return replace(self, factor=pow(self.factor, -1, self.modulus))

    @property
    def representative(self) -> "ModularMultiplication":
        """The one to count in its place: their gates differ only in CNOTs and Xs."""
        return self if self.width <= MAX_NARROW_INPUTS else replace(self, factor=1)


@dataclass(frozen=True)
class LessThan:
    """Whether x < y, for x and y of that width."""

    width: int

    @property
    def inputs(self) -> int:
        return 2 * self.width

    @property
    def outputs(self) -> int:
        return 1


@dataclass(frozen=True)
class Constant:
    """A number of that width, as a function of no bits."""

    width: int
    value: int

    @property
    def inputs(self) -> int:
        return 0

    @property
    def outputs(self) -> int:
        return self.width

    @property
    def representative(self) -> "Constant":
        """The one to count in its place: their gates differ only in CNOTs and Xs."""
        return self if self.width == 1 else Constant(self.width, 0)


InPlaceArithmetic: TypeAlias = Addition | ConstantAddition | ModularMultiplication
Arithmetic: TypeAlias = InPlaceArithmetic | LessThan | Constant
