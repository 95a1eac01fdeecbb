"""lambdaQ expressions as text, which is bracketed only where it must be."""

from collections.abc import Iterable, Sequence
from enum import IntEnum
from typing import NamedTuple


class Level(IntEnum):
    """How tightly an expression holds together."""

    OR = 1
    AND = 2
    COMPARISON = 3
    SUM = 4
    PRODUCT = 5
    NEGATION = 6
    POWER = 7
    CALL = 8
    ATOM = 9


_OPERATORS = {
    "||": Level.OR,
    "&&": Level.AND,
    **dict.fromkeys(("==", "!=", "<", "<=", ">", ">="), Level.COMPARISON),
    **dict.fromkeys("+-", Level.SUM),
    **dict.fromkeys("*/", Level.PRODUCT),
    "^": Level.POWER,
}


class Term(NamedTuple):
    """An expression, and the variables that it reads."""

    text: str
    level: Level = Level.ATOM
    reads: frozenset[str] = frozenset()

    def within(self, level: int) -> str:
        return self.text if self.level >= level else f"({self.text})"


ZERO, ONE = Term("0"), Term("1")


def variable(name: str) -> Term:
    return Term(name, reads=frozenset([name]))


def call(function: Term | str, *arguments: Term) -> Term:
    head = Term(function) if isinstance(function, str) else function
    if not arguments:
        return head
    words = [head.within(Level.CALL), *[argument.within(Level.ATOM) for argument in arguments]]
    return Term(" ".join(words), Level.CALL, _reads([head, *arguments]))


def binary(left: Term, operator: str, right: Term) -> Term:
    level = _OPERATORS[operator]
    groups_left = level not in (Level.COMPARISON, Level.POWER)
    text = (
        f"{left.within(level if groups_left else level + 1)} {operator} {right.within(level + 1)}"
    )
    return Term(text, level, left.reads | right.reads)


def negated(term: Term) -> Term:
    return Term(f"-{term.within(Level.POWER)}", Level.NEGATION, term.reads)


def list_of(items: Sequence[Term]) -> Term:
    return Term(listed([item.text for item in items]), reads=_reads(items))


def listed(items: Iterable[str]) -> str:
    return f"[{', '.join(items)}]"


def tupled(items: Sequence[str]) -> str:
    """One item stands for itself."""
    return items[0] if len(items) == 1 else f"({', '.join(items)})"


def _reads(terms: Iterable[Term]) -> frozenset[str]:
    return frozenset().union(*[term.reads for term in terms])
