"""The start and end of a session."""

from lsprotocol import types

from lambdaq_ls.positions import Positions
from lambdaq_ls.server import Server


def register(server: Server) -> None:
    @server.feature(types.INITIALIZE)
    def initialize(params: types.InitializeParams) -> None:
        encoding = server.workspace.position_encoding or types.PositionEncodingKind.Utf16
        server.documents.positions = Positions(types.PositionEncodingKind(encoding).value)
        options = params.initialization_options
        server.client_shows_results = isinstance(options, dict) and bool(
            options.get("showsResults")
        )

    @server.feature(types.SHUTDOWN)
    def shutdown(_: None) -> None:
        server.was_shut_down = True
