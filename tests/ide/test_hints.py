import re
from dataclasses import replace

import pytest
from support import ROOT, module_of

from lambdaq.base.source import Source, read_source
from lambdaq.checker.types.printing import show_scheme
from lambdaq.ide.hints import hints
from lambdaq.workspace.diagnostics import diagnose
from lambdaq.workspace.files import Workspace

PROGRAMS = [
    path
    for folder in ("examples", *[f"tests/programs/{name}" for name in ("core", "control", "sizes")])
    for path in sorted((ROOT / folder).rglob("*.*"))
    if path.suffix in (".lq", ".fq", ".sg")
]


def all_hints(module):
    return hints(module, 0, len(module.source.text))


def with_hints(text, found, form="{}"):
    for offset, label, _ in reversed(found):
        text = text[:offset] + form.format(label) + text[offset:]
    return text


def verdict(module):
    types = {n: show_scheme(module.result(n).checked.scheme) for n in module.outline.definitions}
    return types, [diagnostic.code for diagnostic in diagnose(module)]


def assert_hints_can_be_typed(source):
    """One at a time or all together, they change no type and bring no diagnostic."""
    workspace = Workspace()
    module = workspace.module(source)
    found, before = all_hints(module), verdict(module)
    for typed in [found, *([hint] for hint in found)]:
        text = with_hints(source.text, typed)
        assert verdict(workspace.module(replace(source, text=text))) == before, text


@pytest.mark.parametrize(
    "shown",
    [
        "coin = measure |+>«  -- coin : Bit»",
        "coin : Bit\ncoin = let q«: Qubit» = |+> in measure q",
        "coin : Bit\ncoin = not (let q«: Qubit» = |+> in measure q : Bit)",
        'f q =«  -- f : Qubit -> Qubit»\n let (a«: Qubit», b«: String») = (H q, "") in a',
        "f : [Qubit]\nf = let [a«: Qubit», b«: Qubit»] = qubits 2 in [b, a]",
        "f : [Qubit]\nf = let a :: b = qubits 2 in a :: b«  -- a : Qubit, b : [Qubit; 1]»",
        "data B = B Bit\nf : B -> Bit\nf x = let B b = x in b«  -- b : Bit»",
        "f : Int\nf = let (n : Int) = 1; m = (2 : Int); k : Int = 3; _ = 3 in n",
        "f : Bit\nf = let flip b = not b in flip 1«  -- flip : Bit -> Bit»",
        "f : Bit\nf = let flip = not in flip 1«  -- flip : Bit -> Bit»",
        "f : Float\nf = let n = 2 in n«  -- n : Num a => a»",
        "double x = let y = x + x in y«  -- double : Num a => a -> a»",
        "f : a -> [a]\nf x = let xs«: [a; 1]» = [x] in xs",
        "f : (a, rest) -> (rest, a)\nf p = let (x, y) = p in (y, x)«  -- x : a, y : rest»",
        "f = let (a«: Bit»«  -- f : Bit»\n  , b«: Bit») = (not 0, not 1) in a && b",
        "f : Bit\nf = let b = case not 0 of 0 -> not 0«  -- b : Bit»\n" + " " * 26 + "1 -> 0 in b",
        "f : ()\nf = let t = (" + "not 0, " * 13 + ") in ()«  -- t : (" + "Bit, " * 11 + "Bit,…»",
        "f q = let r«: Qubit» = H q in CNOT (r,",
    ],
)
def test_hints(shown):
    module = module_of(text := re.sub("«.*?»", "", shown))
    assert with_hints(text, all_hints(module), "«{}»") == shown
    assert_hints_can_be_typed(module.source)


@pytest.mark.parametrize("path", PROGRAMS, ids=lambda path: path.name)
def test_every_hint_can_be_typed_as_shown(path):
    assert_hints_can_be_typed(read_source(path))


@pytest.mark.parametrize("heading", ["import lib (made)", "import lib\ndata T = Mine"])
def test_a_type_that_the_file_cannot_name_is_no_annotation(tmp_path, heading):
    (tmp_path / "lib.lq").write_text("data T = A\nmade = A")
    text = f"{heading}\nf : ()\nf = let t = made in ()"
    module = Workspace().module(Source("main", text, tmp_path / "main.lq"))
    assert [hint.label for hint in all_hints(module)] == ["  -- t : T"]


def test_a_range_checks_only_its_own_declarations():
    text = "".join(f'f{k} = "{k}"\n' for k in range(100))
    module, start = module_of(text), text.index("f50")
    assert hints(module, start, start + 10) == [(start + 10, "  -- f50 : String", "")]
    assert module.groups_checked == 1
