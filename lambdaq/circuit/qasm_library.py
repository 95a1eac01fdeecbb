"""The gates in each version of OpenQASM's library, and `gate` statements for the others."""

from collections.abc import Iterable

from lambdaq.quantum.gates import GATES, Decomposition, Gate

_IN_BOTH = {
    *("id", "x", "y", "z", "h", "s", "sdg", "t", "tdg", "rx", "ry", "rz", "u1", "u2", "u3"),
    *("cx", "cy", "cz", "ch", "crz", "ccx"),
}
# The original `qelib1.inc`, and `stdgates.inc`.
LIBRARIES = {
    2: {*_IN_BOTH, "cu1"},
    3: {*_IN_BOTH, "p", "sx", "swap", "cp", "crx", "cry", "cswap", "gphase"},
}

_QUBITS = "abc"


def _text_of(gate: Gate, definition: Decomposition) -> str:
    angles = f"({', '.join(f't{k}' for k in range(gate.angles))})" if gate.angles else ""
    statements = []
    for part in (*definition.frame, definition.core, *reversed(definition.frame)):
        row = GATES[part.name]
        name = f"{'c' * (len(part.qubits) - row.targets)}{row.qasm}{angles if row.angles else ''}"
        statements.append(f"{name} {', '.join(_QUBITS[k] for k in part.qubits)};")
    return f"{angles} {', '.join(_QUBITS[: gate.targets])} {{ {' '.join(statements)} }}"


# What follows each name in its `gate` statement. Those from the table have the right global phase.
DEFINITIONS = {
    # Qiskit's importer binds a gate's parameters in the order of their names.
    "u": "(t0, t1, t2) a { U(t0, t1, t2) a; }",
    "p": "(lam) a { u1(lam) a; }",
    "cp": "(lam) a, b { cu1(lam) a, b; }",
    "ecr": " a, b { s a; rx(pi/2) b; cx a, b; x a; }",
    "iswap": " a, b { s a; s b; h a; cx a, b; cx b, a; h b; }",
    # Margolus's Toffoli, which is right but for phases.
    "rccx": " a, b, c { h c; t c; cx b, c; tdg c; cx a, c; t c; cx b, c; tdg c; h c; }",
    **{g.qasm: _text_of(g, g.definition) for g in GATES.values() if g.qasm and g.definition},
}


def definitions(names: Iterable[str], version: int) -> list[str]:
    """The `gate` statements for those of the gates that the version's library lacks."""
    lacking = set(names) - LIBRARIES[version]
    return [f"gate {name}{text}" for name, text in DEFINITIONS.items() if name in lacking]
