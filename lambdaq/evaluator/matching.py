"""Compiles a pattern to a function that tests a value and binds its parts in a frame."""

from collections.abc import Callable, Sequence

from lambdaq.evaluator.machine import Frame, touches_qubits
from lambdaq.evaluator.values import Unknown, Value, known
from lambdaq.syntax import tree

Matcher = Callable[[Value, Frame], bool]


def matcher(pattern: tree.Pattern, slot_for: Callable[[tree.Binder], int]) -> Matcher:
    match pattern:
        case tree.Binder():
            return _binder(slot_for(pattern))
        case tree.AnnotatedPattern():
            return matcher(pattern.pattern, slot_for)
        case tree.LiteralPattern(literal=literal):
            return lambda value, _: bool(known(value) == literal.value)
        case tree.TuplePattern():
            return _tuple([matcher(item, slot_for) for item in pattern.items])
        case tree.ListPattern():
            return _cells([matcher(item, slot_for) for item in pattern.items], _is_empty)
        case tree.ConsPattern():
            return _cells([matcher(pattern.head, slot_for)], matcher(pattern.tail, slot_for))
        case tree.ConstructorPattern():
            return _data(
                pattern.name.text, [matcher(field, slot_for) for field in pattern.arguments]
            )


def _binder(slot: int) -> Matcher:
    def bind(value: Value, frame: Frame) -> bool:
        frame[slot] = value
        return True

    return bind


def _is_empty(value: Value, _: Frame) -> bool:
    return known(value) is None


def _all(matchers: Sequence[Matcher], values: Sequence[Value], frame: Frame) -> bool:
    for match, value in zip(matchers, values, strict=True):  # noqa: SIM110 (the loop is faster)
        if not match(value, frame):
            return False
    return True


def _tuple(items: Sequence[Matcher]) -> Matcher:
    def match(value: Value, frame: Frame) -> bool:
        # Every tuple of its type has the same form, so taking one apart decides nothing.
        if isinstance(value, Unknown) and not touches_qubits([value]):
            return _all(items, [value.project(index) for index in range(len(items))], frame)
        return _all(items, known(value), frame)

    return match


def _cells(heads: Sequence[Matcher], tail: Matcher) -> Matcher:
    def match(value: Value, frame: Frame) -> bool:
        for head in heads:
            if (value := known(value)) is None or not head(value.head, frame):
                return False
            value = value.tail
        return tail(value, frame)

    return match


def _data(name: str, fields: Sequence[Matcher]) -> Matcher:
    def match(value: Value, frame: Frame) -> bool:
        value = known(value)
        return value.name == name and _all(fields, value.fields, frame)

    return match
