"""The primitives that look at a computation from outside, on a simulator of their own.

Each is given a reusable function, which holds none of the caller's qubits. So its answer is
classical, and nothing that it simulates is part of the caller's run or circuit.
"""

from collections.abc import Callable
from typing import TYPE_CHECKING

from lambdaq.base.diagnostics import PastLimit
from lambdaq.evaluator.primitives.classical import int_to_bits
from lambdaq.evaluator.primitives.control import record_on_register
from lambdaq.evaluator.primitives.registers import require_pauli_string
from lambdaq.evaluator.step_matrices import finding_matrices
from lambdaq.evaluator.vm.backend import Recorder
from lambdaq.evaluator.vm.errors import FaultError
from lambdaq.evaluator.vm.machine import Evidence, Machine
from lambdaq.evaluator.vm.values import (
    Mode,
    Primitive,
    Value,
    fully_known,
    items_of,
    known,
    wires_of,
)

if TYPE_CHECKING:
    from lambdaq.simulator.state import State

MAX_COMPARED_QUBITS = 20


def _average(machine: Machine, function: Value, score: Callable[[Value, "State"], float]) -> float:
    """Of the score of the function's result and the state that it is left in, over every path."""
    from lambdaq.evaluator.backends.simulation import Exact
    from lambdaq.simulator.choice import Policy

    function = fully_known(function)
    simulation = Exact(machine.tick, policy=Policy(keeps_phase=False))
    inner = machine.observer(simulation)
    paths = simulation.paths(inner, lambda: inner.enter(function, [()], inner.context))
    return sum((score(value, simulation.state) * simulation.weight for value in paths), 0.0)


def _probability(machine: Machine, function: Value) -> Value:
    return min(_average(machine, function, lambda bit, _: bit), 1.0)


def _expectation(machine: Machine, terms: Value, function: Value) -> Value:
    from lambdaq.simulator.hamiltonians import expectation

    weighted = [(known(w), known(letters)) for w, letters in map(known, items_of(terms))]

    def energy(register: Value, state: "State") -> float:
        wires = wires_of(register)
        for _, letters in weighted:
            require_pauli_string(letters, wires)
        return expectation(state, wires, weighted)

    return _average(machine, function, energy)


def _equivalent(machine: Machine, width: Value, first: Value, second: Value) -> Value:
    from lambdaq.simulator.dense.equivalence import Action, difference

    if (width := known(width)) > MAX_COMPARED_QUBITS:
        message = f"`equivalent` compares on at most {MAX_COMPARED_QUBITS} qubits, not {width}"
        raise FaultError(PastLimit, message, "try the functions on a smaller register")
    functions = [fully_known(first), fully_known(second)]
    inner = machine.observer(Recorder())
    inputs = [inner.new_wire() for _ in items_of(int_to_bits(width, 0))]
    recordings = [record_on_register(inner, function, inputs) for function in functions]
    actions = [Action(steps, inputs, outputs) for steps, outputs in recordings]
    with finding_matrices():
        found = difference(actions[0], actions[1], machine.tick)
    if found:
        machine.evidence = Evidence(machine.site, found)
    return int(found is None)


PRIMITIVES: dict[str, Primitive] = {
    "probability": Primitive(1, Mode.OBSERVING, _probability),
    "expectation": Primitive(2, Mode.OBSERVING, _expectation),
    "equivalent": Primitive(3, Mode.OBSERVING, _equivalent),
}
