"""Each engine, and every change between them, gives Qiskit's state, global phase included.

The thresholds are lowered, so that a few qubits go through all that wide states do.
"""

import math
from collections import Counter
from itertools import permutations
from random import Random

import numpy as np
import pytest
from devices.oracles import reference_matrix
from qiskit.circuit.library import QFTGate
from qiskit.quantum_info import Operator, Pauli, Statevector, partial_trace, random_clifford

from lambdaq.logic.functions import Table
from lambdaq.quantum.gates import GATES
from lambdaq.quantum.operations import (
    Apply,
    Control,
    Dense,
    Fourier,
    Permutation,
    SignFlip,
    Standard,
    XorInto,
)
from lambdaq.simulator import choice, conversion, joint, state
from lambdaq.simulator.choice import Policy
from lambdaq.simulator.names import ENGINES
from lambdaq.simulator.stabiliser import tableau
from lambdaq.simulator.state import State

WIDTH = 7
CLIFFORD_GATES = ["H", "H", "H", "S", "Sdg", "X", "Y", "Z", "SX", "SXdg", "SWAP", "Phase"]
ROTATIONS = ["Rx", "Ry", "Rz", "P", "U", "Rxx", "Ryy", "Rzz"]


@pytest.fixture(autouse=True)
def low_thresholds(monkeypatch):
    for name, value in {"NARROW": 2, "_FEW_TERMS": 2, "_TINY": 2, "_SPARSITY": 2}.items():
        monkeypatch.setattr(choice, name, value)
    monkeypatch.setattr(conversion, "_BLOCK_FLIPS", 2)
    monkeypatch.setattr(joint, "NARROW", 2)
    monkeypatch.setattr(state, "ALWAYS_FITS", 2)
    monkeypatch.setattr(state, "_SPARE_DISCARDED", 0)


def standard(name, *angles):
    if name == "Phase":
        return Standard(name, angles), np.exp(1j * np.array([angles]))
    return Standard(name, angles), reference_matrix(GATES[name], angles)


def quarter_turns(random, name):
    return standard(name, *[random.randint(-4, 4) * math.pi / 2 for _ in range(GATES[name].angles)])


def clifford_gate(random):
    """An operator, its matrix, and how many controls it takes."""
    match random.randrange(12):
        case 0 | 1 | 2 | 3:
            return *standard(random.choice("XXYZ")), 1
        case 4:
            # A control turns these global phases into relative ones.
            half_turn = standard(random.choice(["Rx", "Ry", "Rz"]), math.pi)
            return *random.choice([half_turn, quarter_turns(random, "Phase")]), 1
        case 5 | 6:
            return *quarter_turns(random, random.choice(ROTATIONS)), 0
        case 7:
            matrix = random_clifford(random.randint(1, 2), seed=random.randrange(4)).to_matrix()
            return Dense((matrix := matrix * np.exp(0.7j)).tolist()), matrix, 0
        case 8:
            mask, negated = random.randrange(8), random.randrange(2)
            values = tuple((x & mask).bit_count() % 2 ^ negated for x in range(8))
            return *random.choice([sign_flip, xor_into])(Table(values, 1)), 0
    name = random.choice(CLIFFORD_GATES)
    return *standard(name, *[random.uniform(-3, 3)] * GATES[name].angles), 0


def other_gate(random):
    controls = random.choice([0, 0, 1, 2])
    match random.randrange(9):
        case 0:
            return *sign_flip(Table(tuple(random.choices([0, 1], k=8)), 1)), controls
        case 1:
            return *xor_into(Table(tuple(random.choices(range(4), k=4)), 2)), controls
        case 2:
            images = random.sample(range(8), 8)
            return Permutation(Table(tuple(images), 3)), np.eye(8)[:, images], controls
        case 3:
            matrix, sign = Operator(QFTGate(random.randint(1, 3))).data, random.choice([1, -1])
            return Fourier(sign), matrix if sign > 0 else matrix.conj(), controls
        case 4 | 5:
            return *standard("X"), 2
    name = random.choice(["T", "Tdg", "H", "SWAP", "Phase", *ROTATIONS])
    return *standard(name, *[random.uniform(-3, 3) for _ in range(GATES[name].angles)]), controls


def sign_flip(table):
    return SignFlip(table), np.diag([(-1) ** value for value in table.values])


def xor_into(table):
    size = len(table.values) << table.outputs
    images = [k ^ table.values[k >> table.outputs] for k in range(size)]
    return XorInto(table), np.eye(size)[:, images]


class Twins:
    """Our state beside Qiskit's. There a wire is the qubit of that number, and is used again."""

    def __init__(self, seed, policy):
        self.random = Random(seed)
        self.ours, self.theirs = State(policy=policy), Statevector.from_int(0, 1 << WIDTH)
        self.wires = list(range(WIDTH))
        self.done = []
        for wire in self.wires:
            self.ours.allocate(wire)

    def add(self, kind):
        operator, matrix, controls = kind(self.random)
        needed = controls + len(matrix).bit_length() - 1
        if needed > len(self.wires):
            return
        wires = self.random.sample(self.wires, needed)
        values = self.random.choices([0, 1], k=controls)
        for value in reversed(values):
            chosen = np.diag([1 - value, value])
            matrix = np.kron(chosen, matrix) + np.kron(np.eye(2) - chosen, np.eye(len(matrix)))
        operation = Apply(operator, tuple(wires[controls:]), tuple(map(Control, wires, values)))
        self.done.append((operation, matrix))
        self.apply(operation, matrix)

    def apply(self, operation, matrix):
        self.ours.apply(operation)
        if operation.wires:
            self.theirs = self.theirs.evolve(Operator(matrix), operation.wires[::-1])
        else:
            self.theirs = self.theirs * matrix[0, 0]

    def undo(self):
        while self.done:
            operation, matrix = self.done.pop()
            self.apply(operation.inverse, matrix.conj().T)

    def check_outcomes(self):
        wires = self.random.sample(self.wires, self.random.randint(1, min(4, len(self.wires))))
        wanted = self.theirs.probabilities(wires[::-1]).reshape((2,) * len(wires))
        outcomes = dict(self.ours.outcomes(wires, 1e-12, 100))
        assert sum(outcomes.values()) == pytest.approx(1)
        assert outcomes == pytest.approx({bits: wanted[bits] for bits in outcomes})
        return wires, outcomes

    def check_expectation(self):
        wires = self.random.sample(self.wires, self.random.randint(1, min(3, len(self.wires))))
        letters = self.random.choices("XYZ", k=len(wires))
        wanted = self.theirs.expectation_value(Pauli("".join(letters)), wires[::-1])
        found = self.ours.expectation(dict(zip(wires, letters, strict=True)))
        assert found == pytest.approx(wanted, abs=1e-9)

    def measure(self, wires, bits):
        # The state that was copied must not change with its copy.
        before, self.ours = self.ours, self.ours.copy()
        chance = before.probability_of_one(wires[0])
        self.ours.collapse(wires, bits)
        assert before.probability_of_one(wires[0]) == chance
        for wire, bit in zip(wires, bits, strict=True):
            self.theirs = self.theirs.evolve(Operator([[1 - bit, bit], [0, 0]]), [wire])
        self.theirs /= np.linalg.norm(self.theirs.data)
        self.done.clear()

    def measure_and_reset(self):
        wires, outcomes = self.check_outcomes()
        self.measure(wires, self.random.choice(list(outcomes)))
        for wire in wires:
            self.ours.allocate(wire)

    def check_state(self):
        wires = self.wires[::-1]
        np.testing.assert_allclose(self.ours.amplitudes(wires), self.theirs.data, atol=1e-9)
        present = np.flatnonzero(abs(self.theirs.data) > 1e-9)
        wanted = {f"{index:0{WIDTH}b}": self.theirs.data[index] for index in present}
        assert self.ours.terms(wires, 1e-9, 1 << WIDTH) == pytest.approx(wanted)

    def engines(self):
        groups = self.ours.groups(self.wires)
        return {wire: group.engine for group in groups for wire in group.wires if group.wires[1:]}


def walk(seed, policy, non_clifford):
    """Gates, measurements and uncomputation at random. It gives each change of engine."""
    twins, changes, engines = Twins(seed, policy), set(), {}
    for _ in range(10):
        share = twins.random.choice([0, 0, non_clifford])
        for _ in range(twins.random.choice([1, 4, 16])):
            twins.add(other_gate if twins.random.random() < share else clifford_gate)
        twins.check_state()
        twins.check_expectation()
        before, engines = engines, twins.engines()
        changes |= {(before.get(wire), engine) for wire, engine in engines.items()}
        twins.random.choice([twins.measure_and_reset, twins.undo, twins.check_outcomes])()
    twins.check_state()
    return changes


@pytest.mark.parametrize("engine", ENGINES)
def test_a_forced_engine_gives_qiskits_state(engine):
    share = 0 if engine == "stabiliser" else 0.4
    changes = set().union(*[walk(seed, Policy(engine), share) for seed in range(15)])
    assert {after for _, after in changes} == {engine}


@pytest.mark.parametrize("max_dense_qubits", [3, 5, WIDTH])
def test_every_change_of_engine_keeps_qiskits_state(max_dense_qubits):
    policy = Policy(max_dense_qubits=max_dense_qubits)
    changes = set().union(*[walk(seed, policy, 0.3) for seed in range(40)])
    assert changes >= set(permutations(ENGINES, 2))


@pytest.mark.parametrize("engine", ["sparse", "stabiliser"])
@pytest.mark.parametrize("shots", [3, 20_000])
def test_samples_follow_qiskits_probabilities(engine, shots):
    for seed in range(4):
        twins = Twins(seed, Policy(engine, keeps_phase=False))
        for step in range(40):
            twins.add(other_gate if engine == "sparse" and step % 4 == 0 else clifford_gate)
        wires, random, found = (
            twins.random.sample(twins.wires, 5),
            np.random.default_rng(0),
            Counter(),
        )
        while found.total() < 900:
            found.update(dict(twins.ours.sample(wires, shots, random)))
        wanted = twins.theirs.probabilities(wires[::-1]).reshape((2,) * 5) * found.total()
        for bits, mean in np.ndenumerate(wanted):
            assert abs(found[bits] - mean) < 5 * mean**0.5 + 1e-6


@pytest.mark.parametrize("seed", range(30))
def test_what_is_left_of_a_tableau_has_qiskits_density_matrix(seed):
    twins = Twins(seed, Policy(max_dense_qubits=2 + seed % 3))
    for _ in range(60):
        twins.add(clifford_gate)
    paths = [(1.0, twins.ours)]
    while len(twins.wires) > 2:
        gone = twins.random.sample(twins.wires, min(1 + seed % 4, len(twins.wires) - 2))
        twins.wires = [wire for wire in twins.wires if wire not in gone]
        paths = [(p * q, after) for p, before in paths for q, after in discarded(before, gone)]
    rotation, matrix = standard("Rxx", 0.9)
    reduced = partial_trace(twins.theirs, sorted({*range(WIDTH)} - {*twins.wires}))
    for _, path in paths:
        path.apply(Apply(rotation, tuple(twins.wires)))
    for letters in map("".join, np.array([*"IXYZ"])[[*np.ndindex(4, 4)]]):
        product = {
            w: letter for w, letter in zip(twins.wires, letters, strict=True) if letter != "I"
        }
        found = sum(p * path.expectation(product) for p, path in paths)
        wanted = reduced.evolve(Operator(matrix)).expectation_value(Pauli(letters[::-1]))
        assert found == pytest.approx(wanted, abs=1e-9)


@pytest.mark.parametrize("seed", range(12))
def test_a_tableau_that_is_rebuilt_without_its_measured_qubits_keeps_its_phases(seed, monkeypatch):
    monkeypatch.setattr(tableau, "_MAX_QUBITS_PER_WIRE", 1)
    walk(seed, Policy("stabiliser"), 0)


@pytest.mark.parametrize("seed", range(4))
def test_a_tableau_measured_qubit_by_qubit_keeps_its_phase_without_elimination(seed, monkeypatch):
    twins = Twins(seed, Policy("stabiliser"))
    for _ in range(80):
        twins.add(clifford_gate)
    twins.ours.groups(twins.wires)
    with monkeypatch.context() as patch:
        patch.delattr(tableau, "eliminate")
        for wire in twins.wires:
            bits, _ = twins.random.choice(twins.ours.outcomes([wire], 1e-12, 2))
            twins.measure([wire], bits)
    assert twins.ours.amplitudes([]) == pytest.approx([twins.theirs.data[0]])


def discarded(before, wires):
    measured = before.discard(wires, most_outcomes=2)
    for bits, probability in before.outcomes(measured, 1e-12, 100):
        (after := before.copy()).collapse(measured, bits)
        yield probability, after
