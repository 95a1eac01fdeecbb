"""How time grows with size, for work that must take linear time."""

import math
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import lambdaq
from benchmarks.measuring import Row, best_time, duration, require


def _pairs(qubits: int) -> None:
    entry = f"map (\\_ -> CNOT (H |0>, |0>)) (range 0 {qubits // 2})"
    counts = lambdaq.loads("").run(entry, shots=100).counts
    require(all(len(o) == qubits and o[::2] == o[1::2] for o in counts), "a pair disagrees")


def _conditionals(each: int) -> None:
    """Like the program that Signe's paper times: a tuple of quantum and measured conditionals."""
    pair = "if° ~+ then ~0 else ~1, if ~+ then ~0 else ~1"
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "conditionals.sg")
        path.write_text(f"main := ({', '.join([pair] * each)})", encoding="utf-8")
        text = lambdaq.load(path).qasm()
    # Each measured condition's qubit is used again, for the result of its `if`.
    require(f"qubit[{2 * each}] q;" in text, "there is not one qubit for each result")
    require(text.count("measure") == 3 * each, "a measurement is missing")


def _gives(text: str, outcome: str) -> None:
    require(lambdaq.loads(text).run(shots=1).counts == {outcome: 1}, f"it is not {outcome}")


def _gates(number: int) -> None:
    text = lambdaq.loads("").qasm(f"power {number // 2} (\\(a, b) -> CNOT (H a, b)) |00>")
    require(text.count("cx") == number // 2, "a gate is missing")


def _negations(number: int) -> None:
    text = lambdaq.loads("").qasm(f"power {number} not (measure |+>)")
    is_plain = text.endswith("h q[0];\nresult[0] = measure q[0];\n")
    require(is_plain, "an even number of `not`s does not leave the bit as it was measured")


WORK: list[tuple[str, int, Callable[[int], None]]] = [
    ("qubits in unentangled pairs, 100 shots", 1000, _pairs),
    ("Signe's `if°`s and as many measured `if`s, to OpenQASM", 32_768, _conditionals),
    (
        "chained `let`s, run",
        5000,
        lambda n: _gives(f"main = let q = |1> in {'let q = Z q in ' * n}q", "1"),
    ),
    ("pipeline stages, run", 5000, lambda n: _gives(f"main = |1>{' |> Z' * n}", "1")),
    (
        "items of a list literal, run",
        100_000,
        lambda n: _gives(f"main = sum [{'1, ' * n}]", str(n)),
    ),
    ("gates from the evaluator, to OpenQASM", 400_000, _gates),
    ("`not`s of a measured bit, to OpenQASM", 40_000, _negations),
]


def table() -> Iterator[Row]:
    yield ["work, from source", "size", "time", "each second", "time at an eighth", "exponent"]
    for title, size, work in WORK:
        small, large = (best_time(partial(work, n))[0] for n in (size // 16 * 2, size))
        exponent = math.log(large / small, size / (size // 16 * 2))
        rate = f"{float(f'{size / large:.2g}'):,.0f}"
        yield [title, f"{size:,}", duration(large), rate, duration(small), f"{exponent:.2f}"]
