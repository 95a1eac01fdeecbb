"""Code actions, with their edits inline."""

from lsprotocol import types

from lambdaq.ide.actions import Action, Neighbourhood, actions_at
from lambdaq.source import Location
from lambdaq_ls.documents import Document
from lambdaq_ls.features.diagnostics import to_protocol
from lambdaq_ls.server import Server

_KINDS = [
    types.CodeActionKind.QuickFix,
    types.CodeActionKind.RefactorRewrite,
    types.CodeActionKind.RefactorExtract,
]


def register(server: Server) -> None:
    @server.feature(types.TEXT_DOCUMENT_CODE_ACTION, types.CodeActionOptions(_KINDS))
    def on_code_action(params: types.CodeActionParams) -> list[types.CodeAction]:
        document, only = server.documents.get(params.text_document.uri), params.context.only
        kinds = [kind for kind in _KINDS if not only or any(_is_within(kind, o) for o in only)]
        if not document or not kinds:
            return []
        # Some editors send the diagnostics of the whole line, wherever the cursor is on it.
        for range_ in (params.range, *[d.range for d in params.context.diagnostics[:1]]):
            if found := _actions(server, document, range_):
                return [_to_protocol(server, document, a) for a in found if a.kind in kinds]
        return []


def _is_within(kind: str, wanted: str) -> bool:
    return not wanted or kind == wanted or kind.startswith(wanted + ".")


def _actions(server: Server, document: Document, range_: types.Range) -> list[Action]:
    documents, source = server.documents, document.source
    start, end = (documents.positions.offset(source, at) for at in (range_.start, range_.end))
    around = Neighbourhood(documents.workspace, [other.source for other in documents])
    return actions_at(documents.workspace.module(source), start, end, around)


def _to_protocol(server: Server, document: Document, action: Action) -> types.CodeAction:
    positions = server.documents.positions
    edits = [
        types.TextEdit(positions.range(Location(document.source, start, end)), text)
        for start, end, text in action.edits
    ]
    change = types.WorkspaceEdit(changes={document.uri: edits})
    if server.client_supports("workspace.workspace_edit.document_changes"):
        # With its version, an edit cannot be applied to text that has changed since.
        target = types.OptionalVersionedTextDocumentIdentifier(document.uri, document.version)
        change = types.WorkspaceEdit(document_changes=[types.TextDocumentEdit(target, edits)])
    fixed = [to_protocol(server, action.fixes)] if action.fixes else None
    return types.CodeAction(action.title, types.CodeActionKind(action.kind), fixed, edit=change)
