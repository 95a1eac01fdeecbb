"""What an editor fades or remarks on, and above all what it must leave alone."""

import itertools
import random

import pytest
from support import ROOT, module_of

from lambdaq.base.source import Source, read_source
from lambdaq.checker.analyses import usefulness
from lambdaq.ide import lints as gathering
from lambdaq.ide.lints import MAX_LINTS, Linter
from lambdaq.workspace.diagnostics import diagnose
from lambdaq.workspace.files import Workspace

LIBRARY = """\
data Coin = Heads | Tails
data Box = Box Int
type Angle = Float
plus = H |0>
minus = H |1>
_private = 1
"""


def lints(module):
    return Linter().lints(module)


def marked(module, code="unused"):
    assert diagnose(module) == ()
    return [lint.location.text for lint in lints(module) if lint.code == code]


@pytest.fixture
def importer(tmp_path):
    (tmp_path / "lib.lq").write_text(LIBRARY, encoding="utf-8")
    return lambda text: Workspace().module(Source("main.lq", text, tmp_path / "main.lq"))


@pytest.mark.parametrize(
    ("text", "faded"),
    [
        ("f x y = x", ["y"]),
        ("f = \\x -> 1", ["x"]),
        ("f = let b = measure |+> in 1", ["b"]),
        ("f = let x = 1; x = 2 in 3", ["x", "x"]),
        ("f x = let x = x + 1 in x", []),
        ("f xs = case xs of [] -> 0; x :: rest -> x", ["rest"]),
        ("f (a, (b : Int)) = a", ["b"]),
        ("f = let g n = g (n + 1) in 1", ["g"]),
        ("f = let g n = if n then 0 else g 1 in g 0", []),
        ("f b x = if b then x else 0", []),
        ("f x = \\_ -> x", []),
        ("f _ _x = let _y = 1; _g _ = 2 in 3", []),
        ('f (q : Qubit) (n : Int) = fail "no"', ["n"]),
        ('f maybeQubit = fail "no"', []),
    ],
)
def test_unused_variables(text, faded):
    assert marked(module_of(text)) == faded


@pytest.mark.parametrize(
    "text",
    [
        "f x = ?",
        "f total = totl",
        'f x = 1 + "one"',
        "f x = (1,,",
        "f (q : Qubit) = 1",
        "f : Intt -> Int\nf x = 1",
        "f : Int ->\nf x = 1",
        "f x 0 = 1\nf x 1 = x",
        "f x = 1\nf x = x",
        "import nowhere\nf x = fromThere",
        "f x = case x of _ -> 1.0 == ?; 0 -> 1",
    ],
)
def test_an_unfinished_definition_has_no_lints_but_its_neighbour_has(text):
    module = module_of(text + "\ng spare = 1")
    assert diagnose(module)
    assert [lint.location.text for lint in lints(module)] == ["spare"]


@pytest.mark.parametrize(
    ("text", "faded"),
    [
        ("import lib -- why\nf = 1", ["import lib"]),
        ("import lib\nf = plus", []),
        ("import lib\nf plus = plus", ["import lib"]),
        ("import lib\nplus = 1\nf = plus", ["import lib"]),
        ("import lib\ndata Coin = Heads\nf : Coin\nf = Heads", ["import lib"]),
        ("import lib\nf : Angle\nf = 1", []),
        ("import lib\nf = (1 : Angle)", []),
        ("import lib\nf = let g (x : Angle) = x in g 1", []),
        ("import lib\ntype Pair = (Coin, Coin)", []),
        ("import lib\ndata Purse = Purse [Coin]", []),
        ("import lib\nf (Box n) = n", []),
        ("import lib\ndata Side = Coin\nf = Coin", ["import lib"]),
        ("import lib (plus, minus)\nf = plus", ["minus"]),
        ("import lib (plus, minus)\nf = 1", ["import lib (plus, minus)"]),
        ("import lib (Coin, Heads, Tails)\nf = Heads", ["Coin", "Tails"]),
        ("import lib (Box)\nf : Box -> Box\nf b = b", []),
        ("import lib (Box)\nf = Box 1", []),
        ("import lib (_private)\nf = 1", []),
        ("import lib as L\nf = 1", ["import lib as L"]),
        ("import lib as L\nf = L.plus", []),
        ("import lib as L\nf (L.Box n) = n", []),
        ("import lib as L\nf : L.Angle\nf = 1", []),
        ("import lib as L\nimport lib\nf = L.plus", ["import lib"]),
        ("import lib as L\nimport lib as M\nf = M.plus", ["import lib as L"]),
    ],
)
def test_unused_imports(importer, text, faded):
    assert marked(importer(text)) == faded


@pytest.mark.parametrize("rest", ["f = ?", "f = pluss", "f = (plus", "import lib (absent)"])
def test_no_import_is_faded_in_an_unfinished_file(importer, rest):
    assert lints(importer(f"import lib (plus)\n{rest}")) == []


@pytest.mark.parametrize(
    ("subject", "patterns", "faded"),
    [
        ("Bit", ["0", "1", "_"], ["_"]),
        ("Int", ["0", "1", "_"], []),
        ("Int", ["-1", "1", "-1", "_"], ["-1"]),
        ("Float", ["1", "1.0", "_"], ["1.0"]),
        ("String", ['"a"', '"b"', '"a"', "_"], ['"a"']),
        ("Int", ["_", "0", "unused"], ["0", "unused"]),
        ("[Int]", ["[]", "_ :: _", "[_, _]"], ["[_, _]"]),
        ("[Int]", ["[_]", "_ :: []", "_"], ["_ :: []"]),
        ("()", ["()", "_"], ["_"]),
    ],
)
def test_unreachable_arms(subject, patterns, faded):
    arms = "".join(f"\n  {pattern} -> ()" for pattern in patterns)
    module = module_of(f"f (x : {subject}) = case x of{arms}")
    assert marked(module) == [f"{pattern} -> ()" for pattern in faded]


def test_a_number_of_any_type_needs_its_last_arm():
    assert marked(module_of("f x = case x of 0 -> 1; 1 -> 0; _ -> 0")) == []


def test_a_constructor_is_the_same_with_a_qualifier(importer):
    text = "import lib\nimport lib as L\nf c = case c of Heads -> 0; L.Heads -> 1; L.Tails -> 2"
    assert marked(importer(text)) == ["L.Heads -> 1"]


def _random_pattern(choose, kind):
    """Its text, and a test of the values that it matches."""
    if choose.random() < 0.4:
        return "_", lambda _: True
    if kind in ("Bit", "Int"):
        number = choose.randrange(2)
        return str(number), lambda value: value == number
    text, matches = _random_pattern(choose, "Bit")
    forms = {
        "Option": [("None", lambda v: not v), (f"Some {text}", lambda v: v and matches(v[0]))],
        "[Bit]": [
            ("[]", lambda v: not v),
            (f"[{text}]", lambda v: len(v) == 1 and matches(v[0])),
            (f"{text} :: _", lambda v: v and matches(v[0])),
        ],
    }
    return choose.choice(forms[kind])


@pytest.mark.parametrize("seed", range(60))
def test_unreachable_arms_are_those_that_no_value_reaches(seed):
    choose = random.Random(seed)
    values = {
        "Bit": [0, 1],
        "Int": [0, 1, 2],
        "Option": [(), (0,), (1,)],
        "[Bit]": [(), (0,), (1,), (0, 0), (1, 0)],
    }
    kinds = choose.choices(list(values), k=3)
    rows = [[_random_pattern(choose, kind) for kind in kinds] for _ in range(9)]
    rows.append([("_", lambda _: True)] * 3)
    reached = {
        next(
            k
            for k, row in enumerate(rows)
            if all(m(v) for (_, m), v in zip(row, value, strict=True))
        )
        for value in itertools.product(*[values[kind] for kind in kinds])
    }
    arms = [f"({', '.join(text for text, _ in row)}) -> {k}" for k, row in enumerate(rows)]
    head = f"data Option = None | Some Bit\nf (x : ({', '.join(kinds)})) = case x of"
    module = module_of("\n  ".join([head, *arms]))
    assert marked(module) == [arm for k, arm in enumerate(arms) if k not in reached]


def test_a_long_table_is_within_the_limit_on_steps():
    arms = [f"{k} -> 0" for k in (*range(2000), 7, "_")]
    assert marked(module_of("\n  ".join(["f (n : Int) = case n of", *arms]))) == ["7 -> 0"]


def test_a_case_past_the_limit_on_steps_is_left_alone(monkeypatch):
    text = "f (x : (Bit, Bit)) = case x of (0, _) -> 0; (_, 0) -> 1; (1, 1) -> 2; _ -> 3"
    assert marked(module_of(text)) == ["_ -> 3"]
    monkeypatch.setattr(usefulness, "MAX_STEPS", 5)
    assert marked(module_of(text)) == []


@pytest.mark.parametrize(
    ("text", "operands"),
    [
        ("f (x : Float) = x == 1", "floats"),
        ("f x = x != 0.5", "floats"),
        ("f = [(1, 0.5)] == [(1, 0.5)]", "floats"),
        ("f = cis pi == -1", "complex numbers"),
        ("f m = m == identity 2", "matrices"),
        ("f n = n == 2", None),
        ("f a b = a == b", None),
        ("f (x : Float) = x <= 1", None),
        ("f (xs : [Float]) = xs == []", None),
        ("data Maybe a = None | Some a\nf (x : Maybe Float) = None != x", None),
    ],
)
def test_exact_comparisons(text, operands):
    module = module_of(text)
    assert len(marked(module, "exact-comparison")) == (1 if operands else 0)
    for lint in lints(module):
        assert f"compares {operands} exactly" in lint.message
        assert "`near`" in lint.advice and "`equivalent`" in lint.advice


def test_an_edit_lints_only_its_own_definition(monkeypatch):
    analysed, analyse = [], gathering._analysed

    def noting(typed):
        analysed.append(typed.definition.name.text)
        return analyse(typed)

    monkeypatch.setattr(gathering, "_analysed", noting)
    workspace, linter, text = Workspace(), Linter(), "f a = 1\ng b = %s\nh c = g 3"
    for version in (text % "2.5", "\n\n" + text % "22.5"):
        found = linter.lints(workspace.module(Source("test.lq", version)))
        assert [lint.location.text for lint in found] == ["a", "b", "c"]
    assert analysed == ["f", "g", "h", "g"]


def test_lints_after_any_edits_are_those_of_a_fresh_start(tmp_path):
    (tmp_path / "lib.lq").write_text(LIBRARY, encoding="utf-8")
    choices = [
        ["", "import lib", "import lib (plus, minus, Angle)", "import lib (plus, minus, Angle)"],
        ["", "", "import lib as L", "import lib as L\nm = L.minus"],
        ["", "", "f : Angle -> Angle"],
        ["f x = 1", "f x = x", "f x = x", "f x = ?", "f x = 1\nf y = 2"],
        ["", "g = plus", "g y = (plus, f 1 == 1)", "h = plus"],
        ["", "", "plus = 1"],
    ]
    choose, workspace, linter, seen = random.Random(0), Workspace(), Linter(), set()
    lines = [choice[0] for choice in choices]
    for _ in range(300):
        line = choose.randrange(len(lines))
        lines[line] = choose.choice(choices[line])
        source = Source("main.lq", "\n".join(lines), tmp_path / "main.lq")
        found = linter.lints(workspace.module(source))
        assert repr(found) == repr(lints(Workspace().module(source))), source.text
        seen |= {type(lint.problem).__name__ for lint in found}
    assert seen == {"UnusedVariable", "UnusedImport", "UnusedImportedName", "ExactComparison"}


def test_a_file_has_a_limited_number_of_lints():
    module = module_of("".join(f"f{k} x{k} = 1\n" for k in range(MAX_LINTS + 1)))
    assert marked(module) == [f"x{k}" for k in range(MAX_LINTS)]


def test_the_prelude_and_other_notations_have_none():
    assert lints(Workspace().module(read_source(ROOT / "lambdaq/stdlib/prelude.lq"))) == []
    funq = Workspace().module(Source("test.fq", "f : Bit -o Bit\nf x = 0\n"))
    assert (diagnose(funq), lints(funq)) == ((), [])
