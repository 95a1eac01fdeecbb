"""All that the goal view shows for one place, as plain data."""

import time
from collections.abc import Iterator
from typing import NamedTuple

from lambdaq.base.source import Location
from lambdaq.checker.analyses.holes import resources_at
from lambdaq.checker.typed import Typed
from lambdaq.checker.types.snapshots import snapshot
from lambdaq.checker.types.symbols import Symbol
from lambdaq.checker.types.terms import arrows, is_linear
from lambdaq.driver.budget import Budget
from lambdaq.driver.entry import takes_qubits
from lambdaq.driver.state_view import MAX_SEPARATED_QUBITS
from lambdaq.driver.testing import is_test
from lambdaq.driver.visits import EnoughError, Visits, Watch, visits
from lambdaq.driver.widths import has_fixed_width, parameter_shapes
from lambdaq.evaluator.codegen.probes import available_at
from lambdaq.evaluator.primitives.oracle_functions import MAX_WATCHED_INPUTS
from lambdaq.ide.descriptions import local_type
from lambdaq.ide.goal.places import Place, place_at
from lambdaq.ide.inferred_sizes import sizes_of
from lambdaq.syntax import ast
from lambdaq.workspace.entries import entry_module
from lambdaq.workspace.module import ENTRY, Module
from lambdaq.workspace.reachability import Reach, errors_reached_from, is_broken
from lambdaq.workspace.written_names import speller

# Of processor time: to come to the place, and then to count the other times that the run does.
MAX_SECONDS = 3.0
_SECONDS_TO_COUNT = 0.3
_MAX_ENTRIES = 30
# How many are run in turn, until one comes to the place.
_MAX_TRIED_ENTRIES = 4
VALUE_NAME = "it"

_NO_VISITS = Visits(None, 0, True)


class Goal(NamedTuple):
    """The contents of the goal view.

    `linear` and `classical` have the name and the type of each variable.
    """

    definition: str
    location: Location
    label: str
    wanted: tuple[str, str] | None
    known: tuple[str, ...]
    linear: list[tuple[str, str]]
    classical: list[tuple[str, str]]
    entries: list[str]
    entry: str | None
    call: int
    visits: Visits
    note: str


def goal_at(module: Module, offset: int, entry: str | None = None, call: int = 0) -> Goal | None:
    """`entry` is any expression. By default it is the first of `entries` that comes here."""
    if not (place := place_at(module, offset)):
        return None
    typed, node = place.cursor.typed, place.probe.node
    assert typed
    wanted, known = _wanted(module, typed, node) if isinstance(node, ast.Hole) else (None, ())
    binders = available_at(typed, place.probe)
    if isinstance(node, ast.Hole):
        binders = [binder for group in resources_at(typed, node) for binder in group]
    variables = [
        (is_linear(typed.types[b]), (b.name, local_type(module, typed, b))) for b in binders
    ]
    entries = entries_reaching(place)
    candidates = [entry] if entry else entries[:_MAX_TRIED_ENTRIES]
    entry, found, note = _first_to_arrive(place, candidates, call)
    return Goal(
        typed.definition.name.text,
        place.cursor.declared.locate(place.span),
        place.label,
        wanted,
        known,
        [variable for linear, variable in variables if linear],
        [variable for linear, variable in variables if not linear],
        entries,
        entry,
        min(call, max(found.total - 1, 0)),
        found,
        note,
    )


def _wanted(
    module: Module, typed: Typed, hole: ast.Hole
) -> tuple[tuple[str, str], tuple[str, ...]]:
    sizes = sizes_of(module, typed)
    sized = sizes.hole(hole) if sizes else None
    type_ = sized.type if sized else snapshot(typed.types[hole])
    return (hole.text, speller(module)([type_])[0]), sized.known if sized else ()


def entries_reaching(place: Place) -> list[str]:
    """The definition itself if it is a value, then `main`, the tests and the other values.

    Last comes the definition itself if it takes only qubits, which are then all `|0>`.
    """
    module, typed = place.cursor.module, place.cursor.typed
    assert typed
    own = typed.definition.name.text
    if (
        not module.notation.is_native
        or module.outline.definitions.get(own) is not place.cursor.declared
    ):
        return []
    reaches, broken = Reach(module, Symbol(module.key, own).__eq__), is_broken(module)

    def values() -> Iterator[str]:
        for name in module.outline.definitions:
            symbol = Symbol(module.key, name)
            is_value = not arrows(module.result(name).checked.scheme.type)
            if is_value and reaches(symbol) and not broken(symbol):
                yield name

    found = sorted(
        values(), key=lambda name: (name != own, name != "main", not is_test(module, name))
    )
    meaning = module.result(own).meaning
    type_ = meaning.scheme.type
    takes_only_qubits = arrows(type_) and takes_qubits(type_, registers=True)
    is_fixed = takes_only_qubits and has_fixed_width(parameter_shapes(type_, meaning.sizes))
    return found[:_MAX_ENTRIES] + [own] * bool(is_fixed and not broken(meaning.symbol))


def _first_to_arrive(place: Place, entries: list[str], call: int) -> tuple[str | None, Visits, str]:
    module, deadline = place.cursor.module, time.thread_time() + MAX_SECONDS
    if not entries:
        return None, _NO_VISITS, _why_no_entry(place)
    results = []
    for entry in entries:
        if errors := errors_reached_from(entry_module(module, entry), ENTRY):
            return entry, _NO_VISITS, f"`{entry}` cannot run: {errors[0].message}."
        found = visits_from(place, entry, call, deadline=deadline)
        if not found.chosen and found.total:
            found = visits_from(place, entry, found.total - 1, deadline=deadline + MAX_SECONDS)
        results.append((entry, found, _note(module, entry, found)))
        if found.chosen or time.thread_time() > deadline:
            break
    return results[-1] if results[-1][1].chosen else results[0]


def visits_from(
    place: Place, entry: str, call: int, *, deadline: float = 0, budget: Budget | None = None
) -> Visits:
    """It stops at the deadline, or with a budget, once it has found the visit."""
    assert place.cursor.typed
    limit = deadline

    def on_tick(is_found: bool) -> None:
        nonlocal limit
        if is_found:
            limit = min(limit, time.thread_time() + _SECONDS_TO_COUNT)
        if is_found if budget else time.thread_time() > limit:
            raise EnoughError

    watch = Watch(place.cursor.typed, place.probe, VALUE_NAME, call)
    return visits(entry_module(place.cursor.module, entry), watch, on_tick, budget)


def _why_no_entry(place: Place) -> str:
    module, typed = place.cursor.module, place.cursor.typed
    assert typed
    name = typed.definition.name.text
    if not module.notation.is_native:
        return "The state is shown only in lambdaQ's own notation."
    is_first = module.outline.definitions.get(name) is place.cursor.declared
    if not is_first or is_broken(module)(Symbol(module.key, name)):
        return f"There is no state until the errors in `{name}`, or in what it uses, are fixed."
    own = Symbol(module.key, name)
    reaches, broken = Reach(module, own.__eq__), is_broken(module)
    for other in (Symbol(module.key, other) for other in module.outline.definitions):
        if broken(other) and reaches(other):
            return f"`{other.name}` uses `{name}`, but cannot run until its errors are fixed."
    return f"Nothing in this file runs `{name}`. Choose an entry that gives it arguments."


def _note(module: Module, entry: str, found: Visits) -> str:
    if visit := found.chosen:
        if visit.state is None:
            return "These qubits have no state: their gates are only recorded, to find a matrix."
        if visit.is_recorded:
            return (
                "These gates are being recorded, to be controlled or undone. "
                "This is the state if they were simply applied."
            )
        if not visit.state.is_divided:
            return (
                f"Gates have joined more than {MAX_SEPARATED_QUBITS} qubits here. "
                "They are shown as entangled, though some may not be."
            )
        is_function = arrows(entry_module(module, entry).result(ENTRY.name).checked.scheme.type)
        return f"`{entry}` is given qubits that are all `|0>`." if is_function else ""
    if found.is_compiled:
        return (
            f"`{entry}` compiles this into an oracle, and does not call it. "
            f"To see its calls, choose an entry that gives it at most {MAX_WATCHED_INPUTS} bits."
        )
    if found.failure:
        first = found.failure.diagnostics[0]
        line = f" on line {first.line}" if first.location.source is module.source else ""
        return f"`{entry}` stops{line} before it comes here: {first.message}."
    if found.is_complete:
        return f"`{entry}` never comes here."
    return f"`{entry}` did not come here within {MAX_SECONDS:g} seconds."
