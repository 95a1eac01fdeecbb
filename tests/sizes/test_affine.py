"""The solver, the facts and the join of branches, against trying every point of a box."""

import random
from itertools import product

import pytest

from lambdaq.checker.affine.conditions import (
    all_of,
    any_of,
    at_least,
    holds_at,
    is_zero,
    negation,
    not_negative,
)
from lambdaq.checker.affine.facts import NO_FACTS
from lambdaq.checker.affine.forms import Form, Variable
from lambdaq.checker.affine.hull import common_equations, projected
from lambdaq.checker.affine.solver import Failure, solve

VARIABLES = [Variable("k"), Variable("m", natural=True), Variable("n", natural=True)]
POINTS = [dict(zip(VARIABLES, p, strict=True)) for p in product(range(-3, 4), range(4), range(4))]
# With these the points are all that there are, so trying them settles every question.
BOX = [at_least(VARIABLES[0].form, -3), *[not_negative(-v.form + 3) for v in VARIABLES]]


def some_form(chance):
    factors = {v: chance.choice([-3, -2, -1, -1, 0, 0, 0, 1, 1, 2, 4]) for v in VARIABLES}
    return Form(chance.randint(-5, 5), {v: c for v, c in factors.items() if c})


def some_condition(chance, depth=2):
    """With the numbers of the points at which it holds, found by Python's own arithmetic."""
    kind = chance.randrange(6 if depth else 3)
    if kind < 3:
        form = some_form(chance)
        values = [form.constant + sum(c * p[v] for v, c in form.terms.items()) for p in POINTS]
        holds = {k for k, value in enumerate(values) if (value >= 0 if kind else value == 0)}
        return (not_negative if kind else is_zero)(form), holds
    (a, at_a), (b, at_b) = some_condition(chance, depth - 1), some_condition(chance, depth - 1)
    if kind == 3:
        return negation(a), set(range(len(POINTS))) - at_a
    return (all_of(a, b), at_a & at_b) if kind == 4 else (any_of(a, b), at_a | at_b)


def test_the_solver_finds_a_point_just_if_there_is_one():
    chance, answers = random.Random(0), []
    for _ in range(600):
        conditions, sets = zip(*[some_condition(chance) for _ in range(3)], strict=True)
        found, wanted = solve([*conditions, *BOX]), set.intersection(*sets)
        if found is Failure.IMPOSSIBLE:
            assert not wanted
        elif found is not Failure.UNSETTLED:
            assert POINTS.index(found) in wanted
        answers.append(found if isinstance(found, Failure) else None)
    assert answers.count(Failure.UNSETTLED) < 20
    assert min(answers.count(Failure.IMPOSSIBLE), answers.count(None)) > 150


def test_facts_prove_only_what_holds_and_allow_all_that_can():
    chance, proofs = random.Random(1), 0
    for _ in range(600):
        (a, at_a), (b, at_b), (claim, at_claim) = [some_condition(chance) for _ in range(3)]
        facts, known = NO_FACTS.given(a).given(b), at_a & at_b
        if known & at_claim:
            assert facts.allow(claim)
        if known and facts.prove(claim):
            proofs += 1
            assert known <= at_claim
        for point in (POINTS[k] for k in known):
            assert all(holds_at(condition, point) for condition in facts.conditions)
            assert all(point[v] == value.value(point) for v, value in facts.solved.items())
    assert proofs > 30


@pytest.mark.parametrize("seed", range(5))
def test_what_branches_have_in_common_holds_in_each(seed):
    chance = random.Random(seed)
    for _ in range(30):
        shared = some_form(chance)
        own = [some_form(chance) for _ in range(2)]
        branches = [[shared + form * 2, form] for form in own]
        common = common_equations(branches)
        for branch in branches:
            implied = [*common, *projected(branch, lambda v: v is not VARIABLES[0])]
            for point in POINTS:
                if not any(form.value(point) for form in branch):
                    assert not any(form.value(point) for form in implied)
        assert common or not shared.terms
