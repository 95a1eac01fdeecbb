"""Long OpenQASM files: converted and run, beside Qiskit's reader alone."""

import math
import random
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from qiskit import qasm2, qasm3

import lambdaq
from benchmarks.measuring import Row, best_time, duration, require
from lambdaq.base.source import read_source
from lambdaq.conversion.sources import from_qasm

_QUBITS = 10
_HEADERS = {2: 'OPENQASM 2.0;\ninclude "qelib1.inc";', 3: 'OPENQASM 3.0;\ninclude "stdgates.inc";'}
# The version, and the numbers of gates. Qiskit's reader of version 3 is timed only on the first.
_FILES = ((2, (12_500, 100_000)), (3, (2_000, 16_000)))


def _text(version: int, gates: int) -> str:
    """Random gates and then their inverses, so that the outcome is known."""
    choice = random.Random(1)
    pairs = []
    for _ in range(gates // 2):
        (a, b), angle = choice.sample(range(_QUBITS), 2), choice.random()
        h, cx = f"h q[{a}];", f"cx q[{a}], q[{b}];"
        turns = f"rz({angle}) q[{a}];", f"rz({-angle}) q[{a}];"
        pairs.append(choice.choice([(h, h), (cx, cx), turns, (f"t q[{a}];", f"tdg q[{a}];")]))
    lines = [gate for gate, _ in pairs] + [inverse for _, inverse in reversed(pairs)]
    registers = f"qreg q[{_QUBITS}];\ncreg c[{_QUBITS}];"
    return "\n".join([_HEADERS[version], registers, "x q[0];", *lines, "measure q -> c;"])


def _run(path: Path) -> None:
    counts = lambdaq.load(path).run().counts
    require(list(counts) == ["1".zfill(_QUBITS)], "the gates do not cancel")


def table() -> Iterator[Row]:
    yield ["OpenQASM", "gates", "Qiskit reads", "convert", "convert, check and run", "exponent"]
    for version, sizes in _FILES:
        totals = []
        for gates in sizes:
            with tempfile.TemporaryDirectory() as folder:
                path = Path(folder, "long.qasm")
                path.write_text(text := _text(version, gates), encoding="utf-8")
                converting, _ = best_time(partial(from_qasm, read_source(path)))
                totals.append(best_time(partial(_run, path))[0])
            reader = qasm2.loads if version == 2 else qasm3.loads
            is_timed = version == 2 or gates == sizes[0]
            reading = duration(best_time(partial(reader, text))[0]) if is_timed else ""
            growth = math.log(totals[-1] / totals[0], sizes[-1] / sizes[0])
            times = [reading, duration(converting), duration(totals[-1])]
            yield [str(version), f"{gates:,}", *times, f"{growth:.2f}" if totals[1:] else ""]
