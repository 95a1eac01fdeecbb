"""What is proved never to return does not return."""

import operator
from itertools import count, product

import pytest
from support import failure, module_of, program

from lambdaq.base.source import read_source
from lambdaq.evaluator.codegen.divergence import never_returns
from lambdaq.evaluator.codegen.linker import Linker
from lambdaq.evaluator.vm import machine, memory_guard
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


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("f n = div 1 n + f (n - 1)", "runtime"),
        ("f n = g n + f (n - 1)\ng n = mod 1 n", "runtime"),
        ("f n = g 1 n + f (n - 1)\ng k n = if k == 0 then 0 else g 0 n + div 1 n", "runtime"),
        ('f n = (if n == 0 then fail "no" else 1) + f (n - 1)', "runtime"),
        ("f n = let go x = 1 + go (x * 4.0) in go (toFloat n)", "runtime"),
        ("f n = let [] = (if n == 0 then [1] else []) in 1 + f (n - 1)", "bad-size"),
        ("f n = g (if n == 0 then [] else [n]) + f (n - 1)\ng [x] = x", "bad-size"),
        ("f n = (n > 999 && measure (Rx (toFloat (div 1 n)) |0>)) :: f (n - 1)", "runtime"),
    ],
)
def test_a_recursion_that_will_fail_gets_its_own_error_however_slow_it_is(text, code, monkeypatch):
    clock = count(step=0.03)
    monkeypatch.setattr(machine, "CALLS_PER_TICK", 4)
    for module in (machine, memory_guard):
        monkeypatch.setattr(module, "monotonic", clock.__next__)
    assert failure(program(text).run, "f 250").code == code


@pytest.mark.parametrize(
    "text",
    [
        "f n = div 1 n + f (n + 1)",
        "f n = g n + f (n - 1)\ng n = mod (n * n) 7",
        "f n = let go x = x + go (x - 0.5) in go 0.0",
        "f n = let go q = X (go (when (measure |+>) H q)) in go |0>",
        "data N = S N\nf n = S (f n)",
    ],
)
def test_steps_that_cannot_fail_are_no_obstacle(text):
    assert "calls itself without end" in failure(program(text).run, "f 1").message


def test_a_function_is_not_blamed_for_an_endless_one_that_it_calls():
    module = module_of("f : Int -> Int\nf n = if n == 0 then g n else 1 + f (n - 1)\ng n = g n")
    assert not never_returns(Linker(module).link(module.value("f")), [500])
