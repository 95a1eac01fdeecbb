"""The action that searches in a worker for a term which passes the tests."""

import asyncio
from ast import literal_eval

import pytest
from lsprotocol import types
from pygls.exceptions import JsonRpcInvalidParams, JsonRpcRequestCancelled
from pytest_lsp import client_capabilities

TITLE = "Fill so that the tests pass"
FLIP = "g : Unitary Qubit\r\ng ψ = {- 🙂 -} %s\r\ntestIt = measure (g |0>)\r\n"
# No gate passes this.
HOPELESS = "g : Unitary Qubit\ng q = ‸?\ntestIt = measure (g |0>) && measure (g |1>)\n"


async def offer(file):
    """The action's command."""
    here, context = types.Range(file.cursor, file.cursor), types.CodeActionContext([])
    found = await file.request(types.TEXT_DOCUMENT_CODE_ACTION, range=here, context=context)
    action = next((action for action in found if action.title == TITLE), None)
    # lsprotocol takes a CodeAction that has a command for a Command, and makes text of the field.
    if action and action.command.startswith("{"):
        return types.Command(**literal_eval(action.command))
    return action


def choose(editor, command):
    params = types.ExecuteCommandParams(command.command, command.arguments)
    return asyncio.ensure_future(editor.request(types.WORKSPACE_EXECUTE_COMMAND, params))


def taking_edits(editor, *, applied=True):
    edits = []
    editor.feature(types.WORKSPACE_APPLY_EDIT)(
        lambda params: edits.append(params.edit) or types.ApplyWorkspaceEditResult(applied)
    )
    return edits


async def test_the_server_makes_the_edit_and_says_so(editor):
    edits, file = taking_edits(editor), editor.open(FLIP % "‸?")
    command = await offer(file)
    assert command.command in editor.offered.execute_command_provider.commands
    assert (await choose(editor, command))["term"] == "X ψ"
    (edit,) = edits
    assert file.after(edit.changes[file.uri]) == FLIP % "X ψ"
    assert editor.messages[-1].message.endswith("Filled with `X ψ`. `testIt` now passes.")


async def test_a_text_that_has_changed_is_left_alone(editor):
    edits, file = taking_edits(editor), editor.open(FLIP % "‸?")
    command = await offer(file)
    during = choose(editor, command)
    # The request goes out first, and the server has begun on it before it reads the change.
    await asyncio.sleep(0)
    file.replace("testIt", "testRenamed")
    assert "changed during the search, so it was left alone. Found `X ψ`" in (await during)["error"]
    assert "changed since this action was offered" in (await choose(editor, command))["error"]
    assert edits == []


async def test_an_edit_that_the_editor_refuses(editor):
    taking_edits(editor, applied=False)
    result = await choose(editor, await offer(editor.open(FLIP % "‸?")))
    assert result["error"] == "The editor did not make the change. Found `X ψ`."


async def test_nothing_is_found(editor):
    edits = taking_edits(editor)
    file = editor.open("b : Bit\nb = if 1 then 0 else ‸?\ntestIt = b\n")
    await choose(editor, await offer(file))
    assert "No test comes to this hole" in editor.messages[-1].message
    assert edits == []


@pytest.mark.unforked
async def test_it_shows_progress_and_can_be_cancelled(editor):
    file = editor.open(HOPELESS)
    searching = choose(editor, await offer(file))

    def reporting():
        reports = editor.progress_reports.items()
        return [token for token, own in reports if any(r.percentage for r in own)]

    (token,) = await editor.until(reporting)
    (worker,) = editor.workers()
    assert await file.request(types.TEXT_DOCUMENT_HOVER) and not searching.done()
    editor.window_work_done_progress_cancel(types.WorkDoneProgressCancelParams(token))
    with pytest.raises(JsonRpcRequestCancelled):
        await searching
    assert not worker.is_running()


async def test_it_needs_a_client_that_takes_edits_from_the_server(start_editor):
    capabilities = client_capabilities("neovim@v0.11")
    capabilities.workspace.apply_edit = False
    assert not await offer((await start_editor(capabilities=capabilities)).open(FLIP % "‸?"))
    plain = types.ClientCapabilities(types.WorkspaceClientCapabilities(apply_edit=True))
    command = await offer((await start_editor(capabilities=plain)).open(FLIP % "‸?"))
    assert command.command == "lambdaq.fillToPassTests"


async def test_a_malformed_argument(editor):
    with pytest.raises(JsonRpcInvalidParams):
        await editor.open(FLIP % "?").command("fillToPassTests", version=1, offset="here")
