"""The names in force while a circuit, a gate's body or a block is lowered."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from qiskit import circuit as qk

from lambdaq.conversion.conditions import Conditions, width_of
from lambdaq.conversion.errors import (
    MAX_BLOCK_DEPTH,
    TooLargeError,
    require_width,
)
from lambdaq.conversion.names import LocalNames, indexed
from lambdaq.conversion.terms import Term, variable


class Jumps(NamedTuple):
    """The bits that stand for a loop's `break` and `continue`. Either sets `skips`."""

    breaks: str
    skips: str


@dataclass(frozen=True)
class Scope:
    """What the qubits, bits, parameters and variables of one of Qiskit's circuits stand for."""

    names: LocalNames
    wires: Mapping[Any, str]
    parameters: Mapping[qk.Parameter, Term]
    variables: dict[Any, list[str]] = field(default_factory=dict)
    loop: Jumps | None = None
    depth: int = 0

    @property
    def conditions(self) -> Conditions:
        return Conditions(self.wires, self.variables)

    def inside(self, block: qk.QuantumCircuit, wires: Sequence[str], **changes: Any) -> "Scope":
        """Of a block or definition, whose qubits and then bits are these."""
        own = dict(zip([*block.qubits, *block.clbits], wires, strict=True))
        return replace(self, wires=own, **changes)

    def nested(self) -> "Scope":
        if self.depth >= MAX_BLOCK_DEPTH:
            raise TooLargeError(f"conditions and loops nest more than {MAX_BLOCK_DEPTH} deep")
        return replace(self, depth=self.depth + 1)


def parameter_terms(
    parameters: Sequence[qk.Parameter], names: LocalNames
) -> dict[qk.Parameter, Term]:
    def name_of(parameter: qk.Parameter) -> str:
        is_item = isinstance(parameter, qk.ParameterVectorElement)
        return indexed(parameter.vector.name, parameter.index) if is_item else str(parameter.name)

    return {parameter: variable(names.fresh(name_of(parameter))) for parameter in parameters}


def bits_of(declared: Any, names: LocalNames) -> list[str]:
    if (width := width_of(declared.type)) == 1:
        return [names.fresh(declared.name)]
    require_width(width)
    return [names.fresh(indexed(declared.name, place)) for place in range(width)]


def name_in(circuit: qk.QuantumCircuit, wire: Any) -> str:
    index, registers = circuit.find_bit(wire)
    if registers:
        return indexed(registers[0][0].name, registers[0][1])
    return indexed("q" if isinstance(wire, qk.Qubit) else "c", index)
