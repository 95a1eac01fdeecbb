"""The checks that keep a written size from being false in a run.

A list is counted. A function cannot be, so it is wrapped in the prelude's `_guarded`, which checks
each argument and result as they pass. This is Findler and Felleisen's "Contracts for higher-order
functions" (2002). A size variable takes its value from the first length that decides it.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from lambdaq.checker.affine.conditions import equal
from lambdaq.checker.affine.facts import NO_FACTS
from lambdaq.checker.affine.forms import Form, Variable
from lambdaq.checker.errors.sizes import BadLength, Claim, Need, Size
from lambdaq.checker.types import written
from lambdaq.checker.types.terms import LIST, QUBIT
from lambdaq.evaluator.vm.errors import FaultError
from lambdaq.evaluator.vm.values import (
    Data,
    Mode,
    Partial,
    Primitive,
    Value,
    items_of,
    known,
    list_from,
)


class Contract:
    """A written type, as it is checked. If it `is_given`, its writer supplies the value."""

    def __init__(self, type_: written.Written, who: str, guarded: Value, is_given: bool) -> None:
        self.type = type_
        self.who = who
        self.guarded = guarded
        self.is_given = is_given
        self._fields: dict[str, list[Contract]] = {}

    @cached_property
    def sizes(self) -> list[Form]:
        return written.sizes_in(self.type)

    @property
    def size(self) -> Form:
        """Of a list that has one."""
        assert isinstance(self.type, written.Applied)
        assert self.type.size
        return self.type.size

    @property
    def named(self) -> Variable | None:
        return self.type.named if isinstance(self.type, written.Arrow) else None

    @cached_property
    def wraps(self) -> bool:
        """Whether a value of it may hold a function that needs a guard."""
        return written.has_sized_function(self.type)

    @cached_property
    def parts(self) -> list["Contract"]:
        """Of its arguments, or of an arrow's parameter and result."""
        if isinstance(type_ := self.type, written.Arrow):
            return [self._part(type_.parameter, not self.is_given), self._part(type_.result)]
        return (
            [self._part(p) for p in type_.arguments] if isinstance(type_, written.Applied) else []
        )

    def fields(self, constructor: str) -> list["Contract"]:
        if constructor not in self._fields:
            assert isinstance(self.type, written.Applied)
            data = self.type.constructor
            assert isinstance(data, written.DataType)
            arguments = dict(zip(data.parameters, self.type.arguments, strict=True))
            types = [written.substitute(field, arguments) for field in data.fields[constructor]]
            self._fields[constructor] = [self._part(type_) for type_ in types]
        return self._fields[constructor]

    def _part(self, type_: written.Written, is_given: bool | None = None) -> "Contract":
        return Contract(
            type_, self.who, self.guarded, self.is_given if is_given is None else is_given
        )

    def misfit(self, wanted: int, found: int) -> FaultError:
        return self.fault(Claim.PROMISE if self.is_given else Claim.LENGTH, wanted, found)

    def fault(self, claim: Claim, wanted: object, found: object) -> FaultError:
        element = self.parts[0].type if self.parts else None
        of_qubits = (
            isinstance(element, written.Applied) and element.constructor is QUBIT.constructor
        )
        sides = Size(str(wanted)), Size(str(found))
        return FaultError(
            BadLength, Need(self.who, claim, *sides, "qubit" if of_qubits else "item")
        )


@dataclass(frozen=True)
class Guard:
    """A contract, with the values that its variables have so far. It is a value of the run."""

    contract: Contract
    values: tuple[tuple[str, int], ...] = ()
    # The lists whose size has several variables that are still open, with their lengths.
    waiting: tuple[tuple[Contract, int], ...] = ()


class _Check:
    """One use of a guard."""

    def __init__(self, guard: Guard) -> None:
        self._values = dict(guard.values)
        self._waiting = list(guard.waiting)

    def guard(self, contract: Contract) -> Guard:
        return Guard(contract, tuple(self._values.items()), tuple(self._waiting))

    def name(self, arrow: Contract, variable: Variable, number: int) -> None:
        if variable.natural and number < 0:
            raise arrow.fault(Claim.LARGE_ENOUGH, 0, number)
        if (earlier := self._values.setdefault(variable.name, number)) != number:
            raise arrow.fault(Claim.NUMBER, earlier, number)

    def count(self, contract: Contract, value: Value) -> None:
        """Checks every list that is not inside a function."""
        pending = [(contract, value)]
        while pending:
            contract, value = pending.pop()
            if not (contract.sizes and isinstance(contract.type, written.Applied)):
                continue
            if contract.type.constructor is not LIST:
                pending += reversed(_inside(contract, known(value)))
                continue
            items = items_of(value)
            if contract.type.size and (contract, len(items)) not in self._waiting:
                self._waiting.append((contract, len(items)))
                self.settle()
            if (element := contract.parts[0]).sizes:
                pending += [(element, item) for item in reversed(items)]

    def settle(self) -> None:
        while settled := next((entry for entry in self._waiting if self._decides(*entry)), None):
            self._waiting.remove(settled)
        self._require_a_solution()

    def _require_a_solution(self) -> None:
        """No one length decides `m + n`, but some `m` and `n` must still give them all."""
        facts = NO_FACTS
        for contract, length in self._waiting:
            size = facts.normal(self._rest(contract.size))
            if not facts.allow(equal(size, length)):
                if size.terms:
                    raise contract.fault(Claim.MULTIPLE, contract.size.text(), length)
                raise contract.misfit(size.constant, length)
            facts = facts.given(equal(size, length))

    def require_no_negative_size(self, contract: Contract) -> None:
        for size in contract.sizes:
            if not (rest := self._rest(size)).terms and rest.constant < 0:
                raise contract.fault(Claim.NOT_NEGATIVE, 0, rest.constant)

    def wrapped(self, contract: Contract, value: Value) -> Value:
        """The value, with a guard on each function in it."""
        if not contract.wraps:
            return value
        if isinstance(contract.type, written.Arrow):
            guard = self.guard(contract)
            is_guarded = type(value) is Partial and value.arguments[0] == guard
            return value if is_guarded else Partial(contract.guarded, [guard, value])
        if isinstance(contract.type, written.Applied) and contract.type.constructor is LIST:
            return list_from([self.wrapped(contract.parts[0], item) for item in items_of(value)])
        value = known(value)
        parts = [self.wrapped(*part) for part in _inside(contract, value)]
        return Data(value.name, parts) if type(value) is Data else tuple(parts)

    def _rest(self, size: Form) -> Form:
        values = self._values
        return size.substituted({v: Form(values[v.name]) for v in size.terms if v.name in values})

    def _decides(self, contract: Contract, length: int) -> bool:
        if len((rest := self._rest(contract.size)).terms) > 1:
            return False
        if not rest.terms and rest.constant != length:
            raise contract.misfit(rest.constant, length)
        for variable, factor in rest.terms.items():
            self._values[variable.name], remainder = divmod(length - rest.constant, factor)
            if self._values[variable.name] < 0:
                claim = Claim.LONG_ENOUGH if factor > 0 else Claim.SHORT_ENOUGH
                raise contract.fault(claim, rest.constant, length)
            if remainder:
                raise contract.fault(Claim.MULTIPLE, contract.size.text(), length)
        return True


def _inside(contract: Contract, value: Value) -> list[tuple[Contract, Value]]:
    """The parts of a tuple or of a `data` value."""
    if type(value) is Data:
        return list(zip(contract.fields(value.name), value.fields, strict=True))
    return list(zip(contract.parts, value, strict=True))


def _admit(guard: Value, *arguments: Value) -> Value:
    """The guard for what follows these arguments of a function, and then the arguments."""
    check, contract, parameters = _Check(guard := known(guard)), guard.contract, []
    for argument in arguments:
        if contract.named:
            check.name(contract, contract.named, known(argument))
            check.settle()
        parameter, contract = contract.parts
        check.count(parameter, argument)
        parameters.append(parameter)
    check.require_no_negative_size(contract)
    return check.guard(contract), *map(check.wrapped, parameters, arguments)


def _release(guard: Value, value: Value) -> Value:
    check = _Check(guard := known(guard))
    check.count(guard.contract, value)
    return check.wrapped(guard.contract, value)


def with_values(names: Sequence[str]) -> Primitive:
    """Gives an annotation's guard the values of the signature's, and those of some variables."""

    def run(guard: Guard, outer: Value, *numbers: Value) -> Guard:
        values = dict(known(outer).values if outer else ())
        values.update(zip(names, map(known, numbers), strict=True))
        return replace(guard, values=tuple(values.items()))

    return Primitive(2 + len(names), Mode.STRUCTURAL, run)


def part_at(index: int) -> Primitive:
    return Primitive(1, Mode.STRUCTURAL, lambda parts: known(parts)[index])


ADMIT = Primitive(2, Mode.STRUCTURAL, _admit)
RELEASE = Primitive(2, Mode.STRUCTURAL, _release)

PRIMITIVES: dict[str, Primitive] = {"_admit": ADMIT, "_release": RELEASE}
