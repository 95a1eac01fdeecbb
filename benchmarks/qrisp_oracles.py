"""Prints Qrisp's circuit for each oracle of `oracles.py`, as JSON.

Qrisp needs an older Qiskit than lambdaQ does, so this is run by the Python of another environment.
"""

import json
from collections.abc import Callable
from importlib.metadata import version
from typing import Any

from qiskit import qasm2, transpile
from qrisp import QuantumFloat, auto_uncompute, z

TESTS: dict[str, tuple[int, Callable[[Any, Any], Any]]] = {
    "a < b": (16, lambda a, b: a < b),
    "a + b == 40000": (16, lambda a, b: a + b == 40000),
    "a * b == 143": (8, lambda a, b: a * b == 143),
}


def phase_oracle(width: int, test: Callable[[Any, Any], Any]) -> dict[str, Any]:
    """Its OpenQASM, and the wires of a and of b, each from the least significant."""
    a, b = QuantumFloat(width), QuantumFloat(width)

    def mark(a: Any, b: Any) -> None:
        z(test(a, b))

    auto_uncompute(mark)(a, b)
    compiled = a.qs.compile()
    places = {qubit.identifier: place for place, qubit in enumerate(compiled.qubits)}
    lowered = transpile(compiled.to_qiskit(), basis_gates=["u", "cx"], optimization_level=0)
    wires = [places[qubit.identifier] for qubit in (*a, *b)]
    return {"qasm": qasm2.dumps(lowered), "wires": wires}


if __name__ == "__main__":
    oracles = {name: phase_oracle(*test) for name, test in TESTS.items()}
    print(json.dumps({"version": version("qrisp"), "oracles": oracles}))
