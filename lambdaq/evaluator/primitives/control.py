"""The primitives that record what a function does, and then undo it or do it under control."""

from collections.abc import Sequence

from lambdaq.evaluator.same_shape import require_same_shape
from lambdaq.evaluator.step_matrices import matrix_of_steps
from lambdaq.evaluator.vm.errors import FaultError
from lambdaq.evaluator.vm.machine import Machine
from lambdaq.evaluator.vm.values import (
    Mode,
    Origin,
    Partial,
    Primitive,
    Qubit,
    Value,
    known,
    list_from,
    on_wires,
    wires_of,
)
from lambdaq.quantum.operations import (
    Allocate,
    Control,
    Release,
    Step,
    inputs_of,
    only_gates_on,
    swaps_moving,
    under_control,
    undone,
)

MAX_ANCILLA_CHECK_QUBITS = 8


def record_unitary(machine: Machine, function: Value, argument: Value) -> tuple[list[Step], Value]:
    steps, result = machine.record(lambda: machine.call(function, argument))
    require_same_shape(argument, result, "the function's input and output")
    return steps, result


def record_on_register(
    machine: Machine, function: Value, inputs: Sequence[int]
) -> tuple[list[Step], list[int]]:
    """The steps of a function on a list of these wires, and the wires that it gives back."""
    steps, result = record_unitary(machine, function, list_from([Qubit(wire) for wire in inputs]))
    return steps, wires_of(result)


def _adjoint(machine: Machine, function: Value, argument: Value) -> Value:
    steps, result = record_unitary(machine, function, argument)
    inputs, outputs = wires_of(argument), wires_of(result)
    # The inverse starts on the function's outputs, so those are renamed to be our argument.
    names = dict(zip(outputs, inputs, strict=True))
    spare = sorted(set(outputs).difference(inputs))
    names.update(zip([wire for wire in inputs if wire not in names], spare, strict=True))
    machine.perform([step.renamed(names) for step in undone(steps)])
    return on_wires(argument, names)


def steps_under_control(
    machine: Machine, function: Value, target: Value, controls: Sequence[int]
) -> list[Step]:
    steps, result = record_unitary(machine, function, target)
    inputs, outputs = wires_of(target), wires_of(result)
    # Where the control is off the qubits stay put, so where it is on they must come back too.
    steps = [
        *only_gates_on(set(inputs), steps),
        *swaps_moving(dict(zip(outputs, inputs, strict=True))),
        *[Release(wire, machine.site) for wire in sorted(set(outputs).difference(inputs))],
    ]
    return under_control(steps, [Control(wire) for wire in controls])


def _controlled(machine: Machine, function: Value, pair: Value) -> Value:
    controls, target = known(pair)
    machine.perform(steps_under_control(machine, function, target, wires_of(controls)))
    return pair


def _with_ancilla(machine: Machine, function: Value) -> Value:
    """It keeps this place, to be blamed wherever the function is later applied."""
    return Partial(_LEND, [Origin(machine.site), function])


def _lend(machine: Machine, made: Value, function: Value, argument: Value) -> Value:
    origin = known(made).location
    ancilla = machine.new_wire()
    inner, pair = record_unitary(machine, function, (Qubit(ancilla), argument))
    returned, result = known(pair)
    steps = [Allocate(ancilla, origin), *inner, Release(known(returned).wire, origin)]
    if not (machine.simulating or _is_clean_for_every_input(machine, steps)):
        machine.unchecked_ancilla = origin
    machine.perform(steps)
    return result


def _is_clean_for_every_input(machine: Machine, steps: Sequence[Step]) -> bool:
    """False if the steps are too wide to tell. Finding their matrix refuses a dirty ancilla."""
    if len(inputs := inputs_of(steps)) > MAX_ANCILLA_CHECK_QUBITS:
        return False
    machine.spend_on_matrix(steps, inputs)
    try:
        matrix_of_steps(steps, inputs)
    except FaultError:
        return False
    return True


_LEND = Primitive(3, Mode.ACTING, _lend)

PRIMITIVES: dict[str, Primitive] = {
    "adjoint": Primitive(2, Mode.ACTING, _adjoint),
    "control": Primitive(2, Mode.ACTING, _controlled),
    "controlAll": Primitive(2, Mode.ACTING, _controlled),
    "withAncilla": Primitive(1, Mode.ACTING, _with_ancilla),
}
