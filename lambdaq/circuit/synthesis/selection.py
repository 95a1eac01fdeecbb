"""Chooses how to write a classical operator: the cheapest way for which there is room."""

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from lambdaq.circuit.ir import CircuitLimitError
from lambdaq.circuit.synthesis.arithmetic import arithmetic_gates, is_narrow
from lambdaq.circuit.synthesis.many_controls import as_toffolis, scratch_count
from lambdaq.circuit.synthesis.networks import permutation_gates, xor_gates
from lambdaq.circuit.synthesis.phases import without_controlled_phase
from lambdaq.circuit.synthesis.prices import (
    MAX_TABLE_GATES,
    SCRATCH_QUBIT_PRICE,
    Budget,
    price_as_toffolis,
    price_without_scratch,
)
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
    X,
    XorInto,
)


class Realisation(NamedTuple):
    """An operator as gates, which may be classical operators in their turn.

    Its targets are the first wires, its controls the next, and then come `scratch` more.
    """

    gates: Sequence[Apply]
    scratch: int


@lru_cache(maxsize=256)
def realisation(
    operator: Classical, width: int, controls: int, room: int | None, rotations: bool = True
) -> Realisation:
    """The cheapest gates for the operator under so many controls.

    They take at most `room` scratch wires, their operators' included, or else as few as can be.
    Without `rotations` it has only Clifford gates, under any controls.
    """
    if isinstance(operator, XorInto) and operator.half:
        whole = realisation(XorInto(operator.function), width, controls, room, rotations)
        return _half(whole, range(operator.function.inputs, width), operator.half)
    if isinstance(function := operator.function, ModularMultiplication) and not is_narrow(function):
        # Its gates need no lowering, and a pass over all their wires would take quadratic time.
        conditions = [Control(wire) for wire in range(width, width + controls)]
        plain = Realisation(*arithmetic_gates(function, conditions, width + controls))
        if room is None or plain.scratch <= room:
            return plain
    best = _cheapest(operator, width, controls, room, rotations)
    if best.ladders_from is None:
        return Realisation(best.gates, best.scratch)
    gates = [simple for gate in best.gates for simple in _lowered(gate, best.ladders_from)]
    return Realisation(gates, best.scratch)


def _ways(
    operator: Classical, width: int, controls: Sequence[Control], budget: Budget
) -> Iterator[Iterable[Apply]]:
    inputs, scratch = range(operator.function.inputs), width + len(controls)
    match operator:
        case SignFlip(Network() as network):
            yield xor_gates(network, inputs, [None], controls, scratch)
        case XorInto(Network() as network):
            yield xor_gates(network, inputs, range(inputs.stop, width), controls, scratch)
        case Permutation(InversePair() as pair):
            yield permutation_gates(pair, controls, scratch)
        case Permutation(ModularMultiplication() as function) if is_narrow(function):
            # Its arithmetic would more than treble the qubits of a circuit that can be simulated.
            pass
        case Permutation(named) | XorInto(named) if isinstance(named, Arithmetic):
            gates, borrowed = arithmetic_gates(named, controls, scratch)
            yield gates
            if not is_narrow(named) and budget.has_room(borrowed):
                return
    if len(inputs) <= MAX_TABLE_INPUTS:
        yield from table_ways(operator, width, controls, budget)


class _Offer(NamedTuple):
    """A way, with what it costs."""

    gates: Sequence[Apply]
    # The first wire for writing many controls as Toffolis, or None if there is no room for that.
    ladders_from: int | None
    scratch: int
    # These two include its operators'.
    peak_scratch: int
    price: float


@lru_cache(maxsize=256)
def _cheapest(
    operator: Classical, width: int, controls: int, room: int | None, rotations: bool
) -> _Offer:
    budget = Budget(width + controls, room, rotations)
    conditions = [Control(wire) for wire in range(width, budget.wires)]
    best = None
    for way in _ways(operator, width, conditions, budget):
        offer = _offer(way, budget)
        if offer and (best is None or _rank(offer, budget) < _rank(best, budget)):
            best = offer
            if budget.has_room(best.peak_scratch):
                budget.price = best.price
    if best is None:
        raise CircuitLimitError(
            f"an oracle or permutation would take more than {MAX_TABLE_GATES:,} gates"
        )
    return best


def _rank(offer: _Offer, budget: Budget) -> tuple[int, float]:
    excess = 0 if budget.has_room(offer.peak_scratch) else offer.peak_scratch
    return excess, offer.price


def _offer(way: Iterable[Apply], budget: Budget) -> _Offer | None:
    """None, as soon as it is seen to be over the budget."""
    gates: list[Apply] = []
    standard: list[Apply] = []
    price = 0.0
    for gate in way:
        if not isinstance(gate.operator, Standard):
            gates.append(gate)
            continue
        parts = without_controlled_phase(gate)
        gates += parts
        standard += parts
        if (price := price + sum(map(price_as_toffolis, parts))) > budget.price:
            return None
    span = max([budget.wires, *[wire + 1 for gate in gates for wire in gate.wires]])
    scratch, ladders = span - budget.wires, max(map(scratch_count, standard), default=0)
    if is_lowered := not ladders or budget.has_room(scratch + ladders):
        scratch += ladders
    else:
        price = sum(map(price_without_scratch, standard))
    room = None if budget.room is None else max(budget.room - scratch, 0)
    peak = scratch
    for gate in gates:
        if isinstance(gate.operator, SignFlip | XorInto | Permutation):
            sizes = len(gate.targets), len(gate.controls)
            inner = _cheapest(gate.operator, *sizes, room, budget.rotations)
            peak = max(peak, scratch + inner.peak_scratch)
            # Its scratch qubits are paid for once, below.
            price += inner.price - SCRATCH_QUBIT_PRICE * inner.peak_scratch
            if price > budget.price:
                return None
    price += SCRATCH_QUBIT_PRICE * peak
    return _Offer(gates, span if is_lowered else None, scratch, peak, price)


def _half(whole: Realisation, outputs: range, half: Half) -> Realisation:
    """What follows the last gate on an output only tidies up, and the second half would undo it."""
    gates = list(whole.gates)
    while gates and not any(wire in outputs for wire in gates[-1].wires):
        gates.pop()
    gates = gates if half is Half.COMPUTING else [gate.inverse for gate in reversed(gates)]
    return whole._replace(gates=gates)


def _lowered(gate: Apply, scratch: int) -> list[Apply]:
    controls = gate.controls
    is_plain = gate.operator is X and len(controls) <= 2 and all(value for _, value in controls)
    if is_plain or not isinstance(gate.operator, Standard):
        return [gate]
    return as_toffolis(gate, scratch)
