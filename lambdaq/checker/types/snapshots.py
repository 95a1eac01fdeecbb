"""Snapshots: types as immutable data, for problems to hold and for notations to spell.

The checker's own types go on changing after an error is found, and problems are cached. So a
problem holds a snapshot, taken at the moment of the error. That of `Qubit -> [a]` is

    Arrow(Constructed("Qubit"), Constructed("[]", (Variable("a"),)))
"""

import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import count
from string import ascii_lowercase
from typing import NamedTuple, TypeAlias

from lambdaq.checker.types.symbols import Symbol
from lambdaq.checker.types.terms import Con, Fun, Type, Var, is_linear, parts, resolved

# More than any message shows of a type.
MAX_PARTS = 400


class Variable(NamedTuple):
    name: str


class OpenNumber(NamedTuple):
    """A number whose type is not yet decided. `allowed` names the types that it may have."""

    allowed: frozenset[str]

    @property
    def default(self) -> str:
        return "Int" if "Int" in self.allowed else "Float"


class Constructed(NamedTuple):
    """A type constructor with its arguments. A list's is named `[]`, and a tuple's `()`."""

    name: str
    arguments: tuple["Snapshot", ...] = ()
    # Of a `data` type, since its name in a file depends on how that file imports it.
    symbol: Symbol | None = None
    # Of a list, as it is written.
    size: str = ""


class Arrow(NamedTuple):
    """The type of a function."""

    parameter: "Snapshot"
    result: "Snapshot"
    # Whether it is known to hold something linear, and to touch qubits.
    one_shot: bool = False
    acts: bool = False
    # Whether lambdaQ writes `-o`, which it leaves out where an earlier parameter implies it.
    marked: bool = False
    # Whether it is reusable though an earlier parameter implies otherwise, which takes brackets.
    starts_chain: bool = False
    # What sizes call the argument.
    named: str = ""


Snapshot: TypeAlias = Variable | OpenNumber | Constructed | Arrow

# Writes the types of one message in some notation. It gets them together, since the way to write
# one may depend on the others.
Speller: TypeAlias = Callable[[Sequence[Snapshot]], list[str]]

# Stands for the parts beyond MAX_PARTS.
ELIDED = Constructed("…")


def snapshots(*types: Type) -> list[Snapshot]:
    """For one message: the types share their variables' names, and each is kept to MAX_PARTS."""
    taker = SnapshotTaker(types, {})
    return [taker.take(type_, MAX_PARTS) for type_ in types]


def snapshot(type_: Type) -> Snapshot:
    return snapshots(type_)[0]


def whole_snapshot(type_: Type) -> Snapshot:
    return SnapshotTaker([type_], {}).take(type_)


def walk(root: Snapshot) -> Iterator[Snapshot]:
    """The snapshot and everything in it, from left to right."""
    pending = [root]
    while pending:
        yield (part := pending.pop())
        if isinstance(part, Constructed):
            pending += reversed(part.arguments)
        elif isinstance(part, Arrow):
            pending += (part.result, part.parameter)


class SnapshotTaker:
    """Takes snapshots of some types, in which each variable has one name throughout.

    Its methods' `given` is false where the type is one that a caller supplies.
    """

    def __init__(self, types: Sequence[Type], names: Mapping[str, Type | None]) -> None:
        """`names` are spoken for, each by the type that it gives."""
        taken = {part.rigid for type_ in types for part in parts(type_) if isinstance(part, Var)}
        taken.update(names)
        self._unused = (name for name in _variable_names() if name not in taken)
        self._names = {v: name for name, v in names.items() if isinstance(v, Var) and not v.rigid}
        self._room = 0

    def take(self, type_: Type, max_parts: int = sys.maxsize) -> Snapshot:
        self._room = max_parts
        taken = self._part(type_, True)
        if self._room <= 0:
            # A variable's name does not depend on how much is kept.
            for part in parts(type_):
                if isinstance(part, Var):
                    self._variable(part)
        return taken

    def _part(self, type_: Type, given: bool) -> Snapshot:
        if self._room <= 0:
            return ELIDED
        self._room -= 1
        type_ = resolved(type_)
        if isinstance(type_, Var):
            return self._variable(type_)
        if isinstance(type_, Con):
            return self._constructed(type_, given)
        return self._function(type_, given)

    def _variable(self, variable: Var) -> Snapshot:
        if variable.allowed and not variable.rigid:
            return OpenNumber(frozenset(type_.constructor.name for type_ in variable.allowed))
        return self._named(variable)

    def _named(self, variable: Var) -> Variable:
        if variable not in self._names:
            self._names[variable] = variable.rigid or next(self._unused)
        return Variable(self._names[variable])

    def _constructed(self, type_: Con, given: bool) -> Snapshot:
        arguments = []
        for argument in type_.arguments:
            arguments.append(self._part(argument, given))
            if arguments[-1] is ELIDED:
                break
        former = type_.constructor
        return Constructed(
            former.name, tuple(arguments), None if former.built_in else former.symbol
        )

    def _function(self, function: Fun, given: bool, after_linear: bool = False) -> Snapshot:
        parameter, rest = self._part(function.parameter, not given), resolved(function.result)
        if isinstance(rest, Fun) and self._room > 0:
            self._room -= 1
            result = self._function(rest, given, after_linear or is_linear(function.parameter))
        else:
            result = self._part(rest, given)
        one_shot, acts = bool(function.holds.value), bool(function.effect.value)
        return Arrow(parameter, result, one_shot, acts, marked=one_shot and not after_linear)


def _variable_names() -> Iterator[str]:
    for round_ in count():
        for letter in ascii_lowercase:
            yield letter + (str(round_) if round_ else "")
