"""Compiles a checked function to the machine's instructions.

A definition whose numbers are polymorphic takes their types as hidden first arguments, so that
each literal can be made as the `int`, `float` or `complex` that it stands for.
"""

from collections.abc import Sequence
from contextlib import suppress
from typing import assert_never

from lambdaq.base.source import Location
from lambdaq.checker.types.terms import (
    COMPLEX,
    FLOAT,
    Type,
    Var,
    defaulted,
    holdings,
    may_be_linear,
    resolved,
)
from lambdaq.evaluator.codegen.divergence import never_returns
from lambdaq.evaluator.codegen.effects import InferredEffect, Measuring, may_measure
from lambdaq.evaluator.codegen.emitter import Unit
from lambdaq.evaluator.codegen.evidence import DROP_EVIDENCE, WITH_EVIDENCE, is_verdict
from lambdaq.evaluator.codegen.size_checks import SizeChecks
from lambdaq.evaluator.codegen.translation import (
    MAX_TRANSLATED_NESTING,
    MAX_TRANSLATED_SLOTS,
    translated_on_first_call,
)
from lambdaq.evaluator.primitives.classical import NEGATE, NUMBER_AS, OPERATOR_PRIMITIVES
from lambdaq.evaluator.primitives.contracts import Guard
from lambdaq.evaluator.primitives.quantum import PASS_FAILURE, REACH_HOLE, ket_primitive
from lambdaq.evaluator.qif.superposition import Scaled, Sum, Weighted, quantum_if, superposition
from lambdaq.evaluator.vm import instructions as ins
from lambdaq.evaluator.vm.code import FIRST_ARGUMENT, SELF, Code, Form, Instruction, Variable
from lambdaq.evaluator.vm.matching import Match
from lambdaq.evaluator.vm.values import Primitive, list_from
from lambdaq.syntax import ast


def number_type(type_: Type) -> type:
    type_ = defaulted(type_)
    return float if type_ is FLOAT else complex if type_ is COMPLEX else int


class FunctionCompiler(SizeChecks):
    """Writes the Code of one function. Each function inside it gets a compiler of its own."""

    def __init__(self, unit: Unit, outer: "FunctionCompiler | None" = None) -> None:
        super().__init__(unit, outer)
        self._delayed: set[ast.Binder] = outer._delayed if outer else set()
        self._measuring: Measuring = outer._measuring if outer else Measuring(unit.typed)

    def compile(
        self,
        code: Code,
        numbers: Sequence[Var],
        value: ast.Expr,
        name: ast.Binder | None = None,
        guard: Guard | None = None,
    ) -> None:
        """Fills in `code`, whose arity must be `arity_of(numbers, value)`.

        With a `guard`, it checks the sizes of its signature.
        """
        self._code = code
        self._slots.update({number: slot for slot, number in enumerate(numbers, FIRST_ARGUMENT)})
        if name:
            self._slots[name] = SELF
        body = value.body if isinstance(value, ast.Lambda) else value
        parameters = value.parameters if isinstance(value, ast.Lambda) else []
        arguments = [FIRST_ARGUMENT + len(numbers) + k for k in range(len(parameters))]
        arguments = self._admitted(guard, arguments) if guard else arguments
        for pattern, slot in zip(parameters, arguments, strict=True):
            self._bind(pattern, slot)
        code.region = self._region([body])
        code.effect = InferredEffect.of_function(
            self._typed.types[value], lambda: self._input_types(parameters, len(numbers))
        )
        result = self._value(body)
        result = self._released(guard, len(parameters), body, result) if guard else result
        code.entry = self._end_block(result)
        code.never_returns = never_returns
        code.location = self._place(value)
        code.variables = [
            Variable(ast.plain(binder.name), self._place(binder), slot)
            for binder, slot in self._slots.items()
            if isinstance(binder, ast.Binder) and binder.name != "_"
        ]
        if self._deepest <= MAX_TRANSLATED_NESTING and len(code.template) <= MAX_TRANSLATED_SLOTS:
            code.translation = translated_on_first_call(code)

    def _input_types(self, parameters: Sequence[ast.Pattern], hidden: int) -> dict[int, Type]:
        """By slot, of the parameters and of the variables that the function has captured."""
        inputs = dict(enumerate(parameters, FIRST_ARGUMENT + hidden))
        inputs |= {
            s: key for key, s in self._slots.items() if s < 0 and isinstance(key, ast.Binder)
        }
        return {slot: self._typed.types[node] for slot, node in inputs.items()}

    # Expressions

    def _value(self, node: ast.Expr) -> int:
        slot = self._expression(node)
        if unused := self._typed.left_to_failures.get(node):
            owed = [self._variable(binder) for binder in unused]
            return self._operate(node, PASS_FAILURE, [slot, *owed])
        return slot

    def _block_of(self, node: ast.Expr | int) -> Instruction:
        return self._nested(lambda: node if isinstance(node, int) else self._value(node))

    def _expression(self, node: ast.Expr) -> int:
        match node:
            case ast.Name() | ast.Operator():
                return self._call(node, node, [])
            case ast.Number():
                return self._literal(node)
            case ast.String():
                return self._constant(node.value)
            case ast.Ket():
                return self._operate(node, ket_primitive(node.states), [])
            case ast.Hole():
                return self._operate(node, REACH_HOLE, [self._constant(node.text)])
            case ast.Tuple(items=items) | ast.List(items=items):
                make = tuple if isinstance(node, ast.Tuple) else list_from
                operands = ins.Slots([self._value(item) for item in items])
                return self._emit(ins.Build(make, operands), node)
            case ast.Annotated():
                return self._annotated(node.type, self._value(node.value), node.value)
            case ast.Call():
                return self._call(node, node.function, node.arguments)
            case ast.Binary() | ast.Negate() if node in self._typed.superpositions:
                return self._superposition(node)
            case ast.Negate():
                return self._operate(node, NEGATE, [self._value(node.operand)])
            case ast.Binary():
                return self._binary(node)
            case ast.Lambda():
                return self._function(node, ())
            case ast.Let():
                for binding in node.bindings:
                    self._binding(binding)
                return self._value(node.body)
            case ast.If():
                subject = self._value(node.condition)
                if self._keeps_evidence:
                    self._emit_call(node, self._constant(DROP_EVIDENCE), [subject])
                then, otherwise = self._block_of(node.then), self._block_of(node.otherwise)
                region = self._region([node.then, node.otherwise])
                return self._emit(ins.If(subject, region, then, otherwise), node)
            case ast.QuantumIf():
                subject = self._value(node.condition)
                branches = [self._term(node.then), self._term(node.otherwise)]
                return self._emit(ins.Act(quantum_if, ins.Slots([subject]), branches), node)
            case ast.Case():
                subject = self._value(node.subject)
                cases = [self._arm(arm) for arm in node.arms]
                return self._emit(ins.Case(subject, self._region(node.arms), cases), node)
            case _:
                assert_never(node)

    def _number(self, type_: Type) -> int:
        type_ = resolved(type_)
        passed = self._slot_of(type_) if isinstance(type_, Var) else None
        return self._constant(number_type(type_)) if passed is None else passed

    def _literal(self, node: ast.Number) -> int:
        kind = self._number(self._typed.types[node])
        if convert := self._code.constant(kind):
            # A literal too large for its type is an error only if the run reaches it.
            with suppress(OverflowError):
                return self._constant(convert(node.value))
        return self._operate(node, NUMBER_AS, [kind, self._constant(node.value)])

    def _binary(self, node: ast.Binary) -> int:
        symbol = node.operator.symbol
        if symbol == "|>":
            return self._call(node.right, node.right, [], piped=self._value(node.left))
        if symbol in ("&&", "||"):
            return self._logical(node, deciding=int(symbol == "||"))
        if symbol in OPERATOR_PRIMITIVES:
            operands = [self._value(node.left), self._value(node.right)]
            return self._apply(node, self._constant(OPERATOR_PRIMITIVES[symbol]), operands, False)
        return self._call(node, node.operator, [node.left, node.right])

    def _logical(self, node: ast.Binary, deciding: int) -> int:
        left, right = self._value(node.left), self._block_of(node.right)
        self._stop_before_losing_qubits(node.right)
        settled = self._block_of(self._constant(deciding))
        region = self._region([node.right])
        lazy = ins.If(left, region, *((settled, right) if deciding else (right, settled)))
        lazy.next, lazy.site = None, self._place(node)
        types = {self._slots[binder]: self._typed.types[binder] for binder in region.variables}
        effect = InferredEffect([self._typed.right_effects[node]], lambda: types)
        linear = [slot for slot, type_ in types.items() if may_be_linear(type_)]
        return self._emit(ins.Logical(deciding, lazy, right, effect, linear), node)

    def _call(
        self,
        node: ast.Expr,
        function: ast.Expr,
        arguments: Sequence[ast.Expr],
        piped: int | None = None,
    ) -> int:
        if isinstance(function, ast.Call) and not arguments:
            arguments = function.arguments
            function = function.function
        if isinstance(function, ast.Name | ast.Operator):
            callee, given = self._mention(function)
        else:
            callee, given = self._value(function), []
        arity = getattr(
            self._code.constant(callee), "arity", self._code.arity if callee == SELF else 1
        )
        count = len(arguments) + (piped is not None)
        measures = bool(count) and self._measuring.in_call(function, count)
        for argument in arguments:
            # A function that may already have all it needs must run before the next argument does.
            if len(given) >= arity and not self._is_inert(argument):
                callee, given, arity = self._apply(node, callee, given, measures), [], 1
            given.append(self._value(argument))
        return self._apply(node, callee, given if piped is None else [*given, piped], measures)

    def _is_inert(self, node: ast.Expr) -> bool:
        """Whether it makes no difference when the expression is evaluated."""
        is_atom = isinstance(node, ast.Number | ast.String | ast.Lambda | ast.Operator)
        return is_atom or node in self._typed.names.locals

    def _apply(self, node: ast.Node, callee: int, arguments: list[int], measures: bool) -> int:
        function = self._code.constant(callee)
        is_whole = isinstance(function, Primitive) and function.arity == len(arguments)
        if (
            is_whole
            and function in WITH_EVIDENCE
            and self._keeps_evidence
            and is_verdict(self._typed, node)
        ):
            return self._emit_call(node, self._constant(WITH_EVIDENCE[function]), arguments)
        if is_whole and not function.acts:
            return self._operate(node, function, arguments)
        return self._emit_call(node, callee, arguments, measures) if arguments else callee

    @property
    def _keeps_evidence(self) -> bool:
        return self._linkage.keeps_evidence and self._unit.locate is not None

    def _emit_call(
        self, node: ast.Node, callee: int, arguments: list[int], measures: bool = False
    ) -> int:
        return self._emit(ins.Call(callee, ins.Slots(arguments), measures), node)

    def _mention(self, node: ast.Name | ast.Operator) -> tuple[int, list[int]]:
        """The slot of the name's value, and the hidden arguments that it must still be given."""
        binder = self._typed.names.locals.get(node) if isinstance(node, ast.Name) else None
        if binder:
            slot = self._variable(binder)
            own, delayed, effect = self._numbers_of(binder), binder in self._delayed, None
        else:
            target = self._typed.globals[node]
            is_proved = bool(self._unit.sizes and self._unit.sizes.is_proved(node))
            slot = self._constant(value := self._linkage.value_of(target, is_proved=is_proved))
            if target.data or isinstance(value, Primitive):
                return slot, []
            effect = target.scheme.effect
            own, delayed = self._linkage.numbers_of(target.symbol), effect is not None
        hidden = [self._number(type_) for type_ in self._typed.numbers.get(node) or own]
        if delayed:
            measures = effect is not None and may_measure(effect)
            return self._emit_call(node, slot, [*hidden, self._constant(())], measures), []
        return slot, hidden

    def _function(
        self, value: ast.Expr, numbers: Sequence[Var], name: ast.Binder | None = None
    ) -> int:
        self._stop_before_losing_qubits(value)
        inner = self._inner_compiler()
        title = (
            ast.plain(name.name) if name else f"a function in {self._typed.definition.name.text}"
        )
        code = Code(title, arity_of(numbers, value), Form.LOCAL_FUNCTION if name else Form.LAMBDA)
        inner.compile(code, numbers, value, name)
        return self._emit(ins.Close(code, ins.Slots(inner._captured[::-1])), value)

    def _inner_compiler(self) -> "FunctionCompiler":
        return FunctionCompiler(self._unit, self)

    def _stop_before_losing_qubits(self, skippable: ast.Expr) -> None:
        """A hole that is owed qubits counts as reached, where the run could pass it by."""
        typed = self._typed
        if any(any(holdings(typed.types[binder])) for binder in typed.left_to_holes):
            holes = [node for node in ast.walk(skippable) if isinstance(node, ast.Hole)]
            if holes:
                self._value(holes[0])

    # Bindings

    def _binding(self, binding: ast.Binding | ast.LocalFunction) -> None:
        if isinstance(binding, ast.LocalFunction):
            numbers = self._numbers_of(binding.binder)
            self._slots[binding.binder] = self._function(binding.function, numbers, binding.binder)
        elif isinstance(binding.pattern, ast.Binder) and self._numbers_of(binding.pattern):
            numbers = self._numbers_of(binding.pattern)
            self._slots[binding.pattern] = slot = self._function(binding.value, numbers)
            if not isinstance(binding.value, ast.Lambda):
                self._delayed.add(binding.pattern)
                # Evaluation is strict, so a fault in it shows here even if nothing mentions it.
                defaults = [self._constant(number_type(number)) for number in numbers]
                self._emit_call(binding.value, slot, [*defaults, self._constant(())])
        else:
            self._bind(binding.pattern, self._value(binding.value))

    def _numbers_of(self, binder: ast.Binder) -> Sequence[Var]:
        scheme = self._typed.local_schemes.get(binder)
        return scheme.numbers if scheme else ()

    def _bind(self, pattern: ast.Pattern, slot: int) -> None:
        if isinstance(pattern, ast.Binder):
            self._slots[pattern] = slot
            return
        self._emit(ins.Unpack(slot, self._match(pattern)), pattern)
        self._check_pattern(pattern)

    def _arm(self, arm: ast.Arm) -> tuple[Match, Instruction]:
        def body() -> int:
            self._check_pattern(arm.pattern)
            return self._value(arm.body)

        return self._match(arm.pattern), self._nested(body)

    def _match(self, pattern: ast.Pattern) -> Match:
        bound: list[ast.Pattern] = [*ast.binders(pattern), *self._sized_patterns(pattern)]
        slots = {part: self._constant() for part in bound}
        self._slots.update(slots.items())
        return Match.of(pattern, slots)

    # Quantum control

    def _term(self, node: ast.Expr) -> tuple[Instruction, Location | None]:
        return self._block_of(node), self._place(node)

    def _superposition(self, whole: ast.Binary | ast.Negate) -> int:
        """The coefficients are computed here and now, and the terms later, as branches."""
        factors, terms = [self._constant(-1)], []

        def factor(node: ast.Expr) -> int:
            factors.append(self._value(node))
            return len(factors) - 1

        def weighted(node: ast.Expr) -> Weighted:
            if (
                not isinstance(node, ast.Binary | ast.Negate)
                or node not in self._typed.superpositions
            ):
                terms.append(self._term(node))
                return None
            if isinstance(node, ast.Negate):
                return Scaled(weighted(node.operand), 0)
            symbol, coefficient = node.operator.symbol, self._typed.superpositions[node]
            if coefficient is node.left:
                position = factor(node.left)
                return Scaled(weighted(node.right), position)
            left = weighted(node.left)
            if coefficient is node.right:
                return Scaled(left, factor(node.right), divides=symbol == "/")
            right = weighted(node.right)
            return Sum(left, right if symbol == "+" else Scaled(right, 0))

        action = superposition(weighted(whole))
        return self._emit(ins.Act(action, ins.Slots(factors), terms), whole)


def arity_of(numbers: Sequence[Var], value: ast.Expr) -> int:
    return len(numbers) + (len(value.parameters) if isinstance(value, ast.Lambda) else 1)
