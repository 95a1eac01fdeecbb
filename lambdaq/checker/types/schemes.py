"""Polymorphic types. A scheme keeps, of the graph of flags, only what its users can observe.

What to generalise is found by levels, as in Rémy's extension of Hindley-Milner. In `twice f x = f
(f x)` the scheme keeps an edge from the effect of `f` to that of the last arrow, and a demand that
`f` be reusable. The flags in between are dropped.
"""

from collections.abc import Hashable, Mapping, Sequence
from enum import Enum, auto
from functools import cached_property
from typing import NamedTuple

from lambdaq.base.tuples import new_tuple
from lambdaq.checker.types.lattice import HOLDS_QUBIT, MEASURING, TOUCHES, Flag, Reason
from lambdaq.checker.types.terms import (
    BASE_TYPES,
    LIST,
    Con,
    Fun,
    Type,
    Var,
    open_parts,
    parts,
    resolved,
)

_BASE_TYPES_AS_THEY_ARE: dict[Type, Type] = {base: base for base in BASE_TYPES}


class Demand(Enum):
    """What a limit on a flag means to whoever passes it."""

    CLASSICAL_VALUE = auto()
    REUSABLE = auto()
    UNITARY = auto()
    CLASSICAL_FUNCTION = auto()

    @cached_property
    def mask(self) -> int:
        return TOUCHES if self is Demand.UNITARY else 0


class _Role(Enum):
    VARIABLE = auto()
    CLOSURE = auto()
    EFFECT = auto()


class FlagSummary(NamedTuple):
    least: int
    demand: Demand | None
    onward: tuple[Flag, ...]


class Instance(NamedTuple):
    """A copy of a scheme. `flags` and `variables` give the copy of each of the scheme's own."""

    type: Type
    flags: Mapping[Flag, Flag]
    variables: Mapping[Type, Type]


class Scheme:
    """A polymorphic type: its variables, its flags, and the edges and demands between them.

    `effect` is that of mentioning a top-level definition without parameters.
    """

    def __init__(
        self,
        type_: Type,
        variables: Sequence[Var] = (),
        flags: Mapping[Flag, FlagSummary] | None = None,
        effect: Flag | None = None,
    ) -> None:
        self.type = type_
        self.variables = variables
        self.flags = flags or {}
        self.effect = effect
        # The type variables that annotations in the body name, each with the one that it means
        # here, if any. A signature that used such a name for another would change the body's types.
        self.names: Mapping[str, Type | None] = {}
        # A run passes the types chosen for these, so that literals can take them.
        self.numbers = [variable for variable in variables if variable.allowed]
        # Each flag that has a demand, with the bits that it may have.
        self.limits = [(flag, s.demand.mask) for flag, s in self.flags.items() if s.demand]
        self._active = [(flag, s) for flag, s in self.flags.items() if s.least or s.onward]

    def instantiate(self, level: int, reason: Reason, *, local: bool = False) -> Instance:
        """A fresh copy, on which the caller must impose the `limits`.

        A local scheme's flags may still grow, so each flows into its copy.
        """
        flags: dict[Flag, Flag] = {}
        if not self.variables and not self.flags:
            return Instance(self.type, flags, {})
        copies = _BASE_TYPES_AS_THEY_ARE.copy()
        for flag in self.flags:
            flags[flag] = Flag(level)
        for variable in self.variables:
            fresh = copies[variable] = Var(level, variable.allowed)
            fresh.flag = variable.flag and flags.get(variable.flag)
        for flag, (least, _, onward) in self.flags.items() if local else self._active:
            if local:
                flag.flow_to(flags[flag])
            elif least:
                flags[flag].include(least, reason)
            for target in onward:
                flags[flag].flow_to(flags.get(target, target))
        return new_tuple(Instance, (_substitute(self.type, copies, flags), flags, copies))

    def numbers_in(self, instance: Instance) -> list[Type]:
        return [instance.variables[number] for number in self.numbers]

    @cached_property
    def has_list(self) -> bool:
        return LIST in [part.constructor for part in parts(self.type) if type(part) is Con]

    def reached(self, flag: Flag) -> set[Flag]:
        """The flag and all that it flows to."""
        found, pending = {flag}, [flag]
        while pending:
            if summary := self.flags.get(pending.pop()):
                fresh = set(summary.onward) - found
                found |= fresh
                pending += fresh
        return found

    def demands(self, flag: Flag) -> set[Demand]:
        summaries = map(self.flags.get, self.reached(flag))
        return {summary.demand for summary in summaries if summary and summary.demand}

    @cached_property
    def fingerprint(self) -> Hashable:
        """Equal for two top-level schemes exactly when no user can tell them apart."""
        flags = {flag: index for index, flag in enumerate(self.flags)}
        variables = {variable: index for index, variable in enumerate(self.variables)}
        shape: list[Hashable] = []
        for part in parts(self.type):
            if isinstance(part, Con):
                shape.append(part.constructor)
            elif isinstance(part, Fun):
                shape.append((flags[part.holds], flags[part.effect]))
            else:
                shape.append((variables[part], part.allowed, part.flag and flags.get(part.flag)))
        graph = [
            (least, demand, frozenset([flags[target] for target in onward]))
            for least, demand, onward in self.flags.values()
        ]
        return tuple(shape), tuple(graph), self.effect is None


def is_generalisable(type_: Type, level: int) -> bool:
    if type_ in BASE_TYPES:
        return False
    for part in open_parts(type_):
        if type(part) is Var and part.level > level:
            return True
        if type(part) is Fun and part.holds.level > level:
            return True
    return False


def generalise(type_: Type, level: int, effect: Flag | None = None) -> Scheme:
    """Quantifies over what was made deeper than `level` and has not escaped."""
    variables: dict[Var, None] = {}
    roles: dict[Flag, _Role] = {}
    for part in open_parts(type_):
        if type(part) is Var and part.level > level:
            part.generic = True
            variables[part] = None
            if not part.allowed:
                roles[part.holds()] = _Role.VARIABLE
        elif type(part) is Fun:
            roles[part.holds], roles[part.effect] = _Role.CLOSURE, _Role.EFFECT
    if effect:
        roles[effect] = _Role.EFFECT
    roles = {flag: role for flag, role in roles.items() if flag.level > level}
    flags = {flag: _summary(flag, roles, level) for flag in roles}
    return Scheme(type_, list(variables), flags, effect)


def anything() -> Scheme:
    """The type of a name that is broken, which causes no further error wherever it is used."""
    return generalise(Var(1), 0)


def _summary(flag: Flag, roles: Mapping[Flag, _Role], level: int) -> FlagSummary:
    onward = []
    masks = _kept_masks(flag)
    seen = {flag}
    pending = [flag]
    while pending:
        for _, target, _, _ in pending.pop().edges:
            if target in seen:
                continue
            seen.add(target)
            if target in roles or target.level <= level:
                onward.append(target)
            else:
                masks += _kept_masks(target)
                pending.append(target)
    role = roles[flag]
    least = flag.value & (MEASURING if role is _Role.EFFECT else HOLDS_QUBIT)
    # Where a limit is passed the error is reported once, and users are shown what was promised.
    for mask in flag.masks:
        least &= mask
    return FlagSummary(least, _demand(role, masks), tuple(onward))


def _kept_masks(flag: Flag) -> list[int]:
    return [mask for mask in flag.masks if not flag.value & ~mask] if flag.masks else []


def _demand(role: _Role, masks: Sequence[int]) -> Demand | None:
    if role is _Role.EFFECT:
        return Demand.CLASSICAL_FUNCTION if 0 in masks else Demand.UNITARY if masks else None
    # Any other mask only holds a body to its signature; the edges say the same to its users.
    if 0 in masks or TOUCHES in masks:
        return Demand.REUSABLE if role is _Role.CLOSURE else Demand.CLASSICAL_VALUE
    return None


def _substitute(type_: Type, copies: Mapping[Type, Type], flags: Mapping[Flag, Flag]) -> Type:
    """`copies` has the leaves that are known, which saves a call for each."""
    if type(type_) is Fun:
        parameter, result = type_.parameter, type_.result
        return Fun(
            copies.get(parameter) or _substitute(parameter, copies, flags),
            copies.get(result) or _substitute(result, copies, flags),
            flags.get(type_.holds, type_.holds),
            flags.get(type_.effect, type_.effect),
        )
    if type(type_) is Con and type_.arguments:
        arguments = []
        for part in type_.arguments:
            arguments.append(copies.get(part) or _substitute(part, copies, flags))
        return Con(type_.constructor, arguments)
    if type(type_) is Var and type_.link:
        return _substitute(resolved(type_), copies, flags)
    return copies.get(type_, type_)
