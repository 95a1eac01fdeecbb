import re
from textwrap import dedent
from xml.etree import ElementTree

import pytest
from support import command, program

import lambdaq

SVG = "{http://www.w3.org/2000/svg}"
BELL = "main = CNOT (|+>, |0>)"
MIXED = """
    main =
      let (a, b, c) = TOFFOLI (|+>, |+>, |0>)
          (d, e) = SWAP (Ry 1 |0>, Rz (pi / 4) |1>)
          (c, xs) = control qft (c, [d, a])
          (xs, ys) = oracle (\\x -> [foldl xor 0 x]) (xs, [e])
          m = measure c
          n = measure (reset b |> H)
      in (if m && not n then adjoint qft (reverse xs) else map T xs, ys, m)
"""


def diagram(text):
    return dedent(text).strip("\n")


def test_gates_and_measurements():
    assert program(BELL).draw().text() == diagram("""
        q0 ──[H]─●─[M→b0]──
                 │
        q1 ──────⊕─[M→b1]──

        2 qubits, depth 3, 2 gates, 2 measurements
    """)


def test_a_tested_bit_has_a_wire_and_each_side_is_drawn():
    drawing = program("main a b = if measure a then X b else Z b").draw()
    assert drawing.text().startswith(
        diagram("""
            q0 ──[M→m0]──────────×─
                    ║            │
            q1 ─────╫────[X]─[Z]─×─
                    ║     ║   ║
                    ╚═════●═══○
        """)
    )


def test_a_box_numbers_its_ports_unless_they_run_downwards():
    loaded = program("main (a, b, c) = let [c, a] = qft [c, a] in (a, b, c)")
    assert (
        loaded.draw()
        .text()
        .startswith(
            diagram("""
            ~    ┌───────┐
            q0 ──┤1      ├─
                 │  qft  │
            q1 ────────────
                 │       │
            q2 ──┤0      ├─
                 └───────┘
        """).replace("~", " ")
        )
    )


@pytest.mark.parametrize(
    ("entry", "label"),
    [
        ("adjoint qft (qubits 2)", "qft†"),
        ("permute (\\x -> 3 - x) (qubits 2)", "permute"),
        ("phaseOracle (\\xs -> toInt xs == 1) (qubits 2)", "phaseOracle"),
        ("gate (identity 4) |00>", "matrix"),
        ("Rz (-3 * pi / 4) |0>", "[Rz(-3π/4)]"),
        ("control (phase (pi / 2)) (|+>, |0>)", "[S]"),
        ("reset |+>", "[|0⟩]"),
    ],
)
def test_labels(entry, label):
    assert label in program(BELL).draw(entry).text()


def test_the_counts_are_those_of_the_export():
    loaded = program("main = qubits 5 |> map H |> qft |> phaseOracle (\\xs -> toInt xs == 3)")
    drawing, circuit = loaded.draw(), loaded.to_qiskit()
    assert (drawing.qubits, drawing.depth) == (circuit.num_qubits, circuit.depth())
    assert drawing.gates == circuit.size() - 5


def test_the_depth_of_a_branch_is_that_of_its_longer_side():
    drawing = program("main = if measure |+> then H (T |0>) else X |0>").draw(reuse=False)
    assert (drawing.depth, drawing.gates) == (5, 4)


@pytest.mark.parametrize("unicode", [True, False])
@pytest.mark.parametrize("width", [24, 40, 80])
def test_wrapping_keeps_to_the_width_and_loses_nothing(width, unicode):
    drawing = program(MIXED).draw()
    wrapped, whole = (drawing.text(w, unicode=unicode) for w in (width, 1000))
    assert max(map(len, wrapped.split("\n"))) <= width
    assert wrapped.count("q0 ") > whole.count("q0 ") == 1
    assert [wrapped.count(sign) for sign in "[●@○"] == [whole.count(sign) for sign in "[●@○"]
    assert wrapped.isascii() != unicode


def test_a_long_circuit_is_cut_short_with_its_whole_counts():
    drawing = program("main = power 5000 H |0>").draw(depth=1)
    assert drawing.text().count("[H]") == 600
    assert drawing.text().endswith("5,000 gates, 1 measurement\ncut short after 600 operations")
    assert "cut short" in drawing.svg()


def wires_of(drawing):
    """What is on each wire of a diagram, by the wire's name."""
    rows = re.findall(r"^ *(q\d+|rest) (.*)", drawing.text(100_000), re.MULTILINE)
    return {name: re.sub("[─┼╫]+", " ", row).split() for name, row in rows}


def test_a_wide_circuit_shows_all_that_happens_to_some_qubits():
    drawing = program("f qs = qs |> map H |> at2 59 0 CNOT |> map T").draw("f", qubits=60)
    assert wires_of(drawing) == {
        "q0": ["[H]", "⊕", "[T]"],
        **{f"q{qubit}": ["[H]", "[T]"] for qubit in range(1, 47)},
        "q59": ["[H]", "●", "[T]"],
        "rest": [],
    }
    assert drawing.text().endswith('"rest" stands for 12 qubits; what acts only there is left out')


@pytest.mark.parametrize(
    ("entry", "sign", "hidden"),
    [
        # Each gate joins qubits that are far apart, and the first is on the last of them.
        ("\\qs -> foldl (\\r k -> at2 (127 - k) (63 - k) CNOT r) qs (range 0 64)", "⊕", 80),
        ("within qft (map (P 0.5))", "qft", 80),
        ("at 100 H", "H", 127),
        ("\\qs -> let c :: r = qs; (d, s) = control qft (c, r) in d :: s", "qft", 80),
    ],
)
def test_a_drawing_of_128_qubits_shows_gates_and_says_what_it_leaves_out(entry, sign, hidden):
    drawing = program("").draw(entry, qubits=128)
    assert sign in drawing.text()
    assert drawing.text(unicode=False).isascii()
    assert all(on_it for name, on_it in wires_of(drawing).items() if name != "rest")
    picture = ElementTree.fromstring(drawing.svg())
    texts = [text.text for text in picture.iter(f"{SVG}text")]
    assert {*wires_of(drawing)} <= {*texts}
    assert sign in texts or len(picture.findall(f"{SVG}circle")) == 48
    assert texts[-1] == drawing.text().splitlines()[-1]
    assert f"stands for {hidden} qubits" in texts[-1]


def test_what_reaches_a_hidden_qubit_ends_on_the_wire_for_the_rest():
    text = """
        pairs qs = foldl (\\r k -> at2 (2 * k) (2 * k + 1) CZ r) qs (range 0 24)
        main =
          let a :: b :: c :: qs = pairs (qubits 48)
              (d, a) = CNOT (|+>, a)
              (e, f, b) = TOFFOLI (|+>, |+>, b)
              c = when (measure d) Y c
              _ = (measure e, measure f)
          in a :: b :: c :: qs
        """
    wires = wires_of(program(text).draw(depth=1))
    assert [wires[name][1] for name in ("q0", "q1", "q2")] == ["⊕", "⊕", "[Y]"]
    assert wires["rest"] == ["●", "[…]", "[M→m0]"]


def test_boxes_too_large_to_open_are_counted_as_boxes():
    drawing = program(BELL).draw("qft", qubits=1000)
    assert drawing.gates == 1
    assert "each box is counted as one gate" in drawing.text()


def test_a_program_without_qubits():
    drawing = program("main = 3").draw()
    assert drawing.text() == "0 qubits, depth 0, 0 gates"
    assert ElementTree.fromstring(drawing.svg()).tag == f"{SVG}svg"


@pytest.mark.parametrize(
    ("entry", "heap", "garbage"),
    [
        ("X", 0, 0),
        ("main", 2, 0),
        ("\\(q : Qubit) -> share q", 1, 0),
        ("\\(q : Qubit) -> let (a, b) = share q; _ = discard b in a", 1, 1),
        ("when (measure |+>) X |0>", 2, 1),
    ],
)
def test_heap_and_garbage(entry, heap, garbage):
    drawing = program(BELL).draw(entry, reuse=False)
    assert (drawing.heap, drawing.garbage) == (heap, garbage)
    assert "heap" not in drawing.text()


def test_a_signe_file_shows_its_heap_and_garbage(tmp_path):
    (tmp_path / "first.sg").write_text("first (x, y) := x\nmain := first (~0, ~1)\n")
    assert lambdaq.load(tmp_path / "first.sg").draw().text().endswith("heap 2, garbage 1")


def test_the_svg_follows_the_page_and_needs_no_style():
    root = ElementTree.fromstring(program(MIXED).draw().svg())
    assert {e.get(paint, "none") for e in root.iter() for paint in ("fill", "stroke")} == {
        "none",
        "currentColor",
    }
    assert not any("style" in e.attrib or e.tag == f"{SVG}style" for e in root.iter())
    assert {"q4", "oracle", "qft†", "Rz(π/4)", "b0"} <= {e.text for e in root.iter(f"{SVG}text")}


def test_no_text_of_the_program_reaches_the_svg():
    loaded = program('data Ψ = A String | B\nψ = if measure |+> then A "]]><b>\x01\x1b&" else B')
    assert loaded.draw("ψ").svg() == program("main = measure |+>").draw().svg()
    ElementTree.fromstring(loaded.draw("ψ").svg())


def test_no_two_boxes_of_the_svg_overlap():
    root = ElementTree.fromstring(program(MIXED).draw().svg())
    boxes = [
        [float(e.get(k)) for k in ("x", "y", "width", "height")] for e in root.iter(f"{SVG}rect")
    ]
    assert len(boxes) > 15
    for k, (x, y, w, h) in enumerate(boxes):
        assert x + w < float(root.get("width")) and 0 < y < y + h < float(root.get("height"))
        assert not any(
            x < a + c and a < x + w and y < b + d and b < y + h for a, b, c, d in boxes[:k]
        )


def test_a_notebook_shows_a_drawing_and_a_histogram():
    loaded = program(BELL)
    drawing = loaded.draw()
    assert isinstance(drawing, lambdaq.Drawing)
    assert drawing._repr_svg_() == drawing.svg() in drawing._repr_html_()
    entry = 'if measure (Ry (pi / 3) |0>) then "<b>" else "&"'
    table = ElementTree.fromstring(loaded.distribution(entry)._repr_html_())
    assert ["".join(row.itertext()) for row in table.iter("tr")] == ['"&"0.75', '"<b>"0.25']
    assert [bar.get("style").split(";")[0] for bar in table.iter("div")] == [
        "width: 240.0px",
        "width: 80.0px",
    ]
    assert "10 (100.0%)" in loaded.run("|1>", shots=10)._repr_html_()
    assert "and 64 less likely" in loaded.distribution("map H (qubits 7)")._repr_html_()


def test_the_command_suits_the_terminal():
    text = "main = power 9 (Rx pi) |0>"
    done = command("draw", "-", "--depth", 1, stdin=text, COLUMNS="40", PYTHONIOENCODING="ascii")
    assert done.stdout.count("[Rx(pi)]") == 9
    assert max(map(len, done.stdout.split("\n"))) <= 40


def test_the_command_writes_svg_and_only_svg(tmp_path):
    source = tmp_path / "bell.lq"
    source.write_text(BELL)
    assert command("draw", source, "-o", tmp_path / "bell.svg").returncode == 0
    assert (tmp_path / "bell.svg").read_text(encoding="utf-8") == program(BELL).draw().svg()
    for wrong in (source, tmp_path / "absent" / "bell.svg"):
        assert command("draw", source, "-o", wrong).returncode == 2
    assert source.read_text() == BELL
