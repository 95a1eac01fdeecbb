"""Finds the arms of a `case` that can never match.

This is usefulness, from Maranget's "Warnings for pattern matching" (2007): a row of patterns is
useful if some value matches it and no row above it. All rows are judged at once. The values are
divided by the form of their first column, again and again, and each part keeps the rows that can
match in it. The first row of any part is useful. On two bits:

    (0, _)    first column 0: rows 1 and 3, and row 1 takes every value
    (1, 0)    first column 1: rows 2 and 3; then second column 0: rows 2 and 3
    (_, 0)

Row 3 is first in no part, so it can never match.
"""

from collections.abc import Hashable, Iterator
from typing import NamedTuple

from lambdaq.checker.analyses.pattern_matrices import BIT_FORMS, LIST_FORMS, Cell, Shape, cell_of
from lambdaq.checker.errors.lints import UnreachableArm
from lambdaq.checker.typed import Typed
from lambdaq.checker.types.terms import BIT, resolved
from lambdaq.syntax import ast

# For one `case`. A step is a row in a part, and there can be exponentially many parts.
MAX_STEPS = 50_000


class _Row(NamedTuple):
    arm: ast.Arm
    cells: list[Cell]


def unreachable_arms(typed: Typed) -> Iterator[UnreachableArm]:
    """The definition must be free of errors."""
    for node in typed.types if ast.Case in typed.forms else ():
        if isinstance(node, ast.Case):
            yield from (UnreachableArm(arm.span) for arm in _useless_arms(typed, node))


def _useless_arms(typed: Typed, case: ast.Case) -> list[ast.Arm]:
    """There are none if the steps run out, as any arm might yet have proved useful."""
    whole = [_Row(arm, [cell_of(arm.pattern, sized_at_run_time=False)]) for arm in case.arms]
    useful: set[ast.Arm] = set()
    steps = 0
    pending = [whole]
    while pending:
        rows = pending.pop()
        useful.add(rows[0].arm)
        # A row matters only while it, or one below it, is in doubt.
        while rows and rows[-1].arm in useful:
            rows.pop()
        if rows and any(rows[0].cells):
            for part in _parts(typed, rows):
                if (steps := steps + len(part)) > MAX_STEPS:
                    return []
                pending.append(part)
    return [arm for arm in case.arms if arm not in useful]


def _parts(typed: Typed, rows: list[_Row]) -> Iterator[list[_Row]]:
    """The specialised matrix of each form in the first column, and the default one for the rest."""
    heads: dict[Hashable, Shape] = {}
    by_form: dict[Hashable, list[_Row]] = {}
    wildcards = []
    for row in rows:
        if head := row.cells[0]:
            heads[head.form] = head
            by_form.setdefault(head.form, []).append(row)
        else:
            wildcards.append(row)
    for form, head in heads.items():
        matching = sorted([*by_form[form], *wildcards], key=lambda row: row.arm.span)
        yield [_specialised(row, len(head.fields)) for row in matching]
    if wildcards and not _are_all_forms(typed, list(heads.values())):
        yield [_specialised(row, 0) for row in wildcards]


def _specialised(row: _Row, arity: int) -> _Row:
    head, *rest = row.cells
    return _Row(row.arm, [*(head.fields if head else [None] * arity), *rest])


def _are_all_forms(typed: Typed, heads: list[Shape]) -> bool:
    """Whether a value of their type must have the form of one of these, which are distinct."""
    if not heads:
        return False
    match heads[0].node:
        case ast.ConstructorPattern(name=name):
            data = typed.globals[name].data
            assert data
            return len(heads) == len(data.variants)
        case ast.LiteralPattern() as literal:
            return resolved(typed.types[literal]) is BIT and len(heads) == len(BIT_FORMS)
    return heads[0].form not in LIST_FORMS or len(heads) == len(LIST_FORMS)
