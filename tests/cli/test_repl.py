import os
import re
import signal
import subprocess
import sys
from textwrap import dedent

import pytest
from prompt_toolkit.application import create_app_session
from prompt_toolkit.completion import CompleteEvent
from prompt_toolkit.document import Document
from prompt_toolkit.input import create_pipe_input
from prompt_toolkit.output import DummyOutput
from support import ROOT, command

from lambdaq import session
from lambdaq.cli.repl.commands import COMMANDS, Repl
from lambdaq.cli.repl.entries import entries
from lambdaq.cli.repl.prompt import NameCompleter, typed_entries
from lambdaq.session import Session


@pytest.fixture(autouse=True)
def in_a_folder_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path / "state"))


@pytest.fixture
def say(capsys):
    """Enters text in one session, and gives what it printed."""
    shell = Repl()

    def enter(text):
        for entry in entries(dedent(text).split("\n")):
            shell.enter(entry)
        return capsys.readouterr()

    return enter


def test_an_expression_shows_its_value_its_state_or_its_type(say):
    assert say("2 ^ 10").out == "1024 : Int\n"
    assert say("measure (X |0>)").out == "1 : Bit\n"
    assert re.findall(r"(\S+) \|(\d)", say("H |1>").out) == [("0.7071", "0"), ("-0.7071", "1")]
    assert say("Rx 1").out == "Rx 1 : Qubit -> Qubit\n"
    assert say("[]").out.endswith(" : [a]\n")


def test_type_runs_nothing_and_gives_a_names_signature(say):
    assert say(':type fail "no" + 1.5').out.startswith('fail "no" + 1.5 : ')
    assert say(":t adjoint").out == "adjoint : Unitary a -> Unitary a\n"
    assert say(':t "H"').out == '"H" : String\n'


def test_redefinition_replaces_and_is_seen_by_what_uses_it(say):
    assert say("n : Int\nn = 1\ntwice = (n, n)").out == "n : Int\ntwice : (Int, Int)\n"
    say('n = "one"')
    assert say("twice").out == '("one", "one") : (String, String)\n'


def test_a_redefinition_that_breaks_another_says_so_and_drops_nothing(say):
    say("n = 1\nnext = div n 1 + 1")
    assert "`next`" in say('n = "one"').err
    refused = say("next")
    assert (refused.out, "error[type-mismatch]" in refused.err) == ("", True)
    assert say("7").out == "7 : Int\n"
    assert say("n = 4").err == ""
    assert say("next").out == "5 : Int\n"


@pytest.mark.parametrize(
    ("entry", "code"),
    [
        ("f x = (x +", "syntax"),
        ("f = nowhere", "unknown-name"),
        ("f q = CNOT (q, q)", "used-twice"),
        ("f = |0> + |1>", "not-normalized"),
        ("f : Nowhere", "unknown-name"),
        ("data U = A", "duplicate-name"),
        ("data T = A Nowhere", "unknown-name"),
        ("import absent", "import"),
        ("div 1 0", "runtime"),
        (":run f", "type-mismatch"),
    ],
)
def test_an_error_loses_nothing(say, entry, code):
    say("data T = A\nf x = x + 1")
    refused = say(entry)
    assert (refused.out, f"error[{code}]" in refused.err) == ("", True)
    assert say("(f 1, A)").out == "(2, A) : (Int, T)\n"


def test_an_error_is_placed_in_the_entry(say):
    say("a = 1\nb = 2")
    assert "<repl>:2:3" in say("c =\n  nowhere").err


def test_a_signature_waits_for_the_next_definition(say):
    say("n = 1")
    assert say("n : String") == ("", "")
    assert say("n + 1").out == "2 : Int\n"
    assert "error[type-mismatch]" in say("n = |0>").err
    assert "error[type-mismatch]" in say("n = ()").err
    assert say('n = "one"').out == "n : String\n"


def test_signatures_allow_mutual_recursion(say):
    assert not say("odd : Int -> Bit\neven n = if n == 0 then 1 else odd (n - 1)").err
    assert "no definition" in say("even 2").err
    say("odd n = if n == 0 then 0 else even (n - 1)")
    assert say("(even 7, odd 7)").out == "01 : (Bit, Bit)\n"


def test_a_type_can_be_redefined(say):
    say("data T = A | B\ntype T = Int")
    assert say("(3 : T)").out == "3 : Int\n"
    assert "error[unknown-name]" in say("A").err


def test_a_hole_is_a_warning(say):
    defined = say("f q = H ?rest")
    assert ("warning[hole]" in defined.err, defined.out.startswith("f : ")) == (True, True)


def test_a_function_with_a_hole_is_warned_of_once(say):
    assert say("\\x -> (x, ?rest)").err.count("warning[hole]") == 1


def test_run_counts_the_shots(say):
    say("main = measure |1>")
    assert re.match(r"1 +1024 ", say(":run").out)
    assert re.match(r"1 +7 ", say(":run 7").out)
    assert re.match(r"01 +5 ", say(":run 5 |01>").out)
    assert re.match(r"3 +1024 ", say(":run 1 + 2").out)


def test_state_and_draw(say):
    assert re.findall(r"\|(\d+)", say(":state CNOT (|+>, |0>)").out) == ["00", "11"]
    assert re.search(r"H.*T", say(":draw H >> T").out)
    assert ":draw 3 qft" in say(":draw map Y").err
    assert say(":draw 3 map Y").out.count("Y") == 3
    assert "leave out the number of qubits" in say(":draw 3 H").err
    *_, whole, qubits = say(":cost 5 map T").out.splitlines()
    assert (whole.split(), qubits) == (["in", "all", "0", "5", "0", "0"], "5 qubits")
    assert ":cost 3 qft" in say(":cost map T").err


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        (":lod x", "Did you mean :load?"),
        (":", "`:help` lists them"),
        ("let x = 1", "leave out `let`"),
        ("exit()", "type :quit"),
        (":type", ":type EXPR"),
        (":quit now", "takes nothing"),
        (":run 0 1", "shots must be from 1"),
        (":run", "`:run 100 H |0>`"),
        (":load absent.lq", "cannot read absent.lq"),
        (":load -", "give it a file"),
        (":reload", "nothing to reload"),
    ],
)
def test_a_wrong_command_gets_advice(say, entry, message):
    assert message in say(entry).err


def test_help_and_the_manual_list_every_command(say):
    listed, manual = say(":help").out, (ROOT / "docs/repl.md").read_text(encoding="utf-8")
    for text in (listed, manual):
        assert [c.name for c in COMMANDS if c.usage.strip() not in text] == []


def test_the_manuals_session(say):
    manual = (ROOT / "docs/repl.md").read_text(encoding="utf-8")
    lines = re.search(r"```repl\n(.*?)```", manual, re.DOTALL)[1].splitlines(keepends=True)
    typed = [line for line in lines if line.startswith(("lq>", "..."))]
    shown = "".join(line for line in lines if line not in typed)
    assert say("".join(line[4:] or "\n" for line in typed)) == (shown, "")


def test_load_and_reload_keep_what_was_typed(say, tmp_path):
    file = tmp_path / "my file.lq"
    file.write_text("n = 1\n")
    say(":load my file.lq\nm = n + 10")
    file.write_text("n = 2\n")
    assert say("m").out == "11 : Int\n"
    assert say(":reload\nm").out == "12 : Int\n"
    file.write_text("n = )\n")
    assert "error[syntax]" in say(":r").err
    assert say("m").out == "12 : Int\n"


def test_reload_tries_again_a_file_that_had_errors(say, tmp_path):
    (tmp_path / "a.lq").write_text("n = )\n")
    say(":load a.lq")
    (tmp_path / "a.lq").write_text("n = 3\n")
    assert say(":reload\nn").out == "3 : Int\n"


def test_a_definition_hides_the_files(say, tmp_path):
    (tmp_path / "a.lq").write_text("n = 1\nm = n\n")
    say(":load a.lq")
    assert "hides" in say("n = 2").err
    assert say("n\nm").out == "2 : Int\n1 : Int\n"


def test_a_name_from_another_notation_runs_as_on_the_command_line(say, tmp_path):
    (tmp_path / "a.lq").write_text("fun one = / () : One . q <- gate init0 (); gate X q\n")
    say(":load a.lq\nflipped = X (one ())")
    assert re.match(r"1 +5 ", say(":run 5 one").out)
    assert re.match(r"0 +5 ", say(":run 5 flipped").out)


def test_imports_serve_beside_a_loaded_file_and_its_own_imports(say, tmp_path):
    for name, text in {"a": "import b\nx = 1", "b": "y = 2", "c": "z = 3"}.items():
        (tmp_path / f"{name}.lq").write_text(text)
    assert say(":load a.lq\nimport c\nx + y + z").out == "6 : Int\n"
    (tmp_path / "c.lq").write_text("z = 30")
    assert say(":reload\nx + y + z").out == "33 : Int\n"


@pytest.mark.parametrize("mishap", [KeyboardInterrupt, AssertionError])
def test_a_definition_that_is_cut_short_changes_nothing(say, monkeypatch, mishap):
    def interrupt(_):
        raise mishap

    say("n = 1")
    with monkeypatch.context() as patch:
        patch.setattr(session, "_broken_in", interrupt)
        say("n = 2")
    assert say("n").out == "1 : Int\n"


@pytest.mark.parametrize(
    "wanted",
    [
        ["f n = case n of\n  0 -> 1\n\n-- next\n  _ -> 2", "f 0"],
        ["m = gate [\n  [0, 1],\n  [1, 0]\n]", "|0>", "(1, 2)"],
        ["let a = 1\n    b = 2\nin a + b", "3"],
        ["f = (1", "g = 2"],
        ["x = 1 {- a\nb = 2\n-} + 2", "x"],
        [":run 5 (1,\n  2)", ":load a(.lq", "1"],
    ],
)
def test_lines_are_gathered_into_entries(wanted):
    assert list(entries("\n".join(wanted).split("\n"))) == wanted


def test_comments_and_a_common_indent_are_no_part_of_an_entry():
    lines = ["-- a", "{- b", "c -}", "", "  f x =", "    x", "  f 1"]
    assert list(entries(lines)) == ["f x =\n  x", "f 1"]


def test_a_block_keeps_its_columns_after_a_command(say):
    assert re.match(r"3 +2 ", say(":run 2 let a = 1\n           b = 2\n       in a + b").out)


# The command


def test_a_pipe_gets_results_alone_and_the_status_tells_of_errors(tmp_path):
    (tmp_path / "a.lq").write_text("ψ = 2\n", encoding="utf-8")
    done = command("repl", "a.lq", stdin="ψ + 1\r\n:quit\nnowhere\n")
    assert (done.returncode, done.stdout) == (0, "3 : Int\n")
    failed = command("repl", stdin="nowhere\n1")
    assert (failed.returncode, failed.stdout) == (1, "1 : Int\n")
    assert command("repl", "absent.lq").returncode == 2


@pytest.mark.skipif(os.name != "posix", reason="sends a signal")
def test_ctrl_c_stops_a_run_and_loses_nothing():
    with subprocess.Popen(
        [sys.executable, "-m", "lambdaq", "repl"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        # A test run in the background would pass on its deafness to the signal.
    ) as process:
        process.stdin.write('n = 5\nspin k = spin k\nlet _ = print "go" in spin 1 + n\n')
        process.stdin.flush()
        assert "go" in process.stderr.readline()
        process.send_signal(signal.SIGINT)
        out, err = process.communicate("n\n")
    assert (out.splitlines()[-1], err) == ("5 : Int", "stopped\n")


# The terminal


def typed(keys):
    with create_pipe_input() as keyboard, create_app_session(keyboard, DummyOutput()):
        keyboard.send_text(keys + "\x04")
        return list(typed_entries(Session()))


@pytest.mark.parametrize(
    ("keys", "wanted"),
    [
        ("1 + 2\r\rx = 1\r", ["1 + 2", "x = 1"]),
        ("f n = case n of\r0 -> 1\r_ -> 2\r\r", ["f n = case n of\n  0 -> 1\n  _ -> 2"]),
        ("x = |0>\x1b\r|> H\r\r", ["x = |0>\n  |> H"]),
        ("|0>\x1b\r|> H\r\r", ["|0>\n  |> H"]),
        ("let a = 1\rb = 2\rin a\r\r", ["let a = 1\n    b = 2\n    in a"]),
        ("oops (\r\x031\r", ["1"]),
        ("\x1b[200~a = b\nb = 1\n\x1b[201~\r", ["a = b\nb = 1"]),
        ("\x1b[200~a = 1\na\n:t a\n\x1b[201~\r", ["a = 1", "a", ":t a"]),
    ],
)
def test_keys(keys, wanted):
    assert typed(keys) == wanted


def test_history_is_saved_and_a_place_that_cannot_be_written_is_no_obstacle(tmp_path, monkeypatch):
    typed("6 * 7\r")
    assert "6 * 7" in (tmp_path / "state/lambdaq/history").read_text()
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path / "state/lambdaq/history"))
    assert typed("1\r") == ["1"]


def test_completion(tmp_path):
    session = Session()
    session.declare("measured = 1.5")
    (tmp_path / "bell.lq").touch()

    def offered(text):
        found = NameCompleter(session).get_completions(Document(text), CompleteEvent())
        return {text[: len(text) + c.start_position] + c.text: c.display_meta_text for c in found}

    assert list(offered("(measur")) == [
        "(measure",
        "(measureAll",
        "(measureInt",
        "(measurePauli",
        "(measured",
    ]
    assert offered(":t CNO") == {":t CNOT": "Unitary (Qubit, Qubit)"}
    assert list(offered("f : Qub")) == ["f : Qubit"]
    assert list(offered(":r")) == [":reload", ":run"]
    assert list(offered(":load be")) == [":load bell.lq"]


def test_qualified_imports(say, tmp_path):
    (tmp_path / "a.lq").write_text("data Box = Box Int\nx = Box 2\ny = 5")
    (tmp_path / "b.lq").write_text("x = 3")
    assert say("import a as S\nS.x").out == "Box 2 : Box\n"
    assert say(":type [S.x]").out == "[S.x] : [S.Box; 1]\n"
    assert say("import b as S\nS.x").out == "3 : Int\n"
    (tmp_path / "main.lq").write_text("import a as S\nimport a as A")
    say(":load main.lq")
    assert say("(S.x, A.y)").out == "(3, 5) : (Int, Int)\n"
    assert "declares no name `y`" in say("S.y").err


def test_a_qualified_name_is_completed():
    (known := Session()).declare("import std.states as S")
    found = NameCompleter(known).get_completions(Document("f (S.g"), CompleteEvent())
    assert [(each.text, each.start_position) for each in found] == [("S.ghz", -3)]
