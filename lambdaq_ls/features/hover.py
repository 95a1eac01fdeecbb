"""Hover."""

import atexit
import threading
from functools import cache

from lsprotocol import types

from lambdaq.ide.hover import hover
from lambdaq.ide.previews import prepare
from lambdaq_ls.markdown import markup, prefers_markdown
from lambdaq_ls.server import Server

# The second wave of diagnostics is under way by then, and the user has yet to point at anything.
_SECONDS_BEFORE_PREPARING = 0.5


@cache
def prepare_once() -> None:
    """For when the first diagnostics are out. Any sooner, the loading would slow their check."""
    preparing = threading.Timer(_SECONDS_BEFORE_PREPARING, prepare)
    preparing.daemon = True
    preparing.start()
    # The last runs first. A thread that is cut off while it loads NumPy can crash the exit.
    atexit.register(preparing.join)
    atexit.register(preparing.cancel)


def register(server: Server) -> None:
    @server.feature(types.TEXT_DOCUMENT_HOVER)
    def on_hover(params: types.HoverParams) -> types.Hover | None:
        place = server.documents.at(params.text_document, params.position)
        if not place or not (found := hover(*place)):
            return None
        markdown = prefers_markdown(server.client_supports("textDocument.hover.contentFormat"))
        contents = markup(found.description, found.figure, markdown=markdown)
        return types.Hover(contents, server.documents.positions.range(found.location))
