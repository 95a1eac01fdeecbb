"""The primitives that make a gate from a classical function."""

from lambdaq.evaluator.primitives.control import steps_under_control
from lambdaq.evaluator.primitives.operator_cache import cached_operator
from lambdaq.evaluator.primitives.oracle_functions import (
    Checked,
    bijection_of,
    bits_function_of,
    permutation_table_of,
    predicate_of,
)
from lambdaq.evaluator.vm.machine import Machine
from lambdaq.evaluator.vm.values import Mode, Primitive, Value, known, wires_of
from lambdaq.quantum.operations import (
    Allocate,
    Apply,
    Half,
    Permutation,
    SignFlip,
    Standard,
    Step,
    XorInto,
)


def _oracle(machine: Machine, function: Value, registers: Value) -> Value:
    xs, ys = map(wires_of, known(registers))
    widths = len(xs), len(ys)
    made = cached_operator(
        machine, function, lambda f: bits_function_of(machine, f, *widths), XorInto, widths
    )
    machine.perform([*made.assertions(xs), Apply(XorInto(made.function), (*xs, *ys))])
    return registers


def _test(machine: Machine, function: Value, width: int) -> Checked:
    return cached_operator(
        machine, function, lambda f: predicate_of(machine, f, width), SignFlip, width
    )


def _phase_oracle(machine: Machine, function: Value, register: Value) -> Value:
    test = _test(machine, function, len(wires := wires_of(register)))
    machine.perform([*test.assertions(wires), Apply(SignFlip(test.function), tuple(wires))])
    return register


def _control_if(machine: Machine, function: Value, action: Value, pair: Value) -> Value:
    register, target = known(pair)
    test = _test(machine, function, len(wires := wires_of(register)))
    flag = machine.new_wire()
    steps: list[Step]
    match body := steps_under_control(machine, action, target, [flag]):
        case [Apply(Standard("X"), targets, (_, *others))]:
            steps = [Apply(XorInto(test.function), (*wires, *targets), tuple(others))]
        case _:
            compute = Apply(XorInto(test.function, Half.COMPUTING), (*wires, flag))
            made = Allocate(flag, machine.site)
            steps = [made, compute, *body, compute.inverse, made.inverse]
    machine.perform([*test.assertions(wires), *steps])
    return pair


def _permute(machine: Machine, function: Value, register: Value) -> Value:
    width = len(wires := wires_of(register))
    table = cached_operator(
        machine, function, lambda f: permutation_table_of(machine, f, width), Permutation, width
    )
    machine.backend.perform(Apply(Permutation(table), tuple(wires)))
    return register


def _permute_with(machine: Machine, function: Value, inverse: Value, register: Value) -> Value:
    width = len(wires := wires_of(register))
    bijection, there, back = cached_operator(
        machine, (function, inverse), lambda fs: bijection_of(machine, fs[0], fs[1], width), width
    )
    # The second assertion comes first in an `adjoint`.
    gate = Apply(Permutation(bijection), tuple(wires))
    machine.perform([*there.assertions(wires), gate, *back.assertions(wires)])
    return register


PRIMITIVES: dict[str, Primitive] = {
    "oracle": Primitive(2, Mode.ACTING, _oracle),
    "phaseOracle": Primitive(2, Mode.ACTING, _phase_oracle),
    "controlIf": Primitive(3, Mode.ACTING, _control_if),
    "permute": Primitive(2, Mode.ACTING, _permute),
    "permuteWith": Primitive(3, Mode.ACTING, _permute_with),
}
