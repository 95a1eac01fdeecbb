"""The unit of checking: definitions that mention one another, with their signatures."""

import logging
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple, TypeAlias
from weakref import WeakKeyDictionary

from lambdaq.base.diagnostics import Problem
from lambdaq.checker.infer.definitions import Member, check_group, signature_scheme, unchecked_group
from lambdaq.checker.infer.primitives import primitive_scheme
from lambdaq.checker.resolve.environment import Environment, Global
from lambdaq.checker.resolve.names import Names
from lambdaq.checker.resolve.type_names import TypeReader
from lambdaq.checker.sizes.definitions import Sized, check_sizes, written_summary
from lambdaq.checker.typed import Checked, Typed
from lambdaq.checker.types.symbols import PRELUDE, Symbol
from lambdaq.checker.types.written import Written, WrittenSignature
from lambdaq.syntax import ast
from lambdaq.syntax.parser import Parsed
from lambdaq.workspace.as_written import as_written
from lambdaq.workspace.dependencies import Dependencies

if TYPE_CHECKING:
    from lambdaq.checker.sizes.findings import Findings


class Texts(NamedTuple):
    """All that a file says about one name."""

    name: str
    definition: Parsed | None
    signature: Parsed | None


GroupKey: TypeAlias = frozenset[Texts]


class Result(NamedTuple):
    """The signature's problems are counted from the signature's own start."""

    meaning: Global
    checked: Checked
    signature_problems: Sequence[Problem]
    # It uses a name or type whose error is reported elsewhere, so it is unfit to run.
    relies_on_the_broken: bool
    # Of the tree that runs. `checked.typed` is of the tree as written, which may be another.
    runnable: Typed | None
    # None if it has no lists, or too many ways through it to follow.
    sizes: "Findings | None" = None
    # Its signature, if the user wrote that with sizes.
    contract: Written = None


_names: WeakKeyDictionary[Parsed, Names] = WeakKeyDictionary()


def names_in(parsed: Parsed) -> Names | None:
    names = _names.get(parsed)
    if names is None and (definition := _to_check(parsed)):
        names = _names[parsed] = Names(definition.value)
    return names


class Group:
    """The results of checking one cycle of definitions, and the dependencies that they rest on."""

    def __init__(self, module: str, key: GroupKey, environment: Environment) -> None:
        self.dependencies = Dependencies(environment)
        readers = {texts.name: TypeReader(self.dependencies.type) for texts in key}
        checked: dict[Symbol, Checked] = {}
        members = []
        signatures: dict[Symbol, WrittenSignature | None] = {}
        # By name, so that the result does not depend on where in the group checking was asked for.
        for name, definition, declared in sorted(key, key=lambda texts: texts.name):
            symbol = Symbol(module, name)
            signature = signatures[symbol] = _signature(declared, definition, readers[name])
            names = definition and names_in(definition)
            if definition and names and (node := _to_check(definition)):
                repaired = definition.problem is not None
                members.append(Member(symbol, node, names, signature, repaired))
            elif module == PRELUDE and signature:
                checked[symbol] = Checked(primitive_scheme(name, signature))
            else:
                checked[symbol] = Checked(signature_scheme(signature))
        definitions = {texts.name: texts.definition for texts in key}
        try:
            checked |= check_group(members, self.dependencies)
            sized = _sizes(checked, signatures, definitions)
        except Exception:
            # One definition must not take the rest of the file with it.
            logging.getLogger(__name__).exception("internal error while checking %s", list(readers))
            checked |= unchecked_group(members)
            sized = {s: Sized(None, None, result.problems) for s, result in checked.items()}
        self.dependencies.close()
        # While none of these has a new text or meaning, the results hold.
        self.names = {*readers, *self.dependencies.names()}
        for member in members:
            self.names.update(member.names.free)
        self.results: dict[str, Result] = {}
        for symbol, result in checked.items():
            (summary, findings, problems), signature = sized[symbol], signatures[symbol]
            revised = result if problems is result.problems else result._replace(problems=problems)
            self.results[symbol.name] = Result(
                Global(symbol, result.scheme, sizes=summary),
                _as_written(definitions[symbol.name], revised),
                readers[symbol.name].problems,
                self.dependencies.met_the_broken(),
                result.typed,
                findings,
                signature.type if signature and summary and summary.is_written else None,
            )


def _sizes(
    checked: Mapping[Symbol, Checked],
    signatures: Mapping[Symbol, WrittenSignature | None],
    definitions: Mapping[str, Parsed | None],
) -> dict[Symbol, Sized]:
    """The prelude's signatures are taken on trust, and the other notations have no sizes."""
    written, group = {}, {}
    for symbol, result in checked.items():
        is_users, parsed = symbol.module != PRELUDE, definitions[symbol.name]
        if summary := written_summary(signatures[symbol], is_written=is_users):
            written[symbol] = summary
        is_analysed = is_users and parsed and not parsed.lowered
        group[symbol] = result if is_analysed else result._replace(typed=None)
    sized = check_sizes(group, written)
    for symbol, result in checked.items():
        # A repair is analysed for the editor's sake, but nothing is concluded from it.
        if (parsed := definitions[symbol.name]) and parsed.problem:
            sized[symbol] = Sized(written.get(symbol), sized[symbol].findings, result.problems)
    return sized


def _to_check(parsed: Parsed) -> ast.Definition | None:
    if parsed.lowered:
        return parsed.lowered.definition
    return parsed.declaration if isinstance(parsed.declaration, ast.Definition) else None


def _as_written(parsed: Parsed | None, checked: Checked) -> Checked:
    if checked.problems and checked.typed and parsed and not parsed.lowered:
        from lambdaq.checker.analyses.foreign_syntax import with_foreign_syntax

        return checked._replace(
            problems=with_foreign_syntax(parsed.text, checked.typed, checked.problems)
        )
    if not (parsed and parsed.lowered and isinstance(parsed.declaration, ast.Definition)):
        return checked
    problems = () if parsed.problem else (*parsed.lowered.problems, *checked.problems)
    typed = checked.typed and as_written(parsed.declaration, checked.typed)
    return checked._replace(typed=typed, problems=problems)


def _signature(
    parsed: Parsed | None, definition: Parsed | None, reader: TypeReader
) -> WrittenSignature | None:
    if definition and definition.lowered and definition.lowered.signature:
        return reader.read_signature(definition.lowered.signature)
    if parsed and not parsed.problem and isinstance(parsed.declaration, ast.Signature):
        return reader.read_signature(parsed.declaration)
    return None
