"""Listing tests, running them, and the mark that a failure leaves in the text."""

import asyncio

import pytest
from lsprotocol import types
from pygls.exceptions import JsonRpcInvalidParams, JsonRpcRequestCancelled
from pytest_lsp import client_capabilities

from lambdaq_ls import turns

PROGRAM = """\
import lib

testFlip = measure (X |0>)

testCoin : Bit
testCoin =
  measure (H |0>)

testSum = 1 + 1 == three
halve n = {- 𝜓 -} 1 + share n 0
testFault = halve 4 == 2
testHangs = let u = print "begun" in spin 0 == 0
testing = "no test"
other = measure |1>
"""
LIBRARY = "three = 3\nshare a b = div a b\nspin n = if n < 0 then n else spin (n + 1)\n"
NAMES = ["testFlip", "testCoin", "testSum", "testFault", "testHangs"]


@pytest.fixture
async def editor(start_editor):
    capabilities = client_capabilities("neovim@v0.11")
    capabilities.text_document.publish_diagnostics = types.PublishDiagnosticsClientCapabilities(
        related_information=True
    )
    editor = await start_editor(capabilities=capabilities, options={"showsResults": True})
    editor.save(LIBRARY, "lib.lq")
    return editor


def execute(editor, command, *arguments, id_=None):
    params = types.ExecuteCommandParams(f"lambdaq.{command}", list(arguments))
    return asyncio.create_task(editor.request(types.WORKSPACE_EXECUTE_COMMAND, params, id_))


def errors(diagnostics):
    return [each for each in diagnostics if each.severity == types.DiagnosticSeverity.Error]


async def marked(file, *names):
    """The file's errors, once they stand at just these names."""
    found = await file.diagnostics(
        lambda now: tuple(file.text_in(each.range) for each in errors(now)) == names
    )
    return errors(found)


async def test_a_lens_runs_its_test(editor):
    file = editor.open(PROGRAM)
    lenses = await file.request(types.TEXT_DOCUMENT_CODE_LENS)
    lenses = [lens for lens in lenses if lens.command.title == "Test"]
    assert [file.text_in(lens.range) for lens in lenses] == NAMES
    assert lenses[0].command.command in editor.offered.execute_command_provider.commands
    flip, coin, total = [
        await execute(editor, "test", *lens.command.arguments) for lens in lenses[:3]
    ]
    assert flip == {
        "file": str(editor.folder / "main.lq"),
        "line": 3,
        "name": "testFlip",
        "passed": True,
        "message": "",
        "text": "passed",
    }
    assert (coin["passed"], coin["line"], "error" in coin) == (False, 6, False)
    assert "probability 0.5" in coin["text"]
    assert total["text"].split()[-4:] == ["left:", "2", "right:", "3"]
    marks = await marked(file, "testCoin", "testSum")
    assert [mark.range.start.line for mark in marks] == [5, 8]
    assert coin["text"] in marks[0].message and total["text"] in marks[1].message
    assert editor.messages == []


async def test_a_mark_goes_when_the_text_or_an_import_changes(editor):
    file = editor.open(PROGRAM)
    await file.command("test", entry="testSum")
    await marked(file, "testSum")
    file.replace("other", "another")
    assert errors(await file.diagnostics()) == []

    await file.command("test", entry="testSum")
    await marked(file, "testSum")
    editor.open(LIBRARY, "lib.lq").replace("three = 3", "three = 2")
    await marked(file)
    assert (await file.command("test", entry="testSum"))["passed"]


async def test_a_mark_stands_beside_errors_that_come_late(editor):
    file = editor.open("bad q = qif q then |0> else |+>\nmain = bad |0>\ntestNo = 1 == 2")
    await file.command("test", entry="testNo")
    found = await file.diagnostics(lambda now: len(errors(now)) == 2)
    assert [each.code for each in errors(found)] == ["not-orthogonal", None]


@pytest.mark.unforked
async def test_a_mark_goes_when_the_test_passes(editor):
    file = editor.open("testYes = 1 == 1")
    await file.command("test", entry="testYes")
    (worker,) = editor.workers()
    worker.suspend()
    run = execute(editor, "test", {"uri": file.uri, "entry": "testYes"})
    await editor.until(lambda: sum(map(bool, editor.progress_reports.values())) == 2)
    # By the time that this is answered, the worker has been given the test.
    await file.request(types.TEXT_DOCUMENT_CODE_LENS)
    worker.kill()
    assert ((await run)["passed"], "ended early" in (await run)["error"]) == (False, True)
    await marked(file, "testYes")
    assert (await file.command("test", entry="testYes"))["passed"]
    await marked(file)


@pytest.mark.unforked
async def test_a_result_for_an_older_text_leaves_no_mark(editor):
    file = editor.open(PROGRAM)
    run = execute(editor, "test", {"uri": file.uri, "entry": "testHangs"})
    await editor.until(lambda: editor.log_messages)
    file.replace("other", "another")
    await file.diagnostics()
    (worker,) = editor.workers()
    worker.kill()
    assert not (await run)["passed"]
    await file.command("test", entry="testCoin")
    await marked(file, "testCoin")


async def test_an_error_shows_the_calls_that_led_to_it(editor):
    file = editor.open(PROGRAM)
    for command in ("run", "test"):
        result = await file.command(command, entry="testFault")
        assert "division by zero" in result["error"]
        assert all(call in result["text"] for call in ("div a b", "share n 0", "halve 4"))
    (mark,) = await marked(file, "testFault")
    fault, *calls = [related.location for related in mark.related_information]
    assert (fault.uri, fault.range.start.line) == ((editor.folder / "lib.lq").as_uri(), 1)
    assert [(call.uri, file.text_in(call.range)) for call in calls] == [
        (file.uri, "share n 0"),
        (file.uri, "halve 4"),
    ]


async def test_only_an_error_that_a_test_reaches_stops_it(editor):
    file = editor.open("broken = nothing\ntestYes = 1 == 1\ntestBroken = broken == 1\nmain = 1")
    assert (await file.command("test", entry="testYes"))["passed"]
    result = await file.command("test", entry="testBroken")
    assert (result["passed"], result["diagnostics"][0]["code"]) == (False, "unknown-name")
    for entry in ("main", "testAbsent", "1 == 1"):
        result = await file.command("test", entry=entry)
        assert (result["passed"], "is not a test" in result["error"]) == (False, True)
    await marked(file, "nothing", "testBroken")
    for argument in [{"uri": file.uri}, {"uri": file.uri + "x", "entry": "testYes"}, {}]:
        with pytest.raises(JsonRpcInvalidParams):
            await execute(editor, "test", argument)


@pytest.mark.unforked
async def test_tests_that_hang_let_the_others_report_and_can_be_cancelled(editor):
    file = editor.open(PROGRAM)
    hanging = [
        execute(editor, "test", {"uri": file.uri, "entry": "testHangs"}, id_=f"hangs {k}")
        for k in range(2)
    ]
    others = [execute(editor, "test", {"uri": file.uri, "entry": name}) for name in NAMES[:3]]
    assert [result["passed"] for result in await asyncio.gather(*others)] == [True, False, False]
    await marked(file, "testCoin", "testSum")

    editor.protocol.notify(types.CANCEL_REQUEST, types.CancelParams("hangs 0"))
    with pytest.raises(JsonRpcRequestCancelled):
        await hanging[0]
    assert (await file.command("test", entry="testFlip"))["passed"]
    assert not hanging[1].done()
    busy = len(editor.workers())
    editor.protocol.notify(types.CANCEL_REQUEST, types.CancelParams("hangs 1"))
    with pytest.raises(JsonRpcRequestCancelled):
        await hanging[1]
    assert len(editor.workers()) == busy - 1
    await marked(file, "testCoin", "testSum")


async def test_slow_jobs_give_way_up_to_a_limit_and_cancelled_ones_leave_their_place(monkeypatch):
    timers, started, queue = [], [], turns.Turns()

    def call_later(_, callback):
        timers.append(callback)
        return asyncio.Future()

    async def job(number):
        async with queue.take():
            started.append(number)
            await asyncio.Future()

    async def settle():
        for _ in range(50):
            await asyncio.sleep(0)

    monkeypatch.setattr(asyncio.get_running_loop(), "call_later", call_later)
    for _ in range(2):
        jobs = [asyncio.create_task(job(number)) for number in range(20)]
        await settle()
        assert started == [0, 1]
        while timers:
            timers.pop()()
            await settle()
        assert started == list(range(16))
        jobs[16].cancel()
        jobs[3].cancel()
        await settle()
        assert started[16:] == [17]
        for each in jobs:
            each.cancel()
        await settle()
        timers.clear()
        started.clear()


async def test_the_workspace_is_listed_with_unsaved_text_in_place_of_saved(editor):
    closed = editor.save("-- é\ntestDeep = 1 == 2\n", "deep/closed.lq")
    editor.save("testSaved = 1 == 1\n", "main.lq")
    editor.save("testHidden = 1 == 1\n", ".hidden/a.lq")
    editor.save("test : Bit\ntest = 1\n", "other.fq")
    file = editor.open(PROGRAM)
    everything = await execute(editor, "listTests")
    assert [(test["uri"], test["name"]) for test in everything] == [
        *[(file.uri, name) for name in NAMES],
        (closed, "testDeep"),
    ]
    assert everything[1]["range"] == {
        "start": {"line": 4, "character": 0},
        "end": {"line": 6, "character": 17},
    }
    assert await execute(editor, "listTests", {"uri": closed}) == everything[-1:]

    assert not (await execute(editor, "test", {"uri": closed, "entry": "testDeep"}))["passed"]
    await marked(editor.open(editor.saved("deep/closed.lq"), "deep/closed.lq"), "testDeep")


async def test_a_client_without_a_plug_in_is_shown_the_verdict(start_editor):
    editor = await start_editor()
    file = editor.open("testYes = 1 == 1\ntestNo = 1 == 2")
    for name in ("testYes", "testNo"):
        await file.command("test", entry=name)
    assert [(each.type, each.message.split("\n")[:2]) for each in editor.messages] == [
        (types.MessageType.Info, ["Test testYes", "passed"]),
        (types.MessageType.Error, ["Test testNo", "it is always 0"]),
    ]
