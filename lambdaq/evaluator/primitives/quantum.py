"""The primitives that prepare qubits, apply gates and noise to them, and measure them.

Each asks for all that it needs with `known` before it acts, so that it can be tried again.
"""

from functools import cache, lru_cache

from lambdaq.evaluator.vm.errors import Failure, FaultError, NotACircuit, ReachedHole
from lambdaq.evaluator.vm.machine import Machine
from lambdaq.evaluator.vm.values import (
    Mode,
    Primitive,
    Qubit,
    Value,
    holds_qubit,
    known,
    list_from,
    on_wires,
    wires_of,
    with_bits,
)
from lambdaq.quantum.channels import CHANNELS, Channel
from lambdaq.quantum.gates import GATES, PRELUDE_GATES, ControlledGate
from lambdaq.quantum.operations import (
    Apply,
    Control,
    Fourier,
    Standard,
    X,
    barrier_on,
    global_phase,
)

# The gates that make each ket from |0>.
_PREPARATIONS = {"0": "", "1": "X", "+": "H", "-": "X H", "i": "H S", "-i": "H Sdg"}
_MAX_SHARED_OPERATIONS = 1 << 14


@cache
def ket_primitive(states: tuple[str, ...]) -> Primitive:
    preparations = [[Standard(name) for name in _PREPARATIONS[state].split()] for state in states]

    def prepare(machine: Machine) -> Value:
        qubits = [Qubit(machine.allocate()) for _ in states]
        for qubit, gates in zip(qubits, preparations, strict=True):
            machine.perform([Apply(gate, (qubit.wire,)) for gate in gates])
        return tuple(qubits) if qubits[1:] else qubits[0]

    return Primitive(0, Mode.ACTING, prepare, is_total=True)


def _gate(named: ControlledGate) -> Primitive:
    gate, split = GATES[named.base], named.controls

    def operation(angles: tuple[float, ...], wires: tuple[int, ...]) -> Apply:
        controls = tuple(map(Control, wires[:split]))
        return Apply(Standard(gate.name, angles), wires[split:], controls)

    # A circuit puts the same gates on the same wires again and again.
    @lru_cache(maxsize=_MAX_SHARED_OPERATIONS)
    def fixed_operation(*wires: int) -> Apply:
        return operation((), wires)

    def apply(machine: Machine, *arguments: Value) -> Value:
        qubits = known(arguments[-1])
        wires = (qubits.wire,) if type(qubits) is Qubit else tuple([known(q).wire for q in qubits])
        if gate.angles:
            machine.backend.perform(operation(tuple(map(known, arguments[:-1])), wires))
        else:
            machine.backend.perform(fixed_operation(*wires))
        return qubits

    def apply_to_pair(machine: Machine, pair: Value) -> Value:
        """The commonest gates, with no loop."""
        if (
            type(pair) is not tuple
            or type(a := pair[0]) is not Qubit
            or type(b := pair[1]) is not Qubit
        ):
            return apply(machine, pair)
        machine.backend.perform(fixed_operation(a.wire, b.wire))
        return pair

    is_fixed_on_a_pair = not gate.angles and gate.targets + split == 2
    run = apply_to_pair if is_fixed_on_a_pair else apply
    return Primitive(gate.angles + 1, Mode.ACTING, run, is_total=True)


def _qft(machine: Machine, register: Value) -> Value:
    if wires := wires_of(register):
        machine.backend.perform(Apply(Fourier(), tuple(wires)))
    return register


def _phase(machine: Machine, angle: Value, value: Value) -> Value:
    machine.perform(global_phase(known(angle)))
    return value


def _barrier(machine: Machine, value: Value) -> Value:
    machine.perform(barrier_on(wires_of(value)))
    return value


def _share(machine: Machine, value: Value) -> Value:
    copies = {wire: machine.allocate() for wire in wires_of(value)}
    machine.perform([Apply(X, (copy,), (Control(wire),)) for wire, copy in copies.items()])
    return value, on_wires(value, copies)


def _measure(machine: Machine, qubit: Value) -> Value:
    return machine.backend.measure(machine, [known(qubit).wire], lambda bits: bits[0])


def _measure_all(machine: Machine, register: Value) -> Value:
    return machine.backend.measure(machine, wires_of(register), list_from)


def _discard(machine: Machine, value: Value) -> Value:
    if wires := wires_of(value):
        machine.backend.discard(machine, wires)
    return ()


def _observe(machine: Machine, value: Value) -> Value:
    wires = wires_of(value)
    return machine.backend.measure(machine, wires, lambda bits: with_bits(value, wires, bits))


def _reset(machine: Machine, qubit: Value) -> Value:
    return machine.backend.reset(machine, known(qubit).wire)


def _channel(name: str) -> Primitive:
    def disturb(machine: Machine, probability: Value, qubit: Value) -> Value:
        if not 0 <= (probability := known(probability)) <= 1:
            raise FaultError(
                Failure, f"`{name}` takes a probability from 0 to 1, not {probability}"
            )
        return machine.backend.disturb(machine, known(qubit).wire, Channel(name, probability))

    return Primitive(2, Mode.ACTING, disturb)


def _reach_hole(text: str) -> Value:
    raise FaultError(ReachedHole, text)


def _pass_failure(value: Value, *owed: Value) -> Value:
    """Reached only where a circuit has put off a `fail`, along with other classical work."""
    if holds_qubit(owed):
        raise FaultError(NotACircuit, "the run fails here, and leaves a qubit unused")
    return value


REACH_HOLE = Primitive(1, Mode.STRUCTURAL, _reach_hole)
PASS_FAILURE = Primitive(2, Mode.STRUCTURAL, _pass_failure)

PRIMITIVES: dict[str, Primitive] = {
    **{named.name: _gate(named) for named in PRELUDE_GATES},
    **{name: _channel(name) for name in CHANNELS},
    "qft": Primitive(1, Mode.ACTING, _qft, is_total=True),
    "phase": Primitive(2, Mode.ACTING, _phase, is_total=True),
    "barrier": Primitive(1, Mode.ACTING, _barrier, is_total=True),
    "share": Primitive(1, Mode.ACTING, _share, is_total=True),
    "measure": Primitive(1, Mode.ACTING, _measure, is_total=True),
    "measureAll": Primitive(1, Mode.ACTING, _measure_all, is_total=True),
    "discard": Primitive(1, Mode.ACTING, _discard, is_total=True),
    "_forget": Primitive(1, Mode.ACTING, _discard, is_total=True),
    "_observe": Primitive(1, Mode.ACTING, _observe, is_total=True),
    "reset": Primitive(1, Mode.ACTING, _reset, is_total=True),
}
