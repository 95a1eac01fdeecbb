"""Finds what stands at an offset in a file."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from lambdaq.base.source import Location
from lambdaq.checker.resolve.environment import Missing
from lambdaq.checker.typed import Typed
from lambdaq.checker.types.symbols import Symbol
from lambdaq.syntax import ast
from lambdaq.workspace.groups import Result
from lambdaq.workspace.module import Module
from lambdaq.workspace.outline import Declared

_SIZED = (ast.ListType, ast.NamedParameter)


class Cursor(NamedTuple):
    """A place in a declaration's tree.

    `path` runs from the declaration down to the smallest node at the offset.
    """

    module: Module
    declared: Declared
    path: list[ast.Node]

    @property
    def node(self) -> ast.Node:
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


def declarations_in(module: Module, start: int, end: int) -> Sequence[Declared]:
    """Those that may overlap a stretch of the file."""
    declarations = module.outline.declarations
    first, last = (bisect_right(declarations, at, key=lambda d: d.start) for at in (start, end))
    return declarations[max(first - 1, 0) : last]


def cursor_at(module: Module, offset: int) -> Cursor | None:
    """Between two nodes the one that starts at the offset wins over the one that ends there."""
    declared = declaration_at(module, offset)
    root = declared and declared.parsed.declaration
    if not declared or not root or not root.span.touches(offset := offset - declared.start):
        return None
    path: list[ast.Node] = [root]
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


def referent(module: Module, declared: Declared, node: ast.Node) -> Referent | ast.Binder | None:
    return Referents(module, declared).of(node)


class Referents:
    """Tells what the nodes of one declaration name or declare."""

    def __init__(self, module: Module, declared: Declared) -> None:
        self._module = module
        self._declared = declared
        self._typed = typed_in(module, declared)

    @cached_property
    def imported(self) -> Module | None:
        """The file that the declaration imports, if it does."""
        lines = self._module.imports
        return next((line.module for line in lines if line.declared == self._declared), None)

    @cached_property
    def size_names(self) -> set[ast.Name]:
        root = self._declared.parsed.declaration
        types = (node for node in (ast.walk(root) if root else ()) if isinstance(node, _SIZED))
        return {name for node in types for name in ast.size_names(node)}

    def of(self, node: ast.Node) -> Referent | ast.Binder | None:
        if isinstance(node, ast.Binder):
            return node
        if not isinstance(node, ast.Name | ast.Operator | ast.Identifier):
            return None
        if typed := self._typed:
            if isinstance(node, ast.Name) and node in typed.names.locals:
                return typed.names.locals[node]
            if node in typed.globals:
                return Referent(typed.globals[node].symbol)
        if not isinstance(node, ast.Identifier):
            return None
        if symbol := self._type_targets.get(node):
            return Referent(symbol, is_type=True)
        return self._declared_by(node)

    @cached_property
    def _type_targets(self) -> dict[ast.Identifier, Symbol]:
        return self._typed.type_targets if self._typed else dict(self._types_by_name())

    def _types_by_name(self) -> Iterator[tuple[ast.Identifier, Symbol]]:
        """Looked up afresh, since the checker does not read a type that is half typed."""
        root = self._declared.parsed.declaration
        for node in ast.walk(root) if root else ():
            if isinstance(node, ast.NamedType):
                meaning = self._module.type(node.name.text)
                if not isinstance(meaning, Missing):
                    yield node.name, meaning.symbol
                elif node.name.text in self._module.outline.types:
                    yield node.name, Symbol(self._module.key, node.name.text)

    def _declared_by(self, name: ast.Identifier) -> Referent | None:
        own = Symbol(self._module.key, name.text)
        match self._declared.parsed.declaration:
            case ast.Data() | ast.Alias() as declaration if declaration.name is name:
                return Referent(own, is_type=True)
            case ast.Data(variants=variants) if any(variant.name is name for variant in variants):
                return Referent(own)
            case ast.Definition() | ast.Signature() as declaration if declaration.name is name:
                return Referent(own) if self._declared.parsed.name else None
            case ast.Import(names=names) if name in names and (imported := self.imported):
                if imported.own_value(name.text):
                    return Referent(Symbol(imported.key, name.text))
                if imported.own_type(name.text):
                    return Referent(Symbol(imported.key, name.text), is_type=True)
        return None
