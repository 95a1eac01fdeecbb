import pytest
from support import ROOT

from lambdaq.ide.actions.term_search import ranking


@pytest.fixture
def fills(offered):
    return lambda marked: [title[len("Fill with `") : -1] for title in offered(marked, "Fill")]


@pytest.mark.parametrize(
    ("type_", "best"),
    [
        ("(a, b, c) -> (c, a, b)", r"\(a, b, c) -> (c, a, b)"),
        ("((a, b), c) -> (a, (b, c))", r"\((a, b), c) -> (a, (b, c))"),
        ("((a, b) -> c) -> a -> b -> c", r"\f a b -> f (a, b)"),
        ("(a -> b -> c) -> (a, b) -> c", r"\f (a, b) -> f a b"),
        ("(b -> c) -> (a -> b) -> a -> c", r"\f g a -> f (g a)"),
        ("(a -o b) -> (b -o c) -> a -> c", r"\f g a -> g (f a)"),
        ("(a -> (b, c)) -> a -> (c, b)", r"\f a -> let (b, c) = f a in (c, b)"),
        ("Qubit -> Qubit -> (Bit, Bit)", r"\q r -> (measure q, measure r)"),
        ("Qubit -> (Qubit -o Bit)", r"\q r -> measure q && measure r"),
        ("Qubit -> Qubit -> [Qubit]", r"\q r -> [q, r]"),
        ("[a] -> [a] -> [a]", r"\xs ys -> xs ++ ys"),
        ("[Qubit] -> Int", "measureInt"),
        ("Classical b => a -> b -> a", r"\a b -> a"),
        ("a -> b -> a", r"\a b -> let _ = discard b in a"),
        ("Bit", "0"),
    ],
)
def test_the_best_term_for_a_type(fills, type_, best):
    assert fills(f"wanted : {type_}\nwanted = ‸?")[0] == best


@pytest.mark.parametrize("name", ["map", "each"])
@pytest.mark.parametrize("type_", ["(a -> b) -> [a] -> [b]", "Unitary Qubit -> Unitary [Qubit]"])
def test_both_arms_of_map(fills, name, type_):
    text = f"{name} : {type_}\n{name} f xs = case xs of\n  [] -> %s?\n  x :: rest -> %s?"
    assert fills(text % ("‸", ""))[0] == "[]"
    assert fills(text % ("", "‸"))[0] == f"f x :: {name} f rest"


def test_a_wide_tuple(fills):
    type_ = "Qubit -> " * 7 + f"({', '.join(['Bit'] * 7)})"
    measured = ", ".join(f"measure {name}" for name in "abcdefg")
    assert fills(f"wide : {type_}\nwide a b c d e f g = ‸?")[0] == f"({measured})"


def test_constructors_and_recursion(fills):
    text = """
        data Tree a = Leaf | Node (Tree a) a (Tree a)
        over : (a -> b) -> Tree a -> Tree b
        over f tree = case tree of
          Leaf -> Leaf
          Node left x right -> ‸?
    """
    assert fills(text)[0] == "Node (over f left) (f x) (over f right)"


def test_a_parameter_is_taken_apart_only_if_need_be(fills):
    assert fills("f : (a, b) -> (b, a)\nf p = ‸?") == ["let (a, b) = p in (b, a)"]
    assert fills("f : (a, b) -> (a, b)\nf p = ‸?") == ["p"]


def test_the_files_own_definitions(fills):
    assert fills("bell = CNOT (H |0>, |0>)\npair : (Qubit, Qubit)\npair = ‸?")[0] == "bell"


def test_it_keeps_a_qubit_where_a_constant_would_be_as_short(fills):
    assert fills("f : Qubit -> Bit\nf q = ‸?") == ["measure q", "measure (H q)"]


def test_a_consumed_qubit_is_not_offered(fills):
    assert fills("f : Qubit -> Qubit\nf q = let r = H q in ‸?") == ["r", "H r", "X r"]


def test_a_qubit_may_be_left_to_another_hole(fills):
    found = fills("f : Qubit -> Qubit -> (Bit, Bit)\nf a b = (‸?, ?)")
    assert found[:2] == ["measure a", "measure b"]


def test_a_hole_in_another_branch_is_no_help(fills):
    found = fills("f : Bit -> Qubit -> Bit\nf b q = if b then ‸? else ?")
    assert found == ["measure q", "measure (H q)"]


def test_nothing_measures_in_a_unitary(fills):
    text = "f : Unitary (Qubit, Qubit)\nf (a, b) = let c = ‸? in (c, H |0>)"
    assert fills(text) == []
    assert fills(text.replace("Unitary (Qubit, Qubit)", "(Qubit, Qubit) -> (Qubit, Qubit)"))


def test_a_quantum_branch_must_come_out_orthogonal(fills):
    found = fills("f : Qubit -> Qubit\nf q = qif q then |0> else ‸?")
    assert found[0] == "|1>"
    assert "|0>" not in found


@pytest.mark.parametrize(
    "text",
    [
        "f : a -> b\nf x = ‸?",
        "f : a\nf = ‸?",
        "main = ‸?",
        "data Never = Never Never\nf : Int -> Never\nf n = ‸?\ng = f 1",
        "f : Qubit -> Bit\nf q = ‸measure q",
    ],
)
def test_no_failure_or_endless_loop_passes_for_a_fill(fills, text):
    assert fills(text) == []


def test_a_hidden_name_is_not_used(fills):
    assert fills("f : Int -> Qubit -> Bit\nf measure q = ‸?")[0] != "measure q"


def test_the_search_is_bounded_by_steps(fills, monkeypatch):
    text = "f : Qubit -> Qubit -> (Bit, Bit)\nf a b = ‸?"
    assert 0 < len(fills(text)) <= ranking.MAX_RESULTS
    monkeypatch.setattr(ranking, "MAX_STEPS", 5)
    assert fills(text) == []


def test_brackets_come_only_where_needed(changes):
    heading = "f : Qubit -> Bit\nf q = "
    changes(
        heading + "not ‸?it -- why", "Fill with `measure q`", heading + "not (measure q) -- why"
    )
    changes(heading + "not (‸_)", "Fill with `measure q`", heading + "not (measure q)")
    changes("f : Qubit -> Qubit\nf q = H‸?", "Fill with `q`", "f : Qubit -> Qubit\nf q = H q")


def test_the_listed_holes(monkeypatch):
    monkeypatch.syspath_prepend(ROOT)
    from benchmarks.fill import outcomes

    places = {outcome.name: outcome.place for outcome in outcomes("tuned")}
    assert len(places) == 40
    assert None not in places.values()
    not_first = {name for name, place in places.items() if place}
    assert not_first <= {"hadamard-test", "uncompute", "choose-a-basis"}


def test_a_case_is_laid_out_on_lines(changes):
    heading = "data Slot = Empty | Full Qubit\nf : Unitary Qubit -> Slot -> Slot\nf u slot =\n  "
    changes(
        heading + "‸? -- why",
        "Fill with `case slot of Empty -> Empty; Full q -> Full (u q)`",
        heading + "case slot of\n    Empty -> Empty\n    Full q -> Full (u q) -- why",
    )


def test_a_bit_chooses_between_classical_values(fills):
    text = "pick : Classical a => Bit -> a -> a -> a\npick b x y = ‸?"
    assert fills(text)[0] == "if b then x else y"


def test_recursion_on_a_number_that_counts_down(fills):
    text = "row : Int -> [Qubit]\nrow n = if n == 0 then %s else %s"
    assert fills(text % ("[]", "|+> :: ‸?"))[0] == "row (n - 1)"
    assert fills(text % ("‸?", "|+> :: row (n - 1)"))[0] == "[]"


def test_a_local_function_calls_itself_on_the_tail(fills):
    text = """
        f : [Qubit] -> [Bit]
        f all =
          let go qs = case qs of
                [] -> []
                q :: rest -> measure q :: ‸?
          in go all
    """
    assert fills(text)[0] == "go rest"


@pytest.mark.parametrize(
    ("name", "hole", "best"),
    [("f", "?", "H q"), ("flipIt", "?", "X q"), ("applyZ", "?", "Z q"), ("f", "?sign", "Z q")],
)
def test_a_name_suggests_a_gate(fills, name, hole, best):
    assert fills(f"{name} : Qubit -> Qubit\n{name} q = ‸{hole}")[0] == best


def test_the_smallest_term_is_offered_though_it_leaves_much_unused(fills):
    assert fills("f : Bit -> Float -> Qubit -> Qubit\nf b angle q = ‸?")[-1] == "q"


@pytest.mark.parametrize(
    ("heading", "best"),
    [
        ("f : Bit -> Qubit -> Qubit\nf b q", "when ? ? q"),
        ("f : Unitary Qubit -> Qubit -> Qubit -> (Qubit, Qubit)\nf u a b", "control ? (?, ?)"),
        ("f : Int -> Int -> Unitary [Qubit]\nf j k qs", "at2 ? ? ? qs"),
        ("f : Float -> Unitary Qubit\nf angle", "Ry ?"),
    ],
)
def test_refine_has_a_place_for_each_variable(offered, heading, best):
    assert next(iter(offered(f"{heading} = ‸?", "Refine"))) == f"Refine with `{best}`"


def test_refine_does_not_measure_in_a_unitary(offered):
    text = "f : %s\nf (q, r) = let b = ‸? in when b CNOT ?"
    assert offered(text % "Unitary (Qubit, Qubit)", "Refine")
    assert not any(
        "measure" in title for title in offered(text % "Unitary (Qubit, Qubit)", "Refine")
    )
    assert "Refine with `measure ?`" in offered(text % "(Qubit, Qubit) -> (Qubit, Qubit)")


def test_the_uses_of_a_variable_tell_the_type_of_its_hole(fills):
    assert fills("f : Qubit -> Qubit\nf q = let b = ‸? in when b X |0>")[0] == "measure q"


def test_a_binding_is_there_to_do_something(fills):
    text = "f : Qubit -> Qubit -> (Bit, Bit)\nf a b = let (c, d) = ‸? in (measure c, measure d)"
    assert fills(text)[0] == "CNOT (a, b)"


def test_of_many_functions_of_one_type_the_nearest_come_first(fills):
    others = "".join(f"g{k} : Unitary Qubit\ng{k} = H\n" for k in range(300))
    assert fills(others + "f : Bit -> Qubit -> Qubit\nf b q = ‸?")[0] == "when b g299 q"


@pytest.mark.parametrize(
    ("text", "best"),
    [
        ("f : (Bit, Bit) -> Unitary Qubit\nf (x, z) = ‸?", "when x X >> when z Z"),
        ("f : (Qubit, Qubit)\nf = ‸?", "CNOT (|+>, |0>)"),
        ("f n = qubits n |> ‸? |> measureAll", "map H"),
    ],
)
def test_the_usual_ways_to_do_things(fills, text, best):
    assert fills(text)[0] == best


def test_a_recursive_call_shrinks_the_parameter_that_is_taken_apart(fills):
    text = "f : [a] -> [a] -> [a]\nf xs ys = case xs of\n  [] -> ys\n  x :: rest -> ‸?"
    calls = [term for term in fills(text) if "f " in term]
    assert len(calls) > 1 and all("f rest " in term for term in calls)
