from support import module_of

from lambdaq.ide.folding import folds
from lambdaq.ide.symbols import declared_items, item_type, search

TEXT = """\
import a
import b
-- Two lines
-- of documentation.
data Tree a = Leaf
  | Node a
type Pair = (Bit, Bit)
{- A comment
   that nests. -}
flip : Qubit -> Qubit
flip q =
  let r = H q
      s = H r
  in case 1 of
    0 -> s
    _ -> X s
coin = measure |+>
later : Unitary Qubit
half x = (x,
"""


def test_symbols():
    module = module_of(TEXT)
    items = list(declared_items(module))
    assert [(item.name, item.kind) for item in items] == [
        ("Tree", "data"),
        ("Pair", "alias"),
        ("flip", "function"),
        ("coin", "constant"),
        ("later", "function"),
        ("half", "function"),
    ]
    tree, _, flip, coin, *_ = items
    assert [(c.extent.text, item_type(module, c)) for c in tree.children] == [
        ("Leaf", "Tree a"),
        ("Node a", "a -> Tree a"),
    ]
    assert flip.extent.text.startswith("flip : Qubit")
    assert flip.extent.text.endswith("X s")
    assert (coin.location.text, item_type(module, coin)) == ("coin", "Bit")


def test_search_puts_the_closest_first_and_checks_nothing():
    modules = [module_of("theBell = 1\nblueShell = 2\nother = 3"), module_of("data T = Bell")]
    assert [item.name for item in search(modules, "bell")] == ["Bell", "theBell", "blueShell"]
    assert [module.groups_checked for module in modules] == [0, 0]


def test_folds():
    wanted = [
        (0, 1, "imports"),
        (2, 3, "comment"),
        (4, 5, None),
        (7, 8, "comment"),
        (10, 15, None),
        (11, 12, None),
        (13, 15, None),
    ]
    assert folds(module_of(TEXT)) == wanted
    assert folds(module_of(TEXT.replace("\n", "\r\n"))) == wanted


def test_a_half_typed_declaration_folds():
    assert folds(module_of("f q =\n  let r = H q\n      s = CNOT (r,")) == [
        (0, 2, None),
        (1, 2, None),
    ]
