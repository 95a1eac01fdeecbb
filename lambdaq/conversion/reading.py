"""What a reader gives: Qiskit's circuit, and what the file says that such a circuit leaves out."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from qiskit.circuit import Parameter, QuantumCircuit

from lambdaq.base.source import Location


class Template(NamedTuple):
    """A gate's definition, before its parameters have values. `qubits` names those of `body`."""

    parameters: Sequence[Parameter]
    qubits: Sequence[str]
    body: QuantumCircuit


@dataclass(frozen=True)
class Reading:
    circuit: QuantumCircuit
    # The circuit's own, in the order in which `main` takes them.
    parameters: Sequence[Parameter]
    # By the name of the gate.
    templates: Mapping[str, Template] = field(default_factory=dict)
    # The file's names for qubits and bits, where the circuit has others or none.
    names: Mapping[Any, str] = field(default_factory=dict)


class LocatedReading(NamedTuple):
    reading: Reading
    # From the index of one of the circuit's instructions to the statement that made it.
    statement_of: Callable[[int], Location]
