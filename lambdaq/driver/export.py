"""Builds the circuit of an entry, and decides what its `result` register holds."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import NamedTuple, TypeVar

from lambdaq.base.diagnostics import LambdaQError, listed
from lambdaq.base.recursion import on_a_roomy_stack
from lambdaq.base.source import Location
from lambdaq.checker.types.printing import show_type
from lambdaq.checker.types.terms import LIST, Con, Type, arrows, is_tuple, resolved
from lambdaq.circuit.conditions import FreshNames, flat_conditions
from lambdaq.circuit.ir import Circuit, Compute
from lambdaq.circuit.placement import place
from lambdaq.circuit.virtual import VirtualCircuit
from lambdaq.driver.entry import Entry
from lambdaq.evaluator.backends import omissions
from lambdaq.evaluator.backends.circuit_builder import CircuitBuilder
from lambdaq.evaluator.boxing.loops import LoopingMachine
from lambdaq.evaluator.vm.display import is_only_bits
from lambdaq.evaluator.vm.errors import NotACircuit, error
from lambdaq.evaluator.vm.machine import Machine
from lambdaq.evaluator.vm.symbolic import Choice, bits_behind
from lambdaq.evaluator.vm.values import (
    Qubit,
    Symbolic,
    UndecidedError,
    Value,
    contents,
    items_of,
    known,
    wires_of,
    with_bits,
)
from lambdaq.quantum.operations import Apply, X

_MAX_LISTED_PLACES = 5


class Built(NamedTuple):
    """A virtual circuit, and what placing it needs. Its value has `qubits_out` qubits."""

    virtual: VirtualCircuit
    names: FreshNames
    result: Sequence[int]
    notes: Sequence[str] = ()
    input_wires: Sequence[int] = ()
    output_wires: Sequence[int] = ()
    qubits_out: int = 0

    def placed(self, reuse: bool | None, *, to_draw: bool = False) -> Circuit:
        """As it is exported, with flat conditions. `reuse` is as for `place`."""
        flat = flat_conditions(
            self.virtual, self.input_wires, self.result, self.names, to_draw=to_draw
        )
        return place(flat, self.input_wires, self.output_wires, self.result, self.notes, reuse)


_Made = TypeVar("_Made")


@on_a_roomy_stack
def build(
    entry: Entry, width: int | None, on_tick: Callable[[], None], *, loops: bool = True
) -> Built:
    machine = Machine(CircuitBuilder(), entry.site, on_tick)
    return with_retries(
        machine, lambda on: _Export(entry, on).build(width), on_tick if loops else None
    )


def build_on(machine: Machine, entry: Entry, width: int | None) -> Built:
    """The machine is new, and its back end a CircuitBuilder."""
    return with_retries(machine, lambda on: _Export(entry, on).build(width))


def with_retries(
    machine: Machine, work: Callable[[Machine], _Made], on_tick: Callable[[], None] | None = None
) -> _Made:
    """Does work that builds a circuit, and if that fails, tries it again with no derived bits.

    Given `on_tick`, a recursion that has nested too deep is tried again as a loop.
    """
    builder = machine.backend
    assert isinstance(builder, CircuitBuilder)
    try:
        return work(machine)
    except LambdaQError as failure:
        first = failure
    if builder.is_too_deep and on_tick:
        looping = LoopingMachine(builder.afresh(derives_bits=True), machine.entry_site, on_tick)
        return with_retries(looping, work)
    if builder.has_derived_bits and not builder.is_too_deep:
        # What a derived bit says of the others may be too hard to tell, and so a branch may have
        # met a failure that no run can.
        machine.backend, machine.assumptions = builder.afresh(derives_bits=False), None
        with suppress(LambdaQError):
            return work(machine)
    raise first


def measured_value(machine: Machine, entry: Entry) -> Value:
    """Builds the circuit of an entry that is no function, and measures the qubits that it gives."""
    value = machine.run(lambda: entry.start(machine))
    return _Export(entry, machine).measured(value)


class _Export:
    """Runs an entry on a CircuitBuilder, and gives each bit of its result a bit of the circuit."""

    def __init__(self, entry: Entry, machine: Machine) -> None:
        assert isinstance(machine.backend, CircuitBuilder)
        self._entry = entry
        self._builder = machine.backend
        self._machine = machine
        self._logic = self._builder.logic(machine)

    def build(self, width: int | None) -> Built:
        entry, machine = self._entry, self._machine
        arguments = entry.arguments(machine.new_wire, width)
        value = machine.run(lambda: entry.start(machine, *arguments))
        outputs = []
        qubits_out = len({part.wire for part in contents([value]) if isinstance(part, Qubit)})
        if arrows(entry.type):
            outputs = [qubit.wire for qubit in self._fixed(lambda: map(Qubit, wires_of(value)))]
        else:
            value = self.measured(value)
        notes = []
        if is_only_bits(entry.result_type):
            result = self._register(self._fixed(lambda: _bits_in(value, entry.result_type)))
        else:
            result = self._logic.measured_bits(bits_behind([value]))
            notes = [_result_note(show_type(entry.result_type))] if result else []
        notes += omissions.notes_on(self._builder.omissions, value)
        if sites := list(self._builder.noisy_sites):
            notes.append(_noise_note(sites))
        inputs = wires_of(tuple(arguments))
        names = FreshNames(machine.new_wire, self._builder.new_bit)
        return Built(self._builder.circuit, names, result, notes, inputs, outputs, qubits_out)

    def measured(self, value: Value) -> Value:
        return self._decided(lambda: self._measured(value))

    def _decided(self, attempt: Callable[[], Value]) -> Value:
        try:
            return attempt()
        except UndecidedError as undecided:
            return self._machine.decide(undecided, attempt, (), None, self._machine.context)

    def _fixed(self, items: Callable[[], Value]) -> tuple[Value, ...]:
        found = self._decided(lambda: tuple(items()))
        if not isinstance(found, tuple):
            site = self._builder.first_branch_on[found.bit]
            raise error(NotACircuit(site, "the size of the result depends on what is measured"))
        return found

    def _measured(self, value: Value) -> Value:
        wires = wires_of(value)
        return self._builder.measure(
            self._machine, wires, lambda bits: with_bits(value, wires, bits)
        )

    def _register(self, values: tuple[Value, ...]) -> list[int]:
        """A bit of the circuit for each value: its own if it has one, else a scratch qubit's."""
        bits: dict[int, None] = {}
        for value in values:
            is_own = isinstance(value, Choice) and value.is_the_bit and value.bit not in bits
            is_own = is_own and value.bit not in self._logic.derived
            bits[value.bit if is_own else self._copied(value)] = None
        return list(bits)

    def _copied(self, value: Value) -> int:
        if isinstance(value, Symbolic) and (literal := self._logic.condition(value)) is not None:
            bit = self._builder.new_bit()
            self._builder.circuit.append(Compute(bit, *self._logic.function(literal)))
            return bit
        scratch = self._machine.allocate()
        self._decided(lambda: self._machine.perform([Apply(X, (scratch,))] * known(value)))
        measured: Choice = self._measured(Qubit(scratch))
        return measured.bit


def _bits_in(value: Value, type_: Type) -> list[Value]:
    """The bits of a nest of tuples and lists, which may themselves stay symbolic."""
    bits = []
    pending = [(value, type_)]
    while pending:
        value, type_ = pending.pop()
        type_ = resolved(type_)
        assert isinstance(type_, Con)
        if type_.constructor is LIST:
            pending += [(item, type_.arguments[0]) for item in reversed(items_of(value))]
        elif is_tuple(type_):
            pending += zip(reversed(known(value)), reversed(type_.arguments), strict=True)
        elif not isinstance(value, Qubit):
            bits.append(value)
    return bits


def _result_note(type_: str) -> str:
    return (
        "`result` holds the measurements that the value depends on, the first most significant. "
        f"The classical work that makes a value of type {type_} from them is not in the circuit, "
        "and nor is any `fail` in it."
    )


def _noise_note(sites: Sequence[Location]) -> str:
    lines = list(dict.fromkeys(site.file_and_line for site in sites))
    places = listed(lines[:_MAX_LISTED_PLACES]) + " and elsewhere" * bool(
        lines[_MAX_LISTED_PLACES:]
    )
    return f"Left out: the noise at {places}. Only `lambdaq run` simulates noise."
