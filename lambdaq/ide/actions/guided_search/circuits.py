"""Lists circuits, the cheapest first, and only one of all those that behave alike.

A circuit is known by what it makes of one random state in each situation: for each value of its
bits, say. Two that give the same states are all but sure to be the same function, so the later is
neither tried nor made longer. `H H X` is dropped for `X`, and `Z X` for `X Z` unless a global
phase could show.
"""

from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from lambdaq.evaluator.step_matrices import matrix_of_steps
from lambdaq.ide.actions.guided_search.moves import BASIC, Move, Situation
from lambdaq.quantum.operations import Apply
from lambdaq.simulator.dense.kernels import Amplitudes

Circuit: TypeAlias = tuple[Move, ...]

_MAX_COST = 40
# What a basic move saves where it is the first to use a qubit or a bit.
_NOVELTY = 2
_DIGITS = 9


class _Batch(NamedTuple):
    """Some circuits, with what each has used, and its state in each situation."""

    circuits: list[Circuit]
    used: NDArray[np.int64]
    states: Sequence[Amplitudes]

    def only(self, rows: NDArray[np.intp]) -> "_Batch":
        circuits = [self.circuits[row] for row in rows.tolist()]
        return _Batch(circuits, self.used[rows], [states[rows] for states in self.states])


def distinct_circuits(
    moves: Sequence[Move], situations: Sequence[Situation], inputs: int | None, *, shows_phase: bool
) -> Iterator[Circuit]:
    """The first `inputs` qubits, or else all, are in any state. The rest start as |0>."""
    random = np.random.default_rng(0)

    def noise(*shape: int) -> Amplitudes:
        return random.normal(size=shape) + 1j * random.normal(size=shape)

    def start(width: int) -> Amplitudes:
        given = width if inputs is None else inputs
        state = np.kron(noise(1, 1 << given), np.eye(1, 1 << width - given))
        unit: Amplitudes = state / np.linalg.norm(state)
        return unit

    @cache
    def transposed(steps: tuple[Apply, ...], width: int) -> Amplitudes:
        return matrix_of_steps(steps, range(width), range(width)).T

    probes = [noise(1 << situation.width, 2) for situation in situations]
    seen: set[tuple[complex, ...]] = set()

    def unseen(batch: _Batch) -> _Batch:
        overlaps = [states @ probe for states, probe in zip(batch.states, probes, strict=True)]
        prints = np.sum(overlaps if shows_phase else np.abs(overlaps), axis=0).round(_DIGITS)
        rows = []
        for row, fingerprint in enumerate(map(tuple, prints.tolist())):
            if fingerprint not in seen:
                seen.add(fingerprint)
                rows.append(row)
        return batch.only(np.array(rows, np.intp))

    def after(batch: _Batch, move: Move) -> _Batch:
        states = [
            before @ transposed(tuple(move.steps(situation)), situation.width)
            for before, situation in zip(batch.states, situations, strict=True)
        ]
        return _Batch([(*c, move) for c in batch.circuits], batch.used | move.uses, states)

    levels = {0: unseen(_Batch([()], np.zeros(1, np.int64), [start(s.width) for s in situations]))}
    yield ()
    for cost in range(1, _MAX_COST):
        found = []
        for move in moves:
            for batch in _before(levels, move, cost):
                found.append(unseen(after(batch, move)))
                yield from found[-1].circuits
        if found:
            levels[cost] = _gathered(found)


def _before(levels: dict[int, _Batch], move: Move, cost: int) -> Iterator[_Batch]:
    """The circuits that the move would bring to this cost."""
    if usual := levels.get(cost - move.cost):
        yield usual
    if move.cost == BASIC and (later := levels.get(cost - BASIC + _NOVELTY)):
        yield later.only(np.flatnonzero(~later.used & move.uses))


def _gathered(batches: Sequence[_Batch]) -> _Batch:
    return _Batch(
        [circuit for batch in batches for circuit in batch.circuits],
        np.concatenate([batch.used for batch in batches]),
        [np.concatenate(states) for states in zip(*[b.states for b in batches], strict=True)],
    )
