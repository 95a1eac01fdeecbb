"""The start of the conversation, its workspace folders, and its end if the client dies."""

import asyncio
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from lsprotocol import types

from lambdaq.notations.selection import SUFFIXES
from lambdaq.workspace.resolution import ROOT_MARKER
from lambdaq_ls.features.configuration import ask_for_settings
from lambdaq_ls.positions import Positions
from lambdaq_ls.server import Server
from lambdaq_ls.showing import remove_shown_files
from lambdaq_ls.uris import path_of

_SECONDS_BETWEEN_LOOKS_AT_THE_CLIENT = 2


def register(server: Server) -> None:
    @server.feature(types.INITIALIZE)
    def initialize(params: types.InitializeParams) -> None:
        encoding = server.workspace.position_encoding or types.PositionEncodingKind.Utf16
        server.documents.positions = Positions(types.PositionEncodingKind(encoding).value)
        uris = [folder.uri for folder in params.workspace_folders or ()]
        server.folders = _paths(uris or [params.root_uri or ""])
        server.client_name = params.client_info.name if params.client_info else ""
        options = params.initialization_options
        options = options if isinstance(options, dict) else {}
        server.client_shows_results = bool(options.get("showsResults"))
        server.client_starts_debugger = bool(options.get("startsDebugger"))
        for prepare in server.on_initialize:
            prepare()
        if params.process_id:
            server.start(_end_with(server, params.process_id))

    @server.feature(types.INITIALIZED)
    def initialized(_: types.InitializedParams) -> None:
        ask_for_settings(server)
        if wanted := _registrations(server):
            request = types.RegistrationParams(wanted)
            server.start(server.ask(types.CLIENT_REGISTER_CAPABILITY, request))

    @server.feature(types.SHUTDOWN)
    def shutdown(_: None) -> None:
        # Some editors kill the server as soon as it has answered.
        remove_shown_files()

    @server.feature(types.WORKSPACE_DID_CHANGE_WORKSPACE_FOLDERS)
    def did_change_folders(params: types.DidChangeWorkspaceFoldersParams) -> None:
        removed = _paths(folder.uri for folder in params.event.removed)
        kept = [folder for folder in server.folders if folder not in removed]
        server.folders = kept + _paths(folder.uri for folder in params.event.added)


def _paths(uris: Iterable[str]) -> list[Path]:
    return list(filter(None, map(path_of, uris)))


async def _end_with(server: Server, client: int) -> None:
    """The input may stay open without it. An id from outside our container is not watched."""
    import psutil

    with suppress(psutil.AccessDenied):
        for process in psutil.Process().parents():
            if process.pid == client:
                with suppress(psutil.NoSuchProcess):
                    while process.status() != psutil.STATUS_ZOMBIE:
                        await asyncio.sleep(_SECONDS_BETWEEN_LOOKS_AT_THE_CLIENT)
                server.inbox.close()


def _registrations(server: Server) -> list[types.Registration]:
    """The notifications that a client sends only to a server that asks for them."""
    programs = [f"*{s}" for suffix in SUFFIXES for s in (suffix, suffix.upper())]
    watchers = [{"globPattern": f"**/{name}"} for name in (*programs, ROOT_MARKER)]
    wanted = {
        "didChangeConfiguration": (types.WORKSPACE_DID_CHANGE_CONFIGURATION, {}),
        "didChangeWatchedFiles": (
            types.WORKSPACE_DID_CHANGE_WATCHED_FILES,
            {"watchers": watchers},
        ),
    }
    return [
        types.Registration(capability, method, options)
        for capability, (method, options) in wanted.items()
        if server.client_supports(f"workspace.{capability}.dynamicRegistration")
    ]
