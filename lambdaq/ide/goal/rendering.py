"""A goal as the JSON that an editor draws, and as plain text."""

import math
from collections.abc import Iterator
from typing import Any

from lambdaq.base.diagnostics import counted, listed
from lambdaq.base.printable import harmless
from lambdaq.base.source import Location
from lambdaq.checker.types.printing import shortened
from lambdaq.driver.state_view import StateView
from lambdaq.driver.visits import Visit
from lambdaq.evaluator.vm.display import source_text
from lambdaq.evaluator.vm.errors import FaultError
from lambdaq.evaluator.vm.values import Value, holds_qubit
from lambdaq.ide.cursor import declaration_at
from lambdaq.ide.goal.goal import VALUE_NAME, Goal
from lambdaq.reports.qubit_labels import in_runs
from lambdaq.workspace.module import Module

_MAX_VALUE_LENGTH = 60
_MAX_OUTCOMES = 64
_BAR_WIDTH = 10
# A register may have more amplitudes than a number in JSON can count.
_MAX_COUNT = 2**53


def as_json(module: Module, goal: Goal) -> dict[str, Any]:
    """`place` has offsets in the file."""
    visit = goal.visits.chosen
    shown = {
        "definition": goal.definition,
        "place": {"start": goal.location.start, "end": goal.location.end, "label": goal.label},
        "wanted": goal.wanted and {"text": goal.wanted[0], "type": goal.wanted[1]},
        "known": list(goal.known),
        "linear": [{"name": name, "type": type_} for name, type_ in goal.linear],
        "classical": [{"name": name, "type": type_} for name, type_ in goal.classical],
        "entries": goal.entries,
        "entry": goal.entry,
        "call": goal.call,
        "calls": goal.visits.total,
        "more": bool(visit) and not goal.visits.is_complete,
        "state": visit and _state(module, visit),
        "note": goal.note,
    }
    return shown | {"text": "\n".join(map(harmless, _lines(shown)))}


def _state(module: Module, visit: Visit) -> dict[str, Any]:
    view = visit.state if visit.state and visit.state.qubits else StateView([], [], 0, [], [])
    named = [(binder.name, value) for binder, value in visit.variables.items()]
    named += [(VALUE_NAME, value) for value in visit.value]
    outcomes = "".join(map(str, visit.outcomes))
    return {
        "probability": visit.probability,
        "outcomes": outcomes if len(outcomes) <= _MAX_OUTCOMES else "…" + outcomes[-_MAX_OUTCOMES:],
        "trace": [_call_text(module, site) for site in visit.callers],
        "qubits": view.qubits,
        "amplitudes": [
            {"ket": a.ket, "probability": a.probability, "phase": a.phase, "text": a.text}
            for a in view.amplitudes
        ],
        "omitted": min(view.omitted, _MAX_COUNT),
        "groups": view.groups,
        "bloch": [bloch._asdict() for bloch in view.bloch],
        "values": [{"name": n, "value": text} for n, v in named if (text := _value_text(v))],
    }


def _value_text(value: Value) -> str:
    """Empty for what holds a qubit, or is only a function."""
    try:
        text = "" if holds_qubit([value]) else source_text(value).removeprefix("<function>")
    except FaultError:
        return "…"
    return shortened(text, _MAX_VALUE_LENGTH)


def _call_text(module: Module, site: Location) -> str:
    owner = next((m for m in module.reachable.values() if m.source is site.source), module)
    declared = declaration_at(owner, site.start)
    name = declared.parsed.name.text if declared and declared.parsed.name else owner.name
    file = "" if owner is module else f" of {owner.name}"
    return f"{name}, line {site.source.position(site.start)[0] + 1}{file}"


def _lines(goal: dict[str, Any]) -> Iterator[str]:
    yield f"{goal['definition']}, {goal['place']['label']}"
    state = goal["state"] or {}
    values = {item["name"]: f" = {item['value']}" for item in state.get("values", ())}

    def variables(items: list[dict[str, str]]) -> list[str]:
        return [f"{v['name']} : {v['type']}{values.pop(v['name'], '')}" for v in items]

    wanted = goal["wanted"]
    yield from _section("Wanted", [f"{wanted['text']} : {wanted['type']}"] if wanted else [])
    yield from _section("Known here", goal["known"])
    yield from _section("Still to consume", variables(goal["linear"]))
    yield from _section("In scope", variables(goal["classical"]))
    yield from _section("Value", [name + text for name, text in values.items()])
    if state:
        heading = f"From {goal['entry']}, call {goal['call'] + 1} of {goal['calls']}"
        yield from _section(heading + "+" * goal["more"], list(_state_lines(state)), always=True)
    yield from ("", goal["note"]) if goal["note"] else ()


def _state_lines(state: dict[str, Any]) -> Iterator[str]:
    yield from (f"called in {call}" for call in state["trace"])
    if state["outcomes"]:
        yield f"measured {state['outcomes']}, with probability {state['probability']:.3g}"
    if not state["qubits"]:
        return
    yield f"state of {', '.join(in_runs(state['qubits']))}"
    for term in state["amplitudes"]:
        bar = "█" * round(term["probability"] * _BAR_WIDTH)
        chance, phase = f"{term['probability']:6.1%}", f"{math.degrees(term['phase']):4.0f}°"
        yield f"|{term['ket']}⟩ {bar:{_BAR_WIDTH}} {chance} {phase}  {term['text']}"
    if state["omitted"]:
        yield f"… and {counted(state['omitted'], 'other')}"
    entangled = [group for group in state["groups"] if group[1:]]
    yield from (f"entangled: {listed(in_runs(group))}" for group in entangled)
    if not entangled and state["qubits"][1:]:
        yield "nothing is entangled"
    for bloch in state["bloch"]:
        yield f"Bloch {bloch['qubit']}: " + "  ".join(f"{c} {bloch[c]:+.2f}" for c in "xyz")


def _section(title: str, lines: list[str], *, always: bool = False) -> Iterator[str]:
    if lines or always:
        yield from ("", title, *[f"  {line}" for line in lines])
