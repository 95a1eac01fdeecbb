"""Types as text. A scheme prints as a signature that its definition would pass."""

from collections.abc import Iterator, Sequence
from itertools import count
from string import ascii_lowercase

from lambdaq.checker.lattice import MEASURES, TOUCHES, Flag
from lambdaq.checker.schemes import Demand, Scheme
from lambdaq.checker.types import (
    CLASSES,
    LIST,
    Allowed,
    Con,
    Fun,
    Type,
    Var,
    arrows,
    defaulted,
    holdings,
    is_linear,
    is_tuple,
    parts,
    resolved,
)

_LONGEST_IN_MESSAGE = 160


def show_types(*types: Type) -> list[str]:
    """For messages: the types share their variables' names, and open numbers show as defaults."""
    printer = _Printer(types)
    texts = [printer.text(type_) for type_ in types]
    return [t if len(t) <= _LONGEST_IN_MESSAGE else t[:_LONGEST_IN_MESSAGE] + "…" for t in texts]


def show_type(type_: Type) -> str:
    return show_types(type_)[0]


def show_scheme(scheme: Scheme) -> str:
    printer = _SchemePrinter(scheme)
    body = printer.text(scheme.type)
    constraints = [
        f"{name} {printer.text(variable)}"
        for variable in scheme.variables
        for name in printer.classes(variable)
    ]
    if len(constraints) > 1:
        return f"({', '.join(constraints)}) => {body}"
    return " => ".join([*constraints, body])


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


class _Printer:
    def __init__(self, types: Sequence[Type]) -> None:
        taken = {part.rigid for type_ in types for part in parts(type_) if isinstance(part, Var)}
        self._unused = (name for name in _variable_names() if name not in taken)
        self._names: dict[Var, str] = {}

    def text(self, type_: Type, given: bool = True) -> str:
        """`given` is false where the type is one that a caller supplies."""
        type_ = self._head(type_)
        if isinstance(type_, Var):
            if type_ not in self._names:
                self._names[type_] = type_.rigid or next(self._unused)
            return self._names[type_]
        if isinstance(type_, Fun):
            return self._chain(type_, given)
        if type_.constructor is LIST:
            return f"[{self.text(type_.arguments[0], given)}]"
        if is_tuple(type_):
            return f"({', '.join([self.text(item, given) for item in type_.arguments])})"
        return " ".join([type_.constructor.name, *[self._atom(a, given) for a in type_.arguments]])

    def _head(self, type_: Type) -> Type:
        type_ = resolved(type_)
        return type_ if isinstance(type_, Var) and type_.rigid else defaulted(type_)

    def _atom(self, type_: Type, given: bool) -> str:
        type_, text = self._head(type_), self.text(type_, given)
        applied = isinstance(type_, Con) and type_.arguments and not type_.constructor.built_in
        return f"({text})" if applied or isinstance(type_, Fun) else text

    def _chain(self, function: Fun, given: bool) -> str:
        words: list[str] = []
        earlier: list[Type] = []
        closing = ""
        for arrow in (chain := arrows(function)):
            if self._is_asserted_unitary(arrow, given):
                return "".join(words) + f"Unitary {self._atom(arrow.parameter, given)}" + closing
            if self._ends_chain(arrow, earlier, given):
                words, closing, earlier = [*words, "("], closing + ")", []
            parameter = self.text(arrow.parameter, not given)
            inner = self._head(arrow.parameter)
            if isinstance(inner, Fun) and not self._is_asserted_unitary(inner, not given):
                parameter = f"({parameter})"
            words += (parameter, " -o " if self._needs_mark(arrow, earlier, given) else " -> ")
            earlier.append(arrow.parameter)
        return "".join(words) + self.text(chain[-1].result, given) + closing

    def _needs_mark(self, arrow: Fun, earlier: Sequence[Type], given: bool) -> bool:
        return bool(arrow.holds.value) and not any(map(is_linear, earlier))

    def _ends_chain(self, arrow: Fun, earlier: Sequence[Type], given: bool) -> bool:
        return False

    def _is_asserted_unitary(self, arrow: Fun, given: bool) -> bool:
        return False


class _SchemePrinter(_Printer):
    def __init__(self, scheme: Scheme) -> None:
        super().__init__([scheme.type])
        self._scheme = scheme
        self._supplied = set(_supplied_flags(scheme.type))

    def classes(self, variable: Var) -> list[str]:
        if variable.allowed:
            return class_names(variable.allowed)
        return ["Classical"] if self._scheme.demands(variable.holds()) else []

    def _head(self, type_: Type) -> Type:
        type_ = resolved(type_)
        return type_ if type_ in self._scheme.variables else super()._head(type_)

    def _open_flags(self, types: Sequence[Type]) -> set[Flag]:
        return {f for type_ in types for f in holdings(type_)[1] if not self._scheme.demands(f)}

    def _needs_mark(self, arrow: Fun, earlier: Sequence[Type], given: bool) -> bool:
        if any(holdings(type_)[0] for type_ in earlier) or self._scheme.demands(arrow.holds):
            return False
        covered = self._open_flags(earlier)
        summary = self._scheme.flags.get(arrow.holds)
        if summary.least if summary else arrow.holds.value:
            return True
        if not given:
            return summary is not None and not covered
        return any(
            arrow.holds in self._scheme.reached(f)
            for f in self._supplied - covered
            if self._open(f)
        )

    def _open(self, flag: Flag) -> bool:
        return not self._scheme.demands(flag)

    def _ends_chain(self, arrow: Fun, earlier: Sequence[Type], given: bool) -> bool:
        implied = any(holdings(type_)[0] for type_ in earlier) or self._open_flags(earlier)
        return bool(implied and self._scheme.demands(arrow.holds))

    def _is_asserted_unitary(self, arrow: Fun, given: bool) -> bool:
        return (
            not given
            and self._scheme.demands(arrow.effect) == {Demand.UNITARY}
            and bool(self._scheme.demands(arrow.holds))
            and self.text(arrow.parameter, given) == self.text(arrow.result, given)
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


def _variable_names() -> Iterator[str]:
    for round_ in count():
        for letter in ascii_lowercase:
            yield letter + (str(round_) if round_ else "")
