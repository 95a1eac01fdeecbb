"""The names written in a declaration, and what each of them stands for."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple, TypeAlias

from lambdaq.base.source import Location, Span
from lambdaq.checker.types.symbols import Symbol
from lambdaq.ide.cursor import Referent, Referents, declaration_at
from lambdaq.syntax import ast
from lambdaq.syntax.lexer import canonical
from lambdaq.workspace.module import Module
from lambdaq.workspace.outline import Declared


class TypeParameter(NamedTuple):
    """A type or size variable. A definition shares them with its signature."""

    name: str


class ImportedFile(NamedTuple):
    module: Module | None


class Qualifier(NamedTuple):
    """The `S` of `import a as S` and of `S.name`. It belongs to the importing `module`."""

    name: str
    module: str


Target: TypeAlias = Referent | ast.Binder | TypeParameter | ImportedFile | Qualifier


class Occurrence(NamedTuple):
    """A name where it is written.

    `target` is None for a name that means nothing. The node `S.name` has two of these.
    """

    declared: Declared
    node: ast.Node
    span: Span
    name: str
    target: Target | None
    declares: bool

    @property
    def location(self) -> Location:
        return self.declared.locate(self.span)


def occurrences(module: Module, declared: Declared) -> list[Occurrence]:
    """In the order written. An import that names both a type and a value has one for each."""
    if not (root := declared.parsed.declaration):
        return []
    referents = Referents(module, declared)
    declaring = _declaring_names(root)
    found = []
    for node in ast.walk(root):
        if not (written := written_name(declared, node)):
            continue
        declares = node in declaring or isinstance(node, ast.Binder)
        *before, (span, name) = parts_of(declared, node.span, written)
        for place, text in before:
            is_known = text in module.surroundings.qualifiers
            qualifier = Qualifier(text, module.key) if is_known else None
            found.append(Occurrence(declared, node, place, text, qualifier, False))
        if isinstance(root, ast.Import) and node is root.qualifier:
            found.append(Occurrence(declared, node, span, name, Qualifier(name, module.key), True))
        else:
            for target in _targets(referents, root, node, name):
                found.append(Occurrence(declared, node, span, name, target, declares))
    return sorted(found, key=lambda occurrence: occurrence.span)


def parts_of(declared: Declared, span: Span, name: str) -> list[tuple[Span, str]]:
    """The qualifier of the name that is written there, if it has one, and then the rest."""
    if not (qualifier := ast.qualifier_of(name)):
        return [(span, name)]
    dot = declared.parsed.text.index(".", span.start)
    return [(Span(span.start, dot), qualifier), (Span(dot + 1, span.end), ast.unqualified(name))]


def occurrence_at(module: Module, offset: int) -> Occurrence | None:
    declared = declaration_at(module, offset)
    found = occurrences(module, declared) if declared else []
    return next((o for o in found if o.span.touches(offset - o.declared.start)), None)


def written_name(declared: Declared, node: ast.Node) -> str | None:
    """The node's name, unless repair or the lowering of another notation made the node up."""
    if isinstance(node, ast.Name | ast.Identifier):
        name = ast.plain(node.text)
    elif isinstance(node, ast.Binder | ast.TypeVariable):
        name = ast.plain(node.name)
    else:
        return None
    return name if name != "_" and canonical(declared.locate(node.span).text) == name else None


def mentioning(declarations: Iterable[Declared], name: str) -> Iterator[Declared]:
    """A quick sieve, so that a search looks into few trees."""
    return (declared for declared in declarations if name in canonical(declared.parsed.text))


def _declaring_names(root: ast.Declaration) -> set[ast.Node]:
    match root:
        case ast.Import():
            return set()
        case ast.Data():
            return {root.name, *root.parameters, *[variant.name for variant in root.variants]}
        case ast.Alias():
            return {root.name, *root.parameters}
    return {root.name}


def _targets(
    referents: Referents, root: ast.Declaration, node: ast.Node, name: str
) -> list[Target | None]:
    if isinstance(node, ast.TypeVariable) or (
        isinstance(root, ast.Data | ast.Alias) and node in root.parameters
    ):
        return [TypeParameter(name)]
    if isinstance(root, ast.Import) and node in root.path:
        return [ImportedFile(referents.imported)]
    target = referents.of(node)
    if not target and node in referents.size_names:
        return [TypeParameter(name)]
    file = referents.imported if isinstance(root, ast.Import) else None
    if file and file.own_value(name) and file.own_type(name):
        return [target, Referent(Symbol(file.key, name), is_type=True)]
    return [target]
