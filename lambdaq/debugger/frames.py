"""A call as it is shown: where it is, and the variables that it has there."""

from functools import cached_property
from typing import NamedTuple

from lambdaq.base.source import Location
from lambdaq.checker.analyses.consumption import consumption
from lambdaq.checker.types.terms import Type, Var, resolved
from lambdaq.debugger.calls import Call
from lambdaq.debugger.execution import Returned
from lambdaq.debugger.points import function_around, is_in_quantum_branch, scope_at
from lambdaq.evaluator.codegen.compiler import number_type
from lambdaq.evaluator.vm.backend import Backend
from lambdaq.evaluator.vm.values import Partial, Value, holds_qubit
from lambdaq.syntax import ast

PIPED, RESULT = "|>", "(result)"


class Local(NamedTuple):
    """A variable. If `is_delayed`, its value is a function of `()` that gives the real one.

    `consumed` says what has used up its qubits, if anything has.
    """

    name: str
    value: Value
    type: Type
    is_delayed: bool = False
    consumed: str = ""


class StackFrame:
    """A call as it is shown.

    `site` is the call or the fault that it is in the middle of, if it is past its point.
    """

    def __init__(
        self, call: Call, site: Location | None = None, returned: Returned | None = None
    ) -> None:
        self._call = call
        self._point = point = call.point
        self._returned = returned
        function = point.function
        whole = function.locate(function_around(function.typed, point.node).span)
        self._site = site if site and _contains(whole, site) else None
        # In `f (if c then a else b)`, the last point is a branch that has ended before the call.
        self._node = point.node
        while self._site and not _contains(function.locate(self._node.span), self._site):
            self._node = function.typed.parents[self._node]

    @property
    def name(self) -> str:
        return self._point.function.name

    @property
    def location(self) -> Location:
        point = self._point.location
        return point._replace(start=point.end) if self._returned else self._site or point

    @property
    def backend(self) -> Backend:
        is_recorded = is_in_quantum_branch(self._point.function.typed, self._node)
        return self._call.backend if is_recorded and not self._returned else self._call.own_backend

    @cached_property
    def locals(self) -> dict[str, Local]:
        """Those of the functions around this one are here only if it mentions them."""
        point, frame = self._point, self._call.frame
        typed, locate = point.function.typed, point.function.locate
        start = point.location.start - point.node.span.start
        binders, uses = scope_at(typed, self._node, self._site.end - start if self._site else 0)
        if self._returned:
            anywhere = {
                binder: used[-1] for binder in binders if (used := typed.names.uses[binder])
            }
            uses = anywhere | scope_at(typed, point.node, point.node.span.end).uses
        found = [
            self._local(binder, uses.get(binder))
            for binder in binders
            # Another notation's lowering binds names that the user never wrote.
            if binder in point.function.slots and locate(binder.span).text == ast.plain(binder.name)
        ]
        if self._returned:
            found.append(Local(RESULT, self._returned.value, self._result_type()))
        elif point.piped is not None and not self._site:
            pipe = typed.parents[point.node]
            assert isinstance(pipe, ast.Binary)
            found.append(Local(PIPED, frame[point.piped], typed.types[pipe.left]))
        return {local.name: local for local in found}

    def number_type(self, variable: Var) -> type:
        """The Python type that a variable of the class of numbers stands for in this call."""
        slot = self._point.function.slots.get(variable)
        return number_type(variable) if slot is None else self._call.frame[slot]

    def _result_type(self) -> Type:
        typed = self._point.function.typed
        function = function_around(typed, self._point.node)
        is_lambda = isinstance(function, ast.Lambda)
        return typed.types[function.children()[-1] if is_lambda else typed.definition.value]

    def _local(self, binder: ast.Binder, use: ast.Name | None) -> Local:
        function = self._point.function
        typed, value = function.typed, self._call.frame[function.slots[binder]]
        if (scheme := typed.local_schemes.get(binder)) and scheme.numbers:
            value = Partial(value, [self.number_type(number) for number in scheme.numbers])
        consumed = ""
        if use and holds_qubit([value]):
            place = function.locate(use.span)
            consumer = consumption(typed, use).consumer
            by = f" by {ast.plain(consumer)}" if consumer else ""
            consumed = f"consumed{by} on line {place.source.position(place.start)[0] + 1}"
        type_ = resolved(typed.types[binder])
        return Local(ast.plain(binder.name), value, type_, binder in function.delayed, consumed)


def _contains(outer: Location, inner: Location) -> bool:
    return outer.source is inner.source and outer.start <= inner.start <= inner.end <= outer.end
