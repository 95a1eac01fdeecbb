"""The moment of a run that a cursor stands for."""

from typing import NamedTuple

from lambdaq.base.source import Span
from lambdaq.checker.types.printing import shortened
from lambdaq.evaluator.codegen.probes import Probe
from lambdaq.ide.cursor import Cursor, cursor_at, declaration_at
from lambdaq.syntax import ast
from lambdaq.workspace.module import Module

_MAX_QUOTED = 40
_CHAINS = ("|>", ">>")


class Place(NamedTuple):
    """A place at which a run can be watched.

    `span` is the text that the place follows or precedes.
    """

    cursor: Cursor
    probe: Probe
    span: Span
    label: str


def place_at(module: Module, offset: int) -> Place | None:
    """The cursor may also be in a definition's signature, or after the end of its last line."""
    declared = declaration_at(module, offset)
    if declared and declared.parsed.kind == "signature" and declared.parsed.name:
        declared = module.outline.definitions.get(declared.parsed.name.text)
        offset = declared.start if declared else offset
    root = declared and declared.parsed.declaration
    if not (declared and isinstance(root, ast.Definition)):
        return None
    start, end = declared.start + root.span.start, declared.start + root.span.end
    if "\n" in module.source.text[end:offset]:
        return None
    offset = min(max(offset, start), end)
    cursor = cursor_at(module, offset)
    return _place(cursor, offset - declared.start) if cursor and cursor.typed else None


def _place(cursor: Cursor, offset: int) -> Place:
    def after(node: ast.Expr | ast.Binding | ast.LocalFunction, shown: ast.Node) -> Place:
        if isinstance(node, ast.Hole):
            return Place(cursor, Probe(node, False), node.span, f"at {_quoted(cursor, node)}")
        return Place(cursor, Probe(node, True), shown.span, f"after {_quoted(cursor, shown)}")

    def entering(body: ast.Expr, patterns: list[ast.Pattern]) -> Place:
        span = Span(patterns[0].extent.start, patterns[-1].extent.end)
        return Place(cursor, Probe(body, False), span, f"with {_quoted(cursor, *patterns)}")

    def stage(node: ast.Expr) -> Place:
        return after(node, node.right if isinstance(node, ast.Binary) and _is_chain(node) else node)

    path = cursor.path
    for node, child in zip(reversed(path), [None, *reversed(path)], strict=False):
        match node:
            case ast.Hole():
                return after(node, node)
            case ast.Binary() if _is_chain(node):
                if offset < node.operator.span.start:
                    return stage(node.left)
                return after(node.right if isinstance(node.right, ast.Hole) else node, node.right)
            case ast.Binding():
                return after(node, node)
            case ast.LocalFunction():
                return entering(node.function.body, node.function.parameters)
            case ast.Let():
                earlier = [b for b in node.bindings if b.span.end <= offset] or node.bindings[:1]
                return stage(node.body) if child is node.body else after(earlier[-1], earlier[-1])
            case ast.Lambda():
                return (
                    stage(node.body) if child is node.body else entering(node.body, node.parameters)
                )
            case ast.Arm():
                return (
                    stage(node.body) if child is node.body else entering(node.body, [node.pattern])
                )
            case ast.If() | ast.QuantumIf() if child is node.then or child is node.otherwise:
                return stage(node.then if child is node.then else node.otherwise)
    definition = path[0]
    assert isinstance(definition, ast.Definition)
    value = definition.value
    return entering(value.body, value.parameters) if isinstance(value, ast.Lambda) else stage(value)


def _is_chain(node: ast.Binary) -> bool:
    return node.operator.symbol in _CHAINS


def _quoted(cursor: Cursor, *nodes: ast.Node) -> str:
    text = cursor.declared.parsed.text[nodes[0].extent.start : nodes[-1].extent.end]
    text = " ".join(text.split()).replace("`", "'")
    return f"`{shortened(text, _MAX_QUOTED)}`"
