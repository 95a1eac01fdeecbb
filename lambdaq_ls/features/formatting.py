"""Formatting, of a document or of the declarations that a range touches."""

from lsprotocol import types

from lambdaq.formatter.files import format_module
from lambdaq_ls.server import Server


def register(server: Server) -> None:
    @server.feature(types.TEXT_DOCUMENT_FORMATTING)
    def on_formatting(params: types.DocumentFormattingParams) -> list[types.TextEdit] | None:
        return _edits(server, params.text_document.uri, None)

    @server.feature(types.TEXT_DOCUMENT_RANGE_FORMATTING)
    def on_range(params: types.DocumentRangeFormattingParams) -> list[types.TextEdit] | None:
        return _edits(server, params.text_document.uri, params.range)


def _edits(server: Server, uri: str, within: types.Range | None) -> list[types.TextEdit] | None:
    """There is one style, so the client's tab size and other options play no part."""
    if not (module := server.documents.module(uri)):
        return None
    source, positions = module.source, server.documents.positions
    edits = format_module(module).edits
    if within:
        start, end = positions.offset(source, within.start), positions.offset(source, within.end)
        edits = [edit for edit in edits if edit.start < max(end, start + 1) and start <= edit.end]
    return positions.edits(source, edits)
