"""What is compiled, what is tabulated, and what an oracle's function may not do."""

from random import Random

import pytest
from support import failure, program

from lambdaq.evaluator.to_logic import interpreter
from lambdaq.evaluator.to_logic.values import Merger

LIBRARY = """
halves f bits = let (x, y) = splitAt (div (length bits) 2) bits in f (toInt x) (toInt y)
collatz n = if n <= 1 then 0 else 1 + collatz (if mod n 2 == 0 then div n 2 else 3 * n + 1)
forever n = forever (n + 1)
skipping n bits =
  if n <= 0 then 1 else if nth n bits then skipping (n - 1) bits else skipping (n - 2) bits
nibbles bits = map (\\k -> toInt (take 4 (drop (4 * k) bits))) (range 0 (div (length bits) 4))
"""


def value_of(test, width, x):
    """The test's answer, by the simulator."""
    entry = f"oracle (\\bits -> [{test}]) (encode {width} {x}, [|0>])"
    (outcome,) = program(LIBRARY).probabilities(entry)
    return int(outcome[-1])


@pytest.mark.parametrize(
    ("test", "width", "x", "wanted"),
    [
        ("halves (\\a b -> a * b == 4294967297) bits", 64, (641 << 32) + 6700417, 1),
        ("halves (\\a b -> a * b == 4294967297) bits", 64, (641 << 32) + 6700416, 0),
        ("sort (nibbles bits) == range 1 7", 24, 0x615243, 1),
        ("sort (nibbles bits) == range 1 7", 24, 0x615244, 0),
        ("length (filter id bits) == 3", 100, 2**99 + 6, 1),
        ("skipping 59 bits", 60, 12345, 1),
        # These are tabulated.
        ("collatz (toInt bits) == 111", 5, 27, 1),
        ("sin (toFloat (toInt bits)) > 0", 12, 4, 0),
        # No input comes this way.
        ("if toInt bits > 5 && mod (toInt bits) 6 == toInt bits then forever 0 else 1", 4, 3, 1),
    ],
)
def test_the_value_of_a_function(test, width, x, wanted):
    assert value_of(test, width, x) == wanted


@pytest.mark.parametrize(
    ("test", "most"),
    [
        ("foldl (\\a x -> if x then not a else a) 0 bits", 0),
        ("parity (zipWith (\\x y -> (x && not y) || (y && not x)) bits (map not bits))", 0),
        ("ones bits > 32", 2 * 70),
        ("length (filter id bits) == 7", 2 * 64 * 6),
    ],
)
def test_common_idioms_are_cheap(test, most):
    assert program("").cost(f"phaseOracle (\\bits -> {test}) (qubits 64)").toffoli <= most


def test_control_if_computes_its_test_once_and_uncomputes_it_once():
    cost = program(LIBRARY).cost("controlIf (halves (\\a b -> a < b)) H (qubits 64, |0>)")
    assert cost.toffoli == 2 * 32


def test_scratch_qubits_are_free_again_after_each_output():
    pairs = "map (\\k -> toInt (take 3 (drop k bits)) > 4 && nth (k + 3) bits) (range 0 30)"
    assert program("").cost(f"oracle (\\bits -> {pairs}) (qubits 33, qubits 30)").qubits <= 63 + 2


@pytest.mark.parametrize(
    ("test", "part"),
    [
        ("1 < 2 && sqrt (toFloat (toInt bits)) > 3", "toFloat (toInt bits)"),
        ("collatz (toInt bits) > 3", "collatz (if mod n 2 == 0 then div n 2 else 3 * n + 1)"),
        ('let _ = print "x" in parity bits', 'print "x"'),
    ],
)
def test_past_the_limit_of_tables_the_error_is_at_the_part_that_is_not_compiled(test, part):
    found = failure(program(LIBRARY).cost, f"phaseOracle (\\bits -> {test}) (qubits 21)")
    assert (found.code, found.location.text) == ("limit", part)


@pytest.mark.parametrize("width", [4, 20, 64])
@pytest.mark.parametrize(
    ("entry", "code"),
    [
        ("phaseOracle (\\bits -> div 7 (toInt bits - 3) > 0) (qubits {})", "runtime"),
        ("oracle (\\bits -> toBits 3 (toInt bits)) (qubits {}, qubits 3)", "bad-size"),
        ("oracle (filter id) (qubits {}, qubits 2)", "bad-size"),
        ('controlIf (\\bits -> any not bits || fail "ones") X (qubits {}, |0>)', "runtime"),
        ("permuteWith (\\x -> x + 1) (\\x -> x - 1) (qubits {})", "bad-size"),
        ("permuteWith (\\x -> if x == 9 then 8 else x) id (qubits {})", "not-unitary"),
    ],
)
def test_an_input_on_which_the_function_fails_is_found_by_a_build(entry, code, width):
    assert failure(program("").cost, entry.format(width)).code == code


def test_a_rare_failure_is_found_by_the_run_that_meets_it_and_an_export_says_so():
    loaded = program("f = permuteWith (\\x -> if x == 123456789 then 5 else x) id")
    assert loaded.probabilities("measureInt (f (encode 40 12))") == {"12": 1}
    for entry in ("f (at 0 H (encode 40 123456789))", "adjoint f (encode 40 123456789)"):
        assert failure(loaded.run, entry).code == "not-unitary"
    assert loaded.run("control f (|0>, encode 40 123456789)").shots == 1024
    assert "has too many inputs to try them all" in loaded.qasm("f", qubits=40)
    assert "too many inputs" not in loaded.qasm("f", qubits=20)


@pytest.mark.parametrize("wrapper", ["{}", "adjoint ({})"])
def test_control_if_has_the_matrix_of_a_gate_where_its_test_holds(wrapper):
    function = wrapper.format("controlIf (\\bits -> toInt bits != 2) S")
    entry = f"\\(a, b, q) -> let ([a, b], q) = {function} ([a, b], q) in (a, b, q)"
    s = -1j if "adjoint" in wrapper else 1j
    diagonal = [row[k] for k, row in enumerate(program("").matrix(entry))]
    assert diagonal == pytest.approx([1, s, 1, s, 1, 1, 1, s])


def test_a_table_is_looked_up_by_a_part_of_a_wide_register():
    marks = Random(0).choices((0, 1), k=1024)
    loaded = program(f"look = oracle (\\bits -> [nth (toInt (take 10 bits)) {marks}])")
    for index in (marks.index(0, 500), marks.index(1, 500)):
        entry = f"look (encode 10 {index} ++ qubits 20, [|0>])"
        assert loaded.run(entry, shots=1).counts == {f"{index:010b}{0:020}{marks[index]}": 1}


def test_branches_that_differ_in_too_many_places_are_tabulated(monkeypatch):
    merges, merge = [], Merger.merge
    monkeypatch.setattr(Merger, "merge", lambda *given: merges.append(1) or merge(*given))
    monkeypatch.setattr(interpreter, "MAX_MERGES", 1000)
    # Each index leaves a list of its own, and 100 of those differ in 5,000 places.
    test = "\\bits -> [nth 99 (at (toInt bits) (\\_ -> 1) (replicate 128 0))]"
    found = program("").run(f"oracle ({test}) (encode 7 99, [|0>])", shots=1).counts
    assert found == {"11000111": 1}
    assert len(merges) < 5000
