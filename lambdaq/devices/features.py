"""What a circuit needs that some machines lack, and where the program needs it."""

from collections.abc import Container, Iterable, Iterator
from enum import Enum

from lambdaq.base.source import Location
from lambdaq.circuit.ir import Circuit, Conditional, Instruction, Measure, Reset
from lambdaq.devices.errors import DeviceError
from lambdaq.quantum.operations import Barrier


class Feature(Enum):
    """Something beyond gates and final measurements. What a user wrote is listed first."""

    LOOP = "a loop on a measured bit"
    CONDITION = "a condition on a measured bit"
    NESTED_CONDITION = "a condition inside another"
    CONDITIONAL_MEASUREMENT = "a measurement inside a condition"
    CONDITIONAL_RESET = "a reset inside a condition"
    RESET = "a reset"
    MID_CIRCUIT_MEASUREMENT = "a measurement in mid-circuit"


def features_of(circuit: Circuit) -> dict[Feature, Location | None]:
    """The features of an expanded circuit, each with the first place that is known to need it."""
    found: dict[Feature, Location | None] = {}
    for feature, site in _uses(circuit.instructions, {}, inside=False):
        found[feature] = found.get(feature) or site
    return found


def refuse_use_of(lacking: Container[Feature], circuit: Circuit, machine: str) -> None:
    """Raises DeviceError if the expanded circuit needs any of them."""
    needed = features_of(circuit)
    for feature in Feature:
        if feature in needed and feature in lacking:
            site = needed[feature]
            where = f"at {site.file_and_line}" if site else "in this circuit"
            raise DeviceError(f"{machine} cannot take {feature.value}, and there is one {where}")


def where_it_outgrows(circuit: Circuit, width: int) -> str:
    """A sentence to end a refusal with, if the program makes the first qubit that does not fit."""
    site = circuit.first_made_at.get(width)
    return f". The first that does not fit is made at {site.file_and_line}" if site else ""


def _uses(
    instructions: Iterable[Instruction], measured: dict[int, Location | None], *, inside: bool
) -> Iterator[tuple[Feature, Location | None]]:
    """`measured` gathers where each qubit was last measured."""
    for step in instructions:
        if isinstance(step, Conditional):
            yield Feature.LOOP if step.repeats else Feature.CONDITION, step.site
            if inside:
                yield Feature.NESTED_CONDITION, step.site
            for feature, site in _uses(step.then + step.otherwise, measured, inside=True):
                yield feature, site or step.site
        elif not isinstance(step, Barrier):
            for wire in measured.keys() & step.wires:
                yield Feature.MID_CIRCUIT_MEASUREMENT, measured[wire]
        if isinstance(step, Measure):
            measured[step.qubit] = step.site
            if inside:
                yield Feature.CONDITIONAL_MEASUREMENT, step.site
        elif isinstance(step, Reset):
            yield Feature.RESET, step.site or measured.get(step.qubit)
            if inside:
                yield Feature.CONDITIONAL_RESET, step.site
