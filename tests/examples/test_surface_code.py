"""The surface code's threshold, and its logical error rate against a circuit written for Stim."""

import runpy

import numpy as np
import pytest
import stim
from pymatching import Matching
from support import ROOT


@pytest.fixture(scope="module")
def script():
    return runpy.run_path(ROOT / "examples/surface_code.py")


def test_the_larger_code_wins_only_below_the_threshold(script, tmp_path, capsys):
    script["plot"](tmp_path / "rates.png", [0.008, 0.06], shots=5000)
    lines = capsys.readouterr().out.splitlines()
    small, large = ([float(rate) for rate in line.split()[2:]] for line in lines[:2])
    assert large[0] < 0.6 * small[0]
    assert large[1] > 1.2 * small[1]
    assert (tmp_path / "rates.png").read_bytes().startswith(b"\x89PNG")


def test_stims_own_surface_code_fails_as_often(script):
    noise, shots = 0.03, 40_000
    # Two of depolarising's three errors flip a bit.
    circuit = stim.Circuit.generated(
        "surface_code:rotated_memory_z",
        distance=3,
        rounds=3,
        before_round_data_depolarization=1.5 * noise,
        before_measure_flip_probability=noise,
    )
    changes, flips = circuit.compile_detector_sampler(seed=1).sample(
        shots, separate_observables=True
    )
    matching = Matching.from_detector_error_model(
        circuit.detector_error_model(decompose_errors=True)
    )
    theirs = np.mean(matching.decode_batch(changes) != flips)
    assert script["logical_error_rate"](3, noise, shots) == pytest.approx(theirs, abs=0.007)
