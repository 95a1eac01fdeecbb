"""Definition, references, highlights and rename."""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar

from lsprotocol import types
from pygls.exceptions import JsonRpcException

from lambdaq.ide.cursor import Referent
from lambdaq.ide.navigation import definition, references
from lambdaq.ide.occurrences import Occurrence, occurrence_at
from lambdaq.ide.rename import RenameError, renamable_at, rename
from lambdaq.ide.replacements import Replacement
from lambdaq.workspace.module import Module
from lambdaq_ls.files import possible_importers, programs_under
from lambdaq_ls.server import Server

_Answer = TypeVar("_Answer")


def register(server: Server) -> None:
    documents = server.documents

    @server.feature(types.TEXT_DOCUMENT_DEFINITION)
    def on_definition(params: types.DefinitionParams) -> types.Location | None:
        place = documents.at(params.text_document, params.position)
        found = definition(*place) if place else None
        return documents.location(found) if found else None

    @server.feature(types.TEXT_DOCUMENT_REFERENCES)
    def on_references(params: types.ReferenceParams) -> list[types.Location] | None:
        place = documents.at(params.text_document, params.position)
        if not place or not (origin := occurrence_at(*place)):
            return None
        return [
            documents.location(found.location)
            for found in references(place[0], origin, _other_files(server, place[0], origin))
            if params.context.include_declaration or not found.declares
        ]

    @server.feature(types.TEXT_DOCUMENT_DOCUMENT_HIGHLIGHT)
    def on_highlight(params: types.DocumentHighlightParams) -> list[types.DocumentHighlight] | None:
        place = documents.at(params.text_document, params.position)
        if not place or not (origin := occurrence_at(*place)):
            return None
        kinds = types.DocumentHighlightKind
        return [
            types.DocumentHighlight(
                documents.positions.range(found.location),
                kinds.Write if found.declares else kinds.Read,
            )
            for found in references(place[0], origin)
        ]

    @server.feature(types.TEXT_DOCUMENT_PREPARE_RENAME)
    @_telling_refusals
    def on_prepare_rename(params: types.PrepareRenameParams) -> types.Range | None:
        place = documents.at(params.text_document, params.position)
        origin = renamable_at(*place) if place else None
        return documents.positions.range(origin.location) if origin else None

    @server.feature(types.TEXT_DOCUMENT_RENAME)
    @_telling_refusals
    def on_rename(params: types.RenameParams) -> types.WorkspaceEdit:
        place = documents.at(params.text_document, params.position)
        if not place or not (origin := renamable_at(*place)):
            raise RenameError("there is no name here")
        others = _other_files(server, place[0], origin)
        return _workspace_edit(server, rename(place[0], origin, params.new_name, others))


def _telling_refusals(handler: Callable[[Any], _Answer]) -> Callable[[Any], _Answer]:
    @wraps(handler)
    def handle(params: Any) -> _Answer:
        try:
            return handler(params)
        except RenameError as refusal:
            raise JsonRpcException(str(refusal), types.LSPErrorCodes.RequestFailed.value) from None

    return handle


def _other_files(server: Server, module: Module, origin: Occurrence) -> list[Module]:
    """Those that could mention the thing, or be changed in meaning by a new name for it."""
    if not isinstance(origin.target, Referent):
        return []
    owner = module.owner(origin.target.symbol)
    if owner.is_prelude:
        return list(server.documents.modules(programs_under(server.folders), origin.name))
    paths = possible_importers(owner.source.path, server.folders) if owner.source.path else ()
    importers = [
        other
        for other in server.documents.modules(paths, "import")
        if any(line.module and line.module.key == owner.key for line in other.imports)
    ]
    return [owner, *importers]


def _workspace_edit(server: Server, replacements: list[Replacement]) -> types.WorkspaceEdit:
    """With versions if the client takes them, so that it refuses an edit that comes too late."""
    documents = server.documents
    changes: dict[str, list[types.TextEdit]] = {}
    for location, text in replacements:
        edit = types.TextEdit(documents.positions.range(location), text)
        changes.setdefault(documents.uri_of(location.source), []).append(edit)
    if not server.client_supports("workspace.workspace_edit.document_changes"):
        return types.WorkspaceEdit(changes)
    versions = {document.uri: document.version for document in documents}
    identify = types.OptionalVersionedTextDocumentIdentifier
    return types.WorkspaceEdit(
        document_changes=[
            types.TextDocumentEdit(identify(uri, versions.get(uri)), edits)
            for uri, edits in changes.items()
        ]
    )
