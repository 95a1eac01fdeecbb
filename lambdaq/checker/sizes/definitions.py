"""Runs the pass on a group of definitions that have their types."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, NamedTuple

from lambdaq.base.diagnostics import Problem
from lambdaq.checker.sizes.skeletons import summary_of_written
from lambdaq.checker.typed import Checked
from lambdaq.checker.types.shapes import Summary
from lambdaq.checker.types.symbols import Symbol
from lambdaq.checker.types.terms import INT, Type, arrows, defaulted, parts
from lambdaq.checker.types.written import WrittenSignature
from lambdaq.syntax import ast

if TYPE_CHECKING:
    from lambdaq.checker.sizes.findings import Findings

_LIST_FORMS = frozenset({ast.List, ast.ListPattern, ast.ConsPattern})


class Sized(NamedTuple):
    """`problems` replace those that typing found. Without `findings`, nothing is proved."""

    summary: Summary | None
    findings: "Findings | None"
    problems: tuple[Problem, ...]


def written_summary(signature: WrittenSignature | None, *, is_written: bool) -> Summary | None:
    """None unless the signature has a size."""
    return signature and summary_of_written(
        signature.type, signature.numbers, is_written=is_written
    )


def check_sizes(
    group: Mapping[Symbol, Checked],
    written: Mapping[Symbol, Summary],
) -> dict[Symbol, Sized]:
    """`written` has the summaries of the signatures that have sizes."""
    results = {s: Sized(written.get(s), None, checked.problems) for s, checked in group.items()}
    bodies = {symbol: checked for symbol, checked in group.items() if checked.typed}
    if not any(s in written or _needs_analysis(checked) for s, checked in bodies.items()):
        return results
    # It is slow to import, and a small file may have no list.
    from lambdaq.checker.sizes.groups import analysed

    return results | {symbol: Sized(*found) for symbol, found in analysed(bodies, written).items()}


def _needs_analysis(checked: Checked) -> bool:
    """Only a list has a size, and only a whole number can become one."""
    assert checked.typed
    typed, scheme = checked.typed, checked.scheme
    return (
        any(target.scheme.has_list for target in typed.globals.values())
        or not _LIST_FORMS.isdisjoint(typed.forms)
        or scheme.has_list
        or bool(typed.sized_annotations)
        or _may_give_a_number(scheme.type)
    )


def _may_give_a_number(type_: Type) -> bool:
    chain = arrows(type_)
    return INT in map(defaulted, parts(chain[-1].result if chain else type_))
