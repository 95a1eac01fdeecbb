"""What running a program gives, on the way and at the end."""

import re
import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import TypeVar

from lambdaq.base.diagnostics import Diagnostic, counted
from lambdaq.reports.histogram import histogram_html

_Weight = TypeVar("_Weight", int, float)
_NUMBER = re.compile(r"(-?[0-9]{1,300}(?:\.[0-9]+)?)")


def _to_standard_error(text: str) -> None:
    print(text, file=sys.stderr)


@dataclass(frozen=True)
class Watcher:
    """The callbacks of a run.

    `progress` is told, many times a second, what part of the run is done. It may raise.
    """

    progress: Callable[[float], None] = lambda _: None
    printed: Callable[[str], None] = _to_standard_error


@dataclass(frozen=True)
class TestResult:
    """What became of one test. `diagnostics` has the errors that stopped it, if any did."""

    # Its name would make pytest take it for a class of tests.
    __test__ = False

    file: str
    line: int
    name: str
    passed: bool
    message: str = ""
    diagnostics: tuple[Diagnostic, ...] = ()

    def as_json(self) -> dict[str, object]:
        return {key: getattr(self, key) for key in ("file", "line", "name", "passed", "message")}


@dataclass(frozen=True)
class Counts:
    """How many of the shots gave each outcome."""

    type: str
    shots: int
    counts: dict[str, int]

    @classmethod
    def of(cls, type_: str, counts: Mapping[str, int]) -> "Counts":
        return cls(type_, sum(counts.values()), _in_order(counts))

    def as_json(self) -> dict[str, object]:
        return {"type": self.type, "shots": self.shots, "counts": self.counts}

    def _repr_html_(self) -> str:
        title = f"{counted(self.shots, 'shot')} of type {self.type}"
        return histogram_html(self.counts, lambda n: f"{n:,.0f} ({n / self.shots:.1%})", title)


@dataclass(frozen=True)
class Distribution:
    """The exact probability of each outcome.

    `marginals` has a table for each component of a tuple. `unexplored` is the weight cut off.
    """

    type: str
    probabilities: dict[str, float]
    marginals: list[dict[str, float]]
    unexplored: float

    @classmethod
    def of(
        cls, type_: str, whole: Mapping[str, float], components: Sequence[Mapping[str, float]]
    ) -> "Distribution":
        missing = 1 - sum(whole.values())
        marginals = [_in_order(table) for table in components]
        return cls(type_, _in_order(whole), marginals, missing if missing > 1e-13 else 0.0)

    def as_json(self) -> dict[str, object]:
        return vars(self).copy()

    def _repr_html_(self) -> str:
        title = f"exact probabilities of type {self.type}"
        return histogram_html(self.probabilities, "{:.6g}".format, title)


@dataclass(frozen=True)
class Branch:
    """The state for one measurement outcome. `value` is the whole result, as text."""

    probability: float
    amplitudes: dict[str, complex]
    value: str

    def as_json(self) -> dict[str, object]:
        amplitudes = {ket: complex_json(amplitude) for ket, amplitude in self.amplitudes.items()}
        return {"probability": self.probability, "amplitudes": amplitudes, "value": self.value}


def complex_json(number: complex) -> list[float]:
    return [number.real + 0.0, number.imag + 0.0]


def _in_order(table: Mapping[str, _Weight]) -> dict[str, _Weight]:
    """Bit strings sort as text, and numbers within other outcomes by value."""
    if all(not outcome.strip("01") for outcome in table):
        return {outcome: table[outcome] for outcome in sorted(table, key=lambda o: (len(o), o))}

    def key(outcome: str) -> list[str | float]:
        return [float(part) if k % 2 else part for k, part in enumerate(_NUMBER.split(outcome))]

    return {outcome: table[outcome] for outcome in sorted(table, key=key)}


@dataclass(frozen=True)
class DefinitionCost:
    """What all the calls of one definition cost, with what they call. A recursion is one call."""

    name: str
    file: str
    line: int
    calls: int
    toffoli: int
    t: int
    rotations: int
    measurements: int


@dataclass(frozen=True)
class Cost:
    """The counts of a circuit's export, with its many controls written as Toffolis.

    `t` and `rotations` are those outside Toffolis. Of two branches, the dearer counts.
    """

    qubits: int
    toffoli: int
    t: int
    rotations: int
    measurements: int
    definitions: tuple[DefinitionCost, ...] = ()

    def as_json(self) -> dict[str, object]:
        return asdict(self) | {"definitions": [asdict(row) for row in self.definitions]}
