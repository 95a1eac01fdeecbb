"""How a run is to be simulated, whether by paths or as a circuit."""

from collections.abc import Callable, Iterator
from typing import NamedTuple, TypeAlias

from lambdaq.evaluator.backends.simulation import Exact, Sampling, Simulation
from lambdaq.evaluator.vm.values import Value
from lambdaq.simulator.choice import Policy
from lambdaq.simulator.state import State

# Values with their weights, which are shots or probabilities. A value may come more than once.
Results: TypeAlias = Iterator[tuple[Value, float]]


class Method(NamedTuple):
    """A choice of shots and of engines. With no `shots` it is exact."""

    shots: int | None
    seed: int | None
    policy: Policy
    on_tick: Callable[[], None]
    # A clause that says why it must go by paths, for the error if they are too many.
    cause: str = ""

    def simulation(self) -> Simulation:
        if self.shots:
            return Sampling(self.shots, self.seed, State(self.on_tick, self.policy))
        return Exact(self.on_tick, policy=self.policy, cause=self.cause)
