"""Reads OpenQASM 2 with Qiskit's reader.

That reader gives a gate's body only with numbers for its parameters, and allocates whatever a file
declares. So a few patterns find the declarations, for their names and sizes.
"""

import re
import sys
from bisect import bisect_right
from collections.abc import Iterator
from typing import Any

from qiskit import qasm2
from qiskit.circuit import ControlledGate, Delay, Gate, Parameter, QuantumCircuit

from lambdaq.base.source import Location
from lambdaq.conversion.errors import (
    TooLargeError,
    UnconvertibleError,
    require_length,
    require_width,
)
from lambdaq.conversion.gates import is_standard
from lambdaq.conversion.qasm_text import QasmText
from lambdaq.conversion.reading import LocatedReading, Reading, Template

_REGISTER = re.compile(r"\b[qc]reg\s+(\w+)\s*\[\s*(\d+)")
_GATE = re.compile(
    r"""\bgate \s++ (\w++) \s*+
        (?: \( ([\w\s,]*+) \) \s*+ )?
        ( (?: \w++ \s*+ , \s*+ )*+ \w*+ ) \s*+
        \{ ([^{}]*+) \}""",
    re.VERBOSE,
)
_WHOLE_OPERAND = re.compile(r"\b([a-z]\w*+)(?=\s*+(?:[,;]|->|==))")
# Qiskit's reader panics at an index or a version that does not fit in a word.
_HUGE_INTEGER = re.compile(r"(?:\[|OPENQASM)\s*+(?:\d++\.)?(\d{19})")
_PLACED = re.compile(r"<input>:(\d+),(\d+): (.*)", re.DOTALL)
# Qiskit's own is as many identities as its parameter says.
_IDLE = qasm2.CustomInstruction("u0", 1, 1, lambda _: Delay(0), builtin=True)
_FAILURES = (qasm2.QASM2ParseError, ArithmeticError, ValueError)


def read(text: QasmText) -> LocatedReading:
    """The circuit of a file of OpenQASM 2. Raises LambdaQError."""
    declared = {found[1]: found for found in _GATE.finditer(text.text)}
    # The bodies of gates are blank in this, so each `;` ends a statement.
    outline = _GATE.sub(lambda found: " " * (len(found[0]) - 1) + ";", text.text)
    registers = _registers(outline, text)
    if huge := _HUGE_INTEGER.search(text.text):
        raise UnconvertibleError("this number is too large").at(text.location(huge.start(1)))
    # The file's own names hide those of the gates that Qiskit adds to `qelib1.inc`.
    legacy = [
        _IDLE if gate.name == _IDLE.name else gate
        for gate in qasm2.LEGACY_CUSTOM_INSTRUCTIONS
        if gate.name not in declared and gate.name not in registers
    ]

    def load(end: int | None = None) -> QuantumCircuit:
        return qasm2.loads(
            text.text[:end],
            include_path=(),
            custom_instructions=legacy,
            custom_classical=qasm2.LEGACY_CUSTOM_CLASSICAL,
        )

    def statement_of(instruction: int) -> Location:
        """The first statement with which the file has that instruction, or cannot be read."""

        def length(end: int) -> int:
            try:
                return len(load(end).data)
            except _FAILURES:
                return sys.maxsize

        ends = [0, *[found.end() for found in re.finditer(";", outline)]]
        start = ends[bisect_right(ends, instruction, key=length) - 1]
        return text.location(len(text.text) - len(text.text[start:].lstrip()))

    try:
        circuit = load()
    except _FAILURES as error:
        message = getattr(error, "message", str(error))
        if placed := _PLACED.match(message):
            place = text.location(text.offset(int(placed[1]), int(placed[2])))
            raise UnconvertibleError(placed[3]).at(place) from None
        raise UnconvertibleError(message).at(statement_of(sys.maxsize - 1)) from None
    templates: dict[str, Template] = {}
    for index, instruction in enumerate(circuit.data if declared else ()):
        try:
            _gather(instruction.operation, declared, templates)
        except UnconvertibleError as error:
            raise error.at(statement_of(index)) from None
        except _FAILURES as error:
            reason = f"this gate's definition fails: {getattr(error, 'message', error)}"
            raise UnconvertibleError(reason).at(statement_of(index)) from None
    return LocatedReading(Reading(circuit, (), templates), statement_of)


def _registers(outline: str, text: QasmText) -> dict[str, int]:
    """The size of each. Refuses a file that would fill memory before Qiskit had read it."""
    sizes: dict[str, int] = {}
    width = operations = 0
    try:
        for found in _REGISTER.finditer(outline):
            sizes[found[1]] = int(found[2][:20])
            require_width(width := width + sizes[found[1]])
        for found in _WHOLE_OPERAND.finditer(outline):
            require_length(operations := operations + sizes.get(found[1], 0))
    except TooLargeError as error:
        raise error.at(text.location(found.start(1))) from None
    return sizes


def _gather(
    operation: Any, declared: dict[str, re.Match[str]], templates: dict[str, Template]
) -> None:
    """Adds the template of each of the file's gates that the operation uses."""
    pending = [operation]
    while pending:
        operation = pending.pop()
        for block in getattr(operation, "blocks", ()):
            pending += _operations(block)
        declaration = _is_the_files_own(operation) and declared.get(operation.name)
        if declaration and operation.name not in templates:
            pending += _operations(operation.definition)
            templates[operation.name] = _template(declaration, operation.definition)


def _is_the_files_own(operation: Any) -> bool:
    """Its name does not tell: Qiskit calls its `c3x` `mcx`, and the file may have one of those."""
    is_qiskits = isinstance(operation, ControlledGate) or is_standard(operation)
    return isinstance(operation, Gate) and not is_qiskits


def _template(declaration: re.Match[str], body: QuantumCircuit) -> Template:
    """The body of one use of a gate, with the declaration's expressions in place of its numbers."""
    names, qubits = (re.findall(r"\w+", part or "") for part in declaration.group(2, 3))
    if not names:
        return Template((), qubits, body)
    # Its parser is slow to import, and most files have no gate with parameters.
    from lambdaq.conversion.qasm2_parameters import arguments_in

    parameters = [Parameter(name) for name in names]
    general = body.copy_empty_like()
    for instruction, own in zip(body.data, arguments_in(declaration[4], parameters), strict=True):
        operation = instruction.operation
        if own and is_standard(operation):
            operation = operation.base_class(*own)
        elif own and not isinstance(operation, Delay):
            operation = Gate(operation.name, operation.num_qubits, own)
        general.append(operation, instruction.qubits, copy=False)
    return Template(parameters, qubits, general)


def _operations(circuit: QuantumCircuit) -> Iterator[Any]:
    return (instruction.operation for instruction in circuit.data)
