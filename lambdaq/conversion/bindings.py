"""Statements as the bindings of a `let`. Lines are not wrapped here: the formatter does that."""

from collections.abc import Iterable, Sequence
from typing import assert_never

from lambdaq.conversion import ir
from lambdaq.conversion.terms import Level, call, listed, tupled


def indented(lines: Iterable[str], columns: int = 2) -> list[str]:
    return [" " * columns + line for line in lines]


def let(bindings: Sequence[str], result: str) -> list[str]:
    if not bindings:
        return [result]
    return [f"let {bindings[0]}", *indented(bindings[1:], len("let ")), f"in {result}"]


def bindings_of(block: ir.Block) -> list[str]:
    lines: list[str] = []
    for statement in block:
        lines += _bindings(statement)
    return lines


def _bindings(statement: ir.Statement) -> list[str]:
    match statement:
        case ir.Apply(gate, operand):
            return [f"{operand} = {gate.text} {operand}"]
        case ir.Barrier(qubits):
            operand = ir.operand_of(qubits)
            return [f"{operand} = barrier {operand}"]
        case ir.Measure(qubit, bit, keeps):
            return [f"{bit} = measure {qubit}", *[f"{qubit} = new {bit}"] * keeps]
        case ir.Reset(qubit):
            return [f"{qubit} = reset {qubit}"]
        case ir.Prepare(qubit):
            return [f"{qubit} = |0>"]
        case ir.Assign(bits, values):
            group = tupled if len(bits) <= ir.MAX_TUPLE else listed
            return [f"{group(bits)} = {group([value.text for value in values])}"]
        case ir.If(condition, (ir.Apply(gate, operand, (_, *_)),), ()):
            return [f"{operand} = {call('when', condition, gate).text} {operand}"]
        case ir.If():
            state = _state(statement)
            return [f"{state} =", *indented(_conditional(statement, state))]
        case ir.While(name, condition, body):
            state = _state(statement)
            again = _branch(f"if {condition.text} then", body, f"{name} {state}")
            loop = [f"{name} {state} =", *indented([*again, f"else {state}"])]
            return [*loop, f"{state} = {name} {state}"]
        case ir.For(variable, values, body):
            state = _state(statement)
            step = indented(let(bindings_of(body), f"{state})"))
            opening = f"{state} |> for {values.within(Level.ATOM)} (\\{variable} {state} ->"
            return [f"{state} =", *indented([opening, *step])]
        case _:
            assert_never(statement)


def _state(statement: ir.Statement) -> str:
    """All that a statement may change, as both a pattern and an expression."""
    uses = ir.Uses(statement)
    return tupled([ir.operand_of(list(names)) for names in (uses.qubits, uses.writes) if names])


def _conditional(statement: ir.If, state: str) -> list[str]:
    lines = _branch(f"if {statement.condition.text} then", statement.then, state)
    while len(statement.otherwise) == 1 and isinstance(statement.otherwise[0], ir.If):
        statement = statement.otherwise[0]
        lines += _branch(f"else if {statement.condition.text} then", statement.then, state)
    return lines + _branch("else", statement.otherwise, state)


def _branch(opening: str, block: ir.Block, result: str) -> list[str]:
    if not block:
        return [f"{opening} {result}"]
    return [opening, *indented(let(bindings_of(block), result))]
