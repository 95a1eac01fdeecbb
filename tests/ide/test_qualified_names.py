"""Every editor feature knows `import a as S` and `S.name`."""

import pytest
from support import CURSOR

from lambdaq.base.source import Source
from lambdaq.ide.actions import actions_at, edited
from lambdaq.ide.actions.neighbourhood import Neighbourhood
from lambdaq.ide.completion import complete
from lambdaq.ide.hints import hints
from lambdaq.ide.hover import hover
from lambdaq.ide.navigation import definition
from lambdaq.ide.rename import RenameError, renamable_at, rename, replaced
from lambdaq.ide.signatures import signature_help
from lambdaq.ide.tokens import tokens
from lambdaq.workspace.files import Workspace

IMPORT = "import shapes as S\n"
SHAPES = """\
data Shape = Dot | Line Int
unit = Line 1
grow : Int -> Shape -> Shape
grow _ shape = shape
"""


@pytest.fixture
def at(tmp_path):
    """The module and the offset, for text that follows the import unless it has its own."""
    (tmp_path / "shapes.lq").write_text(SHAPES)

    def at(marked):
        marked = marked if marked.startswith(("import", "--")) else IMPORT + marked
        source = Source("main", marked.replace(CURSOR, ""), tmp_path / "main.lq")
        return Workspace().module(source), marked.find(CURSOR)

    return at


def test_colours(at):
    module, _ = at("f : S.Shape\nf = S.grow 1 S.Dot T.x")
    text = module.source.text
    assert [f"{text[t.start : t.end]} {t.kind}" for t in tokens(module, 0, len(text))] == [
        *("shapes namespace", "S namespace", "f variable", "S namespace", "Shape type"),
        *("f variable", "S namespace", "grow function", "S namespace", "Dot enumMember"),
    ]


@pytest.mark.parametrize(
    ("marked", "replaces", "names"),
    [
        ("f = S.‸", "", {"Dot", "Line", "unit", "grow"}),
        ("f = (S.gr‸ 1)", "gr", {"Dot", "Line", "unit", "grow"}),
        ("f : Int -> S.‸", "", {"Shape"}),
        ("f s = case s of\n  S.D‸", "D", {"Dot", "Line"}),
        ("f (S.‸) = 1", "", {"Dot", "Line"}),
        ("f = T.‸", "", set()),
        ("f = qc.‸", "", set()),
        ("f = 1.‸", "", set()),
        ("f = 1 -- S.‸", "", set()),
        ("import shapes as ‸", "", set()),
        ("import std.‸", "", {"arithmetic", "states"}),
        ("import std.states (‸)", "", {"bell", "ghz", "w"}),
    ],
)
def test_completion_after_a_dot(at, marked, replaces, names):
    location, suggestions, _ = complete(*at(marked))
    assert (location.text, {s.name for s in suggestions}) == (replaces, names)


@pytest.mark.parametrize(("marked", "name"), [("f = un‸", "unit"), ("f : Sh‸", "Shape")])
def test_completion_supplies_the_qualifier(at, marked, name):
    names = {s.name for s in complete(*at(marked)).suggestions}
    assert names & {name, f"S.{name}"} == {f"S.{name}"}


@pytest.mark.parametrize(
    ("marked", "code"),
    [
        ("f = S.gr‸ow", "S.grow : Int -> S.Shape -> S.Shape"),
        ("‸f = [S.unit]", "f : [S.Shape; 1]"),
        ("f ‸s = S.grow 1 s", "s : S.Shape"),
        ("f = S.grow 1 ‸?", "? : S.Shape"),
        (IMPORT + "import shapes (Shape)\n‸f = S.unit", "f : Shape"),
        (IMPORT + "import shapes\ndata Shape = Own\n‸f = (unit, Own)", "f : (S.Shape, Shape)"),
    ],
)
def test_hover_writes_types_as_the_file_would(at, marked, code):
    assert hover(*at(marked)).description.code == code


def test_hints_and_signature_help(at):
    module, offset = at("f = let s = S.unit in S.grow 1 ‸s")
    assert [hint.label for hint in hints(module, 0, 99)] == [": S.Shape", "  -- f : S.Shape"]
    description, parameters, active = signature_help(module, offset)
    assert description.code[slice(*parameters[active])] == "S.Shape"


@pytest.mark.parametrize(
    ("marked", "file", "text"),
    [
        ("f = S.‸unit", "shapes.lq", "unit"),
        ("f : S.Sh‸ape", "shapes.lq", "Shape"),
        ("f (S.Li‸ne n) = n", "shapes.lq", "Line"),
        ("f = ‸S.unit", "main.lq", "S"),
        ("import std.states as S\nf = S.‸ghz", "states.lq", "ghz"),
    ],
)
def test_definition(at, marked, file, text):
    found = definition(*at(marked))
    assert (found.source.short_name, found.text) == (file, text)
    assert file != "main.lq" or found.start == IMPORT.index("S")


def renamed(module, offset, new):
    edits = rename(module, renamable_at(module, offset), new)
    return replaced(module.source.text, [e for e in edits if e.location.source is module.source])


@pytest.mark.parametrize(
    ("marked", "new", "after"),
    [
        (
            "f : S.Shape -> Qubit\nf (‸S.Line _) = S |0>",
            "Sh",
            "import shapes as Sh\nf : Sh.Shape -> Qubit\nf (Sh.Line _) = S |0>",
        ),
        ("import shapes as ‸S\nf = H S.unit", "H", "import shapes as H\nf = H H.unit"),
        (
            "f = case ‸S.unit of S.Dot -> 1\n                   S.Line _ -> 2",
            "Sh",
            "import shapes as Sh\nf = case Sh.unit of Sh.Dot -> 1\n"
            "                    Sh.Line _ -> 2",
        ),
        ("unit = 1\nf one = (S.‸unit, unit)", "one", IMPORT + "unit = 1\nf one = (S.one, unit)"),
        ("‸unit = S.unit", "one", IMPORT + "one = S.unit"),
        ("f : S.‸Shape\nf = S.Dot", "Form", IMPORT + "f : S.Form\nf = S.Dot"),
    ],
)
def test_rename(at, marked, new, after):
    assert renamed(*at(marked), new) == after


@pytest.mark.parametrize(
    ("marked", "new", "reason"),
    [
        ("f = ‸S.unit", "s", "capital"),
        ("f = ‸S.unit", "A.B", "cannot be a name"),
        ("import shapes as T\nimport shapes as ‸S", "T", "another import"),
        ("f = (‸S.unit, T.unit)", "T", "capture"),
        ("f = S.‸unit\nS.unit = 1", "one", "an error hides"),
        ("import std.states\nf = ‸bell", "pair", "ships with lambdaQ"),
    ],
)
def test_rename_is_refused(at, marked, new, reason):
    with pytest.raises(RenameError, match=reason):
        renamed(*at(marked), new)


@pytest.mark.parametrize(
    ("marked", "title", "written"),
    [
        ("‸f = S.unit", "Add the signature", IMPORT + "f : S.Shape\n"),
        ("f = S.grow 1 ‸other", "Define", "other : S.Shape\n"),
        ("f s = S.grow 1 ‸?next", "Extract", "-> S.Shape\n"),
        ("f : S.Shape -> Int\nf s = ‸?", "Split", "  S.Dot -> ?\n  S.Line n -> ?"),
        ("f s = ‸case s of\n  S.Dot -> 1", "Add the missing", "  S.Line n -> ?"),
        ("f n = ‸case n of\n  -1 -> 1", "Add the missing", "  -1 -> 1\n  _ -> ?"),
        ("f : S.Shape\nf = ‸?", "Fill", IMPORT + "f : S.Shape\nf = S."),
        ("f = ‸unit", "Change to", "f = S.unit"),
        ("f = S.‸unti", "Change to", "f = S.unit"),
        ("f = ‸Q.ghz 3", "Import `std.states` as `Q`", IMPORT + "import std.states as Q\n"),
        ("f = ‸ghz 3", "Import `ghz`", IMPORT + "import std.states (ghz)\n"),
    ],
)
def test_actions(at, marked, title, written):
    module, offset = at(marked)
    offered = actions_at(module, offset, offset, Neighbourhood(Workspace()))
    action = next(action for action in offered if action.title.startswith(title))
    assert written in edited(module.source.text, action.edits)
