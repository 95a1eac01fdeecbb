"""The server outlives whatever goes wrong, and leaves nothing behind."""

import asyncio
import os
import sys
from contextlib import suppress
from pathlib import Path
from xml.etree import ElementTree

import psutil
import pytest
from lsprotocol import types
from pygls.exceptions import JsonRpcInternalError, JsonRpcRequestCancelled

from lambdaq.base.source import MAX_FILE_LENGTH
from lambdaq_ls.pool import JobFailedError, WorkerPool

ENDLESS = (
    'spin n = spin (n + 1)\nmain = let u = print "begun" in (spin 0 : Int)\n‸coin = measure |1>'
)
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


async def test_an_internal_error_is_logged_and_the_rest_is_served(start_editor):
    editor = await start_editor(run=["-c", SABOTAGED])
    file = editor.open("cursed = 1\nclone (q : Qubit) = (q, q)\n‸coin = measure |+>")
    assert [d.range.start.line for d in await file.diagnostics()] == [0, 1]
    with pytest.raises(JsonRpcInternalError):
        await file.request(types.TEXT_DOCUMENT_FOLDING_RANGE)
    assert "coin : Bit" in (await file.request(types.TEXT_DOCUMENT_HOVER)).contents.value
    lenses = await file.request(types.TEXT_DOCUMENT_CODE_LENS)
    assert {file.text_in(lens.range) for lens in lenses} == {"clone", "coin"}
    declaration, request = editor.logged_errors
    assert "ZeroDivisionError" in declaration
    assert "IndexError" in request
    assert editor.messages == []
    editor.log_messages.clear()


async def test_an_internal_error_in_a_worker_is_not_taken_for_its_death():
    with pytest.raises(JobFailedError, match="KeyError: 'files'"):
        await WorkerPool().run({"kind": "run"})


@pytest.mark.unforked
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
@pytest.mark.unforked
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
        "file://",
        "git:/x/a.lq?%7B%7D",
        "file://server/share/a.lq",
        "file://[odd/a.lq",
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


@pytest.mark.parametrize(
    "name", ["c# 100%25", *([os.fsdecode(b"caf\xe9")] if sys.platform == "linux" else [])]
)
async def test_a_workspace_folder_with_an_odd_name(editor, name):
    library = editor.save("one = |1>", f"{name}/lib.lq")
    first, odd = (path.as_uri() for path in (editor.folder, editor.folder / name))
    event = types.WorkspaceFoldersChangeEvent(
        added=[types.WorkspaceFolder(odd, "odd")], removed=[types.WorkspaceFolder(first, "test")]
    )
    editor.workspace_did_change_workspace_folders(types.DidChangeWorkspaceFoldersParams(event))
    editor.save("one = 1", "outside.lq")
    found = await editor.workspace_symbol_async(types.WorkspaceSymbolParams("one"))
    assert [symbol.location.uri for symbol in found] == [library]
    uri = odd.replace("file://", "file://localhost") + "/main.lq"
    file = editor.open("import lib\nmain = measure ‸one", uri=uri)
    assert (await file.request(types.TEXT_DOCUMENT_DEFINITION)).uri == library
    assert (await file.command("run", shots=1))["counts"] == {"1": 1}


@pytest.mark.parametrize(
    ("language", "text"), [("funq", "main : Bit main = measure (new 0)"), ("signe", "main := ~0")]
)
async def test_an_untitled_buffer_is_read_in_its_language(editor, language, text):
    file = editor.open(f"‸{text}", uri="untitled:Untitled-1", language=language)
    file.replace("0", "1")
    assert await file.diagnostics() == []
    assert (await file.request(types.TEXT_DOCUMENT_DEFINITION)).uri == file.uri
    assert (await file.command("run", shots=1))["counts"] == {"1": 1}


async def test_a_worker_that_is_killed_between_jobs_or_while_it_builds(start_editor):
    held_up = (
        "import lambdaq_ls.pool as pool, lambdaq_ls, subprocess as s, sys\n"
        "mute = lambda: s.Popen(\n"
        "    [sys.executable, '-c', 'import sys; sys.stdin.read()'],\n"
        "    stdin=s.PIPE, stdout=s.PIPE, text=True)\n"
        "starts, start = [mute], pool._start_worker\n"
        "pool._start_worker = lambda: (starts.pop() if starts else start)(); lambdaq_ls.main()"
    )
    editor = await start_editor(run=["-c", held_up])
    file = editor.open("main = |0> + |1>\ncoin = measure |1>")
    (building,) = await editor.until(editor.workers)
    building.kill()
    (warning,) = await editor.until(lambda: editor.log_messages)
    assert file.uri in warning.message
    file.replace("coin", "one")
    assert [found.code for found in await file.diagnostics(bool)] == ["not-normalized"]
    (idle,) = editor.workers()
    idle.kill()
    await editor.until(lambda: is_over(idle))
    assert (await file.command("run", entry="one", shots=1))["counts"] == {"1": 1}


async def test_requests_after_an_import_is_deleted(editor):
    editor.save("one = |1>", "lib.lq")
    file = editor.open("import lib\nmain = measure ‸one")
    assert (await file.command("run", shots=1))["counts"] == {"1": 1}
    (editor.folder / "lib.lq").unlink()
    assert await file.request(types.TEXT_DOCUMENT_DEFINITION) is None
    assert await file.request(types.TEXT_DOCUMENT_CODE_LENS)
    assert "lib.lq" in (await file.command("run"))["text"]
    editor.save("one = |0>", "lib.lq")
    assert (await file.command("run", shots=1))["counts"] == {"0": 1}


async def test_a_programs_text_stays_text_in_each_result(editor):
    odd = "</text><script>&x;]]> */ \f\x01\u2028\ud800\\nx q[0];\\rx q[0];"
    editor.text_document_did_open(
        types.DidOpenTextDocumentParams(
            types.TextDocumentItem(
                "untitled:<b>\nx q[0];",
                "lambdaq",
                1,
                f'main = ("{odd}", measure |+>)\nf q = if "{odd}" == "" then q else H q',
            )
        )
    )
    file = editor.open("")
    for entry in ("main", "f", f'(measure |+>, "{odd}") -- <i>\n'):
        options = {"uri": "untitled:<b>\nx q[0];", "entry": entry}
        svg = ElementTree.fromstring((await file.command("circuit", **options))["svg"])
        assert not any(element.tag.endswith("script") for element in svg.iter())
        for version in (2, 3):
            qasm = (await file.command("qasm", qasmVersion=version, **options))["text"]
            statements = [line for line in qasm.splitlines() if not line.startswith("//")]
            assert "h q[0];" in statements and "x q[0];" not in "".join(statements)


async def test_a_limit_is_an_error_like_any_other(editor):
    doubling = "f0 x = (x, x)\n" + "".join(f"f{k + 1} x = f{k} (f{k} x)\n" for k in range(5))
    file = editor.open("")
    for text in ("x" * (MAX_FILE_LENGTH + 1), f"main = {'(' * 100_000}", doubling):
        file.rewrite(text)
        assert [found.code for found in await file.diagnostics()] == ["limit"]
        for method in (types.TEXT_DOCUMENT_CODE_LENS, types.TEXT_DOCUMENT_DOCUMENT_SYMBOL):
            assert await file.request(method) is not None
    file.rewrite("main = let ‸qs = qft (map H (qubits 48)) in qs")
    assert (await file.request(types.TEXT_DOCUMENT_HOVER)).contents.value.count("```") == 2
    for command, entry in [("run", "main"), ("run", "2 ^ 2 ^ 100"), ("matrix", "qft")]:
        (found,) = (await file.command(command, entry=entry, qubits=48))["diagnostics"]
        assert found["code"] == "limit"


@pytest.mark.skipif(sys.platform != "linux", reason="looks in /proc")
@pytest.mark.unforked
async def test_no_thread_waits_on_standard_input(editor):
    """On Windows, importing NumPy would wait with it."""
    file = editor.open("main = measure |1>")
    assert (await file.command("run", shots=1))["counts"] == {"1": 1}
    (worker,) = editor.workers()
    for pid in (editor.process.pid, worker.pid):
        assert Path(f"/proc/{pid}/fd/0").readlink() == Path(os.devnull)
