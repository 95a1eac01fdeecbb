"""Tells a client with views of its own when the results that it shows are out of date.

Only the server knows what a file imports, and a result may stay on show after its file is closed.
"""

from pygls.exceptions import JsonRpcInvalidParams

from lambdaq.workspace.module import Module
from lambdaq_ls.calls import module_named
from lambdaq_ls.server import Server

OUTDATED = "$/lambdaq/outdated"
_MAX_WATCHED = 16


class ResultWatch:
    """The files that the latest commands were about, each with the texts that it then reached."""

    def __init__(self, server: Server) -> None:
        self._server = server
        self._texts: dict[str, dict[str, str]] = {}

    def add(self, uri: str, module: Module) -> None:
        if self._server.client_shows_results:
            self._texts.pop(uri, None)
            self._texts[uri] = _texts_of(module)
            if len(self._texts) > _MAX_WATCHED:
                del self._texts[next(iter(self._texts))]

    def report_changes(self) -> None:
        for uri, earlier in self._texts.items():
            try:
                texts = _texts_of(module_named(self._server, uri))
            except JsonRpcInvalidParams:  # The file is gone.
                texts = {}
            if texts != earlier:
                self._texts[uri] = texts
                self._server.protocol.notify(OUTDATED, {"uri": uri})


def _texts_of(module: Module) -> dict[str, str]:
    """Opening or closing a file may make a new module of the same texts, which outdates nothing."""
    return {key: reached.source.text for key, reached in module.reachable.items()}
