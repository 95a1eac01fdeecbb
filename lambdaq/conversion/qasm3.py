"""Reads OpenQASM 3 with Qiskit's reader, `qiskit-qasm3-import`.

Its visitor is extended to keep each gate's definition and modifiers as they are written, to place
every error, and to take constants, loops that index by their variable, and any condition on bits.
"""

import re
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from typing import Any, NoReturn, cast

from openqasm3 import ast
from qiskit import circuit as qk
from qiskit.circuit.classical import expr
from qiskit.circuit.library import GlobalPhaseGate
from qiskit.exceptions import QiskitError
from qiskit.qasm2 import LEGACY_CUSTOM_INSTRUCTIONS
from qiskit_qasm3_import import types
from qiskit_qasm3_import.converter import ConvertVisitor
from qiskit_qasm3_import.data import Scope, Symbol
from qiskit_qasm3_import.exceptions import ConversionError
from qiskit_qasm3_import.state import GateScope, LocalScope

from lambdaq.base.diagnostics import counted
from lambdaq.base.source import Location
from lambdaq.conversion.errors import (
    TooLargeError,
    UnconvertibleError,
    require_length,
    require_width,
)
from lambdaq.conversion.gates import is_standard
from lambdaq.conversion.names import indexed
from lambdaq.conversion.qasm3_syntax import ParseError, parse
from lambdaq.conversion.qasm3_values import Values, as_bool, classical
from lambdaq.conversion.qasm_text import QasmText
from lambdaq.conversion.reading import LocatedReading, Reading, Template

_PLACED = re.compile(r"(\d+),(\d+): (.*)", re.DOTALL)
_REDEFINED = re.compile(r"Symbol (\S+) already inserted.*")
_FAILURES = (QiskitError, ArithmeticError, AttributeError, LookupError, TypeError, ValueError)
_PHYSICAL_QUBIT = re.compile(r"\$(\d+)")


def read(text: QasmText) -> LocatedReading:
    """The circuit of a file of OpenQASM 3. Raises LambdaQError."""
    reader = _Reader(text)
    for physical in _PHYSICAL_QUBIT.finditer(text.text):
        try:
            require_width(int(physical[1][:20]))
        except TooLargeError as error:
            raise error.at(text.location(physical.start())) from None
    try:
        state = reader.convert(ast.Program(list(parse(text.text))))
    except ParseError as error:
        place = text.location(text.offset(error.line, error.column))
        raise UnconvertibleError(str(error)).at(place) from None
    except RecursionError:
        raise TooLargeError("this file nests too deeply").at(text.location(0)) from None
    symbols = list(state.symbol_table.globals())
    inputs = [symbol.data for symbol in symbols if isinstance(symbol.data, qk.Parameter)]
    reading = Reading(state.circuit, inputs, reader.templates, _names(symbols))
    return LocatedReading(reading, reader.statement_of)


class _TemplateGate(qk.Gate):  # type: ignore[misc]
    """A use of one of the file's gates.

    Qiskit's reader would copy the body at each use, and bind its parameters alphabetically.
    """

    def __init__(self, name: str, template: Template, *values: Any) -> None:
        super().__init__(name, len(template.qubits), list(values))
        self._template = template

    def _define(self) -> None:
        values = dict(zip(self._template.parameters, self.params, strict=True))
        self._definition = self._template.body.assign_parameters(values, strict=False)


class _Reader(ConvertVisitor):  # type: ignore[misc]
    def __init__(self, text: QasmText) -> None:
        super().__init__()
        self.templates: dict[str, Template] = {}
        self._text = text
        self._operations = 0
        self._is_in_a_gate = False
        # Each statement at the top, and how many instructions came before it.
        self._statements: list[ast.QASMNode] = []
        self._starts: list[int] = []

    def statement_of(self, instruction: int) -> Location:
        return self._location(self._statements[bisect_right(self._starts, instruction) - 1])

    def _location(self, node: ast.QASMNode) -> Location:
        line, column = (node.span.start_line, node.span.start_column) if node.span else (1, 0)
        return self._text.location(self._text.offset(line, column))

    def _spend(self, operations: int) -> None:
        self._operations += operations
        require_length(self._operations)

    def visit(self, node: ast.QASMNode, context: Any = None) -> Any:
        """The reader assumes a valid program, so a wrong one fails in many ways."""
        try:
            if isinstance(node, ast.QuantumBarrier | ast.DelayInstruction) and not node.qubits:
                self._spend(context.circuit.num_qubits)
            return super().visit(node, context)
        except UnconvertibleError as error:
            raise error.at(self._location(node)) from None
        except ConversionError as error:
            placed = _PLACED.match(error.message)
            reason = _REDEFINED.sub(
                r"\1 is already defined", placed[3] if placed else error.message
            )
        except _FAILURES as error:
            reason = _reason(error)
        raise UnconvertibleError(reason.rstrip(".")).at(self._location(node))

    def generic_visit(self, node: ast.QASMNode, context: Any = None) -> NoReturn:
        words = re.sub(r"(?<=.)(?=[A-Z])", " ", type(node).__name__).lower()
        raise UnconvertibleError(f"this {words} cannot be converted: Qiskit reads only circuits")

    def visit_Program(self, node: ast.Program, context: Any) -> Any:
        for statement in node.statements:
            self._statements.append(statement)
            self._starts.append(len(context.circuit.data))
            self.visit(statement, context)
        return context

    # Declarations

    def visit_Include(self, node: ast.Include, context: Any) -> Any:
        if node.filename != "qelib1.inc":
            return super().visit_Include(node, context)
        for gate in LEGACY_CUSTOM_INSTRUCTIONS:
            if gate.name not in context.symbol_table:
                shape = gate.num_params, gate.num_qubits
                self._define_gate(gate.name, gate.constructor, *shape, node, context)
        return context

    def visit_QubitDeclaration(self, node: ast.QubitDeclaration, context: Any) -> Any:
        self._require_room(node.size, context)
        return super().visit_QubitDeclaration(node, context)

    def visit_ClassicalDeclaration(self, node: ast.ClassicalDeclaration, context: Any) -> Any:
        if isinstance(node.type, ast.BitType):
            self._require_room(node.type.size, context)
        if isinstance(node.init_expression, ast.QuantumMeasurement | None):
            return super().visit_ClassicalDeclaration(node, context)
        bare = ast.ClassicalDeclaration(node.type, node.identifier, None)
        super().visit_ClassicalDeclaration(bare, context)
        self._store(node.identifier, node.init_expression, context)
        return context

    def visit_IODeclaration(self, node: ast.IODeclaration, context: Any) -> Any:
        if node.io_identifier is ast.IOKeyword.input:
            return super().visit_IODeclaration(node, context)
        bare = ast.ClassicalDeclaration(node.type, node.identifier, None)
        return self.visit_ClassicalDeclaration(bare, context)

    def visit_ConstantDeclaration(self, node: ast.ConstantDeclaration, context: Any) -> Any:
        if isinstance(node.type, ast.IntType | ast.UintType):
            value, type_ = self._resolve_constant_int(node.init_expression, context), types.Int
        elif isinstance(node.type, ast.FloatType | ast.AngleType):
            value, type_ = self._resolve_constant_float(node.init_expression, context), types.Float
        else:
            raise UnconvertibleError("only a constant that is a number can be converted")
        name = node.identifier.name
        context.symbol_table.insert(Symbol(name, value, type_(const=True), context.scope, node))
        return context

    def _require_room(self, size: ast.Expression | None, context: Any) -> None:
        wanted = self._resolve_constant_int(size, context) if size else 1
        require_width(context.circuit.width() + wanted)

    # Gates

    def visit_QuantumGateDefinition(self, node: ast.QuantumGateDefinition, context: Any) -> Any:
        name, qubits = node.name.name, [qubit.name for qubit in node.qubits]
        parameters = [qk.Parameter(argument.name) for argument in node.arguments]
        with GateScope(context) as inner:
            inner.circuit.add_bits([qk.Qubit() for _ in qubits])
            for qubit, wire in zip(qubits, inner.circuit.qubits, strict=True):
                inner.symbol_table.insert(Symbol(qubit, wire, types.Qubit(), Scope.GATE, node))
            for angle in parameters:
                inner.symbol_table.insert(
                    Symbol(angle.name, angle, types.Angle(), Scope.GATE, node)
                )
            self._is_in_a_gate = True
            for statement in node.body:
                self.visit(statement, inner)
            self._is_in_a_gate = False
        self.templates[name] = template = Template(parameters, qubits, inner.circuit)

        def gate(*values: Any) -> qk.Gate:
            return _TemplateGate(name, template, *values)

        return self._define_gate(name, gate, len(parameters), len(qubits), node, context)

    def visit_QuantumGate(self, node: ast.QuantumGate, context: Any) -> Any:
        symbol = context.symbol_table.get(node.name.name, node)
        if symbol and isinstance(symbol.type, types.Gate):
            wanted = 3 if symbol.scope is Scope.BUILTIN else symbol.type.n_classical
            if wanted != len(node.arguments):
                raise UnconvertibleError(f"`{symbol.name}` takes {counted(wanted, 'parameter')}")
        return super().visit_QuantumGate(node, context)

    def visit_QuantumPhase(self, node: ast.QuantumPhase, context: Any) -> Any:
        gate = GlobalPhaseGate(self._resolve_angle(node.argument, context))
        for modifier in reversed(node.modifiers):
            gate = self._apply_gate_modifier(modifier, gate, context)
        operands = [self._resolve_qarg(qubit, context) for qubit in node.qubits]
        if not gate.num_qubits:
            context.circuit.append(gate, [])
        elif not operands:
            raise UnconvertibleError("a controlled `gphase` needs its qubits")
        else:
            for qubits in self._broadcast_gate(operands, node):
                context.circuit.append(gate, qubits[: gate.num_qubits])
        return context

    def _apply_gate_modifier(self, node: ast.QuantumGateModifier, gate: Any, context: Any) -> Any:
        if node.modifier is ast.GateModifierName.inv:
            modifier = qk.InverseModifier()
        elif node.modifier is ast.GateModifierName.pow:
            power = self._resolve_constant_float(node.argument, context)
            if power != int(power) and is_standard(gate):
                return gate.power(power)
            modifier = qk.PowerModifier(power)
        else:
            controls = self._resolve_constant_int(node.argument, context) if node.argument else 1
            require_width(controls)
            is_open = node.modifier is ast.GateModifierName.negctrl
            modifier = qk.ControlModifier(controls, 0 if is_open else None)
        return qk.AnnotatedOperation(gate, modifier)

    def _resolve_generic(self, node: ast.QASMNode, context: Any, strict: bool) -> Any:
        value, type_ = Values(context).resolve(node)
        self._spend(len(value) if isinstance(type_, types.QubitArray | types.BitArray) else 0)
        return value, type_

    # Classical work

    def visit_ClassicalAssignment(self, node: ast.ClassicalAssignment, context: Any) -> Any:
        value, target = node.rvalue, cast(ast.Expression, node.lvalue)
        if sign := node.op.name.removesuffix("="):
            value = ast.BinaryExpression(ast.BinaryOperator[sign], target, value)
        self._store(target, value, context)
        return context

    def visit_ForInLoop(self, node: ast.ForInLoop, context: Any) -> Any:
        """Qiskit's loop variable can only be an angle, so a loop that uses its own is unrolled.

        So is one in a gate, which could otherwise take no modifier.
        """
        name, inside = node.identifier.name, list(_nodes_in(node.block))
        is_used = any(isinstance(part, ast.Identifier) and part.name == name for part in inside)
        jumps = any(isinstance(part, ast.BreakStatement | ast.ContinueStatement) for part in inside)
        values = self._loop_values(node, context)
        if jumps or not (is_used or self._is_in_a_gate):
            return super().visit_ForInLoop(node, context)
        self._spend(len(values) * len(node.block))
        for value in values:
            with LocalScope(context) as inner:
                symbol = Symbol(name, value, types.Int(const=True), Scope.LOCAL, node)
                inner.symbol_table.insert(symbol)
                for statement in node.block:
                    self.visit(statement, inner)
        return context

    def _loop_values(self, node: ast.ForInLoop, context: Any) -> Sequence[int]:
        values, type_ = self._resolve_generic(node.set_declaration, context, strict=True)
        is_whole = isinstance(node.type, ast.IntType | ast.UintType)
        if not (is_whole and isinstance(type_, types.Range | types.Sequence)):
            raise UnconvertibleError("only a loop over a range or set of integers can be converted")
        if not isinstance(values, slice):
            return list(values)
        if values.start is None or values.stop is None or values.step == 0:
            raise UnconvertibleError("a loop's range needs both ends, and a step that is not 0")
        return range(values.start, values.stop, values.step or 1)

    def _resolve_condition(self, node: ast.Expression, context: Any) -> expr.Expr:
        return as_bool(self._classical(node, context))

    def _store(self, target: ast.QASMNode, value: ast.QASMNode, context: Any) -> None:
        bits, stored = self._resolve_carg(target, context), self._classical(value, context)
        place = expr.lift(bits if isinstance(bits, qk.Clbit) else self._register(bits, context))
        context.circuit.store(place, expr.cast(stored, place.type))

    def _classical(self, node: ast.QASMNode, context: Any) -> expr.Expr:
        return classical(node, Values(context), lambda bits: self._register(bits, context))

    def _register(self, bits: Any, context: Any) -> qk.ClassicalRegister:
        self._spend(len(bits))
        if not isinstance(bits, qk.ClassicalRegister):
            bits = qk.ClassicalRegister(name=context.unique_name("slice"), bits=bits)
            context.circuit.add_register(bits)
        return bits


def _names(symbols: list[Symbol]) -> dict[Any, str]:
    names: dict[Any, str] = {}
    for symbol in symbols:
        if isinstance(symbol.type, types.Qubit | types.Bit):
            names.setdefault(symbol.data, symbol.name)
        elif isinstance(symbol.type, types.QubitArray | types.BitArray):
            for index, wire in enumerate(symbol.data):
                names.setdefault(wire, indexed(symbol.name, index))
    return names


def _nodes_in(tree: Any) -> Iterator[ast.QASMNode]:
    pending = [tree]
    while pending:
        if isinstance(part := pending.pop(), ast.QASMNode):
            yield part
            pending += vars(part).values()
        elif isinstance(part, list | tuple):
            pending += part


def _reason(error: Exception) -> str:
    if isinstance(error, QiskitError):
        return str(error.message)
    if isinstance(error, OverflowError):
        return "a number here is too large"
    if isinstance(error, IndexError):
        return "an index here is out of range"
    if isinstance(error, AttributeError):
        return "Qiskit cannot read this statement"
    return f"Qiskit cannot read this: {error}"
