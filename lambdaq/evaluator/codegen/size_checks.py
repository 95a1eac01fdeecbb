"""Writes the instructions that check a definition's written sizes."""

from collections.abc import Sequence

from lambdaq.evaluator.codegen.emitter import Emitter
from lambdaq.evaluator.primitives.contracts import ADMIT, RELEASE, Guard, part_at, with_values
from lambdaq.syntax import ast

# The key of the slot that has the values of the signature's size variables.
_SIGNATURE = object()


class SizeChecks(Emitter):
    """The part of the compiler that deals with signatures and annotations."""

    def _value(self, node: ast.Expr) -> int:
        raise NotImplementedError

    def _admitted(self, guard: Guard, arguments: Sequence[int]) -> list[int]:
        """Checks a call's arguments. Those that hold functions come back with guards on them."""
        contract, parameters = guard.contract, []
        for _ in arguments:
            parameter, rest = contract.parts
            parameters.append((parameter, bool(parameter.sizes or contract.named)))
            contract = rest
        # A circuit would have to know the value of any that it was shown.
        shown = [
            a if p[1] else self._constant(()) for a, p in zip(arguments, parameters, strict=True)
        ]
        admitted = self._operate(None, ADMIT, [self._constant(guard), *shown])
        self._slots[_SIGNATURE] = self._operate(None, part_at(0), [admitted])
        return [
            self._operate(None, part_at(position), [admitted]) if parameter.wraps else argument
            for position, (argument, (parameter, _)) in enumerate(
                zip(arguments, parameters, strict=True), 1
            )
        ]

    def _released(self, guard: Guard, arity: int, body: ast.Expr, result: int) -> int:
        """Checks the result, unless that is proved. So a loop that is proved stays a tail call."""
        contract = guard.contract
        for _ in range(arity):
            contract = contract.parts[1]
        is_proved = self._unit.sizes and self._unit.sizes.keeps_its_word and not contract.wraps
        if is_proved or not contract.sizes:
            return result
        return self._operate(body, RELEASE, [self._slots[_SIGNATURE], result])

    def _annotated(self, type_: ast.TypeExpr, value: int, at: ast.Node) -> int:
        if not (annotation := self._typed.sized_annotations.get(type_)):
            return value
        names = [name for name in annotation.names.values() if name in self._typed.names.locals]
        signature = self._slot_of(_SIGNATURE)
        operands = [
            self._constant(self._linkage.guard(annotation.type, "this annotation")),
            self._constant(()) if signature is None else signature,
            *[self._value(name) for name in names],
        ]
        guard = self._operate(at, with_values([name.text for name in names]), operands)
        return self._operate(at, RELEASE, [guard, value])

    def _sized_patterns(self, pattern: ast.Pattern) -> list[ast.AnnotatedPattern]:
        annotated = ast.annotated_patterns(pattern) if self._typed.sized_annotations else []
        return [inner for inner in annotated if inner.type in self._typed.sized_annotations]

    def _check_pattern(self, pattern: ast.Pattern) -> None:
        """It has been matched, and so each annotated part of it has its value in a slot."""
        for annotated in self._sized_patterns(pattern):
            checked = self._annotated(annotated.type, self._slots[annotated], annotated)
            if isinstance(annotated.pattern, ast.Binder):
                self._slots[annotated.pattern] = checked
