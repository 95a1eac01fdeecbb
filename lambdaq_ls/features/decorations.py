"""What is drawn over the text: semantic tokens and inlay hints."""

from functools import cache
from typing import get_args

from lsprotocol import types

from lambdaq.ide.hints import hints
from lambdaq.ide.tokens import Kind, Modifier, tokens
from lambdaq.workspace.module import Module
from lambdaq_ls.positions import Positions
from lambdaq_ls.server import Server

_LEGEND = types.SemanticTokensLegend(list(get_args(Kind)), list(get_args(Modifier)))


def register(server: Server) -> None:
    documents = server.documents

    @server.feature(types.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL, _LEGEND)
    def on_all_tokens(params: types.SemanticTokensParams) -> types.SemanticTokens | None:
        module = documents.module(params.text_document.uri)
        return _encode(documents.positions, module, 0, len(module.source.text)) if module else None

    @server.feature(types.TEXT_DOCUMENT_SEMANTIC_TOKENS_RANGE, _LEGEND)
    def on_some_tokens(params: types.SemanticTokensRangeParams) -> types.SemanticTokens | None:
        stretch = documents.within(params.text_document, params.range)
        return _encode(documents.positions, *stretch) if stretch else None

    @server.feature(types.TEXT_DOCUMENT_INLAY_HINT)
    async def on_inlay_hint(params: types.InlayHintParams) -> list[types.InlayHint]:
        stretch = documents.within(params.text_document, params.range)
        if not stretch or not (await server.current_settings())["inlayHints"]:
            return []
        return [
            types.InlayHint(
                documents.positions.position(stretch[0].source, offset),
                label,
                kind=None if explanation else types.InlayHintKind.Type,
                tooltip=explanation or None,
                padding_left=True,
            )
            for offset, label, explanation in hints(*stretch)
        ]


def _encode(positions: Positions, module: Module, start: int, end: int) -> types.SemanticTokens:
    """Five numbers for each token, whose place is counted from the start of the one before."""
    source = module.source
    data: list[int] = []
    last_line = last_start = 0
    for first, last, kind, modifiers in tokens(module, start, end):
        line, column = source.position(first)
        step = positions.units(source.text[max(last_start, first - column) : first])
        length = positions.units(source.text[first:last])
        data += (line - last_line, step, length, *_numbers(kind, modifiers))
        last_line, last_start = line, first
    return types.SemanticTokens(data)


@cache
def _numbers(kind: Kind, modifiers: tuple[Modifier, ...]) -> tuple[int, int]:
    bits = sum(1 << _LEGEND.token_modifiers.index(modifier) for modifier in modifiers)
    return _LEGEND.token_types.index(kind), bits
