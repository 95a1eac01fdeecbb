"""How a test's comparisons keep their two sides, so that its failure can be explained.

The machine holds the last one that was false. Only a comparison that may be a function's answer
counts, and an `if` that has taken its branch drops what its condition left.
"""

from lambdaq.checker.typed import Typed
from lambdaq.evaluator.primitives import classical
from lambdaq.evaluator.vm.machine import Evidence, Machine
from lambdaq.evaluator.vm.values import Mode, Primitive, Value, watcher
from lambdaq.syntax import ast


def is_verdict(typed: Typed, comparison: ast.Node) -> bool:
    """False for an argument, as in `when (k == 2) X`, and for the subject of a `case`."""
    node = comparison
    while True:
        match parent := typed.parents[node]:
            case ast.Lambda() if isinstance(call := typed.parents[parent], ast.Call):
                # What `filter` or `map` makes of its answers is another matter.
                return isinstance(call.function, ast.Name) and call.function.text in ("all", "any")
            case ast.Lambda() | ast.Definition() | ast.Binding() | ast.List():
                return True
            case ast.Binary(operator=ast.Operator(symbol="|>")) if parent.right is node:
                pass
            case (
                ast.Binary(operator=ast.Operator(symbol="&&" | "||")) | ast.Let() | ast.Annotated()
            ):
                pass
            case ast.If() | ast.Case() if node in ast.branches(parent):
                pass
            case ast.Arm():
                pass
            case _:
                return False
        node = parent


def _drop(machine: Machine, _: Value) -> Value:
    machine.evidence = None
    return ()


def _keeping_evidence(comparison: Primitive) -> Primitive:
    def compare(machine: Machine, left: Value, right: Value) -> Value:
        if not (holds := comparison.run(left, right)):
            machine.evidence = Evidence(machine.site, (left, right))
        return holds

    return Primitive(2, Mode.OBSERVING, compare, unwatched=comparison)


# What a test runs in place of each comparison, so that its failure can be explained.
WITH_EVIDENCE = {
    classical.PRIMITIVES[name]: _keeping_evidence(classical.PRIMITIVES[name])
    for name in ("_equal", "_unequal", "_less", "_atMost", "_greater", "_atLeast", "near")
}
DROP_EVIDENCE = watcher(1, _drop)
