"""The last version of a file that was checked in full, and what has changed since."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from lambdaq.checker.resolve.environment import Environment, Global, Missing, TypeMeaning
from lambdaq.workspace.groups import Group, GroupKey
from lambdaq.workspace.outline import Outline


class Baseline(NamedTuple):
    """Its groups, each after those that it needs, and all the answers that they were given."""

    outline: Outline
    groups: Mapping[GroupKey, Group]
    values: Mapping[str, Global | Missing]
    types: Mapping[str, TypeMeaning | Missing]

    def names_in_doubt(self, outline: Outline, environment: Environment) -> set[str]:
        """Those that may mean something else in a later version, before any of it is checked.

        A name that was missing is not looked for, since it may be a slip that has been mended.
        """
        doubted = set(_edited_names(self.outline, outline))
        own = self.outline.definitions, self.outline.signatures
        for name in set(self.values).difference(*own, doubted):
            before = self.values[name]
            if isinstance(before, Missing) or environment.value(name) is not before:
                doubted.add(name)
        for name, meaning in self.types.items():
            if isinstance(meaning, Missing) or environment.type(name) is not meaning:
                doubted.add(name)
        return doubted


def _edited_names(before: Outline, after: Outline) -> Iterator[str]:
    """A name that is declared twice counts too, since the two may have changed places."""
    repeats = [again.parsed for again, _ in (*before.repeats, *after.repeats)]
    return (parsed.name.text for parsed in (*before.texts ^ after.texts, *repeats) if parsed.name)
