"""Joins two orthogonal alternatives into the steps that a selector qubit chooses between.

The selector must not survive as a record of the choice. Where a position holds orthogonal
constants, it becomes that output. Otherwise it is cleared, by undoing one alternative and testing
whether its fresh qubits are all zero again: they are exactly on that alternative's side.

So `qif c then (|1>, X t) else (|0>, t)` keeps `c` as its first output, and is one CNOT.
"""

import cmath
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from lambdaq.evaluator.qif.alternatives import Alternative, Constant
from lambdaq.evaluator.vm.machine import Machine
from lambdaq.quantum.one_qubit import one_qubit_gates
from lambdaq.quantum.operations import (
    Allocate,
    Apply,
    Control,
    Release,
    Step,
    X,
    global_phase,
    inputs_of,
    only_gates_on,
    swaps_moving,
    under_control,
    undone,
)


class _Aligned(NamedTuple):
    """Two lists of steps that leave their outputs on the same wires.

    Neither makes the `fresh` wires nor ends the `spent` ones, which are zero afterwards.
    """

    zero: list[Step]
    one: list[Step]
    fresh: list[int]
    spent: list[int]


def join(machine: Machine, selector: int, zero: Alternative, one: Alternative) -> Alternative:
    """Takes |0>ψ + |1>φ to zero(ψ) + one(φ)."""
    tag = None
    phase = one.phase
    unshared = []
    for position, (a, b) in enumerate(zip(zero.outputs, one.outputs, strict=True)):
        if isinstance(a, Constant) and isinstance(b, Constant):
            if a.is_parallel_to(b):
                phase *= a.inner(b)
                continue
            if tag is None and a.is_orthogonal_to(b):
                tag = position
                continue
        unshared.append(position)
    zero, one = _prepared(machine, zero, unshared), _prepared(machine, one, unshared)
    aligned = _align(zero, one)
    outputs = list(zero.outputs)
    if tag is None:
        shift = global_phase(cmath.phase(phase / zero.phase))
        middle = _clearing(machine, selector, aligned._replace(one=aligned.one + shift))
    else:
        a, b, outputs[tag] = zero.outputs[tag], one.outputs[tag], selector
        assert isinstance(a, Constant) and isinstance(b, Constant)
        a, b = a.times(zero.phase), b.times(phase)
        middle = [
            *under_control(aligned.zero, [Control(selector, 0)]),
            *under_control(aligned.one, [Control(selector, 1)]),
            *one_qubit_gates(((a.zero, b.zero), (a.one, b.one)), selector),
        ]
    steps = [
        *[Allocate(wire, machine.site) for wire in aligned.fresh],
        *middle,
        *[Release(wire, machine.site) for wire in aligned.spent],
    ]
    return Alternative(steps, outputs, zero.phase if tag is None else 1)


def _prepared(machine: Machine, alternative: Alternative, positions: Sequence[int]) -> Alternative:
    constants = [p for p in positions if isinstance(alternative.outputs[p], Constant)]
    return alternative.with_wires({position: machine.new_wire() for position in constants})


def _made(alternative: Alternative) -> list[int]:
    """The outputs that are not among the wires it was given."""
    made = {step.wire for step in alternative.steps if isinstance(step, Allocate)}
    made.difference_update(inputs_of(alternative.steps))
    return [wire for wire in alternative.wires if wire in made]


def _align(zero: Alternative, one: Alternative) -> _Aligned:
    fresh_zero, fresh_one = _made(zero), _made(one)
    # Only one side acts on any basis state, so both can use the same fresh wires.
    in_zero, in_one = set(fresh_zero), set(fresh_one)
    names = {
        b: a for a, b in zip(zero.wires, one.wires, strict=True) if a in in_zero and b in in_one
    }
    unclaimed = sorted(in_zero.difference(names.values()))
    names.update(zip([wire for wire in fresh_one if wire not in names], unclaimed, strict=False))
    one = replace(
        one,
        steps=[step.renamed(names) for step in one.steps] if names else one.steps,
        outputs=[names.get(wire, wire) for wire in one.wires],
    )
    fresh = fresh_zero + [wire for wire in fresh_one if wire not in names]
    kept = {*fresh, *zero.wires, *one.wires, *inputs_of(zero.steps), *inputs_of(one.steps)}
    swaps = swaps_moving(dict(zip(one.wires, zero.wires, strict=True)))
    return _Aligned(
        only_gates_on(kept, zero.steps),
        [*only_gates_on(kept, one.steps), *swaps],
        fresh,
        sorted(kept.difference(zero.wires)),
    )


def _clearing(machine: Machine, selector: int, aligned: _Aligned) -> list[Step]:
    # Undone on the other side's states, scratch wires may not come back to zero, so they count too.
    scratch = list(dict.fromkeys(s.wire for s in aligned.zero if isinstance(s, Allocate)))
    zero = only_gates_on(set(scratch), aligned.zero)
    all_zero = tuple(Control(wire, 0) for wire in (*aligned.fresh, *scratch))
    return [
        *under_control(aligned.one, [Control(selector)]),
        *[Allocate(wire, machine.site) for wire in scratch],
        *under_control(undone(zero), [Control(selector)]),
        Apply(X, (selector,)),
        Apply(X, (selector,), all_zero),
        Release(selector, machine.site),
        *zero,
        *[Release(wire, machine.site) for wire in scratch],
    ]
