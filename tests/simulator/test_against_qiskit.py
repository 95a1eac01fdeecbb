import numpy as np
import pytest
from devices.oracles import reference_gate
from qiskit import QuantumCircuit
from qiskit.circuit import library
from qiskit.quantum_info import Operator, Statevector
from threadpoolctl import threadpool_limits

import lambdaq
from lambdaq.quantum.gates import GATES, PRELUDE_GATES
from lambdaq.quantum.operations import Apply, Control, Fourier, Standard
from lambdaq.simulator.choice import Policy
from lambdaq.simulator.dense.fusion import plan
from lambdaq.simulator.state import State


def test_a_huge_phase_keeps_its_digits():
    (turned, _), _ = lambdaq.loads("").matrix("phase 1e22 >> I")
    assert turned == pytest.approx(np.exp(1e22j))


def random_circuit(random, width, length):
    """The same circuit as our operations and as Qiskit's."""
    operations, circuit = [], QuantumCircuit(width)
    while len(operations) < length:
        wires = random.permutation(width).tolist()
        named = PRELUDE_GATES[random.integers(len(PRELUDE_GATES))]
        gate = GATES[named.base]
        angles = tuple(random.uniform(-4, 4, gate.angles).tolist())
        extra = random.integers(2, size=random.choice([0, 0, 0, 0, 0, 0, 1, 5])).tolist()
        values = extra + [1] * named.controls
        if random.random() < 0.02:
            targets = wires[: random.integers(1, min(width, 7) + 1)]
            operations.append(Apply(Fourier(), tuple(targets)))
            circuit.append(library.QFTGate(len(targets)), targets[::-1])
        elif len(values) + gate.targets <= width and (len(extra) < 2 or gate.name in "XZ"):
            controls = tuple(map(Control, wires, values))
            targets = tuple(wires[len(values) : len(values) + gate.targets])
            operations.append(Apply(Standard(gate.name, angles), targets, controls))
            theirs = Operator(reference_gate(named, angles)).data
            chosen = np.zeros(1 << len(extra))
            chosen[sum(value << place for place, value in enumerate(extra))] = 1
            whole = np.kron(theirs, np.diag(chosen)) + np.kron(
                np.eye(len(theirs)), np.diag(1 - chosen)
            )
            circuit.unitary(whole, operations[-1].wires)
    return operations, circuit


def layers_on_random_pairs(random, width, depth):
    operations, circuit = [], QuantumCircuit(width)
    for _ in range(depth):
        for wire, angles in enumerate(random.uniform(-3, 3, (width, 3)).tolist()):
            operations.append(Apply(Standard("U", tuple(angles)), (wire,)))
            circuit.u(*angles, wire)
        order = random.permutation(width).tolist()
        for control, target in zip(order[::2], order[1::2], strict=False):
            operations.append(Apply(Standard("X"), (target,), (Control(control),)))
            circuit.cx(control, target)
    return operations, circuit


def qiskits_state(circuit):
    # BLAS's threads spin as they wait for each other, and on a busy machine they mostly wait.
    with threadpool_limits(1, "blas"):
        return Statevector(circuit)


def simulate(operations, width, single=False):
    state = State(policy=Policy(single=single))
    for wire in range(width):
        state.allocate(wire)
    for operation in operations:
        state.apply(operation)
    return state


@pytest.mark.parametrize("seed", range(48))
def test_random_circuits_give_qiskits_state(seed):
    random = np.random.default_rng(seed)
    width = (1, 2, 3, 5, 8, 11, 12, 13, 15, 16, 17, 18)[seed % 12]
    operations, circuit = random_circuit(random, width, 12 * min(width, 12))
    got = simulate(operations, width).amplitudes(range(width)[::-1])
    np.testing.assert_allclose(got, qiskits_state(circuit).data, atol=1e-10)


@pytest.mark.parametrize("seed", range(12))
def test_measuring_some_qubits_gives_qiskits_probabilities_and_projection(seed):
    random = np.random.default_rng(seed)
    width = 4 + seed
    operations, circuit = random_circuit(random, width, 8 * width)
    wires = random.permutation(width)[: 1 + seed % 3].tolist()
    state, theirs = simulate(operations, width), qiskits_state(circuit)
    wanted = theirs.probabilities(wires[::-1]).reshape((2,) * len(wires))
    outcomes = state.outcomes(wires, 1e-12, 100)
    assert sum(p for _, p in outcomes) == pytest.approx(1)
    counts = dict(state.sample(wires, 100_000, random))
    for bits, probability in outcomes:
        assert probability == pytest.approx(wanted[bits])
        assert counts.get(bits, 0) / 100_000 == pytest.approx(probability, abs=0.01)
        path = state.copy()
        path.collapse(wires, bits)
        found = dict(zip(wires, bits, strict=True))
        part = theirs.data.reshape((2,) * width).T[
            tuple(found.get(w, slice(None)) for w in range(width))
        ]
        left = path.amplitudes([wire for wire in range(width) if wire not in found])
        np.testing.assert_allclose(left, part.reshape(-1) / probability**0.5, atol=1e-8)


@pytest.mark.parametrize("single", [False, True])
@pytest.mark.parametrize("width", [17, 19])
def test_layers_on_random_pairs_give_qiskits_state(width, single):
    random = np.random.default_rng(width)
    operations, circuit = layers_on_random_pairs(random, width, 6)
    got = simulate(operations, width, single).amplitudes(range(width)[::-1])
    np.testing.assert_allclose(got, qiskits_state(circuit).data, atol=1e-7 if single else 1e-13)


def test_a_circuit_of_flips_alone_gives_qiskits_state():
    random = np.random.default_rng(0)
    operations, circuit = layers_on_random_pairs(random, 17, 2)
    state = simulate(operations, 17)
    state.probability_of_one(0)
    for _ in range(60):
        *controls, target = random.permutation(17)[: random.integers(2, 5)].tolist()
        values = random.integers(2, size=len(controls)).tolist()
        state.apply(Apply(Standard("X"), (target,), tuple(map(Control, controls, values))))
        circuit.mcx(controls, target, ctrl_state="".join(map(str, values[::-1])))
    np.testing.assert_allclose(
        state.amplitudes(range(17)[::-1]), qiskits_state(circuit).data, atol=1e-13
    )


@pytest.mark.parametrize("single", [False, True])
def test_fewer_shots_than_outcomes_follow_qiskits_probabilities(single):
    random = np.random.default_rng(1)
    operations, circuit = layers_on_random_pairs(random, 11, 2)
    wires = random.permutation(11)[:9].tolist()
    state, found = simulate(operations, 11, single), np.zeros((2,) * 9)
    for _ in range(200):
        for bits, count in state.sample(wires, 500, random):
            found[bits] += count
    wanted = qiskits_state(circuit).probabilities(wires[::-1]) * 100_000
    assert (abs(found.reshape(-1) - wanted) < 5 * np.sqrt(wanted) + 2).all()


def test_a_pass_does_several_blocks_and_a_block_several_gates():
    operations, _ = layers_on_random_pairs(np.random.default_rng(0), 24, 20)
    passes = plan(tuple(operations), tuple(range(24)))
    blocks = sum(len(planned.stages) for planned in passes)
    # Two pairs with the turns before and after their CNOTs are 8 turns in a block.
    assert 24 * 20 / blocks >= 7
    assert len(passes) <= blocks / 3


def test_fusion_takes_far_fewer_passes_than_gates():
    passes = []
    state = State(lambda: passes.append(1))
    for wire in range(16):
        state.allocate(wire)
    for layer in range(10):
        for wire in range(16):
            state.apply(Apply(Standard("Ry", (1.0,)), (wire,)))
        for wire in range(layer % 2, 15, 2):
            state.apply(Apply(Standard("X"), (wire + 1,), (Control(wire),)))
    state.probability_of_one(0)
    assert 0 < len(passes) <= 235 // 10
