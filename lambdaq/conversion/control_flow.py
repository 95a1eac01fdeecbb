"""Qiskit's conditions and loops as statements."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, TypeAlias

from qiskit import circuit as qk

from lambdaq.conversion import ir
from lambdaq.conversion.conditions import Conditions, inverted
from lambdaq.conversion.errors import UnconvertibleError, require_length
from lambdaq.conversion.scope import Jumps, Scope, bits_of
from lambdaq.conversion.terms import ONE, ZERO, Level, Term, binary, call, list_of, variable

_LowerBlock: TypeAlias = Callable[[qk.QuantumCircuit, Scope], ir.Block]


def control_flow(
    operation: Any, wires: Sequence[str], scope: Scope, lower: _LowerBlock
) -> ir.Block:
    if isinstance(operation, qk.WhileLoopOp | qk.ForLoopOp):
        return _loop(operation, wires, scope, lower)
    inner = scope.nested()
    blocks = [lower(block, inner.inside(block, wires)) for block in operation.blocks]
    if isinstance(operation, qk.IfElseOp):
        return (ir.If(scope.conditions.condition(operation.condition), *blocks),)
    if isinstance(operation, qk.SwitchCaseOp):
        return _switch(operation, blocks, scope.conditions)
    if isinstance(operation, qk.BoxOp):
        return blocks[0]
    raise UnconvertibleError(f"{operation.name!r} cannot be converted")


def _loop(operation: Any, wires: Sequence[str], scope: Scope, lower: _LowerBlock) -> ir.Block:
    (block,) = operation.blocks
    jumps = Jumps(scope.names.fresh("done"), scope.names.fresh("skip"))
    inner = scope.nested().inside(block, wires, loop=jumps)
    is_for = isinstance(operation, qk.ForLoopOp)
    counter, opening, inner = _loop_variable(operation.params[1] if is_for else None, inner)
    body = opening + lower(block, inner)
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


def _loop_variable(given: Any, scope: Scope) -> tuple[str, ir.Block, Scope]:
    """Its name, what each turn must start with, and the scope of the body.

    The loop binds the name, so it is not among what a term reads.
    """
    if given is None:
        return "_", (), scope
    counter = Term(scope.names.fresh("k" if given.name[0] == "_" else given.name))
    if isinstance(given, qk.Parameter):
        parameters = {**scope.parameters, given: call("toFloat", counter)}
        return counter.text, (), replace(scope, parameters=parameters)
    scope.variables[given] = bits = bits_of(given, scope.names)
    digits = call("toBits", Term(str(len(bits))), counter)
    values = [call("nth", Term(str(place)), digits) for place in reversed(range(len(bits)))]
    return counter.text, (ir.Assign(tuple(bits), tuple(values)),), scope


def jump(loop: Jumps | None, breaks: bool) -> ir.Block:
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
