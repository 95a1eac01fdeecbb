"""Real Neovim with the plug-in and the real server, driven by keys."""

import os
import shutil
import time
from contextlib import ExitStack

import pytest
from editors.common import (
    BOXES,
    CIRCUIT,
    CLONES,
    FOLLOWED,
    GOALS,
    HOLES,
    PATH_WITH_TOOLS,
    SOUND,
    TESTS,
    TRIANGLE,
    assert_fits_a_line,
    counted_server,
    require,
)
from editors.neovim import PLUGIN, neovim, neovims
from editors.typed import PROGRAMS, TUTORIAL, keystrokes, written
from forks import CAN_FORK
from server.forked import write_forking_command

NEOVIMS = neovims()


@pytest.fixture(scope="module")
def forking_tools(tmp_path_factory):
    folder = tmp_path_factory.mktemp("bin")
    write_forking_command(folder / "lambdaq-ls")
    return folder


@pytest.fixture(params=NEOVIMS or ["none"])
def start(request, tmp_path, monkeypatch):
    remedy = "put `nvim` on PATH, or run `bash .ci/editors`"
    program = require(NEOVIMS.get(request.param), "Neovim", remedy)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", PATH_WITH_TOOLS)
    if CAN_FORK and not request.node.get_closest_marker("unforked"):
        monkeypatch.setenv("PATH", str(request.getfixturevalue("forking_tools")), os.pathsep)
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path / "state"))
    with ExitStack() as sessions:
        yield lambda lua="", **more: sessions.enter_context(neovim(program, tmp_path, lua, **more))


@pytest.fixture
def nvim(start):
    return start()


@pytest.fixture
def plain(start):
    """Without a server."""
    return start("vim.lsp.enable('lambdaq', false)")


@pytest.mark.unforked
def test_squiggle_hover_fix_and_run(nvim):
    nvim.edit("pair.lq", CLONES)
    (squiggle,) = nvim.until("vim.diagnostic.get(0)")
    line = CLONES.splitlines()[1].encode()
    assert (squiggle["code"], squiggle["lnum"]) == ("used-twice", 1)
    assert (line[squiggle["col"] :], line[squiggle["end_col"] :]) == ("ψ)".encode(), b")")

    nvim.type("2GfCK")
    hover = nvim.until("vim.b.lsp_floating_preview")
    assert "CNOT : Unitary (Qubit, Qubit)" in nvim.lua(
        f"vim.api.nvim_buf_get_lines(vim.api.nvim_win_get_buf({hover}), 0, -1, false)"
    )

    nvim.type("$hs|0><Esc>")
    nvim.until("#vim.diagnostic.get(0) == 0")
    nvim.wait_for(lambda: 4 in nvim.lenses(), "lenses")
    assert nvim.lenses()[4].startswith("Run | State | Circuit | QASM")

    nvim.lua("rawset(vim.ui, 'select', function(items, _, choose) choose(items[1]) end) and nil")
    nvim.type("4G:lua vim.lsp.codelens.run()<CR>")
    *rows, summary = nvim.result("Run main")
    assert [row.split()[0] for row in rows] == ["00", "11"]
    assert summary == "1,024 shots of type (Qubit, Qubit)"


def test_commands(nvim):
    nvim.edit("sound.qasm", CIRCUIT + "oops anc;\n")
    (nvim.folder / "sound.lq").write_text("")
    nvim.type(":LambdaqConvert<CR>")
    nvim.wait_for(lambda: "sound.qasm:4: 'oops' is not defined" in nvim.messages(), "a refusal")
    nvim.type("Gdd:LambdaqConvert<CR>")
    nvim.wait_for(nvim.lenses, "lenses")
    assert nvim.lua("{ vim.fn.expand('%:t'), vim.fn.getline(3) }") == [
        "sound2.lq",
        "  let anc0 = X anc0",
    ]
    assert nvim.lua("#vim.lsp.get_clients()") == 1
    nvim.command("bwipeout! | edit!")

    nvim.edit_with_server("sound.lq", SOUND)
    nvim.type("1G:LambdaqQasm<CR>")
    assert "cx q[0], q[1];" in nvim.result("QASM bell")
    nvim.type(":LambdaqQir<CR>")
    assert "__quantum__qis__cx__body" in "".join(nvim.result("QIR bell"))
    nvim.type(":LambdaqCircuit<CR>")
    assert "2 qubits" in nvim.result("Circuit bell")[-1]
    nvim.type("3G:LambdaqState<CR>")
    assert nvim.result("State turned")[-1].split() == ["0.7071i", "|1⟩", "50.00%"]
    nvim.type("6G:LambdaqMatrix<CR>")
    assert [row.split() for row in nvim.result("Matrix flip")] == [["0", "-i"], ["i", "0"]]
    nvim.type(":LambdaqRun<CR>")
    assert nvim.result("Run main")[0].split()[:2] == ["1", "1024"]
    assert nvim.lua("vim.fn.getcompletion('LambdaqRun t', 'cmdline')") == ["turned"]
    assert nvim.lua("vim.fn.winnr('$')") == 2

    nvim.type("<C-W>w:LambdaqRun |0> |> nothing<CR>")
    assert nvim.result("Run |0> |> nothing")[0].startswith("error[unknown-name]")
    nvim.type(':LambdaqRun print "%{1+1}"<CR>')
    assert "%{1+1}" in nvim.result('Run print "%{1+1}"')[-1]
    bar = nvim.lua("vim.api.nvim_eval_statusline(vim.wo.winbar, { use_winbar = true }).str")
    assert bar == 'Run print "%{1+1}"'


def test_costs_and_boxes(nvim):
    (nvim.folder / "layers.lq").write_text(BOXES["layers.lq"])
    nvim.edit_with_server("boxes.lq", BOXES["boxes.lq"])
    nvim.wait_for(lambda: "QASM | 2 qubits · 0 Toffoli · 20k T" in nvim.lenses()[3], "the cost")
    nvim.type("3G$F2r3")
    nvim.wait_for(lambda: nvim.lenses().get(3, "").endswith(" 30k T"), "the new cost")
    nvim.lua("rawset(vim.ui, 'select', function(all, _, choose) choose(all[#all]) end) and nil")
    nvim.type(":lua vim.lsp.codelens.run()<CR>")
    assert nvim.result("Cost main")[-2].split() == ["in", "all", "0", "30,001", "0", "2"]
    nvim.type("2G:LambdaqCost<CR>")
    assert nvim.result("Cost outer")[-1] == "3 qubits, at width 3"

    nvim.type(":1LambdaqCircuit X |0> :: qubits 1 |> outer<CR>")
    assert "outer" not in nvim.fresh("result", 'inner "<b>量子"')
    nvim.type("<C-W>w+")
    assert "inner" not in nvim.fresh("result", "[T]")
    nvim.type("+")
    assert nvim.pane("result").title.endswith("outer, opened to depth 2")
    nvim.type("2-")
    nvim.fresh("result", "outer")
    nvim.type(":LambdaqCost<CR>")
    nvim.result("Cost outer")
    assert nvim.lua("vim.fn.maparg('+', 'n')") == ""


def test_closing_the_split_cancels_a_run(nvim):
    nvim.edit_with_server("sound.lq", SOUND)
    nvim.command("autocmd LspProgress begin let g:began = 1")
    nvim.command("autocmd LspProgress end let g:ended = 1")
    nvim.command("LambdaqRun spin 0")
    nvim.until("vim.g.began")
    nvim.type("<C-W>wq")
    nvim.until("vim.g.ended and vim.fn.winnr('$') == 1")
    nvim.command("LambdaqRun 6 * 7")
    assert nvim.result("Run 6 * 7")[0].startswith("42")


# It waits out many pauses, and the goal's test takes each Neovim through the same events.
@pytest.mark.parametrize("start", [*NEOVIMS, "none"][:1], indirect=True)
def test_results_follow_the_file_and_its_imports(nvim):
    (nvim.folder / "parts.lq").write_text(FOLLOWED["parts.lq"])
    nvim.edit_with_server("whole.lq", FOLLOWED["whole.lq"])
    nvim.command("let g:begun = 0 | autocmd LspProgress begin let g:begun += 1")
    views = [
        ("Run main", "1  1024", " |> X", "0  1024"),
        ("Circuit main", "X", " |> Y", "Y"),
        ("Qasm main", "y q[0];", " |> T", "t q[0];"),
    ]
    for command, before, typed, after in views:
        nvim.command(f"Lambdaq{command}")
        assert after not in nvim.fresh("result", before)
        nvim.type(f"GA{typed}")
        nvim.fresh("result", after)
        nvim.type("<Esc>")
    assert nvim.lua("vim.g.begun") == len(views)

    nvim.type("A |> nothing<Esc>")
    nvim.wait_for(lambda: "out of date" in nvim.pane("result").title, "the reason")
    title, text, is_dimmed = nvim.pane("result")
    assert ("`nothing`" in title, "t q[0];" in text, is_dimmed) == (True, True, True)
    nvim.type("ciwS<Esc>")
    nvim.fresh("result", "s q[0];")
    assert nvim.pane("result").title == "QASM main"

    nvim.type("0f0<C-A>")
    nvim.wait_for(lambda: nvim.pane("result").is_dimmed, "dimming")
    nvim.until("next(vim.lsp.get_clients()[1].requests) ~= nil")
    nvim.type("<C-X>A |> Z<Esc>")
    nvim.fresh("result", "z q[0];")

    nvim.command("LambdaqMatrix part")
    assert "i" not in nvim.fresh("result", "1")
    nvim.type(":hide edit parts.lq<CR>fXrY")
    nvim.fresh("result", "-i")


def test_the_goal_follows_the_cursor(nvim):
    turns = nvim.folder / "turns.lq"
    turns.write_text(GOALS["turns.lq"])
    nvim.edit_with_server("goals.lq", GOALS["goals.lq"])
    nvim.type(":LambdaqGoal<CR>")
    nvim.fresh("goal", "Put the cursor in a definition")
    nvim.type("2GfH")
    assert "x +1.00" in nvim.fresh("goal", "turn, after `H`")
    nvim.type("]g$")
    assert "call 2 of 2" in nvim.fresh("goal", "y -1.00")
    namespace = nvim.lua("vim.api.nvim_create_namespace('lambdaq.place')")
    ((_, row, column),) = nvim.lua(f"vim.api.nvim_buf_get_extmarks(0, {namespace}, 0, -1, {{}})")
    assert nvim.session.current.buffer[row].encode()[column:] == b"quarter"

    nvim.type("A |> S")
    nvim.fresh("goal", "x +1.00")
    nvim.type("<Esc>:split turns.lq<CR>")
    nvim.wait_for(nvim.lenses, "lenses")
    nvim.type(":wincmd p<CR>")
    nvim.fresh("goal", "turn, after `S`")
    nvim.lua("vim.fn.setbufline('turns.lq', 1, 'quarter q = adjoint S q')")
    nvim.fresh("goal", "x -1.00")

    nvim.lua(
        "rawset(vim.ui, 'select', function(items, _, pick) pick(items[#items - 1]) end) and nil"
    )
    nvim.lua("rawset(vim.ui, 'input', function(_, give) give('turn |->') end) and nil")
    nvim.type("<C-W>le")
    assert "z -1.00" in nvim.fresh("goal", "From turn |->")

    # That entry does not get to the hole, so a test serves.
    nvim.type("<C-W>p]?")
    shown = nvim.fresh("goal", "? : (Qubit, Qubit)")
    assert "From testJoin" in shown and "entangled: a and b" in shown.replace("`", "")
    nvim.type(":LambdaqGoal!<CR>")
    nvim.until("vim.fn.bufnr('lambdaq://goal') == -1")
    assert nvim.lua(f"vim.api.nvim_buf_get_extmarks(0, {namespace}, 0, -1, {{}})") == []


def test_keys_go_from_hole_to_hole(start):
    nvim = start("vim.keymap.set('n', '[g', '<Cmd>let g:mine = 1<CR>')")
    nvim.edit("holes.lq", HOLES)
    nvim.until("#vim.diagnostic.get(0) == 3")
    first, second, third = "? ?gate q", "?gate q", "?"
    for keys, rest in [("]?", first), ("]?", second), ("2]?", first), ("[?", third)]:
        nvim.command(f"normal {keys}")
        assert nvim.lua("vim.fn.getline('.'):sub(vim.fn.col('.'))") == rest
    nvim.type("[g")
    nvim.until("vim.g.mine")


def test_tests(nvim):
    nvim.edit_with_server("a.lq", TESTS)
    assert nvim.lenses()[3].startswith("Test | Run")
    nvim.type("6G:LambdaqTest<CR>")
    shown = nvim.result("Test testSum")
    assert (shown[0], shown[2], shown[-1].split()) == (
        "0 passed, 1 failed",
        "✗ testSum",
        ["right:", "3"],
    )
    (mark,) = nvim.until("vim.diagnostic.get(0)")
    assert (mark["lnum"], "right: 3" in mark["message"]) == (4, True)
    assert nvim.lua("vim.fn.getcompletion('LambdaqTest testFl', 'cmdline')") == ["testFlip"]
    nvim.type(":LambdaqTest testFlip<CR>")
    assert nvim.result("Test testFlip") == ["1 passed, 0 failed", "", "✓ testFlip"]
    nvim.type(":LambdaqRun testFault<CR>")
    assert "9 │ testFault = share 4 == 2" in nvim.result("Run testFault")

    def split():
        return nvim.lua("vim.fn.getbufline('lambdaq://result', 1, '$')")

    nvim.command("let g:running = 0")
    nvim.command("autocmd LspProgress begin let g:running += 1")
    nvim.command("autocmd LspProgress end let g:running -= 1")
    wanted = ["… testHangs", "✓ testFlip", "✗ testSum", "✗ testFault"]
    for keys in (":LambdaqTest!<CR>", "1G:LambdaqTest<CR>"):
        nvim.type(keys)
        nvim.wait_for(lambda: [line for line in split() if line[2:6] == "test"] == wanted, "tests")
        assert "    9 │ testFault = share 4 == 2" in split()
        nvim.until("vim.g.running == 1")
        nvim.type("<C-W>wq")
        nvim.until("vim.g.running == 0")


@pytest.mark.unforked
def test_a_run_ends_with_its_server(nvim):
    nvim.edit_with_server("sound.lq", SOUND)
    nvim.command("LambdaqRun spin 0")
    nvim.lua("vim.lsp.get_clients()[1]:stop(true)")
    assert nvim.result("Run spin 0") == ["error: the server stopped before it answered"]


def test_linear_variables_and_hints(nvim):
    nvim.edit_with_server("a.lq", "f q = let r = H q in r\n")

    def styles(column):
        marks = nvim.until(f"vim.inspect_pos(0, 0, {column}).semantic_tokens")
        looks = [nvim.session.api.get_hl(0, {"name": mark["opts"]["hl_group"]}) for mark in marks]
        return {style for look in looks for style in ("italic", "underline") if style in look}

    nvim.command("redraw")
    assert (styles(2), styles(16)) == ({"italic"}, {"italic", "underline"})
    hints = nvim.until("vim.lsp.inlay_hint.get({ bufnr = 0 })")
    assert ": Qubit" in [hint["inlay_hint"]["label"] for hint in hints]


def test_completion_an_action_and_a_rename_by_the_default_keys(nvim):
    nvim.edit_with_server("a.lq", "é : Qubit -> Bit\né q = ?\none = 1\n")
    nvim.lua("rawset(vim.ui, 'select', function(items, _, choose) choose(items[1]) end) and nil")
    nvim.lua("rawset(vim.ui, 'input', function(_, give) give('read') end) and nil")
    nvim.type("2G$gra")
    nvim.until("vim.fn.getline(2) == 'é q = measure q'")
    nvim.type("gg0grn")
    nvim.until("vim.fn.getline(2) == 'read q = measure q'")
    nvim.type("Gomain = meas<C-X><C-O>")
    offered = [item["word"] for item in nvim.until("vim.fn.complete_info().items")]
    assert offered == ["measure", "measureAll", "measureInt", "measurePauli"]
    nvim.type("<Esc>")


def test_a_hole_is_filled_so_that_the_tests_pass(nvim):
    nvim.edit_with_server("a.lq", "g : Unitary Qubit\ng q = ?\ntestIt = measure (g |0>)\n")
    nvim.lua("rawset(vim.ui, 'select', function(items, _, choose) choose(items[1]) end) and nil")
    nvim.type("2G$gra")
    shown = nvim.result("Fill so that the tests pass")
    assert shown == ["Filled with `X q`. `testIt` now passes."]
    assert nvim.lua("vim.fn.getline(2)") == "g q = X q"


def test_a_ket_is_completed(nvim):
    nvim.edit_with_server("a.lq", "one = 1\n")
    nvim.type("omain = H |-<C-X><C-O>")
    assert len(nvim.until("vim.fn.complete_info().items")) == 2
    nvim.type("<C-Y><Esc>")
    assert nvim.session.current.line == "main = H |->"


def test_lenses_stay_while_a_line_is_half_typed_and_say_why_they_cannot_run(nvim):
    nvim.edit_with_server("a.lq", "main = measure (H |0>)\n")
    nvim.type("A |><Esc>oother = 1<Esc>")
    nvim.wait_for(lambda: nvim.lenses() == {1: "Run | Circuit | QASM", 2: "Run"}, "lenses")
    nvim.lua("rawset(vim.ui, 'select', function(items, _, choose) choose(items[1]) end) and nil")
    nvim.type("gg:lua vim.lsp.codelens.run()<CR>")
    assert "error[syntax]" in "\n".join(nvim.result("Run main"))


def test_lenses_follow_a_change_in_an_import(nvim):
    (nvim.folder / "lib.lq").write_text("value = 1\n")
    nvim.edit_with_server("a.lq", "import lib\nmain = value\n")
    nvim.type("Goother = 1<Esc>")
    nvim.wait_for(lambda: nvim.lenses() == {2: "Run", 3: "Run"}, "lenses")
    (nvim.folder / "lib.lq").write_text("value = H |0>\n")
    nvim.wait_for(lambda: "Run | State | Circuit | QASM" in nvim.lenses().get(2, ""), "new lenses")


def test_a_rename_reaches_importers_without_a_repository(nvim):
    (nvim.folder / "lib").mkdir()
    (nvim.folder / "main.lq").write_text("import lib.gates\nmain = flip |0>\n")
    nvim.edit_with_server("lib/gates.lq", "flip q = X q\n")
    nvim.lua("rawset(vim.ui, 'input', function(_, give) give('turn') end) and nil")
    nvim.type("grn")
    nvim.until("vim.fn.getline(1) == 'turn q = X q'")
    nvim.command("wall")
    assert (nvim.folder / "main.lq").read_text() == "import lib.gates\nmain = turn |0>\n"


def test_a_buffer_without_a_name(nvim):
    nvim.session.current.buffer[:] = ["main := ~1"]
    nvim.command("setfiletype signe")
    nvim.wait_for(nvim.lenses, "lenses")
    nvim.command("LambdaqRun")
    assert nvim.result("Run main")[0].split()[:2] == ["1", "1024"]


def test_settings(start):
    settings = "{ shots = 7, qasmVersion = 2, optimise = true }"
    nvim = start(f"vim.lsp.config('lambdaq', {{ settings = {{ lambdaq = {settings} }} }})")
    nvim.edit_with_server("sound.lq", SOUND)
    nvim.command("LambdaqRun main")
    assert nvim.result("Run main")[-1] == "7 shots of type Bit"
    nvim.command("LambdaqQasm H >> H >> flip")
    lines = nvim.result("QASM H >> H >> flip")
    assert (lines[0], "h q[0];" in lines) == ("OPENQASM 2.0;", False)

    noisy = "{ settings = { lambdaq = { shots = 1000, noise = 0.3 } } }"
    nvim.command(
        f"lua vim.lsp.get_clients()[1]:notify('workspace/didChangeConfiguration', {noisy})"
    )
    nvim.command("LambdaqRun X |0>")
    *rows, summary = nvim.result("Run X |0>")
    assert summary == "1,000 shots of type Qubit, clean and with noise 0.3"
    assert [row[:8] for row in rows] == ["0  clean", "   noisy", "1  clean", "   noisy"]

    nvim.command("lua vim.lsp.config('lambdaq', { settings = { lambdaq = { shots = 9 } } })")
    nvim.command("LambdaqRun X |1>")
    assert nvim.result("Run X |1>")[-1] == "9 shots of type Qubit"


def test_a_device_is_set_at_the_start_and_changed_later(start):
    settings = "{ coupling = 'line:3', basis = { 'rz', 'sx', 'cx' } }"
    nvim = start(f"vim.lsp.config('lambdaq', {{ settings = {{ lambdaq = {settings} }} }})")
    nvim.edit_with_server("device.lq", TRIANGLE)
    nvim.command("LambdaqQasm")
    assert_fits_a_line("\n".join(nvim.result("QASM triangle")))

    (nvim.folder / "pair.txt").write_text("2\n0 1\n")
    nvim.command("lua vim.lsp.config('lambdaq', {settings = {lambdaq = {coupling = 'pair.txt'}}})")
    nvim.command("LambdaqCircuit triangle")
    assert "lambdaq.coupling" in nvim.result("Circuit triangle")[-1]


@pytest.mark.unforked
def test_health_and_help(nvim):
    nvim.command("checkhealth lambdaq")
    report = "\n".join(nvim.session.current.buffer)
    assert "OK lambdaq-ls" in report
    assert "ERROR" not in report and "WARNING" not in report
    for command in nvim.lua("vim.fn.getcompletion('Lambdaq', 'command')"):
        nvim.command(f"help :{command}")
        assert f"*:{command}*" in nvim.session.current.line


def test_a_missing_server_is_explained(start):
    nvim = start("vim.lsp.config('lambdaq', { cmd = { 'absent-ls' } })")
    nvim.edit("sound.lq", SOUND)
    assert nvim.messages().count("absent-ls was not found. See :help lambdaq-install") == 1
    nvim.command("LambdaqRun")
    assert "absent-ls was not found. Run `python3 scripts/install.py`" in nvim.messages()
    nvim.command("checkhealth lambdaq")
    assert "ERROR absent-ls was not found" in "\n".join(nvim.session.current.buffer)


def test_one_warning_then_the_checkouts_server_then_a_trusted_folders(start, tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", "/nowhere")
    plugin = shutil.copytree(PLUGIN, tmp_path / "checkout/editors/nvim")
    nvim = start(plugin=plugin)
    for name in ("one.lq", "two.fq"):
        nvim.edit(name, "")
    assert nvim.messages().count("lambdaq-ls was not found") == 1

    def answer(key, name):
        """Opens a file, and answers the question about its folder's server."""
        nvim.type(f":edit {name}\r")
        while nvim.session.api.get_mode()["mode"] != "r?":
            time.sleep(0.01)
        nvim.type(key)
        nvim.until("#vim.lsp.get_clients({ bufnr = 0, _uninitialized = true }) == 1")

    starts = {name: counted_server(tmp_path / name) for name in ("checkout", "foreign", "own")}
    for name in ("foreign", "own"):
        (tmp_path / name / "lambdaq.toml").touch()
    nvim.session.ui_attach(200, 40)
    answer("n", "foreign/a.lq")
    nvim.edit_with_server("foreign/b.lq", SOUND)
    assert [count() for count in starts.values()] == [1, 0, 0]

    (tmp_path / "own/deep").mkdir()
    answer("y", "own/deep/a.lq")
    nvim.wait_for(starts["own"], "its own server")
    again = start(plugin=plugin)
    again.edit("own/deep/a.lq", SOUND)
    again.wait_for(lambda: starts["own"]() == 2, "its own server, without a question")
    again.command("checkhealth lambdaq")
    assert "own/.venv/bin/lambdaq-ls" in "\n".join(again.session.current.buffer)


@pytest.mark.parametrize(
    ("name", "filetype"),
    [("a.lq", "lambdaq"), ("a.fq", "funq"), ("a.sg", "signe"), ("A.LQ", "lambdaq")],
)
def test_file_types_and_comments(plain, name, filetype):
    plain.edit(name, "main\n")
    plain.command("normal gcc")
    assert (plain.lua("vim.bo.filetype"), plain.session.current.line) == (filetype, "-- main")


def type_out(nvim, text):
    """Gives what an emptied buffer then holds."""
    nvim.type("ggdGi")
    for line in keystrokes(text):
        for key in line + "\r":
            nvim.type({"<": "<LT>", "⌫": "<BS>"}.get(key, key))
            # An answer comes only when Neovim has dealt with the key.
            nvim.lua("nil")
    nvim.type("<Esc>")
    return "\n".join(nvim.session.current.buffer)


def test_the_tutorial_and_other_programs_can_be_typed(nvim):
    nvim.edit_with_server("typed.lq", SOUND)
    for text in [*TUTORIAL, *PROGRAMS.values()]:
        assert type_out(nvim, text) == written(text)


def test_a_closing_bracket_goes_under_the_line_that_opened_it(plain):
    text = "flip = gate [\n  [0, 1],\n  [1, 0]\n]\n"
    plain.edit("a.lq", "")
    assert type_out(plain, text) == written(text)


def test_a_line_that_has_text_stays_where_it_is(plain):
    lines = ["f q =", "     let a = H q", "         b = X a", "   in case b of", "        x -> x"]
    plain.edit("a.lq", "\n".join(lines))
    plain.command("normal gg=G")
    assert plain.session.current.buffer[:] == lines


HIGHLIGHTS = {
    "native.lq": (
        "data D = A | B T\nf : T -o (D, Bit)\n"
        'f in\' = {- {- a -} b -} qif T |-i⟩ |> (1e-3 : Int) "--"',
        {
            "Statement": ["data", "qif"],
            "Function": ["f", "f"],
            "Type": ["D", "T", "T", "D", "Bit", "Int"],
            "Special": ["T"],
            "Constant": ["A", "B", "|-i⟩", "1e-3"],
            "Comment": ["{-", "{-", "a", "-}", "b", "-}"],
            "String": ['"--"'],
        },
    ),
    "sizes.lq": (
        "f : (n : Int) -> [T; 2 * n - 1] -- c\nf n (p : [S; n + 1]) = S p",
        {
            "Type": ["Int", "T", "S"],
            "Constant": ["2", "1", "1"],
            "Operator": [":", "->", "*", "-", ":", "+", "="],
            "Special": ["S"],
            "Comment": ["--", "c"],
        },
    ),
    "lambda-q.lq": (
        "-- c\n{- d -}\nfun toss = / () : One .\n  a <- gate init0 (); output a",
        {
            "Statement": ["fun", "gate", "output"],
            "Function": ["toss"],
            "Type": ["One"],
            "Special": ["init0"],
            "Comment": ["--", "c", "{-", "d", "-}"],
        },
    ),
    "a.fq": (
        "f : T -o QBit f u = \\x : Bit . QFT3 $ T x g : Bit -- c",
        {
            "Function": ["f", "g"],
            "Type": ["T", "QBit", "Bit", "Bit"],
            "Special": ["QFT3", "T"],
            "Comment": ["--", "c"],
        },
    ),
    "a.sg": (
        "had q : qubit := if° q then iπ * ~- else ~e -- c",
        {
            "Statement": ["if°", "then", "else"],
            "Function": ["had"],
            "Type": ["qubit"],
            "Constant": ["iπ", "~-"],
            "Comment": ["--", "c"],
        },
    ),
}


@pytest.mark.parametrize("name", HIGHLIGHTS)
def test_highlighting(plain, name):
    text, wanted = HIGHLIGHTS[name]
    plain.edit(name, text)
    assert {group: plain.highlighted(group) for group in wanted} == wanted
