"""What a brief run adds to a hover: a state, a distribution or a matrix."""

from lambdaq.checker.resolve.environment import Global
from lambdaq.checker.types.lattice import MEASURES, TOUCHES
from lambdaq.checker.types.printing import effect_of
from lambdaq.checker.types.schemes import Scheme
from lambdaq.checker.types.symbols import Symbol
from lambdaq.checker.types.terms import QUBIT, Con, Fun, Type, arrows, is_linear, is_tuple, parts
from lambdaq.driver.budget import Budget, BudgetedLinker, giving_up_quietly
from lambdaq.driver.entry import Entry, entry_for
from lambdaq.ide.cursor import Cursor
from lambdaq.ide.descriptions import Figure
from lambdaq.reports.result_text import matrix_text
from lambdaq.syntax import ast
from lambdaq.workspace.reachability import is_broken

MAX_STEPS = 12_000


def prepare() -> None:
    """Loads the simulator, which the first figure would otherwise wait for."""
    import lambdaq.ide.goal.figure
    import lambdaq.ide.states  # noqa: F401


def global_figure(cursor: Cursor, symbol: Symbol) -> Figure | None:
    module = cursor.module
    owner = module.owner(symbol)
    meaning = owner.value(symbol.name)
    if not isinstance(meaning, Global) or meaning.data or not _has_matrix(meaning.scheme):
        return None
    budget = Budget(MAX_STEPS)
    with giving_up_quietly():
        if not is_broken(module)(symbol):
            return _matrix(_entry(cursor, meaning, budget), budget)
    return None


def local_figure(cursor: Cursor, binder: ast.Binder) -> Figure | None:
    """In a definition without parameters, just after the variable is bound."""
    module, typed = cursor.module, cursor.typed
    assert typed
    name, type_ = typed.definition.name.text, typed.types[binder]
    if module.outline.definitions.get(name) is not cursor.declared:
        return None
    effect, symbol = module.result(name).checked.scheme.effect, Symbol(module.key, name)
    scheme = typed.local_schemes.get(binder) or Scheme(type_)
    is_function = any(isinstance(part, Fun) for part in parts(type_))
    needed = TOUCHES if is_linear(type_) or is_function else MEASURES
    if not effect or not effect.value & needed or scheme.numbers or is_broken(module)(symbol):
        return None
    if is_function and not is_linear(type_) and not _has_matrix(scheme):
        return None
    from lambdaq.driver.preview import moments, route_to
    from lambdaq.ide.states import distribution, state

    budget = Budget(MAX_STEPS)
    with giving_up_quietly():
        route = route_to(typed, binder)
        if not route or not (found := list(moments(module, symbol, route, budget))):
            return None
        if is_linear(type_):
            return state(found, binder, budget)
        if not is_function:
            return distribution(found, binder)
        if len(found) == 1:
            return _matrix(Entry(found[0].values[binder], [], type_, cursor.location), budget)
    return None


def reached_figure(cursor: Cursor, offset: int) -> Figure | None:
    """The state at a hole, after a pipeline's stage, or at a variable's binding in a function."""
    from lambdaq.ide.goal.figure import state_figure
    from lambdaq.ide.goal.places import place_at

    with giving_up_quietly():
        if place := place_at(cursor.module, cursor.declared.start + offset):
            return state_figure(place, Budget(MAX_STEPS))
    return None


def _has_matrix(scheme: Scheme) -> bool:
    chain = arrows(scheme.type)
    ends = [*[arrow.parameter for arrow in chain], *[arrow.result for arrow in chain[-1:]]]
    return bool(chain) and all(map(_is_qubits, ends)) and effect_of(scheme) != "measuring"


def _is_qubits(type_: Type) -> bool:
    return all(isinstance(part, Con) and (part is QUBIT or is_tuple(part)) for part in parts(type_))


def _entry(cursor: Cursor, meaning: Global, budget: Budget) -> Entry:
    module, symbol = cursor.module, meaning.symbol
    linker = BudgetedLinker(module, budget)
    if symbol.name in module.owner(symbol).outline.definitions:
        return entry_for(module, symbol, linker)
    return Entry(linker.link(meaning), [], meaning.scheme.type, cursor.location)


def _matrix(entry: Entry, budget: Budget) -> Figure | None:
    from lambdaq.driver.preview import small_matrix

    matrix = small_matrix(entry, budget)
    return None if matrix is None else Figure("Matrix:", matrix_text(matrix.tolist()))
