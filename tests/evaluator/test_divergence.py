"""What is proved never to return does not return."""

import operator
from itertools import product

from support import module_of

from lambdaq.base.source import read_source
from lambdaq.evaluator.codegen.divergence import never_returns
from lambdaq.evaluator.codegen.linker import Linker
from lambdaq.evaluator.vm.values import Data
from lambdaq.workspace.files import Workspace

SIGNS = {
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
STEPS = {
    "(n + 1) m": lambda n, m: (n + 1, m),
    "(n - 2) m": lambda n, m: (n - 2, m),
    "n (m + 1)": lambda n, m: (n, m + 1),
    "m n": lambda n, m: (m, n),
    "(-n) (m - 1)": lambda n, m: (-n, m - 1),
    "(n - m) m": lambda n, m: (n - m, m),
    "(n * 2) m": lambda n, m: (n * 2, m),
}


def ends(holds, step, n, m):
    for _ in range(50):
        if holds(n, m):
            return True
        n, m = step(n, m)
    return False


def test_no_recursion_that_ends_is_said_not_to():
    verdicts = []
    for sign, step in product(SIGNS, STEPS):
        module = module_of(f"f : Int -> Int -> Int\nf n m = if n {sign} m then 0 else 1 + f {step}")
        function = Linker(module).link(module.value("f"))
        for start in product(range(-4, 5), repeat=2):
            truth = ends(SIGNS[sign], STEPS[step], *start)
            verdicts.append((never_returns(function, start), truth))
    assert (True, True) not in verdicts
    assert verdicts.count((True, False)) > verdicts.count((False, False))


def test_a_constructor_is_known_under_its_qualifier(tmp_path):
    (tmp_path / "trees.lq").write_text("data Tree = Leaf | Node Tree Tree")
    (path := tmp_path / "main.lq").write_text(
        "import trees as T\nf t = case t of T.Leaf -> 0; other -> g other\ng t = f t"
    )
    module = Workspace().module(read_source(path))
    function = Linker(module).link(module.value("f"))
    leaf = Data("Leaf", ())
    assert not never_returns(function, [int, leaf])
    assert never_returns(function, [int, Data("Node", (leaf, leaf))])
