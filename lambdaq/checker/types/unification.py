"""Makes one type fit another: equal in shape, with flags flowing from the given to the wanted.

Shapes are unified as in Robinson's algorithm (1965). Fitting `Qubit -> a` to `b -> Int` solves `a`
and `b`, and adds edges from the first arrow's flags to the second's. Parameters flow the other way.
"""

from lambdaq.checker.types.lattice import HOLDS_QUBIT, Flag, Reason
from lambdaq.checker.types.terms import (
    BASE_TYPES,
    MAX_TYPE_SIZE,
    QUBIT,
    Allowed,
    Con,
    Fun,
    Type,
    TypeTooLargeError,
    Var,
    holdings,
    open_parts,
    resolved,
)


class MismatchError(Exception):
    """The two types have different shapes."""


class InfiniteTypeError(MismatchError):
    """A type would have to contain itself."""


def flow(given: Type, wanted: Type, reason: Reason) -> bool:
    """A reusable function fits where a one-shot one is wanted, and a smaller effect a larger.

    True if flags were smeared: places that were made equal while their type was unknown have
    turned out to hold functions, and so have one set of flags between them.
    """
    smeared = False
    pending = [(given, wanted)]
    for _ in range(MAX_TYPE_SIZE):
        if not pending:
            return smeared
        given, wanted = pending.pop()
        if type(given) is Var and given.link:
            given = resolved(given)
        if type(wanted) is Var and wanted.link:
            wanted = resolved(wanted)
        if given is wanted:
            continue
        if type(wanted) is Var and not wanted.rigid:
            if _solve(wanted, given, reason):
                smeared |= wanted.shared
                pending.append((given, wanted))
        elif type(given) is Var and not given.rigid:
            if _solve(given, wanted, reason):
                smeared |= given.shared
                pending.append((given, wanted))
        elif type(given) is Con and type(wanted) is Con and given.constructor is wanted.constructor:
            if given.constructor.has_functions:
                pending += zip(wanted.arguments, given.arguments, strict=True)
            position = len(given.arguments)
            while (position := position - 1) >= 0:
                pending.append((given.arguments[position], wanted.arguments[position]))
        elif type(given) is Fun and type(wanted) is Fun:
            given.holds.flow_to(wanted.holds, reason)
            given.effect.flow_to(wanted.effect, reason)
            pending += ((given.result, wanted.result), (wanted.parameter, given.parameter))
        else:
            raise MismatchError
    raise TypeTooLargeError


def skeleton(type_: Type, level: int) -> Type:
    """Where the type has its functions, and no more: all else is unknown, and the flags are new."""
    type_ = resolved(type_)
    if isinstance(type_, Fun):
        parameter = skeleton(type_.parameter, level)
        return Fun(parameter, skeleton(type_.result, level), Flag(level), Flag(level))
    if isinstance(type_, Con):
        arguments = [skeleton(argument, level) for argument in type_.arguments]
        if not all(isinstance(argument, Var) for argument in arguments):
            return Con(type_.constructor, arguments)
    return Var(level)


def restrict(type_: Type, allowed: Allowed) -> None:
    """Requires the type to be one of a few base types."""
    type_ = resolved(type_)
    if not isinstance(type_, Var):
        if type_ not in allowed:
            raise MismatchError
    elif type_.rigid:
        if not (type_.allowed and type_.allowed <= allowed):
            raise MismatchError
    else:
        left = allowed & (type_.allowed or allowed)
        if not left:
            raise MismatchError
        type_.allowed = left
        if len(left) == 1:
            (type_.link,) = left


def flow_holdings(type_: Type, target: Flag, reason: Reason) -> None:
    """Makes `target` include whatever a value of the type holds."""
    qubit, flags = holdings(type_)
    if qubit:
        target.include(HOLDS_QUBIT, reason)
    for flag in flags:
        flag.flow_to(target, reason)


def keep_at_level(type_: Type, level: int) -> None:
    """Stops any `let` deeper than `level` from generalising a part of the type."""
    for part in open_parts(type_):
        if isinstance(part, Var):
            _lift(part, level)
        else:
            part.holds.level = min(part.holds.level, level)
            part.effect.level = min(part.effect.level, level)


def _lift(variable: Var, level: int) -> None:
    if variable.level > level:
        variable.level = level
        if variable.flag:
            variable.flag.level = level


def _solve(variable: Var, solution: Type, reason: Reason) -> bool:
    """Links the variable. True if it got flags of its own, which have yet to be related."""
    if variable.allowed:
        restrict(solution, variable.allowed)
    if solution in BASE_TYPES:
        variable.link = solution
        if variable.flag and solution is QUBIT:
            variable.flag.include(HOLDS_QUBIT, reason)
        return False
    has_functions = False
    for part in open_parts(solution):
        if type(part) is Var:
            if part is variable:
                raise InfiniteTypeError
            _lift(part, variable.level)
            part.shared = True
        else:
            has_functions = True
    variable.link = _with_new_flags(solution, variable.level) if has_functions else solution
    if variable.flag:
        flow_holdings(variable.link, variable.flag, reason)
    return has_functions


def _with_new_flags(type_: Type, level: int) -> Type:
    """So that `[H, peek]` can have measuring elements without making `H` a measurement."""
    type_ = resolved(type_)
    if isinstance(type_, Fun):
        parameter = _with_new_flags(type_.parameter, level)
        return Fun(parameter, _with_new_flags(type_.result, level), Flag(level), Flag(level))
    if isinstance(type_, Con) and type_.arguments:
        return Con(type_.constructor, [_with_new_flags(part, level) for part in type_.arguments])
    return type_
