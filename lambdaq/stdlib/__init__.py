"""The prelude's text, and what the checker must be told about its primitives.

Start at `prelude.lq`, where a new prelude function goes. `std/` has the modules to import.
"""

from functools import cache
from pathlib import Path

from lambdaq.base.source import Source

# Where `import std.name` is looked for last.
LIBRARY_FOLDER = Path(__file__).resolve().parent

# The prelude's function for each operator. The checker itself types `|>`, `&&` and `||`, and the
# arithmetic operators where they stand between operands.
OPERATORS = {
    "+": "_add",
    "-": "_subtract",
    "*": "_multiply",
    "/": "_divide",
    "^": "_power",
    "==": "_equal",
    "!=": "_unequal",
    "<": "_less",
    "<=": "_atMost",
    ">": "_greater",
    ">=": "_atLeast",
    "::": "_cons",
    "++": "_append",
    ">>": "_compose",
}

# Two primitives have types that no signature can state. The first measures only if its argument
# holds a qubit. The second gives its argument's type, with `Bit` for each `Qubit`.
FORGET = "_forget"
OBSERVE = "_observe"

# What a function is wrapped in, for the run to check its written sizes.
GUARDED = "_guarded"
# What a function is wrapped in, to be drawn and counted under the name of the call that gave it.
NAMED = "_named"

NOISY_PRIMITIVES = frozenset({"bitFlip", "phaseFlip", "depolarise", "damp"})
MEASURING_PRIMITIVES = NOISY_PRIMITIVES | {"measure", "measureAll", "discard", "reset", OBSERVE}
PREPARING_PRIMITIVES = frozenset({"share", "prepare", "_pauliParity"})
# For each that makes a gate from classical functions, how many of its first arguments those are.
ORACLE_PRIMITIVES = {"oracle": 1, "phaseOracle": 1, "permute": 1, "permuteWith": 2, "controlIf": 1}
FAILING_PRIMITIVES = frozenset({"fail", "_badSize", "_unequalLengths"})
# Those whose use can be wrong in ways that show only when the circuit is built.
CONTROL_PRIMITIVES = {
    *ORACLE_PRIMITIVES,
    *("adjoint", "control", "controlAll", "withAncilla", "gate", "matrixOf", "prepare"),
    "_multiplyMod",
}


@cache
def prelude_source() -> Source:
    path = Path(__file__).with_name("prelude.lq")
    return Source("prelude.lq", path.read_text(encoding="utf-8"), path)
