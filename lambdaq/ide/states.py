"""Puts into words and kets what a variable holds, over the paths that reach its binding."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from lambdaq.base.diagnostics import counted, listed
from lambdaq.base.printable import harmless
from lambdaq.checker.types.printing import shortened
from lambdaq.driver.budget import Budget
from lambdaq.driver.entanglement import closure, state_of
from lambdaq.driver.preview import MAX_DENSE_QUBITS, Moment
from lambdaq.driver.state_view import Amplitude, entangled_with, sum_of_kets, view_of
from lambdaq.evaluator.vm.display import source_text
from lambdaq.evaluator.vm.values import Qubit, Value, wires_of
from lambdaq.ide.descriptions import Figure
from lambdaq.reports.qubit_labels import in_runs
from lambdaq.simulator.dense.kernels import Amplitudes
from lambdaq.syntax import ast

_MAX_BRANCHES = 4
_MAX_OUTCOMES = 8
_MAX_TERMS = 8
_MAX_VALUE_LENGTH = 60
_PLACES = 3
_UNSEEN = 0.5 * 10**-_PLACES
_UNNAMED = "_"


class _Part(NamedTuple):
    """The state of a variable and its partners, as text."""

    kets: str
    names: tuple[str, ...]
    partners: tuple[str, ...]


def state(moments: Sequence[Moment], binder: ast.Binder, budget: Budget) -> Figure | None:
    """Paths that leave the same state, but for a global phase, are shown as one."""
    if not all(wires_of(moment.values[binder]) for moment in moments):
        return None
    branches: dict[_Part, list[Moment]] = defaultdict(list)
    for moment in moments:
        branches[_part(moment, binder, budget, keeps_phase=len(moments) == 1)].append(moment)
    likeliest = sorted(branches, key=lambda part: -round(_weight(branches[part]), 9))
    if len(branches) == 1:
        lines = [_over(likeliest[0])]
    else:
        shown = likeliest[:_MAX_BRANCHES]
        labels = _labels([branches[part] for part in shown], moments)
        rows = [
            (_weight(branches[part]), f"{label}{_over(part)}")
            for part, label in zip(shown, labels, strict=True)
        ]
        lines = _table(rows, len(branches), _weight(moments))
    partners = list(dict.fromkeys(name for part in likeliest for name in part.partners))
    company = listed(
        ["qubits that have no name here" if n == _UNNAMED else f"`{n}`" for n in in_runs(partners)]
    )
    sometimes = "" if all(part.partners for part in branches) else "sometimes "
    company = f"{sometimes}entangled with {company}" if partners else "entangled with nothing else"
    alike = " in every outcome" if len(branches) == 1 < len(moments) else ""
    return Figure(f"State after its binding{alike}{_reach(moments)}, {company}:", "\n".join(lines))


def distribution(moments: Sequence[Moment], binder: ast.Binder) -> Figure | None:
    if not any(moment.has_measured for moment in moments):
        return None
    weights: dict[str, float] = defaultdict(float)
    for moment in moments:
        weights[_value_text(moment.values[binder])] += moment.probability
    likeliest = sorted(weights, key=lambda text: -round(weights[text], 9))[:_MAX_OUTCOMES]
    lines = _table([(weights[text], text) for text in likeliest], len(weights), _weight(moments))
    return Figure(f"Distribution{_reach(moments)}:", "\n".join(lines))


def _part(moment: Moment, binder: ast.Binder, budget: Budget, *, keeps_phase: bool) -> _Part:
    """The qubits stand in the order of their variables. A part of a state has no phase."""
    if len(moment.state) > MAX_DENSE_QUBITS:
        return _wide_part(moment, binder, budget)
    axis_of = {wire: axis for axis, wire in enumerate(sorted(moment.state.wires))}
    tensor = moment.state.amplitudes(list(axis_of)).reshape((2,) * len(axis_of))
    own = [axis_of[wire] for wire in wires_of(moment.values[binder])]
    together = closure(tensor, own, budget)
    wires = [wire for wire, axis in axis_of.items() if axis in together]
    groups = list(_named(moment, wires))
    axes = [axis_of[wire] for _, group in groups for wire in group]
    if keeps_phase and len(axes) == tensor.ndim:
        vector = tensor.transpose(axes).reshape(-1)
    else:
        vector = state_of(tensor, axes)
        first = vector[int((abs(vector) > _UNSEEN).argmax())]
        vector = vector * (abs(first) / first)
    partners = [name for name, group in groups if axis_of[group[0]] not in own]
    return _Part(_kets(vector, len(axes)), tuple(name for name, _ in groups), tuple(partners))


def _wide_part(moment: Moment, binder: ast.Binder, budget: Budget) -> _Part:
    """As `_part`, for a state whose amplitudes are too many to write out."""
    own = wires_of(moment.values[binder])
    groups = list(_named(moment, entangled_with(moment.state, own, budget)))
    register = tuple(Qubit(wire) for _, group in groups for wire in group)
    kets = view_of(moment.state, [(binder.name, register)], budget).kets
    partners = [name for name, group in groups if group[0] not in own]
    return _Part(kets, tuple(name for name, _ in groups), tuple(partners))


def _named(moment: Moment, wires: Sequence[int]) -> Iterator[tuple[str, list[int]]]:
    """The wires, by variable. Where only some of a variable's are among them, each is numbered."""
    unnamed = dict.fromkeys(wires)
    for binder, value in moment.values.items():
        held = wires_of(value)
        if held and all(wire in unnamed for wire in held):
            yield binder.name, held
        else:
            yield from ((f"{binder.name}[{k}]", [w]) for k, w in enumerate(held) if w in unnamed)
        unnamed = {wire: None for wire in unnamed if wire not in held}
    yield from ((_UNNAMED, [wire]) for wire in unnamed)


def _kets(vector: Amplitudes, width: int) -> str:
    sizes = abs(vector).round(9)
    present = np.flatnonzero(sizes > _UNSEEN)
    shown = sorted(present[np.argsort(-sizes[present], kind="stable")[:_MAX_TERMS]].tolist())
    terms = [Amplitude(f"{index:0{width}b}", complex(vector[index])) for index in shown]
    return sum_of_kets(terms, len(present) - len(shown))


def _over(part: _Part) -> str:
    names = ", ".join(in_runs(part.names))
    return f"{part.kets} over ({names})" if part.names[1:] else part.kets


def _labels(branches: Sequence[Sequence[Moment]], moments: Sequence[Moment]) -> list[str]:
    """For each branch, the classical variables that tell it from some other path."""
    visible = {binder.name: binder for binder in moments[0].values}
    classical = [
        binder
        for binder in visible.values()
        if binder.name != "_" and not any(wires_of(moment.values[binder]) for moment in moments)
    ]

    def texts(binder: ast.Binder, paths: Sequence[Moment]) -> set[str]:
        return {_value_text(path.values[binder]) for path in paths}

    telling = [binder for binder in classical if len(texts(binder, moments)) > 1]
    labels = []
    for paths in branches:
        found = [(binder.name, texts(binder, paths)) for binder in telling]
        settled = ", ".join(f"{name} = {min(values)}" for name, values in found if len(values) == 1)
        labels.append(settled and settled + ":  ")
    width = max(map(len, labels))
    return [label.ljust(width) for label in labels]


def _value_text(value: Value) -> str:
    return shortened(harmless(source_text(value)), _MAX_VALUE_LENGTH)


def _table(rows: Sequence[tuple[float, str]], count: int, total: float) -> list[str]:
    """The rows are the likeliest of `count`. Each weight is shown as a part of the total."""
    if count > len(rows):
        rest = total - sum(weight for weight, _ in rows)
        rows = [*rows, (rest, counted(count - len(rows), "other outcome"))]
    return [f"{weight / total:6.1%}  {text}" for weight, text in rows]


def _weight(moments: Sequence[Moment]) -> float:
    return sum(moment.probability for moment in moments)


def _reach(moments: Sequence[Moment]) -> str:
    total = _weight(moments)
    return "" if total > 1 - 1e-9 else f" in the {total:.1%} of runs that come here"
