"""Chooses each group's engine: sparse while it has few terms, a tableau while its gates are
Clifford, and dense otherwise.

The choice is made when a queue is settled, since only then is it known what the gates are. But a
gate may wait only if some engine is sure to hold the result. So settling never fails, and a state
that fits no engine is refused at the gate that makes it so.

For a GHZ state of 100 qubits, H and the CNOTs wait, as they make two terms at most. So does a T.
Without the T, an H on every qubit would go to a tableau. With it, they are applied one by one to a
sparse vector, until one of them is refused.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, cast

import numpy as np

from lambdaq.quantum.operations import Apply
from lambdaq.simulator import memory
from lambdaq.simulator.conversion import as_tableau, clifford_preparation, to_dense, to_sparse
from lambdaq.simulator.dense import vector as dense
from lambdaq.simulator.dense.vector import Vector, peeled
from lambdaq.simulator.engine import GroupState
from lambdaq.simulator.gate_kinds import as_clifford, branching, mixes
from lambdaq.simulator.names import EngineName
from lambdaq.simulator.sparse import evolution as sparse
from lambdaq.simulator.sparse.evolution import TooManyTermsError
from lambdaq.simulator.sparse.kets import words_for
from lambdaq.simulator.sparse.vector import SparseVector
from lambdaq.simulator.waiting import Forecast, Group, Waiting, as_waiting, width_of

if TYPE_CHECKING:
    from lambdaq.simulator.stabiliser.tableau import Tableau

MAX_SPARSE_TERMS = 1 << 21
MAX_TABLEAU_QUBITS = 10_000
# Up to this width a dense vector is quick, whatever is in it.
NARROW = 16
# A sparse vector's limit is for kets of this many words. It holds fewer that are longer.
_WORDS_IN_LIMIT = 2
# With no more terms than this, a tableau would gain nothing.
_FEW_TERMS = 1 << 10
# Where a dense vector fits, it is quicker unless fewer than one amplitude in 2^this is not zero.
_SPARSITY = 9
# What is split off with no more qubits than this becomes dense at once.
_TINY = 8
# A wider vector takes too long to compute only to find out whether it is sparse.
_MAX_SPECULATIVE_QUBITS = 24
# The widest in which to look for qubits that are uncertain and yet entangled with nothing.
_MAX_PEELED_QUBITS = 12


@dataclass
class NoEngineError(Exception):
    """The operation would make a state of so many `qubits`, which the policy finds no room for."""

    operation: Apply
    qubits: int
    policy: "Policy"


@dataclass(frozen=True)
class Policy:
    """How one run holds its states. An `engine` is forced on every group of two qubits or more.

    Unless it `keeps_phase`, a group may lose its global phase, which no measurement can show.
    """

    engine: EngineName | None = None
    single: bool = False
    keeps_phase: bool = True
    # Lower limits than the usual, for a run that must be brief.
    max_dense_qubits: int | None = None
    max_sparse_terms: int | None = None

    @cached_property
    def precision(self) -> np.dtype[np.complexfloating]:
        return np.dtype(np.complex64 if self.single else np.complex128)

    @cached_property
    def widest_vector(self) -> int:
        fitting = self.max_dense_qubits or memory.widest_vector(self.precision.itemsize)
        return max(fitting, self._always_fits)

    @property
    def widest_tableau(self) -> int:
        return MAX_TABLEAU_QUBITS

    def most_terms(self, qubits: int) -> int:
        most = self.max_sparse_terms or MAX_SPARSE_TERMS
        return most * _WORDS_IN_LIMIT // max(words_for(qubits), _WORDS_IN_LIMIT)

    def basis_state(self, wire: int, bit: int) -> Vector:
        return Vector((wire,), self._basis[bit])

    # Whether a gate may wait

    def fits_dense(self, groups: Sequence[Group]) -> bool:
        return self._fits_dense(width_of(groups))

    def stay_dense(self, groups: Sequence[Group]) -> bool:
        """Whether they make one dense group without more ado: it is narrow, or has a wide part."""
        qubits, is_decided = 0, self.engine == "dense"
        for group in groups:
            if not (group.takes_any_gate if isinstance(group, Waiting) else type(group) is Vector):
                return False
            qubits += len(group.wires)
            is_decided = is_decided or len(group.wires) > NARROW
        return (qubits <= NARROW or is_decided) and self._fits_dense(qubits)

    def admits(self, groups: Sequence[Group], operation: Apply) -> bool:
        """Whether a sparse vector or a tableau is sure to hold the groups after the operation."""
        qubits, waiting = width_of(groups), list(map(as_waiting, groups))
        forecasts = list(map(self._forecast, waiting))
        if self._allows("sparse") and not any(forecast.has_tableau for forecast in forecasts):
            terms = math.prod([f.terms * f.branching for f in forecasts]) * branching(operation)
            # Past a few terms it is worth seeing what has cancelled, and what can be split off.
            if terms <= min(self._terms_worth(qubits), _FEW_TERMS if mixes(operation) else terms):
                return True
        return as_clifford(operation) is not None and self._fit_tableau(waiting)

    # Applying the gates

    def settle(self, group: Waiting, on_pass: Callable[[], None]) -> list[GroupState]:
        """The group's state, as one or more factors."""
        if group.takes_any_gate and self._is_plainly_dense(group):
            return [dense.evolve(cast("list[Vector]", group.factors), group.queue, on_pass)]
        most = self._terms_worth(len(group.wires))
        if self._prefers_tableau(group, most):
            return self.tidied(self._on_tableau(group, on_pass))
        if not group.takes_any_gate:
            return self._on_sparse(group, most, on_pass)
        if not _spreads_past(group.queue, most):
            try:
                return self._on_sparse(group, most, on_pass)
            except TooManyTermsError:
                pass
        factors = [to_dense(factor, self.precision) for factor in group.factors]
        return [dense.evolve(factors, group.queue, on_pass)]

    def settle_to_widen(self, group: Waiting, on_pass: Callable[[], None]) -> list[GroupState]:
        """For a group that is to outgrow a dense vector. It may raise TooManyTermsError."""
        most = self.most_terms(qubits := len(group.wires))
        if qubits <= _MAX_SPECULATIVE_QUBITS or not group.takes_any_gate:
            return self.settle(group, on_pass)
        if self._prefers_tableau(group, most):
            return [self._on_tableau(group, on_pass)]
        return self._on_sparse(group, most, on_pass)

    def apply_at_once(
        self, states: Sequence[GroupState], operation: Apply, on_pass: Callable[[], None]
    ) -> list[GroupState]:
        """For an operation that may not wait. It may raise TooManyTermsError."""
        if not self._allows("sparse"):
            raise TooManyTermsError
        wires = [wire for state in states for wire in state.wires]
        group = Waiting(wires, list(states), [operation], False)
        return self._on_sparse(group, self.most_terms(len(wires)), on_pass)

    # Splitting

    def tidied(self, state: GroupState) -> list[GroupState]:
        """The state as factors, where they are cheap to find."""
        if isinstance(state, Vector):
            return [state]
        apart: list[GroupState] = []
        if isinstance(state, SparseVector) and (constants := state.constants()):
            # One wire must stay, to hold the phase.
            if len(constants) == len(state.wires):
                constants.popitem()
            apart = [self.basis_state(wire, bit) for wire, bit in constants.items()]
            state = state.collapse(constants)
        is_tiny = len(state.wires) <= (1 if self.engine else _TINY)
        return [to_dense(state, self.precision) if is_tiny else state, *apart]

    def taken_apart(self, state: GroupState, on_pass: Callable[[], None]) -> Iterator[GroupState]:
        """The state as factors, at some cost: all of a tableau's, and otherwise lone qubits."""
        if tableau := as_tableau(state):
            for factor in tableau.factors():
                on_pass()
                yield from self.tidied(factor)
            return
        pieces, most = [state], self.most_terms(len(state.wires))
        can_split = isinstance(state, Vector) and state.support(most) <= most
        if can_split and (terms := to_sparse(state)).constants():
            pieces = self.tidied(terms)
        for piece in pieces:
            if self.engine or len(piece.wires) > _MAX_PEELED_QUBITS:
                yield piece
            else:
                factors = peeled(to_dense(piece, self.precision), self._tolerance)
                yield from factors if factors[1:] else [piece]

    @cached_property
    def _tolerance(self) -> float:
        """How nearly a vector must be a product, or a stabiliser state, to be taken for one."""
        return 1e-5 if self.single else 1e-12

    @cached_property
    def _always_fits(self) -> int:
        return self.max_dense_qubits or memory.ALWAYS_FITS

    @cached_property
    def _basis(self) -> list[np.ndarray]:
        return list(np.eye(2, dtype=self.precision))

    def _fits_dense(self, qubits: int) -> bool:
        if self.engine not in (None, "dense"):
            return False
        return qubits <= self._always_fits or qubits <= self.widest_vector

    def _terms_worth(self, qubits: int) -> int:
        """The most with which a sparse vector is the better choice."""
        most = self.most_terms(qubits)
        return min(most, 1 << max(qubits - _SPARSITY, _TINY)) if self._fits_dense(qubits) else most

    def _allows(self, engine: EngineName) -> bool:
        return self.engine in (None, engine)

    def _is_plainly_dense(self, group: Waiting) -> bool:
        """Whether its factors are dense, and it would be a waste of time to consider a change."""
        for factor in group.factors:
            if not isinstance(factor, Vector):
                return False
        if len(group.wires) <= NARROW or len(group.factors) == 1 or self.engine == "dense":
            return True
        most = 1 << len(group.wires) - _SPARSITY
        return any(len(f.wires) > NARROW and f.support(most) > most for f in group.factors)

    def _prefers_tableau(self, group: Waiting, most_terms: int) -> bool:
        if not all(map(as_clifford, group.queue)):
            return False
        forecast = self._forecast(group)
        most = min(most_terms, _FEW_TERMS) if forecast.branching > 1 else most_terms
        suits_sparse = self._allows("sparse") and forecast.terms * forecast.branching <= most
        return (forecast.has_tableau or not suits_sparse) and self._fit_tableau([group])

    def _forecast(self, group: Waiting) -> Forecast:
        """It goes on from where it had got to. Its bounds stop growing once they are too large."""
        forecast = group.forecast = group.forecast or Forecast()
        most = self.most_terms(0)
        for factor in group.factors[forecast.factors :]:
            forecast.has_tableau |= factor.engine == "stabiliser"
            if not forecast.has_tableau:
                forecast.terms = min(forecast.terms * factor.support(most), most + 1)
        for gate in group.queue[forecast.gates :]:
            if forecast.branching > most:
                break
            forecast.branching *= branching(gate)
        forecast.factors, forecast.gates = len(group.factors), len(group.queue)
        return forecast

    def _fit_tableau(self, groups: Sequence[Waiting]) -> bool:
        if not self._allows("stabiliser") or width_of(groups) > self.widest_tableau:
            return False
        for group in groups:
            forecast = self._forecast(group)
            if not all(map(as_clifford, group.queue[forecast.clifford_gates :])):
                return False
            forecast.clifford_gates = len(group.queue)
            for factor in group.factors[forecast.stabiliser_factors :]:
                if not as_tableau(factor) and self._preparation(factor) is None:
                    return False
                forecast.stabiliser_factors += 1
        return True

    def _preparation(self, state: GroupState) -> list[Apply] | None:
        if isinstance(state, Vector) and state.amplitudes is self._basis[0]:
            return []
        if state.support(most := self.most_terms(0)) > most:
            return None
        return clifford_preparation(to_sparse(state), self._tolerance)

    def _on_sparse(
        self, group: Waiting, most: int, on_pass: Callable[[], None]
    ) -> list[GroupState]:
        # Before any is converted, which for a tableau could take all of the memory.
        if math.prod([factor.support(most) for factor in group.factors]) > most:
            raise TooManyTermsError
        factors = list(map(to_sparse, group.factors))
        return self.tidied(sparse.evolve(factors, group.queue, most, on_pass))

    def _on_tableau(self, group: Waiting, on_pass: Callable[[], None]) -> "Tableau":
        from lambdaq.simulator.stabiliser.evolution import evolve

        tableaus: list[Tableau] = []
        fresh: list[int] = []
        gates: list[Apply] = []
        for factor in group.factors:
            if tableau := as_tableau(factor):
                tableaus.append(tableau)
                continue
            preparation = self._preparation(factor)
            assert preparation is not None, "it was found to be a stabiliser state"
            fresh += factor.wires
            gates += preparation
        return evolve(tableaus, fresh, gates + group.queue, on_pass, keeps_phase=self.keeps_phase)


def is_better_left(group: Waiting, pieces: Sequence[GroupState]) -> bool:
    """Whether a group that is to be dense gets there sooner by its gates than from its pieces."""
    is_wide = any(as_tableau(piece) and len(piece.wires) > NARROW for piece in pieces)
    return is_wide and all(isinstance(factor, Vector) for factor in group.factors)


def _spreads_past(queue: Sequence[Apply], most_terms: int) -> bool:
    """A guess that saves trying: whether gates such as H act on too many different qubits."""
    spread: set[int] = set()
    for operation in queue:
        if not operation.controls and mixes(operation):
            spread.update(operation.targets)
            if 1 << len(spread) > most_terms:
                return True
    return False
