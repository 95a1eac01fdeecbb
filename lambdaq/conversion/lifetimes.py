"""Fits Qiskit's qubits and bits, which always exist, to values that are made and consumed."""

from collections.abc import Iterable, Set
from dataclasses import replace

from lambdaq.conversion import ir
from lambdaq.conversion.terms import ZERO


def final_measurements(block: ir.Block) -> tuple[ir.Block, dict[str, str]]:
    """Takes out the measurements that nothing depends on, so that they can be made together.

    The dictionary has the qubit that each of their bits ends up holding.
    """
    rest: list[ir.Statement] = []
    final: dict[str, str] = {}
    used_later: set[str] = set()
    for statement in reversed(block):
        if isinstance(statement, ir.Measure) and used_later.isdisjoint(
            (statement.qubit, statement.bit)
        ):
            final.setdefault(statement.bit, statement.qubit)
            continue
        rest.append(statement)
        if isinstance(statement, ir.Apply):
            used_later.update(statement.qubits)
        elif not isinstance(statement, ir.Barrier):
            uses = ir.Uses(statement)
            used_later.update(uses.qubits, uses.reads, uses.writes)
    return tuple(reversed(rest)), final


def with_bits_cleared(block: ir.Block, parameters: Set[str]) -> ir.Block:
    """Sets each bit to 0 before a statement that may need its first value."""
    result: list[ir.Statement] = []
    defined = set(parameters)
    for statement in block:
        if isinstance(statement, ir.Measure):
            defined.add(statement.bit)
        elif not isinstance(statement, ir.Apply | ir.Barrier):
            uses = ir.Uses(statement)
            needed = uses.reads if isinstance(statement, ir.Assign) else {*uses.reads, *uses.writes}
            if bits := sorted(needed - defined, key=lambda name: (len(name), name)):
                result.append(ir.Assign(tuple(bits), (ZERO,) * len(bits)))
            defined.update(needed, uses.writes)
        result.append(statement)
    return tuple(result)


def consuming(block: ir.Block, needed_after: Iterable[str]) -> ir.Block:
    """Lets each measurement consume its qubit, unless something later needs that state."""
    needed = set(needed_after)
    backwards: list[ir.Statement] = []
    for statement in reversed(block):
        if isinstance(statement, ir.Apply):
            needed.update(statement.qubits)
        elif isinstance(statement, ir.Measure):
            statement = replace(statement, keeps=statement.qubit in needed)
            needed.add(statement.qubit)
        elif isinstance(statement, ir.Reset):
            needed.discard(statement.qubit)
        elif not isinstance(statement, ir.Barrier):
            qubits = ir.Uses(statement).qubits
            needed.update(qubits)
            statement = _consuming_inside(statement, qubits)
        backwards.append(statement)
    return _without_consumed(reversed(backwards))


def _consuming_inside(statement: ir.Statement, qubits: Iterable[str]) -> ir.Statement:
    """A block gives back every qubit that it is given."""
    if isinstance(statement, ir.If):
        then, otherwise = consuming(statement.then, qubits), consuming(statement.otherwise, qubits)
        return ir.If(statement.condition, then, otherwise)
    if isinstance(statement, ir.While | ir.For):
        return replace(statement, body=consuming(statement.body, qubits))
    return statement


def _without_consumed(statements: Iterable[ir.Statement]) -> ir.Block:
    result: list[ir.Statement] = []
    consumed: set[str] = set()
    for statement in statements:
        if isinstance(statement, ir.Measure) and not statement.keeps:
            consumed.add(statement.qubit)
        elif isinstance(statement, ir.Reset) and statement.qubit in consumed:
            consumed.remove(statement.qubit)
            statement = ir.Prepare(statement.qubit)
        elif isinstance(statement, ir.Barrier):
            statement = ir.Barrier(tuple(q for q in statement.qubits if q not in consumed))
            if not statement.qubits:
                continue
        result.append(statement)
    return tuple(result)
