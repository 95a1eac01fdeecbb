"""`cost` against Qiskit's count of the export, and boxes against the circuit without them."""

import json
import os
from collections import Counter

import pytest
from qiskit.circuit import ControlFlowOp
from soundness.generator import ProgramGenerator
from support import ROOT, command, failure, program

import lambdaq
from lambdaq.circuit.synthesis import expansion

LIBRARY = """
import std.arithmetic
halves f bits = let (x, y) = splitAt (div (length bits) 2) bits in f (toInt x) (toInt y)
less a b = a < b
layer qs = qs |> map T |> at2 0 1 CNOT |> at3 0 1 2 TOFFOLI
rotate qs = let x :: rest = qs in rest ++ [Rz 0.1 x]
turn q = phase 0.3 (T q)
mark = within (at3 1 2 0 TOFFOLI) (at 0 T)
lent qs = withAncilla (\\(a, qs) -> let a :: qs = mark (a :: qs) in (a, qs)) qs
lentTwice qs = withAncilla (\\(a, qs) -> (a, lent (lent qs))) qs
moved (c, q) = qif c then (|1>, turn q) else (|0>, adjoint turn q)
round' qs = let q :: qs = qs in if measure (H q) then |0> :: layer qs else |1> :: rotate qs
counting (k, q) = (k + 1, if k < 2 then T q else Rx 1 q)
"""
ENTRIES = [
    "phaseOracle (halves (\\a b -> a * b == 143)) (qubits 16)",
    "oracle (halves (\\a b -> toBits 13 (a + b))) (qubits 24, qubits 13)",
    "control (phaseOracle (\\bits -> ones bits > 11)) (|+>, qubits 22)",
    "controlIf (halves less) (phaseOracle (halves less) >> map T) (qubits 22, qubits 24)",
    "control (controlIf (halves less) X) (|+>, (qubits 22, |0>))",
    "permuteWith (\\x -> mod (3 * x) (2 ^ 21)) (\\x -> mod (699051 * x) (2 ^ 21)) (qubits 21)",
    "phaseOracle (\\bits -> mod (toInt bits ^ 3) 11 < 5) (qubits 6)",
    "permute (\\x -> mod (x - 1) 32) (qubits 5)",
    "control (multiplyMod 5 1021 >> addConstant 77) (|+>, qubits 10)",
    "add (qubits 9, qubits 9)",
    "power 7 (power 3 rotate >> layer) (qubits 5)",
    "adjoint (power 5 (layer >> rotate)) (qubits 4)",
    "control (power 6 turn >> Ry 1) (|+>, |0>)",
    "controlAll (turn >> X) (qubits 6, |0>)",
    "adjoint qft (qubits 7)",
    "power 3 lentTwice (qubits 4)",
    "(power 3 (lent >> lentTwice) (qubits 12), lent (qubits 3), qubits 2)",
    "power 5 moved (|+>, |0>)",
    "measureAll (power 3 round' (qubits 4))",
    "power 5 counting (0, |0>)",
    "gate (kron [[0, 1], [1, 0]] [[0.6, 0.8], [0.8, -0.6]]) (qubits 2)",
]
CLIFFORDS = {"id", "x", "y", "z", "h", "s", "sdg", "sx", "sxdg", "swap", "cx", "cy", "cz"}
KINDS = {
    **dict.fromkeys(("ccx", "rccx", "ccz", "cswap"), "toffoli"),
    "t": "t",
    "tdg": "t",
    "measure": "measurements",
    "reset": "",
    "barrier": "",
}


def counts_of(circuit):
    """Qiskit's operations by kind. Of two branches, the dearer."""
    counts = Counter()
    for instruction in circuit.data:
        if isinstance(operation := instruction.operation, ControlFlowOp):
            sides = [counts_of(block) for block in operation.blocks]
            counts += sides[0] | sides[-1]
        elif (name := operation.name.partition("_o")[0]) not in CLIFFORDS:
            counts[KINDS.get(name, "many" if operation.num_qubits > 2 else "rotations")] += 1
    return counts


def assert_counted_as_exported(loaded, entry="main"):
    circuit, cost = loaded.to_qiskit(entry), loaded.cost(entry).as_json()
    counts = counts_of(circuit)
    # The export keeps a gate of up to four controls, which the cost takes as Toffolis.
    kinds = ["measurements"] if counts["many"] else ["toffoli", "t", "rotations", "measurements"]
    assert {kind: cost[kind] for kind in kinds} == {kind: counts[kind] for kind in kinds}
    assert 0 <= cost["qubits"] - circuit.num_qubits <= 2 * bool(counts["many"])
    return not counts["many"]


@pytest.mark.parametrize("entry", ENTRIES)
def test_the_cost_is_that_of_the_export(entry):
    assert assert_counted_as_exported(program(LIBRARY), entry)


@pytest.mark.parametrize(
    "name",
    ["bit_flip_code", "grover", "order_finding", "quantum_walk", "shor", "sudoku", "teleport"],
)
def test_the_cost_of_an_example_is_that_of_its_export(name):
    assert_counted_as_exported(lambdaq.load(ROOT / "examples" / f"{name}.lq"))


@pytest.mark.parametrize("seed", range(int(os.environ.get("COST_SEEDS", "9"))))
def test_the_cost_of_a_generated_program_is_that_of_its_export(seed):
    assert_counted_as_exported(program(ProgramGenerator(seed).program()))


@pytest.mark.parametrize(
    ("entry", "toffoli", "rotations", "scratch"),
    [
        ("controlAll X (qubits 3, |0>)", 3, 0, 1),
        ("controlAll (Ry 1) (qubits 4, |0>)", 6, 1, 2),
        # Three Hadamards with one control, three phases with two, and a swap with one.
        ("control qft (|0>, qubits 3)", 3 * 2 + 1, 6, 1),
    ],
)
def test_a_few_controls_count_as_toffolis(entry, toffoli, rotations, scratch):
    loaded = program("")
    cost, width = loaded.cost(entry), loaded.to_qiskit(entry).num_qubits
    assert (cost.toffoli, cost.rotations, cost.qubits) == (toffoli, rotations, width + scratch)


@pytest.mark.parametrize("entry", ENTRIES[10:])
def test_boxes_hold_the_very_gates_of_the_export(entry):
    loaded = program(LIBRARY)
    drawing, circuit = loaded.draw(entry), loaded.to_qiskit(entry)
    flat = loaded.draw(entry, depth=99)
    assert (drawing.gates, drawing.depth) == (flat.gates, flat.depth)
    if not any(step.name in ("if_else", "rccx") for step in circuit.data):
        assert (drawing.qubits, drawing.depth) == (circuit.num_qubits, circuit.depth())


@pytest.mark.parametrize(
    ("entry", "t"),
    [
        ("power (10 ^ 30) (map T >> reverse) (qubits 3)", 3 * 10**30),
        ("power (10 ^ 9) (power (10 ^ 9) (adjoint T)) |0>", 10**18),
        ("power 60 twice T |0>", 2**60),
        ("(let go n q = if n == 0 then T q else go (n - 1) (go (n - 1) q) in go 200 |0>)", 2**200),
        ("power (10 ^ 12) id (T |0>)", 1),
        ("(measure |+>, power (10 ^ 12) T |0>)", 10**12),
    ],
)
def test_repeated_calls_are_multiplied(entry, t):
    assert program("twice f = f >> f").cost(entry).t == t


def test_each_definition_has_all_that_its_calls_do():
    loaded = program(
        """
        leaf q = T (T q)
        walk n q = if n == 0 then q else leaf (walk (n - 1) q)
        look q = if measure (leaf q) then measure (walk 3 |+>) else measure (leaf |+>)
        main = (look |+>, power 10 (walk 2) |0>)
        """
    )
    rows = [(r.name, r.line, r.calls, r.t, r.measurements) for r in loaded.cost().definitions]
    assert rows == [
        ("main", 5, 1, 48, 2),
        ("leaf", 2, 24, 48, 0),
        ("walk", 3, 11, 46, 0),
        ("look", 4, 1, 8, 2),
    ]


def test_the_command_gives_a_table_or_json(tmp_path):
    (path := tmp_path / "a.lq").write_text("step qs = map T qs\nrun qs = power 2000 step qs\n")
    arguments = "cost", path, "-e", "run", "--qubits", 3
    assert command(*arguments).stdout.split("\n") == [
        "definition  calls  Toffoli      T  rotations  measurements",
        "run             1        0  6,000          0             0",
        "step        2,000        0  6,000          0             0",
        "in all                   0  6,000          0             0",
        "3 qubits",
        "",
    ]
    found = json.loads(command(*arguments, "--json").stdout)
    assert (found["qubits"], found["t"], found["definitions"][1]["calls"]) == (3, 6000, 2000)


def test_arithmetic_that_is_too_large_to_export_is_refused_before_any_is_written(monkeypatch):
    loaded, entry = program(LIBRARY), "multiplyMod 3 (2 ^ 600 - 95) (qubits 600)"
    assert loaded.cost(entry).toffoli > 3_000_000
    monkeypatch.delattr(expansion, "realisation")
    assert failure(loaded.qasm, entry).code == "limit"
