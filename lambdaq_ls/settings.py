"""The settings in the section `lambdaq`, and the options of a command that override them.

`scripts/references.py` writes `SETTINGS` into the manual, Neovim's help and VS Code's manifest.
"""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from lambdaq.program import DEFAULT_SHOTS, MAX_SHOTS

SECTION = "lambdaq"
_MAX_JAVASCRIPT_INTEGER = (1 << 53) - 1


class Rule(NamedTuple):
    """A setting or an option: what it means, and which values it takes.

    `meaning` is Markdown, and `wanted` ends the sentence "It must be". `schema` is the JSON Schema
    from which VS Code draws the setting's control; `admits` is what the server enforces.
    """

    meaning: str
    default: Any
    wanted: str
    admits: Callable[[Any], bool]
    schema: Mapping[str, Any]


def _whole(meaning: str, default: int | None, least: int, most: int) -> Rule:
    schema = {"type": ["integer", "null"] if default is None else "integer", "minimum": least}
    return Rule(
        meaning,
        default,
        f"a whole number from {least:,} to {most:,}",
        lambda value: type(value) is int and least <= value <= most,
        schema | ({"maximum": most} if most <= _MAX_JAVASCRIPT_INTEGER else {}),
    )


def _switch(meaning: str, default: bool) -> Rule:
    schema = {"type": "boolean"}
    return Rule(meaning, default, "true or false", lambda value: isinstance(value, bool), schema)


def _text(meaning: str, default: str | None, wanted: str) -> Rule:
    return Rule(meaning, default, wanted, lambda value: isinstance(value, str), {"type": "string"})


def _is_basis(value: Any) -> bool:
    names = value if isinstance(value, list) else [value]
    return all(isinstance(name, str) for name in names)


_SHARED = {
    "shots": _whole("How many times Run runs a program.", DEFAULT_SHOTS, 1, MAX_SHOTS),
    "seed": _whole("Makes Run give the same counts each time.", None, 0, (1 << 63) - 1),
    "noise": Rule(
        "Makes Run depolarise each qubit of each gate with this probability, and show the noisy "
        "counts beside the clean ones.",
        0,
        "a probability from 0 to 1",
        lambda value: type(value) in (int, float) and 0 <= value <= 1,
        {"type": "number", "minimum": 0, "maximum": 1},
    ),
    "qubits": _whole(
        "The size of each register that Circuit, QASM, Matrix and Cost give to a function, where "
        "its type leaves that open.",
        3,
        1,
        1_000_000,
    ),
    "qasmVersion": Rule(
        "The version of OpenQASM that QASM writes.",
        3,
        "2 or 3",
        lambda value: type(value) is int and value in (2, 3),
        {"type": "integer", "enum": [2, 3]},
    ),
    "qasmFor": Rule(
        "Makes QASM write the form of version 3 that Cirq or Amazon Braket reads.",
        None,
        "`cirq` or `braket`",
        lambda value: value in ("cirq", "braket"),
        {"type": "string", "enum": ["", "cirq", "braket"]},
    ),
}
SETTINGS = {
    **_SHARED,
    "inlayHints": _switch("Show inferred types in the text.", True),
    "costLenses": _switch("Show each circuit's qubits, Toffolis and T gates in a lens.", True),
    "optimise": _switch("Optimise the circuit for Circuit, QASM and QIR.", False),
    "reuse": _switch(
        "Reset measured qubits and use them again in Circuit, QASM, QIR and Cost, also where "
        "the circuit does not branch.",
        False,
    ),
    "coupling": _text(
        "The device that Circuit and QASM route onto: `line:N`, `ring:N`, `grid:RxC`, or a device "
        "file, relative to the workspace folder.",
        None,
        "a string",
    ),
    "basis": Rule(
        "The only gates that Circuit and QASM may use, such as `rz`, `sx` and `cx`.",
        None,
        "a list of gate names",
        _is_basis,
        {"type": "array", "items": {"type": "string"}},
    ),
}
COMMAND_OPTIONS = {
    **_SHARED,
    "entry": _text("What to run.", "main", "an expression, as a string"),
    "width": _whole("The columns of a drawing in text.", 100, 1, 1_000_000),
    "depth": _whole("How many levels of a drawing's boxes are open.", 0, 0, 1_000_000),
    "boxes": Rule(
        "The labels of further boxes to open.",
        (),
        "a list of strings",
        lambda value: isinstance(value, list) and all(isinstance(label, str) for label in value),
        {"type": "array", "items": {"type": "string"}},
    ),
}


def defaults(rules: Mapping[str, Rule]) -> dict[str, Any]:
    return {name: rule.default for name, rule in rules.items()}


def read(rules: Mapping[str, Rule], given: Mapping[str, Any]) -> tuple[dict[str, Any], list[str]]:
    """The values that are given and valid, and a complaint about each invalid one.

    Editors have several ways to leave a setting unset: null, an empty string and an empty list.
    """
    values, complaints = {}, []
    for name, rule in rules.items():
        if (value := given.get(name)) in (None, "", []):
            continue
        if rule.admits(value):
            values[name] = value
        else:
            complaints.append(f"`{name}` must be {rule.wanted}")
    return values, complaints
