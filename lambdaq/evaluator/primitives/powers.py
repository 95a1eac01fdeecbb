"""Whole powers of real and complex numbers, for exponents of any size.

Python's `**` first makes the exponent a float, which loses its parity and may overflow. As there,
a result that is too large is an OverflowError or is not finite.
"""

import cmath
import math
from contextlib import suppress
from fractions import Fraction

_MAX_EXACT_EXPONENT = 2**53
# By this power, every float but 1 and -1 has gone to zero or overflowed.
_SATURATING_EXPONENT = 2**64
# Beyond this, Python raises a complex number by its angle, so that a power of i is inexact.
_MAX_MULTIPLIED_EXPONENT = 100
_UNDERFLOWING_LOGARITHM = -1000


def real_power(base: float, exponent: int) -> float:
    if abs(exponent) <= _MAX_EXACT_EXPONENT:
        return base**exponent
    size = abs(base) ** max(-_SATURATING_EXPONENT, min(exponent, _SATURATING_EXPONENT))
    return math.copysign(size, base) if exponent % 2 else size


def complex_power(base: complex, exponent: int) -> complex:
    if abs(exponent) > _MAX_MULTIPLIED_EXPONENT and not (base.real and base.imag):
        direction = base / abs(base) if base else 1 + 0j
        return real_power(abs(base), exponent) * direction ** (exponent % 4)
    if abs(exponent) > _MAX_EXACT_EXPONENT:
        return _polar_power(base, exponent)
    if exponent >= 0:
        return base**exponent
    # Python inverts last, and the power before that may be out of range where the result is not.
    with suppress(OverflowError, ZeroDivisionError):
        if cmath.isfinite(result := base**exponent):
            return result
    return (1 / base) ** -exponent


def _polar_power(base: complex, exponent: int) -> complex:
    """For a huge exponent. The result is in range only where log |base|² is |base|² - 1."""
    logarithm = exponent * (Fraction(base.real) ** 2 + Fraction(base.imag) ** 2 - 1) / 2
    if logarithm < _UNDERFLOWING_LOGARITHM:
        return 0j
    angle = exponent * Fraction(cmath.phase(base)) % Fraction(math.tau)
    return cmath.rect(math.exp(logarithm), angle)
