"""Writes the instructions of one function, and keeps track of its frame."""

from collections.abc import Callable, Sequence
from typing import NamedTuple, Protocol

from lambdaq.base.source import Location, Span
from lambdaq.checker.resolve.environment import Global
from lambdaq.checker.sizes.findings import Findings
from lambdaq.checker.typed import Typed
from lambdaq.checker.types.symbols import Symbol
from lambdaq.checker.types.terms import Var
from lambdaq.checker.types.written import Written
from lambdaq.evaluator.codegen.regions import TreeRegion
from lambdaq.evaluator.primitives.contracts import Guard
from lambdaq.evaluator.vm import instructions as ins
from lambdaq.evaluator.vm.code import FIRST_ARGUMENT, Code, Instruction
from lambdaq.evaluator.vm.values import Primitive, Value
from lambdaq.syntax import ast


class Linkage(Protocol):
    """What compiling one definition needs to know of the others."""

    keeps_evidence: bool

    def value_of(self, target: Global, *, is_proved: bool = False) -> Value:
        """A function. For a definition without parameters, one that takes `()`.

        Unless its arguments' sizes are proved, it checks those that are written.
        """

    def guard(self, type_: Written, who: str) -> Guard: ...

    def numbers_of(self, symbol: Symbol) -> Sequence[Var]: ...

    def acts(self, symbol: Symbol) -> bool: ...


class Unit(NamedTuple):
    """A definition to compile. `locate` is None for the prelude."""

    linkage: Linkage
    typed: Typed
    locate: Callable[[Span], Location] | None
    sizes: Findings | None


class _Block:
    """A run of instructions that is being written, within `nesting` others."""

    def __init__(self, nesting: int = 0) -> None:
        self.nesting = nesting
        self.first: Instruction | None = None
        self.last: Instruction | None = None


class Emitter:
    """The Code of a function as it is being written. A value is the number of its slot."""

    def __init__(self, unit: Unit, outer: "Emitter | None") -> None:
        self._unit = unit
        self._linkage = unit.linkage
        self._typed = unit.typed
        self._outer = outer
        # Of each variable, and of each number type that is passed at run time.
        self._slots: dict[object, int] = {}
        self._captured: list[int] = []
        self._block = _Block()
        self._code = Code("", 0)
        self._deepest = 0

    def _place(self, node: ast.Node | None) -> Location | None:
        """With no node, a fault is the caller's."""
        return self._unit.locate(node.span) if node and self._unit.locate else None

    def _constant(self, value: Value = None) -> int:
        self._code.template.append(value)
        return FIRST_ARGUMENT + self._code.arity + len(self._code.template) - 1

    def _slot_of(self, key: object) -> int | None:
        """Captures it from the functions around this one if need be."""
        if key not in self._slots:
            outside = self._outer._slot_of(key) if self._outer else None
            if outside is None:
                return None
            self._captured.append(outside)
            self._slots[key] = -len(self._captured)
        return self._slots[key]

    def _variable(self, binder: ast.Binder) -> int:
        slot = self._slot_of(binder)
        assert slot is not None
        return slot

    def _emit(self, instruction: Instruction, node: ast.Node | None) -> int:
        instruction.next = None
        instruction.slot = self._constant()
        instruction.site = self._place(node)
        block = self._block
        if block.last:
            block.last.next = instruction
        block.first, block.last = block.first or instruction, instruction
        return instruction.slot

    def _end_block(self, result: int) -> Instruction:
        """If the last instruction makes the result, it is left to return it: a tail call."""
        if self._block.last is None or self._block.last.slot != result:
            self._emit(ins.Return(result), self._typed.definition)
        assert self._block.first
        return self._block.first

    def _operate(self, node: ast.Node | None, primitive: Primitive, arguments: list[int]) -> int:
        return self._emit(ins.Operate(primitive, ins.Slots(arguments)), node)

    def _nested(self, write: Callable[[], int]) -> Instruction:
        """A block of its own, of the instructions that are written for a value."""
        outer, self._block = self._block, _Block(self._block.nesting + 1)
        self._deepest = max(self._deepest, self._block.nesting)
        block = self._end_block(write())
        self._block = outer
        return block

    def _region(self, roots: Sequence[ast.Node]) -> TreeRegion:
        return TreeRegion(self._typed, roots, self._slots, self._linkage.acts)
