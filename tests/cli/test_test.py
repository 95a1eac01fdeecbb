"""`lambdaq test`, and the verdicts behind it."""

import json
import signal
import sys
from subprocess import PIPE, Popen
from xml.etree import ElementTree

import pytest
from support import command, program

import lambdaq
from lambdaq.driver import verdicts
from lambdaq.evaluator.backends.simulation import Sampling


def verdict(body, helpers=""):
    return program(f"testIt = {body}\n{helpers}").test("testIt")


def test_which_definitions_are_tests():
    loaded = program("""
        testOne = 1
        testCoin = measure |+>
        testToDo = fail "later"
        testNumber = 2
        testOf n = n == 1
        testQubit = |1>
        contest = 0
    """)
    assert loaded.tests == ["testOne", "testCoin", "testToDo"]
    assert [loaded.test(name).passed for name in loaded.tests] == [True, False, False]
    with pytest.raises(ValueError, match="no test 'testNumber'"):
        loaded.test("testNumber")


@pytest.mark.parametrize(
    "body",
    [
        "let (a, b) = CNOT |+0> in measure a == measure b",
        "let again () = if measure |+> then 1 else again () in again ()",
    ],
)
def test_what_is_always_true_passes(body):
    assert verdict(body) == lambdaq.TestResult("<text>", 1, "testIt", True, "")


@pytest.mark.parametrize(
    ("body", "lines"),
    [
        ("measure (Ry (pi / 3) |0>)", ["it is 0 with probability 0.75"]),
        ("not (measure (Ry 2e-5 |0>))", ["it is 0 with probability 1e-10"]),
        ("sort [2, 1] == [2, 1]", ["it is always 0", "left:  [1, 2]", "right: [2, 1]"]),
        ("equivalent 1 (map SX) id", ["first:  (0.5+0.5i) |0> + (0.5-0.5i) |1>"]),
        ("if 1 then 0.5 |> near 0.75 else 1", ["left:  0.75"]),
        ("near 0.5 0.25", ["left:  0.5", "right: 0.25"]),
        ("all (\\k -> k * k == k) [0, 1, 3]", ["`k * k == k` is false, at <text>:1", "left:  9"]),
        ("same 2 3", ["`a == b` is false, at <text>:2", "right: 3"]),
        ("2 == 3 && measure |1> == 1", ["left:  2"]),
        ("measureInt [|+>, |+>] != 2", ["it is 0 with probability 0.25", "left:  2"]),
        ("equivalent 1 (map X) id", ["given:  |0>", "first:  |1>", "second: |0>"]),
        (
            "equivalent 1 (map S) id",
            ["given:  0.7071 |0> + 0.7071 |1>", "first:  0.7071 |0> + 0.7071i |1>"],
        ),
    ],
)
def test_a_failure_says_why(body, lines):
    result = verdict(body, "same a b = a == b")
    assert not result.passed
    assert set(lines) <= set(result.message.split("\n"))


def test_a_comparison_of_another_path_or_of_a_condition_is_not_blamed():
    assert verdict("if 2 == 3 then 1 else 0").message == "it is always 0"
    assert verdict("measure (when (2 == 3) X |0>)").message == "it is always 0"
    assert verdict("if same 2 3 then 1 else 0", "same a b = a == b").message == "it is always 0"
    assert verdict("filter (\\k -> k > 1) [1, 2] == [2] && 0").message == "it is always 0"
    result = verdict("if measure |+> then 0 else (2 == 3 || 1)")
    assert result.message == "it is 0 with probability 0.5"


@pytest.mark.parametrize(
    "bits", ["measureAll (map H (qubits 40))", "map (H >> measure) (qubits 15)"]
)
def test_a_pass_on_samples_says_so(bits):
    result = verdict(f"length ({bits}) > 14")
    assert result.passed
    assert result.message.startswith("it is 1 on 1,024 shots")


def test_the_shots_of_a_wide_test_go_in_bulk_and_a_failure_still_has_its_evidence(monkeypatch):
    monkeypatch.setattr(verdicts, "MAX_EXACT_TEST_FORKS", 8)
    forks, shares = [], Sampling.shares
    monkeypatch.setattr(Sampling, "shares", lambda *given: (forks.append(1), shares(*given))[1])
    # In the X basis, a GHZ state has an even number of ones.
    even = "even = qubits 40 |> at 0 H |> for (range 1 40) (\\k -> at2 0 k CNOT) |> map H"
    assert verdict("parity (map measure even) == 0", even).passed
    failed = verdict("parity (map measure even) == 1", even).message.split("\n")
    assert (failed[0], failed[2:]) == ("it is 0 on 1,024 of 1,024 shots", ["left:  0", "right: 1"])
    assert len(forks) < 4 * 1024


def test_a_small_difference_can_be_seen():
    *_, first, second = verdict("equivalent 1 (map (Rz 1e-7)) id").message.split("\n")
    assert first.split(maxsplit=1)[1] != second.split(maxsplit=1)[1]


def test_many_paths_are_sampled():
    how_often = verdict("parity (measureAll (map H (qubits 40)))").message.split()
    assert how_often[:4] + how_often[5:] == ["it", "is", "0", "on", "of", "1,024", "shots"]
    assert 412 < int(how_often[4]) < 612


@pytest.fixture
def project(tmp_path):
    files = {
        "a.lq": 'testGood = 1\n\ntestBad = "<a>&\x01" == "b"\ntestStops = div 1 0 == 1\n',
        "sub/b.lq": "testAlsoGood = measure |1>\n",
        ".hidden/c.lq": "testHidden = 0\n",
    }
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
    return tmp_path


def test_the_command_runs_every_test_under_the_current_folder(project):
    done = command("test", "--junit", "out/report.xml", cwd=project)
    headings = [line.split() for line in done.stdout.splitlines() if not line.startswith(" ")]
    assert [(word, name) for word, _, name in headings] == [
        ("ok", "testGood"),
        ("FAILED", "testBad"),
        ("FAILED", "testStops"),
        ("ok", "testAlsoGood"),
    ]
    assert "error[runtime]: division by zero" in done.stdout
    assert (done.returncode, done.stderr) == (1, "2 of 4 tests passed\n")
    report = ElementTree.parse(project / "out/report.xml").getroot()
    assert (report.get("tests"), report.get("failures")) == ("4", "2")
    assert '"<a>&\ufffd"' in report.find(".//testcase[@name='testBad']/failure").text


def test_json_and_picking_by_name(project):
    done = command("test", ".", "a.lq", "-k", "good", "--json", cwd=project)
    first, second = json.loads(done.stdout)["tests"]
    assert first == {"file": "a.lq", "line": 1, "name": "testGood", "passed": True, "message": ""}
    assert (second["name"], done.returncode) == ("testAlsoGood", 0)


def test_a_file_with_errors_fails_and_the_others_run(project):
    (project / "sub/broken.lq").write_text("f q = (H q, q)\ntestFine = 1")
    done = command("test", "sub", "--json", "--junit", "r.xml", cwd=project)
    assert [test["passed"] for test in json.loads(done.stdout)["tests"]] == [True, False]
    assert (done.returncode, "error[used-twice]" in done.stderr) == (1, True)
    assert ElementTree.parse(project / "r.xml").getroot().get("errors") == "1"


@pytest.mark.parametrize("arguments", [["nowhere"], ["--junit", "a.lq"]])
def test_usage_errors(project, arguments):
    before = (project / "a.lq").read_text()
    done = command("test", *arguments, cwd=project)
    assert (done.returncode, done.stdout, (project / "a.lq").read_text()) == (2, "", before)


def test_a_test_that_lacks_an_argument_is_pointed_out(tmp_path):
    (tmp_path / "a.lq").write_text("testOk = 1\ntestSwap = equivalent 2 (at2 0 1 SWAP)")
    (tmp_path / "dead.lq").symlink_to("nowhere")
    done = command("test", cwd=tmp_path)
    assert done.returncode == 0
    assert done.stderr.startswith("warning: `testSwap` at a.lq:2 is no test")


def test_ctrl_c_keeps_the_results_so_far(tmp_path):
    (tmp_path / "a.lq").write_text('testOk = 1\ntestLoop = let _ = print "in" in go 1\ngo n = go n')
    arguments = [sys.executable, "-m", "lambdaq", "test", "--json"]
    with Popen(arguments, cwd=tmp_path, stdout=PIPE, stderr=PIPE, text=True) as running:
        assert running.stderr.readline() == "in\n"
        running.send_signal(signal.SIGINT)
        output, _ = running.communicate()
    assert running.returncode == 130
    assert [test["name"] for test in json.loads(output)["tests"]] == ["testOk"]
