"""Compiles the definitions that an entry can reach, and joins them to the primitives."""

from collections.abc import Sequence
from typing import NamedTuple

from lambdaq.checker.resolve.environment import Global
from lambdaq.checker.types.symbols import Symbol
from lambdaq.checker.types.terms import Var
from lambdaq.checker.types.written import DataType, Written, is_first_order, sizes_in
from lambdaq.evaluator.codegen.compiler import FunctionCompiler, arity_of
from lambdaq.evaluator.codegen.emitter import Unit
from lambdaq.evaluator.codegen.regions import acts_by_itself
from lambdaq.evaluator.primitives import (
    arithmetic,
    classical,
    contracts,
    control,
    indexing,
    matrices,
    observing,
    oracles,
    quantum,
    registers,
)
from lambdaq.evaluator.primitives.contracts import Contract, Guard
from lambdaq.evaluator.vm.code import Code, Form
from lambdaq.evaluator.vm.values import Closure, Data, Mode, Primitive, Value
from lambdaq.stdlib import GUARDED
from lambdaq.workspace.groups import Result
from lambdaq.workspace.module import Module
from lambdaq.workspace.preludes import prelude
from lambdaq.workspace.reachability import Reach, typed_of

PRIMITIVES = {
    name: primitive
    for family in (
        classical,
        indexing,
        quantum,
        registers,
        control,
        matrices,
        oracles,
        arithmetic,
        observing,
        contracts,
    )
    for name, primitive in family.PRIMITIVES.items()
}
# Classical work that is put off until after the circuit may skip these.
_OPTIONAL_ACTS = ("print",)


class _Version(NamedTuple):
    """A definition with written sizes has one that checks them, and may have one that does not."""

    symbol: Symbol
    checks_sizes: bool


class Linker:
    """Compiles definitions as they are first mentioned. They must be free of errors."""

    def __init__(self, module: Module, *, keeps_evidence: bool = False) -> None:
        """With `keeps_evidence`, the user's comparisons note their sides when they are false."""
        self.keeps_evidence = keeps_evidence
        self._module = module
        self._values: dict[_Version, Value] = {}
        self._uncompiled: list[_Version] = []
        self._acts = Reach(module, self._acts_by_itself)

    def link(self, target: Global) -> Value:
        """Like `value_of`, and ready to run."""
        value = self.value_of(target)
        while self._uncompiled:
            self._compile(*self._uncompiled.pop())
        return value

    def value_of(self, target: Global, *, is_proved: bool = False) -> Value:
        symbol, contract = target.symbol, self._contract(target)
        checks = contract is not None and not (is_proved and self._can_trust(target, contract))
        if (version := _Version(symbol, checks)) not in self._values:
            if target.data:
                value = _constructor(symbol.name, target.data.variants[symbol.name])
                if checks:
                    value = contracts.RELEASE.run(self.guard(contract, f"`{symbol.name}`"), value)
            elif typed := typed_of(self._module, symbol):
                arity = arity_of(self.numbers_of(symbol), typed.definition.value)
                value = Closure(Code(symbol.name, arity, Form.DEFINITION))
                self._uncompiled.append(version)
            else:
                value = PRIMITIVES[symbol.name]
            self._values[version] = value
        return self._values[version]

    def guard(self, type_: Written, who: str) -> Guard:
        guarded = self.value_of(prelude().result(GUARDED).meaning)
        return Guard(Contract(type_, who, guarded, is_given=True))

    def numbers_of(self, symbol: Symbol) -> Sequence[Var]:
        return self._result(symbol).checked.scheme.numbers

    def acts(self, symbol: Symbol) -> bool:
        return self._acts(symbol)

    def _result(self, symbol: Symbol) -> Result:
        return self._module.owner(symbol).result(symbol.name)

    def _contract(self, target: Global) -> Written:
        if not isinstance(target.data, DataType):
            return self._result(target.symbol).contract
        written = target.data.constructor_type(target.symbol.name)
        return written if sizes_in(written) else None

    def _can_trust(self, target: Global, contract: Written) -> bool:
        """Whether nothing is left to check, once the arguments are known to fit."""
        if not is_first_order(contract) or target.data:
            return is_first_order(contract)
        result = self._result(target.symbol)
        is_annotated = result.runnable and result.runnable.sized_annotations
        return bool(result.sizes and result.sizes.keeps_its_word and not is_annotated)

    def _compile(self, symbol: Symbol, checks_sizes: bool) -> None:
        result, locate = self._result(symbol), self._module.owner(symbol).locator(symbol.name)
        assert result.runnable
        who = f"the signature of `{symbol.name}`"
        self._compiler(Unit(self, result.runnable, locate, result.sizes)).compile(
            self._values[_Version(symbol, checks_sizes)].code,
            self.numbers_of(symbol),
            result.runnable.definition.value,
            guard=self.guard(result.contract, who) if checks_sizes else None,
        )

    def _compiler(self, unit: Unit) -> FunctionCompiler:
        return FunctionCompiler(unit)

    def _acts_by_itself(self, symbol: Symbol) -> bool:
        if typed := typed_of(self._module, symbol):
            return any(acts_by_itself(typed, node) for node in typed.types)
        return PRIMITIVES[symbol.name].acts and symbol.name not in _OPTIONAL_ACTS


def _constructor(name: str, arity: int) -> Value:
    if not arity:
        return Data(name, ())
    return Primitive(arity, Mode.STRUCTURAL, lambda *fields: Data(name, fields), is_total=True)
