"""Edits to several documents, in the form that the client takes."""

from collections.abc import Mapping, Sequence

from lsprotocol import types

from lambdaq_ls.server import Server


def workspace_edit(
    server: Server, changes: Mapping[str, Sequence[types.TextEdit]]
) -> types.WorkspaceEdit:
    """With versions if the client takes them, so that it refuses an edit that comes too late."""
    if not server.client_supports("workspace.workspaceEdit.documentChanges"):
        return types.WorkspaceEdit(changes)
    versions = {document.uri: document.version for document in server.documents}
    identify = types.OptionalVersionedTextDocumentIdentifier
    return types.WorkspaceEdit(
        document_changes=[
            types.TextDocumentEdit(identify(uri, versions.get(uri)), edits)
            for uri, edits in changes.items()
        ]
    )
