"""Qiskit's instructions as statements, with a definition for each gate that the prelude lacks."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from qiskit import circuit as qk
from qiskit.circuit.library import UnitaryGate
from qiskit.exceptions import QiskitError
from qiskit.quantum_info import Operator

from lambdaq.conversion import gates, ir
from lambdaq.conversion.angles import angle
from lambdaq.conversion.conditions import Conditions, inverted, width_of
from lambdaq.conversion.errors import (
    MAX_BLOCK_DEPTH,
    MAX_DEFINITION_DEPTH,
    TooLargeError,
    UnconvertibleError,
    require_length,
    require_width,
)
from lambdaq.conversion.gates import Call
from lambdaq.conversion.names import LocalNames, Names, indexed
from lambdaq.conversion.reading import Reading, Template
from lambdaq.conversion.shared_conditions import with_shared_conditions
from lambdaq.conversion.terms import ONE, ZERO, Level, Term, binary, call, list_of, variable


class _Jumps(NamedTuple):
    """The bits that stand for a loop's `break` and `continue`. Either sets `skips`."""

    breaks: str
    skips: str


@dataclass(frozen=True)
class _Scope:
    """What the qubits, bits, parameters and variables of one of Qiskit's circuits stand for."""

    names: LocalNames
    wires: Mapping[Any, str]
    parameters: Mapping[qk.Parameter, Term]
    variables: dict[Any, list[str]] = field(default_factory=dict)
    loop: _Jumps | None = None
    depth: int = 0

    @property
    def conditions(self) -> Conditions:
        return Conditions(self.wires, self.variables)

    def inside(self, block: qk.QuantumCircuit, wires: Sequence[str], **changes: Any) -> "_Scope":
        """Of a block or definition, whose qubits and then bits are these."""
        own = dict(zip([*block.qubits, *block.clbits], wires, strict=True))
        return replace(self, wires=own, **changes)

    def nested(self) -> "_Scope":
        if self.depth >= MAX_BLOCK_DEPTH:
            raise TooLargeError(f"conditions and loops nest more than {MAX_BLOCK_DEPTH} deep")
        return replace(self, depth=self.depth + 1)


def lower(reading: Reading, names: Names) -> ir.Circuit:
    """Raises UnconvertibleError. It must have room to recurse."""
    circuit, local = reading.circuit, LocalNames(names)
    require_width(circuit.width())
    wires = {
        wire: local.fresh(reading.names.get(wire) or _name_in(circuit, wire))
        for wire in (*circuit.qubits, *circuit.clbits)
    }
    if inputs := list(circuit.iter_input_vars()) + list(circuit.iter_captured_vars()):
        raise UnconvertibleError(f"the classical input {inputs[0].name!r} cannot be converted")
    scope = _Scope(local, wires, _variables(reading.parameters, local))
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

    def block(self, circuit: qk.QuantumCircuit, scope: _Scope) -> ir.Block:
        for declared in circuit.iter_declared_vars():
            scope.variables[declared] = _bits_of(declared, scope.names)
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

    def _instruction(self, instruction: Any, scope: _Scope) -> Sequence[ir.Statement]:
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
                return self._control_flow(operation, wires, scope)
            case qk.BreakLoopOp() | qk.ContinueLoopOp():
                return _jump(scope.loop, isinstance(operation, qk.BreakLoopOp))
        if applied := self._call(operation, qubits, scope):
            return applied.statements()
        # It measures or resets, so it is written out in place.
        body = _definition(operation)
        with self._deeper():
            return self.block(body, scope.inside(body, wires, loop=None))

    # Gates

    def _call(self, operation: Any, qubits: tuple[str, ...], scope: _Scope) -> Call | None:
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
            template = Template(values, [_name_in(body, qubit) for qubit in body.qubits], body)
        if not (name := self._define(operation.name, template)):
            return None
        arguments = _angles(values, scope)
        is_list = len(arguments) > ir.MAX_SEPARATE_PARAMETERS
        return gates.plain_call(Term(name), [list_of(arguments)] if is_list else arguments, qubits)

    def _modified(
        self, base: Any, modifiers: Sequence[Any], qubits: tuple[str, ...], scope: _Scope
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
        parameters = _variables(template.parameters, local)
        qubits = tuple([local.fresh(name) for name in template.qubits])
        scope = _Scope(local, dict(zip(template.body.qubits, qubits, strict=True)), parameters)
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

    # Control flow

    def _control_flow(self, operation: Any, wires: Sequence[str], scope: _Scope) -> ir.Block:
        if isinstance(operation, qk.WhileLoopOp | qk.ForLoopOp):
            return self._loop(operation, wires, scope)
        inner = scope.nested()
        blocks = [self.block(block, inner.inside(block, wires)) for block in operation.blocks]
        if isinstance(operation, qk.IfElseOp):
            return (ir.If(scope.conditions.condition(operation.condition), *blocks),)
        if isinstance(operation, qk.SwitchCaseOp):
            return _switch(operation, blocks, scope.conditions)
        if isinstance(operation, qk.BoxOp):
            return blocks[0]
        raise UnconvertibleError(f"{operation.name!r} cannot be converted")

    def _loop(self, operation: Any, wires: Sequence[str], scope: _Scope) -> ir.Block:
        (block,) = operation.blocks
        jumps = _Jumps(scope.names.fresh("done"), scope.names.fresh("skip"))
        inner = scope.nested().inside(block, wires, loop=jumps)
        is_for = isinstance(operation, qk.ForLoopOp)
        counter, opening, inner = _loop_variable(operation.params[1] if is_for else None, inner)
        body = opening + self.block(block, inner)
        written = ir.Uses(*body).writes
        if jumps.skips in written:
            body = (ir.Assign((jumps.skips,), (ZERO,)), *body)
        goes_on = inverted(variable(jumps.breaks)) if jumps.breaks in written else None
        start = (ir.Assign((jumps.breaks,), (ZERO,)),) if goes_on else ()
        if is_for:
            body = (ir.If(goes_on, body),) if goes_on else body
            return (*start, ir.For(counter, _integers(operation.params[0]), body))
        condition = scope.conditions.condition(operation.condition)
        condition = binary(goes_on, "&&", condition) if goes_on else condition
        return (*start, ir.While(scope.names.fresh("loop"), condition, body))


def _loop_variable(given: Any, scope: _Scope) -> tuple[str, ir.Block, _Scope]:
    """Its name, what each turn must start with, and the scope of the body.

    The loop binds the name, so it is not among what a term reads.
    """
    if given is None:
        return "_", (), scope
    counter = Term(scope.names.fresh("k" if given.name[0] == "_" else given.name))
    if isinstance(given, qk.Parameter):
        parameters = {**scope.parameters, given: call("toFloat", counter)}
        return counter.text, (), replace(scope, parameters=parameters)
    scope.variables[given] = bits = _bits_of(given, scope.names)
    digits = call("toBits", Term(str(len(bits))), counter)
    values = [call("nth", Term(str(place)), digits) for place in reversed(range(len(bits)))]
    return counter.text, (ir.Assign(tuple(bits), tuple(values)),), scope


def _jump(loop: _Jumps | None, breaks: bool) -> ir.Block:
    if not loop:
        raise UnconvertibleError("a `break` or `continue` is in no loop")
    bits = tuple(loop) if breaks else (loop.skips,)
    return (ir.Assign(bits, (ONE,) * len(bits)),)


def _switch(operation: Any, blocks: Sequence[ir.Block], conditions: Conditions) -> ir.Block:
    chain: ir.Block = ()
    for (labels, _), block in reversed(list(zip(operation.cases_specifier(), blocks, strict=True))):
        if qk.CASE_DEFAULT in labels:
            chain = block
            continue
        condition, *others = [conditions.equals(operation.target, int(label)) for label in labels]
        for other in others:
            condition = binary(condition, "||", other)
        chain = (ir.If(condition, block, chain),)
    return chain


def _integers(values: Sequence[int]) -> Term:
    def integer(value: int) -> Term:
        return Term(str(int(value)), Level.NEGATION if value < 0 else Level.ATOM)

    if isinstance(values, range) and values.step == 1:
        return call("range", integer(values.start), integer(values.stop))
    require_length(len(values))
    return list_of([integer(value) for value in values])


def _angles(values: Sequence[Any], scope: _Scope) -> list[Term]:
    return [angle(value, scope.parameters) for value in values]


def _variables(parameters: Sequence[qk.Parameter], names: LocalNames) -> dict[qk.Parameter, Term]:
    def name_of(parameter: qk.Parameter) -> str:
        is_item = isinstance(parameter, qk.ParameterVectorElement)
        return indexed(parameter.vector.name, parameter.index) if is_item else str(parameter.name)

    return {parameter: variable(names.fresh(name_of(parameter))) for parameter in parameters}


def _bits_of(declared: Any, names: LocalNames) -> list[str]:
    if (width := width_of(declared.type)) == 1:
        return [names.fresh(declared.name)]
    require_width(width)
    return [names.fresh(indexed(declared.name, place)) for place in range(width)]


def _name_in(circuit: qk.QuantumCircuit, wire: Any) -> str:
    index, registers = circuit.find_bit(wire)
    if registers:
        return indexed(registers[0][0].name, registers[0][1])
    return indexed("q" if isinstance(wire, qk.Qubit) else "c", index)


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
