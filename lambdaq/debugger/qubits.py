"""Describes the qubits of a stopped call, in the names that the program has for them."""

from collections.abc import Mapping, Sequence
from functools import cached_property

from lambdaq.base.diagnostics import counted, listed
from lambdaq.debugger.rows import Row
from lambdaq.driver.state_view import MAX_SEPARATED_QUBITS, Amplitude, StateView, view_of
from lambdaq.evaluator.backends.simulation import simulation_behind
from lambdaq.evaluator.vm.backend import Backend, Recorder
from lambdaq.evaluator.vm.values import Qubit
from lambdaq.reports.qubit_labels import in_runs

_MAX_NAMED_PARTNERS = 4
# A longer ket would push its amplitude out of an editor's side bar.
_MAX_KET_DIGITS = 16
_END_DIGITS = 4


class Qubits:
    """The qubits as one call sees them. `lines` has each wire's line in the diagrams."""

    def __init__(
        self, backend: Backend, labels: Mapping[int, str], lines: Mapping[int, int]
    ) -> None:
        simulation = simulation_behind(backend)
        self._state = simulation.state if simulation else None
        self._is_recording = isinstance(backend, Recorder)
        self._labels = labels
        self._lines = lines
        self._living = set(self._state.wires) if self._state else set()

    def describe(self, wires: Sequence[int]) -> str:
        """Where there are partners, the kets have these wires first, and then the partners."""
        if self._is_recording:
            lines = [f"q{self._lines[wire]}" for wire in wires if wire in self._lines]
            return f"being recorded, on {_some(lines, 'line')}" if lines else "being recorded"
        # An error may have come after some of them were measured.
        if not self._living.issuperset(wires):
            return "consumed"
        own = set(wires)
        joined = {wire: None for mine in wires for wire in self._groups.get(mine, ())}
        partners = [wire for wire in joined if wire not in own]
        if len(wires) == 1 and len(partners) > _MAX_NAMED_PARTNERS:
            assert self._whole
            relation = _relation(self._whole, len(partners) + 1)
            return f"{relation} with {counted(len(partners), 'qubit')}"
        view = self._view([*wires, *partners])
        others = view.qubits[len(wires) :]
        if not others:
            return view.kets
        relation = _relation(view, max(map(len, view.groups)))
        return f"{relation} with {_some(others, 'qubit')}: {view.kets}"

    def details(self, wire: int) -> list[Row]:
        rows = [Row("line", f"q{self._lines[wire]}")] if wire in self._lines else []
        if wire not in self._living:
            return rows
        _, x, y, z = self._view([wire]).bloch[0]
        when = " before the recording" if self._is_recording else ""
        return [
            Row(f"chance of 1{when}", f"{(1 - z) / 2:.3g}"),
            Row(f"Bloch vector{when}", f"({x:.3g}, {y:.3g}, {z:.3g})"),
            *rows,
        ]

    def whole_state(self) -> list[Row]:
        view = self._whole
        if not (view and view.qubits):
            return [Row("qubits", "none")]
        groups = [", ".join(in_runs(group)) for group in view.groups if group[1:]]
        relation = _relation(view, max(map(len, view.groups)))
        return [
            Row("qubits", ", ".join(in_runs(view.qubits))),
            *([Row(relation, "; ".join(groups))] if groups else []),
            *_amplitude_rows(view.amplitudes),
            *([Row("…", f"{view.omitted:,} more")] if view.omitted else []),
        ]

    @cached_property
    def _named(self) -> list[int]:
        return [wire for wire in self._labels if wire in self._living]

    @cached_property
    def _whole(self) -> StateView | None:
        return self._view(self._named) if self._named else None

    @cached_property
    def _groups(self) -> dict[int, list[int]]:
        """For each named wire, the named wires that it is entangled with, itself included."""
        if not self._whole:
            return {}
        wires = dict(zip(self._whole.qubits, self._named, strict=False))
        groups = [[wires[name] for name in group if name in wires] for group in self._whole.groups]
        return {wire: group for group in groups for wire in group}

    def _view(self, wires: Sequence[int]) -> StateView:
        assert self._state
        return view_of(self._state, [(self._labels.get(w, "?"), Qubit(w)) for w in wires])


def _amplitude_rows(amplitudes: Sequence[Amplitude]) -> list[Row]:
    """Editors tell rows apart by name, so they are numbered if abridged kets look alike."""
    rows = list(map(_amplitude_row, amplitudes))
    if len({row.name for row in rows}) == len(rows):
        return rows
    return [row._replace(name=f"{row.name} #{number}") for number, row in enumerate(rows, 1)]


def _amplitude_row(amplitude: Amplitude) -> Row:
    """A wide ket is named by its ends, and opens to show the whole."""
    ket, value = amplitude.ket, f"{amplitude.text}  ({amplitude.probability:.1%})"
    if len(ket) <= _MAX_KET_DIGITS:
        return Row(f"|{ket}⟩", value)
    name = f"|{ket[:_END_DIGITS]}…{ket[-_END_DIGITS:]}⟩"
    return Row(name, value, children=lambda: [Row("ket", f"|{ket}⟩")])


def _relation(view: StateView, group_size: int) -> str:
    """A wide group may be only what gates have joined, which nobody could take apart."""
    is_sure = view.is_divided or group_size <= MAX_SEPARATED_QUBITS
    return "entangled" if is_sure else "perhaps entangled"


def _some(names: Sequence[str], noun: str) -> str:
    return listed(names) if len(names) <= _MAX_NAMED_PARTNERS else counted(len(names), noun)
