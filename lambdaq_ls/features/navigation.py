"""Definition, references and highlights."""

from lsprotocol import types

from lambdaq.ide.cursor import Referent
from lambdaq.ide.navigation import definition, references
from lambdaq.ide.occurrences import Occurrence, occurrence_at
from lambdaq.workspace.module import Module
from lambdaq_ls.files import possible_importers, programs_under
from lambdaq_ls.server import Server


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
            for found in references(place[0], origin, other_files(server, place[0], origin))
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


def other_files(server: Server, module: Module, origin: Occurrence) -> list[Module]:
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
