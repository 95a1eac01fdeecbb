"""Says what a name is: its type, its effect and its documentation."""

from functools import partial
from typing import NamedTuple

from lambdaq.base.edits import Edit, edited
from lambdaq.checker.resolve.environment import Global, Missing
from lambdaq.checker.typed import Typed
from lambdaq.checker.types import printing
from lambdaq.checker.types.printing import effect_of
from lambdaq.checker.types.snapshots import snapshot
from lambdaq.checker.types.symbols import PRELUDE, Symbol
from lambdaq.ide.inferred_sizes import sized_signature, sizes_of
from lambdaq.stdlib import OPERATORS
from lambdaq.syntax import ast
from lambdaq.workspace.module import Module
from lambdaq.workspace.outline import Declared
from lambdaq.workspace.written_names import (
    speller,
    type_name,
    value_name,
    written_scheme,
    written_type,
)

_OPERATOR_NAMES = {name: f"({symbol})" for symbol, name in OPERATORS.items()}
_BUILT_IN_TYPES = {
    "Qubit": "A qubit. It is used exactly once: never copied, and never silently dropped.",
    "Bit": "0 or 1. It is also the boolean type.",
    "Int": "A whole number, of any size.",
    "Float": "A real number, in double precision.",
    "Complex": "A complex number, in double precision.",
    "String": "Text.",
    "Unitary": "`Unitary a` is a reusable function from `a` to `a` that does not measure.",
}

# The rules for a qubit are lambdaQ's own, so other notations are told less.
_WIRES = {"Qubit": "A qubit. Its state cannot be copied.", "Bit": "A classical bit: 0 or 1."}


class Description(NamedTuple):
    """What is said of a name.

    `code` is in the file's notation, and the rest is plain text with names in backticks.
    """

    code: str
    facts: tuple[str, ...] = ()
    documentation: str = ""


class Figure(NamedTuple):
    """A part of a hover that keeps its own lines and columns, under a caption in plain text."""

    caption: str
    text: str


def local_signature(module: Module, typed: Typed, binder: ast.Binder) -> str:
    """Its name and its type, in the file's notation."""
    return f"{binder.name} : {local_type(module, typed, binder)}"


def local_type(module: Module, typed: Typed, binder: ast.Binder) -> str:
    scheme, sizes = typed.local_schemes.get(binder), sizes_of(module, typed)
    if not sizes:
        return (
            written_scheme(module, scheme) if scheme else written_type(module, typed.types[binder])
        )
    if not scheme:
        return speller(module)([sizes.sized(binder, snapshot(typed.types[binder]))])[0]
    context, type_ = printing.signature_parts(scheme)
    return context + printing.type_text(sizes.sized(binder, type_), partial(type_name, module))


def type_text(module: Module, symbol: Symbol) -> str:
    """As its signature has it, or else as inferred. Either way it has its inferred sizes."""
    return sized_signature(module, symbol).text or _unsized_text(module, symbol)


def _unsized_text(module: Module, symbol: Symbol) -> str:
    owner = module.owner(symbol)
    signature = owner.outline.signatures.get(symbol.name)
    node = signature.parsed.declaration if signature and not signature.parsed.problem else None
    if signature and isinstance(node, ast.Signature) and owner.notation is module.notation:
        start = (node.context or node.type).extent.start
        text = edited(signature.parsed.text[: node.span.end], _renamings(module, owner, node))
        return " ".join(text[start:].split())
    meaning = owner.value(symbol.name)
    return written_scheme(module, meaning.scheme) if isinstance(meaning, Global) else "?"


def _renamings(module: Module, owner: Module, signature: ast.Signature) -> list[Edit]:
    """The two files may know one type by different qualifiers."""
    if module is owner or not module.notation.is_native:
        return []
    names = [node.name for node in ast.walk(signature.type) if isinstance(node, ast.NamedType)]
    return [
        Edit(*name.span, type_name(module, meaning.symbol))
        for name in names
        if not isinstance(meaning := owner.type(name.text), Missing)
    ]


def describe_value(module: Module, symbol: Symbol) -> Description:
    owner = module.owner(symbol)
    outline = owner.outline
    operator = _OPERATOR_NAMES.get(symbol.name) if symbol.module == PRELUDE else None
    sized, notes, _ = sized_signature(module, symbol)
    code = f"{operator or value_name(module, symbol)} : {sized or _unsized_text(module, symbol)}"
    meaning = owner.value(symbol.name)
    if not isinstance(meaning, Global):
        return Description(code)
    if meaning.data:
        documentation = outline.types[meaning.data.name].documentation
        return Description(code, (f"A constructor of `{meaning.data.name}`.",), documentation)
    own = (outline.signatures.get(symbol.name), outline.definitions.get(symbol.name))
    documentation = "\n".join(
        filter(None, [declared.documentation for declared in own if declared])
    )
    # Nothing is known about the effect of a body that has a syntax error, or is yet to be written.
    is_unwritten = own[1].parsed.problem if own[1] else not owner.is_prelude
    facts = () if is_unwritten else (f"Effect: {effect_of(meaning.scheme)}.", *notes)
    return Description(code, facts, documentation)


def describe_type(module: Module, symbol: Symbol) -> Description:
    declared = module.owner(symbol).outline.types.get(symbol.name)
    if declared is None:
        notation = module.notation
        documentation = (_BUILT_IN_TYPES if notation.is_native else _WIRES).get(symbol.name, "")
        return Description(notation.type_names.get(symbol.name, symbol.name), (), documentation)
    return Description(_own_text(declared), (), declared.documentation)


def _own_text(declared: Declared) -> str:
    node = declared.parsed.declaration
    return declared.locate(node.span).text if node else declared.parsed.text
