"""Chooses the terms to offer at a hole.

A term's score is its cost, and more for each variable that it leaves unused. So `when b X q` comes
before `q` where nothing else uses `b`.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import NamedTuple

from lambdaq.checker.types.terms import LIST, QUBIT
from lambdaq.ide.actions.term_search import costs
from lambdaq.ide.actions.term_search.enumeration import closed, terms_by_cost
from lambdaq.ide.actions.term_search.goal import Goal
from lambdaq.ide.actions.term_search.pieces import Candidate, is_base, is_function
from lambdaq.ide.actions.term_search.rules import TUPLE
from lambdaq.ide.actions.term_search.samples import Samples
from lambdaq.ide.actions.term_search.scope import Search
from lambdaq.ide.actions.term_search.surroundings import (
    counterparts,
    is_in_base_case,
    is_whole_value,
)
from lambdaq.ide.actions.term_search.tables import Breadth, OutOfStepsError, Steps
from lambdaq.ide.actions.terms import Term
from lambdaq.ide.type_patterns import Formed, Shape

MAX_STEPS = 16_000
MAX_RESULTS = 5
_BREADTH = Breadth(alike=3, of_a_cost=16, speculation=4)
_MAX_CHECKS = 14
_MAX_COST = 40
# How much worse than the best a result may be, and one more while there are few for a gate.
_SLACK, _FEW = 2, 3
# Of results that differ only in the order of their words.
_MAX_REARRANGEMENTS = 2
# Of terms with the same sizes, after which the rest of those are not checked.
_MAX_REFUSED_ALIKE = 2


class Scored(NamedTuple):
    score: int
    cost: int
    candidate: Candidate


def best_terms(goal: Goal, accepts: Callable[[Term], bool]) -> list[Term]:
    """The best first. The smallest term is among them, since it is a place to start from."""
    ranking = Ranking(goal, _BREADTH, Steps(MAX_STEPS))
    results: list[Term] = []
    arrangements: Counter[tuple[str, ...]] = Counter()
    refused: Counter[Samples] = Counter()
    checks, best = 0, ranking.worst
    for score, _, candidate in ranking:
        words = tuple(sorted(re.findall(r"[^\s(),\[\]]+", candidate.term.text)))
        is_hopeless = candidate.samples and refused[candidate.samples] == _MAX_REFUSED_ALIKE
        if is_hopeless or arrangements[words] == _MAX_REARRANGEMENTS:
            continue
        checks += 1
        if accepts(candidate.term):
            results.append(candidate.term)
            arrangements[words] += 1
            best = min(best, score)
            is_short = len(results) < _FEW and _is_quantum(goal.shape)
            ranking.worst = best + _SLACK + is_short
        elif candidate.samples and not goal.samples:
            refused[candidate.samples] += 1
        if len(results) == MAX_RESULTS or checks == _MAX_CHECKS * (1 + goal.is_sampled):
            break
    smallest = ranking.smallest
    if smallest and smallest not in results and accepts(smallest):
        results[MAX_RESULTS - 1 :] = [smallest]
    return results


class Ranking:
    """The terms for a hole in order of score, as far as `worst` or until the steps run out."""

    def __init__(self, goal: Goal, breadth: Breadth, steps: Steps) -> None:
        self.worst = _MAX_COST + costs.UNUSED * len(goal.scope)
        # The cheapest so far that discards nothing.
        self.smallest: Term | None = None
        self._goal = goal
        self._terms_at = terms_by_cost(Search(goal, breadth, steps))
        self._idle = set(counterparts(goal.context, goal.hole))
        # An empty list costs little so that it can end a longer one.
        self._for_emptiness = 0 if is_in_base_case(goal.context, goal.hole) else costs.LESS_USUAL
        self._must_act = is_whole_value(goal.context, goal.hole) and _is_quantum(goal.shape)

    def __iter__(self) -> Iterator[Scored]:
        waiting: dict[int, list[Scored]] = defaultdict(list)
        with suppress(OutOfStepsError):
            for cost in range(1, _MAX_COST):
                if cost > self.worst:
                    return
                for candidate in self._terms_at(cost):
                    if scored := self._scored(candidate, cost):
                        waiting[scored.score].append(scored)
                yield from _in_order(waiting.pop(cost, []))
        for score in sorted(waiting):
            if score <= self.worst:
                yield from _in_order(waiting[score])

    def _scored(self, candidate: Candidate, cost: int) -> Scored | None:
        goal = self._goal
        if goal.samples and candidate.samples not in (None, goal.samples):
            return None
        if not (priced := closed(candidate, reversed(goal.owed), goal)):
            return None
        whole, discarding = priced
        if not (self.smallest or discarding):
            self.smallest = whole.term
        unused = sum(penalty for mark, penalty in goal.penalties.items() if not mark & whole.used)
        is_plain_tuple = whole.head is TUPLE and not re.search("[^,] ", whole.term.text)
        is_idle = self._must_act and (whole.is_bare or is_plain_tuple)
        is_idle = is_idle or whole.term.text in self._idle
        surcharge = costs.IDLE * is_idle + self._for_emptiness * (whole.term.text == "[]")
        return Scored(cost + discarding + unused + surcharge, cost, whole)


def _in_order(found: list[Scored]) -> list[Scored]:
    """Of terms with one score, those come first that earn it by using more."""

    def key(scored: Scored) -> tuple[int, int, int]:
        _, cost, candidate = scored
        return -cost, candidate.term.text.count("("), candidate.disorder

    return sorted(found, key=key)


def _is_quantum(shape: Shape) -> bool:
    """Whether it is a function, or is made of qubits alone."""
    if is_function(shape) or is_base(shape, QUBIT):
        return True
    is_collection = isinstance(shape, Formed) and (shape.is_tuple or shape.former is LIST)
    return isinstance(shape, Formed) and is_collection and all(map(_is_quantum, shape.arguments))
