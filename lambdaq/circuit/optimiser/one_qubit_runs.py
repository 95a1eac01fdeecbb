"""Shortens each one-qubit run: gates on one qubit, with nothing else on it between them.

    H a; Z a; H a; CNOT a b; S a; S a   =>   X a; CNOT a b; Z a

A window slides along a run of Clifford+T gates, and is looked up by its matrix in a table of the
shortest runs. Any other run is multiplied out.
"""

import cmath
import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cache, lru_cache, reduce
from operator import le
from typing import TypeAlias

from lambdaq.circuit.ir import Instruction
from lambdaq.circuit.optimiser.rotations import axes_of, gate_of, gates_on, lone_gate, rotation_of
from lambdaq.quantum.gates import GATES, Rotation
from lambdaq.quantum.one_qubit import one_qubit_gates
from lambdaq.quantum.operations import NEGLIGIBLE, Apply, Standard, X, global_phase

_Run: TypeAlias = tuple[Standard, ...]
# A matrix of two rows, row by row.
_Cells: TypeAlias = tuple[complex, complex, complex, complex]

_MAX_WINDOW_LENGTH = 5
_POWERS_OF_T = [gate_of(gates_on(0, Rotation("Z", k * math.pi / 4))[0]) for k in range(1, 8)]
_CLIFFORD_T = (*_POWERS_OF_T, X, Standard("Y"), Standard("H"))


def shorten_runs(steps: Iterable[Instruction]) -> list[Instruction]:
    # A run is put in the place of its first gate.
    places: list[list[Instruction]] = []
    runs: dict[tuple[int, int], list[Standard]] = defaultdict(list)
    open_at: dict[int, int] = {}
    for step in steps:
        if lone := lone_gate(step):
            gate, wire = lone
            runs[wire, open_at.setdefault(wire, len(places))].append(gate)
            places.append([])
            continue
        for wire in axes_of(step):
            open_at.pop(wire, None)
        places.append([step])
    for (wire, place), run in runs.items():
        places[place] += _shortened(run, wire)
    return [step for place in places for step in place]


def _shortened(run: list[Standard], wire: int) -> list[Apply]:
    """A run of Clifford+T gates stays one. Any other may become a single gate."""
    phase = 0.0
    if all(map(_is_clifford_t, run)):
        run, phase = _with_shortest_windows(run)
    else:
        a, b, c, d = _product(run)
        fused = one_qubit_gates(((a, b), (c, d)), wire)
        gates = [gate_of(step) for step in fused if step.targets]
        if len(gates) < len(run) and all(map(le, _lengths(gates), _lengths(run))):
            return fused
    return [Apply(gate, (wire,)) for gate in run] + global_phase(phase)


def _lengths(run: Sequence[Standard]) -> tuple[int, int]:
    """In OpenQASM 2, which writes out a definition, and in 3, where a U is one for each angle."""
    rows = [GATES[gate.name] for gate in run]
    return (
        sum(1 + 2 * len(row.definition.frame) if row.definition else 1 for row in rows),
        sum(sum(map(bool, gate.angles)) if gate.name == "U" else 1 for gate in run),
    )


@lru_cache(maxsize=1024)
def _is_clifford_t(gate: Standard) -> bool:
    rotation = rotation_of(gate)
    return rotation is not None and abs(math.remainder(rotation.angle, math.pi / 4)) < NEGLIGIBLE


def _with_shortest_windows(run: Sequence[Standard]) -> tuple[list[Standard], float]:
    kept: list[Standard] = []
    pending = list(reversed(run))
    phase = 0.0
    while pending:
        kept.append(pending.pop())
        for length in range(2, min(len(kept), _MAX_WINDOW_LENGTH) + 1):
            if found := _shorter(tuple(kept[-length:])):
                del kept[-length:]
                pending += reversed(found[0])
                phase = math.remainder(phase + found[1], math.tau)
                break
    return kept, phase


@lru_cache(maxsize=1 << 16)
def _shorter(run: _Run) -> tuple[_Run, float] | None:
    """A shorter run for the same matrix, and the phase that it lacks."""
    key, phase = _up_to_phase(_product(run))
    best = _shortest_runs().get(key)
    if best is None or _rank(best) >= _rank(run):
        return None
    return best, phase - _up_to_phase(_product(best))[1]


@cache
def _shortest_runs() -> dict[_Cells, _Run]:
    """Found breadth first."""
    found: dict[_Cells, _Run] = {_up_to_phase(_product(()))[0]: ()}
    for length in range(_MAX_WINDOW_LENGTH - 1):
        stems = [run for run in found.values() if len(run) == length]
        for run in sorted([(*stem, gate) for stem in stems for gate in _CLIFFORD_T], key=_rank):
            found.setdefault(_up_to_phase(_product(run))[0], run)
    return found


def _rank(run: _Run) -> tuple[int, int]:
    """A P here is a phase of ±3π/4, which is two gates where there are only S and T."""
    return len(run), sum(gate.name == "P" for gate in run)


def _product(run: Iterable[Standard]) -> _Cells:
    return reduce(_followed_by, run, (1 + 0j, 0j, 0j, 1 + 0j))


def _followed_by(cells: _Cells, gate: Standard) -> _Cells:
    a, b, c, d = cells
    (e, f), (g, h) = gate.rows
    return e * a + f * c, e * b + f * d, g * a + h * c, g * b + h * d


def _up_to_phase(cells: _Cells) -> tuple[_Cells, float]:
    """Short Clifford+T runs that differ do so by far more than this rounding."""
    phase = cmath.phase(cells[0] if abs(cells[0]) > 0.01 else cells[1])
    rephased = [cell * cmath.rect(1, -phase) for cell in cells]
    a, b, c, d = (complex(round(cell.real, 6), round(cell.imag, 6)) for cell in rephased)
    return (a, b, c, d), phase
