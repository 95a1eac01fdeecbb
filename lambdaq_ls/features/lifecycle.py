"""The start of a session."""

from lsprotocol import types

from lambdaq.dialects.notation import SUFFIXES
from lambdaq_ls.features.configuration import ask_for_settings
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

    @server.feature(types.INITIALIZED)
    def initialized(_: types.InitializedParams) -> None:
        ask_for_settings(server)
        if wanted := _registrations(server):
            request = types.RegistrationParams(wanted)
            server.start(server.ask(types.CLIENT_REGISTER_CAPABILITY, request))


def _registrations(server: Server) -> list[types.Registration]:
    """The notifications that a client sends only to a server that asks for them."""
    watchers = [
        {"globPattern": f"**/*{s}"} for suffix in SUFFIXES for s in (suffix, suffix.upper())
    ]
    wanted = {
        "did_change_configuration": (types.WORKSPACE_DID_CHANGE_CONFIGURATION, {}),
        "did_change_watched_files": (
            types.WORKSPACE_DID_CHANGE_WATCHED_FILES,
            {"watchers": watchers},
        ),
    }
    return [
        types.Registration(capability, method, options)
        for capability, (method, options) in wanted.items()
        if server.client_supports(f"workspace.{capability}.dynamic_registration")
    ]
