"""However a file is damaged, it gets diagnostics and nothing worse."""

import random
import re
import subprocess
import sys

import pytest
from support import ROOT

from lambdaq.base.source import Source
from lambdaq.checker.types import unification
from lambdaq.checker.types.terms import open_parts, parts
from lambdaq.ide.implied import discard_hints, implied_inlays
from lambdaq.program import Program
from lambdaq.workspace.diagnostics import diagnose, errors_in
from lambdaq.workspace.entries import entry_module
from lambdaq.workspace.files import Workspace

FOLDERS = (ROOT / "examples/notations", ROOT / "tests/programs/dialects")
PATHS = sorted(path for folder in FOLDERS for path in folder.iterdir())
STRAYS = ["{-", "-}", "\0", "\ud800", "\n", "\r", "_", "~", "λ", "9" * 400, "!", "(", ")", ";", "."]
ROUNDS = 30


def damaged(text, chance):
    words = re.findall(r"\w+|\s+|[()]|[^\w\s()]+", re.sub(r"--.*\n", "", text))
    if chance.random() < 0.2:
        return text[: chance.randrange(len(text))]
    for _ in range(chance.randint(1, 3)):
        at = chance.randrange(len(words))
        other = chance.choice(STRAYS if chance.random() < 0.3 else words)
        words[at : at + chance.randint(0, 3)] = chance.choice([[], [other], [" ", other, " "]])
    return "".join(words)


def summary(module):
    return [(repr(d), d.location.end) for d in (*diagnose(module), *discard_hints(module))]


@pytest.mark.parametrize("path", PATHS, ids=lambda path: path.name)
def test_a_damaged_file_is_checked_as_a_fresh_one_is(path):
    text, chance, workspace = (
        path.read_text(encoding="utf-8"),
        random.Random(path.name),
        Workspace(),
    )
    faulty = 0
    for _ in range(ROUNDS):
        source = Source(path.name, damaged(text, chance))
        module = workspace.module(source)
        assert summary(module) == summary(Workspace().module(source)), source.text
        program = Program(module)
        faulty += bool(program.diagnostics)
        for found in (*program.diagnostics, *implied_inlays(module)):
            assert 0 <= found.location.start <= found.location.end <= len(source.text)
        # What is added to an entry to run it must bring no error of its own.
        for entry in ("main", damaged(text, chance)[-40:]):
            assert {d.file for d in errors_in(diagnose(entry_module(module, entry)))} <= {"<entry>"}
    assert faulty > ROUNDS // 2


LONG = 600


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("long.fq", "main : QBit main = " + "X $ " * LONG + "new 1"),
        ("lets.fq", "main : Bit main = " + "let (a, b) = (1, new 0) in " * LONG + "a"),
        ("long.sg", "id x := x\nmain := let q = ~1 in " + "let q = id q in " * LONG + "q"),
        ("else.fq", "main : Bit main = " + "if 0 then 0 else " * LONG + "1"),
        ("compose.sg", "id x := x\nmain := (" + "id ∘ " * LONG + "id) ~1"),
        ("long.lq", "fun main = run q <- gate init1 (); " + "q <- gate X q; " * LONG + "output q"),
    ],
    ids=lambda value: value[:7],
)
def test_a_long_definition_runs(name, text):
    assert Program(Workspace().module(Source(name, text))).run(shots=1).counts == {"1": 1}


def test_a_wide_tuple_is_checked_without_going_over_each_level_again(monkeypatch):
    visited = []
    monkeypatch.setattr(
        unification, "open_parts", lambda type_: visited.extend(parts(type_)) or open_parts(type_)
    )
    module = Workspace().module(Source("a.sg", f"main := ({', '.join(['~0'] * 1000)})"))
    assert not diagnose(module)
    assert 1000 < len(visited) < 20_000


@pytest.mark.parametrize(
    ("name", "heading"), [("a.fq", "a : T a = "), ("a.sg", "a := "), ("a.lq", "fun a = ")]
)
def test_deep_brackets_are_past_a_limit(name, heading):
    module = Workspace().module(Source(name, heading + "(" * 100_000))
    assert [d.code for d in diagnose(module)] == ["limit"]


@pytest.mark.parametrize(
    ("name", "line"),
    [
        ("a.fq", "f{0} : Bit f{0} = {1}"),
        ("a.sg", "f{0} := ~{1}"),
        ("a.lq", "fun f{0} = \\x{1} : Bool . true"),
    ],
)
def test_an_edit_costs_one_declaration(name, line):
    workspace, lines = Workspace(), [line.format(number, 0) for number in range(10)]
    before = workspace.module(Source(name, "\n".join(lines)))
    assert diagnose(before) == ()
    lines[4] = "-- A remark.\n" + line.format(4, 1)
    after = workspace.module(Source(name, "\n".join(lines)))
    assert (diagnose(after), after.groups_checked) == ((), 1)
    kept = {declared.parsed for declared in before.outline.declarations}
    assert sum(declared.parsed not in kept for declared in after.outline.declarations) == 1


def test_a_notation_is_loaded_only_for_a_file_that_needs_it():
    script = (
        "import sys, lambdaq; lambdaq.loads('main = 1').diagnostics;"
        "print([m for m in sys.modules if m.endswith(('funq', 'signe', 'lambda_q'))])"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "[]"
