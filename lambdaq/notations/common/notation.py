"""What differs between the notations that a file may be written in."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import ClassVar, NamedTuple

from lambdaq.base.diagnostics import Diagnostic
from lambdaq.base.source import Source
from lambdaq.base.tuples import new_tuple
from lambdaq.checker.types import printing
from lambdaq.checker.types.provenance import Restriction
from lambdaq.checker.types.schemes import Scheme
from lambdaq.checker.types.snapshots import Snapshot
from lambdaq.checker.types.terms import Type
from lambdaq.syntax.declarations import split_after_edit
from lambdaq.syntax.parser import Parsed, parse_declaration, parse_expression


class Placed(NamedTuple):
    """A declaration, and where it starts in its file."""

    start: int
    parsed: Parsed

    @property
    def text(self) -> str:
        return self.parsed.text


class Completion(NamedTuple):
    """An entry that is ready to run, and the definitions that it needs in place of the file's."""

    entry: Parsed
    definitions: Sequence[Placed] = ()


class Reading(ABC):
    """One version of a file, cut into declarations."""

    def __init__(self, source: Source, previous: "Reading | None") -> None:
        self.source = source
        # What is wrong with the declarations taken together.
        self.diagnostics: list[Diagnostic] = []
        self.declarations = self._read(previous)

    @abstractmethod
    def entry(self, expression: str, name: str) -> Parsed:
        """An expression in the file's scope, as the definition of `name`."""

    def spelt_out(self, expression: str) -> str:
        """The entry that an expression stands for."""
        return expression

    def completed(self, entry: Parsed, type_: Type) -> Completion | None:
        """What running an entry without errors takes beyond evaluating it, if anything."""
        return None

    @abstractmethod
    def _read(self, previous: "Reading | None") -> list[Placed]:
        """A declaration that the edit has not changed keeps its `Parsed`."""


class _NativeReading(Reading):
    def entry(self, expression: str, name: str) -> Parsed:
        return parse_expression(expression, name)

    def _read(self, previous: Reading | None) -> list[Placed]:
        text, before, earlier = self.source.text, "", []
        if isinstance(previous, _NativeReading):
            before, earlier = previous.source.text, previous.declarations
        first, last, pieces = split_after_edit(text, before, earlier)
        known = {parsed.text: parsed for _, parsed in earlier[first:last]}
        shift = len(text) - len(before)
        return [
            *earlier[:first],
            *[Placed(start, known.get(own) or parse_declaration(own)) for start, own in pieces],
            *[new_tuple(Placed, (start + shift, parsed)) for start, parsed in earlier[last:]],
        ]


class Notation:
    """A language that a file may be written in. This one is lambdaQ, and the others override it."""

    name: ClassVar[str] = "lambdaQ"
    reading: ClassVar[type[Reading]] = _NativeReading
    # A prelude of its own, which comes before lambdaQ's.
    prelude_file: ClassVar[Path | None] = None
    # With such a prelude, the only names of the two that a program sees.
    built_ins: ClassVar[frozenset[str]] = frozenset()
    # How it writes the types that lambdaQ has a name for.
    type_names: ClassVar[Mapping[str, str]] = {}
    # Whether an editor shows an implied discard as a diagnostic, and not as an inlay.
    hints_at_discards: ClassVar[bool] = False
    # Whether a drawing reports the heap and the garbage.
    counts_heap: ClassVar[bool] = False

    @property
    def is_native(self) -> bool:
        return self is LAMBDAQ

    def read(self, source: Source, previous: Reading | None = None) -> Reading:
        return self.reading(source, previous)

    def generated(self, name: str) -> str | None:
        """The lambdaQ definition of a built-in name of which there are too many to list."""
        return None

    def show_type(self, type_: Type) -> str:
        return printing.show_type(type_)

    def show_scheme(self, scheme: Scheme) -> str:
        return printing.show_scheme(scheme)

    def spell(self, types: Sequence[Snapshot]) -> list[str]:
        """Its `Speller`: the types of one message or result, with long ones cut short."""
        return printing.spell_types(types)

    def note_on(self, cause: Restriction) -> str:
        """What to say at the place that an unmet demand comes from."""
        return cause.message

    def reword(self, diagnostic: Diagnostic) -> Diagnostic:
        """The diagnostic with this notation's types and advice, worded from its problem."""
        return diagnostic


LAMBDAQ = Notation()
