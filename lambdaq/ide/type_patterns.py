"""Types that can be matched on trial. The checker's are solved in place, with no way back."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from lambdaq.checker.types.schemes import Scheme
from lambdaq.checker.types.terms import (
    BASE_TYPES,
    Allowed,
    Con,
    Type,
    TypeConstructor,
    Var,
    defaulted,
    is_linear,
    resolved,
    tuple_constructor,
)

ARROW = "->"
_BASES = {base.constructor: base for base in BASE_TYPES}

# What makes a type: a constructor, a variable of the signature, or ARROW.
Former: TypeAlias = TypeConstructor | Var | str


@dataclass(frozen=True, eq=False)
class Unknown:
    allowed: Allowed | None = None
    classical: bool = False


class Formed(NamedTuple):
    """A type with a known former. `linear` is what the former says, whatever its arguments hold."""

    former: Former
    arguments: tuple["Shape", ...] = ()
    linear: bool = False

    @property
    def is_tuple(self) -> bool:
        return self.former is tuple_constructor(len(self.arguments))


# A type without its flags. The checker's shapes, which hold sizes, are another thing.
Shape: TypeAlias = Unknown | Formed
Solution: TypeAlias = Mapping[Unknown, Shape]


def shape_of(type_: Type, variables: dict[Var, Shape]) -> Shape:
    """`variables` gains each one that is met for the first time."""
    type_ = resolved(type_)
    if isinstance(type_, Var):
        if type_ not in variables:
            variables[type_] = _variable(type_)
        return variables[type_]
    if isinstance(type_, Con):
        arguments = tuple([shape_of(argument, variables) for argument in type_.arguments])
        return Formed(type_.constructor, arguments, type_.constructor.holds_qubit)
    ends = shape_of(type_.parameter, variables), shape_of(type_.result, variables)
    return Formed(ARROW, ends, bool(type_.holds.value))


def instance_of(scheme: Scheme, variables: Mapping[Var, Shape]) -> Shape:
    fresh: dict[Var, Shape] = {}
    for variable in scheme.variables:
        summary = scheme.flags.get(variable.flag) if variable.flag else None
        fresh[variable] = Unknown(variable.allowed, bool(summary and summary.demand))
    return shape_of(scheme.type, {**variables, **fresh})


def solved(shape: Shape, solution: Solution) -> Shape:
    while isinstance(shape, Unknown) and shape in solution:
        shape = solution[shape]
    return shape


def uncurried(shape: Shape, solution: Solution) -> tuple[list[Shape], list[Shape]]:
    """The parameters, and what is left after none of them, after one, and so on."""
    parameters, results = [], [solved(shape, solution)]
    while isinstance(last := results[-1], Formed) and last.former == ARROW:
        parameters.append(last.arguments[0])
        results.append(solved(last.arguments[1], solution))
    return parameters, results


def holds_linear(shape: Shape, solution: Solution) -> bool:
    pending = [shape]
    while pending:
        if isinstance(part := solved(pending.pop(), solution), Formed):
            if part.linear:
                return True
            if isinstance(part.former, TypeConstructor):
                pending += [part.arguments[index] for index in part.former.held]
    return False


def occurs(unknown: Unknown, shape: Shape, solution: Solution) -> bool:
    pending = [shape]
    while pending:
        if (part := solved(pending.pop(), solution)) is unknown:
            return True
        pending += part.arguments if isinstance(part, Formed) else ()
    return False


def unified(first: Shape, second: Shape, solution: Solution) -> Solution | None:
    """The solution, extended so that the shapes are equal."""
    first, second = solved(first, solution), solved(second, solution)
    if first is second:
        return solution
    if isinstance(second, Unknown) and not (second.allowed and isinstance(first, Unknown)):
        return _with(second, first, solution)
    if isinstance(first, Unknown):
        return _with(first, second, solution)
    assert isinstance(second, Formed)
    if first.former != second.former:
        return None
    for pair in zip(first.arguments, second.arguments, strict=True):
        if (extended := unified(*pair, solution)) is None:
            return None
        solution = extended
    return solution


def _variable(variable: Var) -> Shape:
    if variable.rigid:
        return Formed(variable, (), is_linear(variable))
    return shape_of(defaulted(variable), {}) if variable.allowed else Unknown()


def _with(unknown: Unknown, shape: Shape, solution: Solution) -> Solution | None:
    refused = isinstance(shape, Formed) and (
        (unknown.allowed and not _is_among(shape.former, unknown.allowed))
        or (unknown.classical and holds_linear(shape, solution))
        or occurs(unknown, shape, solution)
    )
    return None if refused else {**solution, unknown: shape}


def _is_among(former: Former, allowed: Allowed) -> bool:
    if isinstance(former, Var):
        return bool(former.allowed and former.allowed <= allowed)
    return isinstance(former, TypeConstructor) and _BASES.get(former) in allowed
