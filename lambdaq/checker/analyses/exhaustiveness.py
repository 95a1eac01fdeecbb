"""Finds values that no pattern matches.

The method is that of Maranget, "Warnings for pattern matching" (2007). The patterns are the rows of
a matrix, which is specialised by each form that its first column could take. For the arms `(0, _)`
and `(_, [])` on a bit and a list, the first column is 0 or 1. Under 0 a row of wildcards is left,
so all is covered. Under 1 only `[]` is, so `(1, _ :: _)` is missing.
"""

from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from itertools import count
from typing import Any, NamedTuple

from lambdaq.base.diagnostics import PastLimit, Problem
from lambdaq.base.source import Span
from lambdaq.checker.analyses.pattern_matrices import BIT_FORMS, LIST_FORMS, Cell, Shape, cell_of
from lambdaq.checker.errors.general import MissingCase, Witness
from lambdaq.checker.typed import Typed
from lambdaq.checker.types.terms import BIT, Var, resolved
from lambdaq.syntax import ast

_ANYTHING = Witness("_")
_MAX_EXAMPLES = 32
_MAX_STEPS = 200_000


class _Match(NamedTuple):
    at: Span
    rows: list[list[Cell]]
    in_case: bool


class _TooComplexError(Exception):
    pass


class _TypeNotKnownYetError(Exception):
    pass


class Exhaustiveness:
    """The check for missing cases in one definition.

    Matches wait here until their types are known, since `0` and `1` cover only a `Bit`.
    """

    def __init__(self, typed: Typed, problems: list[Problem]) -> None:
        self._typed = typed
        self._problems = problems
        self.waiting: list[_Match] = []
        self._steps = 0
        self._level = 0

    def require_case(self, case: ast.Case) -> None:
        rows = [[cell_of(arm.pattern, sized_at_run_time=False)] for arm in case.arms]
        self.waiting.append(_Match(Span(case.span.start, case.subject.extent.end), rows, True))

    def require_binding(self, pattern: ast.Pattern) -> None:
        if not ast.flat_binders(pattern) and (cell := cell_of(pattern, sized_at_run_time=True)):
            self.waiting.append(_Match(pattern.span, [[cell]], False))

    def settle(self, start: int, level: int) -> None:
        """Judges the matches from `start` on, before types deeper than `level` are generalised."""
        if len(self.waiting) == start:
            return
        matches, self.waiting[start:] = self.waiting[start:], []
        for match in matches:
            self._steps, self._level = 0, level
            try:
                if missing := self._missing(match.rows, 1):
                    witnesses = tuple([row[0] for row in missing])
                    is_complete = len(witnesses) < _MAX_EXAMPLES
                    self._problems.append(
                        MissingCase(match.at, witnesses, match.in_case, is_complete)
                    )
            except _TypeNotKnownYetError:
                self.waiting.append(match)
            except _TooComplexError:
                message = "these patterns are too intricate to check for missing cases"
                self._problems.append(PastLimit(match.at, message, "split the `case`"))

    def _missing(self, rows: list[list[Cell]], width: int) -> list[list[Witness]]:
        """Rows of values that none of `rows` matches."""
        self._steps += 1 + len(rows)
        if self._steps > _MAX_STEPS:
            raise _TooComplexError
        if not rows:
            return [[_ANYTHING] * width]
        if any(not any(row) for row in rows):
            return []
        heads = {row[0].form: row[0] for row in rows if row[0]}
        rest = [row[1:] for row in rows if not row[0]]
        forms = self._forms(heads, rest, width) if heads else None
        if forms is None:
            example = Witness(f"<{_other_than(heads)}>") if heads else _ANYTHING
            return [[example, *row] for row in self._missing(rest, width - 1)]
        missing: list[list[Witness]] = []
        qualifier = _qualifier_among(row[0].node for row in rows if row[0])
        for form, arity in forms.items():
            blanks: list[Cell] = [None] * arity
            matching = [
                [*(row[0].fields if row[0] else blanks), *row[1:]]
                for row in rows
                if not row[0] or row[0].form == form
            ]
            for row in self._missing(matching, arity + width - 1):
                text = _text(form, qualifier, [field.text for field in row[:arity]])
                missing.append([Witness(text, form, row[:arity]), *row[arity:]])
            if len(missing) >= _MAX_EXAMPLES:
                break
        return missing

    def _forms(
        self, heads: dict[Hashable, Shape], rest: list[list[Cell]], width: int
    ) -> Mapping[Any, int] | None:
        """Every form that the column's values can take, or None if they are endless."""
        head = next(iter(heads.values()))
        match head.node:
            case ast.ConstructorPattern(name=name):
                data = self._typed.globals[name].data
                assert data
                return data.variants
            case ast.LiteralPattern():
                type_ = resolved(self._typed.types[head.node])
                if _could_be_bit(type_) and len(heads) == 2 and self._missing(rest, width - 1):
                    assert isinstance(type_, Var)
                    if type_.level <= self._level:
                        raise _TypeNotKnownYetError
                    # Only as a Bit is this column covered, and nothing else has decided its type.
                    type_.link = BIT
                return BIT_FORMS if resolved(type_) is BIT else None
        return LIST_FORMS if head.form in LIST_FORMS else {head.form: len(head.fields)}


def _qualifier_among(patterns: Iterable[ast.Pattern]) -> str:
    """One that a constructor is written with. It serves for all the others of that type."""
    names = (p.name.text for p in patterns if isinstance(p, ast.ConstructorPattern))
    return next(filter(None, map(ast.qualifier_of, names)), "")


def _other_than(literals: Collection[Hashable]) -> str:
    if isinstance(next(iter(literals)), str):
        return next(f'"{"a" * n}"' for n in count() if "a" * n not in literals)
    return next(str(n) for n in count() if n not in literals)


def _could_be_bit(type_: object) -> bool:
    if not isinstance(type_, Var) or type_.rigid or type_.generic:
        return False
    return BIT in (type_.allowed or ())


def _text(form: Hashable, qualifier: str, fields: Sequence[str]) -> str:
    if form in ("(,)", "[,]"):
        opening, closing = "()" if form == "(,)" else "[]"
        return opening + ", ".join(fields) + closing
    atoms = [f"({field})" if _is_compound(field) else field for field in fields]
    if form not in ("::", "(::)"):
        return " ".join([ast.qualified(qualifier, str(form)), *atoms])
    head, tail = fields
    if tail.startswith("[") and not _is_compound(tail):
        return f"[{head}]" if tail == "[]" else f"[{head}, {tail[1:]}"
    return f"{atoms[0]} :: {tail}"


def _is_compound(text: str) -> bool:
    depth = 0
    for character in text:
        depth += (character in "([") - (character in ")]")
        if character == " " and depth == 0:
            return True
    return False
