"""Keeps the settings in step with the client, which may send them or wait to be asked."""

from typing import Any

from lsprotocol import types

from lambdaq_ls.server import Server
from lambdaq_ls.settings import SECTION, SETTINGS, defaults, read


def register(server: Server) -> None:
    @server.feature(types.WORKSPACE_DID_CHANGE_CONFIGURATION)
    def did_change(params: types.DidChangeConfigurationParams) -> None:
        if server.asking_for_settings:
            server.asking_for_settings.cancel()
        if isinstance(params.settings, dict) and SECTION in params.settings:
            _adopt(server, params.settings[SECTION])
        else:
            ask_for_settings(server)


def ask_for_settings(server: Server) -> None:
    async def ask() -> None:
        request = types.ConfigurationParams([types.ConfigurationItem(section=SECTION)])
        match await server.ask(types.WORKSPACE_CONFIGURATION, request):
            case [section]:
                _adopt(server, section)

    if server.client_supports("workspace.configuration"):
        server.asking_for_settings = server.start(ask())


def _adopt(server: Server, section: Any) -> None:
    values, complaints = read(SETTINGS, section if isinstance(section, dict) else {})
    for complaint in complaints:
        server.warn(f"lambdaQ: the setting {complaint}, so its default is used.")
    before, server.settings = server.settings, defaults(SETTINGS) | values
    if before["inlayHints"] != server.settings["inlayHints"]:
        server.refresh_views("inlayHint")
    if any(before[name] != server.settings[name] for name in ("costLenses", "qubits")):
        server.refresh_views("codeLens")
