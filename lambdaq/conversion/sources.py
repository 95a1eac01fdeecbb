"""The ways in: from a file of OpenQASM, and from a circuit. Qiskit is imported on use."""

from pathlib import PurePath
from typing import TYPE_CHECKING, Any

from lambdaq.base.recursion import deep_recursion
from lambdaq.base.source import Location, Source
from lambdaq.conversion.errors import UnconvertibleError

if TYPE_CHECKING:
    from lambdaq.conversion.reading import Reading


def as_program(source: Source) -> Source:
    """The source itself, or its conversion if it is a `.qasm` file. Raises LambdaQError."""
    if PurePath(source.name).suffix.lower() != ".qasm":
        return source
    return Source(f"{source.name} (converted)", from_qasm(source))


def from_qasm(source: Source) -> str:
    """The lambdaQ source for a file of OpenQASM 2 or 3. Raises LambdaQError."""
    from lambdaq.conversion.qasm_text import QasmText

    text = QasmText(source)
    if not text.text.strip():
        raise UnconvertibleError("this file has no statement").at(Location(source, 0, 0))
    if text.version == 2:
        from lambdaq.conversion.qasm2 import read
    else:
        from lambdaq.conversion.qasm3 import read

    reading, statement_of = read(text)
    try:
        return _converted(reading)
    except UnconvertibleError as error:
        index = error.instruction
        raise error.at(Location(source, 0, 0) if index is None else statement_of(index)) from None


def from_qiskit(circuit: Any) -> str:
    """The lambdaQ source for a Qiskit `QuantumCircuit`, which `loads` makes a program of.

    Raises ValueError if the circuit holds something that cannot be converted.
    """
    from qiskit import QuantumCircuit

    from lambdaq.conversion.reading import Reading

    if not isinstance(circuit, QuantumCircuit):
        raise ValueError(f"a QuantumCircuit is wanted, not a {type(circuit).__name__}")
    try:
        return _converted(Reading(circuit, list(circuit.parameters)))
    except UnconvertibleError as error:
        place = "" if error.instruction is None else f"instruction {error.instruction}: "
        raise ValueError(f"{place}{error}") from None


def _converted(reading: "Reading") -> str:
    from lambdaq.conversion.lowering import lower
    from lambdaq.conversion.names import Names
    from lambdaq.conversion.writer import CIRCUIT, MAIN, write

    names = Names(CIRCUIT, MAIN)
    with deep_recursion():
        return write(lower(reading, names), names)
