"""The primitives that act on a whole register, as Pauli strings or amplitudes tell them to."""

import math
from collections.abc import Sequence

from lambdaq.base.diagnostics import PastLimit, counted
from lambdaq.evaluator.qif.superposition import require_normalized
from lambdaq.evaluator.vm.display import source_text
from lambdaq.evaluator.vm.errors import BadSize, Failure, FaultError
from lambdaq.evaluator.vm.machine import Machine
from lambdaq.evaluator.vm.values import (
    Mode,
    Primitive,
    Qubit,
    Value,
    fully_known,
    items_of,
    known,
    list_from,
    wires_of,
)
from lambdaq.quantum.pauli import PauliProduct, evolution, parity_onto
from lambdaq.quantum.preparation import preparation

MAX_PREPARED_QUBITS = 16


def require_pauli_string(letters: str, wires: Sequence[int]) -> None:
    if strays := letters.lstrip("IXYZ"):
        message = f"{source_text(strays[0])} is no Pauli operator"
        raise FaultError(Failure, message, "write one of `I X Y Z` for each qubit, with no spaces")
    if len(letters) != len(wires):
        has, needs = counted(len(letters), "letter"), counted(len(wires), "qubit")
        message = f"the Pauli string has {has}, but the register has {needs}"
        raise FaultError(BadSize, message, "`I` leaves a qubit alone")


def pauli_product(letters: str, wires: Sequence[int]) -> PauliProduct:
    require_pauli_string(letters, wires)
    return {wire: letter for wire, letter in zip(wires, letters, strict=True) if letter != "I"}


def _evolve(machine: Machine, time: Value, letters: Value, register: Value) -> Value:
    if not math.isfinite(2 * (time := known(time))):
        raise FaultError(Failure, "twice this time is too large for a `Float`")
    machine.perform(evolution(time, pauli_product(known(letters), wires_of(register))))
    return register


def _pauli_parity(machine: Machine, letters: Value, register: Value) -> Value:
    product = pauli_product(known(letters), wires_of(register))
    machine.perform(parity_onto(pointer := machine.allocate(), product))
    return Qubit(pointer), register


def _prepare(machine: Machine, cells: Value) -> Value:
    amplitudes = items_of(fully_known(cells))
    if len(amplitudes).bit_count() != 1:
        message = f"a state has a power of 2 of amplitudes, but this list has {len(amplitudes):,}"
        raise FaultError(BadSize, message)
    if (width := len(amplitudes).bit_length() - 1) > MAX_PREPARED_QUBITS:
        message = f"`prepare` makes at most {MAX_PREPARED_QUBITS} qubits, not {width}"
        raise FaultError(PastLimit, message, "build the state from gates")
    require_normalized(amplitudes, is_list=True)
    wires = [machine.allocate() for _ in range(width)]
    machine.perform(preparation(amplitudes, wires))
    return list_from([Qubit(wire) for wire in wires])


PRIMITIVES: dict[str, Primitive] = {
    "evolve": Primitive(3, Mode.ACTING, _evolve),
    "_pauliParity": Primitive(2, Mode.ACTING, _pauli_parity),
    "prepare": Primitive(1, Mode.ACTING, _prepare),
}
