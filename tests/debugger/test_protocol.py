"""Sessions that go wrong, and what a client may ask for."""

import pytest
from debugger.client import Client, RefusedError
from support import ROOT, command

import lambdaq


def test_a_wrong_launch_says_why_and_may_be_tried_again(client, tmp_path):
    (path := tmp_path / "a.lq").write_text("main = 1\nf q = (q, H q)\ng q = H q\n")
    for arguments, why in [
        ({"program": None}, "`program` is missing"),
        ({"program": str(tmp_path / "absent.lq")}, "cannot read"),
        ({"seed": -1}, "`seed` must be 0 or more"),
        ({"seed": "1"}, "`seed` must be a whole number"),
        ({"outcomes": [0, 2]}, "0s and 1s"),
        ({"entry": "f |0>"}, "used-twice"),
        ({"entry": "g"}, "this is a function"),
    ]:
        with pytest.raises(RefusedError, match=why):
            client.request("launch", **{"program": str(path)} | arguments)
    client.request("launch", program=str(path), outcomes={}, seed=None)
    assert client.go("configurationDone")["exitCode"] == 0


def test_a_wrong_request_is_refused(client, start):
    start("main =\n  let a = 1\n  in a", stopOnEntry=True)
    stale = client.scopes()["Locals"]
    client.go("next")
    for name, arguments, why in [
        ("goto", {}, "no request `goto`"),
        ("variables", {"variablesReference": stale}, "no variables"),
        ("scopes", {"frameId": 0}, "no frame"),
        ("evaluate", {}, "`expression` is missing"),
        ("exceptionInfo", {}, "not stopped at an error"),
        ("launch", {"program": str(client.path)}, "already"),
    ]:
        with pytest.raises(RefusedError, match=why):
            client.request(name, **arguments)
    assert client.values() == {"a": "1"}


def test_without_debugging_nothing_stops(client, start):
    assert start("main = 7", 1, noDebug=True, stopOnEntry=True)["event"] == "exited"


def test_a_real_process_counts_as_it_is_asked_to_and_leaves_on_disconnect(tmp_path):
    (path := tmp_path / "a.lq").write_text('main = "😀" |> print\n', encoding="utf-8")
    client = Client(forked=False)
    assert client.request("initialize", linesStartAt1=False, columnsStartAt1=False)[
        "supportsStepBack"
    ]
    client.request("launch", program=str(path))
    client.break_at(path, {"line": 0, "column": 15})
    client.go("configurationDone")
    assert [(frame["line"], frame["column"]) for frame in client.frames()] == [(0, 15)]
    client.request("disconnect")
    assert client.process.wait() == 0
    assert client.close() == (0, "")


@pytest.mark.parametrize(
    "text", ["hello\n", "Content-Length: x\r\n\r\n", "Content-Length: 1\r\n\r\n1"]
)
def test_input_that_is_not_the_protocol(text):
    done = command("debug", stdin=text)
    assert (done.returncode, done.stdout) == (2, "")
    assert "not the Debug Adapter Protocol" in done.stderr


@pytest.mark.parametrize("name", ["teleport", "grover", "deutsch"])
def test_every_view_works_at_each_stop_of_an_example(client, name):
    path = ROOT / "examples" / f"{name}.lq"
    client.request("launch", program=str(path), stopOnEntry=True, seed=1)
    stop = client.go("configurationDone")
    for _ in range(30):
        assert stop["reason"] in ("entry", "step")
        for reference in client.scopes().values():
            client.rows(reference)
        if (stop := client.go("stepIn"))["event"] == "exited":
            break
    else:
        client.go("continue")
    assert client.printed[-1] in lambdaq.load(path).probabilities()
