"""The unit of checking: definitions that mention one another, with their signatures."""

import logging
from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import cached_property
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
from lambdaq.checker.types.shapes import Summary
from lambdaq.checker.types.symbols import PRELUDE, Symbol
from lambdaq.checker.types.terms import TypeTooLargeError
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


class _Declared(NamedTuple):
    definition: Parsed | None
    signature: WrittenSignature | None
    signature_problems: Sequence[Problem]


_names: WeakKeyDictionary[Parsed, Names] = WeakKeyDictionary()


def names_in(parsed: Parsed) -> Names | None:
    names = _names.get(parsed)
    if names is None and (definition := _to_check(parsed)):
        names = _names[parsed] = Names(definition.value)
    return names


class Group:
    """One cycle of definitions as it is checked, and the dependencies that its results rest on.

    It is made by reading its signatures. `infer` then gives it types, and `results` sizes.
    """

    def __init__(self, module: str, key: GroupKey, environment: Environment) -> None:
        self.dependencies = Dependencies(environment)
        # While none of these has a new text or meaning, the results hold.
        self.names = {texts.name for texts in key}
        self._declared: dict[Symbol, _Declared] = {}
        self._members: list[Member] = []
        self._checked: dict[Symbol, Checked] = {}
        # Of the signatures that have sizes.
        self._written: dict[Symbol, Summary] = {}
        # By name, so that the result does not depend on where in the group checking was asked for.
        for texts in sorted(key, key=lambda texts: texts.name):
            self._read(Symbol(module, texts.name), texts)

    def infer(self) -> None:
        """All that the definitions mention must have a meaning by now."""
        try:
            self._checked |= check_group(self._members, self.dependencies)
        except Exception:
            self._give_up()
        self.dependencies.close()
        self.names.update(self.dependencies.names())

    @cached_property
    def meanings(self) -> Mapping[str, Global]:
        """What callers see. If every signature has sizes, that needs no pass over the bodies."""
        is_all_written = len(self._written) == len(self._declared)
        summaries = self._written if is_all_written else self._summaries()
        return {
            symbol.name: Global(symbol, checked.scheme, sizes=summaries[symbol])
            for symbol, checked in self._checked.items()
        }

    @cached_property
    def results(self) -> Mapping[str, Result]:
        results, meanings, sized = {}, self.meanings, self._sized
        for symbol, checked in self._checked.items():
            definition, signature, signature_problems = self._declared[symbol]
            summary, findings, problems = sized[symbol]
            revised = (
                checked if problems is checked.problems else checked._replace(problems=problems)
            )
            results[symbol.name] = Result(
                meanings[symbol.name],
                _as_written(definition, revised),
                signature_problems,
                self.dependencies.met_the_broken(),
                checked.typed,
                findings,
                signature.type if signature and summary and summary.is_written else None,
            )
        return results

    def _read(self, symbol: Symbol, texts: Texts) -> None:
        definition, reader = texts.definition, TypeReader(self.dependencies.type)
        signature = _signature(texts.signature, definition, reader)
        self._declared[symbol] = _Declared(definition, signature, reader.problems)
        with suppress(TypeTooLargeError):
            if summary := written_summary(signature, is_written=symbol.module != PRELUDE):
                self._written[symbol] = summary
        names = definition and names_in(definition)
        if definition and names and (node := _to_check(definition)):
            repaired = definition.problem is not None
            self._members.append(Member(symbol, node, names, signature, repaired))
            self.names.update(names.free)
        elif symbol.module == PRELUDE and signature:
            self._checked[symbol] = Checked(primitive_scheme(symbol.name, signature))
        else:
            self._checked[symbol] = Checked(signature_scheme(signature))

    def _summaries(self) -> Mapping[Symbol, Summary | None]:
        return {symbol: sized.summary for symbol, sized in self._sized.items()}

    @cached_property
    def _sized(self) -> Mapping[Symbol, Sized]:
        """The prelude's signatures are taken on trust, and the other notations have no sizes."""
        group = {}
        for symbol, checked in self._checked.items():
            parsed = self._declared[symbol].definition
            is_analysed = symbol.module != PRELUDE and parsed and not parsed.lowered
            group[symbol] = checked if is_analysed else checked._replace(typed=None)
        try:
            sized = check_sizes(group, self._written)
        except Exception:
            self._give_up()
            return {s: Sized(None, None, c.problems) for s, c in self._checked.items()}
        for symbol, checked in self._checked.items():
            # A repair is analysed for the editor's sake, but nothing is concluded from it.
            if (parsed := self._declared[symbol].definition) and parsed.problem:
                findings = sized[symbol].findings
                sized[symbol] = Sized(self._written.get(symbol), findings, checked.problems)
        return sized

    def _give_up(self) -> None:
        """One definition must not take the rest of the file with it."""
        names = [symbol.name for symbol in self._declared]
        logging.getLogger(__name__).exception("internal error while checking %s", names)
        self._checked |= unchecked_group(self._members)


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
