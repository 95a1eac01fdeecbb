"""Compiles the user's definitions so that they tell a Tracer of each call and stop point.

The reports are calls of primitives, so the machine needs no instruction for them.
"""

from collections.abc import Callable, Container, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

from lambdaq.base.source import Location, Span
from lambdaq.checker.typed import Typed
from lambdaq.checker.types.terms import Var
from lambdaq.debugger.points import stop_points
from lambdaq.evaluator.codegen.compiler import FunctionCompiler
from lambdaq.evaluator.codegen.emitter import Unit
from lambdaq.evaluator.codegen.linker import Linker
from lambdaq.evaluator.primitives.contracts import Guard
from lambdaq.evaluator.vm.code import Code
from lambdaq.evaluator.vm.machine import Machine
from lambdaq.evaluator.vm.values import Primitive, Value, watcher
from lambdaq.syntax import ast
from lambdaq.workspace.module import Module


class Function(NamedTuple):
    """A compiled function of the user's. A variable in `delayed` is computed at each mention."""

    name: str
    typed: Typed
    locate: Callable[[Span], Location]
    slots: Mapping[object, int]
    delayed: Container[ast.Binder]


@dataclass(eq=False, slots=True)
class Point:
    """A stop point in compiled code. `piped` is the slot of what a pipeline's stage is given."""

    function: Function
    node: ast.Node
    location: Location
    piped: int | None = None


class Tracer(Protocol):
    # The compiler enters here the primitive that reports each stop point.
    points: dict[Primitive, Point]

    def called(self, machine: Machine, start: Point) -> Value:
        """A function has begun. The answer is given back at each of that call's points."""

    def reached(self, machine: Machine, point: Point, call: Value) -> None: ...


class TracingLinker(Linker):
    """A linker that adds stop points to the user's files, but not to shipped code or the entry."""

    def __init__(self, module: Module, tracer: Tracer) -> None:
        super().__init__(module)
        self._tracer = tracer

    def _compiler(self, unit: Unit) -> FunctionCompiler:
        if not (unit.locate and unit.locate(unit.typed.definition.span).source.path):
            return super()._compiler(unit)
        return _TracingCompiler(unit, self._tracer, stop_points(unit.typed))


class _TracingCompiler(FunctionCompiler):
    def __init__(
        self,
        unit: Unit,
        tracer: Tracer,
        unreported: set[ast.Node],
        outer: FunctionCompiler | None = None,
    ) -> None:
        super().__init__(unit, outer)
        self._tracer = tracer
        # A stage is met both as a call and as a value, and must be reported once.
        self._unreported = unreported

    def compile(
        self,
        code: Code,
        numbers: Sequence[Var],
        value: ast.Expr,
        name: ast.Binder | None = None,
        guard: Guard | None = None,
    ) -> None:
        assert self._unit.locate
        self._code = code
        self._traced = Function(
            self._name_of(code, value), self._typed, self._unit.locate, self._slots, self._delayed
        )
        # No variable is bound yet, and the parameters' patterns may fail to match.
        start, tracer = self._point(value), self._tracer
        begin = watcher(0, lambda machine: tracer.called(machine, start))
        self._this_call = self._operate(None, begin, [])
        super().compile(code, numbers, value, name, guard)
        # A translation has no frame to show.
        code.translation = None

    def _name_of(self, code: Code, value: ast.Expr) -> str:
        match self._typed.parents[value]:
            case ast.Binding(pattern=ast.Binder(name=name)):
                return ast.plain(name)
        return ast.plain(code.name)

    def _inner_compiler(self) -> FunctionCompiler:
        return _TracingCompiler(self._unit, self._tracer, self._unreported, self)

    def _binding(self, binding: ast.Binding | ast.LocalFunction) -> None:
        self._report(binding)
        super()._binding(binding)

    def _value(self, node: ast.Expr) -> int:
        self._report(node)
        return super()._value(node)

    def _call(
        self,
        node: ast.Expr,
        function: ast.Expr,
        arguments: Sequence[ast.Expr],
        piped: int | None = None,
    ) -> int:
        if piped is not None:
            self._report(node, piped)
        return super()._call(node, function, arguments, piped)

    def _report(self, node: ast.Node, piped: int | None = None) -> None:
        if node not in self._unreported:
            return
        self._unreported.remove(node)
        point, tracer = self._point(node, piped), self._tracer
        stop = watcher(1, lambda on, call: tracer.reached(on, point, call))
        tracer.points[stop] = point
        self._operate(None, stop, [self._this_call])

    def _point(self, node: ast.Node, piped: int | None = None) -> Point:
        return Point(self._traced, node, self._traced.locate(node.span), piped)
