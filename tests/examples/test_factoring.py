"""Phase estimation and what is built on it, against the mathematics."""

from itertools import count

import numpy as np
import pytest
from qiskit import qasm2, qasm3
from support import aer_frequencies, assert_close, failure


def readings(phases, digits):
    """The probability of each reading, for an equal mixture of eigenstates with these phases."""
    size = 2**digits
    waves = np.exp(2j * np.pi * np.outer(phases, range(size)))
    return np.mean(abs(np.fft.fft(waves) / size) ** 2, axis=0)


def order_readings(guess, n, digits):
    order = next(r for r in count(1) if pow(guess, r, n) == 1)
    return readings(np.arange(order) / order, digits)


def by_number(probabilities):
    return {str(reading): p for reading, p in enumerate(probabilities)}


def by_bits(probabilities):
    digits = len(probabilities).bit_length() - 1
    return {f"{reading:0{digits}b}": p for reading, p in enumerate(probabilities)}


@pytest.mark.parametrize("phase", [0, 3 / 8, 1 / 3, 0.9])
def test_phase_estimation(example, phase):
    entry = f"estimate 5 (\\k -> power k (P (2 * pi * {phase}))) |1>"
    assert_close(example("phase_estimation").probabilities(entry), by_number(readings([phase], 5)))


def test_the_phase_of_a_gate(example):
    estimation = example("phase_estimation")
    assert_close(estimation.probabilities("phaseOf 3 T |1>"), {"0.125": 1})
    assert_close(estimation.probabilities("phaseOf 3 SWAP ((|01> - |10>) / sqrt 2)"), {"0.5": 1})


def test_funqs_figure_for_15_with_the_guess_11(example):
    shor = example("shor")
    assert_close(shor.probabilities("readPhase 3 11 15"), {"0": 0.5, "4": 0.5})
    assert_close(shor.probabilities("attempt 11 15"), {"Factors 3 5": 0.5, "NotFound": 0.5})


@pytest.mark.parametrize(("guess", "n"), [(7, 15), (2, 21)])
def test_shors_readings(example, guess, n):
    got = example("shor").probabilities(f"readPhase 7 {guess} {n}")
    assert_close(got, by_number(order_readings(guess, n, 7)))


def test_one_attempt_works_when_the_numerator_shares_nothing_with_the_order(example):
    shor = example("shor")
    assert_close(shor.probabilities("factor 15"), {"Factors 3 5": 2 / 4, "NotFound": 2 / 4})
    assert_close(shor.probabilities("factor 21"), {"Factors 3 7": 2 / 6, "NotFound": 4 / 6}, 0.01)


@pytest.mark.parametrize(("n", "digits"), [(15, 8), (21, 10)])
def test_the_classical_part_seldom_succeeds_without_the_quantum_part(example, n, digits):
    works = f"\\reading -> fromOrders 2 {n} (ordersFrom {digits} 2 {n} reading) != NotFound"
    entry = f"length (filter ({works}) (range 0 {2**digits}))"
    (lucky,) = example("shor").probabilities(entry)
    assert int(lucky) / 2**digits < 0.25


@pytest.mark.parametrize(
    ("n", "answer"),
    [
        (15, "Factors 3 5"),
        (21, "Factors 3 7"),
        (33, "Factors 3 11"),  # The guess 2 can never work here.
        (35, "Factors 5 7"),
        (14, "Factors 2 7"),
        (7, "NotFound"),
    ],
)
def test_persisting(example, n, answer):
    assert example("shor").run(f"persist {n}", shots=1, seed=1).counts == {answer: 1}


def test_one_has_no_factors(example):
    assert failure(example("shor").run, "factor 1").code == "runtime"


def test_aer_finds_the_peaks_in_the_export_of_an_attempt(example):
    shor = example("shor")
    for circuit in (
        qasm3.loads(shor.qasm("factor 15")),
        qasm2.loads(shor.qasm("factor 15", version=2), strict=True),
    ):
        assert_close(aer_frequencies(circuit), by_bits(order_readings(2, 15, 8)), 0.04)


@pytest.mark.parametrize("amount", [0, 3, -2, 13])
def test_addition_in_the_fourier_basis(example, amount):
    matrix = example("fourier_arithmetic").matrix(f"add ({amount})", qubits=3)
    np.testing.assert_allclose(matrix, np.roll(np.eye(8), amount, axis=0), atol=1e-9)


@pytest.mark.parametrize(("n", "by"), [(5, 2), (7, 3), (15, 7)])
def test_modular_multiplication_leaves_no_trace_and_no_phase(example, n, by):
    width = n.bit_length()
    for x in range(n):
        entry = f"multiply {n} {by} (encode {width} {x}, scratchFor {width})"
        (branch,) = example("fourier_arithmetic").state(entry)
        assert_close(branch.amplitudes, {f"{by * x % n:0{width}b}" + "0" * (width + 2): 1})


@pytest.mark.parametrize(("guess", "n"), [(2, 5), (2, 7)])
def test_one_control_qubit_reads_the_same_as_many(example, guess, n):
    got = example("order_finding").probabilities(f"phaseDigits {guess} {n}")
    assert_close(got, by_bits(order_readings(guess, n, 2 * n.bit_length())))


def test_aer_agrees_with_order_finding(example):
    circuit = example("order_finding").to_qiskit("phaseDigits 2 3")
    assert_close(aer_frequencies(circuit, 40), by_bits(order_readings(2, 3, 4)), 0.25)


def test_the_order(example):
    assert_close(example("order_finding").probabilities("order 2 5"), {"[4]": 0.5, "[]": 0.5})
