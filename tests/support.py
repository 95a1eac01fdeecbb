"""Helpers that tests in several folders share."""

import os
import subprocess
import sys
from collections import Counter
from functools import cache
from io import BytesIO, TextIOWrapper
from pathlib import Path
from textwrap import dedent

import pytest
from forks import CAN_FORK, Child, parent_with

import lambdaq
from lambdaq.base.source import Source
from lambdaq.workspace.files import Workspace

ROOT = Path(__file__).parent.parent
CURSOR = "‸"
IMPORTS_OF_A_RUN = [
    "lambdaq.checker.sizes.findings",
    "lambdaq.circuit.drawing.drawing",
    "lambdaq.devices.routing",
    "lambdaq.devices.target",
    "lambdaq.driver.export",
    "lambdaq.driver.runs",
    "lambdaq.driver.value_checks",
    "lambdaq.driver.verdicts",
    "scipy.linalg",
    "with_prelude",
]
# What most commands come to import. A command's own module is left to it.
_SLOW_IMPORTS = ["lambdaq.cli.app", "lambdaq.cli.options", *IMPORTS_OF_A_RUN]


def module_of(text):
    return Workspace().module(Source("test.lq", dedent(text)))


def module_and_offset(marked):
    """For text with the cursor mark in it."""
    text = dedent(marked)
    return Workspace().module(Source("test.lq", text.replace(CURSOR, ""))), text.index(CURSOR)


def program(text):
    """A program that must have no errors."""
    loaded = lambdaq.loads(dedent(text))
    assert [d for d in loaded.diagnostics if d.severity == "error"] == []
    return loaded


def findings(text):
    """The code of each diagnostic, and the text that it underlines."""
    return [(d.code, d.location.text) for d in lambdaq.loads(dedent(text)).diagnostics]


def failure(action, *arguments, **options):
    """The one diagnostic that the action raises."""
    with pytest.raises(lambdaq.LambdaQError) as raised:
        action(*arguments, **options)
    (diagnostic,) = raised.value.diagnostics
    return diagnostic


def assert_close(got, wanted, tolerance=1e-9):
    """Compares two distributions, in which a missing outcome has probability 0."""
    outcomes = sorted({*got, *wanted})
    assert {o: got.get(o, 0) for o in outcomes} == pytest.approx(
        {o: wanted.get(o, 0) for o in outcomes}, abs=tolerance
    )


@cache
def aer_target():
    """What Aer can run. Given the simulator itself, `transpile` has it built dozens of times."""
    from qiskit_aer import AerSimulator

    return AerSimulator().target


def aer_frequencies(circuit, shots=4000):
    """How often Aer finds each value in the `result` register of a Qiskit circuit."""
    from qiskit import transpile
    from qiskit_aer import AerSimulator

    simulator = AerSimulator(seed_simulator=1)
    runnable = transpile(circuit, target=aer_target(), optimization_level=0)
    field = [register.name for register in reversed(circuit.cregs)].index("result")
    found = Counter()
    for key, count in simulator.run(runnable, shots=shots).result().get_counts().items():
        found[key.split()[field]] += count / shots
    return found


def command(*arguments, stdin="", cwd=None, forked=True, **variables):
    """Runs `lambdaq` as a user would, though as a rule in a fork that has done the slow imports.

    Its output is bytes if `stdin` is.
    """
    arguments = list(map(str, arguments))
    line = [sys.executable, "-m", "lambdaq", *arguments]
    place = {"cwd": cwd, "env": {**os.environ, "PYTHONIOENCODING": "utf-8", **variables}}
    encoding = "utf-8" if isinstance(stdin, str) else None
    # A test that sets one of Python's own variables is about how the process starts.
    if not (forked and CAN_FORK) or any(name.startswith("PYTHON") for name in variables):
        return subprocess.run(
            line, input=stdin, capture_output=True, encoding=encoding, check=False, **place
        )
    child = Child(parent_with(_SLOW_IMPORTS, place["env"]), "lambdaq", arguments, **place)
    printed = child.communicate(stdin.encode(encoding) if encoding else stdin)
    if encoding:
        printed = [TextIOWrapper(BytesIO(data), encoding).read() for data in printed]
    return subprocess.CompletedProcess(line, child.returncode, *printed)
