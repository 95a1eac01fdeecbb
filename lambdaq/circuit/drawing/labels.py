"""What is written on a gate or a box."""

import math
from fractions import Fraction
from typing import assert_never

from lambdaq.base.printable import harmless
from lambdaq.logic.arithmetic import Addition, ConstantAddition, ModularMultiplication
from lambdaq.quantum.operations import (
    Apply,
    Assertion,
    Box,
    Dense,
    Fourier,
    Operator,
    Permutation,
    SignFlip,
    Standard,
    XorInto,
)

_MAX_DENOMINATOR = 1024
_MAX_NAMES_IN_A_LOOP = 3
_ARITHMETIC: dict[type, str] = {
    Addition: "add",
    ConstantAddition: "addConstant",
    ModularMultiplication: "multiplyMod",
}


def operator_label(operator: Operator) -> str:
    """Its label, such as `Rx(π/2)`, `multiply 15 7`, `diffuse†` or `(oracle >> diffuse) ×3`."""
    match operator:
        case Standard(name, angles):
            return gate_label(name, angles)
        case Box():
            return _box_label(operator)
        case XorInto():
            return "oracle"
        case SignFlip():
            return "phaseOracle"
        case Permutation(function):
            is_subtraction = isinstance(function, Addition) and function.sign < 0
            return _ARITHMETIC.get(type(function), "permute") + "†" * is_subtraction
        case Fourier(sign):
            return "qft" if sign > 0 else "qft†"
        case Dense():
            return "matrix"
        case Assertion():
            return ""
        case _:
            assert_never(operator)


def gate_label(name: str, angles: tuple[float, ...]) -> str:
    return name + (f"({','.join(map(_angle_label, angles))})" if angles else "")


def _box_label(box: Box) -> str:
    dagger = "†" * box.is_inverted
    if not box.repeats:
        return (harmless(box.title.text) if box.title else "…") + dagger
    body, times = box.repeats
    steps = body.steps[: _MAX_NAMES_IN_A_LOOP + 1]
    names = [
        operator_label(s.operator) if type(s) is Apply and not s.controls else "" for s in steps
    ]
    turn = " >> ".join(names) if len(names) <= _MAX_NAMES_IN_A_LOOP and all(names) else "loop"
    is_compound = ">>" in turn or "×" in turn
    return f"{f'({turn})' if is_compound else turn}{dagger} ×{times:,}"


def _angle_label(angle: float) -> str:
    multiple = Fraction(angle / math.pi).limit_denominator(_MAX_DENOMINATOR)
    if not (0 < abs(multiple) <= 8 and math.isclose(multiple * math.pi, angle, rel_tol=1e-12)):
        return f"{angle + 0.0:.3g}"
    factor = {1: "", -1: "-"}.get(multiple.numerator, str(multiple.numerator))
    return f"{factor}π" + (f"/{multiple.denominator}" if multiple.denominator > 1 else "")
