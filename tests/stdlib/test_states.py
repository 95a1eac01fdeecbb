"""`std.states`, against the amplitudes that define each state."""

import numpy as np
import pytest
from qiskit.quantum_info import Statevector
from support import ROOT, failure, program

import lambdaq


@pytest.fixture(scope="module")
def states():
    return program("import std.states")


def assert_even_over(states, expression, width, indices):
    wanted = np.zeros(2**width)
    wanted[indices] = len(indices) ** -0.5
    circuit = states.to_qiskit(expression)
    circuit.remove_final_measurements()
    assert Statevector(circuit).data == pytest.approx(wanted, abs=1e-12)


def test_bell(states):
    assert_even_over(states, "bell", 2, [0, 3])


@pytest.mark.parametrize("n", [1, 2, 3, 6])
def test_ghz_and_w(states, n):
    assert_even_over(states, f"ghz {n}", n, [0, 2**n - 1])
    assert_even_over(states, f"w {n}", n, [2**k for k in range(n)])


@pytest.mark.parametrize("call", ["ghz 0", "w 0"])
def test_there_is_no_state_of_no_qubits(states, call):
    error = failure(states.run, call)
    assert (error.code, error.location.text) == ("bad-size", call)


@pytest.mark.parametrize("call", ["ghz (-1)", "w (-1)"])
def test_a_negative_width_is_refuted_at_the_argument(states, call):
    error = failure(states.run, call)
    assert (error.code, error.location.text) == ("bad-size", "-1")


@pytest.mark.parametrize("state", ["ghz", "w"])
def test_a_caller_knows_the_width(state):
    caller = program(f"import std.states\npairs n = zip ({state} n) (qubits (n + 1))")
    assert [diagnostic.code for diagnostic in caller.diagnostics] == ["bad-size"]


def test_the_module_has_no_warning():
    assert lambdaq.load(ROOT / "lambdaq/stdlib/std/states.lq").diagnostics == ()
