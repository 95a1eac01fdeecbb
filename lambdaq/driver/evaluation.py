"""The value of a classical entry, as Python data."""

from collections.abc import Sequence
from functools import cache
from typing import Any

from lambdaq.base.recursion import on_a_roomy_stack
from lambdaq.checker.infer.elaboration import Field, record_only
from lambdaq.checker.types.snapshots import snapshot
from lambdaq.checker.types.terms import BIT, LIST, Con, Fun, Type, Var, holdings, parts, resolved
from lambdaq.checker.types.written import DataType
from lambdaq.driver.entry import Entry
from lambdaq.driver.runs import Run
from lambdaq.evaluator.backends.simulation import Exact
from lambdaq.evaluator.vm.errors import NoPlainValue, Obstacle, error
from lambdaq.evaluator.vm.values import Value, contents, items_of
from lambdaq.reports.results import Watcher


@on_a_roomy_stack
def evaluate(entry: Entry, watcher: Watcher) -> Any:
    """A `Bit` is a `bool`, and a `data` value a tuple of its constructor's name and its fields."""
    if obstacle := _obstacle(entry):
        raise error(NoPlainValue(entry.site, snapshot(entry.type), obstacle))
    run = Run(entry, watcher, 1)
    (value,) = run.paths(Exact(run.report))
    # Going over it refuses a value that sharing has made too large to copy.
    for _ in contents([value]):
        pass
    return _Copier().copy(value, entry.type)


def _obstacle(entry: Entry) -> Obstacle | None:
    if isinstance(resolved(entry.type), Fun):
        return "is a function"
    if holdings(entry.type)[0]:
        return "holds qubits"
    if any(isinstance(part, Fun) or _has_functions(part) for part in parts(entry.type)):
        return "holds a function"
    return "measures" if entry.measures else None


def _has_functions(type_: Type) -> bool:
    return isinstance(type_, Con) and type_.constructor.has_functions


class _Copier:
    """Copies a value to Python data. It follows the type, since a `Bit` is an `int` in a run."""

    def __init__(self) -> None:
        self._field_types = cache(_field_types)

    def copy(self, value: Value, type_: Type) -> Any:
        type_ = resolved(type_)
        if not isinstance(type_, Con):
            return value
        if type_ is BIT:
            return bool(value)
        if type_.constructor is LIST:
            return [self.copy(item, type_.arguments[0]) for item in items_of(value)]
        if isinstance(data := type_.constructor, DataType):
            types = self._field_types(data, value.name, tuple(map(resolved, type_.arguments)))
            return (value.name, *self._copies(value.fields, types))
        return tuple(self._copies(value, type_.arguments)) if type_.arguments else value

    def _copies(self, values: Sequence[Value], types: Sequence[Type]) -> list[Any]:
        return [self.copy(value, type_) for value, type_ in zip(values, types, strict=True)]


def _field_types(data: DataType, constructor: str, arguments: Sequence[Type]) -> list[Type]:
    variables = {name: Var(0) for name in data.parameters}
    for variable, argument in zip(variables.values(), arguments, strict=True):
        variable.link = argument
    elaborator = Field(0, record_only, variables)
    return [elaborator.type(field) for field in data.fields[constructor]]
