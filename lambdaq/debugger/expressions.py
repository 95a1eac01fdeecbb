"""Checks and evaluates classical expressions among the variables of a stopped call."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from itertools import count
from typing import NamedTuple

from lambdaq.base.diagnostics import LambdaQError, PastLimit
from lambdaq.checker.types.printing import show_type
from lambdaq.checker.types.terms import (
    COMPLEX,
    FLOAT,
    INT,
    STRING,
    Con,
    Fun,
    Type,
    Var,
    list_of,
    resolved,
    tuple_of,
)
from lambdaq.debugger.execution import Execution
from lambdaq.debugger.frames import Local, StackFrame
from lambdaq.debugger.refusal import RefusalError
from lambdaq.driver.entry import Entry
from lambdaq.driver.launch import launched
from lambdaq.evaluator.vm.backend import Backend
from lambdaq.evaluator.vm.errors import Failure, FaultError
from lambdaq.evaluator.vm.machine import CALLS_PER_TICK, Machine
from lambdaq.evaluator.vm.values import Cons, Value, holds_qubit
from lambdaq.quantum.operations import Step
from lambdaq.workspace.entries import entry_module
from lambdaq.workspace.groups import names_in
from lambdaq.workspace.module import Module

MAX_CALLS = 2_000_000
_TYPES: dict[type, Type] = {int: INT, float: FLOAT, complex: COMPLEX, str: STRING}
_ONLY_CLASSICAL = "only a classical expression can be evaluated at a stop"
# In place of a value, where a type is that of something which is not at hand.
_UNSEEN = object()


class Evaluated(NamedTuple):
    value: Value
    type: Type


class Evaluator:
    """The evaluator of what is typed at a stop.

    An expression becomes a function of the variables that it names, and is run as an entry.
    """

    def __init__(self, program: Module, on_print: Callable[[str], None]) -> None:
        self._program = program
        self._on_print = on_print

    def evaluate(self, text: str, execution: Execution, frame: StackFrame | None) -> Evaluated:
        """Raises RefusalError. The run is left as it was."""
        module = self._module_of(frame)
        visible = frame.locals if frame else {}
        named = [visible[name] for name in free_names(module, text) if name in visible]
        if named and not module.notation.is_native:
            raise RefusalError("in this notation a local variable can only be looked at by itself")
        values = [self.value_of(local, execution) for local in named]
        parameters = []
        for local, value in zip(named, values, strict=True):
            if holds_qubit([value]):
                raise RefusalError(f"`{local.name}` holds a qubit, and {_ONLY_CLASSICAL}")
            assert frame
            parameters.append((local.name, show_type(actual_type(local.type, value, frame))))
        entry = _linked(module, text, tuple(parameters))
        type_ = resolved(entry.type)
        for _ in named:
            assert isinstance(type_, Fun)
            type_ = resolved(type_.result)
        return Evaluated(self._call(entry.function, [*entry.hidden, *values], execution), type_)

    def value_of(self, local: Local, execution: Execution) -> Value:
        if not local.is_delayed:
            return local.value
        return self._call(local.value, [()], execution, is_silent=True)

    def _call(
        self,
        function: Value,
        arguments: Sequence[Value],
        execution: Execution,
        *,
        is_silent: bool = False,
    ) -> Value:
        ticks = count(1)

        def on_tick() -> None:
            if next(ticks) * CALLS_PER_TICK > MAX_CALLS:
                raise FaultError(PastLimit, f"this takes more than {MAX_CALLS:,} calls")

        site = _linked(self._program, "()", ()).site
        on_print = (lambda _: None) if is_silent else self._on_print
        machine = Machine(_NoQubits(), site, on_tick, on_print, stepping=True)
        try:
            with execution.untraced():
                return machine.call(function, *arguments) if arguments else function
        except LambdaQError as failure:
            raise _refusal(failure) from None

    def _module_of(self, frame: StackFrame | None) -> Module:
        source = frame.location.source if frame else None
        modules = self._program.reachable.values()
        return next((module for module in modules if module.source is source), self._program)


@lru_cache(maxsize=256)
def free_names(module: Module, text: str) -> list[str]:
    """Raises RefusalError if the text is no expression."""
    declared = entry_module(module, text).outline.declarations[0]
    if problem := declared.parsed.problem:
        raise RefusalError(declared.report(problem).message)
    names = names_in(declared.parsed)
    return list(names.free) if names else []


def actual_type(type_: Type, value: Value, frame: StackFrame) -> Type:
    """The type of a variable in a polymorphic function, as far as this call shows it."""
    type_ = resolved(type_)
    if isinstance(type_, Var):
        return _TYPES[frame.number_type(type_)] if type_.allowed else _type_of(value, type_)
    if isinstance(type_, Fun):
        parameter, result = (
            actual_type(t, _UNSEEN, frame) for t in (type_.parameter, type_.result)
        )
        return Fun(parameter, result, type_.holds, type_.effect)
    if not type_.arguments:
        return type_
    inner: Sequence[Value] = [_UNSEEN] * len(type_.arguments)
    if type(value) is tuple:
        inner = value
    elif type(value) is Cons:
        inner = [value.head]
    pairs = zip(type_.arguments, inner, strict=True)
    return Con(type_.constructor, [actual_type(*pair, frame) for pair in pairs])


def _type_of(value: Value, unknown: Type) -> Type:
    if type(value) is tuple:
        return tuple_of([_type_of(item, Var(0)) for item in value])
    if value is None or type(value) is Cons:
        return list_of(_type_of(value.head if value else _UNSEEN, Var(0)))
    return _TYPES.get(type(value), unknown)


@lru_cache(maxsize=256)
def _linked(module: Module, text: str, parameters: tuple[tuple[str, str], ...]) -> Entry:
    """A parameter's type is left to inference if the file has no way to write it."""

    def pattern(name: str, type_: str) -> str:
        annotated = f"({name} : {type_})"
        try:
            with launched(module, f"\\{annotated} -> {name}"):
                return annotated
        except LambdaQError:
            return name

    patterns = " ".join(pattern(*parameter) for parameter in parameters)
    # An expression's lines must stay as they are indented against one another.
    function = f"\\{patterns} ->\n" + "\n".join(f"  {line}" for line in text.split("\n"))
    try:
        with launched(module, function if parameters else text) as entry:
            return entry
    except LambdaQError as failure:
        raise _refusal(failure) from None


def _refusal(failure: LambdaQError) -> RefusalError:
    return RefusalError(failure.diagnostics[0].message)


class _NoQubits(Backend):
    def perform(self, step: Step) -> None:
        raise FaultError(Failure, f"this makes a qubit, and {_ONLY_CLASSICAL}")
