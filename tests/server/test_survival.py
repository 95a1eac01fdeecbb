"""The server outlives whatever goes wrong, keeps to the protocol, and leaves nothing behind."""

import asyncio
import json
import subprocess
import sys
from contextlib import suppress

import psutil
import pytest
from lsprotocol import types
from pygls.exceptions import JsonRpcInternalError, JsonRpcRequestCancelled
from support import CURSOR

from lambdaq_ls.pool import JobFailedError, WorkerPool

ENDLESS = (
    'spin n = spin (n + 1)\nmain = let u = print "begun" in (spin 0 : Int)\n‸coin = measure |1>'
)
INITIALIZE = {"method": "initialize", "params": {"capabilities": {}, "processId": None}}
SABOTAGED = """
import lambdaq.workspace.groups as groups, lambdaq_ls.features.structure as structure, lambdaq_ls

def check_group(members, environment, sound=groups.check_group):
    return 1 / 0 if any(m.symbol.name == "cursed" for m in members) else sound(members, environment)

groups.check_group = check_group
structure.folds = lambda module: [][0]
lambdaq_ls.main()
"""


async def endless_run(editor, file, id_=None):
    """The request, once its program is running."""
    before = len(editor.log_messages)
    params = types.ExecuteCommandParams("lambdaq.run", [{"uri": file.uri}])
    run = asyncio.create_task(editor.request(types.WORKSPACE_EXECUTE_COMMAND, params, id_))
    await editor.until(lambda: editor.log_messages[before:] or run.done())
    assert not run.done()
    return run


def is_over(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() == psutil.STATUS_ZOMBIE
    return True


def exchange(*messages):
    """The exit status, and each answer's id with its error code, for a session given in full."""
    whole = [m if isinstance(m, bytes) else {"jsonrpc": "2.0", **m} for m in messages]
    bodies = [m if isinstance(m, bytes) else json.dumps(m).encode() for m in whole]
    stream = b"".join(b"Content-Length: %d\r\n\r\n%s" % (len(body), body) for body in bodies)
    # Internal errors also go to standard error, since the client may be gone when they happen.
    start = "import logging, lambdaq_ls; logging.basicConfig(); lambdaq_ls.main()"
    command = [sys.executable, "-c", start]
    done = subprocess.run(command, input=stream, capture_output=True, check=False)
    frames = done.stdout.split(b"Content-Length")[1:]
    sent = [json.loads(frame.partition(b"\r\n\r\n")[2]) for frame in frames]
    answers = [(m["id"], m.get("error", {}).get("code")) for m in sent if "method" not in m]
    assert b"ERROR" not in done.stderr
    return done.returncode, answers


def test_every_request_is_answered_as_the_specification_says():
    hover = {"method": "textDocument/hover"}
    place = {"textDocument": {"uri": "file:///a.lq"}, "position": {"line": 0, "character": 0}}
    errors = types.ErrorCodes
    assert exchange(
        {"id": 1, **hover, "params": place},
        {"method": "initialized", "params": {}},
        {"id": 2, **INITIALIZE},
        {"id": 3, **INITIALIZE},
        {"id": 4, **hover, "params": {"position": "here"}},
        {"id": 5, "method": "$/unheardOf"},
        {"method": "$/unheardOf"},
        {"method": "textDocument/didOpen", "params": {}},
        b"{ not JSON",
        b"[]",
        {"id": "six", **hover, "params": place},
        {"id": 7, "method": "shutdown"},
        {"id": 8, **hover, "params": place},
        {"method": "exit"},
    ) == (
        0,
        [
            (1, errors.ServerNotInitialized),
            (2, None),
            (3, errors.InvalidRequest),
            (4, errors.InvalidParams),
            (5, errors.MethodNotFound),
            (None, errors.ParseError),
            (None, errors.InvalidRequest),
            ("six", None),
            (7, None),
            (8, errors.InvalidRequest),
        ],
    )


def test_exit_without_shutdown_is_a_failure_but_a_quiet_one():
    text = ENDLESS.replace(CURSOR, "")
    document = {"uri": "untitled:1", "languageId": "lambdaq", "version": 1, "text": text}
    run = {"command": "lambdaq.run", "arguments": [{"uri": "untitled:1"}], "workDoneToken": 1}
    assert exchange(
        {"id": 1, **INITIALIZE},
        {"method": "textDocument/didOpen", "params": {"textDocument": document}},
        {"id": 2, "method": "workspace/executeCommand", "params": run},
        {"method": "exit"},
    ) == (1, [(1, None)])


async def test_an_internal_error_is_logged_and_the_rest_is_served(start_editor):
    editor = await start_editor(run=["-c", SABOTAGED])
    file = editor.open("cursed = 1\nclone (q : Qubit) = (q, q)\n‸coin = measure |+>")
    assert [d.range.start.line for d in await file.diagnostics()] == [0, 1]
    with pytest.raises(JsonRpcInternalError):
        await file.request(types.TEXT_DOCUMENT_FOLDING_RANGE)
    assert "coin : Bit" in (await file.request(types.TEXT_DOCUMENT_HOVER)).contents.value
    lenses = await file.request(types.TEXT_DOCUMENT_CODE_LENS)
    assert {file.text_in(lens.range) for lens in lenses} == {"coin"}
    declaration, request = editor.logged_errors
    assert "ZeroDivisionError" in declaration
    assert "IndexError" in request
    assert editor.messages == []
    editor.log_messages.clear()


async def test_an_internal_error_in_a_worker_is_not_taken_for_its_death():
    with pytest.raises(JobFailedError, match="KeyError: 'files'"):
        await WorkerPool().run({"kind": "run"})


async def test_an_endless_run_delays_nothing_and_can_be_ended_in_three_ways(editor):
    file = editor.open(ENDLESS)
    run = await endless_run(editor, file, "first")
    (worker,) = editor.workers()
    assert "coin : Bit" in (await file.request(types.TEXT_DOCUMENT_HOVER)).contents.value
    editor.protocol.notify(types.CANCEL_REQUEST, types.CancelParams("first"))
    with pytest.raises(JsonRpcRequestCancelled):
        await run
    assert is_over(worker)

    run = await endless_run(editor, file)
    button = types.WorkDoneProgressCancelParams(list(editor.progress_reports)[-1])
    editor.window_work_done_progress_cancel(button)
    with pytest.raises(JsonRpcRequestCancelled):
        await run
    assert editor.workers() == []

    run = await endless_run(editor, file)
    (worker,) = editor.workers()
    worker.kill()
    assert "ended early" in (await run)["error"]
    assert (await file.command("run", entry="coin", shots=2))["counts"] == {"1": 2}
    last_reports = {type(reports[-1]) for reports in editor.progress_reports.values()}
    assert last_reports == {types.WorkDoneProgressEnd}


@pytest.mark.parametrize("ending", ["shutdown", "input closes", "killed"])
async def test_no_worker_outlives_the_server(editor, ending):
    file = editor.open(ENDLESS)
    run = await endless_run(editor, file)
    await file.command("run", entry="coin")
    busy_and_idle = editor.workers()
    assert len(busy_and_idle) == 2
    if ending == "shutdown":
        await editor.shutdown_session()
    elif ending == "killed":
        editor.process.kill()
    else:
        editor.process.stdin.close()
    await editor.until(lambda: all(map(is_over, busy_and_idle)))
    await editor.until(lambda: editor.process.returncode is not None)
    assert (editor.process.returncode == 0) == (ending == "shutdown")
    await asyncio.gather(run, return_exceptions=True)


async def test_a_flood_of_edits_and_cancelled_requests(editor):
    file = editor.open("main = |0> |> H -- 0")
    answers = []
    for k in range(100):
        file.replace(f" -- {k}", f" |> {'X' if k % 2 else '('} -- {k + 1}")
        method, params = types.TEXT_DOCUMENT_HOVER, types.HoverParams(file.id, file.position(7))
        if k % 20 == 0:
            method = types.WORKSPACE_EXECUTE_COMMAND
            params = types.ExecuteCommandParams("lambdaq.run", [{"uri": file.uri}])
        answers.append(asyncio.wrap_future(editor.protocol.send_request(method, params, msg_id=k)))
        editor.protocol.notify(types.CANCEL_REQUEST, types.CancelParams(k))
    file.replace(" -- 100", "\nlast = nothing")
    ends = await asyncio.gather(*answers, return_exceptions=True)
    assert {type(end) for end in ends if isinstance(end, Exception)} == {JsonRpcRequestCancelled}
    assert file.text_in((await file.diagnostics())[-1].range) == "nothing"
    versions = [each.version for each in editor.published]
    assert versions == sorted(set(versions))


async def test_every_kind_of_uri(editor):
    editor.save("one = |1>", "café ∂/lib.lq")
    odd = (editor.folder / "café ∂").as_uri().replace("%C3%A9", "%c3%a9")
    uris = [
        "untitled:Untitled-1",
        "file:///c%3A/Users/me/a.lq",
        "file:///C:/Users/me/b.LQ",
        "file:///nowhere/%00.lq",
        "git:/x/a.lq?%7B%7D",
    ]
    for uri, first in [*[(uri, "one = |1>") for uri in uris], (f"{odd}/m%61in.lq", "import lib")]:
        file = editor.open(f"{first}\nmain = measure one\nf (q : Qubit) = (q, ‸q)", uri=uri)
        (found,) = await file.diagnostics()
        assert found.related_information[0].location.uri == uri
        assert (await file.request(types.TEXT_DOCUMENT_DEFINITION)).uri == uri
        assert (await file.command("run", shots=1))["counts"] == {"1": 1}
        assert "x q[0];" in (await file.command("qasm"))["text"]
    file.id = types.TextDocumentIdentifier((editor.folder / "café ∂" / "main.lq").as_uri())
    assert (await file.request(types.TEXT_DOCUMENT_DEFINITION)).uri == uri
