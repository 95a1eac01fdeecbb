"""What can be done with each definition at a click."""

from collections.abc import Iterator
from typing import Literal, NamedTuple, TypeAlias

from lambdaq.checker.printing import effect_of
from lambdaq.checker.schemes import Scheme
from lambdaq.checker.symbols import Symbol
from lambdaq.checker.types import Fun, arrows, holdings, parts
from lambdaq.evaluator.entry import takes_qubits
from lambdaq.source import Location
from lambdaq.workspace.module import ENTRY, Module
from lambdaq.workspace.reach import is_broken

Action: TypeAlias = Literal["run", "state", "circuit", "qasm", "matrix"]


class Lens(NamedTuple):
    location: Location
    action: Action
    entry: str


def lenses(module: Module) -> Iterator[Lens]:
    """A definition has lenses while it, and all that it mentions, is free of errors."""
    if module.is_prelude:
        return
    broken = is_broken(module)
    outline = module.outline
    for name, definition in outline.definitions.items():
        if broken(Symbol(module.key, name)):
            continue
        top = min(definition, outline.signatures.get(name, definition), key=lambda d: d.start)
        # Another notation may add to an entry, as λ_Q gives `()` to a circuit from `One`.
        native = module.notation.is_native
        result = module.result(name) if native else module.entry(name).result(ENTRY.name)
        for action in _actions(result.checked.scheme):
            yield Lens(top.name_location, action, name)


def _actions(scheme: Scheme) -> list[Action]:
    chain = arrows(scheme.type)
    result = chain[-1].result if chain else scheme.type
    if any(isinstance(part, Fun) for part in parts(result)):
        return []
    effect = effect_of(scheme)
    if not chain:
        if effect == "classical":
            return ["run"]
        has_state = holdings(result)[0]
        return ["run", "state", "circuit", "qasm"] if has_state else ["run", "circuit", "qasm"]
    has_input = any(holdings(arrow.parameter)[0] for arrow in chain)
    if not has_input or not takes_qubits(scheme.type, registers=True):
        return []
    return ["circuit", "qasm"] if effect == "measuring" else ["circuit", "qasm", "matrix"]
