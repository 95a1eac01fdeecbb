"""The back end that simulates. At a measurement each outcome goes on once, with its share."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from lambdaq.evaluator.backends.refusals import fits_no_engine
from lambdaq.evaluator.vm.backend import Backend, Finish, recorders
from lambdaq.evaluator.vm.code import Instruction
from lambdaq.evaluator.vm.errors import DirtyAncilla, FaultError, TooManyPaths, error
from lambdaq.evaluator.vm.machine import Evidence, Machine, Stack
from lambdaq.evaluator.vm.values import Qubit, Value
from lambdaq.quantum.channels import Channel, decay
from lambdaq.quantum.operations import Allocate, Apply, Assertion, Barrier, Standard, Step, XorInto
from lambdaq.simulator.choice import NoEngineError, Policy
from lambdaq.simulator.dense.isometry import STRAY_PROBABILITY
from lambdaq.simulator.engine import Bits, TooManyOutcomesError
from lambdaq.simulator.state import State

LEAST_PROBABILITY = 1e-12
MAX_EXACT_PATHS = 300_000
# A path that a measurement of its own began costs far more than one of many outcomes.
MAX_EXACT_FORKS = 70_000
# Discarding from a sparse vector of more terms than this could make too many paths to follow.
_MAX_DISCARDED_OUTCOMES = 1 << 10
# A wire that no run uses.
_FLAG = -1


class _Fork(NamedTuple):
    """The outcomes that have yet to be followed, the next one last. Noise has no `wires`."""

    state: State
    wires: Sequence[int]
    outcomes: list[tuple[Bits, float]]
    finish: Finish
    stack: Stack
    evidence: Evidence | None
    history: "_History"


# The bits of the latest measurement on a path, and the history before it.
_History: TypeAlias = "tuple[Bits, _History] | None"


class PathCutError(Exception):
    """The present path is to be followed no further, as when every way on is too unlikely."""


class Simulation(Backend):
    """A back end that keeps a state, and follows the outcomes of each measurement in turn.

    `weight` is the present path's share: its shots, or its probability.
    """

    def __init__(self, weight: float, state: State) -> None:
        self.state = state
        self.weight = weight
        self._forks: list[_Fork] = []
        self._history: _History = None

    @property
    def outcomes(self) -> list[int]:
        """The bits that the present path has measured, in order."""
        bits: list[int] = []
        history = self._history
        while history:
            latest, history = history
            bits += reversed(latest)
        return bits[::-1]

    @property
    def waiting_paths(self) -> int:
        """How many outcomes are known to be still unfollowed."""
        return sum(len(fork.outcomes) for fork in self._forks)

    def paths(self, machine: Machine, start: Callable[[], Instruction | None]) -> Iterator[Value]:
        """The value of each path, while `state` and `weight` are still that path's."""

        def resume() -> Instruction | None:
            machine.stack, machine.evidence = self._forks[-1].stack, self._forks[-1].evidence
            return machine.return_value(self._next_outcome())

        while True:
            try:  # noqa: SIM105 (a yield inside `suppress` would hide the caller's errors too)
                yield machine.run(start)
            except PathCutError:
                pass
            if not self._forks:
                return
            start = resume

    def shares(self, wires: Sequence[int]) -> list[tuple[Bits, float]]:
        """How the path's weight divides among the outcomes of measuring the wires."""
        raise NotImplementedError

    def divide(self, probabilities: Sequence[float]) -> list[tuple[Bits, float]]:
        """How the path's weight divides among events of these chances, each given as its index."""
        raise NotImplementedError

    def perform(self, step: Step) -> None:
        if isinstance(step, Apply):
            try:
                if type(step.operator) is Assertion:
                    self._check(step.operator, step)
                else:
                    self.state.apply(step)
            except NoEngineError as refusal:
                raise fits_no_engine(refusal) from None
        elif isinstance(step, Allocate):
            self.state.allocate(step.wire)
        elif isinstance(step, Barrier):
            return
        elif (stray := self.state.probability_of_one(step.wire)) > STRAY_PROBABILITY:
            assert step.origin
            raise error(DirtyAncilla(step.origin, stray))
        else:
            self.state.collapse([step.wire], (0,))

    def measure(self, machine: Machine, wires: Sequence[int], finish: Finish) -> Value:
        return self._fork(machine, wires, self.shares(wires), finish) if wires else finish(())

    def disturb(self, machine: Machine, wire: int, channel: Channel) -> Value:
        """Each way that the noise can act is a path."""
        if errors := channel.errors:
            chances = [1 - channel.probability, *[channel.probability / len(errors)] * len(errors)]
        else:
            self.state.allocate(_FLAG)
            for step in decay(channel.probability, wire, _FLAG):
                self.perform(step)
            chances = [1 - (decays := min(self.state.probability_of_one(_FLAG), 1)), decays]

        def finish(event: Sequence[int]) -> Value:
            if not errors:
                self.state.collapse([_FLAG], (event[0],))
            elif event[0]:
                self.perform(Apply(Standard(errors[event[0] - 1]), (wire,)))
            return Qubit(wire)

        return self._fork(machine, (), self.divide(chances), finish)

    def discard(self, machine: Machine, wires: Sequence[int]) -> None:
        self.measure(machine, self.let_go(wires), lambda _: ())

    def reset(self, machine: Machine, wire: int) -> Value:
        return self.measure(machine, self.let_go([wire]), lambda _: Qubit(machine.allocate()))

    def let_go(self, wires: Sequence[int]) -> list[int]:
        """Starts to discard the wires, and returns those that must be measured to finish it."""
        return self.state.discard(wires)

    def _check(self, assertion: Assertion, step: Apply) -> None:
        """Marks the basis states that are at fault, and looks whether there are any."""
        self.state.allocate(_FLAG)
        self.state.apply(Apply(XorInto(assertion.fault), (*step.targets, _FLAG), step.controls))
        is_at_fault = self.state.probability_of_one(_FLAG) > LEAST_PROBABILITY
        self.state.collapse([_FLAG], (int(is_at_fault),))
        if is_at_fault:
            ((bits, _),) = self.state.sample(step.targets, 1, np.random.default_rng(0))
            assertion.fail(int("".join(map(str, bits)), 2))

    def _fork(
        self,
        machine: Machine,
        wires: Sequence[int],
        outcomes: list[tuple[Bits, float]],
        finish: Finish,
    ) -> Value:
        assert machine.can_fork, "the checker said that this call cannot measure"
        if not outcomes:
            raise PathCutError
        rest = finish, machine.stack, machine.evidence, self._history
        self._forks.append(_Fork(self.state, wires, outcomes[::-1], *rest))
        return self._next_outcome()

    def _next_outcome(self) -> Value:
        fork = self._forks[-1]
        bits, self.weight = fork.outcomes.pop()
        self._history = (bits, fork.history) if fork.wires else fork.history
        if fork.outcomes:
            self.state = fork.state.copy()
        else:
            self.state = self._forks.pop().state
        if fork.wires:
            self.state.collapse(fork.wires, bits)
        return fork.finish(bits)


class Sampling(Simulation):
    """A simulation whose weights are shots, which each measurement divides at random."""

    def __init__(self, shots: int, seed: int | None, state: State) -> None:
        super().__init__(shots, state)
        self._random = np.random.default_rng(seed)

    def shares(self, wires: Sequence[int]) -> list[tuple[Bits, float]]:
        return list(self.state.sample(wires, int(self.weight), self._random))

    def divide(self, probabilities: Sequence[float]) -> list[tuple[Bits, float]]:
        shots = self._random.multinomial(int(self.weight), probabilities).tolist()
        return [((event,), count) for event, count in enumerate(shots) if count]


class Exact(Simulation):
    """A simulation whose weights are probabilities. It follows all but the least likely paths."""

    def __init__(
        self,
        on_pass: Callable[[], None],
        limits: tuple[int, int] | None = None,
        policy: Policy | None = None,
        cause: str = "",
    ) -> None:
        """`limits` has the most paths and forks to follow, in place of the usual.

        `cause` is a clause that says why there may be many, for the error if there are too many.
        """
        super().__init__(1.0, State(on_pass, policy))
        self._cause = cause
        self._paths_left, self._forks_left = limits or (MAX_EXACT_PATHS, MAX_EXACT_FORKS)

    def shares(self, wires: Sequence[int]) -> list[tuple[Bits, float]]:
        least = LEAST_PROBABILITY / self.weight
        try:
            outcomes = self.state.outcomes(wires, least, self._paths_left)
        except TooManyOutcomesError:
            raise self._too_many(
                f"measurements have more than {MAX_EXACT_PATHS:,} outcomes"
            ) from None
        return self._counted(outcomes)

    def divide(self, probabilities: Sequence[float]) -> list[tuple[Bits, float]]:
        least = LEAST_PROBABILITY / self.weight
        return self._counted([((k,), p) for k, p in enumerate(probabilities) if p >= least])

    def _counted(self, outcomes: list[tuple[Bits, float]]) -> list[tuple[Bits, float]]:
        self._paths_left -= max(len(outcomes) - 1, 0)
        self._forks_left -= len(outcomes) != 1
        if self._forks_left < 0:
            raise self._too_many(f"paths divide more than {MAX_EXACT_FORKS:,} times")
        return [(bits, probability * self.weight) for bits, probability in outcomes]

    def let_go(self, wires: Sequence[int]) -> list[int]:
        return self.state.discard(wires, _MAX_DISCARDED_OUTCOMES)

    def _too_many(self, how: str) -> FaultError:
        message = f"{self._cause}, and the {how}" if self._cause else f"the {how}"
        return FaultError(TooManyPaths, message, "sample it with `lambdaq run` instead")


class PureStates(Exact):
    """Measures each entangled qubit that is discarded, so that every path has a pure state."""

    def let_go(self, wires: Sequence[int]) -> list[int]:
        return self.state.drop_unentangled(wires)


def simulation_behind(backend: Backend) -> Simulation | None:
    """The one that any recordings stand in for. None within `equivalent`, which has no state."""
    outermost = [backend, *[recorder.outer for recorder in recorders(backend)]][-1]
    return outermost if isinstance(outermost, Simulation) else None
