"""The sizes after a loop, where each turn changes them by a fixed amount.

One turn of `foldl (\\qs _ -> |0> :: qs) [a] items` takes 1 qubit to 2. So the guess is `1 + t`
after `t` turns, and a second analysis shows that a turn takes that to `1 + (t + 1)`.
"""

from collections.abc import Callable

from lambdaq.base.source import Span
from lambdaq.checker.affine.conditions import at_least
from lambdaq.checker.affine.forms import Form, Variable, now
from lambdaq.checker.sizes.analysis import Analysis
from lambdaq.checker.types.shapes import Items, Number, Record, Shape, substituted

_MAX_ROUNDS = 6


def after_loop(
    analysis: Analysis, times: Form, start: Shape, step: Callable[[Shape], Shape], at: Span
) -> Shape:
    if not analysis.facts.allow(at_least(times, 1)):
        return start
    # This forgets the items of a list that is written out, which the next turn may not have.
    turn, start = Variable(natural=True), substituted(start, {})
    invariant, mark = start, len(analysis.log)
    for round_ in range(_MAX_ROUNDS + 1):
        del analysis.log[mark:]
        if round_ == _MAX_ROUNDS:
            invariant = analysis.lose(invariant)
        expected = covering = substituted(invariant, {turn: turn.form + 1})
        with analysis.perhaps(), analysis.iterating():
            moment = now()
            analysis.learn(at_least(times, turn.form + 1))
            found = analysis.closed(step(analysis.opened(invariant, at)), moment)
            if round_ == 0 and (guess := _extrapolated(start, found, turn)) is not start:
                covering = substituted(guess, {turn: turn.form + 1})
            else:
                covering = analysis.joined(expected, found)
        if covering is expected:
            break
        invariant = substituted(covering, {turn: turn.form - 1})
    return analysis.opened(substituted(invariant, {turn: times}), at)


def _extrapolated(start: Shape, after: Shape, turn: Variable) -> Shape:
    """It is `start` itself if no size has moved by a constant."""
    match start, after:
        case Items(Form() as first, element, origin), Items(Form() as second):
            if (drift := second - first).constant and not drift.terms:
                return Items(first + turn.form * drift.constant, element, origin)
        case Number(first), Number(second):
            if (drift := second - first).constant and not drift.terms:
                return Number(first + turn.form * drift.constant)
        case Record(ours), Record(theirs) if len(ours) == len(theirs):
            pairs = [(a, _extrapolated(a, b, turn)) for a, b in zip(ours, theirs, strict=True)]
            if any(old is not new for old, new in pairs):
                return Record(tuple([new for _, new in pairs]))
    return start
