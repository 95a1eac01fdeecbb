"""Adds the arms that a `case` lacks.

Before:

    first xs = ‸case xs of
      [] -> 0

After "Add the missing arm":

    first xs = case xs of
      [] -> 0
      x :: rest -> ?
"""

import re
from collections.abc import Iterator

from lambdaq.base.edits import Edit
from lambdaq.checker.errors.general import MissingCase, UnknownName
from lambdaq.checker.types.terms import is_linear
from lambdaq.ide.actions.action import Action
from lambdaq.ide.actions.context import ActionContext
from lambdaq.ide.actions.edit_builder import EditBuilder
from lambdaq.ide.actions.importing import trials
from lambdaq.ide.actions.naming import Namer
from lambdaq.ide.actions.trial import Trial
from lambdaq.syntax import ast

_WILDCARD = re.compile(r"(?<![\w'])_(?![\w'])")


def add_missing_case_arms(context: ActionContext, problem: MissingCase) -> Iterator[Action]:
    """The checker's patterns have `_` for their fields. A trial of them finds what to call each."""
    if not problem.in_case or not (case := _case_at(context, problem.at.start)):
        return

    def edits(patterns: list[str]) -> list[Edit]:
        return (
            EditBuilder(context).add_after(case.arms[-1], [f"{p} -> ?" for p in patterns]).edits()
        )

    title = "Add the missing arm" + "s" * (len(problem.patterns) > 1)
    unnamed = trials(context, Action(title, edits(list(problem.patterns))))
    module = min((trial for _, trial in unnamed), key=_unknown_names).module
    tried = ActionContext(module, module.outline.definitions[context.symbol.name])
    if longer := _case_at(tried, problem.at.start):
        arms = zip(problem.patterns, longer.arms[len(case.arms) :], strict=False)
        patterns = [_named(tried, example, arm) for example, arm in arms]
        yield Action(title, edits(patterns))


def _unknown_names(trial: Trial) -> int:
    return sum(error.code == UnknownName.code for error in trial.errors_in_edits())


def _case_at(context: ActionContext, start: int) -> ast.Case | None:
    root = context.declared.parsed.declaration
    cases = (node for node in (ast.walk(root) if root else ()) if isinstance(node, ast.Case))
    return next((case for case in cases if case.span.start == start), None)


def _named(context: ActionContext, example: str, arm: ast.Arm) -> str:
    types = [context.typed.types[binder] for binder in ast.binders(arm.pattern)]
    if not isinstance(arm.body, ast.Hole) or (example == "_" and not is_linear(types[0])):
        return example
    namer = Namer(context.names_taken(arm.body))
    names = [namer.for_type(type_) for type_ in types]
    if isinstance(arm.pattern, ast.ConsPattern) and example.endswith(":: _"):
        names[-1] = namer.like("rest")
    return _WILDCARD.sub(lambda _: names.pop(0), example)
