"""Where a scheme's demands come from, so that an error at a call can point into the callee."""

from collections.abc import Mapping
from typing import NamedTuple

from lambdaq.base.source import Span
from lambdaq.checker.types.lattice import Flag
from lambdaq.checker.types.schemes import Scheme
from lambdaq.checker.types.symbols import Symbol


class SchemeFlag(NamedTuple):
    """A flag of a top-level scheme. Its position, unlike the flag itself, outlives an edit."""

    symbol: Symbol
    position: int


class Subject(NamedTuple):
    """What a message speaks of: a `phrase` such as "a superposition", a `name`, or both."""

    phrase: str = ""
    name: str = ""

    def __str__(self) -> str:
        return " ".join(filter(None, (self.phrase, self.name and f"`{self.name}`")))


class Restriction(NamedTuple):
    """What puts a limit on a flag: a copy, a drop, or the mention of a function that needs it.

    For a mention, `inherited` is the flag of that function's scheme which has the demand.
    """

    span: Span
    subject: Subject
    predicate: str
    inherited: SchemeFlag | Flag | None = None

    @property
    def message(self) -> str:
        return f"{self.subject} {self.predicate}"


class Mention(NamedTuple):
    """A name whose scheme has demands. It stands for the restriction on each copy of a flag.

    `symbol` is None for a local variable.
    """

    span: Span
    name: str
    symbol: Symbol | None
    scheme: Scheme
    copies: Mapping[Flag, Flag]

    def original(self, copy: Flag) -> Flag:
        return next(flag for flag, made in self.copies.items() if made is copy)

    def restriction(self, copy: Flag) -> Restriction:
        original = self.original(copy)
        position = list(self.scheme.flags).index(original)
        inherited = SchemeFlag(self.symbol, position) if self.symbol else original
        return Restriction(self.span, Subject(name=self.name), "needs that here", inherited)


def restriction_behind(
    start: Flag, restrictions: Mapping[Flag, Restriction | Mention]
) -> Restriction | None:
    """The nearest one that the flag flows to, followed into any local function."""
    queue, seen = [start], {start}
    for flag in queue:
        if isinstance(found := restrictions.get(flag), Mention):
            found = found.restriction(flag)
        onward = flag.targets()
        if found and isinstance(found.inherited, Flag):
            onward.insert(0, found.inherited)
        elif found:
            return found
        queue += [target for target in onward if target not in seen]
        seen.update(onward)
    return None
