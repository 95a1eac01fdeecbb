"""The oracles of the benchmark keep their lead over Qrisp's."""

import pytest
from support import ROOT


@pytest.mark.parametrize(
    ("source", "most"),
    [("a < b", 3592 // 5), ("a + b == 40000", 2240 // 2), ("a * b == 143", 4058 - 1)],
)
def test_cnots_after_qiskit_lowers_a_phase_oracle(monkeypatch, source, most):
    monkeypatch.syspath_prepend(ROOT)
    from benchmarks.oracles import ORACLES, our_circuit

    (oracle,) = [oracle for oracle in ORACLES if oracle.source == source]
    assert our_circuit(oracle).count_ops()["cx"] <= most
