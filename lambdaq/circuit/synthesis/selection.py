"""Chooses how to write a classical operator: the cheapest way for which there is room."""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from lambdaq.circuit.ir import CircuitLimitError
from lambdaq.circuit.synthesis.arithmetic import arithmetic_gates, is_narrow
from lambdaq.circuit.synthesis.many_controls import as_toffolis
from lambdaq.circuit.synthesis.networks import permutation_gates, xor_gates
from lambdaq.circuit.synthesis.phases import without_controlled_phase
from lambdaq.circuit.synthesis.truth_tables import table_ways
from lambdaq.logic.arithmetic import Arithmetic, ModularMultiplication
from lambdaq.logic.functions import MAX_TABLE_INPUTS, InversePair
from lambdaq.logic.network import Network
from lambdaq.quantum.operations import (
    Apply,
    Classical,
    Control,
    Half,
    Permutation,
    SignFlip,
    Standard,
    XorInto,
)

_CNOTS_IN_A_TOFFOLI = 6


class Realisation(NamedTuple):
    """An operator as gates, which may be classical operators in their turn.

    Its targets are the first wires, its controls the next, and then come `scratch` more.
    """

    gates: Sequence[Apply]
    scratch: int


@lru_cache(maxsize=256)
def realisation(operator: Classical, width: int, controls: int, room: int | None) -> Realisation:
    """With at most `room` scratch wires, or else with as few as can be."""
    if isinstance(operator, XorInto) and operator.half:
        whole = realisation(XorInto(operator.function), width, controls, room)
        return _half(whole, range(operator.function.inputs, width), operator.half)
    given = width + controls
    conditions = [Control(wire) for wire in range(width, given)]
    if isinstance(function := operator.function, ModularMultiplication) and not is_narrow(function):
        # Its gates need no lowering, and a pass over all their wires would take quadratic time.
        plain = Realisation(*arithmetic_gates(function, conditions, given))
        if room is None or plain.scratch <= room:
            return plain
    found = []
    for way in _ways(operator, width, conditions, room):
        gates = [simple for gate in way for simple in _without_phases(gate)]
        first_free = max(_span(gates), given)
        lowered = [simple for gate in gates for simple in _lowered(gate, first_free)]
        if room is None or _span(lowered) - given <= room:
            gates = lowered
        found.append(Realisation(gates, max(_span(gates) - given, 0)))
    if room is not None:
        most = max(room, min(way.scratch for way in found))
        found = [way for way in found if way.scratch <= most]
    return min(found, key=_price) if found[1:] else found[0]


def _ways(
    operator: Classical, width: int, controls: Sequence[Control], room: int | None
) -> list[list[Apply]]:
    inputs, scratch = range(operator.function.inputs), width + len(controls)
    ways = []
    match operator:
        case SignFlip(Network() as network):
            ways.append(xor_gates(network, inputs, [None], controls, scratch))
        case XorInto(Network() as network):
            ways.append(xor_gates(network, inputs, range(inputs.stop, width), controls, scratch))
        case Permutation(InversePair() as pair):
            ways.append(permutation_gates(pair, controls, scratch))
        case Permutation(ModularMultiplication() as function) if is_narrow(function):
            # Its arithmetic would more than treble the qubits of a circuit that can be simulated.
            pass
        case Permutation(named) | XorInto(named) if isinstance(named, Arithmetic):
            gates, borrowed = arithmetic_gates(named, controls, scratch)
            ways.append(gates)
            if not is_narrow(named) and (room is None or borrowed <= room):
                return ways
    if len(inputs) <= MAX_TABLE_INPUTS:
        try:
            ways += table_ways(operator, width, controls)
        except CircuitLimitError:
            if not ways:
                raise
    return ways


def _half(whole: Realisation, outputs: range, half: Half) -> Realisation:
    """What follows the last gate on an output only tidies up, and the second half would undo it."""
    gates = list(whole.gates)
    while gates and not any(wire in outputs for wire in gates[-1].wires):
        gates.pop()
    gates = gates if half is Half.COMPUTING else [gate.inverse for gate in reversed(gates)]
    return whole._replace(gates=gates)


def _without_phases(gate: Apply) -> list[Apply]:
    return without_controlled_phase(gate) if isinstance(gate.operator, Standard) else [gate]


def _lowered(gate: Apply, scratch: int) -> list[Apply]:
    is_standard = isinstance(gate.operator, Standard)
    return as_toffolis(gate, scratch) if is_standard and gate.controls else [gate]


def _span(gates: Iterable[Apply]) -> int:
    return 1 + max((wire for gate in gates for wire in gate.wires), default=-1)


def _price(way: Realisation) -> int:
    """About how many CNOTs it comes to. A rotation or a scratch qubit counts as one more."""
    price = way.scratch
    for gate in way.gates:
        controls = len(gate.controls)
        price += _CNOTS_IN_A_TOFFOLI * (controls - 1) ** 2 if controls > 1 else controls
        price += bool(isinstance(gate.operator, Standard) and gate.operator.angles and gate.targets)
    return price
