"""What a circuit's bits read, in many cases at once."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from lambdaq.logic.arrays import columns_of


class Readings(NamedTuple):
    """Bit k of a bit's column is its value in case k. Without `weights`, each case is one shot."""

    columns: Mapping[int, int]
    cases: int
    weights: ArrayLike | None = None

    @classmethod
    def of(cls, bits: Sequence[int], rows: ArrayLike, weights: Sequence[float]) -> "Readings":
        """From a row for each case, with the values of these bits."""
        table = np.array(rows, np.bool_).reshape(len(weights), len(bits))
        return cls(dict(zip(bits, columns_of(table.T), strict=True)), len(weights), weights)
