"""A file's declarations, by name. It needs no other file."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from lambdaq.base.diagnostics import Diagnostic, PastLimit, Problem
from lambdaq.base.recursion import deep_recursion
from lambdaq.base.source import MAX_FILE_LENGTH, Location, Source, Span
from lambdaq.base.tuples import new_tuple
from lambdaq.checker.errors.general import DuplicateName
from lambdaq.notations.common.notation import LAMBDAQ, Notation, Reading
from lambdaq.notations.selection import notation_of
from lambdaq.syntax import ast
from lambdaq.syntax.declarations import documentation
from lambdaq.syntax.errors import BadSyntax
from lambdaq.syntax.parser import Parsed

_NOT_UNICODE = "the file is not valid UTF-8, so this is a guess at what it says. Save it as UTF-8"


class Declared(NamedTuple):
    """A declaration at its present place in a file."""

    source: Source
    start: int
    parsed: Parsed

    def locate(self, span: Span) -> Location:
        return Location(self.source, self.start + span.start, self.start + span.end)

    def report(self, problem: Problem) -> Diagnostic:
        return problem.diagnostic(self.locate)

    @property
    def name_location(self) -> Location:
        return self.locate(self.parsed.name.span if self.parsed.name else Span(0, 0))

    @property
    def documentation(self) -> str:
        return documentation(self.source, self.start)


class Outline:
    """A file's declarations by name, and those that repeat a name."""

    def __init__(
        self,
        source: Source,
        declarations: Sequence[Declared],
        notation: Notation = LAMBDAQ,
        reading: Reading | None = None,
    ) -> None:
        """`reading` is what the declarations came from, if they are those of a file."""
        self.source = source
        self.notation = notation
        self.reading = reading or notation.read(Source(source.name, ""))
        self.declarations = declarations
        self.imports: list[Declared] = []
        self.definitions: dict[str, Declared] = {}
        self.signatures: dict[str, Declared] = {}
        self.types: dict[str, Declared] = {}
        self._broken: list[Declared] = []
        # Each declaration whose name is taken, with the one that took it.
        self.repeats: list[tuple[Declared, Declared]] = []
        tables = {
            "definition": self.definitions,
            "signature": self.signatures,
            "data": self.types,
            "type": self.types,
        }
        for declared in declarations:
            parsed = declared.parsed
            if parsed.problem:
                self._broken.append(declared)
            if parsed.kind == "import":
                self.imports.append(declared)
            elif parsed.name:
                first = tables[parsed.kind].setdefault(parsed.name.text, declared)
                if first is not declared:
                    self.repeats.append((declared, first))

    @cached_property
    def texts(self) -> set[Parsed]:
        return {declared.parsed for declared in self.declarations}

    @cached_property
    def variants(self) -> list[tuple[Declared, ast.Variant]]:
        nodes = [(declared, declared.parsed.declaration) for declared in self.types.values()]
        return [(at, v) for at, node in nodes if isinstance(node, ast.Data) for v in node.variants]

    @cached_property
    def names_meant(self) -> set[str]:
        """Those that declarations in the style of another language fail to declare."""
        broken = self._broken if self.notation.is_native else []
        return {name for declared in broken for name in declared.parsed.names_meant}

    def diagnostics(self) -> Iterator[Diagnostic]:
        if refusal := why_unread(self.source):
            yield refusal.diagnostic()
        yield from self.reading.diagnostics
        yield from self.syntax_errors()
        with_equations = set()
        for again, first in self.repeats:
            if again.parsed.name and not (again.parsed.problem or first.parsed.problem):
                repeated = again.parsed.name
                if _advice(again):
                    if repeated.text in with_equations:
                        continue
                    with_equations.add(repeated.text)
                yield again.report(
                    DuplicateName(repeated.span, repeated.text, first.name_location, _advice(again))
                )
        rivals = {variant.name.text for _, variant in self.variants} & self.definitions.keys()
        taken = {name: self.definitions[name].name_location for name in rivals}
        for declared, variant in self.variants:
            name, here = variant.name.text, declared.locate(variant.name.span)
            if (there := taken.setdefault(name, here)) is not here:
                earlier, later = sorted((here, there), key=lambda location: location.start)
                yield DuplicateName(later, name, earlier).diagnostic()

    def syntax_errors(self) -> Iterator[Diagnostic]:
        """A comment in another language is one error, and so are `qc.h(0)` and `qc.x(1)` below."""
        reported_up_to = 0
        previous = None
        for declared in self._broken:
            if not (problem := declared.parsed.problem) or declared.start < reported_up_to:
                continue
            error = declared.report(problem)
            if self.source.encoding.is_guess and not error.location.text.isascii():
                error = replace(error, label="", advice=_NOT_UNICODE)
            if isinstance(problem, BadSyntax) and problem.ends:
                source, start, end = error.location
                if ending := re.compile(problem.ends).search(source.text, end):
                    reported_up_to = ending.end()
                    error = replace(error, location=Location(source, start, ending.end()))
            # Nothing can mention the second declaration of a name, so it needs no error of its own.
            name = declared.parsed.name
            fault = (declared.parsed.kind, name.text, error.message, error.advice) if name else None
            if not (error.advice and fault and fault == previous) or declared.parsed.names_meant:
                yield error
            previous = fault


def read_outline(source: Source, previous: Outline | None = None) -> Outline:
    """Declarations whose text is in `previous` are not parsed again."""
    notation = notation_of(source)
    if why_unread(source):
        return Outline(source, [], notation)
    with deep_recursion():
        reading = notation.read(source, previous.reading if previous else None)
    declarations = [
        new_tuple(Declared, (source, at, parsed)) for at, parsed in reading.declarations
    ]
    return Outline(source, declarations, notation, reading)


def why_unread(source: Source) -> Problem | None:
    """What keeps the whole file from being parsed."""
    start = Location(source, 0, 0)
    if source.encoding.is_guess and "\0" in source.text:
        advice = "it may not be a text file, or may be UTF-16 with more added. Save it as UTF-8"
        return BadSyntax(start, "this file is in no known encoding", advice=advice)
    if len(source.text) > MAX_FILE_LENGTH:
        message = f"this file is longer than {MAX_FILE_LENGTH:,} characters"
        return PastLimit(start, message, "split it up")
    return None


def _advice(again: Declared) -> str:
    node = again.parsed.declaration
    if isinstance(node, ast.Definition) and isinstance(node.value, ast.Lambda):
        return "a function has one equation: choose between patterns with `case`"
    return ""
