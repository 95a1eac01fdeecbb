"""Types as lambdaQ writes them. A scheme prints as a signature that its definition would pass."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from operator import attrgetter
from typing import TypeAlias, assert_never

from lambdaq.base.recursion import deep_recursion
from lambdaq.checker.types.lattice import MEASURES, TOUCHES, Flag
from lambdaq.checker.types.schemes import Demand, Scheme
from lambdaq.checker.types.snapshots import (
    Arrow,
    Constructed,
    OpenNumber,
    Snapshot,
    SnapshotTaker,
    Variable,
    snapshots,
)
from lambdaq.checker.types.symbols import Symbol
from lambdaq.checker.types.terms import (
    CLASSES,
    INT,
    Allowed,
    Con,
    Fun,
    Type,
    Var,
    arrows,
    defaulted,
    holdings,
    parts,
    resolved,
)

MAX_TYPE_TEXT = 160

# Gives the name to write for a `data` type.
NameOf: TypeAlias = Callable[[Symbol], str]
_AS_DECLARED: NameOf = attrgetter("name")


def spell_types(types: Sequence[Snapshot], name_of: NameOf = _AS_DECLARED) -> list[str]:
    """lambdaQ's own `Speller`. Open numbers show as their defaults."""
    with deep_recursion():
        return [shortened(type_text(type_, name_of), MAX_TYPE_TEXT) for type_ in types]


def shortened(text: str, length: int) -> str:
    return text if len(text) <= length else text[:length] + "…"


def show_types(*types: Type, name_of: NameOf = _AS_DECLARED) -> list[str]:
    """As in a message: the types share their variables' names, and long ones are cut short."""
    return spell_types(snapshots(*types), name_of)


def show_type(type_: Type) -> str:
    return show_types(type_)[0]


def type_text(type_: Snapshot, name_of: NameOf = _AS_DECLARED) -> str:
    match type_:
        case Variable(name):
            return name
        case OpenNumber():
            return type_.default
        case Constructed("[]", (element,), size=size):
            return f"[{type_text(element, name_of)}{size and f'; {size}'}]"
        case Constructed("()", items):
            return f"({', '.join([type_text(item, name_of) for item in items])})"
        case Constructed(name, arguments, symbol):
            head = name_of(symbol) if symbol else name
            return " ".join([head, *[_atom(argument, name_of) for argument in arguments]])
        case Arrow(parameter, result):
            left = (_atom if isinstance(parameter, Arrow) else type_text)(parameter, name_of)
            left = f"({type_.named} : {left})" if type_.named else left
            text = f"{left} {'-o' if type_.marked else '->'} {type_text(result, name_of)}"
            return f"({text})" if type_.starts_chain else text
        case _:
            assert_never(type_)


def _atom(type_: Snapshot, name_of: NameOf) -> str:
    applied = isinstance(type_, Constructed) and type_.arguments and type_.name not in ("[]", "()")
    text = type_text(type_, name_of)
    return f"({text})" if applied or isinstance(type_, Arrow) else text


def show_scheme(scheme: Scheme, name_of: NameOf = _AS_DECLARED) -> str:
    context, type_ = signature_parts(scheme)
    return context + type_text(type_, name_of)


def signature_parts(scheme: Scheme, *, with_integers: bool = False) -> tuple[str, Snapshot]:
    """The text of the constraints, with their `=>`, and the type that follows them.

    `with_integers`, each type of number that could be `Int` is.
    """
    taker = _SignatureTaker(scheme, with_integers)
    type_ = taker.take(scheme.type)
    constraints = [
        f"{name} {type_text(taker.take(variable))}"
        for variable in scheme.variables
        for name in taker.classes(variable)
    ]
    if len(constraints) > 1:
        return f"({', '.join(constraints)}) => ", type_
    return "".join(f"{constraint} => " for constraint in constraints), type_


def effect_of(scheme: Scheme) -> str:
    """What mentioning the definition and giving it all its arguments does, in words."""
    chain = arrows(scheme.type)
    own = [flag for flag in (scheme.effect, *[arrow.effect for arrow in chain]) if flag]
    bits = 0
    for flag in own:
        bits |= scheme.flags[flag].least if flag in scheme.flags else flag.value
    if bits & MEASURES:
        return "measuring"
    word = "unitary" if bits & TOUCHES else "classical"
    inherits = any(
        not scheme.demands(part.effect) and not scheme.reached(part.effect).isdisjoint(own)
        for arrow in chain
        for part in parts(arrow.parameter)
        if isinstance(part, Fun)
    )
    return f"{word}, plus the effect of the functions it is given" if inherits else word


def class_names(allowed: Allowed) -> list[str]:
    exact = [name for name, members in CLASSES.items() if members == allowed]
    return exact or ["Num", "Ord"]


class _Earlier:
    """What the parameters so far in a chain of arrows may hold."""

    def __init__(self) -> None:
        self.has_qubit = False
        self.open_flags: set[Flag] = set()


class _SignatureTaker(SnapshotTaker):
    """Marks a scheme's arrows by what it demands and promises, and not by what is known so far."""

    def __init__(self, scheme: Scheme, with_integers: bool) -> None:
        super().__init__([scheme.type], scheme.names)
        self._scheme = scheme
        self._variables = set(scheme.variables)
        if with_integers:
            self._variables -= {number for number in scheme.numbers if defaulted(number) is INT}
        self._demands = cache(scheme.demands)
        self._written_reusable: set[Flag] = set()
        # For each flag, what callers supply that flows into it and may be linear.
        self._sources: defaultdict[Flag, set[Flag]] = defaultdict(set)
        for supplied in filter(self._is_open, set(_supplied_flags(scheme.type))):
            for flag in scheme.reached(supplied):
                self._sources[flag].add(supplied)

    def classes(self, variable: Var) -> list[str]:
        if variable not in self._variables:
            return []
        if variable.allowed:
            return class_names(variable.allowed)
        return ["Classical"] if self._demands(variable.holds()) else []

    def _variable(self, variable: Var) -> Snapshot:
        return self._named(variable) if variable in self._variables else super()._variable(variable)

    def _function(self, function: Fun, given: bool, after_linear: bool = False) -> Snapshot:
        return self._chain(function, given, _Earlier())

    def _chain(self, type_: Type, given: bool, earlier: _Earlier) -> Snapshot:
        if not isinstance(arrow := resolved(type_), Fun):
            return self._part(arrow, given)
        if self._is_asserted_unitary(arrow, given):
            return Constructed("Unitary", (self._part(arrow.result, given),))
        if starts_chain := self._ends_chain(arrow, earlier):
            earlier = _Earlier()
        parameter = self._part(arrow.parameter, not given)
        marked = self._needs_mark(arrow, earlier, given)
        if not (marked or earlier.has_qubit or earlier.open_flags):
            self._written_reusable.add(arrow.holds)
        qubit, flags = holdings(arrow.parameter)
        earlier.has_qubit |= qubit
        earlier.open_flags.update(set(filter(self._is_open, flags)) - self._written_reusable)
        result = self._chain(arrow.result, given, earlier)
        one_shot, acts = bool(arrow.holds.value), bool(arrow.effect.value)
        return Arrow(parameter, result, one_shot, acts, marked, starts_chain)

    def _needs_mark(self, arrow: Fun, earlier: _Earlier, given: bool) -> bool:
        if earlier.has_qubit or self._demands(arrow.holds):
            return False
        summary = self._scheme.flags.get(arrow.holds)
        if summary.least if summary else arrow.holds.value:
            return True
        if not given:
            return summary is not None and not earlier.open_flags
        return not self._sources[arrow.holds] <= earlier.open_flags

    def _is_open(self, flag: Flag) -> bool:
        return not self._demands(flag)

    def _ends_chain(self, arrow: Fun, earlier: _Earlier) -> bool:
        implied = earlier.has_qubit or earlier.open_flags
        return bool(implied and self._demands(arrow.holds))

    def _is_asserted_unitary(self, arrow: Fun, given: bool) -> bool:
        return (
            not given
            and self._demands(arrow.effect) == {Demand.UNITARY}
            and bool(self._demands(arrow.holds))
            and type_text(self._part(arrow.parameter, not given))
            == type_text(self._part(arrow.result, given))
        )


def _supplied_flags(type_: Type) -> Iterator[Flag]:
    """The flags that say what a caller's values hold."""
    pending = [(type_, True)]
    while pending:
        part, given = pending.pop()
        part = resolved(part)
        if isinstance(part, Fun):
            pending += ((part.parameter, not given), (part.result, given))
            if not given:
                yield part.holds
        elif isinstance(part, Con):
            pending += [(argument, given) for argument in part.arguments]
        elif not part.allowed:
            yield part.holds()
