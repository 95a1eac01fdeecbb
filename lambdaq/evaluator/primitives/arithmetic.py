"""The primitives under `std.arithmetic`. Each is one operator, however wide its registers."""

import math

from lambdaq.base.diagnostics import counted
from lambdaq.evaluator.vm.display import source_text
from lambdaq.evaluator.vm.errors import BadSize, Failure, FaultError, NotUnitary
from lambdaq.evaluator.vm.machine import Machine
from lambdaq.evaluator.vm.values import Mode, Primitive, Value, known, wires_of
from lambdaq.logic.arithmetic import Addition, ConstantAddition, ModularMultiplication
from lambdaq.quantum.operations import Apply, Permutation


def _add_registers(machine: Machine, registers: Value) -> Value:
    xs, ys = map(wires_of, known(registers))
    if len(xs) != len(ys):
        message = (
            f"`add` needs registers of one width, but these have {len(xs)} and {len(ys)} qubits"
        )
        raise FaultError(BadSize, message)
    if xs:
        machine.backend.perform(Apply(Permutation(Addition(len(xs))), (*xs, *ys)))
    return registers


def _add_constant(machine: Machine, amount: Value, register: Value) -> Value:
    width = len(wires := tuple(wires_of(register)))
    if amount := known(amount) % (1 << width):
        machine.backend.perform(Apply(Permutation(ConstantAddition(width, amount)), wires))
    return register


def _multiply_mod(machine: Machine, factor: Value, modulus: Value, register: Value) -> Value:
    factor, modulus = known(factor), known(modulus)
    width = len(wires := tuple(wires_of(register)))
    if modulus < 1:
        raise FaultError(Failure, f"the modulus is {source_text(modulus)}, but must be 1 or more")
    if (needed := (modulus - 1).bit_length()) > width:
        message = (
            f"numbers modulo {source_text(modulus)} need {counted(needed, 'qubit')}, "
            f"but the register has {width}"
        )
        raise FaultError(BadSize, message)
    if (divisor := math.gcd(factor, modulus)) != 1:
        message = (
            f"multiplying by {source_text(factor)} modulo {source_text(modulus)} is not "
            f"one-to-one: both are multiples of {source_text(divisor)}"
        )
        raise FaultError(NotUnitary, message, "the factor must be coprime to the modulus")
    if (factor := factor % modulus) > 1:
        function = ModularMultiplication(width, factor, modulus)
        machine.backend.perform(Apply(Permutation(function), wires))
    return register


PRIMITIVES: dict[str, Primitive] = {
    "_addRegisters": Primitive(1, Mode.ACTING, _add_registers),
    "_addConstant": Primitive(2, Mode.ACTING, _add_constant),
    "_multiplyMod": Primitive(3, Mode.ACTING, _multiply_mod),
}
