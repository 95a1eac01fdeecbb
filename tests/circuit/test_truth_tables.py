from collections import Counter
from pathlib import Path

import numpy as np
import pytest
from circuit.reference import assert_acts_as, cx_count, under
from qiskit import qasm3, transpile
from support import program

import lambdaq
from lambdaq.circuit.export.to_qiskit import to_qiskit
from lambdaq.circuit.ir import Circuit, CircuitLimitError
from lambdaq.circuit.synthesis import selection
from lambdaq.circuit.synthesis.expansion import expand
from lambdaq.circuit.synthesis.prices import Budget
from lambdaq.circuit.synthesis.selection import realisation
from lambdaq.circuit.synthesis.truth_tables import table_ways
from lambdaq.devices.target import Target
from lambdaq.logic.functions import Table
from lambdaq.logic.network import FALSE, NetworkBuilder
from lambdaq.quantum.operations import Apply, Control, Half, Permutation, SignFlip, X, XorInto

WALK = Path(__file__).parents[2] / "examples" / "quantum_walk.lq"


def random_values(inputs, outputs, seed=0):
    return np.random.default_rng(seed).integers(1 << outputs, size=1 << inputs).tolist()


def sign_flip(values):
    return SignFlip(Table(tuple(values), 1)), np.diag([1 - 2 * value for value in values])


def xor_into(values, outputs):
    images = [
        x << outputs | y ^ value for x, value in enumerate(values) for y in range(1 << outputs)
    ]
    return XorInto(Table(tuple(values), outputs)), np.eye(len(images))[:, images]


def permuting(images):
    table = Table(tuple(map(int, images)), len(images).bit_length() - 1)
    return Permutation(table), np.eye(len(images))[:, images]


def circuit_of(operator, width, values=(), **options):
    """With its controls first."""
    count = len(values)
    controls = tuple(Control(wire, value) for wire, value in enumerate(values))
    step = Apply(operator, tuple(range(count, count + width)), controls)
    return Circuit(count + width, (step,), **options)


def toffolis(operator, width, controls=0):
    gates = expand(circuit_of(operator, width, [1] * controls, allows_rotations=False)).instructions
    return sum(len(gate.controls) == 2 for gate in gates)


CASES = {
    "a sign": sign_flip([1]),
    "no marks": sign_flip([0] * 4),
    "all but one": sign_flip([x != 5 for x in range(16)]),
    "random signs": sign_flip(random_values(5, 1)),
    "a constant": xor_into([2], 2),
    "no outputs": xor_into([0, 0], 0),
    "a random bit": xor_into(random_values(4, 1), 1),
    "random words": xor_into(random_values(3, 3), 3),
    "wide words": xor_into([0, 127, 0, 0], 7),
    "one state": permuting([0]),
    "x + 5": permuting([(x + 5) % 16 for x in range(16)]),
    "3 - x": permuting([(3 - x) % 8 for x in range(8)]),
    "affine": permuting([(x << 1 & 7 | x >> 2) ^ x >> 1 & 1 ^ 2 for x in range(8)]),
    "3x mod 7": permuting([3 * x % 7 if x < 7 else x for x in range(8)]),
    "shuffled": permuting(np.random.default_rng(0).permutation(8)),
}


@pytest.mark.parametrize("name", CASES)
@pytest.mark.parametrize("values", [(), (0, 1)], ids=["alone", "controlled"])
def test_every_way_has_the_matrix(name, values):
    operator, matrix = CASES[name]
    width, count = len(matrix).bit_length() - 1, len(values)
    controls = [Control(wire) for wire in range(width, width + count)]
    # The ways have their controls after their targets, and the matrix has them first.
    names = {wire: (wire + count) % (width + count) for wire in range(width + count)}
    negations = [Apply(X, (wire,)) for wire, value in enumerate(values) if not value]
    ways = {tuple(way) for way in table_ways(operator, width, controls, Budget(99, None, True))}
    assert ways
    for way in ways:
        gates = (*negations, *[gate.renamed(names) for gate in way], *negations)
        qubits = max([width + count, *[wire + 1 for gate in gates for wire in gate.wires]])
        assert_acts_as(to_qiskit(Circuit(qubits, gates)), under(values, matrix))


@pytest.mark.parametrize("name", ["random signs", "random words", "x + 5", "shuffled"])
@pytest.mark.parametrize("room", [0, 1, 9])
@pytest.mark.parametrize("rotations", [False, True])
def test_the_chosen_way_keeps_to_its_room_and_has_the_adjoint(name, room, rotations):
    operator, matrix = CASES[name]
    width = len(matrix).bit_length() - 1
    most = width + 1 + room
    circuit = circuit_of(operator.inverse, width, [0], max_qubits=most, allows_rotations=rotations)
    assert expand(circuit).qubit_count <= most
    assert rotations or not any(gate.operator.angles for gate in expand(circuit).instructions)
    assert_acts_as(to_qiskit(circuit), under([0], matrix.T))


@pytest.mark.parametrize("rotations", [False, True])
def test_the_halves_of_a_table_may_have_many_controls_between_them(rotations):
    values = random_values(3, 1, seed=2)
    table, wires = Table(tuple(values), 1), (0, 1, 2, 8)
    steps = (
        Apply(XorInto(table, Half.COMPUTING), wires),
        Apply(X, (7,), tuple(map(Control, (8, 3, 4, 5, 6)))),
        Apply(XorInto(table, Half.UNCOMPUTING), wires),
    )
    images = [x ^ (values[x >> 5] and x & 30 == 30) for x in range(256)]
    circuit = Circuit(9, steps, allows_rotations=rotations)
    assert_acts_as(to_qiskit(circuit), np.eye(256)[:, images])


@pytest.mark.parametrize("seed", range(8))
def test_a_random_phase_oracle_costs_no_more_than_a_diagonal(seed):
    operator, matrix = sign_flip(random_values(6, 1, seed))
    circuit = to_qiskit(circuit_of(operator, 6))
    assert circuit.num_qubits == 6
    assert cx_count(circuit) <= 62
    assert_acts_as(circuit, matrix)


@pytest.mark.parametrize("width", range(2, 8))
def test_one_marked_state_takes_no_rotations(width):
    operator, _ = sign_flip([x == 2 for x in range(1 << width)])
    names = {gate.operator.name for gate in realisation(operator, width, 0, None).gates}
    assert names <= {"X", "Z", "H"}


def test_a_basis_without_rotations_gets_a_table_exactly():
    values = random_values(5, 1)
    source = program(f"main = phaseOracle (\\bits -> nth (toInt bits) {values} == 1)")
    assert_acts_as(source.to_qiskit(qubits=5, basis="h,s,t,cx"), sign_flip(values)[1])


@pytest.mark.parametrize(("outputs", "most"), [(1, 1.1), (4, 1.3), (16, 1.5)])
def test_a_large_table_takes_about_a_toffoli_for_each_entry(outputs, most):
    values = random_values(9, outputs)
    operator = XorInto(Table(tuple(values), outputs))
    assert toffolis(operator, 9 + outputs) <= most * 512
    gates, scratch = realisation(operator, 9 + outputs, 0, None, False)
    wires = np.zeros((9 + outputs + scratch, 512), bool)
    wires[:9] = [np.arange(512) >> place & 1 for place in reversed(range(9))]
    for gate in gates:
        assert gate.operator == X
        wires[gate.targets[0]] ^= wires[[wire for wire, _ in gate.controls]].all(axis=0)
    numbers = [int("".join(str(int(bit)) for bit in case), 2) for case in wires.T]
    assert numbers == [(x << outputs | value) << scratch for x, value in enumerate(values)]


@pytest.mark.parametrize("width", [3, 5, 12])
@pytest.mark.parametrize("amount", [1, -1])
@pytest.mark.parametrize("controls", [0, 1])
def test_an_increment_or_decrement_is_one_ladder(width, amount, controls):
    table = Table(tuple((x + amount) % (1 << width) for x in range(1 << width)), width)
    assert toffolis(Permutation(table), width, controls) == 2 * (width + controls) - 5


@pytest.mark.parametrize("width", [3, 4, 8])
def test_subtracting_one_costs_what_adding_one_does(width):
    counts = set()
    for amount in (1, -1):
        source = program(f"main = permute (\\x -> mod (x + ({amount})) {1 << width})")
        lowered = transpile(source.to_qiskit(qubits=width), basis_gates=["u", "cx"])
        counts.add(lowered.count_ops()["cx"])
    assert len(counts) == 1


@pytest.mark.parametrize(
    "images",
    [
        [(x + 1) % 24 if x < 24 else x for x in range(32)],
        [2 * x % 21 if x < 21 else x for x in range(32)],
        np.random.default_rng(1).permutation(32),
    ],
    ids=["a ring of 24", "doubling", "shuffled"],
)
def test_a_permutation_costs_what_its_inverse_does(images):
    operator, matrix = permuting(images)
    there, back = [to_qiskit(circuit_of(each, 5)) for each in (operator, operator.inverse)]
    assert cx_count(there) == cx_count(back)
    assert_acts_as(back, matrix.T)


def test_a_rotation_of_the_bits_is_swaps():
    operator, _ = permuting([x << 1 & 63 | x >> 5 for x in range(64)])
    assert toffolis(operator, 6) == 0
    assert toffolis(operator, 6, controls=1) == 5


def test_multiplying_by_7_modulo_15_is_three_swaps_and_an_exchange():
    operator, matrix = permuting([7 * x % 15 if x < 15 else x for x in range(16)])
    assert toffolis(operator, 4, controls=1) == 3 + 5
    assert_acts_as(to_qiskit(circuit_of(operator, 4, [1])), under([1], matrix))


def test_the_quantum_walk_takes_two_ladders_a_step():
    circuit = qasm3.loads(lambdaq.load(WALK).qasm())
    assert circuit.count_ops()["ccx"] == 12 * 2 * 7
    assert transpile(circuit, basis_gates=["u", "cx"]).count_ops()["cx"] <= 936


def comparison(width):
    builder = NetworkBuilder()
    inputs, less = [builder.new_input() for _ in range(2 * width)], FALSE
    for a, b in reversed(list(zip(inputs[:width], inputs[width:], strict=True))):
        less = builder.select(builder.xor(a, b), b, less)
    return SignFlip(builder.network(inputs, [less]))


def test_no_gate_is_made_from_the_table_of_a_wide_comparison(monkeypatch):
    made = Counter()

    def counting(*arguments):
        for way in table_ways(*arguments):
            made["ways"] += 1
            yield way
        made["tables"] += 1

    monkeypatch.setattr(selection, "table_ways", counting)
    assert toffolis(comparison(10), 20) <= 20
    assert made == {"tables": 1}


def test_a_network_gives_way_to_its_table_where_there_is_no_room():
    operator = comparison(3)
    assert expand(circuit_of(operator, 6)).qubit_count > 6
    circuit = to_qiskit(circuit_of(operator, 6, max_qubits=6))
    assert circuit.num_qubits == 6
    assert_acts_as(circuit, sign_flip([x >> 3 < x & 7 for x in range(64)])[1])


def test_a_device_is_too_small_if_no_way_fits():
    circuit = circuit_of(comparison(11), 22)
    with pytest.raises(ValueError, match=r"has 24 qubits, .* needs 3\d, with \d+ for its oracles"):
        Target.of(False, "line:24", None).fitted(circuit, in_place=True)


def test_a_table_of_too_many_products_is_refused():
    with pytest.raises(CircuitLimitError, match="more than 100,000 gates"):
        realisation(SignFlip(Table(tuple(random_values(18, 1)), 1)), 18, 0, None)
