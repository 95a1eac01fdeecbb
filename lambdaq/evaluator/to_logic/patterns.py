"""Pattern matching and equality on unknown values, as the conditions under which they hold."""

from collections.abc import Hashable, Sequence
from typing import assert_never

from lambdaq.evaluator.to_logic.values import (
    FailedError,
    alternatives_of,
    form_of,
    is_integer,
    parts_of,
    word_of,
)
from lambdaq.evaluator.vm.code import Frame
from lambdaq.evaluator.vm.matching import Match
from lambdaq.evaluator.vm.values import FUNCTIONS, Cons, Data, Value
from lambdaq.logic.integers import WordArithmetic
from lambdaq.logic.network import FALSE, TRUE, Literal, NetworkBuilder
from lambdaq.syntax import ast


class Matcher:
    """Finds conditions, with gates that it adds to one network."""

    def __init__(self, builder: NetworkBuilder) -> None:
        self._builder = builder
        self._arithmetic = WordArithmetic(builder)

    def match(self, match: Match, subject: Value, frame: Frame) -> Literal:
        """It also binds the pattern's variables, to what they are if it matches."""
        holds = TRUE
        pending = [(match.pattern, subject)]

        def require(value: Value, form: Hashable) -> Sequence[Value]:
            """The value's parts, where it has this form."""
            nonlocal holds
            guard, found = alternatives_of(value).get(form, (FALSE, None))
            holds = self._builder.both(holds, guard)
            return parts_of(found)

        while pending and holds != FALSE:
            pattern, value = pending.pop()
            if pattern in match.slots:
                frame[match.slots[pattern]] = value
            match pattern:
                case ast.Binder():
                    pass
                case ast.AnnotatedPattern():
                    pending.append((pattern.pattern, value))
                case ast.LiteralPattern():
                    holds = self._builder.both(holds, self.equal(value, pattern.literal.value))
                case ast.TuplePattern():
                    pending += zip(pattern.items, value, strict=True)
                case ast.ConstructorPattern():
                    fields = require(value, (Data, ast.unqualified(pattern.name.text)))
                    pending += zip(pattern.arguments, fields, strict=False)
                case ast.ConsPattern():
                    pending += zip((pattern.head, pattern.tail), require(value, Cons), strict=False)
                case ast.ListPattern():
                    for item in pattern.items:
                        head, value = require(value, Cons) or (None, None)
                        pending.append((item, head))
                    require(value, form_of(None))
                case _:
                    assert_never(pattern)
        return holds

    def equal(self, a: Value, b: Value) -> Literal:
        if is_integer(a) and is_integer(b):
            return self._arithmetic.equal(word_of(a), word_of(b))
        builder, others, same = self._builder, alternatives_of(b), FALSE
        for form, (guard, value) in alternatives_of(a).items():
            if isinstance(value, FUNCTIONS):
                raise FailedError
            if form not in others:
                continue
            holds = builder.both(guard, others[form].guard)
            for x, y in zip(parts_of(value), parts_of(others[form].value), strict=True):
                holds = holds and builder.both(holds, self.equal(x, y))
            same = builder.xor(same, holds)
        return same
