"""What a user may choose about the simulator."""

from numbers import Real
from typing import NamedTuple, cast

from lambdaq.base.diagnostics import listed
from lambdaq.simulator.names import ENGINES, EngineName


class Settings(NamedTuple):
    """A run's engine and precision, and the chance that each qubit of a gate is depolarised."""

    engine: EngineName | None = None
    single: bool = False
    noise: float = 0.0

    @classmethod
    def of(cls, engine: str | None, precision: str, noise: object) -> "Settings":
        """Raises ValueError for one that is wrong."""
        if precision not in ("double", "single"):
            raise ValueError(f"the precision is double or single, not {precision!r}")
        forced = next((name for name in ENGINES if name == engine), None)
        if engine is not None and not forced:
            raise ValueError(f"the engine is {listed(ENGINES, 'or')}, not {engine!r}")
        if not (isinstance(noise, Real) and 0 <= cast(float, noise) <= 1):
            raise ValueError(f"`noise` must be a probability from 0 to 1, not {noise!r}")
        return cls(forced, precision == "single", float(noise))
