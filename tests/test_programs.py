"""The programs in `programs/` state their own results, in comments."""

import json
import re

import numpy as np
import pytest
from qiskit import qasm2, qasm3
from support import ROOT, aer_frequencies, assert_close, failure

import lambdaq

FOLDER = ROOT / "tests" / "programs"
PATHS = sorted(FOLDER.rglob("*.*"))


def name(path):
    return path.relative_to(FOLDER).as_posix()


def stated(kind, read=json.loads):
    pattern = re.compile(rf"^-- {kind} (.+?)(?: => (.+))?$", re.MULTILINE)
    return [
        pytest.param(path, entry, wanted and read(wanted), id=f"{name(path)}: {entry}")
        for path in PATHS
        for entry, wanted in pattern.findall(path.read_text(encoding="utf-8"))
    ]


@pytest.mark.parametrize("path", PATHS, ids=name)
def test_marked_lines_and_no_others_have_errors_or_bad_sizes(path):
    lines = enumerate(path.read_text(encoding="utf-8").split("\n"), 1)
    pattern = re.compile(r"-- (error|warning): (\S+)$")
    marks = [(n, *mark.groups()) for n, line in lines if (mark := pattern.search(line))]
    found = [(d.line, d.severity, d.code) for d in lambdaq.load(path).diagnostics]
    assert [mark for mark in found if mark[1] == "error" or mark[2] == "bad-size"] == marks


@pytest.mark.parametrize(("path", "entry", "wanted"), stated("run"))
def test_probabilities(path, entry, wanted):
    assert_close(lambdaq.load(path).probabilities(entry), wanted, 1e-6)


@pytest.mark.parametrize(("path", "entry", "wanted"), stated("matrix"))
def test_matrices(path, entry, wanted):
    rows = [[complex(*cell) if isinstance(cell, list) else cell for cell in row] for row in wanted]
    np.testing.assert_allclose(lambdaq.load(path).matrix(entry), rows, atol=1e-6)


@pytest.mark.parametrize(("path", "entry", "_"), stated("qasm"))
def test_aer_agrees_with_each_export(path, entry, _):
    program = lambdaq.load(path)
    circuits = [qasm3.loads(program.qasm(entry)), program.to_qiskit(entry)]
    if "while_loop" not in circuits[0].count_ops():
        circuits.append(qasm2.loads(program.qasm(entry, version=2), strict=True))
    for circuit in circuits:
        assert_close(aer_frequencies(circuit), program.probabilities(entry), 0.04)


@pytest.mark.parametrize(("path", "entry", "wanted"), stated("cost"))
def test_costs(path, entry, wanted):
    got = lambdaq.load(path).cost(entry).as_json()
    for count, bounds in wanted.items():
        least, most = bounds if isinstance(bounds, list) else (bounds, bounds)
        assert least <= got[count] <= most, count


@pytest.mark.parametrize(("path", "entry", "code"), stated("fails", str))
def test_failures(path, entry, code):
    assert failure(lambdaq.load(path).run, entry).code == code
