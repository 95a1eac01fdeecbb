"""What can be done with each definition at a click."""

from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple, TypeAlias

from lambdaq.base.source import Location
from lambdaq.checker.types.printing import effect_of
from lambdaq.checker.types.schemes import Scheme
from lambdaq.checker.types.symbols import Symbol
from lambdaq.checker.types.terms import Fun, Var, arrows, holdings, parts, resolved
from lambdaq.driver.entry import takes_qubits
from lambdaq.driver.testing import is_test
from lambdaq.syntax import ast
from lambdaq.workspace.entries import entry_module
from lambdaq.workspace.module import ENTRY, Module
from lambdaq.workspace.reachability import is_broken

Action: TypeAlias = Literal["run", "state", "circuit", "qasm", "qir", "matrix", "cost", "test"]


class Lens(NamedTuple):
    location: Location
    action: Action
    entry: str


def lenses(module: Module, shown: Sequence[Lens] = ()) -> Iterator[Lens]:
    """A definition's lenses follow from its type.

    One that is half typed keeps those that were `shown` for an earlier version of the file, since
    a row of lenses that comes and goes makes the text jump.
    """
    if module.is_prelude:
        return
    earlier: dict[str, list[Action]] = {}
    for lens in shown:
        earlier.setdefault(lens.entry, []).append(lens.action)
    broken = is_broken(module)
    for name, location in _places(module).items():
        kept = earlier.get(name, [])
        if name not in module.outline.definitions:
            actions = kept
        elif broken(Symbol(module.key, name)):
            is_unknown = _is_unknown(_scheme(module, name))
            actions = kept or ([] if is_unknown else _own_actions(module, name))
        else:
            actions = _own_actions(module, name) or (kept if _may_go_on(module, name) else [])
        yield from (Lens(location, action, name) for action in actions)


def _places(module: Module) -> dict[str, Location]:
    """Where each name is first declared, in the order of the file."""
    outline = module.outline
    # On its way to `bell2`, a new line reads `bell`. It must not take the lenses of the real one.
    definitions = outline.definitions | {
        again.parsed.name.text: again
        for again, first in outline.repeats
        if again.parsed.name and again.parsed.kind == "definition"
        if first.parsed.problem and not again.parsed.problem
    }
    places: dict[str, Location] = {}
    named = [*definitions.items(), *outline.signatures.items()]
    for name, declared in sorted(named, key=lambda item: item[1].start):
        places.setdefault(name, declared.name_location)
    return places


def _scheme(module: Module, name: str) -> Scheme:
    # Another notation may add to an entry, as λ_Q gives `()` to a circuit from `One`.
    native = module.notation.is_native
    return (
        module.result(name) if native else entry_module(module, name).result(ENTRY.name)
    ).checked.scheme


def _is_unknown(scheme: Scheme) -> bool:
    type_ = resolved(scheme.type)
    return isinstance(type_, Var) and not type_.allowed


def _may_go_on(module: Module, name: str) -> bool:
    """Whether its type is that of a beginning, as those of `f q = q` and `f q = Rx` are."""
    result = module.result(name).checked
    if name in module.outline.signatures or not result.typed:
        return False
    type_, value = result.scheme.type, result.typed.definition.value
    written = arrows(type_)[: len(value.parameters)] if isinstance(value, ast.Lambda) else []
    rest = written[-1].result if written else type_
    return any(isinstance(part, Fun) for part in parts(rest)) or any(
        isinstance(part, Var) and not part.allowed for part in parts(type_)
    )


def _own_actions(module: Module, name: str) -> list[Action]:
    actions = _actions(_scheme(module, name))
    return ["test", *actions] if is_test(module, name) else actions


def _actions(scheme: Scheme) -> list[Action]:
    chain = arrows(scheme.type)
    result = chain[-1].result if chain else scheme.type
    if any(isinstance(part, Fun) for part in parts(result)):
        return []
    effect = effect_of(scheme)
    built: list[Action] = ["circuit", "qasm", "cost"]
    if not chain:
        if effect == "classical":
            return ["run"]
        has_state = holdings(result)[0]
        return ["run", "state", *built] if has_state else ["run", *built]
    has_input = any(holdings(arrow.parameter)[0] for arrow in chain)
    if not has_input or not takes_qubits(scheme.type, registers=True):
        return []
    return built if effect == "measuring" else ["circuit", "qasm", "matrix", "cost"]
