"""The prelude of a notation other than lambdaQ. It is written in lambdaQ, over lambdaQ's own."""

from collections.abc import Iterator
from functools import cache
from pathlib import Path

from lambdaq import dialects
from lambdaq.checker.environment import Global, Missing
from lambdaq.dialects.notation import Notation
from lambdaq.source import Source, read_source
from lambdaq.workspace.module import Module, prelude
from lambdaq.workspace.outline import read_outline


class NotationPrelude(Module):
    """Programs see only the notation's built-in names, of this file and of lambdaQ's prelude."""

    def __init__(self, notation: Notation) -> None:
        assert notation.prelude_file
        self._serves = notation
        path = Path(dialects.__file__).with_name(notation.prelude_file)
        source = Source(path.name, read_source(path).text, path)
        super().__init__(f"<{notation.name} prelude>", read_outline(source))

    @property
    def is_prelude(self) -> bool:
        return True

    def helper(self, name: str) -> Global | Missing:
        """Any name of the two preludes, as a lowering may mention it."""
        return self._declared_value(name) or prelude().value(name)

    def own_value(self, name: str) -> Global | Missing | None:
        if name in self._serves.built_ins:
            found = self.helper(name)
            return found if isinstance(found, Global) else None
        if not (text := self._serves.generated(name)):
            return None
        if name not in self.outline.definitions:
            generated = read_outline(Source(name, text)).definitions[name]
            self.outline.definitions.setdefault(name, generated)
        return self.result(name).meaning

    def own_value_names(self) -> Iterator[str]:
        return filter(self.own_value, sorted(self._serves.built_ins))

    def own_type_names(self) -> Iterator[str]:
        return filter(self._serves.built_ins.__contains__, self.outline.types)


@cache
def prelude_of(notation: Notation) -> NotationPrelude:
    return NotationPrelude(notation)
