"""All that the checker may ask about the world outside the declaration in hand."""

from typing import NamedTuple, Protocol, TypeAlias

from lambdaq.base.diagnostics import Problem
from lambdaq.base.source import Span
from lambdaq.checker.errors.general import AmbiguousName, UnknownName
from lambdaq.checker.errors.qualifiers import ForgottenQualifier, NotDeclared, UnknownQualifier
from lambdaq.checker.types.schemes import Scheme
from lambdaq.checker.types.shapes import Summary
from lambdaq.checker.types.symbols import Symbol
from lambdaq.checker.types.terms import TypeConstructor
from lambdaq.checker.types.written import Alias
from lambdaq.syntax.ast import qualifier_of

# Before a name, asks for a constructor. Asking for a definition would check it, and in `F F = 1`
# that is the very check that is asking.
IN_PATTERN = "|"


class Global(NamedTuple):
    """A top-level definition, or a constructor of the type `data`."""

    symbol: Symbol
    scheme: Scheme
    data: TypeConstructor | None = None
    # None if its type says all that is known of its sizes.
    sizes: Summary | None = None


class Missing(NamedTuple):
    """Why a name has no meaning. If `excused`, an import that may declare it has its own error."""

    suggestion: str | None = None
    rival_files: tuple[str, ...] = ()
    excused: bool = False
    # It was asked for as a constructor.
    is_definition: bool = False
    # The file behind its qualifier, or behind the one that it should have.
    file: str = ""
    # Its qualifier is unknown, but is the name of something else, as in `H.X`.
    qualifier_is_a_name: bool = False

    def problems(self, at: Span, name: str, noun: str) -> list[Problem]:
        if self.rival_files:
            return [AmbiguousName(at, name, self.rival_files)]
        return [] if self.excused else [self._unknown(at, name, noun)]

    def _unknown(self, at: Span, name: str, noun: str) -> UnknownName:
        if self.file:
            kind = NotDeclared if qualifier_of(name) else ForgottenQualifier
            return kind(at, name, noun, self.suggestion, file=self.file)
        if qualifier_of(name):
            may_compose = self.qualifier_is_a_name and noun == "name"
            return UnknownQualifier(at, name, noun, self.suggestion, may_compose=may_compose)
        return UnknownName(at, name, noun, self.suggestion)


TypeMeaning: TypeAlias = TypeConstructor | Alias


class Environment(Protocol):
    def value(self, name: str) -> Global | Missing: ...

    def type(self, name: str) -> TypeMeaning | Missing: ...

    def operator(self, symbol: str) -> Global:
        """The prelude's function for an operator, which no declaration can hide."""
