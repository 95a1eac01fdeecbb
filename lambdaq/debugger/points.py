"""The places in a definition at which a run can stop, and the variables that each one sees."""

from collections.abc import Iterator
from typing import NamedTuple

from lambdaq.checker.typed import Typed
from lambdaq.evaluator.codegen.probes import bound_by
from lambdaq.syntax import ast


def stop_points(typed: Typed) -> set[ast.Node]:
    """Bindings, stages of pipelines, bodies and branches. A run stops just before one."""
    value = typed.definition.value
    found = [value, *[point for node in ast.walk(value) for point in _points_within(node)]]
    # A `let` has points of its own, and nothing happens where a function is only made.
    return {node for node in found if not isinstance(node, ast.Let | ast.Lambda)}


def _points_within(node: ast.Node) -> Iterator[ast.Node]:
    match node:
        case ast.Binding() if not isinstance(node.value, ast.Lambda):
            yield node
        case ast.Let() | ast.Lambda() | ast.Arm():
            yield node.body
        case ast.If() | ast.QuantumIf():
            yield from (node.then, node.otherwise)
        case ast.Binary(operator=ast.Operator(symbol="|>")):
            yield node.right


def function_around(typed: Typed, node: ast.Node) -> ast.Node:
    while not isinstance(node, ast.Lambda | ast.Definition):
        node = typed.parents[node]
    return node


def is_in_quantum_branch(typed: Typed, node: ast.Node) -> bool:
    """Whether a `qif` or a superposition of its own function records it."""
    function = function_around(typed, node)
    while node is not function:
        parent = typed.parents[node]
        if parent in typed.superpositions or (
            isinstance(parent, ast.QuantumIf) and node is not parent.condition
        ):
            return True
        node = parent
    return False


class Scope(NamedTuple):
    """The variables at a point.

    `binders` are the variables that can be named, oldest first. `uses` have been passed.
    """

    binders: list[ast.Binder]
    uses: dict[ast.Binder, ast.Name]


def scope_at(typed: Typed, point: ast.Node, reached: int = 0) -> Scope:
    """Just before the point, or within it once its text up to `reached` has been evaluated."""
    bound: list[ast.Binder] = []
    passed = [node for node in ast.walk(point) if node.span.end <= reached]
    node = point
    while not isinstance(node, ast.Definition):
        parent = typed.parents[node]
        siblings = parent.children()
        before = siblings[: siblings.index(node)]
        if isinstance(parent, ast.Expr) and node in (branches := ast.branches(parent)):
            before = [sibling for sibling in before if sibling not in branches]
        if not isinstance(parent, ast.Binding):
            bound[:0] = [binder for sibling in before for binder in bound_by(sibling)]
        passed += [inner for sibling in before for inner in ast.walk(sibling)]
        node = parent
    innermost = {binder.name: binder for binder in bound if binder.name != "_"}
    local = typed.names.locals
    return Scope(
        [binder for binder in bound if innermost.get(binder.name) is binder],
        {local[name]: name for name in passed if isinstance(name, ast.Name) and name in local},
    )
