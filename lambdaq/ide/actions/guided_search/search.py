"""Finds a term for a hole with which the tests that reach it pass.

Candidates come from several sources, which take turns: the terms that Fill would offer, and the
circuits of each layout. Whatever passes is written into a copy of the file, checked and tested
there, so a result never rests on the short cuts that found it.
"""

import heapq
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import islice
from typing import NamedTuple, TypeAlias

from lambdaq.base.diagnostics import listed
from lambdaq.base.edits import Edit
from lambdaq.base.recursion import on_a_roomy_stack
from lambdaq.checker.types.symbols import Symbol
from lambdaq.checker.types.terms import FLOAT, INT
from lambdaq.ide.actions.context import ActionContext
from lambdaq.ide.actions.filling import tried_filling
from lambdaq.ide.actions.guided_search.constants import Constant, angles_for, numbers_in
from lambdaq.ide.actions.guided_search.judge import Judge, Outcome, OutOfTimeError, linked
from lambdaq.ide.actions.guided_search.layouts import layouts_of
from lambdaq.ide.actions.guided_search.reach import tests_leading_to
from lambdaq.ide.actions.guided_search.stand_in import passing_circuits
from lambdaq.ide.actions.term_search import costs
from lambdaq.ide.actions.term_search.goal import goal_at
from lambdaq.ide.actions.term_search.pieces import Piece
from lambdaq.ide.actions.term_search.ranking import Ranking
from lambdaq.ide.actions.term_search.tables import Breadth, Steps
from lambdaq.ide.actions.terms import Term
from lambdaq.ide.cursor import declaration_at
from lambdaq.ide.type_patterns import shape_of
from lambdaq.syntax import ast
from lambdaq.workspace.module import Module

SECONDS = 6
_BREADTH = Breadth(alike=12, of_a_cost=100, speculation=6)
_MAX_STEPS = 500_000
# All terms of one cost are listed at once, and meanwhile no circuit is tried.
_MAX_STEPS_BESIDE_CIRCUITS = 30_000
_STEPS_PER_CHECK = 1_000
# The price of listing a term, and of checking and compiling it, beside that of trying a circuit.
_STEPS_PER_CIRCUIT, _CIRCUITS_PER_TERM = 20, 12
# Fill's own first terms go ahead by this much, since they read best.
_HEAD_START = 250

# It gives a term that is worth a full trial, or None for a candidate that is not.
_Source: TypeAlias = Iterator[Term | None]


class Result(NamedTuple):
    """The term that was found, if any, the edits that write it, and what to tell the user."""

    term: str | None
    edits: Sequence[Edit]
    message: str


@on_a_roomy_stack
def fill_to_pass_tests(
    module: Module,
    offset: int,
    progress: Callable[[float], None] = lambda _: None,
    seconds: float = SECONDS,
) -> Result:
    """For the hole that starts at the offset. `progress` is told what part of the time is gone."""
    if not (found := _hole_at(module, offset)):
        return Result(None, (), "There is no hole here.")
    context, hole = found
    judge, tests, tried = Judge(seconds, progress), list[Symbol](), 0
    with suppress(OutOfTimeError):
        tests, obstacle = _tests_that_reach(context, hole, judge)
        if not tests:
            return Result(None, (), obstacle)
        for term in _candidates(context, hole, tests, judge):
            judge.check_time()
            tried += 1
            if term and (filled := tried_filling(context, hole, term)):
                action, trial = filled
                if passed := judge.passing(linked(trial.module, tests)):
                    return Result(term.on_one_line, action.edits, _success(tests, passed))
    return Result(None, (), _failure(tests, tried, judge))


def _hole_at(module: Module, offset: int) -> tuple[ActionContext, ast.Hole] | None:
    declared = declaration_at(module, offset)
    if not (declared and module.notation.is_native and declared.parsed.kind == "definition"):
        return None
    root = None if declared.parsed.problem else declared.parsed.declaration
    for node in ast.walk(root) if root else ():
        if isinstance(node, ast.Hole) and declared.start + node.span.start == offset:
            return ActionContext(module, declared), node
    return None


def _tests_that_reach(
    context: ActionContext, hole: ast.Hole, judge: Judge
) -> tuple[list[Symbol], str]:
    """Those whose runs come to the hole, and why there are none if so."""
    leading, here = tests_leading_to(context), context.declared.locate(hole.span)
    entries, reaching = linked(context.module, leading), []
    obstacle = "No test comes to this hole when it runs."
    for test in leading:
        outcome, error = judge.outcome(entries[test.name], to_the_end=True), judge.error
        if outcome is Outcome.UNFINISHED and error and error.location == here:
            reaching.append(test)
        elif outcome is Outcome.TOO_SLOW:
            obstacle = f"`{test.name}` takes too long to be run on many terms."
        elif error:
            cause = "at another hole" if outcome is Outcome.UNFINISHED else "with an error"
            obstacle = f"`{test.name}` stops {cause} before it comes to this hole."
    judge.outcomes.clear()
    return reaching, obstacle


def _candidates(
    context: ActionContext, hole: ast.Hole, tests: Sequence[Symbol], judge: Judge
) -> _Source:
    numbers = numbers_in(context.module, tests)
    angles = angles_for(numbers)
    goal = goal_at(context, hole, list(_literals(numbers, angles)), is_guided=True)
    layouts = layouts_of(goal)
    steps = _TimedSteps(_MAX_STEPS_BESIDE_CIRCUITS if layouts else _MAX_STEPS, judge)
    terms = (found.candidate.term for found in Ranking(goal, _BREADTH, steps))
    sources = [passing_circuits(goal, layout, tests, angles, judge) for layout in layouts]
    # The work that each source has done, counted in circuits. The least goes next.
    queue: list[tuple[float, int, _Source]] = [(-_HEAD_START, -1, terms)]
    queue += [(0, place, source) for place, source in enumerate(sources)]
    while queue:
        work, place, source = heapq.heappop(queue)
        before = steps.spent
        for candidate in islice(source, 1):
            yield candidate
            work += _CIRCUITS_PER_TERM if source is terms else 1
            work += (steps.spent - before) / _STEPS_PER_CIRCUIT
            heapq.heappush(queue, (work, place, source))


class _TimedSteps(Steps):
    """Steps that end with the judge's time."""

    def __init__(self, count: int, judge: Judge) -> None:
        super().__init__(count)
        self._judge = judge

    def spend(self, count: int = 1) -> None:
        if (self.spent + count) // _STEPS_PER_CHECK > self.spent // _STEPS_PER_CHECK:
            self._judge.check_time()
        super().spend(count)


def _literals(numbers: Sequence[Constant], angles: Sequence[Constant]) -> Iterator[Piece]:
    whole = dict.fromkeys([1, 2, *(n.value for n in numbers if isinstance(n.value, int))])
    for value in whole:
        yield Piece(str(value), shape_of(INT, {}), costs.LESS_USUAL, is_literal=True)
    for term, _, is_common in angles:
        cost = costs.UNUSUAL if is_common else costs.RARE
        yield Piece(term.text, shape_of(FLOAT, {}), cost, term.tightness, is_literal=True)


def _success(tests: Sequence[Symbol], passed: Sequence[str]) -> str:
    message = f"{_listed(passed)} now {'pass' if passed[1:] else 'passes'}."
    others = [test.name for test in tests if test.name not in passed]
    return f"{message} Another hole still stops {_listed(others)}." if others else message


def _failure(tests: Sequence[Symbol], tried: int, judge: Judge) -> str:
    if not tests or (Outcome.TOO_SLOW in judge.outcomes and len(judge.outcomes) == 1):
        return "The tests take too long to be run on many terms."
    names = _listed([test.name for test in tests])
    advice = "Write part of the term, or use Refine or Split, and search at a smaller hole."
    if Outcome.UNFINISHED in judge.outcomes:
        advice = "Another hole is in the way: fill that one first."
    return f"Found no term that passes {names}, among {tried:,} tried. {advice}"


def _listed(names: Sequence[str]) -> str:
    return f"{len(names)} tests" if len(names) > 3 else listed([f"`{name}`" for name in names])
