import random
import re

import pytest
from support import ROOT

from lambdaq.base.source import Source
from lambdaq.checker.types.printing import effect_of, show_scheme
from lambdaq.checker.types.shapes import fingerprint
from lambdaq.reports.excerpts import render
from lambdaq.workspace import groups
from lambdaq.workspace.diagnostics import diagnose
from lambdaq.workspace.files import Workspace

PROGRAMS = [
    path.read_text(encoding="utf-8")
    for folder in ("core", "errors", "control")
    for path in sorted((ROOT / "tests/programs" / folder).glob("*.lq"))
    if path.name != "imports.lq"
]
WORDS = [
    "measure",
    "H",
    "discard",
    "|0>",
    "1",
    "(",
    ")",
    "\n",
    "--",
    "{-",
    "-}",
    "=",
    ":",
    "->",
    "-o",
    "Qubit",
    "Bit",
    "a",
    "let",
    "in",
    "data",
    "?",
    "fail",
]


def edited(text, chance):
    lines, words = text.split("\n"), list(re.finditer(r"\w+|\S", text))
    line = chance.randrange(len(lines))
    kind = chance.randrange(6) if words else 0
    if kind == 0:
        lines.insert(line, chance.choice(chance.choice(PROGRAMS).split("\n")))
    elif kind == 1:
        del lines[line]
    elif kind == 2:
        lines.insert(chance.randrange(len(lines)), lines.pop(line))
    else:
        word = chance.choice(words)
        new = (chance.choice(WORDS), chance.choice(words)[0], "")[kind - 3]
        return text[: word.start()] + new + text[word.end() :]
    return "\n".join(lines)


def everything(module):
    schemes = {name: module.result(name).checked.scheme for name in module.outline.definitions}
    types = {name: (show_scheme(scheme), effect_of(scheme)) for name, scheme in schemes.items()}
    return [render(diagnostic) for diagnostic in diagnose(module)], types, sizes(module)


def sizes(module):
    """What callers, hover and the compiler are told of each definition's sizes."""
    found = {}
    for name in module.outline.definitions:
        result = module.result(name)
        rulings = (
            [(r.verdict, r.need.sentence("and")) for r in result.sizes.rulings()]
            if result.sizes
            else None
        )
        found[name] = fingerprint(result.meaning.sizes), rulings
    return found


@pytest.mark.parametrize("seed", range(24))
def test_checking_after_edits_equals_checking_afresh(seed, tmp_path):
    chance = random.Random(seed)
    library = PROGRAMS[seed % len(PROGRAMS)]
    users = [f"use{k} = {name}" for k, name in enumerate(re.findall(r"(?m)^([a-z]\w*) ", library))]
    texts = {
        "library": [library],
        "main": ["\n".join(["import library", *users, chance.choice(PROGRAMS)])],
    }
    workspace = Workspace()
    for _ in range(25):
        history = texts[chance.choice(list(texts))]
        # Going back to an earlier text keeps the files from decaying into nothing but errors.
        history.append(
            chance.choice(history) if chance.random() < 0.3 else edited(history[-1], chance)
        )
        fresh = Workspace()
        sources = [Source(name, past[-1], tmp_path / f"{name}.lq") for name, past in texts.items()]
        for source in sources:
            workspace.open(source)
            fresh.open(source)
        if chance.random() < 0.2:
            workspace.module(sources[1]).value("use0")
            continue
        for source in reversed(sources):
            assert everything(workspace.module(source)) == everything(fresh.module(source))


def resized(text, chance):
    """With another number, size or name of a size, and as a rule the same types."""
    spot = chance.choice(list(re.finditer(r"\b\d\b(?!>)|; [^]\n]*(?=])|\|0> :: |\bn\b", text)))
    if spot[0] == "n":
        return text[: spot.start()] + re.sub(r"\bn\b", "w", text[spot.start() :], count=3)
    others = {";": ["", "; 2", "; n", "; n + 1"], "|": ["", spot[0] * 2]}.get(spot[0][0], "0123")
    return text[: spot.start()] + chance.choice(others) + text[spot.end() :]


SIZED_LIBRARY = """
data Block = Block [Qubit; 3]
type Pair = [Qubit; 2]
width = 4
grow qs = |0> :: qs
fresh n = grow (qubits (n + 1))
signed : (n : Int) -> [Qubit; n + 2]
signed n = fresh n
plain : [Qubit] -> [Qubit]
plain qs = at 2 H (grow qs)
double qs = case qs of [] -> []; q :: rest -> q :: |0> :: double rest
"""
SIZED_MAIN = """
import library
a k = zip (fresh k) (signed k)
b () = Block (plain (qubits 2))
c : Pair -> [Qubit; 4]
c qs = double qs
d () = at width H (grow (c (qubits 2)))
e () = case measureAll (d ()) of [_, _, _, _, x] -> x
f : [Qubit; n] -> [Qubit; n + 1]
f qs = plain ?
"""


@pytest.mark.parametrize("seed", range(4))
def test_checking_after_edits_of_sizes_equals_checking_afresh(seed, tmp_path):
    chance, workspace, seen = random.Random(seed), Workspace(), set()
    texts = {"library": [SIZED_LIBRARY], "main": [SIZED_MAIN]}
    for _ in range(20):
        history = texts[chance.choice(["library", "library", "main"])]
        history.append(resized(chance.choice([history[0], history[-1]]), chance))
        fresh = Workspace()
        sources = [Source(name, past[-1], tmp_path / f"{name}.lq") for name, past in texts.items()]
        for source in sources:
            workspace.open(source)
            fresh.open(source)
        for source in reversed(sources):
            assert everything(workspace.module(source)) == everything(fresh.module(source))
        seen.add(tuple(everything(workspace.module(sources[1]))[0]))
    assert len(seen) > 5


@pytest.mark.parametrize(
    ("old", "new", "checked"),
    [
        ("a q = H q", "-- A new comment.\n\na q = H q", 0),
        ("a q = H q", "a q = X (H q)", 1),
        ("a q = H q", "a q = reset q", 3),
        ("d = 1", "d = 1\ne = d", 1),
    ],
)
def test_only_what_an_edit_can_change_is_checked_again(old, new, checked):
    text = "a q = H q\nb q = a q\nc = measure (b |0>)\nmain = c\nd = 1"
    workspace = Workspace()
    assert diagnose(workspace.module(Source("t", text))) == ()
    module = workspace.module(Source("t", text.replace(old, new)))
    assert diagnose(module) == ()
    assert module.groups_checked == checked


@pytest.mark.parametrize(
    "versions",
    [
        ["a = 1\na = |0>\nb = H a", "a = |0>\na = 1\nb = H a"],
        ["b q = H q", "b q = H q\nH q = measure q", "b q = H q"],
        ["a q = H q\nc q = a q\nb q = c q", "a q = reset (b q)\nc q = a q\nb q = c q"],
        ["b = a\nc = b", "b = a\nc = b\nd = 1", "b = a\nc = b\na = |0>"],
        [
            "type A = Int\nf : A\ng = f",
            "type A = Int\nf : A\ng = f\nh = 1",
            "type A = Bit\nf : A\ng = f",
        ],
    ],
)
def test_an_edit_reaches_definitions_whose_text_is_the_same(versions):
    workspace = Workspace()
    for text in versions:
        source = Source("t", text)
        assert everything(workspace.module(source)) == everything(Workspace().module(source))


@pytest.mark.internal_error
@pytest.mark.parametrize("signature", ["[a; n] -> [a; n]", "[a] -> [a]"])
def test_a_failure_of_the_size_pass_stays_with_its_definition(signature, monkeypatch, caplog):
    def check_sizes(group, written, sound=groups.check_sizes):
        return 1 / 0 if any(s.name == "cursed" for s in group) else sound(group, written)

    monkeypatch.setattr(groups, "check_sizes", check_sizes)
    text = f"cursed : {signature}\ncursed xs = xs\nlong : [Int; 1]\nlong = 1 :: cursed [] ++ [2]\n"
    found = diagnose(Workspace().module(Source("main.lq", text)))
    assert [(d.code, d.location.start > text.index("long")) for d in found] == [
        ("limit", False),
        ("bad-size", True),
    ]
    assert "ZeroDivisionError" in caplog.text
