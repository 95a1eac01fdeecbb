"""An expression that is ready to run, and the qubits to give it if it is a function."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import NamedTuple

from lambdaq.base.source import Location
from lambdaq.checker.types.lattice import MEASURES
from lambdaq.checker.types.printing import spell_types
from lambdaq.checker.types.schemes import Scheme
from lambdaq.checker.types.shapes import Items, Record, Shape, Summary
from lambdaq.checker.types.snapshots import Speller, snapshot
from lambdaq.checker.types.symbols import Symbol
from lambdaq.checker.types.terms import (
    LIST,
    QUBIT,
    Con,
    Type,
    Var,
    arrows,
    is_tuple,
    parts,
    resolved,
)
from lambdaq.driver.widths import at_width, has_fixed_width, parameter_shapes, widest_register
from lambdaq.evaluator.codegen.compiler import number_type
from lambdaq.evaluator.codegen.linker import Linker
from lambdaq.evaluator.primitives.classical import require_narrow
from lambdaq.evaluator.vm.code import Instruction
from lambdaq.evaluator.vm.errors import (
    EntryIsFunction,
    EntryTakesMoreThanQubits,
    MissingWidth,
    NeedlessWidth,
    error,
)
from lambdaq.evaluator.vm.machine import Machine
from lambdaq.evaluator.vm.values import Qubit, Value, list_from
from lambdaq.workspace.module import Module
from lambdaq.workspace.reachability import reaches_primitives


class Entry(NamedTuple):
    """A linked expression, with its type.

    `function` takes `hidden` and then the entry's own arguments, if it has any.
    """

    function: Value
    hidden: list[Value]
    type: Type
    site: Location
    # Whether its type variables may all stand for qubits.
    is_linear: bool = True
    spell: Speller = spell_types
    sizes: Summary | None = None
    # Whether it may measure, once it has all its arguments.
    measures: bool = False
    # The Python data that it has been applied to. `hidden` ends with the values of these.
    args: Sequence[object] = ()
    # Whether it can reach any of these primitives.
    reaches: Callable[[frozenset[str]], bool] = lambda _: False

    def start(self, machine: Machine, *arguments: Value) -> Instruction | None:
        return machine.enter(self.function, [*self.hidden, *arguments], machine.context)

    @property
    def result_type(self) -> Type:
        chain = arrows(self.type)
        return chain[-1].result if chain else self.type

    @property
    def type_text(self) -> str:
        """Its type, in the notation of its file."""
        return self.spell([snapshot(self.type)])[0]

    def require_value(self) -> None:
        if arrows(self.type):
            raise error(EntryIsFunction(self.site, snapshot(self.type)))

    def arguments(self, new_wire: Callable[[], int], width: int | None = None) -> list[Value]:
        """Qubits for its parameters. `width` is the size of each register that it leaves open."""
        types = [arrow.parameter for arrow in arrows(self.type)]
        if not takes_qubits(self.type, registers=True, variables=self.is_linear):
            raise error(EntryTakesMoreThanQubits(self.site, snapshot(self.type)))
        if width is not None and takes_qubits(self.type):
            raise error(NeedlessWidth(self.site, snapshot(self.type)))
        require_narrow(width or 0)
        shapes = parameter_shapes(self.type, self.sizes)
        if width is None and not has_fixed_width(shapes):
            raise error(MissingWidth(self.site))
        shapes = shapes if width is None else at_width(shapes, width)
        require_narrow(max(map(widest_register, shapes), default=0))
        return [_qubits_for(*pair, new_wire, width) for pair in zip(types, shapes, strict=True)]


def entry_for(module: Module, symbol: Symbol, linker: Linker | None = None) -> Entry:
    """The definition, and all that it mentions, must be free of errors."""
    owner = module.owner(symbol)
    meaning = owner.result(symbol.name).meaning
    scheme = meaning.scheme
    hidden: list[Value] = [number_type(variable) for variable in scheme.numbers]
    function = (linker or Linker(module)).link(meaning)
    site = owner.outline.definitions[symbol.name].name_location
    hidden = [*hidden, ()] if scheme.effect else hidden
    return Entry(
        function,
        hidden,
        scheme.type,
        site,
        may_take_qubits(scheme),
        module.notation.spell,
        meaning.sizes,
        _measures(scheme),
        reaches=cache(lambda names: reaches_primitives(module, names)(symbol)),
    )


def may_take_qubits(scheme: Scheme) -> bool:
    """Whether its type variables may all stand for qubits."""
    return not any(scheme.demands(v.holds()) for v in scheme.variables if not v.allowed)


def _measures(scheme: Scheme) -> bool:
    effects = [scheme.effect, *[arrow.effect for arrow in arrows(scheme.type)]]
    return any(effect and effect.value & MEASURES for effect in effects)


def takes_qubits(type_: Type, *, registers: bool = False, variables: bool = False) -> bool:
    """Whether every parameter is a fixed number of qubits, or else one of the kinds allowed."""
    return all(
        (isinstance(part, Var) and not part.allowed and variables)
        or (
            isinstance(part, Con)
            and (part is QUBIT or is_tuple(part) or (registers and part.constructor is LIST))
        )
        for arrow in arrows(type_)
        for part in parts(arrow.parameter)
    )


def _qubits_for(type_: Type, shape: Shape, new_wire: Callable[[], int], width: int | None) -> Value:
    type_ = resolved(type_)
    if isinstance(type_, Con) and type(shape) is Record:
        pairs = zip(type_.arguments, shape.parts, strict=True)
        return tuple([_qubits_for(*pair, new_wire, width) for pair in pairs])
    if isinstance(type_, Con) and type(shape) is Items:
        element, length = type_.arguments[0], shape.length.constant if shape.length else 0
        return list_from(
            [_qubits_for(element, shape.element, new_wire, None) for _ in range(length)]
        )
    if isinstance(type_, Var) and width is not None:
        return list_from([Qubit(new_wire()) for _ in range(width)])
    return Qubit(new_wire())
