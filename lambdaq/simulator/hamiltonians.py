"""The expectation of a weighted sum of Pauli strings."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from lambdaq.simulator.dense.pauli_strings import expectations
from lambdaq.simulator.dense.sweep import one_blas_thread
from lambdaq.simulator.dense.vector import Vector
from lambdaq.simulator.engine import GroupState
from lambdaq.simulator.state import State


def expectation(state: State, wires: Sequence[int], terms: Sequence[tuple[float, str]]) -> float:
    """Each string has a letter for each wire. Its expectation is a product over the groups."""
    text = "".join([string for _, string in terms]).encode("ascii")
    letters = np.frombuffer(text, "S1").reshape(len(terms), len(wires))
    columns = {wires[k]: k for k in np.flatnonzero((letters != b"I").any(axis=0)).tolist()}
    factors = np.ones(len(terms))
    for group in state.groups(list(columns)):
        axes = [axis for axis, wire in enumerate(group.wires) if wire in columns]
        own = np.full((len(terms), len(group.wires)), b"I")
        own[:, axes] = letters[:, [columns[group.wires[axis]] for axis in axes]]
        acting = (own != b"I").any(axis=1)
        factors[acting] *= _in_group(group, own[acting])
    return sum([w * factor for (w, _), factor in zip(terms, factors.tolist(), strict=True)], 0.0)


def _in_group(group: GroupState, letters: NDArray[np.bytes_]) -> NDArray[np.float64]:
    if isinstance(group, Vector):
        with one_blas_thread():
            return expectations(group.amplitudes, letters)
    strings = [zip(group.wires, row.tobytes().decode(), strict=True) for row in letters]
    return np.array([group.expectation({w: p for w, p in own if p != "I"}) for own in strings])
