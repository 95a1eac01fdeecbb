"""Calls as boxes in a drawing."""

import re
import unicodedata
from xml.etree import ElementTree

import pytest
from support import ROOT, command, program

import lambdaq

LIBRARY = """
data Mode = Fast Int | Slow
pair = at2 0 1 CNOT >> at 1 T
shift n mode angle qs = qs |> pair |> at 0 (Rz angle)
twice f = f >> f
flip q = X q
both q = T (H q)
"""


def labels(drawing):
    """What is written on the gates and in the boxes, from the left."""
    lines = drawing.text(10_000).split("\n")[:-2]
    found = [
        m for line in lines for m in re.finditer(r"\[(?!M)(.+?)\]|[│┤]\d? +(\S.*?) +[│├]", line)
    ]
    return [m[1] or m[2] for m in sorted(found, key=lambda m: m.start()) if m[0].strip("│ ")]


@pytest.mark.parametrize(
    ("entry", "wanted"),
    [
        ("shift (-3) (Fast 2) 0.12345 [|+>, |0>]", ["H", "shift (-3) (Fast 2) 0.123"]),
        ('shift [1, 2] "<b>" 1 [|+>, |0>]', ["H", 'shift [1, 2] "<b>" 1']),
        ("shift (range 0 99) (\\x -> x + 1) 1 [|+>, |0>]", ["H", "shift … … 1"]),
        ("adjoint pair [|+>, |0>]", ["H", "pair†"]),
        ("twice pair [|+>, |0>]", ["H", "twice pair"]),
        ("flip |+>", ["H", "X"]),
        ("both |0>", ["H", "T"]),
        ("power (10 ^ 12) both |0>", ["both ×1,000,000,000,000"]),
        ("power 3 (both >> Rx pi) |0>", ["(both >> Rx(π)) ×3"]),
        ("power 3 (H >> T >> H >> S) |0>", ["loop ×3"]),
        ("for (range 0 50) (\\_ -> both) |0>", ["both ×50"]),
    ],
)
def test_a_call_is_a_box_with_its_name_and_classical_arguments(entry, wanted):
    assert labels(program(LIBRARY).draw(entry)) == wanted


@pytest.mark.parametrize(
    ("options", "wanted"),
    [
        ({}, ["twice both ×2"]),
        ({"depth": 1}, ["twice both", "twice both"]),
        ({"depth": 2}, ["both ×2", "both ×2"]),
        ({"depth": 3}, ["both"] * 4),
        ({"depth": 4}, ["H", "T"] * 4),
        ({"boxes": ["twice both ×2", "twice both"]}, ["both ×2", "both ×2"]),
        ({"boxes": ["both"]}, ["twice both ×2"]),
        ({"optimise": True}, ["H", "T"] * 4),
    ],
)
def test_boxes_are_opened_by_level_or_by_label(options, wanted):
    drawing = program(LIBRARY).draw("power 2 (twice both) |0>", **options)
    assert labels(drawing) == wanted


def test_a_loop_that_moves_its_qubits_opens_to_the_same_gates():
    loaded = program("turn (x :: rest) = rest ++ [T x]\nmain = power 7 turn (qubits 3)")
    wires = loaded.draw(depth=9).text(1000).split("\n")[0:5:2]
    assert [wire.count("[T]") for wire in wires] == [3, 2, 2]
    # The result starts with what was the second qubit.
    assert [re.search(r"b\d", wire)[0] for wire in wires] == ["b2", "b0", "b1"]


def test_a_vast_loop_opens_as_far_as_is_drawn():
    text = program(LIBRARY).draw("power (10 ^ 12) both |0>", depth=2).text()
    assert text.count("[H]") == 300
    assert "cut short" in text


def test_the_examples_show_their_own_names():
    assert "diffuse" in labels(lambdaq.load(ROOT / "examples" / "grover.lq").draw())
    shor = command("draw", ROOT / "examples" / "shor.lq", "-e", "attempt 7 15", COLUMNS="200")
    assert re.findall(r"multiply \d+ \d+", shor.stdout) == ["multiply 15 7", "multiply 15 4"]


@pytest.mark.parametrize("options", [{"depth": -1}, {"depth": 1.5}, {"boxes": "both"}])
def test_bad_options_are_refused(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        program(LIBRARY).draw("both |0>", **options)


def groups(drawing):
    return list(ElementTree.fromstring(drawing.svg()).iter("{http://www.w3.org/2000/svg}g"))


def test_the_svg_says_what_opens_each_box_and_where_it_is_written_but_names_no_file(tmp_path):
    (file := tmp_path / "boxes.lq").write_text(LIBRARY)
    entry = "[|+>, |0>] |> power 5 pair |> at 0 both |> power 2 (pair >> at 0 H) |> adjoint pair"
    drawing = lambdaq.load(file).draw(entry)
    places = [source.file_and_line[-10:] for source in drawing.sources]
    assert places == ["boxes.lq:3", "boxes.lq:7"]
    assert [(group.get("data-box"), group.get("data-source")) for group in groups(drawing)] == [
        ("pair ×5", "0"),
        ("both", "1"),
        ("(pair >> H) ×2", None),
        ("pair†", "0"),
    ]
    assert "boxes.lq" not in drawing.svg() and tmp_path.name not in drawing.svg()


def terminal_columns(text):
    visible = [c for c in text if not unicodedata.combining(c)]
    return len(visible) + sum(unicodedata.east_asian_width(c) == "W" for c in visible)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("f", "量子 😀"),
        ("f", "e\u0301x\u0301"),
        ("f", "</g>&'<a b=\\\"c"),
        ("f", "\x1b[2J\u202e\uffff"),
        ("long" * 50, ""),
        ("f" + "量" * 50, "子"),
        ("fg" + "量" * 50, "子"),
    ],
)
def test_no_label_breaks_a_drawing(name, text):
    loaded = program(
        f"{name} s f x = f (f x)\n"
        f'main = ({name} "{text}" (H >> T) |0>, {name} "{text}" CNOT (|0>, |0>))'
    )
    drawing = loaded.draw()
    for unicode in (True, False):
        lines = drawing.text(1000, unicode=unicode).split("\n")[:-2]
        assert all(line.isprintable() and (unicode or line.isascii()) for line in lines)
        assert len({terminal_columns(line) for line in lines if line.startswith("q")}) == 1
        assert len({terminal_columns(line) for line in lines if line.startswith(" ")}) == 1
    assert max(map(terminal_columns, drawing.text(80).split("\n"))) <= 80
    opened = loaded.draw(boxes=[group.get("data-box") for group in groups(drawing)])
    assert (len(groups(drawing)), groups(opened)) == (2, [])
