"""A circuit measures the same on every path, once it is flattened and placed on qubits.

A wire's state is a name for all that has happened to it, and outcomes are drawn at random. So a
gate on a qubit that was not reset shows, however seldom a run would feel it.
"""

import os
from random import Random

import pytest
from circuit.adaptive_programs import program_text
from support import program

from lambdaq.circuit.conditions import flat_conditions
from lambdaq.circuit.ir import Compute, Conditional, Measure, Reset
from lambdaq.circuit.placement import place
from lambdaq.circuit.virtual import VirtualBranch, VirtualLoop
from lambdaq.quantum.operations import SWAP, Allocate, Apply, Release, Standard

# The numbered ones have a wire that both sides of a branch make, in or around a loop.
SEEDS = {*range(int(os.environ.get("ADAPTIVE_SEEDS", "5"))), 88, 143, 1470}
AFRESH = """
coin _ = measure (Ry 1 |0>)
afresh q =
  if measure q then (if coin () then Ry 0.3 |0> else afresh (Ry 0.5 |0>)) else afresh (Ry 0.7 |0>)
outer q =
  let r = if measure q then afresh (Ry 2 |0>) else Ry 1 |0>
  in if coin () then r else outer r
"""
PROGRAMS = {
    **{f"seed {seed}": program_text(seed, loops=True) for seed in sorted(SEEDS)},
    "a loop second": f"{AFRESH}main = if coin () then Ry 1 |0> else afresh (Ry 2 |0>)",
    "a loop first": f"{AFRESH}main = outer (Ry 1.5 |0>)",
}
# A flat condition is computed on a scratch qubit, by these moves alone.
ZERO, ONE, PLUS, MINUS = range(4)
MOVES = {
    Standard("X"): {ZERO: ONE, ONE: ZERO},
    Standard("H"): {ZERO: PLUS, ONE: MINUS, PLUS: ZERO, MINUS: ONE},
    Standard("Z"): {ZERO: ZERO, ONE: ONE, PLUS: MINUS, MINUS: PLUS},
}
MAX_TURNS = 100


class Trace:
    """The unknown states that one path measures. Ancillas were released in the `clean` ones."""

    def __init__(self, circuit, path, clean):
        self.measured, self.clean = [], clean
        self._states, self._bits, self._random = {}, {}, Random(path)
        self._follow(circuit)

    def _follow(self, steps):
        for step in steps:
            match step:
                case Apply(operator, (a, b), ()) if operator == SWAP:
                    self._states[a], self._states[b] = self._state(b), self._state(a)
                case Apply(operator, (wire,), ()) if self._state(wire) in MOVES.get(operator, ()):
                    self._states[wire] = MOVES[operator][self._state(wire)]
                case Apply():
                    self._change(step.operator, step.wires)
                case Measure(wire, bit):
                    self._bits[bit] = self._measure(wire)
                case Compute(bit, function, inputs):
                    (self._bits[bit],) = function.run([self._bits.get(b, 0) for b in inputs], 1)
                case Allocate(wire) | Reset(wire):
                    self._states[wire] = ZERO
                case Release(wire):
                    self.clean.add(self._state(wire))
                case VirtualLoop(body, bit, value, back):
                    self._follow(body)
                    self._repeat(back + body, bit, value)
                case Conditional(bit, then, otherwise, True):
                    self._repeat(then or otherwise, bit, int(bool(then)))
                case VirtualBranch(bit, then, otherwise) | Conditional(bit, then, otherwise):
                    self._follow(then if self._bits.get(bit) else otherwise)

    def _measure(self, wire):
        if (state := self._state(wire)) not in (ZERO, ONE):
            self.measured.append(state)
            state = self._states[wire] = self._random.getrandbits(1)
        return state

    def _repeat(self, turn, bit, value):
        for _ in range(MAX_TURNS):
            if self._bits.get(bit, 0) != value:
                return
            self._follow(turn)
        pytest.fail("a loop does not end")

    def _state(self, wire):
        state = self._states.get(wire, ZERO)
        return ZERO if state in self.clean else state

    def _change(self, cause, wires):
        before = (cause, len(self.measured), *map(self._state, wires))
        self._states |= {wire: hash((before, k)) for k, wire in enumerate(wires)}


def virtual_circuits(text, monkeypatch):
    """As it is built, which a noisy run plays, and with the flat conditions of an export."""
    found = []

    def flattening(circuit, *arguments, **options):
        found.extend([circuit, flat_conditions(circuit, *arguments, **options)])
        return found[-1]

    monkeypatch.setattr("lambdaq.driver.export.flat_conditions", flattening)
    program(text).qasm()
    return found


@pytest.mark.parametrize("name", PROGRAMS)
def test_a_qubit_that_is_used_again_is_clean_on_every_path(name, monkeypatch):
    nested, flat = virtual_circuits(PROGRAMS[name], monkeypatch)
    placed = [place(circuit, reuse=True).instructions for circuit in (nested, flat)]
    for path in range(30):
        wanted = Trace(nested, path, set())
        assert wanted.measured
        for circuit in (flat, *placed):
            assert Trace(circuit, path, wanted.clean).measured == wanted.measured
