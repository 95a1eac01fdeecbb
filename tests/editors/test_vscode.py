"""Real VS Code with the packed extension and the real server, driven by mouse and keys."""

import json
import re
import shutil
import sys
from xml.etree import ElementTree

import pytest
from editors.common import (
    BOXES,
    CIRCUIT,
    CLONES,
    FOLLOWED,
    GOALS,
    HOLES,
    MARKUP,
    SOUND,
    TESTS,
    TOOLS,
    TRIANGLE,
    assert_fits_a_line,
    counted_server,
)
from editors.typed import PROGRAMS, TUTORIAL, keystrokes, written
from editors.workbench import Workbench, chromium, code_server, installed_extension
from playwright.sync_api import expect
from support import ROOT

import lambdaq

UNCOLOURED = re.compile(r"\bmtk1\b")
FILES = {
    "pair.lq": CLONES,
    "sound.lq": SOUND,
    "markup.lq": f'main = "{MARKUP}"\nshare n = 1 + ratio n 0\nratio a b = div a b\n',
    "edited.lq": "main = measure (H |0>)\n",
    "circuit.qasm": CIRCUIT,
    "empty.lq": "",
    "snippets.lq": "",
    "tutorial.lq": "",
    "kets.lq": "",
    "steady.lq": "main = measure (H |0>)\n",
    "gates.lq": "flip q = X q\n",
    "importer.lq": "import gates\n\nmain = flip |0>\n",
    **{f"{name}.lq": "" for name in PROGRAMS},
    **FOLLOWED,
    **GOALS,
    **BOXES,
    "holes.lq": HOLES,
    "stepped.lq": "main =\n  let (a, b) = CNOT (H |0>, |0>)\n      x = measure a\n"
    "  in (x, measure b)\n",
    "tested.lq": TESTS,
    "turn.lq": "turn : Unitary Qubit\nturn = ?\n\n"
    "testTurn = equivalent 1 (map turn) (gate [[0, 1], [i, 0]])\n",
    "closed.lq": "testElsewhere = 1 == 1\n",
    "device.lq": TRIANGLE,
    "funq.fq": "main : Bit\nmain = measure (X (new 0))\n",
    "signe.sg": "main := if° ~0 then ~0 else ~1\n",
    "lambda-q.lq": "fun main = / () : One .\n  a <- gate init1 (); output a\n",
}


@pytest.fixture(scope="module")
def browser():
    with chromium() as launched:
        yield launched


@pytest.fixture(scope="module")
def extensions(browser, tmp_path_factory):
    return installed_extension(tmp_path_factory.mktemp("installer"))


@pytest.fixture(scope="module")
def window(browser, extensions, tmp_path_factory):
    folder = tmp_path_factory.mktemp("project")
    (folder / ".vscode").mkdir()
    (folder / ".vscode" / "settings.json").write_text("{}")
    for name, text in FILES.items():
        (folder / name).write_text(text, encoding="utf-8")
    with code_server(tmp_path_factory.mktemp("home"), extensions) as address:
        workbench = Workbench(browser, address, folder / "sound.lq")
        expect(workbench.lens("Run")).to_be_visible()
        yield workbench
        workbench.page.close()


def column(panel, number):
    return panel.locator(f"tbody tr > :nth-child({number})")


def evaluate(panel, entry):
    panel.get_by_label("Entry").fill(entry)
    panel.get_by_label("Entry").press("Enter")


def test_openqasm_is_converted_to_a_new_program(window):
    window.open("circuit.qasm")
    window.command("lambdaQ: Convert OpenQASM to lambdaQ")
    # The page holds an inlay hint as part of its line, from whenever it arrives.
    line = re.compile(r"let\sanc0(:\sQubit)?\s=\sX\sanc0")
    expect(window.code.locator(".view-lines")).to_contain_text(line)
    expect(window.lens("Run")).to_be_visible()
    window.command("View: Revert and Close Editor")


def test_squiggle_hover_fix_and_run(window):
    window.open("pair.lq")
    page = window.page
    squiggle = window.code.locator(".squiggly-error")
    expect(squiggle).to_have_count(1)
    page.keyboard.press("F8")
    expect(page.locator(".marker-widget")).to_contain_text("used-twice")
    page.keyboard.press("Escape")

    # F8 has put the cursor where the squiggle starts, so this mends the file only if that is right.
    page.keyboard.press("Delete")
    page.keyboard.type("|0>")
    expect(squiggle).to_have_count(0)

    # By keys, because inlay hints may yet move the text from under the mouse.
    for key in ["ArrowLeft"] * len("NOT (H ψ, |0>") + ["Control+k", "Control+i"]:
        page.keyboard.press(key)
    hover = page.locator(".monaco-hover:visible:not(.workbench-hover)")
    expect(hover).to_contain_text("CNOT : Unitary (Qubit, Qubit)")
    page.keyboard.press("Escape")

    window.lens("Run").click()
    panel = window.panel()
    expect(column(panel, 1)).to_have_text(["00", "11"])
    expect(column(panel, 5)).to_have_text(["50.00%", "50.00%"])
    assert sum(int(count) for count in column(panel, 3).all_inner_texts()) == 1024

    panel.get_by_label("Shots").fill("10")
    panel.get_by_role("button", name="Run again").click()
    expect(panel.locator("main")).to_contain_text("10 shots")
    assert sum(int(count) for count in column(panel, 3).all_inner_texts()) == 10


def test_noisy_counts_stand_beside_the_clean_ones(window):
    window.open("sound.lq")
    window.lens("Run").click()
    panel = window.panel()
    expect(panel.locator("main")).to_contain_text("1,024 shots")
    for wrong in ("1.5", "-0.1", "1%"):
        panel.get_by_label("Noise").fill(wrong)
        expect(panel.get_by_role("alert")).to_contain_text("a probability from 0 to 1")

    # Two of the three errors flip the qubit.
    panel.get_by_label("Noise").fill("0.3")
    evaluate(panel, "X |0>")
    expect(column(panel, 1)).to_have_text(["0", "1"])
    expect(panel.get_by_role("alert")).to_be_hidden()
    expect(column(panel, 6).locator(".clean")).to_have_text(["0.00%", "100.00%"])
    expect(column(panel, 6).locator(".noisy")).to_have_text(["20.00%", "80.00%"])
    texts = column(panel, 4).locator("div div").all_inner_texts()
    counts = [int(text.replace(",", "")) for text in texts]
    widths = [bar.bounding_box()["width"] for bar in panel.locator(".bar").all()]
    assert widths == pytest.approx([max(widths) * count / 1024 for count in counts], abs=1)

    panel.get_by_label("Noise").fill("")
    evaluate(panel, "X |0>")
    expect(column(panel, 1)).to_have_text(["1"])


def test_state_matrix_and_qasm(window):
    window.open("sound.lq")
    window.lens("State", 1).click()
    expect(column(window.panel(), 2)).to_have_text(["0.7071", "0.7071i"])
    expect(column(window.panel(), 5)).to_have_text(["0", "π/2"])

    evaluate(window.panel(), "encode 100 1")
    ket = column(window.panel(), 1).get_by_text(f"|{1:0100}⟩")
    assert ket.evaluate("e => e.scrollWidth <= e.clientWidth && e.scrollHeight <= e.clientHeight")

    window.lens("QASM").click()
    expect(window.beside.locator(".view-lines")).to_contain_text("cx q[0], q[1];")
    window.command("lambdaQ: Show QIR")
    expect(window.beside.locator(".view-lines")).to_contain_text("@ENTRYPOINT__main")

    window.go_to_line(6)
    window.command("lambdaQ: Show Matrix")
    expect(window.panel().locator("td")).to_have_text(["0", "−i", "i", "0"])


def test_a_circuit_follows_the_theme_and_the_file_and_can_be_saved(window):
    window.open("edited.lq")
    window.lens("Circuit").click()
    drawing = window.panel().locator("svg")
    expect(drawing.get_by_text("H", exact=True)).to_be_visible()

    on_light = drawing.evaluate("svg => getComputedStyle(svg).color")
    window.page.emulate_media(color_scheme="dark")
    expect(drawing).not_to_have_css("color", on_light)

    window.go_to_line(1)
    window.page.keyboard.insert_text(" |> new |> Y")
    expect(drawing.get_by_text("Y", exact=True)).to_be_visible()

    window.panel().get_by_role("button", name="Save as SVG").click()
    expect(window.page.locator(".quick-input-box input")).to_have_value(re.compile("edited.svg$"))
    window.page.get_by_role("button", name="OK", exact=True).click()
    window.page.locator(".explorer-folders-view").get_by_text("edited.svg").wait_for()
    assert "Y" in ElementTree.parse(window.folder / "edited.svg").getroot().itertext()


def test_costs_and_boxes(window):
    window.open("boxes.lq")
    keys, panel = window.page.keyboard, window.panel()
    position = window.page.locator("[id='status.editor.selection']")
    window.lens("2 qubits · 0 Toffoli · 20k T").click()
    expect(column(panel, 1)).to_have_text(["in all", "main", "inner", "outer"])
    expect(column(panel, 4)).to_have_text(["20,001", "20,001", "1", "1"])

    def button(name):
        return panel.get_by_role("button", name=name, exact=True)

    outer, inner = button("Open outer"), button('Open inner "<b>量子"')
    window.lens("Circuit", 1).click()
    expect(outer).to_have_css("cursor", "pointer")
    outer.click(modifiers=["Control"])
    expect(position).to_have_text("Ln 2, Col 7")
    outer.click()
    expect(inner).to_be_visible()
    expect(panel.locator("b")).to_have_count(0)

    window.go_to_line(3)
    keys.insert_text(" |> at 1 Y |> power 10000 (at 1 T)")
    expect(panel.locator("svg").get_by_text("Y", exact=True)).to_be_visible()
    expect(window.lens("2 qubits · 0 Toffoli · 30k T")).to_be_visible()
    expect(window.code.locator(".monaco-editor.focused")).to_be_visible()
    inner.press("Enter")
    expect(button("Close all")).to_be_visible()
    keys.press("Backspace")
    expect(inner).to_be_focused()
    keys.press("Control+Enter")
    expect(window.code.locator(".tab.active")).to_contain_text("layers.lq")
    expect(position).to_have_text("Ln 2, Col 7")
    button("Close outer").click()
    expect(outer).to_be_visible()


def test_results_follow_the_file_and_its_imports(window):
    window.open("whole.lq")
    keys, panel = window.page.keyboard, window.panel()
    result = panel.locator("main")
    window.lens("Run").click()
    expect(column(panel, 1)).to_have_text(["1"])
    window.go_to_line(3)
    keys.insert_text(" |> nothing")
    expect(panel.locator("summary")).to_contain_text("Out of date: there is no name nothing")
    expect(result).to_have_css("opacity", "0.4")
    expect(column(panel, 1)).to_have_text(["1"])
    keys.press("Control+Backspace")
    keys.insert_text("(\\q -> (q, spun 1))")
    expect(panel.get_by_role("button", name="Cancel")).to_be_visible()
    for key in ("ArrowLeft", "ArrowLeft", "Backspace", "0", "End"):
        keys.press(key)
    expect(column(panel, 1)).to_have_text(["10"])
    expect(result).to_have_css("opacity", "1")
    expect(panel.locator("summary")).to_have_count(0)

    window.lens("QASM").click()
    qasm = window.beside.locator(".view-lines")
    expect(qasm).to_contain_text("x q[0];")
    (window.folder / "parts.lq").write_text("part q = nothing q\n")
    expect(qasm.get_by_text("OPENQASM")).to_have_css("opacity", "0.4")
    (window.folder / "parts.lq").write_text("part q = H q\n")
    expect(qasm).to_contain_text("h q[0];")
    expect(qasm.get_by_text("OPENQASM")).to_have_css("opacity", "1")

    # The run was out of sight meanwhile.
    window.beside.get_by_role("tab", name="Run: whole.lq").click()
    expect(column(panel, 1)).to_have_text(["00", "10"])
    window.lens("State").click()
    expect(column(panel, 2)).to_have_text(["0.7071", "0.7071"])
    (window.folder / "parts.lq").write_text("part q = Y q\n")
    expect(column(panel, 2)).to_have_text(["i"])


def test_the_goal_view_follows_the_cursor_by_keys_alone(window):
    window.open("goals.lq")
    page, keys, panel = window.page, window.page.keyboard, window.panel()
    sphere = panel.get_by_role("img", name="Bloch sphere")

    def press(*each):
        for key in each:
            keys.press(key)

    press("Control+k", "g")
    expect(panel.locator("main")).to_contain_text("Put the cursor in a definition")
    press("ArrowDown", "End")
    expect(panel.locator("h1")).to_have_text("turn after quarter")
    expect(column(panel, 5)).to_have_text(["0", "π/2"])
    expect(sphere).to_have_accessible_name("Bloch sphere of it: |+i⟩")
    assert float(sphere.locator(".tip").get_attribute("cx")) > 0
    press("Alt+.")
    expect(panel.get_by_role("status")).to_have_text("Call 2 of 2")
    expect(column(panel, 5)).to_have_text(["0", "−π/2"])
    assert float(sphere.locator(".tip").get_attribute("cx")) < 0

    keys.insert_text(" |> S")
    expect(sphere).to_have_accessible_name("Bloch sphere of it: |+⟩")
    (window.folder / "turns.lq").write_text("quarter q = adjoint S q\n")
    expect(sphere).to_have_accessible_name("Bloch sphere of it: |−⟩")
    previous = panel.get_by_role("button", name="Previous call")
    previous.press("Enter")
    expect(sphere).to_have_accessible_name("Bloch sphere of it: |+⟩")
    expect(previous).to_be_focused()

    press("Shift+Tab", "Enter")
    expect(page.locator(".quick-input-list")).to_contain_text("Automatic")
    keys.insert_text("turn |->")
    press("Enter")
    expect(sphere).to_have_accessible_name("Bloch sphere of it: |1⟩")

    # That entry does not get to the hole, so a test serves.
    window.command("View: Focus First Editor Group")
    expect(window.code.locator(".monaco-editor.focused")).to_be_visible()
    press("Alt+n")
    expect(panel.locator("dd:has(var)")).to_have_text(
        ["? : (Qubit, Qubit)", "a : Qubit", "b : Qubit", f'label : String = "{MARKUP}"']
    )
    expect(panel.locator("img")).to_have_count(0)
    expect(column(panel, 1)).to_have_text(["|00⟩", "|11⟩"])
    expect(panel.get_by_role("group", name="Entangled", exact=True).locator("code")).to_have_text(
        ["a", "b"]
    )
    press("Control+k", "Shift+g")
    expect(page.locator(".quick-input-list")).to_contain_text("testJoin")
    press("Escape")

    # `a`, `b` and six of these have spheres.
    expect(window.code.locator(".monaco-editor.focused")).to_be_visible()
    keys.insert_text("let qs = qubits 30 in ?")
    expect(panel.locator("fieldset > code")).to_have_text(["qs[6], …, qs[29]"])


def test_keys_go_from_hole_to_hole(window):
    window.open("holes.lq")
    expect(window.code.locator(".squiggly-warning")).to_have_count(3)
    keys, position = window.page.keyboard, window.page.locator("[id='status.editor.selection']")
    first, second, third = "Ln 1, Col 23 (1 s", "Ln 1, Col 25 (5 s", "Ln 4, Col 9 (1 s"
    for place in (first, second, third, first):
        keys.press("Alt+n")
        expect(position).to_contain_text(place)
    keys.press("Shift+Alt+n")
    expect(position).to_contain_text(third)


def test_text_stays_text_and_a_run_can_be_cancelled(window):
    window.open("markup.lq")
    window.lens("Run").click()
    panel = window.panel()
    expect(column(panel, 1)).to_have_text([f'"{MARKUP}"'])
    evaluate(panel, "(fail main : Int)")
    expect(panel.get_by_role("alert")).to_contain_text(MARKUP)
    expect(panel.locator("img")).to_have_count(0)
    evaluate(panel, "share 4")
    expect(panel.get_by_role("alert")).to_contain_text("called from here")
    ran = panel.locator("body").evaluate(
        """body => {
            body.append(Object.assign(document.createElement("script"), { text: "ran = true" }));
            return "ran" in window;
        }"""
    )
    assert not ran

    evaluate(panel, "let spin n = spin n in (spin 0 : Int)")
    panel.get_by_role("button", name="Cancel").click()
    expect(panel.locator("main")).to_have_text("Cancelled.")
    evaluate(panel, "6 * 7")
    expect(column(panel, 1)).to_have_text(["42"])


@pytest.mark.parametrize(
    ("name", "keyword", "language"),
    [("funq.fq", "Bit", "funQ"), ("signe.sg", "if°", "Signe"), ("lambda-q.lq", "gate", "lambdaQ")],
)
def test_the_other_notations(window, name, keyword, language):
    window.open(name)
    expect(window.page.locator("[id='status.editor.mode']")).to_have_text(language)
    expect(window.token(keyword)).not_to_have_class(UNCOLOURED)
    expect(window.lens("Run")).to_be_visible()
    window.page.keyboard.press("Control+/")
    expect(window.code.locator(".view-line").filter(has_text=re.compile(r"^--"))).to_have_count(1)


def type_out(window, name, text):
    """Types over the whole file, with suggestions showing whenever Enter follows a word."""
    keys, position = window.page.keyboard, window.page.locator("[id='status.editor.selection']")
    keys.press("Control+a")
    keys.press("Delete")
    lines = zip(keystrokes(text), written(text).splitlines(), strict=True)
    for number, (typed, line) in enumerate(lines, 1):
        if typed.startswith("⌫"):
            keys.press("Backspace")
        keys.type(typed.removeprefix("⌫"))
        if line:
            expect(position).to_have_text(f"Ln {number}, Col {len(line) + 1}")
        if line[-1:].isalpha():
            # They would come by themselves, but nothing tells that none are on their way.
            window.show_suggestions()
        keys.press("Enter")
    return window.saved_text(name)


# Each key is drawn in software, which takes minutes on a busy machine.
@pytest.mark.timeout(900)
def test_the_tutorial_can_be_typed(window):
    window.open("tutorial.lq")
    with window.drawing_little():
        for text in TUTORIAL:
            assert type_out(window, "tutorial.lq", text) == written(text)


@pytest.mark.parametrize("name", PROGRAMS)
def test_a_program_can_be_typed(window, name):
    window.open(f"{name}.lq")
    with window.drawing_little():
        assert type_out(window, f"{name}.lq", PROGRAMS[name]) == written(PROGRAMS[name])


def test_enter_starts_a_line_and_tab_completes(window):
    window.open("empty.lq")
    for text, offered, key in [
        ("f : Qubit -> Bit", "Bit", "Enter"),
        ("f = meas", "measure", "Tab"),
    ]:
        window.page.keyboard.type(text)
        expect(window.suggestions.locator(".focused .label-name")).to_have_text(offered)
        window.page.keyboard.press(key)
    assert window.saved_text("empty.lq") == "f : Qubit -> Bit\nf = measure"


def test_a_ket_is_completed(window):
    window.open("kets.lq")
    keys = window.page.keyboard
    keys.type("main = H |-")
    keys.press("Control+Space")
    expect(window.suggestions.locator(".label-name")).to_have_text(["|->", "|-i>"])
    keys.press("Tab")
    assert window.saved_text("kets.lq") == "main = H |->"


def test_lenses_stay_while_a_line_is_half_typed_and_say_why_they_cannot_run(window):
    window.open("steady.lq")
    expect(window.lens("Run")).to_be_visible()
    window.go_to_line(1)
    window.page.keyboard.type(" |>")
    window.page.keyboard.press("ArrowDown")
    window.page.keyboard.type("other = 1")
    # The new definition's lens shows that those of the broken text have come.
    expect(window.lens("Run", 1)).to_be_visible()
    window.lens("Run").click()
    expect(window.panel().get_by_role("alert")).to_contain_text("error[syntax]")


def test_renaming_a_file_updates_its_imports(window):
    window.open("gates.lq")
    window.command("File: Reveal Active File in Explorer View")
    explorer = window.page.locator(".explorer-folders-view")
    explorer.get_by_text("gates.lq", exact=True).press("F2")
    explorer.locator("input").fill("flips.lq")
    explorer.locator("input").press("Enter")
    window.page.get_by_role("button", name="OK", exact=True).click()
    expect(explorer.get_by_text("flips.lq", exact=True)).to_be_visible()
    window.open("importer.lq")
    assert window.saved_text("importer.lq") == "import flips\n\nmain = flip |0>\n"


def test_settings(window):
    window.open("sound.lq")
    window.write_settings(serverPath="/absent/lambdaq-ls")
    expect(window.notifications).to_contain_text("names no program")
    expect(window.lens("Run")).to_be_hidden()
    window.write_settings(shots=7, noise=0.25)
    expect(window.lens("Run")).to_be_visible()
    window.go_to_line(11)
    window.command("lambdaQ: Run")
    expect(window.panel().locator("main")).to_contain_text("7 shots of type Bit, clean and")
    expect(window.panel().get_by_label("Noise")).to_have_value("0.25")
    window.write_settings()


def test_a_device_and_a_register(window):
    window.open("device.lq")
    window.write_settings(coupling="line:3", basis=["rz", "sx", "cx"])
    qasm = window.beside.locator(".view-lines")
    window.lens("Matrix").click()
    expect(window.panel().locator("td")).to_have_count(64)
    # Nothing on the page tells when VS Code has read the settings.
    while not (qasm.count() and "sx" in qasm.inner_text()):
        window.lens("QASM").click()
        expect(qasm).to_contain_text("OPENQASM")
    assert_fits_a_line(qasm.inner_text().replace("\xa0", " "))
    window.write_settings()


def test_every_snippet_expands_to_sound_code(window):
    window.open("snippets.lq")
    keys, suggestions = window.page.keyboard, window.suggestions

    def expand(prefix, *fields):
        """Types over each field, or keeps it if it is None."""
        keys.type(prefix)
        keys.press("Control+Space")
        suggestions.locator(".monaco-list-row:has(.codicon-symbol-snippet)").first.click()
        expect(suggestions).to_be_hidden()
        for field in fields:
            if field:
                keys.type(field)
            keys.press("Tab")

    def finish(text=""):
        keys.type(text)
        keys.press("Escape")
        keys.insert_text("\n")
        keys.press("Shift+Home")
        keys.press("Delete")

    expand("data", "Coin", None, None)
    finish()
    expand("def", "turn", None, None)
    expand("qif", None, None, None)
    finish()
    keys.type("rest qs = ")
    expand("case", None, None, None, None)
    finish("q :: rest")
    keys.type("main = ")
    expand("let", "b", "1")
    expand("if", "b", "|00>")
    expand("bell")
    text = window.saved_text("snippets.lq")
    assert "turn : Qubit -> Qubit\nturn q =\n  qif q then |0> else |1>\n" in text
    program = lambdaq.loads(text)
    assert (program.diagnostics, program.probabilities()) == ((), {"00": 1})


def test_a_hole_is_filled_so_that_the_tests_pass(window):
    window.open("turn.lq")
    expect(window.code.locator(".squiggly-warning")).to_have_count(1)
    window.go_to_line(2)
    expect(window.first_action()).to_contain_text("Fill so that the tests pass")
    window.page.keyboard.press("Enter")
    expect(window.notifications).to_contain_text("`testTurn` now passes.")
    assert lambdaq.loads(window.saved_text("turn.lq")).test("testTurn").passed
    window.command("Notifications: Clear All Notifications")


def test_the_testing_view(window):
    page, row = window.page, window.test_row
    window.open("tested.lq")
    window.lens("Test", 2).click()
    expect(window.code.locator(".squiggly-error")).to_have_count(1)
    expect(page.locator(".test-error-content-widget")).to_have_text("it is always 0")

    window.command("Testing: Focus on Test Explorer View")
    row("tested.lq").click()
    row("closed.lq").click()
    expect(row("testElsewhere", "Not yet run")).to_be_visible()
    row("closed.lq").get_by_label("Run Test").click()
    expect(row("testElsewhere", "Passed")).to_be_visible()
    expect(row("testFlip", "Not yet run")).to_be_visible()

    window.command("Test: Run All Tests")
    ends = {"Fault": "Errored", "Flip": "Passed", "Sum": "Failed", "Hangs": "Running"}
    for name, state in ends.items():
        expect(row(f"test{name}", state)).to_be_visible()
    window.command("Test: Cancel Test Run")
    expect(row("testHangs", "Skipped")).to_be_visible()

    page.locator(".test-error-content-widget").get_by_text("division by zero").click()
    expect(page.locator(".test-output-peek")).to_contain_text("9 │ testFault = share 4 == 2")
    expect(page.locator("[id='status.editor.selection']")).to_have_text("Ln 9, Col 1")
    page.keyboard.press("Escape")

    (window.folder / "closed.lq").write_text("testRenamed = 1 == 1\n")
    expect(row("testRenamed")).to_be_visible()
    expect(row("testElsewhere")).to_be_hidden()
    window.command("View: Toggle Panel Visibility")


def test_the_debugger_by_its_lens_and_by_f5(window):
    page = window.page
    variables = page.locator(".debug-variables")

    def value(name):
        named = page.locator(".name", has_text=re.compile(rf"^{name}\W*$"))
        return variables.get_by_role("treeitem").filter(has=named).locator(".value")

    window.open("stepped.lq")
    window.lens("Debug").click()
    expect(page.get_by_text("Paused on entry").first).to_be_visible()
    page.keyboard.press("F10")
    expect(value("a")).to_have_text("entangled with b: 0.707|00⟩ + 0.707|11⟩")
    page.keyboard.press("Shift+F5")
    expect(page.locator(".debug-toolbar")).to_be_hidden()

    window.go_to_line(4)
    page.keyboard.press("F9")
    page.keyboard.press("F5")
    expect(value("a")).to_have_text("consumed by measure on line 3")
    other = str(1 - int(value("x").inner_text()))
    variables.get_by_text("Measurements").click()
    value("m0").dblclick()
    variables.locator("input").fill(other)
    page.keyboard.press("Enter")
    expect(value("b")).to_have_text(f"|{other}⟩")
    page.locator(".debug-toolbar").get_by_label("Step Back").click()
    expect(value("a")).to_contain_text("entangled with b")
    window.command("Remove All Breakpoints")
    page.keyboard.press("F5")
    expect(page.locator(".repl .value", has_text=other * 2)).to_be_visible()
    window.command("View: Toggle Panel Visibility")


def built_in(checkout, extensions, copy):
    """A copy of the folder of extensions, as if ours had been built in another checkout."""
    shutil.copytree(extensions, copy, ignore=shutil.ignore_patterns("extensions.json"))
    (record,) = copy.glob("lambdaq.*/dist/checkout.json")
    assert json.loads(record.read_text()) == str(ROOT)
    record.write_text(json.dumps(str(checkout)))
    return copy


def test_from_no_server_to_the_checkouts_a_trusted_workspaces_and_a_chosen_one(
    browser, extensions, tmp_path
):
    folder, checkout, tools = (tmp_path / name for name in ("project", "checkout", "bin"))
    starts, chosen_starts = counted_server(folder), counted_server(tmp_path / "chosen")
    (folder / "sound.lq").write_text(SOUND)
    installer = checkout / "scripts/install.py"
    installer.parent.mkdir(parents=True)
    installer.write_text("raise SystemExit('the disk is full')")
    tools.mkdir()
    (tools / "python3").symlink_to(sys.executable)
    extensions = built_in(checkout, extensions, tmp_path / "extensions")
    with code_server(tmp_path / "home", extensions, path=str(tools), trusted=False) as address:
        window = Workbench(browser, address, folder / "sound.lq")

        def press(button):
            window.page.get_by_role("button", name=button, exact=True).click()

        expect(window.notifications).to_contain_text("lambdaq-ls, was not found")
        press("Install")
        expect(window.page.locator(".monaco-dialog-box")).to_contain_text("the disk is full")
        installer.write_text(f"import os; os.symlink({str(TOOLS.parent)!r}, '.venv')")
        press("Install Again")
        expect(window.lens("Run")).to_be_visible()
        assert starts() == 0

        window.page.locator("[id='status.workspaceTrust']").click()
        window.page.get_by_role("button", name="Trust", exact=True).click()
        window.page.locator("[id='status.workspaceTrust']").wait_for(state="detached")
        window.page.locator(".workspace-trust-editor").press("Escape")
        window.wait_for(starts)

        window.command("lambdaQ: Restart Server")
        window.command("lambdaQ: Show OpenQASM")
        expect(window.beside.locator(".view-lines")).to_contain_text("OPENQASM 3.0;")
        assert starts() == 2

        (folder / ".venv/bin/lambdaq-ls").write_text("#!/bin/sh\nexit 1\n")
        window.open("sound.lq")
        window.command("lambdaQ: Restart Server")
        expect(window.notifications.get_by_role("dialog")).to_have_text([re.compile("not start")])
        (folder / ".venv/bin/lambdaq-ls").unlink()
        shutil.rmtree(checkout)
        press("Try Again")
        expect(window.notifications).to_contain_text("python3 scripts/install.py")
        press("Locate…")
        files = window.page.locator(".quick-input-list")
        for name in ("..", "chosen", ".venv", "bin", "lambdaq-ls"):
            files.get_by_text(name, exact=True).click()
        window.wait_for(chosen_starts)
        window.page.close()
