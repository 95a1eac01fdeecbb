"""Qiskit's instructions as statements, with a definition for each gate that the prelude lacks."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from qiskit import circuit as qk
from qiskit.circuit.library import UnitaryGate
from qiskit.exceptions import QiskitError
from qiskit.quantum_info import Operator

from lambdaq.conversion import gates, ir
from lambdaq.conversion.angles import angle
from lambdaq.conversion.conditions import inverted
from lambdaq.conversion.control_flow import control_flow, jump
from lambdaq.conversion.errors import (
    MAX_DEFINITION_DEPTH,
    TooLargeError,
    UnconvertibleError,
    require_length,
    require_width,
)
from lambdaq.conversion.gates import Call
from lambdaq.conversion.names import LocalNames, Names
from lambdaq.conversion.reading import Reading, Template
from lambdaq.conversion.scope import Scope, bits_of, name_in, parameter_terms
from lambdaq.conversion.shared_conditions import with_shared_conditions
from lambdaq.conversion.terms import ZERO, Term, list_of, variable


def lower(reading: Reading, names: Names) -> ir.Circuit:
    """The circuit as statements. Raises UnconvertibleError. It must have room to recurse."""
    circuit, local = reading.circuit, LocalNames(names)
    require_width(circuit.width())
    wires = {
        wire: local.fresh(reading.names.get(wire) or name_in(circuit, wire))
        for wire in (*circuit.qubits, *circuit.clbits)
    }
    if inputs := list(circuit.iter_input_vars()) + list(circuit.iter_captured_vars()):
        raise UnconvertibleError(f"the classical input {inputs[0].name!r} cannot be converted")
    scope = Scope(local, wires, parameter_terms(reading.parameters, local))
    lowering = _Lowering(reading.templates, names)
    body = with_shared_conditions(lowering.block(circuit, scope), local)
    return ir.Circuit(
        lowering.definitions,
        tuple(term.text for term in scope.parameters.values()),
        tuple(wires[qubit] for qubit in circuit.qubits),
        tuple(wires[bit] for bit in circuit.clbits),
        body,
    )


class _Lowering:
    def __init__(self, templates: Mapping[str, Template], names: Names) -> None:
        self.definitions: dict[str, ir.GateDefinition] = {}
        self._templates = templates
        self._names = names
        self._name_of: dict[tuple[str, ir.GateDefinition], str] = {}
        # By the identity of the body, which is held so that no other takes that.
        self._defined: dict[int, tuple[qk.QuantumCircuit, str | None]] = {}
        self._operations = self._depth = 0

    def block(self, circuit: qk.QuantumCircuit, scope: Scope) -> ir.Block:
        for declared in circuit.iter_declared_vars():
            scope.variables[declared] = bits_of(declared, scope.names)
        statements: list[ir.Statement] = []
        if (phase := angle(circuit.global_phase, scope.parameters)) != ZERO:
            first = tuple(scope.wires[qubit] for qubit in circuit.qubits[:1])
            statements += gates.plain_call(Term("phase"), [phase], first).statements()
        # What follows a statement that may jump is under a condition.
        guarded: list[list[ir.Statement]] = []
        for index, instruction in enumerate(circuit.data):
            try:
                self._operations += 1
                require_length(self._operations)
                lowered = self._instruction(instruction, scope)
            except UnconvertibleError as error:
                error.instruction = index
                raise
            (guarded[-1] if guarded else statements).extend(lowered)
            if scope.loop and scope.loop.skips in ir.Uses(*lowered).writes:
                guarded.append([])
        if scope.loop:
            goes_on = inverted(variable(scope.loop.skips))
            statements += [ir.If(goes_on, tuple(rest)) for rest in guarded if rest]
        return tuple(statements)

    def _instruction(self, instruction: Any, scope: Scope) -> Sequence[ir.Statement]:
        operation = instruction.operation
        qubits = tuple([scope.wires[qubit] for qubit in instruction.qubits])
        wires = (*qubits, *[scope.wires[bit] for bit in instruction.clbits])
        match operation:
            case qk.Gate() | qk.AnnotatedOperation():
                pass
            case qk.Measure():
                return [ir.Measure(wires[0], wires[1])]
            case qk.Reset():
                return [ir.Reset(*qubits)]
            case qk.Barrier():
                return [ir.Barrier(qubits)]
            case qk.Delay():
                return []
            case qk.Store():
                targets = scope.conditions.value(operation.lvalue)
                values = scope.conditions.value(operation.rvalue)
                return [ir.Assign(tuple(bit.text for bit in targets), tuple(values))]
            case qk.ControlFlowOp():
                return control_flow(operation, wires, scope, self.block)
            case qk.BreakLoopOp() | qk.ContinueLoopOp():
                return jump(scope.loop, isinstance(operation, qk.BreakLoopOp))
        if applied := self._call(operation, qubits, scope):
            return applied.statements()
        # It measures or resets, so it is written out in place.
        body = _definition(operation)
        with self._deeper():
            return self.block(body, scope.inside(body, wires, loop=None))

    def _call(self, operation: Any, qubits: tuple[str, ...], scope: Scope) -> Call | None:
        """None if the operation is not unitary."""
        if function := gates.prelude_function(operation):
            return gates.plain_call(function, _angles(operation.params, scope), qubits)
        if isinstance(operation, qk.AnnotatedOperation):
            return self._modified(operation.base_op, operation.modifiers, qubits, scope)
        if gates.is_only_controlled(operation):
            control = qk.ControlModifier(operation.num_ctrl_qubits, operation.ctrl_state)
            return self._modified(operation.base_gate, [control], qubits, scope)
        if gates.is_standard(operation):
            template, values = gates.standard_template(operation.name), operation.params
        elif operation.name in self._templates and not isinstance(operation, UnitaryGate):
            template, values = self._templates[operation.name], operation.params
        elif (matrix := _own_matrix(operation)) is not None:
            return gates.matrix_call(matrix, qubits)
        else:
            body = _definition(operation)
            values = list(body.parameters)
            template = Template(values, [name_in(body, qubit) for qubit in body.qubits], body)
        if not (name := self._define(operation.name, template)):
            return None
        arguments = _angles(values, scope)
        is_list = len(arguments) > ir.MAX_SEPARATE_PARAMETERS
        return gates.plain_call(Term(name), [list_of(arguments)] if is_list else arguments, qubits)

    def _modified(
        self, base: Any, modifiers: Sequence[Any], qubits: tuple[str, ...], scope: Scope
    ) -> Call:
        """The last modifier is the outermost, and its controls come first."""
        if not modifiers:
            if applied := self._call(base, qubits, scope):
                return applied
            raise UnconvertibleError(f"{base.name!r} is not unitary, so it takes no modifier")
        *inner, last = modifiers
        if isinstance(last, qk.ControlModifier):
            controls, targets = qubits[: last.num_ctrl_qubits], qubits[last.num_ctrl_qubits :]
            return self._modified(base, inner, targets, scope).controlled(controls, last.ctrl_state)
        power = -1 if isinstance(last, qk.InverseModifier) else last.power
        if power != int(power):
            return gates.matrix_call(_matrix(qk.AnnotatedOperation(base, list(modifiers))), qubits)
        applied = self._modified(base, inner, qubits, scope)
        applied = applied.under("adjoint") if power < 0 else applied
        return applied if abs(power) == 1 else applied.under("power", Term(str(abs(int(power)))))

    def _define(self, wanted: str, template: Template) -> str | None:
        """The name of its definition, which equal gates share. None if it is not unitary."""
        body = template.body
        if id(body) not in self._defined:
            definition = None if body.clbits else self._gate_definition(template)
            if definition and (wanted, definition) not in self._name_of:
                self._name_of[wanted, definition] = name = self._names.definition(wanted)
                self.definitions[name] = definition
            self._defined[id(body)] = (
                body,
                self._name_of[wanted, definition] if definition else None,
            )
        return self._defined[id(body)][1]

    def _gate_definition(self, template: Template) -> ir.GateDefinition | None:
        local = LocalNames(self._names)
        parameters = parameter_terms(template.parameters, local)
        qubits = tuple([local.fresh(name) for name in template.qubits])
        scope = Scope(local, dict(zip(template.body.qubits, qubits, strict=True)), parameters)
        with self._deeper():
            body = self.block(template.body, scope)
        if not all(isinstance(statement, ir.Apply | ir.Barrier) for statement in body):
            return None
        return ir.GateDefinition(tuple(term.text for term in parameters.values()), qubits, body)

    @contextmanager
    def _deeper(self) -> Iterator[None]:
        self._depth += 1
        if self._depth > MAX_DEFINITION_DEPTH:
            raise TooLargeError(
                f"definitions of gates nest more than {MAX_DEFINITION_DEPTH:,} deep"
            )
        yield
        self._depth -= 1


def _angles(values: Sequence[Any], scope: Scope) -> list[Term]:
    return [angle(value, scope.parameters) for value in values]


def _own_matrix(operation: Any) -> Any:
    """That of a gate which is given as a matrix, or which has no other definition."""
    if operation.num_qubits > gates.MAX_MATRIX_QUBITS or not hasattr(operation, "__array__"):
        return None
    if isinstance(operation, UnitaryGate) or getattr(operation, "definition", ()) is None:
        return _matrix(operation)
    return None


def _matrix(operation: Any) -> Any:
    if operation.num_qubits > gates.MAX_MATRIX_QUBITS:
        raise TooLargeError(f"a fractional power is on more than {gates.MAX_MATRIX_QUBITS} qubits")
    try:
        return Operator(operation).data
    except (QiskitError, TypeError):
        raise UnconvertibleError("this gate needs a matrix, and Qiskit finds none") from None


def _definition(operation: Any) -> qk.QuantumCircuit:
    try:
        is_instruction = isinstance(operation, qk.Instruction)
        body = operation.definition if is_instruction else operation.to_instruction().definition
    except (QiskitError, AttributeError) as error:
        raise UnconvertibleError(f"{operation.name!r} cannot be converted: {error}") from None
    if body is None:
        raise UnconvertibleError(f"{operation.name!r} is opaque: nothing says what it does")
    return body
