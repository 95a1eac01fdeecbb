"""What each name and literal costs. The cheaper a term, the likelier it is to be wanted.

A variable, a constructor and most of the user's own names cost 1.
"""

import re
from collections.abc import Iterable

from lambdaq.checker.types.terms import BIT, COMPLEX, FLOAT, INT, QUBIT, STRING
from lambdaq.ide.type_patterns import Shape, Unknown, holds_linear, occurs, uncurried

HINTED, USUAL, LESS_USUAL, UNUSUAL, RARE = 1, 2, 3, 4, 5
# For a lambda, a `let` or a `case`.
BINDING = 2
# For naming a variable or a gate again.
REPEAT = 2
# For a term that does nothing, where something was to be expected.
IDLE = 4
# For leaving a variable unused. That is worse than the `when b X` which would use a bit.
UNUSED = 7
DISCARD = 12

# In order of preference, among those that cost the same.
PRELUDE_COSTS = {
    name: cost
    for cost, names in {
        1: "measure measureAll measureInt ++ >>",
        USUAL: "H X CNOT TOFFOLI CP Ry map when control controlAll adjoint power within at at2 "
        "new qubits encode oracle phaseOracle permute prepare gate zip unzip zipWith concat count "
        "sum toInt toBits parity not xor && +",
        LESS_USUAL: "Z CZ SWAP Rz Rx P qft share reverse on for evolve measurePauli "
        "length splitAt replicate filter foldl foldr range fst snd || == - *",
        UNUSUAL: "Y S T FREDKIN Rzz reset at3 phase withAncilla <",
        DISCARD: "discard",
    }.items()
    for name in names.split()
}
LITERALS = (
    ("|0>", QUBIT, LESS_USUAL),
    ("|+>", QUBIT, UNUSUAL),
    ("|1>", QUBIT, UNUSUAL),
    ("|->", QUBIT, RARE),
    *[(digit, type_, UNUSUAL) for type_ in (BIT, INT) for digit in "01"],
    *[("0", type_, UNUSUAL) for type_ in (FLOAT, COMPLEX)],
    ('""', STRING, UNUSUAL),
)
# Calls so common that they count as one word.
IDIOMS = {"map H": USUAL, "adjoint qft": UNUSUAL, "range 0": 1, "CNOT (|+>, |0>)": RARE}
# What a word in the name of a definition or a hole suggests, by how the word starts.
_SUGGESTED = {
    "hadamard superpos uniform": "H |+>",
    "plus": "|+>",
    "minus": "|->",
    "flip": "X",
    "sign": "Z",
    "phase": "Z P",
    "undo inver dagger uncompute": "adjoint",
    "fourier": "qft",
    "repeat times iterat": "power",
    "conjugat": "within",
    "exchang": "SWAP",
    "copy": "share",
}
_WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+")
_SHORTEST_STEM = 4


def cost_by_type(shape: Shape, *, is_from_prelude: bool) -> int | None:
    """None for a function that claims any result at all, as `fail` does.

    Types give no reason to make up a value, or to change one into another of the same type.
    """
    parameters, (*_, result) = uncurried(shape, {})
    if isinstance(result, Unknown):
        if not (result.allowed or any(occurs(result, given, {}) for given in parameters)):
            return None
        return RARE if is_from_prelude else USUAL
    if not is_from_prelude:
        return USUAL if result in parameters or not parameters else 1
    takes = any(holds_linear(parameter, {}) for parameter in parameters)
    is_arbitrary = result in parameters or not parameters or (holds_linear(result, {}) > takes)
    return RARE if is_arbitrary else UNUSUAL


def suggested_by(names: Iterable[str]) -> set[str]:
    """The prelude's names that these hint at: `undoAll` at `adjoint`, and `applyZ` at `Z`."""
    words = [word.lower() for name in names for word in _WORD.findall(name)]
    if {"measure", "basis", "read"}.intersection(words):
        # Here a letter names a basis, which is not reached by the gate of that name.
        words = [word for word in words if word[1:]]
    found = {
        name
        for name in PRELUDE_COSTS
        for word in words
        if word == name.lower() or (len(name) >= _SHORTEST_STEM and word.startswith(name.lower()))
    }
    for stems, suggested in _SUGGESTED.items():
        if any(word.startswith(tuple(stems.split())) for word in words):
            found.update(suggested.split())
    # A phase flip is no bit flip.
    return found - {"X"} if "Z" in found and "x" not in words else found
