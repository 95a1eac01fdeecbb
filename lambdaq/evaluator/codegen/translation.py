"""Translates a function's instructions to Python, for the calls that cannot measure.

A slot becomes a variable, a constant a global, and a tail call of the function itself a loop. Any
other tail call is handed back to the caller, so none takes stack. For example,

    sumTo n total = if n == 0 then total else sumTo (n - 1) (total + n)

becomes, but for its checks,

    def run(machine, context, closure, arguments):
        v2, v3, = arguments
        while True:
            v5 = 1 if v2 == 0 else 0
            if v5:
                return v3
            else:
                v8 = v2 - 1
                v9 = v3 + v2
                v2, v3, = (v8, v9,)
                continue

None of the user's text gets into that source: its names are numbered, and strings are globals.
"""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import lru_cache
from itertools import count
from types import CodeType
from typing import NamedTuple, assert_never, cast

from lambdaq.evaluator.vm import instructions as ins
from lambdaq.evaluator.vm.calls import CallingContext, TracedError
from lambdaq.evaluator.vm.code import (
    FIRST_ARGUMENT,
    SELF,
    TRANSLATION_FILE,
    Code,
    Instruction,
    TailCall,
    Translation,
)
from lambdaq.evaluator.vm.faults import FAULTS, located
from lambdaq.evaluator.vm.inspection import must_run
from lambdaq.evaluator.vm.machine import Machine
from lambdaq.evaluator.vm.matching import Match
from lambdaq.evaluator.vm.values import Closure, Primitive, Value
from lambdaq.syntax import ast

# Python's own compiler recurses over nested blocks, and a long function seldom runs twice.
MAX_TRANSLATED_NESTING = 30
MAX_TRANSLATED_SLOTS = 1_000
_MAX_INLINE_INTEGER = 1 << 30

_RUNTIME = {
    "Block": ins.Block,
    "Closure": Closure,
    "FAULTS": FAULTS,
    "TracedError": TracedError,
    "TailCall": TailCall,
    "located": located,
    "misfit": ins.misfit,
    "must_run": must_run,
}


def translated_on_first_call(code: Code) -> Translation:
    def translate_and_run(
        machine: Machine, context: CallingContext, closure: Closure, arguments: Sequence[Value]
    ) -> Value:
        code.translation = translation = _Translator(code).translate()
        return translation(machine, context, closure, arguments)

    return translate_and_run


@lru_cache(maxsize=1024)
def _compiled(source: str) -> CodeType:
    return compile(source, TRANSLATION_FILE, "exec")


class _Line(NamedTuple):
    text: str
    instruction: Instruction


class _Translator:
    """Writes the source of one function. A `target` is the variable for a block's value.

    With no target the value is returned, and a call that gives it is a tail call.
    """

    def __init__(self, code: Code) -> None:
        self._code = code
        self._globals: dict[str, object] = dict(_RUNTIME)
        self._lines: list[_Line] = []
        self._indent = ""
        self._current = code.entry
        self._numbers = count()
        self._captured: set[int] = set()
        self._can_loop = True
        self._leaves_tail_calls = False
        # The lines that finish the tail calls of a call of the function itself.
        self._recursive_finishes: list[int] = []

    def translate(self) -> Translation:
        with self._function("run(machine, context, closure, arguments)"):
            self._write(f"{self._parameters()} = arguments")
            self._write(prologue := "pass")
            with self._suite("while True"):
                self._block(self._code.entry, None)
        lines = [line.text for line in self._lines]
        captures = [f"c{-slot} = closure.captured[{slot}]" for slot in sorted(self._captured)]
        lines[3] = lines[3].replace(prologue, "; ".join(captures))
        if not self._leaves_tail_calls:
            for index in self._recursive_finishes:
                lines[index] = ""
        self._globals["instructions"] = [None, *[line.instruction for line in self._lines]]
        exec(_compiled("\n".join(lines)), self._globals)
        return cast(Translation, self._globals["run"])

    # Text

    def _write(self, text: str) -> None:
        self._lines.append(_Line(self._indent + text, self._current))

    @contextmanager
    def _suite(self, header: str) -> Iterator[None]:
        self._write(f"{header}:")
        outer = self._indent, self._current
        self._indent += " "
        yield
        self._indent, self._current = outer

    @contextmanager
    def _function(self, signature: str) -> Iterator[None]:
        """A fault is placed by the line that it comes from, which costs nothing until then."""
        with self._suite(f"def {signature}"):
            with self._suite("try"):
                yield
            # A traceback through millions of calls would take as much memory again.
            with self._suite("except TracedError as error"):
                self._write("error.__traceback__ = None; raise")
            with self._suite("except FAULTS as fault"):
                self._write("line = fault.__traceback__.tb_lineno")
                self._write("raise located(fault, context.at(instructions[line])) from None")

    def _global(self, value: object) -> str:
        if type(value) is int and 0 <= value < _MAX_INLINE_INTEGER:
            return str(value)
        self._globals[name := self._fresh("k")] = value
        return name

    def _fresh(self, prefix: str) -> str:
        return f"{prefix}{next(self._numbers)}"

    def _slot(self, slot: int) -> str:
        if slot < 0:
            self._captured.add(slot)
            return f"c{-slot}"
        if (constant := self._code.constant(slot)) is not None:
            return self._global(constant)
        return "closure" if slot == SELF else f"v{slot}"

    def _tuple(self, slots: Iterable[int]) -> str:
        return f"({''.join(f'{self._slot(slot)}, ' for slot in slots)})"

    def _parameters(self) -> str:
        return self._tuple(range(FIRST_ARGUMENT, FIRST_ARGUMENT + self._code.arity))

    def _context(self) -> str:
        if not self._current.site:
            return "context"
        instruction = self._global(self._current)
        return f"context.onward.get({instruction}) or context.at({instruction})"

    def _result(self, expression: str, target: str | None) -> None:
        self._write(f"{target} = {expression}" if target else f"return {expression}")

    # Instructions

    def _block(self, instruction: Instruction | None, target: str | None) -> None:
        has_paid = False
        while instruction:
            self._current = instruction
            # Nothing repeats but by a call, so only a block that makes one uses fuel.
            if isinstance(instruction, ins.Call) and not has_paid:
                self._write("machine.fuel = fuel = machine.fuel - 1")
                self._write("if fuel <= 0: machine.tick()")
                has_paid = True
            self._instruction(
                cast(ins.Kind, instruction), f"v{instruction.slot}" if instruction.next else target
            )
            instruction = instruction.next

    def _instruction(self, instruction: ins.Kind, target: str | None) -> None:
        match instruction:
            case ins.Return():
                self._result(self._slot(instruction.source), target)
            case ins.Build():
                items = self._tuple(instruction.items)
                is_tuple = instruction.make is tuple
                self._result(
                    items if is_tuple else self._global(instruction.make) + f"({items})", target
                )
            case ins.Close():
                code, captured = self._global(instruction.code), self._tuple(instruction.captured)
                self._result(f"Closure({code}, {captured})", target)
            case ins.Operate():
                self._operate(instruction.primitive, instruction.arguments, target)
            case ins.Call():
                self._call(instruction, target)
            case ins.If():
                with self._suite(f"if {self._slot(instruction.subject)}"):
                    self._block(instruction.then, target)
                with self._suite("else"):
                    self._block(instruction.otherwise, target)
            case ins.Case():
                self._case(instruction, target)
            case ins.Unpack():
                tests, bindings = self._match(instruction.match, instruction.subject)
                if tests:
                    self._write(f"if not ({' and '.join(tests)}): raise misfit()")
                self._write("; ".join(bindings))
            case ins.Logical():
                self._logical(instruction, target)
            case ins.Act():
                blocks = [
                    f"Block(lambda: machine.finish({self._thunk(entry)}()), {self._global(site)})"
                    for entry, site in instruction.blocks
                ]
                self._write(f"machine.context = {self._context()}")
                arguments = f"machine, {self._tuple(instruction.operands)}, [{', '.join(blocks)}]"
                self._result(f"{self._global(instruction.action)}({arguments})", target)
            case _:
                assert_never(instruction)

    def _operate(self, primitive: Primitive, slots: Sequence[int], target: str | None) -> None:
        run, arguments = self._global(primitive.run), [self._slot(slot) for slot in slots]
        if primitive.inline:
            self._result(primitive.inline.format(*arguments, run=run), target)
            return
        self._write("machine.spend()")
        if primitive.acts:
            self._write(f"machine.context = {self._context()}")
            arguments.insert(0, "machine")
        self._result(f"{run}({', '.join(arguments)})", target)

    def _call(self, call: ins.Call, target: str | None) -> None:
        constant = self._code.constant(call.function)
        if type(constant) is Primitive and constant.arity == len(call.arguments):
            self._operate(constant, call.arguments, target)
            return
        callee = self._code.callee(call.function, len(call.arguments))
        function, arguments = self._slot(call.function), self._tuple(call.arguments)
        if not target and callee is self._code and self._can_loop:
            self._write(f"{self._parameters()} = {arguments}; context = {self._context()}")
            self._write("continue")
        elif not target:
            self._leaves_tail_calls = True
            self._write(f"return [{function}, {arguments}, {self._context()}]")
        elif callee and callee.translation:
            run = "run" if callee is self._code else f"{self._global(callee)}.translation"
            self._write(f"{target} = {run}(machine, {self._context()}, {function}, {arguments})")
            if callee is self._code:
                self._recursive_finishes.append(len(self._lines))
            rest = ", ".join(f"{target}[{index}]" for index in range(3))
            self._write(f"if type({target}) is TailCall: {target} = machine.apply({rest})")
        else:
            self._write(f"{target} = machine.apply({function}, {arguments}, {self._context()})")

    def _case(self, case: ins.Case, target: str | None) -> None:
        for index, (match, block) in enumerate(case.arms):
            tests, bindings = self._match(match, case.subject)
            with self._suite(f"{'elif' if index else 'if'} {' and '.join(tests) or True}"):
                self._write("; ".join(bindings))
                self._block(block, target)
        with self._suite("else"):
            self._write("raise misfit()")

    def _logical(self, logical: ins.Logical, target: str | None) -> None:
        if logical.is_always_lazy:
            self._instruction(logical.lazy, target)
            return
        right = self._thunk(logical.right)
        with self._suite(f"if {self._slot(logical.lazy.subject)} != {logical.deciding}"):
            self._result(f"machine.finish({right}())" if target else f"{right}()", target)
        with self._suite("else"):
            inputs = ", ".join([self._global(logical.effect), *map(self._tuple, logical.inputs)])
            self._write(f"if must_run({inputs}): machine.finish({right}())")
            self._result(str(logical.deciding), target)

    def _thunk(self, block: Instruction) -> str:
        """Writes a block as an inner function, which gives a value or a tail call."""
        name = self._fresh("block")
        could_loop, self._can_loop = self._can_loop, False
        with self._function(f"{name}()"):
            self._block(block, None)
        self._can_loop = could_loop
        return name

    # Patterns

    def _match(self, match: Match, subject: int) -> tuple[list[str], list[str]]:
        """The tests to make in order, and the assignments to make if they all hold."""
        tests: list[str] = []
        bindings: list[str] = []
        pending = [(match.pattern, self._slot(subject))]

        def first_cell(cells: str) -> str:
            tests.append(f"({(cell := self._fresh('t'))} := {cells}) is not None")
            return cell

        while pending:
            pattern, value = pending.pop()
            match pattern:
                case ast.Binder():
                    bindings.append(f"v{match.slots[pattern]} = {value}")
                case ast.AnnotatedPattern():
                    if pattern in match.slots:
                        bindings.append(f"v{match.slots[pattern]} = {value}")
                    pending.append((pattern.pattern, value))
                case ast.LiteralPattern():
                    tests.append(f"{value} == {self._global(pattern.literal.value)}")
                case ast.TuplePattern():
                    pending += [(item, f"{value}[{k}]") for k, item in enumerate(pattern.items)]
                case ast.ConstructorPattern():
                    name = self._global(ast.unqualified(pattern.name.text))
                    tests.append(f"{value}.name == {name}")
                    pending += [
                        (f, f"{value}.fields[{k}]") for k, f in enumerate(pattern.arguments)
                    ]
                case ast.ConsPattern():
                    cell = first_cell(value)
                    pending += [(pattern.head, f"{cell}.head"), (pattern.tail, f"{cell}.tail")]
                case ast.ListPattern():
                    for item in pattern.items:
                        cell = first_cell(value)
                        pending.append((item, f"{cell}.head"))
                        value = f"{cell}.tail"
                    tests.append(f"{value} is None")
                case _:
                    assert_never(pattern)
        return tests, bindings
