"""A device's own gates, which an export must write under their own names."""

from collections.abc import Iterable
from dataclasses import dataclass

_ONE_QUBIT = ("id", "x", "y", "z", "h", "s", "sdg", "t", "tdg", "sx", "sxdg", "rx", "ry", "rz")
_GENERAL = ("p", "u", "u1", "u2", "u3")
ENTANGLING_GATES = ("cx", "cz", "ecr", "iswap", "rxx", "rzz")
NATIVE_GATES = (*_ONE_QUBIT, *_GENERAL, *ENTANGLING_GATES, "cy", "cp", "swap", "ccx")

_IN_NEITHER_LIBRARY = {
    "sxdg": "a { h a; sdg a; h a; }",
    "ecr": "a, b { s a; rx(pi/2) b; cx a, b; x a; }",
    "iswap": "a, b { s a; s b; h a; cx a, b; cx b, a; h b; }",
    "rxx": "(theta) a, b { cx a, b; rx(theta) a; cx a, b; }",
    "rzz": "(theta) a, b { cx a, b; rz(theta) b; cx a, b; }",
}
# Qiskit's importer binds a gate's parameters in the order of their names.
_THREE_ANGLES = "(t0, t1, t2) a { U(t0, t1, t2) a; }"
# For each version of OpenQASM, the gates that its library lacks, up to a global phase.
_DEFINITIONS = {
    3: {**_IN_NEITHER_LIBRARY, "u": _THREE_ANGLES},
    2: {
        **_IN_NEITHER_LIBRARY,
        "u": _THREE_ANGLES,
        "sx": "a { h a; s a; h a; }",
        "p": "(lam) a { u1(lam) a; }",
        "cp": "(lam) a, b { cu1(lam) a, b; }",
        "swap": "a, b { cx a, b; cx b, a; cx a, b; }",
    },
}


@dataclass(frozen=True, slots=True)
class Native:
    """A gate of NATIVE_GATES, with Qiskit's name and order of qubits."""

    name: str
    angles: tuple[float, ...]
    wires: tuple[int, ...]


def definitions(instructions: Iterable[object], version: int) -> list[str]:
    """The `gate` statements that the native gates among the instructions need."""
    used = {step.name for step in instructions if isinstance(step, Native)}
    return [
        f"gate {name}{'' if text[0] == '(' else ' '}{text}"
        for name, text in _DEFINITIONS[version].items()
        if name in used
    ]
