"""Counts the uses of local variables. One that is copied or dropped must turn out classical.

Each expression gives the variables that it uses. Parts that run in turn must use different ones,
and branches the same. So in `(H q, q)` the second `q` puts a limit on what its type holds, and in
`if b then [q] else []` the second branch does. For an `Int` those limits are kept, and for a
`Qubit` they are errors.
"""

from collections.abc import Callable, Container, Iterable, Sequence
from typing import assert_never

from lambdaq.base.diagnostics import Problem
from lambdaq.base.source import Span
from lambdaq.checker.analyses.consumption import consumption
from lambdaq.checker.errors.linear import DroppedInBranch, NeverUsed, UsedTwice, kind_of
from lambdaq.checker.typed import Typed
from lambdaq.checker.types.lattice import NO_REASON, Flag, Limits
from lambdaq.checker.types.provenance import Restriction, Subject
from lambdaq.checker.types.symbols import PRELUDE, Symbol
from lambdaq.checker.types.terms import holdings
from lambdaq.checker.types.unification import flow_holdings, keep_at_level
from lambdaq.stdlib import FAILING_PRIMITIVES
from lambdaq.syntax import ast

_FAILING = {Symbol(PRELUDE, name) for name in FAILING_PRIMITIVES}
# No `let` is this deep, so none takes such a flag for one of an outer scope.
_INNERMOST = 1 << 30


class _Usage:
    """The variables that an expression uses, each with its first use on every path."""

    __slots__ = ("fails", "firsts", "unfinished")

    def __init__(self, fails: bool = False, unfinished: bool = False) -> None:
        self.firsts: dict[ast.Binder, list[ast.Name]] = {}
        self.fails = fails
        self.unfinished = unfinished

    @property
    def owes_nothing(self) -> bool:
        return self.fails or self.unfinished


def _any_of(usages: Sequence[_Usage]) -> _Usage:
    merged = _Usage(fails=True)
    owes_nothing = True
    for usage in usages:
        merged.fails &= usage.fails
        merged.unfinished |= usage.unfinished
        owes_nothing &= usage.owes_nothing
        for binder, uses in usage.firsts.items():
            merged.firsts[binder] = merged.firsts.get(binder, []) + uses
    merged.unfinished &= owes_nothing
    return merged


class UseCounter:
    """The pass that counts uses in one definition, and adds a limit for each copy or drop."""

    def __init__(self, typed: Typed, limits: Limits) -> None:
        self._typed = typed
        self._limits = limits
        self._counted: dict[ast.Expr, _Usage] = {}
        self._copied: set[ast.Binder] = set()
        self._undecided: Container[ast.Node] = ()
        self._postponed: list[tuple[ast.Binary, _Usage, _Usage]] = []

    def count(self, node: ast.Expr, undecided: Container[ast.Node] = (), level: int = 0) -> None:
        """Inner expressions may have been counted already, to generalise them.

        An `undecided` sum may yet be on numbers or a superposition. Its variables are judged once
        that is known, and until then their types are kept from being generalised past `level`.
        """
        self._undecided = undecided
        self._counted[node] = self._usage(node)
        postponed, self._postponed = self._postponed, []
        for sum_, left, right in postponed:
            if sum_ not in undecided:
                self._sum(sum_, left, right)
                continue
            for binder in left.firsts | right.firsts:
                keep_at_level(self._typed.types[binder], level)
            self._postponed.append((sum_, left, right))

    def _usage(self, node: ast.Expr) -> _Usage:
        if node in self._counted:
            return self._counted.pop(node)
        if type(node) is ast.Name:
            usage = _Usage()
            if binder := self._typed.names.locals.get(node):
                usage.firsts[binder] = [node]
            usage.unfinished = node in self._typed.possible_variables
            return usage
        if type(node) is ast.Call:
            return self._call(node)
        match node:
            case ast.Tuple() | ast.List():
                return self._in_turn(node.items)
            case ast.Operator() | ast.Number() | ast.String() | ast.Ket():
                return _Usage()
            case ast.Let():
                return self._let(node)
            case ast.Binary():
                return self._binary(node)
            case ast.Lambda():
                usage = self._leave(node.parameters, node.body, self._usage(node.body))
                usage.fails = False
                return usage
            case ast.If() | ast.QuantumIf():
                condition = self._usage(node.condition)
                branches = [(branch, self._usage(branch)) for branch in (node.then, node.otherwise)]
                return self._then(condition, self._either(branches))
            case ast.Case():
                subject = self._usage(node.subject)
                arms = [
                    (a.body, self._leave([a.pattern], a.body, self._usage(a.body)))
                    for a in node.arms
                ]
                return self._then(subject, self._either(arms))
            case ast.Hole():
                return _Usage(unfinished=True)
            case ast.Annotated(value=operand) | ast.Negate(operand=operand):
                return self._usage(operand)
            case _:
                assert_never(node)

    def _call(self, node: ast.Call) -> _Usage:
        if node.function not in self._typed.globals:
            return self._in_turn([node.function, *node.arguments])
        usage = self._in_turn(node.arguments)
        usage.fails |= self._is_fail(node.function)
        return usage

    def _binary(self, node: ast.Binary) -> _Usage:
        left, right = self._usage(node.left), self._usage(node.right)
        symbol = node.operator.symbol
        if symbol in ("+", "-"):
            return self._sum(node, left, right)
        if symbol in ("&&", "||"):
            right.fails = False
        elif symbol == "|>":
            right.fails |= self._is_fail(node.right)
        return self._then(left, right)

    def _sum(self, node: ast.Binary, left: _Usage, right: _Usage) -> _Usage:
        if node in self._undecided:
            self._postponed.append((node, left, right))
            return _any_of([left, right])
        if node in self._typed.superpositions:
            return self._either([(node.left, left), (node.right, right)])
        return self._then(left, right)

    def _let(self, node: ast.Let) -> _Usage:
        usage = self._usage(node.body)
        for binding in reversed(node.bindings):
            if isinstance(binding, ast.Binding):
                value = self._usage(binding.value)
                usage = self._then(value, self._leave([binding.pattern], node.body, usage))
            else:
                if binding.binder in self._typed.names.recursive:
                    self._copied.update(self._typed.names.captures[binding.function])
                function = self._usage(binding.function)
                function.firsts.pop(binding.binder, None)
                usage = self._then(function, self._leave([binding.binder], node.body, usage))
        return usage

    def _is_fail(self, node: ast.Expr) -> bool:
        target = self._typed.globals.get(node) if isinstance(node, ast.Name) else None
        return target is not None and target.symbol in _FAILING

    def _in_turn(self, nodes: Iterable[ast.Expr]) -> _Usage:
        usage = None
        for node in nodes:
            # A definition's name uses no variable.
            if node in self._typed.globals:
                continue
            usage = self._then(usage, self._usage(node)) if usage else self._usage(node)
        return usage or _Usage()

    def _then(self, first: _Usage, second: _Usage) -> _Usage:
        """Merges the smaller into the larger, so that a long chain takes linear time."""
        small, large = (
            (second, first) if len(second.firsts) < len(first.firsts) else (first, second)
        )
        for binder, uses in small.firsts.items():
            if binder in large.firsts:
                earlier = first.firsts[binder]
                for later in second.firsts[binder]:
                    self._used_again(binder, earlier[0], later)
                uses = earlier
            large.firsts[binder] = uses
        large.fails |= small.fails
        large.unfinished |= small.unfinished
        return large

    def _either(self, branches: Sequence[tuple[ast.Expr, _Usage]]) -> _Usage:
        merged = _any_of([usage for _, usage in branches])
        for branch, usage in branches:
            for binder, uses in merged.firsts.items():
                if binder not in usage.firsts and self._is_owed(binder, branch, usage):
                    self._dropped_in(branch, binder, uses[0])
        return merged

    def _is_owed(self, binder: ast.Binder, scope: ast.Expr, usage: _Usage) -> bool:
        if usage.fails:
            self._typed.left_to_failures.setdefault(scope, []).append(binder)
        if usage.unfinished:
            self._typed.left_to_holes.append(binder)
        return not usage.owes_nothing

    def _leave(self, patterns: Iterable[ast.Pattern], scope: ast.Expr, usage: _Usage) -> _Usage:
        for pattern in patterns:
            for binder in self._typed.names.binders[pattern]:
                if usage.firsts.pop(binder, None) is None and self._is_owed(binder, scope, usage):
                    self._never_used(binder)
        return usage

    def _used_again(self, binder: ast.Binder, first: ast.Name, later: ast.Name) -> None:
        def problem() -> Problem:
            consumer, heir = consumption(self._typed, first)
            kind = kind_of(self._typed.types[binder])
            return UsedTwice(
                later.span, binder.name, kind, first.span, consumer, heir.name if heir else None
            )

        self._copied.add(binder)
        self._must_be_classical(binder, problem, later.span, "is used a second time here")

    def _dropped_in(self, branch: ast.Expr, binder: ast.Binder, use: ast.Name) -> None:
        def problem() -> Problem | None:
            # Removing the extra use may be all that a copied variable needs.
            if binder in self._copied:
                return None
            fork = self._typed.parents[branch]
            is_quantum = isinstance(fork, ast.QuantumIf | ast.Binary)
            return DroppedInBranch(branch.span, binder.name, use.span, is_quantum)

        self._must_be_classical(binder, problem, branch.span, "is not used in this branch")

    def _never_used(self, binder: ast.Binder) -> None:
        def problem() -> Problem:
            later = (b for b in self._typed.names.uses if b.span.start > binder.span.start)
            hider = next((b.span for b in later if b.name == binder.name != "_"), None)
            return NeverUsed(binder.span, binder.name, kind_of(self._typed.types[binder]), hider)

        self._must_be_classical(binder, problem, binder.span, "is dropped here")

    def _must_be_classical(
        self, binder: ast.Binder, problem: Callable[[], Problem | None], at: Span, fate: str
    ) -> None:
        type_ = self._typed.types[binder]
        if any(holdings(type_)):
            held = Flag(_INNERMOST)
            flow_holdings(type_, held, NO_REASON)
            self._limits.add(held, 0, lambda _: problem())
            subject = Subject("the value") if binder.name == "_" else Subject(name=binder.name)
            self._typed.restrictions[held] = Restriction(at, subject, fate)
