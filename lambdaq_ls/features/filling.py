"""The command behind the action "Fill so that the tests pass"."""

import asyncio

from lsprotocol import types
from pygls.exceptions import JsonRpcInvalidParams

from lambdaq.base.edits import Edit
from lambdaq_ls.calls import in_worker
from lambdaq_ls.documents import Document
from lambdaq_ls.edits import workspace_edit
from lambdaq_ls.jobs import job_for
from lambdaq_ls.results import Json, failure
from lambdaq_ls.server import Server
from lambdaq_ls.showing import show

COMMAND = "lambdaq.fillToPassTests"
_TITLE = "Fill so that the tests pass"
# The search keeps to a few seconds by itself, but it cannot interrupt one long primitive.
_MAX_SECONDS = 120


def command_for(document: Document, offset: int) -> types.Command:
    """`offset` is where the hole starts in this version of the text."""
    argument = {"uri": document.uri, "version": document.version, "offset": offset}
    return types.Command(title=_TITLE, command=COMMAND, arguments=[argument])


def register(server: Server) -> None:
    @server.command(COMMAND)
    async def fill(params: types.ExecuteCommandParams) -> Json:
        match params.arguments:
            case [{"uri": str(uri), "version": int(version), "offset": int(offset)}]:
                document = server.documents.get(uri)
            case _:
                raise JsonRpcInvalidParams(f"{COMMAND} takes the argument that its action gives")
        if document and document.version == version:
            result = await _search(server, document, offset, params.work_done_token)
        else:
            result = failure("The file has changed since this action was offered. Choose it again.")
        if not server.client_shows_results:
            await show(server, _TITLE, result, ())
        return result


async def _search(
    server: Server, document: Document, offset: int, token: types.ProgressToken | None
) -> Json:
    job = job_for(server.documents.workspace.module(document.source), "fill", offset=offset)
    try:
        async with asyncio.timeout(_MAX_SECONDS):
            result = await in_worker(server, job, _TITLE, token)
    except TimeoutError:
        return failure("The tests take too long to be run on many terms.")
    if "error" in result:
        return result
    term, edits = result["term"], [Edit(*edit) for edit in result["edits"]]
    now = server.documents.get(document.uri)
    if not now or now.source.text != document.source.text:
        return failure(f"The file changed during the search, so it was left alone. Found `{term}`.")
    change = workspace_edit(server, {now.uri: server.documents.positions.edits(now.source, edits)})
    request = types.ApplyWorkspaceEditParams(change, _TITLE)
    match await server.ask(types.WORKSPACE_APPLY_EDIT, request):
        case {"applied": True}:
            return {"term": term, "text": f"Filled with `{term}`. {result['text']}"}
    return failure(f"The editor did not make the change. Found `{term}`.")
