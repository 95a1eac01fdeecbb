"""The evaluator alone: calls and gates beside Q#, and how soon an endless recursion is stopped."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

import lambdaq
from benchmarks.measuring import Row, best_time, duration, ratio, require
from lambdaq.base.source import read_source
from lambdaq.driver.export import build
from lambdaq.driver.launch import launched
from lambdaq.workspace.files import Workspace

HERE = Path(__file__).parent
_REPEATS = 7
_QUBITS, _GATES = 100, 60_000
_ENDLESS = {
    "arithmetic": "endlessSum 1",
    "a gate in each call": "endlessGates 1 |0>",
    "a measurement in each call": "endlessCoins 1",
    "arithmetic, where nothing proves it endless": "unprovenSum 1",
}


def _stopped(program: lambdaq.Program, entry: str) -> None:
    try:
        program.run(entry)
    except lambdaq.LambdaQError as failure:
        require(failure.diagnostics[0].code == "limit", f"{entry} stops with another error")
    else:
        require(False, f"{entry} ends")


def table() -> Iterator[Row]:
    from qdk import qsharp

    module = Workspace().module(read_source(HERE / "evaluator.lq"))
    program = lambdaq.Program(module)
    qsharp.init()
    qsharp.eval((HERE / "evaluator.qs").read_text(encoding="utf-8"))

    def gates_built(entry: str) -> tuple[int, int]:
        with launched(module, entry) as linked:
            circuit = build(linked, None, lambda: None).placed(None)
        return circuit.qubit_count, len(circuit.instructions)

    yield ["work", "lambdaQ", "Q#", "ratio"]
    ours, counts = best_time(lambda: program.run("fib 25", shots=1).counts, _REPEATS)
    theirs, answer = best_time(lambda: qsharp.eval("Fib(25)"), _REPEATS)
    require(counts == {"75025": 1} and answer == 75025, "the 25th Fibonacci number is 75025")
    yield ["`fib 25`", duration(ours), duration(theirs), ratio(ours, theirs)]
    for title, strides in (("neighbours", 1), ("all pairs", _QUBITS - 1)):
        sizes = _QUBITS, _GATES // _QUBITS, strides
        ours, built = best_time(partial(gates_built, "rings {} {} {}".format(*sizes)), _REPEATS)
        theirs, logical = best_time(partial(qsharp.logical_counts, f"Rings{sizes}"), _REPEATS)
        require(built == (_QUBITS, _GATES) and logical["numQubits"] == _QUBITS, "a gate is missing")
        work = f"{_GATES:,} CNOTs through `at2` on {_QUBITS} qubits, {title}"
        yield [work, duration(ours), duration(theirs), ratio(ours, theirs)]
    for title, entry in _ENDLESS.items():
        seconds, _ = best_time(partial(_stopped, program, entry))
        yield [f"time to `limit`: {title}", duration(seconds), "", ""]
