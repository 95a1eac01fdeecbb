import pytest
from support import CURSOR, module_and_offset

from lambdaq.ide.completion import MOST_OFFERED, complete
from lambdaq.source import Source
from lambdaq.workspace.files import Workspace


def offered(marked):
    return [suggestion.name for suggestion in complete(*module_and_offset(marked)).suggestions]


@pytest.mark.parametrize(
    ("marked", "present", "absent"),
    [
        ("f (q : Qubit) n = let r = H q in ‸", "r n f CNOT let", "q"),
        ("f (q : Qubit) = let r = H q in CNOT (‸, r)", "H", "q r"),
        ("f (q : Qubit) = H q‸", "q", ""),
        ("f (q : Qubit) b = if b then H q else ‸", "q b", ""),
        ("f : Qubit -> Qubit -> Bit\nf a b =\n  let m = measure a\n      n = ‸", "b m", "a n"),
        ("f : Qubit -> Bit\nf init = measure in‸", "init", ""),
        ("f (id : Qubit) = (measure id, ‸", "map", "id"),
        ("f = (\\x -> x) ‸\ng y = y", "g", "x y _add"),
        ("f n = n + n + ‸", "n", ""),
        ("f (q : Qubit) =\n  ‸\n\ng = 1", "q g", ""),
        ("data Coin = A | B\nf = ‸", "A B", "Coin"),
        ("data T = A\nf : a -> ‸", "T Qubit Unitary a Classical", "A H let"),
        ("data T a = A Q‸", "Qubit T a", "H Classical"),
        ("f (q : Q‸) = q", "Qubit", "H"),
        ("data T = A | B\nf (t : T) = case t of\n  A -> 1\n  ‸", "B", "H t"),
        ("swap : a -> a\ndone = 1\nsw‸", "swap data import", "done H"),
        ("‸", "data type import", "H"),
    ],
)
def test_what_is_offered(marked, present, absent):
    names = offered(marked)
    assert len(names) == len(set(names))
    assert set(present.split()) <= set(names)
    assert set(absent.split()).isdisjoint(names)


@pytest.mark.parametrize(
    "marked",
    [
        "f = 1 -- a‸",
        "f = 1\n-- a‸",
        'f = "a ‸ b"',
        "f = {- ‸ -} 1",
        "{-\na‸\n-}",
        "f = 12‸",
        "f = 1.‸",
        "f ne‸ = 1",
        "f = let a‸ = 1 in 2",
        "f = ?na‸",
    ],
)
def test_nothing_is_offered(marked):
    assert offered(marked) == []


@pytest.mark.parametrize(
    ("marked", "order"),
    [
        ("f (n : Int) (q : Qubit) (x : Float) = Rx ‸", "x pi toFloat fail n"),
        ("f (n : Int) (q : Qubit) (x : Float) = Rx x ‸", "q H x"),
        ("f (q : Qubit) = q |> H |> (‸ : Qubit -> Bit)", "measure H"),
        ("f : [Qubit] -> [Qubit]\nf qs = map ‸ qs", "X Rx measure"),
        ("bell = CNOT |00>\nf : (Qubit, Qubit)\nf = ‸", "bell CNOT H"),
        ("f : a -> b -> (b, a)\nf x y = (‸, ?)", "y x"),
        ("f : a -> b -> (a, b)\nf x y = (‸, ?)", "x y"),
        ("data S = A\ndata T = Z1\nf (t : T) = case t of ‸", "Z1 A"),
    ],
)
def test_what_suits_the_type_wanted_comes_first(marked, order):
    assert [name for name in offered(marked) if name in order.split()] == order.split()


def test_a_suggestion_has_its_type_and_documentation():
    found = complete(*module_and_offset("-- Heads or tails.\ncoin = measure |+>\nmain = co‸in"))
    (coin,) = (suggestion for suggestion in found.suggestions if suggestion.name == "coin")
    assert coin.description.code == "coin : Bit"
    assert coin.description.documentation == "Heads or tails."
    assert found.location.text == "co"


@pytest.mark.parametrize("marked", ["f (q : Qubit) = H ?‸", "f (q : Qubit) = H ‸?"])
def test_a_hole_is_replaced(marked):
    found = complete(*module_and_offset(marked))
    assert (found.location.text, found.suggestions[0].name) == ("?", "q")


def test_among_very_many_names_those_that_match_are_kept():
    many = "".join(f"a{k} = {k}\n" for k in range(2 * MOST_OFFERED))
    found = complete(*module_and_offset(f"{many}zebra = 1\nmain = zb‸"))
    assert ([s.name for s in found.suggestions], found.complete) == (["zebra"], False)
    assert len(offered(f"{many}main = ‸")) == MOST_OFFERED


@pytest.mark.parametrize(
    ("marked", "names"),
    [
        ("import ‸", ["gates", "lib"]),
        ("import gates.‸", ["extra"]),
        ("import lib (one, ‸", ["A", "T"]),
        ("import lib (o‸)", ["A", "one", "T"]),
        ("import missing (‸)", []),
    ],
)
def test_in_an_import(tmp_path, marked, names):
    (tmp_path / "gates").mkdir()
    for name in ("lib.lq", "main.lq", "gates/extra.lq", "not-a-name.lq"):
        (tmp_path / name).write_text("one = 1\ndata T = A")
    module = Workspace().module(Source("main", marked.replace(CURSOR, ""), tmp_path / "main.lq"))
    assert [s.name for s in complete(module, marked.index(CURSOR)).suggestions] == names
