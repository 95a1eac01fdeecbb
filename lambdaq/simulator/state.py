"""The state of a run: groups of qubits that no gate has yet joined, each with its own engine."""

import math
from collections.abc import Callable, Collection, Iterable, Sequence

import numpy as np

from lambdaq.quantum.operations import SWAP, Apply, Control
from lambdaq.quantum.pauli import PauliProduct
from lambdaq.simulator import joint
from lambdaq.simulator.choice import NoEngineError, Policy, is_better_left
from lambdaq.simulator.conversion import as_tableau, to_dense
from lambdaq.simulator.dense.kernels import Amplitudes, product_matrix
from lambdaq.simulator.dense.vector import Vector, product
from lambdaq.simulator.engine import Bits, GroupState, TooManyOutcomesError
from lambdaq.simulator.gate_kinds import as_parities
from lambdaq.simulator.joint import Part
from lambdaq.simulator.memory import ALWAYS_FITS, require_memory
from lambdaq.simulator.sparse.evolution import TooManyTermsError
from lambdaq.simulator.waiting import Group, Waiting, is_plain, width_of

_MAX_QUEUE_LENGTH = 20_000
# A tableau is rebuilt when its discarded wires outnumber the others by this many.
_SPARE_DISCARDED = 64


class State:
    """The quantum state of one path of a run.

    Gates wait in a queue for each group, until something looks at it. Only `apply` can find that
    there is no room for a state, and it then raises NoEngineError.
    """

    def __init__(
        self, on_pass: Callable[[], None] = lambda: None, policy: Policy | None = None
    ) -> None:
        """`on_pass` is called after each long step of an engine, and may raise to stop."""
        self._groups: dict[int, Group] = {}
        self._waiting: dict[Waiting, None] = {}
        # Wires that the program has let go, and that stay in their groups unmeasured.
        self._discarded: frozenset[int] = frozenset()
        self._phase = 1 + 0j
        self._on_pass = on_pass
        self._policy = policy or Policy()

    def __len__(self) -> int:
        return len(self._groups)

    @property
    def wires(self) -> list[int]:
        """With any that `discard` has kept."""
        return list(self._groups)

    def copy(self) -> "State":
        """An independent state. Queued work is done first, so that it is done only once."""
        for group in list(self._waiting):
            self._settle(group)
        twin = State(self._on_pass, self._policy)
        twin._groups, twin._phase = self._groups.copy(), self._phase
        twin._discarded = self._discarded
        return twin

    # Gates

    def allocate(self, wire: int) -> None:
        self._groups[wire] = self._policy.basis_state(wire, 0)

    def apply(self, operation: Apply, *, is_split: bool = False) -> None:
        """`is_split` says that its groups have just been settled and taken apart."""
        if operation.controls:
            controls = self._undecided(operation.controls)
            if controls is None:
                return
            if len(controls) < len(operation.controls):
                operation = Apply(operation.operator, operation.targets, controls)
        wires = operation.wires
        if not wires:
            self._phase *= product_matrix([operation], ())[0, 0]
            return
        if len(wires) == 2 and operation.operator == SWAP and self._swap_apart(wires):
            return
        groups = self._groups_of(wires)
        if len(groups) == 1 and isinstance(group := groups[0], Waiting) and group.takes_any_gate:
            joined = group
        elif self._policy.stay_dense(groups):
            joined = self._join(groups, takes_any_gate=True)
        elif self._policy.admits(groups, operation):
            joined = self._join(groups, takes_any_gate=False)
        elif (is_split or all(map(is_plain, groups))) and self._policy.fits_dense(groups):
            joined = self._join(groups, takes_any_gate=True)
        else:
            self._apply_with_care(operation, is_split)
            return
        joined.queue.append(operation)
        if len(joined.queue) > _MAX_QUEUE_LENGTH:
            self._settle(joined)

    def _apply_with_care(self, operation: Apply, is_split: bool) -> None:
        """For an operation that no engine is sure to have room for, as the groups now stand."""
        try:
            if self._policy.engine == "dense":
                raise TooManyTermsError
            if (gates := as_parities(operation)) is not None:
                for gate in gates:
                    self.apply(gate)
            elif not is_split:
                self._take_apart(operation.wires)
                self.apply(operation, is_split=True)
            else:
                states = [state for state, _ in self._parts(operation.wires)]
                self._adopt(self._policy.apply_at_once(states, operation, self._on_pass))
        except TooManyTermsError:
            qubits = width_of(self._groups_of(operation.wires))
            raise NoEngineError(operation, qubits, self._policy) from None

    def _take_apart(self, wires: Sequence[int]) -> None:
        """Settles and splits the wires' groups. Those that may be dense are left for last."""
        for group in sorted(self._groups_of(wires), key=is_plain):
            fits = self._policy.fits_dense(self._groups_of(wires))
            if not isinstance(group, Waiting):
                self._adopt(self._pieces_of([group]))
            elif not (fits and group.takes_any_gate):
                may_stay = fits and self._discarded.isdisjoint(group.wires)
                pieces = self._pieces_of(self._policy.settle_to_widen(group, self._on_pass))
                if not (may_stay and is_better_left(group, pieces)):
                    del self._waiting[group]
                    self._adopt(pieces)

    def _pieces_of(self, states: Iterable[GroupState]) -> list[GroupState]:
        purified = [self._purified(state) for state in states]
        return [piece for s in purified for piece in self._policy.taken_apart(s, self._on_pass)]

    def _join(self, groups: list[Group], *, takes_any_gate: bool) -> Waiting:
        """The one group of them all. The widest takes in the others, which is the least work."""
        if len(groups) > 1:
            groups.sort(key=lambda group: -len(group.wires))
        widest = groups[0]
        joined = widest if isinstance(widest, Waiting) else Waiting([], [], [], takes_any_gate)
        joined.takes_any_gate = takes_any_gate
        self._waiting[joined] = None
        for group in groups[joined is widest :]:
            joined.wires += group.wires
            for wire in group.wires:
                self._groups[wire] = joined
            if isinstance(group, Waiting):
                joined.factors += group.factors
                joined.queue += group.queue
                del self._waiting[group]
            else:
                joined.factors.append(group)
        return joined

    def _undecided(self, controls: Iterable[Control]) -> tuple[Control, ...] | None:
        """Drops controls that are certainly met, which would join groups for nothing.

        None if one is certainly not met.
        """
        undecided = []
        for control in controls:
            if len(self._groups[control.wire].wires) == 1:
                weights = self._state_of(control.wire).weights(control.wire)
                if weights[control.value] == 0:
                    return None
                if weights[1 - control.value] == 0:
                    continue
            undecided.append(control)
        return tuple(undecided)

    def _swap_apart(self, wires: Sequence[int]) -> bool:
        """Swaps qubits of different groups by renaming them, which keeps the groups apart."""
        a, b = wires
        if self._groups[a] is self._groups[b]:
            return False
        self._adopt([self._state_of(wire).renamed({a: b, b: a}) for wire in wires])
        return True

    # Looking

    def probability_of_one(self, wire: int) -> float:
        return self._state_of(wire).weights(wire)[1]

    def expectation(self, product: PauliProduct) -> float:
        parts = self._parts(list(product))
        return math.prod(state.expectation({w: product[w] for w in own}) for state, own in parts)

    def sample(
        self, wires: Sequence[int], shots: int, random: np.random.Generator
    ) -> list[tuple[Bits, int]]:
        """How many of the shots find each outcome. The state is left as it is."""
        if len(wires) == 1:
            ones = int(random.binomial(shots, self.probability_of_one(wires[0])))
            return [((bit,), count) for bit, count in enumerate((shots - ones, ones)) if count]
        return joint.counts(self._parts(wires), wires, shots, random, self._on_pass)

    def outcomes(self, wires: Sequence[int], least: float, most: int) -> list[tuple[Bits, float]]:
        """Every outcome of probability `least` or more. Raises TooManyOutcomesError past `most`."""
        if len(wires) == 1 and most > 1:
            weights = self._state_of(wires[0]).weights(wires[0])
            return [((bit,), p) for bit, p in enumerate(weights) if p >= least]
        return joint.outcomes(self._parts(wires), wires, least, most)

    def amplitudes(self, wires: Sequence[int]) -> Amplitudes:
        """The whole state, of which `wires` must be every qubit, the first most significant."""
        precision = self._policy.precision
        require_memory(len(wires), precision.itemsize)
        vectors = [to_dense(state, precision) for state, _ in self._parts(wires)]
        whole = product([Vector((), np.array([self._phase])), *vectors])
        ordered = whole.tensor.transpose([whole.wires.index(wire) for wire in wires])
        return ordered.reshape(-1)

    def terms(self, wires: Sequence[int], least: float, most: int) -> dict[str, complex]:
        """The `amplitudes` of size `least` or more, by ket. `most` is as for `outcomes`."""
        if len(wires) <= ALWAYS_FITS:
            vector = self.amplitudes(wires)
            if len(present := np.flatnonzero(abs(vector) >= least)) > most:
                raise TooManyOutcomesError
            kets = [f"{index:0{len(wires)}b}" if wires else "" for index in present.tolist()]
            return dict(zip(kets, vector[present].tolist(), strict=True))
        return joint.terms(self._parts(wires), wires, complex(self._phase), least, most)

    def groups(self, wires: Sequence[int]) -> list[GroupState]:
        """Those that hold the wires. No qubit outside one is entangled with a qubit in it."""
        return [state for state, _ in self._parts(wires)]

    # Ending wires

    def collapse(self, wires: Sequence[int], bits: Bits) -> None:
        """Removes the wires, as found with these values."""
        values = dict(zip(wires, bits, strict=True))
        for wire in wires:
            if wire not in self._groups:
                continue
            state = self._state_of(wire)
            if len(own := state.wires) == 1 or all(map(values.__contains__, own)):
                self._forget(own)
                if self._policy.keeps_phase:
                    self._phase *= state.phase_at(values)
            elif self._discarded and self._discarded.union(values).issuperset(own):
                self._forget(own)
            else:
                self._forget(values.keys() & own)
                self._adopt(self._policy.tidied(state.collapse(values)))

    def drop_unentangled(self, wires: Sequence[int]) -> list[int]:
        """Forgets each group that has only these wires, and returns the wires that are left."""
        dropped = set(wires)
        for group in self._groups_of(wires):
            if dropped.issuperset(group.wires):
                self._forget(group.wires)
                if isinstance(group, Waiting):
                    del self._waiting[group]
        return [wire for wire in wires if wire in self._groups]

    def discard(self, wires: Sequence[int], most_outcomes: int | None = None) -> list[int]:
        """Lets the wires go, and returns those that must be measured for that.

        What is left may be a mixed state, for a wire of a tableau stays in it unmeasured. So does
        one of a sparse vector, if that has more terms than `most_outcomes`.
        """
        entangled = self.drop_unentangled(wires)
        if not self._discarded and {self._state_of(wire).engine for wire in entangled} <= {"dense"}:
            return entangled
        measured = []
        for state, own in self._parts(entangled):
            self._discarded = self._discarded.union(own)
            gone = [wire for wire in state.wires if wire in self._discarded]
            if len(gone) == len(state.wires):
                self._forget(gone)
            elif state.engine == "stabiliser":
                if 2 * len(gone) > len(state.wires) + _SPARE_DISCARDED:
                    self._adopt([self._purified(state)])
            elif not (
                state.engine == "sparse"
                and most_outcomes is not None
                and state.support(most_outcomes) > most_outcomes
            ):
                self._discarded = self._discarded.difference(gone)
                measured += gone
        return measured

    def _purified(self, state: GroupState) -> GroupState:
        """Its group's state with fewer discarded wires, if it is a tableau that has any."""
        gone = self._discarded.intersection(state.wires)
        if not (tableau := as_tableau(state)) or len(gone) in (0, len(state.wires)):
            return state
        smaller = tableau.purified(gone)
        self._forget([wire for wire in state.wires if wire not in smaller.qubits])
        return smaller

    def _forget(self, wires: Collection[int]) -> None:
        for wire in wires:
            del self._groups[wire]
        if self._discarded:
            self._discarded = self._discarded.difference(wires)

    # The table of groups

    def _groups_of(self, wires: Iterable[int]) -> list[Group]:
        return [*{self._groups[wire]: None for wire in wires}]

    def _adopt(self, states: Iterable[GroupState]) -> None:
        for state in states:
            for wire in state.wires:
                self._groups[wire] = state
            if self._discarded and self._discarded.issuperset(state.wires):
                self._forget(state.wires)

    def _settle(self, group: Waiting) -> None:
        self._adopt(self._policy.settle(group, self._on_pass))
        del self._waiting[group]

    def _state_of(self, wire: int) -> GroupState:
        while isinstance(group := self._groups[wire], Waiting):
            self._settle(group)
        return group

    def _parts(self, wires: Sequence[int]) -> list[Part]:
        """The state of each group that holds some of the wires, and which, in its own order."""
        wanted = set(wires)
        states = dict.fromkeys(map(self._state_of, wires))
        return [(state, [*filter(wanted.__contains__, state.wires)]) for state in states]
