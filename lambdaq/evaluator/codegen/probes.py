"""Compiles a definition so that a run reports each time that it comes to one place in it."""

from collections.abc import Callable, Mapping
from typing import NamedTuple, TypeAlias

from lambdaq.checker.typed import Typed
from lambdaq.checker.types.terms import arrows, has_function, is_linear, may_be_linear
from lambdaq.evaluator.codegen.compiler import FunctionCompiler
from lambdaq.evaluator.codegen.emitter import Unit
from lambdaq.evaluator.codegen.linker import Linker
from lambdaq.evaluator.vm.machine import Machine
from lambdaq.evaluator.vm.values import Primitive, Value, watcher
from lambdaq.syntax import ast
from lambdaq.workspace.module import Module
from lambdaq.workspace.preludes import prelude


class Probe(NamedTuple):
    """The moment just before or just after an expression or a binding is evaluated.

    After an expression that is a function on qubits, it is each time that the function returns.
    """

    node: ast.Expr | ast.Binding | ast.LocalFunction
    is_after: bool


# It is given the variables, and a tuple that has the expression's value if there is one.
OnVisit: TypeAlias = Callable[[Machine, Mapping[ast.Binder, Value], tuple[Value, ...]], None]


def available_at(typed: Typed, probe: Probe) -> list[ast.Binder]:
    """The variables in scope, outermost first, but for linear ones that have been given away."""
    node: ast.Node = probe.node
    passed = [node] if probe.is_after else []
    bound, held = bound_by(node) if probe.is_after else [], None
    while not isinstance(node, ast.Definition):
        parent = typed.parents[node]
        before = (siblings := parent.children())[: siblings.index(node)]
        branches = ast.branches(parent) if isinstance(parent, ast.Expr) else ()
        if node in branches or parent in typed.superpositions:
            before = (
                [] if parent in typed.superpositions else [n for n in before if n not in branches]
            )
        found = [binder for sibling in before for binder in bound_by(sibling)]
        # A function has only the qubits that it captures.
        bound[:0] = [
            b for b in found if held is None or b in held or not may_be_linear(typed.types[b])
        ]
        passed += before if held is None else []
        if isinstance(parent, ast.Lambda) and held is None:
            held = typed.names.captures[parent]
        node = parent
    names = (n for root in passed for n in ast.walk(root) if isinstance(n, ast.Name))
    used = {typed.names.locals.get(name) for name in names}
    nearest = {binder.name: binder for binder in bound if binder.name != "_"}
    return [
        binder
        for binder in bound
        if nearest.get(binder.name) is binder
        and not (binder in used and is_linear(typed.types[binder]))
    ]


def bound_by(node: ast.Node) -> list[ast.Binder]:
    """The variables that a binding or a pattern brings into scope for what follows it."""
    match node:
        case ast.Binding(pattern=pattern) | ast.LocalFunction(binder=pattern):
            return ast.binders(pattern)
    return ast.binders(node) if isinstance(node, ast.Pattern) else []


class ProbingLinker(Linker):
    """A linker that puts a probe in the definition whose tree is `typed`."""

    def __init__(
        self,
        module: Module,
        typed: Typed,
        probe: Probe,
        on_visit: OnVisit,
        on_compile: Callable[[Typed], None],
    ) -> None:
        """`on_compile` is told of each definition first, and may raise to stop."""
        super().__init__(module)
        self._on_compile = on_compile
        self.typed = typed
        self.probe = probe
        self.on_visit = on_visit

    def _compiler(self, unit: Unit) -> FunctionCompiler:
        self._on_compile(unit.typed)
        return _ProbingCompiler(unit, self) if unit.typed is self.typed else super()._compiler(unit)


class _ProbingCompiler(FunctionCompiler):
    def __init__(
        self, unit: Unit, linker: ProbingLinker, outer: FunctionCompiler | None = None
    ) -> None:
        super().__init__(unit, outer)
        self._linker = linker

    def _inner_compiler(self) -> FunctionCompiler:
        return _ProbingCompiler(self._unit, self._linker, self)

    def _stop_before_losing_qubits(self, skippable: ast.Expr) -> None:
        """The run is only watched, so it may as well go on until it comes to the hole."""

    def _binding(self, binding: ast.Binding | ast.LocalFunction) -> None:
        super()._binding(binding)
        if binding is self._linker.probe.node:
            self._operate(binding, *self._reporter(0))

    def _value(self, node: ast.Expr) -> int:
        place, is_after = self._linker.probe
        if node is place and not is_after:
            self._operate(node, *self._reporter(0))
        slot = super()._value(node)
        if node is not place or not is_after:
            return slot
        chain = arrows(self._typed.types[node])
        if len(chain) != 1 or not is_linear(chain[0].result):
            reporter, variables = self._reporter(1)
            return self._operate(node, reporter, [*variables, slot])
        # The function must not come to hold more qubits than it did.
        reporter, variables = self._reporter(1, with_qubits=False)
        report = self._apply(node, self._constant(reporter), variables, False)
        compose = self._linkage.value_of(prelude().operator(">>"))
        return self._emit_call(node, self._constant(compose), [slot, report])

    def _reporter(self, values: int, *, with_qubits: bool = True) -> tuple[Primitive, list[int]]:
        """A primitive that reports its arguments and gives back the last, and the first of them."""
        typed, linker = self._typed, self._linker
        binders = [
            binder
            for binder in available_at(typed, linker.probe)
            if not (self._numbers_of(binder) or _is_plain_function(typed, binder))
            and (with_qubits or not may_be_linear(typed.types[binder]))
        ]

        def report(machine: Machine, *arguments: Value) -> Value:
            variables = dict(zip(binders, arguments, strict=False))
            linker.on_visit(machine, variables, arguments[len(binders) :])
            return arguments[-1] if values else ()

        primitive = watcher(len(binders) + values, report, passes_on=bool(values))
        return primitive, [self._variable(binder) for binder in binders]


def _is_plain_function(typed: Typed, binder: ast.Binder) -> bool:
    return has_function(typed.types[binder]) and not is_linear(typed.types[binder])
