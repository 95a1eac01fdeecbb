"""Seeded random circuits keep their meaning. `CONVERSION_SEEDS=500` tries more."""

import os

import pytest
from circuits_in import (
    assert_same_distribution,
    assert_same_matrix,
    distribution,
    random_dynamic_circuit,
    random_unitary_circuit,
)
from qiskit import qasm2, qasm3
from support import assert_close

import lambdaq
from lambdaq.base.source import Source
from lambdaq.conversion import writer
from lambdaq.conversion.sources import from_qasm

SEEDS = range(int(os.environ.get("CONVERSION_SEEDS", "12")))


@pytest.mark.parametrize("seed", SEEDS)
def test_a_unitary_circuit_keeps_its_matrix(seed):
    circuit = random_unitary_circuit(seed)
    assert_same_matrix(lambdaq.from_qiskit(circuit), circuit)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_dynamic_circuit_keeps_its_distribution_in_and_out_again(seed):
    circuit = random_dynamic_circuit(seed)
    exported = assert_same_distribution(lambdaq.from_qiskit(circuit), circuit).to_qiskit()
    (result,) = [register for register in exported.cregs if register.name == "result"]
    assert_close(distribution(exported, result), distribution(circuit))


@pytest.mark.parametrize("seed", SEEDS[::2])
@pytest.mark.parametrize("exporter", [qasm2, qasm3], ids=["2", "3"])
def test_a_file_that_qiskit_wrote_keeps_its_distribution(seed, exporter):
    circuit = random_dynamic_circuit(seed, is_qasm2=exporter is qasm2)
    assert_same_distribution(from_qasm(Source("random.qasm", exporter.dumps(circuit))), circuit)


@pytest.mark.parametrize("seed", SEEDS[::3])
def test_a_circuit_in_parts_means_the_same(seed, monkeypatch):
    monkeypatch.setattr(writer, "MAX_PART_LENGTH", 1)
    dynamic = random_dynamic_circuit(seed)
    dynamic.compose(dynamic, inplace=True)
    source = lambdaq.from_qiskit(dynamic)
    assert "circuitPart2" in source
    assert_same_distribution(source, dynamic)
    unitary = random_unitary_circuit(seed, width=2, length=10)
    source = lambdaq.from_qiskit(unitary)
    assert "circuitPart2" in source
    assert_same_matrix(source, unitary)
