"""Finds what stands at an offset in a file."""

from bisect import bisect_right
from typing import NamedTuple

from lambdaq.checker.symbols import Symbol
from lambdaq.checker.typed import Typed
from lambdaq.source import Location
from lambdaq.syntax import tree
from lambdaq.workspace.groups import Result
from lambdaq.workspace.module import Module
from lambdaq.workspace.outline import Declared


class Cursor(NamedTuple):
    """`path` runs from the declaration down to the smallest node at the offset."""

    module: Module
    declared: Declared
    path: list[tree.Node]

    @property
    def node(self) -> tree.Node:
        return self.path[-1]

    @property
    def location(self) -> Location:
        return self.declared.locate(self.node.span)

    @property
    def typed(self) -> Typed | None:
        return typed_in(self.module, self.declared)


class Referent(NamedTuple):
    """A top-level thing. Types and values have separate names."""

    symbol: Symbol
    is_type: bool = False


def declaration_at(module: Module, offset: int) -> Declared | None:
    """The last declaration that starts at or before the offset."""
    declarations = module.outline.declarations
    index = bisect_right(declarations, offset, key=lambda declared: declared.start)
    return declarations[index - 1] if index else None


def cursor_at(module: Module, offset: int) -> Cursor | None:
    """Between two nodes the one that starts at the offset wins over the one that ends there."""
    declared = declaration_at(module, offset)
    root = declared and declared.parsed.declaration
    if not declared or not root or not root.span.touches(offset := offset - declared.start):
        return None
    path: list[tree.Node] = [root]
    while touching := [child for child in path[-1].children() if child.span.touches(offset)]:
        path.append(max(touching, key=lambda child: child.span.end))
    return Cursor(module, declared, path)


def result_of(module: Module, declared: Declared) -> Result | None:
    """What checking found for a definition or signature."""
    parsed, outline = declared.parsed, module.outline
    if not parsed.name:
        return None
    name = parsed.name.text
    if declared in (outline.definitions.get(name), outline.signatures.get(name)):
        return module.result(name)
    return module.check_repeat(declared) if parsed.kind == "definition" else None


def typed_in(module: Module, declared: Declared) -> Typed | None:
    result = result_of(module, declared) if declared.parsed.kind == "definition" else None
    return result.checked.typed if result else None


def referent(module: Module, declared: Declared, node: tree.Node) -> Referent | tree.Binder | None:
    """What a node of the declaration names or declares."""
    if isinstance(node, tree.Binder):
        return node
    if typed := typed_in(module, declared):
        if isinstance(node, tree.Name) and node in typed.names.locals:
            return typed.names.locals[node]
        if isinstance(node, tree.Name | tree.Operator | tree.Identifier) and node in typed.globals:
            return Referent(typed.globals[node].symbol)
    if not isinstance(node, tree.Identifier):
        return None
    if symbol := _type_targets(module, declared, typed).get(node):
        return Referent(symbol, is_type=True)
    return _declared_by(module, declared, node)


def _type_targets(
    module: Module, declared: Declared, typed: Typed | None
) -> dict[tree.Identifier, Symbol]:
    parsed = declared.parsed
    if typed:
        return typed.type_targets
    if parsed.kind == "signature" and (result := result_of(module, declared)):
        return result.signature_targets
    reader = module.types.readers.get(parsed.name.text) if parsed.name else None
    return reader.targets if reader else {}


def _declared_by(module: Module, declared: Declared, name: tree.Identifier) -> Referent | None:
    own = Symbol(module.key, name.text)
    match declared.parsed.declaration:
        case tree.Data() | tree.Alias() as declaration if declaration.name is name:
            return Referent(own, is_type=True)
        case tree.Data(variants=variants) if any(variant.name is name for variant in variants):
            return Referent(own)
        case tree.Definition() | tree.Signature() as declaration if declaration.name is name:
            return Referent(own) if declared.parsed.name else None
        case tree.Import(names=names) if name in names:
            imported = next(found.module for found in module.imports if found.declared is declared)
            if imported and imported.own_value(name.text):
                return Referent(Symbol(imported.key, name.text))
            if imported and imported.own_type(name.text):
                return Referent(Symbol(imported.key, name.text), is_type=True)
    return None
