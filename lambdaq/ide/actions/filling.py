"""Puts a term in a hole's place."""

from lambdaq.ide.actions.action import Action, Kind
from lambdaq.ide.actions.context import ActionContext
from lambdaq.ide.actions.edit_builder import EditBuilder
from lambdaq.ide.actions.importing import trials
from lambdaq.ide.actions.terms import Term, Tightness
from lambdaq.ide.actions.trial import Trial
from lambdaq.syntax import ast


def filling(
    context: ActionContext, hole: ast.Hole, term: Term, verb: str = "Fill", kind: Kind = "quickfix"
) -> Action | None:
    """None if the term brings an error, or a size that does not fit."""
    found = tried_filling(context, hole, term)
    return found and found[0]._replace(title=f"{verb} with `{term.on_one_line}`", kind=kind)


def tried_filling(
    context: ActionContext, hole: ast.Hole, term: Term
) -> tuple[Action, Trial] | None:
    """Like `filling`, with the trial that the action has passed."""
    edits = EditBuilder(context).replace(hole, term).edits()
    action = Action(f"Fill with `{term.on_one_line}`", edits, refused_warnings=("bad-size",))
    return next(
        ((whole, trial) for whole, trial in trials(context, action) if trial.passes()), None
    )


def may_measure_at(context: ActionContext, hole: ast.Hole) -> bool:
    """True too where the program hides `discard`, which is what finds this out."""
    measuring = Term("let _ = discard () in ?", Tightness.OPEN)
    return not context.has_from_prelude("discard") or filling(context, hole, measuring) is not None
