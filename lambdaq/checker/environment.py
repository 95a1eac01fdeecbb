"""All that the checker may ask about the world outside the declaration in hand."""

from collections.abc import Iterable
from difflib import get_close_matches
from typing import NamedTuple, Protocol, TypeAlias

from lambdaq.checker.problems import AmbiguousName, UnknownName
from lambdaq.checker.schemes import Scheme
from lambdaq.checker.symbols import Symbol
from lambdaq.checker.types import TypeConstructor
from lambdaq.checker.written import Alias
from lambdaq.diagnostics import Problem
from lambdaq.source import Span


class Global(NamedTuple):
    """A top-level definition, or a constructor of the type `data`."""

    symbol: Symbol
    scheme: Scheme
    data: TypeConstructor | None = None


class Missing(NamedTuple):
    """Why a name has no meaning. If `excused`, an import that may declare it has its own error."""

    suggestion: str | None = None
    rival_files: tuple[str, ...] = ()
    excused: bool = False

    def problems(self, at: Span, name: str, noun: str) -> list[Problem]:
        if self.rival_files:
            return [AmbiguousName(at, name, self.rival_files)]
        return [] if self.excused else [UnknownName(at, name, noun, self.suggestion)]


TypeMeaning: TypeAlias = TypeConstructor | Alias


class Environment(Protocol):
    def value(self, name: str) -> Global | Missing: ...

    def type(self, name: str) -> TypeMeaning | Missing: ...

    def operator(self, symbol: str) -> Global:
        """The prelude's function for an operator, which no declaration can hide."""


def closest(name: str, candidates: Iterable[str]) -> str | None:
    """The candidate that `name` is most likely a misspelling of."""
    by_folded = {c.casefold(): c for c in sorted(candidates) if c != name}
    matches = get_close_matches(name.casefold(), by_folded, n=1, cutoff=0.7)
    return by_folded[matches[0]] if matches else None
