"""Bidirectional type inference for expressions. Each is checked against the type of its place.

It is Hindley-Milner, with the wanted type passed inwards so that an error is found at the smallest
expression. In `[H q, 1]` the first item makes the element type `Qubit`, and so the error is at `1`.
"""

from collections.abc import Mapping, Sequence
from typing import assert_never

from lambdaq.base.diagnostics import Problem
from lambdaq.base.source import Span
from lambdaq.base.spelling import closest
from lambdaq.checker.analyses.exhaustiveness import Exhaustiveness
from lambdaq.checker.analyses.linearity import UseCounter
from lambdaq.checker.errors.general import TooManyArguments, UnexpectedFunction
from lambdaq.checker.errors.linear import RecursionCaptures
from lambdaq.checker.infer.arithmetic import Arithmetic
from lambdaq.checker.infer.context import Context
from lambdaq.checker.infer.patterns import check_pattern, literal_type
from lambdaq.checker.resolve.environment import Global, Missing
from lambdaq.checker.types.lattice import NO_REASON, Edge, Flag, Reason
from lambdaq.checker.types.provenance import Restriction, Subject
from lambdaq.checker.types.schemes import generalise, is_generalisable
from lambdaq.checker.types.snapshots import snapshot
from lambdaq.checker.types.symbols import PRELUDE, Symbol
from lambdaq.checker.types.terms import (
    BIT,
    LIST,
    QUBIT,
    Con,
    Fun,
    Type,
    Var,
    arrows,
    is_tuple,
    list_of,
    measured,
    parts,
    require_few_parameters,
    resolved,
    tuple_of,
)
from lambdaq.checker.types.unification import flow_holdings, keep_at_level
from lambdaq.stdlib import OBSERVE
from lambdaq.syntax import ast

_OBSERVE = Symbol(PRELUDE, OBSERVE)


class Inference:
    """The typing rules for expressions. `infer` finds a type, and `check` is given one."""

    def __init__(self, context: Context, group: Mapping[str, Global]) -> None:
        """`group` has the assumed types of the definitions that this one recurs with."""
        self._context = context
        self._typed = context.typed
        self._group = group
        self.arithmetic = Arithmetic(context, self.check)
        self.exhaustiveness = Exhaustiveness(context.typed, context.problems)
        self.uses = UseCounter(context.typed, context.limits)

    def infer(self, node: ast.Expr) -> Type:
        if type(node) is ast.Name:
            type_ = self._name(node)
        elif type(node) is ast.Call:
            type_ = self._call(node, node.function, node.arguments)
        elif isinstance(node, (ast.Number, ast.String)):
            type_ = literal_type(node, self._context.level)
        elif isinstance(node, ast.Ket):
            self._context.touch(node, self._context.effect)
            type_ = tuple_of([QUBIT] * len(node.states)) if node.states[1:] else QUBIT
        elif isinstance(node, ast.Operator):
            target = self._context.environment.operator(node.symbol)
            type_ = self._global(node, node.symbol, target)
        elif isinstance(node, ast.Binary) and not _is_arithmetic(node):
            type_ = self._binary(node)
        elif isinstance(node, ast.Annotated):
            type_ = self._context.annotation(node.type)
            self.check(node.value, type_)
        else:
            # `check` names every form, and hands back only those above.
            self.check(node, type_ := self._context.fresh())
        self._typed.types[node] = type_
        if self._context.shapes:
            self._context.recall(node, type_)
        return type_

    def check(self, node: ast.Expr, wanted: Type) -> None:
        self._typed.types[node] = wanted
        if type(node) is ast.Name or type(node) is ast.Call or type(node) is ast.Number:
            self._context.fit(node, self.infer(node), wanted)
            return
        match node:
            case ast.Tuple():
                self._tuple(node, wanted)
            case ast.Ket():
                self._context.fit(node, self.infer(node), wanted)
            case ast.Let():
                for binding in node.bindings:
                    self._binding(binding)
                self.check(node.body, wanted)
            case ast.If():
                self.check(node.condition, BIT)
                self.check(node.then, wanted)
                self.check(node.otherwise, wanted)
            case ast.List():
                self._list(node, wanted)
            case ast.Lambda():
                self.check_function(node, wanted, node.span)
            case ast.QuantumIf():
                self._quantum_if(node, wanted)
            case ast.Case():
                self._case(node, wanted)
            case ast.Hole():
                pass
            case ast.Negate() | ast.Binary() if _is_arithmetic(node):
                self.arithmetic.check(node, wanted)
            case ast.Operator() | ast.String() | ast.Annotated() | ast.Negate() | ast.Binary():
                self._context.fit(node, self.infer(node), wanted)
            case _:
                assert_never(node)

    # Names

    def _name(self, node: ast.Name) -> Type:
        if node in self._typed.names.locals:
            return self._context.local_type(node)
        target = self._group.get(node.text) or self._context.environment.value(node.text)
        if isinstance(target, Global):
            return self._global(node, node.text, target)
        self._unknown(node, target)
        return self._context.fresh()

    def _global(self, node: ast.Name | ast.Operator, name: str, target: Global) -> Type:
        context = self._context
        self._typed.globals[node] = target
        scheme = target.scheme
        instance = context.instantiate(scheme, name, node.span, target)
        if scheme.numbers:
            self._typed.numbers[node] = scheme.numbers_in(instance)
        if scheme.effect:
            effect = instance.flags.get(scheme.effect, scheme.effect)
            effect.flow_to(context.effect, context.reason(node.span))
        return instance.type

    def _unknown(self, node: ast.Name, missing: Missing) -> None:
        if missing.file or ast.qualifier_of(node.text):
            self._context.problems += missing.problems(node.span, node.text, "name")
            return
        visible = self._typed.names.visible_at(node)
        local = closest(node.text, visible)
        parent = self._typed.parents[node]
        is_called = (isinstance(parent, ast.Call) and parent.function is node) or (
            isinstance(parent, ast.Binary)
            and parent.operator.symbol == "|>"
            and parent.right is node
        )
        if local or not is_called:
            self._typed.possible_variables.add(node)
        missing = missing._replace(suggestion=local or missing.suggestion)
        self._context.problems += missing.problems(node.span, node.text, "name")

    # Calls

    def _call(self, node: ast.Expr, function: ast.Expr, arguments: Sequence[ast.Expr]) -> Type:
        context = self._context
        type_ = self.infer(function)
        chain = arrows(type_)
        # Better one error that counts the arguments than one for each that is out of place.
        misfits = len(arguments) > len(chain) and not isinstance(
            resolved(chain[-1].result if chain else type_), Var
        )
        reason = context.reason(node.span)
        for taken, argument in enumerate(arguments):
            arrow = None if misfits else context.as_function(type_, function.span)
            if arrow is None:
                self._too_many(node, function, len(chain) if misfits else taken, arguments)
                for unchecked in arguments[taken:]:
                    self.infer(unchecked)
                return context.fresh()
            self.check(argument, arrow.parameter)
            arrow.effect.flow_to(context.effect, reason)
            type_ = arrow.result
        target = self._typed.globals.get(function) if isinstance(function, ast.Name) else None
        return measured(chain[0].parameter) if target and target.symbol == _OBSERVE else type_

    def _binary(self, node: ast.Binary) -> Type:
        if node.operator.symbol == "|>":
            return self._pipe(node)
        if node.operator.symbol in ("&&", "||"):
            return self._logical(node)
        return self._call(node, node.operator, [node.left, node.right])

    def _pipe(self, node: ast.Binary) -> Type:
        context = self._context
        argument = self.infer(node.left)
        arrow = context.as_function(self.infer(node.right), node.right.span)
        if arrow is None:
            self._too_many(node.right, node.right, 0, [node.left])
            return context.fresh()
        # In a pipeline the value at fault is the one that the last stage made.
        source = node.left
        if isinstance(source, ast.Binary) and source.operator.symbol == "|>":
            source = node.right
        context.fit(source, argument, arrow.parameter)
        arrow.effect.flow_to(context.effect, context.reason(node.right.span))
        return arrow.result

    def _too_many(
        self, node: ast.Expr, function: ast.Expr, takes: int, arguments: Sequence[ast.Expr]
    ) -> None:
        type_ = self._typed.types[function]
        name = function.text if isinstance(function, ast.Name) else ""
        last = resolved(arrows(type_)[takes - 1].parameter) if takes else None
        last_is_tuple = isinstance(last, Con) and is_tuple(last) and bool(last.arguments)
        self._context.problems.append(
            TooManyArguments(node.span, name, snapshot(type_), takes, len(arguments), last_is_tuple)
        )

    def _logical(self, node: ast.Binary) -> Type:
        self.check(node.left, BIT)
        with self._context.own_effect() as self._typed.right_effects[node]:
            self.check(node.right, BIT)
        return BIT

    # Data and branches

    def _tuple(self, node: ast.Tuple, wanted: Type) -> None:
        shape = resolved(wanted)
        if isinstance(shape, Var) and not (shape.rigid or shape.allowed):
            # Solved from the inside out, each level of a nest would go over all those below it.
            shape = tuple_of([self._context.fresh() for _ in node.items])
            self._context.fit(node, shape, wanted)
        if isinstance(shape, Con) and is_tuple(shape) and len(shape.arguments) == len(node.items):
            for position, item in enumerate(node.items):
                self.check(item, shape.arguments[position])
        else:
            self._context.fit(node, tuple_of([self.infer(item) for item in node.items]), wanted)

    def _list(self, node: ast.List, wanted: Type) -> None:
        shape = resolved(wanted)
        known = shape.arguments if isinstance(shape, Con) and shape.constructor is LIST else ()
        element = known[0] if known else self._context.fresh()
        for item in node.items:
            self.check(item, element)
        if not known:
            self._context.fit(node, list_of(element), wanted)

    def _quantum_if(self, node: ast.QuantumIf, wanted: Type) -> None:
        self.check(node.condition, QUBIT)
        self._context.touch(node, self._context.effect)
        for branch in (node.then, node.otherwise):
            with self._context.own_effect() as effect:
                self.check(branch, wanted)
            self._context.require_unitary(effect, Subject("a branch of", "qif"), branch.span)

    def _case(self, node: ast.Case, wanted: Type) -> None:
        subject = self.infer(node.subject)
        sound = [check_pattern(self._context, arm.pattern, subject) for arm in node.arms]
        if all(sound):
            self.exhaustiveness.require_case(node)
        for arm in node.arms:
            self.check(arm.body, wanted)

    # Functions and bindings

    def check_function(
        self, node: ast.Lambda, wanted: Type, site: Span, *, named: bool = False
    ) -> None:
        """A `named` function is not blamed as a whole for its effect: the call inside it is."""
        context = self._context
        self._typed.types[node] = wanted
        chain = self._arrows_for(node, wanted, site)
        for pattern, arrow in zip(node.parameters, chain, strict=True):
            self._bind(pattern, arrow.parameter)
        with context.own_effect(happens_here=False) as effect:
            self.check(node.body, chain[-1].result)
        effect.flow_to(chain[-1].effect, NO_REASON if named else context.reason(site))
        held = Flag(context.level)
        parent = self._typed.parents.get(node) if self._typed.names.recursive else None
        if isinstance(parent, ast.LocalFunction) and parent.binder in self._typed.names.recursive:
            self._forbid_captures(parent)
        else:
            for binder, mention in self._typed.names.captures[node].items():
                self._hold(binder, mention.span, held)
        held.flow_to(chain[0].holds, reason := context.reason(site))
        # Each later arrow also holds the argument before it.
        for pattern, arrow in zip(node.parameters, chain[1:], strict=False):
            held.flow_to(held := Flag(context.level))
            for binder in self._typed.names.binders[pattern]:
                self._hold(binder, binder.span, held)
            held.flow_to(arrow.holds, reason)

    def _arrows_for(self, node: ast.Lambda, wanted: Type, site: Span) -> list[Fun]:
        require_few_parameters(len(node.parameters))
        context = self._context
        chain: list[Fun] = []
        rest, refused = wanted, False
        while len(chain) < len(node.parameters):
            if arrow := context.as_function(rest, site):
                chain.append(arrow)
                rest = arrow.result
            else:
                rest, refused = context.fresh(), True
        if refused:
            problem = UnexpectedFunction(site, snapshot(wanted), len(node.parameters))
            context.problems.append(problem)
        return chain

    def _hold(self, binder: ast.Binder, mention: Span, held: Flag) -> None:
        reason = Reason(self._context.symbol, None, binder.name, mention)
        flow_holdings(self._typed.types[binder], held, reason)

    def _forbid_captures(self, binding: ast.LocalFunction) -> None:
        def problem(path: list[Edge]) -> Problem:
            held = path[-1].reason
            assert held.mention
            return RecursionCaptures(
                binding.binder.span, binding.binder.name, held.name, held.mention
            )

        held = Flag(self._context.level)
        for binder, mention in self._typed.names.captures[binding.function].items():
            self._hold(binder, mention.span, held)
        self._context.limits.add(held, 0, problem)
        subject, predicate = Subject(name=binding.binder.name), "holds it, and may run many times"
        self._typed.restrictions[held] = Restriction(binding.binder.span, subject, predicate)

    def _bind(self, pattern: ast.Pattern, type_: Type) -> None:
        if check_pattern(self._context, pattern, type_):
            self.exhaustiveness.require_binding(pattern)

    def _binding(self, binding: ast.Binding | ast.LocalFunction) -> None:
        context, types = self._context, self._typed.types
        outer = context.level
        operations, matches = len(self.arithmetic.waiting), len(self.exhaustiveness.waiting)
        context.level += 1
        if isinstance(binding, ast.Binding):
            pattern, value = binding.pattern, binding.value
            self._bind(pattern, self.infer(value))
        else:
            pattern, value = binding.binder, binding.function
            types[pattern] = context.fresh()
            self.check_function(value, types[pattern], pattern.span, named=True)
        self.arithmetic.settle(operations, outer)
        self.exhaustiveness.settle(matches, outer)
        context.level = outer
        bound = self._typed.names.binders[pattern]
        binders = [binder for binder in bound if is_generalisable(types[binder], outer)]
        if not binders:
            return
        self.uses.count(value, {operation.node for operation in self.arithmetic.waiting}, outer)
        if not (isinstance(pattern, ast.Binder) and self._can_repeat(value)):
            for binder in binders:
                for part in parts(types[binder]):
                    if isinstance(part, Var) and part.allowed:
                        keep_at_level(part, outer)
        for binder in binders:
            self._typed.local_schemes[binder] = generalise(types[binder], outer)

    def _can_repeat(self, node: ast.Expr) -> bool:
        """Whether the value may be worked out anew for each number type that it is used at."""
        match node:
            case ast.Lambda() | ast.Number() | ast.String() | ast.Operator():
                return True
            case ast.Name():
                target = self._typed.globals.get(node)
                if target is None:
                    return isinstance(resolved(self._typed.types[node]), Fun)
                # The user's own constant may measure, fail or take long.
                return target.scheme.effect is None or target.symbol.module == PRELUDE
            case ast.Tuple(items=operands) | ast.List(items=operands):
                pass
            case ast.Negate():
                operands = [node.operand]
            case ast.Binary() if _is_arithmetic(node):
                operands = [node.left, node.right]
            case (
                ast.Ket()
                | ast.Hole()
                | ast.Annotated()
                | ast.Call()
                | ast.Binary()
                | ast.Let()
                | ast.If()
                | ast.QuantumIf()
                | ast.Case()
            ):
                return False
            case _:
                assert_never(node)
        for operand in operands:  # noqa: SIM110 (a generator would use up the C stack)
            if not self._can_repeat(operand):
                return False
        return True


def _is_arithmetic(node: ast.Binary | ast.Negate) -> bool:
    return isinstance(node, ast.Negate) or node.operator.symbol in ("+", "-", "*", "/")
