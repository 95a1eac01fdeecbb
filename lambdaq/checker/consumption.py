"""Says what consumes a variable at one of its uses, and where its state goes from there."""

from typing import NamedTuple

from lambdaq.checker.typed import Typed
from lambdaq.checker.types import is_linear
from lambdaq.syntax import tree


class Consumption(NamedTuple):
    """`consumer` is the function given the variable; `heir`, the variable that gets its state."""

    consumer: str | None = None
    heir: tree.Binder | None = None


def consumption(typed: Typed, use: tree.Name) -> Consumption:
    parents = typed.parents
    node: tree.Node = use
    positions: list[int] = []
    consumer = None
    while True:
        parent = parents[node]
        match parent:
            case tree.Tuple(items=items) if consumer is None:
                positions.insert(0, [item is node for item in items].index(True))
            case tree.Call(function=function) if function is not node:
                consumer = consumer or _head(function)
            case tree.Binary(operator=tree.Operator(symbol="|>"), left=left) if left is node:
                consumer = consumer or _head(parent.right)
            case tree.QuantumIf(condition=condition) if condition is node:
                consumer = consumer or "qif"
            case tree.Binding(pattern=pattern):
                return Consumption(consumer, _heir(typed, pattern, positions))
            case tree.List() | tree.Annotated():
                pass
            case _:
                return Consumption(consumer)
        node = parent


def _head(function: tree.Expr) -> str | None:
    while isinstance(function, tree.Call):
        function = function.function
    return function.text if isinstance(function, tree.Name) else None


def _heir(typed: Typed, pattern: tree.Pattern, positions: list[int]) -> tree.Binder | None:
    """Gates give back their qubits in the places where they took them."""
    for position in positions:
        if isinstance(pattern, tree.TuplePattern) and position < len(pattern.items):
            pattern = pattern.items[position]
    heirs = [b for b in tree.binders(pattern) if b.name != "_" and is_linear(typed.types[b])]
    return heirs[0] if len(heirs) == 1 else None
