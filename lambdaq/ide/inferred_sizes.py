"""A definition's signature with the sizes that were inferred for it, and what else they tell.

Written down, a size is a promise for all arguments, which the inferred one may not be. So each
signature is checked before it is shown, and loses the sizes that would be refuted.
"""

from functools import partial
from typing import NamedTuple, assert_never

from lambdaq.base.diagnostics import listed
from lambdaq.base.recursion import deep_recursion
from lambdaq.checker.affine.facts import NO_FACTS
from lambdaq.checker.affine.forms import Form
from lambdaq.checker.errors.sizes import BadLength
from lambdaq.checker.resolve.environment import Missing
from lambdaq.checker.resolve.type_names import TypeReader
from lambdaq.checker.sizes.definitions import check_sizes, written_summary
from lambdaq.checker.sizes.findings import Findings
from lambdaq.checker.sizes.wording import interface, relation_text, with_sizes
from lambdaq.checker.typed import Typed
from lambdaq.checker.types.printing import signature_parts, type_text
from lambdaq.checker.types.shapes import UNKNOWN, Summary, forms_in
from lambdaq.checker.types.snapshots import Arrow, Constructed, Snapshot, Variable
from lambdaq.checker.types.symbols import PRELUDE, Symbol
from lambdaq.syntax import ast
from lambdaq.syntax.parser import parse_declaration
from lambdaq.workspace.module import Module
from lambdaq.workspace.written_names import type_name


class SizedSignature(NamedTuple):
    """A type with its inferred sizes.

    `text` is None if no size can be added. `notes` say what a signature cannot.
    """

    text: str | None = None
    notes: tuple[str, ...] = ()
    # One that has more sizes, for taking `Int` where the definition takes any number.
    on_integers: str | None = None


def sizes_of(module: Module, typed: Typed) -> Findings | None:
    result = module.results.get(typed.definition.name.text)
    return result.sizes if result and result.checked.typed is typed else None


def sized_signature(module: Module, symbol: Symbol) -> SizedSignature:
    """In the names that `module` has for types."""
    owner = module.owner(symbol)
    if owner.is_prelude or symbol.name not in owner.outline.definitions:
        return SizedSignature()
    summary = owner.result(symbol.name).meaning.sizes
    if not summary or summary.is_written or not module.notation.is_native:
        return SizedSignature()
    with deep_recursion():
        general = _best(module, symbol, summary, *_unsized(owner, symbol.name))
        if not summary.assumes_integers or symbol.name in owner.outline.signatures:
            return general
        scheme = owner.result(symbol.name).checked.scheme
        text, notes, _ = _best(
            module, symbol, summary, *signature_parts(scheme, with_integers=True)
        )
        return SizedSignature(
            general.text, notes or (f"On `Int` it is `{text}`.",) * bool(text), text
        )


def _best(
    module: Module, symbol: Symbol, summary: Summary, context: str, plain: Snapshot
) -> SizedSignature:
    def text(type_: Snapshot, reader: Module) -> str:
        return context + type_text(type_, partial(type_name, reader))

    owner, certain = module.owner(symbol), summary.otherwise or summary
    versions = [summary, certain, certain._replace(result=UNKNOWN)]
    types = [with_sizes(plain, *interface(version)) for version in versions]
    chosen = next((t for t in types if t == plain or _checks(owner, symbol, text(t, owner))), plain)
    notes = []
    if chosen != types[0] and (hopes := _relations(summary, summary.assumes)):
        notes.append(f"If {hopes}, it is `{text(types[0], module)}`.")
    elif chosen != plain and (needs := _relations(summary, (*summary.assumes, *summary.bounds))):
        notes.append(f"These sizes need {needs}.")
    return SizedSignature(None if chosen == plain else text(chosen, module), tuple(notes))


def _relations(summary: Summary, forms: tuple[Form, ...]) -> str:
    """Those that say more than that a size is not negative, of sizes that are shown."""
    _, spell = interface(summary)
    shown = [f for f in forms if not f.variable and all(spell(v.form) for v in f.terms)]
    return listed([f"`{relation_text(form, '>=', NO_FACTS)}`" for form in shown])


def _checks(owner: Module, symbol: Symbol, text: str) -> bool:
    declaration = parse_declaration(f"f : {text}").declaration
    assert isinstance(declaration, ast.Signature)
    signature = TypeReader(owner.type).read_signature(declaration)
    summary = written_summary(signature, is_written=True)
    given = (
        {v for shape in summary.parameters for form in forms_in(shape) for v in form.terms}
        if summary
        else ()
    )
    # An alias, or a number that is no `Int`, may have hidden where a variable comes from.
    if not summary or not all(variable in given for variable in summary.variables):
        return False
    checked = owner.result(symbol.name).checked
    others = tuple([p for p in checked.problems if not isinstance(p, BadLength)])
    sized = check_sizes({symbol: checked._replace(problems=others)}, {symbol: summary})[symbol]
    return not any(isinstance(problem, BadLength) for problem in sized.problems)


def _unsized(owner: Module, name: str) -> tuple[str, Snapshot]:
    """The constraints and the type: as its signature has them, or else as inferred."""
    declared = owner.outline.signatures.get(name)
    node = declared.parsed.declaration if declared and not declared.parsed.problem else None
    if not (declared and isinstance(node, ast.Signature)):
        return signature_parts(owner.result(name).checked.scheme)
    context = declared.parsed.text[slice(*node.context.extent)] if node.context else ""
    return context and f"{' '.join(context.split())} => ", _as_written(owner, node.type)


def _as_written(owner: Module, node: ast.TypeExpr) -> Snapshot:
    match node:
        case ast.TypeVariable():
            return Variable(node.name)
        case ast.ListType():
            return Constructed("[]", (_as_written(owner, node.element),))
        case ast.TupleType():
            return Constructed("()", tuple([_as_written(owner, item) for item in node.items]))
        case ast.NamedParameter():
            return _as_written(owner, node.type)
        case ast.NamedType():
            meaning = owner.type(node.name.text)
            symbol = None if isinstance(meaning, Missing) else meaning.symbol
            arguments = tuple([_as_written(owner, argument) for argument in node.arguments])
            is_users = symbol and symbol.module != PRELUDE
            return Constructed(node.name.text, arguments, symbol if is_users else None)
        case ast.FunctionType():
            result = _as_written(owner, node.result)
            if isinstance(result, Arrow) and node.result.brackets:
                result = result._replace(starts_chain=True)
            return Arrow(_as_written(owner, node.parameter), result, marked=bool(node.one_shot))
        case _:
            assert_never(node)
