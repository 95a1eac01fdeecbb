"""Code actions, with their edits inline."""

from uuid import uuid4

from lsprotocol import types
from pygls.exceptions import JsonRpcException

from lambdaq.ide.actions import Action, Neighbourhood, actions_at
from lambdaq_ls.documents import Document
from lambdaq_ls.edits import workspace_edit
from lambdaq_ls.features.commands import in_place_of_lenses
from lambdaq_ls.features.diagnostics import to_protocol
from lambdaq_ls.features.filling import command_for
from lambdaq_ls.server import Server

_LITERALS = "textDocument.codeAction.codeActionLiteralSupport"
_APPLY = "lambdaq.applyAction"
_KINDS = [
    types.CodeActionKind.QuickFix,
    types.CodeActionKind.RefactorRewrite,
    types.CodeActionKind.RefactorExtract,
]


def register(server: Server) -> None:
    as_commands = _AsCommands(server)

    @server.feature(types.TEXT_DOCUMENT_CODE_ACTION)
    def on_code_action(
        params: types.CodeActionParams,
    ) -> list[types.CodeAction | types.Command]:
        if not (document := server.documents.get(params.text_document.uri)):
            return []
        found = [_to_protocol(server, document, a) for a in _wanted(server, document, params)]
        edits = found if server.client_supports(_LITERALS) else as_commands.offer(document, found)
        return [*edits, *in_place_of_lenses(server, params)]

    def suit_the_client() -> None:
        if server.client_supports(_LITERALS):
            options = server.protocol.fm.feature_options
            options[types.TEXT_DOCUMENT_CODE_ACTION] = types.CodeActionOptions(_KINDS)
        elif server.client_supports("workspace.applyEdit"):
            server.protocol.fm.commands[_APPLY] = as_commands.apply

    server.on_initialize.append(suit_the_client)


class _AsCommands:
    """For a client from before LSP 3.8, which has the server apply the action that is chosen."""

    def __init__(self, server: Server) -> None:
        self._server = server
        self._latest: dict[str, tuple[Document, types.CodeAction]] = {}

    def offer(self, document: Document, actions: list[types.CodeAction]) -> list[types.Command]:
        if not self._server.client_supports("workspace.applyEdit"):
            return []
        self._latest = {str(uuid4()): (document, action) for action in actions}
        return [
            action.command or types.Command(title=action.title, command=_APPLY, arguments=[key])
            for key, (_, action) in self._latest.items()
        ]

    async def apply(self, params: types.ExecuteCommandParams) -> None:
        match self._latest.get(str(params.arguments and params.arguments[0])):
            case (document, action) if self._server.documents.get(document.uri) is document:
                assert action.edit
                request = types.ApplyWorkspaceEditParams(action.edit, action.title)
                await self._server.ask(types.WORKSPACE_APPLY_EDIT, request)
            case _:
                code = types.LSPErrorCodes.ContentModified.value
                raise JsonRpcException("this action is no longer on offer", code)


def _wanted(server: Server, document: Document, params: types.CodeActionParams) -> list[Action]:
    only = params.context.only
    if kinds := [kind for kind in _KINDS if not only or any(_is_within(kind, o) for o in only)]:
        # Some editors send the diagnostics of the whole line, wherever the cursor is on it.
        gravest = sorted(params.context.diagnostics, key=lambda d: d.severity or 0)[:1]
        for range_ in (params.range, *[diagnostic.range for diagnostic in gravest]):
            if found := _actions(server, document, range_):
                return [action for action in found if action.kind in kinds]
    return []


def _is_within(kind: str, wanted: str) -> bool:
    return not wanted or kind == wanted or kind.startswith(wanted + ".")


def _actions(server: Server, document: Document, range_: types.Range) -> list[Action]:
    documents, source = server.documents, document.source
    start, end = (documents.positions.offset(source, at) for at in (range_.start, range_.end))
    around = Neighbourhood(documents.workspace, [other.source for other in documents])
    found = actions_at(documents.workspace.module(source), start, end, around)
    can_edit_later = server.client_supports("workspace.applyEdit")
    return [action for action in found if action.searches_at is None or can_edit_later]


def _to_protocol(server: Server, document: Document, action: Action) -> types.CodeAction:
    fixed = [to_protocol(server, action.fixes)] if action.fixes else None
    offer = types.CodeAction(action.title, types.CodeActionKind(action.kind), fixed)
    if action.searches_at is None:
        edits = server.documents.positions.edits(document.source, action.edits)
        offer.edit = workspace_edit(server, {document.uri: edits})
    else:
        offer.command = command_for(document, action.searches_at)
    return offer
