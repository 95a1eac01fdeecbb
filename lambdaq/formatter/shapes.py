"""What the printer asks about a node before it lays it out."""

from collections.abc import Sequence

from lambdaq.syntax import tree

# Operators that bind alike make one chain. Each of the others chains only with itself.
_BINDS_LIKE = {"-": "+", "/": "*", "++": "::"}

_SMALL = (tree.Name, tree.Number, tree.Ket, tree.Hole, tree.Binder, tree.Identifier)
_SEQUENCES = (tree.Tuple, tree.List, tree.TuplePattern, tree.ListPattern, tree.TupleType)


def is_small(node: tree.Node) -> bool:
    """Whether it is a name or a number, several of which read well on a line."""
    return isinstance(node.operand if isinstance(node, tree.Negate) else node, _SMALL)


def items_of(node: tree.Node) -> Sequence[tree.Node] | None:
    """What stands between its brackets, if it is a tuple or list."""
    if isinstance(node, _SEQUENCES):
        return node.items
    return [node.element] if isinstance(node, tree.ListType) else None


def tail_of(node: tree.Node) -> tree.Node | None:
    """The list, tuple, lambda or `case` at its end, which can open on one line and go on below."""
    while isinstance(node, tree.Call):
        node = node.arguments[-1]
    return node if isinstance(node, tree.Lambda | tree.Case) or items_of(node) else None


def operands_of(chain: tree.Node) -> list[tree.Node]:
    """The parts of `a + b - c`, `x :: y :: z` or `A -> B -> C`. Any other node is its only part."""
    level = _level(chain)
    operands, pending = [], [chain]
    while pending:
        node = pending.pop()
        if level and _level(node) == level and (node is chain or not node.brackets):
            first, *_, second = node.children()
            pending += (second, first)
        else:
            operands.append(node)
    return operands


def _level(node: tree.Node) -> str | None:
    match node:
        case tree.Binary():
            return _BINDS_LIKE.get(node.operator.symbol, node.operator.symbol)
        case tree.ConsPattern():
            return "::"
        case tree.FunctionType():
            return "->"
    return None
