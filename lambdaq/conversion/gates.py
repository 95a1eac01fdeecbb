"""Qiskit's gates as functions: the prelude's, or ones made of those by control and inversion."""

from collections.abc import Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from qiskit.circuit import ControlledGate, Gate, Parameter
from qiskit.circuit.library import get_standard_gate_name_mapping

from lambdaq.conversion import ir
from lambdaq.conversion.angles import complex_number
from lambdaq.conversion.errors import UnconvertibleError
from lambdaq.conversion.reading import Template
from lambdaq.conversion.terms import Level, Term, call, list_of, listed, tupled
from lambdaq.quantum.gates import CONTROLLED_GATES, GATES

# lambdaQ exports no larger matrix.
MAX_MATRIX_QUBITS = 8

_FUNCTIONS = {
    **{gate.qasm: Term(gate.name) for gate in GATES.values() if gate.in_prelude},
    "u1": Term("P"),
    "u2": Term("U (pi / 2)", Level.CALL),
    "u3": Term("U"),
    "sxdg": Term("adjoint SX", Level.CALL),
    "global_phase": Term("phase"),
}
_CONTROLLED = {(gate.base, gate.controls): gate.name for gate in CONTROLLED_GATES}


class Call(NamedTuple):
    """A gate on qubits. It acts where those of them that are `flipped` are 0, and not 1."""

    function: Term
    arguments: tuple[Term, ...]
    operand: str
    qubits: tuple[str, ...]
    flipped: tuple[str, ...] = ()

    @property
    def gate(self) -> Term:
        return call(self.function, *self.arguments)

    def under(self, function: str, *arguments: Term) -> "Call":
        return self._replace(function=Term(function), arguments=(*arguments, self.gate))

    def controlled(self, controls: tuple[str, ...], state: int) -> "Call":
        """The first control is the lowest bit of the `state` in which the gate acts."""
        qubits = controls + self.qubits
        flipped = self.flipped + tuple(q for k, q in enumerate(controls) if not state >> k & 1)
        if not controls:
            return self
        if name := _CONTROLLED.get((self.function.text, len(controls))):
            return Call(Term(name), self.arguments, tupled(qubits), qubits, flipped)
        function = "controlAll" if controls[1:] else "control"
        operand = tupled([listed(controls) if controls[1:] else controls[0], self.operand])
        return Call(Term(function), (self.gate,), operand, qubits, flipped)

    def statements(self) -> list[ir.Statement]:
        flips = [ir.Apply(Term("X"), qubit, (qubit,)) for qubit in self.flipped]
        return [*flips, ir.Apply(self.gate, self.operand, self.qubits), *flips]


def plain_call(function: Term, arguments: Sequence[Term], qubits: tuple[str, ...]) -> Call:
    return Call(function, tuple(arguments), ir.operand_of(qubits), qubits)


def matrix_call(matrix: Any, qubits: tuple[str, ...]) -> Call:
    """A call of `gate`. Qiskit's first qubit is the lowest, and its matrices less exact."""
    matrix = np.asarray(matrix, dtype=complex)
    error = np.abs(matrix @ matrix.conj().T - np.eye(len(matrix))).max()
    if not error < 1e-4:
        raise UnconvertibleError("the matrix of a gate is not unitary")
    if error > 1e-12:
        left, _, right = np.linalg.svd(matrix)
        matrix = left @ right
    short = matrix.round(4)
    matrix = np.where(np.abs(matrix - short) < 1e-15, short, matrix)
    rows = list_of([list_of(list(map(complex_number, row))) for row in matrix.tolist()])
    return plain_call(Term("gate"), [rows], qubits[::-1])


def is_standard(operation: Any) -> bool:
    """Whether it is one of Qiskit's standard gates. A gate of the user's may have such a name."""
    model = _standard_gates().get(operation.name)
    return isinstance(model, Gate) and getattr(operation, "base_class", None) is model.base_class


def prelude_function(operation: Any) -> Term | None:
    if not is_standard(operation):
        return None
    return _FUNCTIONS.get(operation.name)


def is_only_controlled(operation: Any) -> bool:
    """Whether it is its base gate under controls, with no ancilla and no phase of its own."""
    if not isinstance(operation, ControlledGate):
        return False
    base = operation.base_gate
    if operation.num_qubits != operation.num_ctrl_qubits + base.num_qubits:
        return False
    if is_standard(base):
        return len(operation.params) == len(_standard_gates()[base.name].params)
    # Binding parameters does not always reach the definition of the base.
    return not operation.params or base.name == "unitary"


@cache
def standard_template(name: str) -> Template:
    model = _standard_gates()[name]
    parameters = [Parameter(parameter.name) for parameter in model.params]
    qubits = list("abcde"[: model.num_qubits])
    return Template(parameters, qubits, model.base_class(*parameters).definition)


@cache
def _standard_gates() -> dict[str, Any]:
    return dict(get_standard_gate_name_mapping())
