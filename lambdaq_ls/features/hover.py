"""Hover."""

from lsprotocol import types

from lambdaq.ide.hover import hover
from lambdaq_ls.markdown import markup
from lambdaq_ls.server import Server


def register(server: Server) -> None:
    @server.feature(types.TEXT_DOCUMENT_HOVER)
    def on_hover(params: types.HoverParams) -> types.Hover | None:
        place = server.documents.at(params.text_document, params.position)
        if not place or not (found := hover(*place)):
            return None
        formats = server.client_supports("text_document.hover.content_format")
        where = server.documents.positions.range(found.location)
        return types.Hover(markup(found.description, formats), where)
