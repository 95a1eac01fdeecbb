"""Gates that an export must write under their own names, such as a device's."""

from collections.abc import Iterable
from dataclasses import dataclass

from lambdaq.circuit.qasm_library import DEFINITIONS, LIBRARIES

_NOT_ON_DEVICES = {"ch", "crz", "rccx"}
# A basis may name a gate that both versions of OpenQASM have, or that an export can define.
NATIVE_GATES = tuple(sorted({*DEFINITIONS, *(LIBRARIES[2] & LIBRARIES[3])} - _NOT_ON_DEVICES))


@dataclass(frozen=True, slots=True)
class Native:
    """A gate of NATIVE_GATES or `rccx`, with Qiskit's name and order of qubits."""

    name: str
    angles: tuple[float, ...]
    wires: tuple[int, ...]


def native_names(instructions: Iterable[object]) -> set[str]:
    return {step.name for step in instructions if isinstance(step, Native)}
