"""Compiles a pattern to a function that tests a value and binds its parts in a frame."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple, assert_never

from lambdaq.evaluator.vm.code import Frame
from lambdaq.evaluator.vm.inspection import touches_qubits
from lambdaq.evaluator.vm.values import Cons, Symbolic, Value, known
from lambdaq.syntax import ast

Matcher = Callable[[Value, Frame], bool]


class Match(NamedTuple):
    """A compiled pattern. `slots` has the place of each variable, and of each part with sizes."""

    pattern: ast.Pattern
    slots: Mapping[ast.Pattern, int]
    test: Matcher

    @property
    def binds(self) -> bool:
        return not all(isinstance(part, ast.Binder) and part.name == "_" for part in self.slots)

    @property
    def tests_a_length(self) -> bool:
        """The checker lets only such a pattern, or the arms that have one, fail to match."""
        return any(isinstance(p, ast.ListPattern | ast.ConsPattern) for p in ast.walk(self.pattern))

    @classmethod
    def of(cls, pattern: ast.Pattern, slots: Mapping[ast.Pattern, int]) -> "Match":
        return cls(pattern, slots, _matcher(pattern, slots))


def _matcher(pattern: ast.Pattern, slots: Mapping[ast.Pattern, int]) -> Matcher:
    match pattern:
        case ast.Binder():
            return _binder(slots[pattern])
        case ast.AnnotatedPattern() if pattern in slots:
            keep, inner = _binder(slots[pattern]), _matcher(pattern.pattern, slots)
            return lambda value, frame: keep(value, frame) and inner(value, frame)
        case ast.AnnotatedPattern():
            return _matcher(pattern.pattern, slots)
        case ast.LiteralPattern(literal=literal):
            return lambda value, _: bool(known(value) == literal.value)
        case ast.TuplePattern(items=items) if names := _only_names(items):
            return _tuple_of_names([slots[name] for name in names])
        case ast.TuplePattern():
            return _tuple([_matcher(item, slots) for item in pattern.items])
        case ast.ListPattern(items=[]):
            return _is_empty
        case ast.ListPattern():
            return _cells([_matcher(item, slots) for item in pattern.items], _is_empty)
        case ast.ConsPattern(head=ast.Binder() as head, tail=ast.Binder() as tail):
            return _cell_of_names(slots[head], slots[tail])
        case ast.ConsPattern():
            return _cells([_matcher(pattern.head, slots)], _matcher(pattern.tail, slots))
        case ast.ConstructorPattern():
            fields = [_matcher(field, slots) for field in pattern.arguments]
            return _data(ast.unqualified(pattern.name.text), fields)
        case _:
            assert_never(pattern)


def _binder(slot: int) -> Matcher:
    def bind(value: Value, frame: Frame) -> bool:
        frame[slot] = value
        return True

    return bind


def _is_empty(value: Value, _: Frame) -> bool:
    return value is None or (type(value) is not Cons and known(value) is None)


def _all(matchers: Sequence[Matcher], values: Sequence[Value], frame: Frame) -> bool:
    for match, value in zip(matchers, values, strict=True):  # noqa: SIM110 (the loop is faster)
        if not match(value, frame):
            return False
    return True


def _tuple(items: Sequence[Matcher]) -> Matcher:
    def match(value: Value, frame: Frame) -> bool:
        # Every tuple of its type has the same form, so taking one apart decides nothing.
        if isinstance(value, Symbolic) and not touches_qubits([value]):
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


# Most patterns only name the parts of a value, and those need no matcher for each part.


def _only_names(patterns: Sequence[ast.Pattern]) -> list[ast.Binder]:
    names = [pattern for pattern in patterns if isinstance(pattern, ast.Binder)]
    return names if len(names) == len(patterns) else []


def _tuple_of_names(slots: Sequence[int]) -> Matcher:
    of_symbolic, places = _tuple([_binder(slot) for slot in slots]), list(enumerate(slots))

    def match(value: Value, frame: Frame) -> bool:
        if type(value) is not tuple:
            return of_symbolic(value, frame)
        for index, slot in places:
            frame[slot] = value[index]
        return True

    return match


def _cell_of_names(head: int, tail: int) -> Matcher:
    def match(value: Value, frame: Frame) -> bool:
        if type(value) is not Cons and (value := known(value)) is None:
            return False
        frame[head], frame[tail] = value.head, value.tail
        return True

    return match
