"""What a file declares, for an editor's outline and its search by name."""

from collections.abc import Iterable, Iterator
from typing import Literal, NamedTuple, TypeAlias

from lambdaq.base.source import Location, Span
from lambdaq.checker.types.symbols import Symbol
from lambdaq.checker.types.terms import TypeTooLargeError
from lambdaq.ide.descriptions import type_text
from lambdaq.ide.matching import abbreviates
from lambdaq.ide.occurrences import written_name
from lambdaq.syntax import ast
from lambdaq.syntax.lexer import canonical
from lambdaq.workspace.module import Module
from lambdaq.workspace.outline import Declared

Kind: TypeAlias = Literal["function", "constant", "data", "alias", "constructor"]
MAX_FOUND = 500


class Item(NamedTuple):
    """A declared name.

    `extent` is the whole declaration, with a signature that stands right above it.
    """

    name: str
    kind: Kind
    location: Location
    extent: Location
    children: tuple["Item", ...] = ()


def declared_items(module: Module) -> Iterator[Item]:
    """From the syntax alone, so that searching many files checks none of them."""
    outline = module.outline
    previous = None
    for declared in outline.declarations:
        above, previous = previous, declared
        parsed = declared.parsed
        if not parsed.name or not written_name(declared, parsed.name):
            continue
        name, extent = parsed.name.text, _extent(declared)
        if parsed.kind in ("data", "type"):
            kind: Kind = "data" if parsed.kind == "data" else "alias"
            yield Item(name, kind, declared.name_location, extent, _constructors(declared))
        elif parsed.kind == "definition" or name not in outline.definitions:
            signature = outline.signatures.get(name)
            if signature and signature == above:
                extent = extent._replace(start=signature.start)
            kind = "function" if any(map(_is_function, (declared, signature))) else "constant"
            yield Item(name, kind, declared.name_location, extent)


def item_type(module: Module, item: Item) -> str | None:
    if item.kind in ("data", "alias"):
        return None
    try:
        return type_text(module, Symbol(module.key, item.name))
    except TypeTooLargeError:
        return None


def search(modules: Iterable[Module], query: str) -> list[Item]:
    """The items whose names the query could be short for, the closest first."""
    query = canonical(query).casefold()
    found = [
        item
        for module in modules
        for outer in declared_items(module)
        for item in (outer, *outer.children)
        if abbreviates(query, item.name)
    ]

    def distance(item: Item) -> tuple[bool, bool, int]:
        name = item.name.casefold()
        return not name.startswith(query), query not in name, len(name)

    return sorted(found, key=distance)[:MAX_FOUND]


def _extent(declared: Declared) -> Location:
    return declared.locate(Span(0, len(declared.parsed.text)))


def _constructors(declared: Declared) -> tuple[Item, ...]:
    node = declared.parsed.declaration
    return tuple(
        Item(v.name.text, "constructor", declared.locate(v.name.span), declared.locate(v.span))
        for v in (node.variants if isinstance(node, ast.Data) else ())
    )


def _is_function(declared: Declared | None) -> bool:
    match declared and declared.parsed.declaration:
        case ast.Definition(value=ast.Lambda()) | ast.Signature(type=ast.FunctionType()):
            return True
        case ast.Signature(type=ast.NamedType(name=name)):
            return name.text == "Unitary"
    return False
