"""`std.arithmetic` as a user calls it. `tests/circuit/test_arithmetic.py` tries wide registers."""

import numpy as np
import pytest
from support import ROOT, failure, program

import lambdaq


@pytest.fixture(scope="module")
def arithmetic():
    return program("import std.arithmetic")


@pytest.mark.parametrize(
    ("call", "code", "words"),
    [
        ("multiplyMod 6 15 (qubits 4)", "not-unitary", "multiples of 3"),
        ("multiplyMod 0 2 (qubits 4)", "not-unitary", "multiples of 2"),
        ("multiplyMod 2 17 (qubits 4)", "bad-size", "need 5 qubits, but the register has 4"),
        ("multiplyMod 1 2 []", "bad-size", "need 1 qubit,"),
        ("multiplyMod 1 0 (qubits 4)", "runtime", "1 or more"),
        ("multiplyMod 2 (-5) (qubits 4)", "runtime", "-5"),
    ],
)
def test_a_wrong_multiplication_is_reported_at_the_call(arithmetic, call, code, words):
    for method in (arithmetic.run, arithmetic.to_qiskit):
        error = failure(method, call)
        assert (error.code, error.location.text) == (code, call)
        assert words in error.message


def test_a_check_finds_a_shared_factor():
    checked = lambdaq.loads("import std.arithmetic\nmain = multiplyMod 6 15 (qubits 4)")
    assert [diagnostic.code for diagnostic in checked.diagnostics] == ["not-unitary"]


@pytest.mark.parametrize("call", ["add (qubits 2, qubits 3)", "add (qubits (2 ^ 2), qubits 3)"])
def test_the_registers_of_a_sum_have_one_width(arithmetic, call):
    assert failure(arithmetic.run, call).code == "bad-size"


def test_the_module_has_no_warning():
    assert lambdaq.load(ROOT / "lambdaq/stdlib/std/arithmetic.lq").diagnostics == ()


@pytest.mark.parametrize(
    ("gate", "meaning"),
    [
        ("multiplyMod 37 101", lambda x: 37 * x % 101 if x < 101 else x),
        ("adjoint (multiplyMod 5 64)", lambda x: 13 * x % 64 if x < 64 else x),
        ("addConstant (-12)", lambda x: (x - 12) % 256),
    ],
)
def test_an_export_of_adders_acts_only_where_its_controls_say(gate, meaning):
    guarded = program(f"""
        import std.arithmetic
        main (a :: b :: x) =
          let ([a, b], x) = controlAll ({gate}) ([a, X b], x)
          in a :: X b :: x
    """)
    circuit = guarded.to_qiskit(qubits=10)
    # A row for each wire, and a column for each input.
    inputs = np.arange(1024)
    wires = np.zeros((circuit.num_qubits, 1024), bool)
    wires[:10] = [inputs >> place & 1 for place in reversed(range(10))]
    for instruction in circuit:
        assert instruction.name in ("x", "cx", "ccx")
        *controls, target = [circuit.find_bit(qubit).index for qubit in instruction.qubits]
        wires[target] ^= wires[controls].all(axis=0)
    wanted = [512 + meaning(x - 512) if x >> 8 == 0b10 else x for x in range(1024)]
    assert (2 ** np.arange(9, -1, -1) @ wires[:10]).tolist() == wanted
    assert not wires[10:].any()
