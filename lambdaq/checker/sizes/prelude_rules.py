"""What the prelude's functions do to sizes, where their signatures cannot say it."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import combinations
from typing import NamedTuple, TypeAlias

from lambdaq.base.source import Span
from lambdaq.checker.affine.conditions import Condition, all_of, at_least, equal, negation
from lambdaq.checker.affine.forms import ZERO, Form
from lambdaq.checker.errors.sizes import Claim
from lambdaq.checker.sizes import numbers
from lambdaq.checker.sizes.analysis import Analysis, NeverReturnsError
from lambdaq.checker.sizes.branches import Merge
from lambdaq.checker.sizes.calls import apply, call
from lambdaq.checker.sizes.log import Assumption, Demand, Demander, Hope, Side
from lambdaq.checker.sizes.loops import after_loop
from lambdaq.checker.types.shapes import (
    NOTHING,
    UNKNOWN,
    Argument,
    Between,
    Blank,
    Items,
    Number,
    Record,
    Shape,
    Summary,
    Text,
    overlaid,
)
from lambdaq.stdlib import FAILING_PRIMITIVES


class Use(NamedTuple):
    """A call of one of the prelude's functions, with all its arguments."""

    analysis: Analysis
    summary: Summary
    by: Demander
    arguments: Sequence[Argument]
    at: Span

    def by_signature(self, *, always_calls: bool = False) -> Shape:
        return call(*self, always_calls=always_calls)

    def number(self, position: int) -> Form:
        return self.analysis.number(self.arguments[position])

    def items(self, position: int) -> tuple[Items, Form]:
        items = self.analysis.items(*self.arguments[position])
        assert items.length
        return items, items.length

    def calling(self, position: int, *shapes: Shape) -> Shape:
        """The result of the function at that position."""
        function, at = self.arguments[position]
        return apply(self.analysis, function, [Argument(s, at) for s in shapes], at, self.by.node)

    def demand(self, condition: Condition, claim: Claim, wanted: Side, found: Side) -> bool:
        return self.analysis.demand(Demand(condition, claim, self.by, self.at, wanted, found))


Rule: TypeAlias = Callable[[Use], Shape]


# Indices


def _within(use: Use, index: Form, at: Span, items: Items) -> bool:
    side = Side.length_of(items)
    inside = all_of(at_least(index, 0), at_least(side.form, index + 1))
    return use.demand(inside, Claim.INDEX, Side(index, at), side)


def _distinct_within(use: Use, indices: Sequence[Argument], items: Items) -> None:
    sides = [Side(use.analysis.number(index), index.at) for index in indices]
    if all(_within(use, side.form, side.origin or use.at, items) for side in sides):
        for first, second in combinations(sides, 2):
            use.demand(negation(equal(first.form, second.form)), Claim.DISTINCT, first, second)


def _indexed(count: int, use: Use) -> Shape:
    """The first arguments are indices into the last."""
    items, _ = use.items(-1)
    _distinct_within(use, use.arguments[:count], items)
    arguments = [*use.arguments[:-1], Argument(items, use.arguments[-1].at)]
    return use._replace(arguments=arguments).by_signature(always_calls=True)


def _on(use: Use) -> Shape:
    analysis, (indices, count), (items, _) = use.analysis, use.items(0), use.items(-1)
    at, element = use.arguments[0].at, analysis.element(indices)
    if indices.listed:
        _distinct_within(use, indices.listed, items)
    elif element is not NOTHING:
        with analysis.perhaps():
            index = analysis.number(Argument(analysis.opened(element, at), at))
            if _within(use, index, at, items) and analysis.facts.allow(at_least(count, 2)):
                # Nothing is known of how one of them stands to another.
                sides = Side(index, at), Side(other := analysis.unknown(at), at)
                use.demand(negation(equal(index, other)), Claim.DISTINCT, *sides)
    arguments = [Argument(indices, at), use.arguments[1], Argument(items, use.arguments[-1].at)]
    return use._replace(arguments=arguments).by_signature(always_calls=True)


def _pauli_string(use: Use) -> Shape:
    """The last two arguments are the letters and the register."""
    (letters, at), (items, length) = use.arguments[-2], use.items(-1)
    count = (
        Form(letters.length) if type(letters) is Text else use.analysis.unknown(at, natural=True)
    )
    use.demand(equal(count, length), Claim.LETTERS, Side(count), Side.length_of(items))
    return use._replace(arguments=[*use.arguments[:-1], Argument(items, at)]).by_signature()


# Lists whose length stops at zero, or at that of another


def _not_below_zero(use: Use, size: Form) -> Form:
    return size if use.analysis.hope_for(size) else numbers.larger(use.analysis, size, ZERO, use.at)


def _range(use: Use) -> Shape:
    low, high = use.number(0), use.number(1)
    return Items(_not_below_zero(use, high - low), Between(low, high), use.at)


def _replicate(use: Use) -> Shape:
    return Items(_not_below_zero(use, use.number(0)), use.arguments[1].shape, use.at)


def _parts(use: Use) -> tuple[Items, Items]:
    analysis, (items, length) = use.analysis, use.items(1)
    front = _not_below_zero(use, use.number(0))
    # `take 5` of a shorter list is ordinary. To split a register past its end is a mistake.
    if items.element is Blank.QUBIT and not analysis.facts.allow(fits := at_least(length, front)):
        use.demand(fits, Claim.SPLIT, Side(front, use.arguments[0].at), Side.length_of(items))
    is_sure = items.element is Blank.QUBIT or analysis.facts.prove(at_least(length, front))
    if not analysis.hope_for(length - front):
        front = numbers.smaller(analysis, front, length, use.at)
    elif not is_sure:
        analysis.log.append(Assumption(Hope.LONG_ENOUGH, analysis.frame))
    return Items(front, items.element, use.at), Items(length - front, items.element, use.at)


def _filter(use: Use) -> Shape:
    kept = use.analysis.items(use.by_signature(), use.at)
    use.analysis.learn(at_least(use.items(1)[1], Side.length_of(kept).form))
    return kept


def _joined(use: Use, lists: Items, count: Form) -> Shape:
    inner = use.analysis.element(lists)
    if inner is NOTHING:
        return Items(ZERO, NOTHING, use.at)
    if type(inner) is not Items:
        return use.analysis.items(UNKNOWN, use.at)
    each = Number(inner.length) if inner.length else UNKNOWN
    total = numbers.arithmetic(use.analysis, "*", each, Number(count))
    length = total.value if type(total) is Number else None
    return use.analysis.items(Items(length, inner.element), use.at)


def _concat_map(use: Use) -> Shape:
    """It is `concat` after `map`, whose signature this makes from its own."""
    function, items = use.summary.parameters
    assert type(function) is Summary
    # A type variable of its own, so that the length of each result is kept.
    whole = function.result.element if type(function.result) is Items else UNKNOWN
    mapping = Summary((function._replace(result=whole), items), Items(None, whole))
    lists = use.analysis.items(use._replace(summary=mapping).by_signature(), use.at)
    return _joined(use, lists, use.items(1)[1])


def _count(use: Use) -> Shape:
    items, length = use.items(0)
    return Record((Number(length), items))


def _prepare(use: Use) -> Shape:
    count = use.analysis.facts.normal(use.items(0)[1])
    is_power = not count.terms and count.constant.bit_count() == 1
    width = Form(count.constant.bit_length() - 1) if is_power else None
    return use.analysis.items(Items(width, Blank.QUBIT), use.at)


# Functions of functions


def _fold(use: Use, *, function: int, start: int, over: int, item_first: bool) -> Shape:
    analysis, (items, length) = use.analysis, use.items(over)

    def step(total: Shape) -> Shape:
        item = analysis.opened(items.element, use.arguments[over].at)
        return use.calling(function, *((item, total) if item_first else (total, item)))

    return after_loop(analysis, length, use.arguments[start].shape, step, use.at)


def _power(use: Use) -> Shape:
    times = use.number(0)
    # It fails otherwise.
    if use.analysis.facts.allow(at_least(times, 0)):
        use.analysis.learn(at_least(times, 0))
    return after_loop(use.analysis, times, use.arguments[2].shape, partial(use.calling, 1), use.at)


def _when(use: Use) -> Shape:
    truth, value = numbers.truth_of(use.arguments[0].shape), use.arguments[2].shape
    merge = Merge(use.analysis, use.at)
    merge.branch(truth.if_true, truth.is_exact, lambda: use.calling(1, value))
    merge.branch(truth.if_false, truth.is_exact, lambda: value)
    return merge.result()


def _keeping_shape(use: Use) -> Shape:
    """The run refuses a function whose result differs in shape from its argument."""
    return overlaid(use.arguments[-1].shape, use.by_signature(always_calls=True))


def _fail(use: Use) -> Shape:
    use.analysis.frame.may_fail = True
    raise NeverReturnsError


# Numbers


def _arithmetic(symbol: str, use: Use) -> Shape:
    return numbers.arithmetic(use.analysis, symbol, *[shape for shape, _ in use.arguments])


def _div(use: Use) -> Shape:
    result = numbers.quotient(use.analysis, use.number(0), use.number(1), use.at)
    return Number(result) if result else UNKNOWN


def _extreme(pick: Callable[[Analysis, Form, Form, Span], Form], use: Use) -> Shape:
    return Number(pick(use.analysis, use.number(0), use.number(1), use.at))


RULES: dict[str, Rule] = {
    "at": partial(_indexed, 1),
    "nth": partial(_indexed, 1),
    "at2": partial(_indexed, 2),
    "at3": partial(_indexed, 3),
    "on": _on,
    "evolve": _pauli_string,
    "measurePauli": _pauli_string,
    "range": _range,
    "replicate": _replicate,
    "splitAt": lambda use: Record(_parts(use)),
    "take": lambda use: _parts(use)[0],
    "drop": lambda use: _parts(use)[1],
    "filter": _filter,
    "concat": lambda use: _joined(use, *use.items(0)),
    "concatMap": _concat_map,
    "count": _count,
    "length": lambda use: Number(use.items(0)[1]),
    "prepare": _prepare,
    "foldl": partial(_fold, function=0, start=1, over=2, item_first=False),
    "foldr": partial(_fold, function=0, start=1, over=2, item_first=True),
    "for": partial(_fold, over=0, function=1, start=2, item_first=True),
    "power": _power,
    "when": _when,
    "_compose": lambda use: use.calling(1, use.calling(0, use.arguments[2].shape)),
    **dict.fromkeys(("adjoint", "control", "controlAll", "withAncilla"), _keeping_shape),
    **dict.fromkeys(
        ("within", "oracle", "phaseOracle", "matrixOf", "equivalent"),
        partial(Use.by_signature, always_calls=True),
    ),
    **dict.fromkeys(FAILING_PRIMITIVES, _fail),
    "not": lambda use: numbers.opposite(numbers.truth_of(use.arguments[0].shape)),
    "_add": partial(_arithmetic, "+"),
    "_subtract": partial(_arithmetic, "-"),
    "_multiply": partial(_arithmetic, "*"),
    "_power": partial(_arithmetic, "^"),
    "div": _div,
    "mod": lambda use: numbers.remainder(use.analysis, use.number(0), use.number(1), use.at),
}

# These hold only where their arguments are of the type `Int`.
INTEGER_RULES: dict[str, Rule] = {
    "min": partial(_extreme, numbers.smaller),
    "max": partial(_extreme, numbers.larger),
}
