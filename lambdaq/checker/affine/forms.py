"""Linear forms: a whole number plus whole multiples of variables, such as `2 * n + 1`."""

from collections.abc import Callable, Mapping
from itertools import count
from math import gcd
from operator import attrgetter

# No list is this long, and constants that square themselves would soon fill the memory.
MAX_BITS = 64

_ages = count()
by_age = attrgetter("age")


def now() -> int:
    """A moment that is later than the `age` of every variable so far."""
    return next(_ages)


class Variable:
    """An unknown whole number. A `natural` one is not negative.

    A `rigid` one belongs to a signature, so a caller may give it any value.
    """

    __slots__ = ("age", "form", "name", "natural", "rigid")

    def __init__(self, name: str = "", *, natural: bool = False, rigid: bool = False) -> None:
        self.age = now()
        self.name = name
        self.natural = natural
        self.rigid = rigid
        self.form = Form(0, {self: 1})


class Form:
    """A linear form. It never changes, and no coefficient in `terms` is zero."""

    __slots__ = ("constant", "terms", "variable")

    def __init__(self, constant: int, terms: Mapping[Variable, int] | None = None) -> None:
        self.constant = constant
        self.terms = terms or {}
        # Set if the form is nothing but a variable.
        self.variable: Variable | None = None
        if not constant and terms and len(terms) == 1 and 1 in terms.values():
            (self.variable,) = terms

    def __add__(self, other: "Form | int") -> "Form":
        return self._plus(other, 1)

    def __sub__(self, other: "Form | int") -> "Form":
        return self._plus(other, -1)

    def __mul__(self, factor: int) -> "Form":
        if factor == 1:
            return self
        terms = {v: c * factor for v, c in self.terms.items()} if factor else None
        return Form(self.constant * factor, terms)

    def __neg__(self) -> "Form":
        return self * -1

    def __eq__(self, other: object) -> bool:
        return type(other) is Form and self.constant == other.constant and self.terms == other.terms

    def __hash__(self) -> int:
        return hash((self.constant, frozenset(self.terms.items())))

    @property
    def content(self) -> int:
        """The greatest common divisor of the coefficients."""
        return gcd(*self.terms.values())

    @property
    def is_huge(self) -> bool:
        bits = abs(self.constant)
        for coefficient in self.terms.values():
            bits |= abs(coefficient)
        return bits.bit_length() > MAX_BITS

    def divided(self, divisor: int) -> "Form":
        """The constant is rounded down. The coefficients must divide exactly."""
        return Form(self.constant // divisor, {v: c // divisor for v, c in self.terms.items()})

    def without(self, variable: Variable) -> "Form":
        terms = dict(self.terms)
        terms.pop(variable, None)
        return Form(self.constant, terms)

    def solved_for(self, variable: Variable) -> "Form":
        """The value of the variable where the form is zero. Its coefficient must be 1 or -1."""
        return self.without(variable) * -self.terms[variable]

    def substituted(self, values: Mapping[Variable, "Form"]) -> "Form":
        """All at once, so a value may mention the variable that it replaces."""
        if self.variable:
            return values.get(self.variable, self)
        if not values or values.keys().isdisjoint(self.terms):
            return self
        if len(self.terms) == 1:
            [(variable, coefficient)] = self.terms.items()
            value = values[variable] if coefficient == 1 else values[variable] * coefficient
            return value._plus(self.constant, 1) if self.constant else value
        total = Form(self.constant, {v: c for v, c in self.terms.items() if v not in values})
        for variable, coefficient in self.terms.items():
            if variable in values:
                total = total._plus(values[variable], coefficient)
        return total

    def value(self, point: Mapping[Variable, int]) -> int:
        """Variables that the point lacks are zero."""
        return self.constant + sum(c * point.get(v, 0) for v, c in self.terms.items())

    def is_older_than(self, moment: int) -> bool:
        return all(variable.age < moment for variable in self.terms)

    def text(self, name_of: Callable[[Variable], str] = attrgetter("name")) -> str:
        """As a size is written: what is added comes before what is taken away."""
        parts = [(self.terms[v], name_of(v)) for v in sorted(self.terms, key=by_age)]
        parts += [(self.constant, "")] if self.constant or not parts else []
        text = ""
        for factor, name in sorted(parts, key=lambda part: part[0] < 0):
            size = abs(factor)
            term = str(size) if not name else name if size == 1 else f"{size} * {name}"
            if text or (factor < 0 and name):
                text = f"{text or 0} {'-' if factor < 0 else '+'} {term}"
            else:
                text = f"-{term}" if factor < 0 else term
        return text

    def _plus(self, other: "Form | int", factor: int) -> "Form":
        if isinstance(other, int):
            return Form(self.constant + factor * other, self.terms)
        if not other.terms:
            return Form(self.constant + factor * other.constant, self.terms)
        terms = dict(self.terms)
        for variable, coefficient in other.terms.items():
            if total := terms.get(variable, 0) + factor * coefficient:
                terms[variable] = total
            else:
                del terms[variable]
        return Form(self.constant + factor * other.constant, terms)


ZERO = Form(0)
