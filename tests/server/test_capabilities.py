"""The server sends only what the client has said that it can take."""

import pytest
from lsprotocol import types
from pygls.exceptions import JsonRpcException


async def test_answers_suit_what_the_client_can_take(start_editor):
    edits = types.WorkspaceEditClientCapabilities(document_changes=True)
    workspace = types.WorkspaceClientCapabilities(workspace_edit=edits)
    editor = await start_editor(capabilities=types.ClientCapabilities(workspace))
    file = editor.open("data T = A\n-- *One*.\none = 1\nf = div ‸one")
    symbols = await file.request(types.TEXT_DOCUMENT_DOCUMENT_SYMBOL)
    assert [(s.name, s.location.uri) for s in symbols] == [
        (n, file.uri) for n in ("T", "A", "one", "f")
    ]
    items = (await file.request(types.TEXT_DOCUMENT_COMPLETION)).items
    assert next(item for item in items if item.label == "one").documentation.endswith("*One*.")
    (signature,) = (await file.request(types.TEXT_DOCUMENT_SIGNATURE_HELP)).signatures
    assert [parameter.label for parameter in signature.parameters] == ["Int", "Int"]
    (change,) = (await file.request(types.TEXT_DOCUMENT_RENAME, new_name="uno")).document_changes
    assert (change.text_document.uri, change.text_document.version) == (file.uri, file.version)
    assert (await file.command("run", entry="one", shots=1))["counts"] == {"1": 1}
    assert (editor.accepted, editor.progress_reports) == ([], {})


async def test_a_client_that_declares_nothing(start_editor):
    editor = await start_editor(capabilities=types.ClientCapabilities())
    offered = editor.offered
    assert (offered.code_action_provider, offered.rename_provider) == (True, True)
    assert offered.execute_command_provider.work_done_progress
    file = editor.open("-- *Two*.\n‸f q =\n  (H q,\n   X q)")
    (found,) = await file.diagnostics()
    assert found.related_information is None
    assert found.message.splitlines()[-1].startswith("main.lq:3: consumed")
    contents = (await file.request(types.TEXT_DOCUMENT_HOVER)).contents
    assert (contents.kind, contents.value[-6:]) == (types.MarkupKind.PlainText, "*Two*.")
    context = types.CodeActionContext([found])
    actions = file.request(types.TEXT_DOCUMENT_CODE_ACTION, range=found.range, context=context)
    assert not await actions


async def test_actions_are_commands_for_a_client_without_literals(start_editor):
    workspace = types.WorkspaceClientCapabilities(apply_edit=True)
    editor = await start_editor(capabilities=types.ClientCapabilities(workspace))
    applied = []
    editor.feature(types.WORKSPACE_APPLY_EDIT)(
        lambda params: applied.append(params.edit) or types.ApplyWorkspaceEditResult(True)
    )
    file = editor.open("f q = H q\n")
    context = types.CodeActionContext([])
    (found,) = await file.request(
        types.TEXT_DOCUMENT_CODE_ACTION, range=file.whole, context=context
    )
    assert found.command in editor.offered.execute_command_provider.commands
    chosen = types.ExecuteCommandParams(found.command, found.arguments)
    await editor.request(types.WORKSPACE_EXECUTE_COMMAND, chosen)
    file.rewrite(file.after(applied[0].changes[file.uri]))
    assert file.text == "f : Qubit -> Qubit\nf q = H q\n"
    with pytest.raises(JsonRpcException) as refusal:
        await editor.request(types.WORKSPACE_EXECUTE_COMMAND, chosen)
    assert (refusal.value.code, len(applied)) == (types.LSPErrorCodes.ContentModified, 1)


async def test_only_the_longest_folds_pass_a_limit(start_editor):
    folding = types.FoldingRangeClientCapabilities(range_limit=2)
    about_text = types.TextDocumentClientCapabilities(folding_range=folding)
    editor = await start_editor(capabilities=types.ClientCapabilities(text_document=about_text))
    file = editor.open("a =\n 1 +\n 1\nb =\n 1\nc =\n 1 +\n 1 +\n 1")
    found = await file.request(types.TEXT_DOCUMENT_FOLDING_RANGE)
    assert [(fold.start_line, fold.end_line) for fold in found] == [(0, 2), (5, 8)]


async def test_progress_only_rises_and_uses_the_clients_token(start_editor):
    unsteady = (
        "import lambdaq_ls.pool as pool, lambdaq_ls\n"
        "async def run(self, job, notify):\n"
        "    for done in (0.5, 0, 0.5, 0.75, 1.5): notify({'progress': done})\n"
        "    return {'text': ''}\n"
        "pool.WorkerPool.run = run; lambdaq_ls.main()"
    )
    editor = await start_editor(run=["-c", unsteady])
    editor.progress_reports["mine"] = []
    params = types.ExecuteCommandParams("lambdaq.run", [{"uri": editor.open("").uri}], "mine")
    await editor.request(types.WORKSPACE_EXECUTE_COMMAND, params)
    ((*reports, end),) = editor.progress_reports.values()
    assert [report.percentage for report in reports] == [0, 50, 75, 100]
    assert isinstance(end, types.WorkDoneProgressEnd)
