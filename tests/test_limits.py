"""Each stated limit is a `limit` error, and length is not nesting."""

import sys

import psutil
import pytest
from support import command, failure, findings, program

import lambdaq
from lambdaq.base import recursion
from lambdaq.base.source import MAX_FILE_LENGTH
from lambdaq.checker.infer import definitions
from lambdaq.checker.infer.datatypes import TypeTable
from lambdaq.evaluator.backends import simulation
from lambdaq.evaluator.primitives import classical
from lambdaq.evaluator.vm import display, memory_guard, values
from lambdaq.simulator import memory
from lambdaq.syntax import depth

EMPTY = lambdaq.loads("")
LONG = 5000


def codes(text):
    return [code for code, _ in findings(text)]


def test_a_file_that_is_too_long(tmp_path):
    (tmp_path / "big.lq").write_text("x = 1\n" * (MAX_FILE_LENGTH // 6 + 1))
    assert [error.code for error in lambdaq.load(tmp_path / "big.lq").diagnostics] == ["limit"]


def test_bracket_depth():
    assert program(f"main = length {'[' * 200}{']' * 200}").probabilities() == {"1": 1}
    assert codes(f"main = {'(' * 100_000}") == ["limit"]


@pytest.mark.parametrize(
    ("name", "start", "link", "end"),
    [
        ("chain.lq", "main = 1", " * 1", " == 1"),
        ("chain.lq", "main = let q = |1> in ", "let q = Z q in ", "q"),
        ("chain.lq", "main = |1>", " |> Z", ""),
        ("chain.sg", "main := (", "~1, ", "~1)"),
        ("chain.fq", "main : Bit\nmain = ", "let (a, b) = (0, 1) in ", "b"),
    ],
    ids=["product", "lets", "pipeline", "signe", "funq"],
)
def test_a_chain_has_room_up_to_its_limit(name, start, link, end, tmp_path, monkeypatch):
    def chain(links):
        (tmp_path / name).write_text(start + link * links + end)
        return lambdaq.load(tmp_path / name)

    monkeypatch.setattr(depth, "MAX_CHAIN_LENGTH", depth.MAX_CHAIN_LENGTH // 200)
    monkeypatch.setattr(recursion, "_DEPTH", recursion._DEPTH // 200)
    (outcome,) = chain(490).probabilities()
    assert set(outcome) == {"1"}
    assert [error.code for error in chain(510).diagnostics] == ["limit"]


@pytest.mark.parametrize(
    "text",
    [
        "f0 x = (x, x)\n" + "".join(f"f{k + 1} x = f{k} (f{k} x)\n" for k in range(5)),
        "x = let a0 = (1, 1)" + "".join(f"; a{k + 1} = (a{k}, a{k})" for k in range(40)) + " in 0",
        "type T0 = Int\n"
        + "".join(f"type T{k + 1} = (T{k}, T{k})\n" for k in range(17))
        + "type U = [T17]",
        "type T0 = Int\n"
        + "".join(f"type T{k + 1} = (T{k}, T{k})\n" for k in range(16))
        + "data D = D T16 T16 | E\nf d = case d of D a _ -> D a a; E -> E",
        f"f : {'Int -> ' * 1001}Int\nf = f",
        f"f {'_ ' * 1001}= 1\nmain = f 1",
        f"data D = D {'Int ' * 1001}\nmain = D 1",
    ],
    ids=["functions", "bindings", "aliases", "fields", "arrows", "parameters", "constructor"],
)
def test_an_exploding_type(text):
    assert codes(text) == ["limit"]


def test_a_long_line_of_data_types_is_settled_from_its_far_end(monkeypatch):
    defined = []
    define = TypeTable._define
    monkeypatch.setattr(TypeTable, "_define", lambda *given: defined.append(1) or define(*given))
    line = "".join(f"data D{k} = D{k} A{k}\ntype A{k} = [D{k + 1}]\n" for k in range(100))
    assert codes(f"{line}data D100 = End Qubit\nf (d : D0) = (d, d)") == ["used-twice"]
    assert len(defined) <= 2 * 101


@pytest.mark.parametrize(
    "entry",
    [
        "2 ^ 2 ^ 100",
        "power 40 (\\n -> n * n) 3",
        "qubits (10 ^ 12)",
        "range 0 (10 ^ 30)",
        "qft (map H (qubits 48))",
        "foldl (\\(c :: cs) t -> let (c, t) = CNOT (c, t) in t :: c :: cs) [|+>] "
        "(map (Ry 1) (qubits 47))",
        'phaseOracle (\\bits -> show bits == "") (qubits 21)',
        "permute id (qubits 21)",
        "qubits 1000001",
        "powMod 3 (2 ^ 9000) (2 ^ 9000 + 1)",
        "identity 100000",
        'power 100 show "a"',
    ],
)
def test_what_is_too_big_to_run(entry):
    assert failure(EMPTY.run, entry).code == "limit"


def test_a_fourier_transform_of_too_many_gates():
    assert failure(EMPTY.qasm, "qft (qubits 2000)").code == "limit"


def test_a_list_that_doubles(monkeypatch):
    monkeypatch.setattr(classical, "MAX_LIST_LENGTH", 1000)
    assert failure(EMPTY.run, "power 100 (\\l -> l ++ l) [1]").code == "limit"


@pytest.mark.parametrize("entry", ["tree", "tree == tree", "show tree", "(tree, |0>)"])
def test_a_value_that_is_small_only_by_sharing(entry, monkeypatch):
    monkeypatch.setattr(display, "MAX_TEXT_LENGTH", 10_000)
    monkeypatch.setattr(values, "MAX_VALUE_PARTS", 10_000)
    monkeypatch.setattr(classical, "MAX_VALUE_PARTS", 10_000)
    loaded = program("""
        data Tree = Leaf | Node Tree Tree
        tree = power 100 (\\t -> Node t t) Leaf
    """)
    assert failure(loaded.run, entry).code == "limit"


def test_a_few_calls_that_each_make_a_long_list(monkeypatch):
    monkeypatch.setattr(memory_guard, "MAX_LIVE_OBJECTS", 200_000)
    assert failure(EMPTY.run, "length (map (\\_ -> range 0 200000) (range 0 100))").code == "limit"


def test_huge_numbers_stop_before_memory_runs_out(monkeypatch):
    allowed = psutil.Process().memory_info().rss + (300 << 20)
    monkeypatch.setattr(memory, "_usable_bytes", lambda: allowed)
    hoard = program("hoard all n = if length all > 20000 then 0 else hoard (n + 1 :: all) n")
    found = failure(hoard.run, "hoard [] (2 ^ 1000000)")
    assert (found.code, found.file) == ("limit", "<text>")


def test_endless_recursion(monkeypatch):
    monkeypatch.setattr(memory_guard, "MAX_LIVE_OBJECTS", 200_000)
    assert failure(program("f n = 1 + f (n + 1)").run, "f 0").code == "limit"


def test_tail_calls_take_no_room(monkeypatch):
    monkeypatch.setattr(memory_guard, "MAX_LIVE_OBJECTS", 50_000)
    monkeypatch.setattr(memory_guard, "_SECONDS_BETWEEN_CHECKS", 0.002)
    looping = program("f n = n == 0 || (case n of _ -> let m = n - 1 in m |> f)")
    assert looping.probabilities("f 110000") == {"1": 1}


def test_too_many_paths(monkeypatch):
    assert failure(EMPTY.probabilities, "map H (qubits 40)").code == "limit"
    assert failure(EMPTY.probabilities, "map (H >> measure) (qubits 40)").code == "limit"
    monkeypatch.setattr(simulation, "MAX_EXACT_PATHS", 100)
    assert failure(EMPTY.probabilities, "map (H >> measure) (qubits 7)").code == "limit"


@pytest.mark.skipif(sys.platform != "linux", reason="needs ulimit -v")
def test_the_memory_that_a_process_is_allowed_counts(tmp_path):
    (tmp_path / "sitecustomize.py").write_text(
        "import resource\nresource.setrlimit(resource.RLIMIT_AS, (4 << 30, 4 << 30))"
    )
    done = command("run", "-", stdin="main = qft (qubits 28)", PYTHONPATH=str(tmp_path))
    assert done.returncode == 1
    assert done.stderr.startswith("error[limit]: a state of 28 entangled qubits")


@pytest.mark.parametrize(
    ("body", "outcome"),
    [
        ("let q = |1> in " + "let q = X q in " * LONG + "q", "1"),
        ("let n = 0 in " + "let n = n + 1 in " * LONG + "n", str(LONG)),
        ("|1>" + " |> X" * LONG, "1"),
        ("(I" + " >> X" * LONG + ") |1>", "1"),
        ("0" + " + 1" * LONG, str(LONG)),
        ("length (" + "2 :: " * LONG + "[])", str(LONG)),
        (
            "let n = 7 in "
            + "".join(f"if n == {k} then {k} else " for k in range(LONG, 0, -1))
            + "0",
            "7",
        ),
        ("let b = not 0 in b" + " && b" * LONG, "1"),
        ("sum [" + "1, " * 100_000 + "]", "100000"),
    ],
    ids=["lets", "numbers", "pipeline", "composition", "sum", "cons", "ifs", "ands", "list"],
)
def test_long_programs(body, outcome):
    assert program(f"main = {body}").probabilities() == {outcome: 1}


def test_deep_values():
    loaded = program("""
        data Nat = Zero | Next Nat
        deep = power 20000 Next Zero
    """)
    ((text, _),) = loaded.probabilities("(deep == deep, deep)").items()
    assert text.startswith("(1, Next (Next (")
    assert text.count("Next") == 20_000


def test_a_long_chain_of_definitions():
    text = "f0 q = X q\n" + "".join(f"f{k + 1} q = f{k} q\n" for k in range(2000))
    assert program(text).probabilities("f2000 |0>") == {"1": 1}


@pytest.mark.parametrize(
    "text",
    [
        "go : Int -> Qbit -> Qbit\ngo n q = go (n - 1)",
        "go : Qbit\ngo = [go]",
        "go : Int -> Lst Int\ngo n = (go n, go n)",
        "go : Int -> Qbit\ngo n = [back n]\nback n = [go n]",
        "go : Int -> Qbit\ngo n = [back n]\nback : Int -> Unitary\nback n = \\_ -> go n",
        "import nowhere\ngo : Int -> Theirs\ngo n = [go n]",
        "type Odd = Qbit\ngo : Int -> Odd\ngo n = [go n]",
    ],
)
def test_a_broken_signature_does_not_grow_with_each_round(text):
    assert set() < set(codes(text)) <= {"unknown-name", "type-mismatch", "import"}


def test_the_rounds_of_a_recursive_group_are_bounded(monkeypatch):
    names = [f"f{k}" for k in range(6)]
    rotating = (
        f"go : {'(Qubit -> Qubit) -> ' * 6}Qubit -> Qubit\n"
        f"go {' '.join(names)} q = go {' '.join(names[1:])} f0 (f0 q)"
    )
    assert codes(rotating) == []
    monkeypatch.setattr(definitions, "_SPARE_ROUNDS", -23)
    assert codes(rotating) == ["limit"]
