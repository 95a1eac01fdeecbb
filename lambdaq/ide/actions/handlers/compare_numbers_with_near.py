"""Compares two floats, or two complex numbers, with a tolerance.

Before:

    testSine = sin pi ‸== 0.0

After "Compare with `near`":

    testSine = near (sin pi) 0.0
"""

from collections.abc import Iterator

from lambdaq.checker.errors.lints import ExactComparison
from lambdaq.checker.types.terms import COMPLEX, FLOAT, defaulted
from lambdaq.ide.actions.action import Action
from lambdaq.ide.actions.comparisons import comparison_at
from lambdaq.ide.actions.context import ActionContext
from lambdaq.ide.actions.terms import Term, Tightness, call


def compare_numbers_with_near(context: ActionContext, problem: ExactComparison) -> Iterator[Action]:
    """`near` takes floats, so for complex numbers it is given their distance."""
    if not (comparison := comparison_at(context, problem.at)):
        return
    left, right = comparison.term(comparison.node.left), comparison.term(comparison.node.right)
    type_ = defaulted(context.typed.types[comparison.node.left])
    if type_ is FLOAT:
        arguments = [left, right]
    elif type_ is COMPLEX and context.has_from_prelude("magnitude"):
        difference = f"{left.text} - {right.at_least(Tightness.CALL)}"
        arguments = [call("magnitude", [Term(difference, Tightness.OPERATION)]), Term("0")]
    else:
        return
    if edits := comparison.as_call("near", arguments):
        yield Action("Compare with `near`", edits)
