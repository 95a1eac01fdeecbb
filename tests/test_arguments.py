"""Python data as the arguments of an entry, and values as Python data."""

import enum
import math
import re
from collections import Counter, namedtuple
from fractions import Fraction

import numpy as np
import pytest
from numpy.testing import assert_allclose
from qiskit import QuantumCircuit, qasm3
from qiskit.quantum_info import Operator
from support import assert_close, failure

import lambdaq
from lambdaq.driver import launch
from lambdaq.evaluator.codegen import compiler, translation
from lambdaq.workspace import groups

PROGRAM = lambdaq.loads("""
data Tree a = Leaf | Node (Tree a) a (Tree a)
data Marked = Marked Bit Int
data Action = Action (Int -> Int)
data Holder = Holder Qubit

halve : Float -> Float
halve x = x / 2

next : Int -> Int
next n = n + 1

square : Complex -> Complex
square z = z * z

plus a b = a + b + 1

weight : [(Int, Int)] -> Int
weight edges = sum (map (\\(a, b) -> a * b) edges)

tilted angle = Ry angle |0>

three : [Float; 3] -> Float
three xs = sum xs

grid : [[Int; 2]] -> Int
grid rows = length rows

dot : [Float; n] -> [Float; n] -> Float
dot xs ys = sum (zipWith (*) xs ys)

spread : (n : Int) -> Unitary [Qubit; n]
spread n = map H

layer : [Float; n] -> Unitary [Qubit; n]
layer angles = zipWith Ry angles

inferred angles register = zipWith Ry angles register

halves : (m : Int) -> ([Bit; m + n], Int) -> Unitary [Qubit; 2 * n]
halves m pair = map X

deep : Int -> Tree Bit -> Tree Bit
deep n tree = if n == 0 then tree else deep (n - 1) (Node tree 1 Leaf)

doubled : Int -> Tree Bit -> Tree Bit
doubled n tree = if n == 0 then tree else doubled (n - 1) (Node tree 1 tree)
""")
Edge = namedtuple("Edge", "start end")
Colour = enum.StrEnum("Colour", "red")


def same(got, wanted):
    """Python holds 1, 1.0 and True equal, but their texts differ."""
    assert repr(got) == repr(wanted)


@pytest.mark.parametrize(
    ("entry", "args", "wanted"),
    [
        ("halve", [3], 1.5),
        ("halve", [np.float32(0.5)], 0.25),
        ("halve", [np.longdouble(1)], 0.5),
        ("halve", [Fraction(1, 2)], 0.25),
        ("halve", [np.array(3.0)], 1.5),
        ("next", [np.uint8(255)], 256),
        ("next", [10**30], 10**30 + 1),
        ("square", [2], 4 + 0j),
        ("square", [0.5], 0.25 + 0j),
        ("square", [np.complex64(1j)], -1 + 0j),
        ("not", [True], False),
        ("not", [np.False_], True),
        ("toInt", [np.array([1, 0, 1])], 5),
        ("toInt", [[True, 0]], 2),
        ("plus", [1, 2], 4),
        ("plus", (1, 2.5), 4.5),
        ("plus", [1j, 2], 3 + 1j),
        ("plus", np.array([1.0, 2.0]), 4.0),
        ("plus 1", [0.5], 2.5),
        ("\\a b -> a / b", [1, 2], 0.5),
        ("\\a b -> a == b", [1, True], True),
        ("sort", [["b", np.str_("a"), Colour.red]], ["a", "b", "red"]),
        ("sum", [[]], 0),
        ("id", [[1, 2.5]], [1.0, 2.5]),
        ("id", [[[], [1], [2, 3j]]], [[], [1 + 0j], [2 + 0j, 3j]]),
        ("id", [((), [(1, "a")], False)], ((), [(1, "a")], False)),
        ("id", [np.eye(2)], [[1.0, 0.0], [0.0, 1.0]]),
        ("id", ['") ++ fail "\\n\n'], '") ++ fail "\\n\n'),
        ("id", [0.1 + 0.2], 0.1 + 0.2),
        ("weight", [[(1, 2), Edge(3, 4)]], 14),
        ("weight", [np.array([[1, 2], [3, 4]])], 14),
        ("three", [np.arange(3)], 3.0),
        ("dot", [[1, 2], np.array([3, 4])], 11.0),
        ("Marked", [1, 1], ("Marked", True, 1)),
        ("Node Leaf [1 == 1] Leaf", [], ("Node", ("Leaf",), [True], ("Leaf",))),
        ("\\x -> Node Leaf x Leaf", [2], ("Node", ("Leaf",), 2, ("Leaf",))),
        ("\\x -> probability (\\() -> measure (Ry x |0>)) > 0.5", [2], True),
    ],
)
def test_data_goes_in_and_comes_out(entry, args, wanted):
    same(PROGRAM.evaluate(entry, args=args), wanted)


def test_one_call_leaves_no_trace_on_the_types_of_the_next():
    for args, wanted in [([1.0, 1], 3.0), ([1, 1], 3), ([1j, 1], 2 + 1j), ([1, 1], 3)]:
        same(PROGRAM.evaluate("plus", args=args), wanted)
    assert [PROGRAM.run("id", args=[given]).type for given in ("a", [True], 1)] == [
        "String",
        "[Bit]",
        "Int",
    ]


def endless():
    items = []
    items.append(items)
    return items


@pytest.mark.parametrize(
    ("entry", "args", "complaint"),
    [
        ("halve", ["1"], "argument 1 (`x`) of `halve`: `args[0]` must be of type `Float`, not '1'"),
        ("halve", [1j], "must be of type `Float`, not 1j"),
        ("halve", [True], "must be of type `Float`, not True"),
        ("halve", [None], "not None"),
        ("halve", [math.nan], "`args[0]` is nan, but a number must be finite"),
        ("square", [complex(0, math.inf)], "must be finite"),
        ("halve", [10**400], "`args[0]` is too large for a `Float`"),
        ("next", [2.0], "(`n`) of `next`: `args[0]` must be of type `Int`, not 2.0"),
        ("not", [2], "must be of type `Bit`, not 2"),
        ("not", [10**5000], "must be of type `Bit`, not this int"),
        ("\\a b -> a == b", [2, True], "`args[0]` must be of type `Bit`, not 2"),
        ("plus", [1, "a"], "argument 2 (`b`) of `plus`: `args[1]` must be a number, not 'a'"),
        ("\\(k : Int) -> k", [[1]], "argument 1 (`k`) of"),
        ("halve", [1, 2], "argument 2 of `halve` is one too many"),
        ("1", [1], "takes 0 arguments, but `args` has 1"),
        ("id", [[1, [2]]], "`args[0][1]` must be a number, not [2]"),
        ("id", [[[1], 2]], "`args[0][1]` must be of type `[Int]`, not 2"),
        ("id", [[(1, 2), (1, 2, 3)]], "`args[0][1]` must be of type `(Int, Int)`"),
        ("id", [(1,)], "no tuple has just one item"),
        ("id", [{1: 2}], "must be a number, a string, a list or a tuple, not {1: 2}"),
        ("id", [endless()], "`args[0]` is nested more than 100 deep"),
        ("id", [np.broadcast_to(0, (10**6, 10**6))], "has more than 10,000,000 parts"),
        ("id", [np.empty((4000, 4000, 0))], "has more than 10,000,000 parts"),
        ("id", [[[0] * 10**4] * 10**4], "`args[0]` has more than 10,000,000 parts"),
        ("id", [1 << 2**20], "`args[0]` has more than 1,048,576 bits"),
        ("three", [np.array([0, np.nan, 0])], "`args[0][1]` is nan"),
        ("three", [(1, 2, 3)], "must be of type `[Float]`, not (1, 2, 3)"),
        ("weight", [[(1, 2), (3, 0.5)]], "`args[0][1][1]` must be of type `Int`, not 0.5"),
        ("weight", [[[1, 2]]], "`args[0][0]` must be of type `(Int, Int)`"),
        ("H", [0], "must be of type `Qubit`"),
        ("map", [abs], "must be of type `a -> b`"),
        ("halve", 1.0, "`args` is a list with an item for each argument, not 1.0"),
        ("id", "a", "`args` is a list"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_wrong_argument_is_named(entry, args, complaint):
    with pytest.raises(ValueError, match=re.escape(complaint)):
        PROGRAM.evaluate(entry, args=args)


@pytest.mark.parametrize(
    ("entry", "args"),
    [
        ("three", [[1, 2]]),
        ("\\xs -> three xs", [[1, 2]]),
        ("map three", [[[1, 2, 3], [1]]]),
        ("grid", [[[1, 2], [3]]]),
        ("dot", [[1], [1, 2]]),
        ("dot [1]", [[1, 2]]),
        ("\\(xs : [Int; 2]) -> xs", [[1]]),
        ("\\n -> spread n (qubits 2)", [3]),
    ],
)
def test_a_written_size_is_checked(entry, args):
    assert failure(PROGRAM.run, entry, args=args).code == "bad-size"


def test_each_way_to_run_takes_arguments():
    one = math.sin(0.5) ** 2
    assert_close(PROGRAM.probabilities("tilted", args=[1]), {"0": 1 - one, "1": one})
    assert PROGRAM.distribution("tilted", args=[1]).type == "Qubit"
    (branch,) = PROGRAM.state("tilted", args=[1])
    assert_close(branch.amplitudes, {"0": math.cos(0.5), "1": math.sin(0.5)})
    for backend in (None, "aer"):
        assert PROGRAM.run("tilted", args=[math.pi], shots=5, backend=backend).counts == {"1": 5}


@pytest.mark.parametrize(
    ("entry", "options"), [("layer", {}), ("layer", {"qubits": 2}), ("inferred", {})]
)
def test_what_is_left_may_be_a_function_of_qubits(entry, options):
    wanted = QuantumCircuit(2)
    wanted.ry(0.25, 0)
    wanted.ry(-2, 1)
    options = {"args": [[0.25, -2]], **options}
    assert_allclose(PROGRAM.matrix(entry, **options), Operator(wanted).reverse_qargs(), atol=1e-12)
    assert Operator(qasm3.loads(PROGRAM.qasm(entry, **options))) == Operator(wanted)
    assert Operator(PROGRAM.to_qiskit(entry, **options)) == Operator(wanted)
    assert PROGRAM.draw(entry, **options).gates == 2


def test_the_arguments_decide_the_width():
    assert [PROGRAM.draw("spread", args=[n]).qubits for n in (3, 1)] == [3, 1]
    assert PROGRAM.draw("halves", args=[1, ([0, 1, 1], 7)]).qubits == 4
    assert failure(PROGRAM.draw, "spread", args=[3], qubits=2).code == "bad-size"
    assert failure(PROGRAM.draw, "spread", args=[-1]).code == "bad-size"
    assert failure(PROGRAM.draw, "spread", args=[10**12]).code == "limit"
    assert failure(PROGRAM.draw, "\\t -> map (Rz t)", args=[1]).code == "bad-size"
    assert PROGRAM.draw("\\t -> map (Rz t)", args=[1], qubits=4).qubits == 4


def test_a_type_variable_that_is_left_takes_a_qubit_only_if_it_may():
    assert PROGRAM.draw("\\x q -> let _ = x in q", args=["dropped"]).qubits == 1
    assert failure(PROGRAM.draw, "\\x q -> (x, q, q)", args=[1]).code == "type-mismatch"
    assert failure(PROGRAM.matrix, "\\x q -> reset (Ry x q)", args=[1]).code == "not-unitary"


@pytest.mark.parametrize(
    ("entry", "args", "obstacle"),
    [
        ("measure |0>", [], "measures"),
        ("\\x -> measure (tilted x)", [1], "measures"),
        ("tilted", [1], "holds qubits"),
        ("Holder |0>", [], "holds qubits"),
        ("plus", [1], "is a function"),
        ("[next]", [], "holds a function"),
        ("Action next", [], "holds a function"),
    ],
)
def test_only_plain_data_is_evaluated(entry, args, obstacle):
    assert failure(PROGRAM.evaluate, entry, args=args).message.startswith(f"this {obstacle},")


def test_a_value_may_be_deep():
    tree, depth = PROGRAM.evaluate("\\n -> deep n Leaf", args=[5000]), 0
    while tree != ("Leaf",):
        tree, depth = tree[1], depth + 1
    assert depth == 5000


def test_a_value_that_sharing_has_made_huge_is_refused(monkeypatch):
    monkeypatch.setattr("lambdaq.evaluator.vm.values.MAX_VALUE_PARTS", 1000)
    assert failure(PROGRAM.evaluate, "\\n -> doubled n Leaf", args=[100]).code == "limit"


@pytest.fixture
def work(monkeypatch):
    """Counts the entries parsed, and the definitions checked, compiled and translated."""
    counts = Counter()

    def count(owner, name):
        original = getattr(owner, name)

        def counting(*arguments, **options):
            counts[name] += 1
            return original(*arguments, **options)

        monkeypatch.setattr(owner, name, counting)

    count(launch, "entry_module")
    count(groups, "check_group")
    count(compiler.FunctionCompiler, "compile")
    count(translation._Translator, "translate")
    return counts


def test_a_loop_parses_checks_and_compiles_once(work):
    program = lambdaq.loads('energy xs = expectation [(1, "Z")] (\\() -> [Ry (sum xs) |0>])')
    program.evaluate("energy", args=[[0.5]])
    assert len(work) == 4
    work.clear()
    for count in range(20):
        assert program.evaluate("energy", args=[[1] * count]) == pytest.approx(math.cos(count))
        program.run("energy", args=[np.ones(count)], shots=1)
    assert not work


def test_only_the_latest_entries_are_kept(work, monkeypatch):
    monkeypatch.setattr(launch, "MAX_KEPT_ENTRIES", 2)
    program = lambdaq.loads("")
    assert [program.evaluate(entry) for entry in "121312"] == [1, 2, 1, 3, 1, 2]
    assert work["entry_module"] == 4
