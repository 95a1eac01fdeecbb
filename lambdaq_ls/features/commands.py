"""Code lenses, and the commands behind them.

A command takes one object: `uri`, and optionally `entry`, `shots`, `seed` and `qasmVersion`. Its
result always has `text`, and has `error` if the program was at fault.
"""

import tempfile
from collections.abc import Awaitable, Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from lsprotocol import types
from pygls.exceptions import JsonRpcException, JsonRpcInvalidParams

from lambdaq.ide.lenses import Action, lenses
from lambdaq.program import MAX_SHOTS
from lambdaq.source import read_source
from lambdaq.workspace.module import Module
from lambdaq_ls.documents import path_of
from lambdaq_ls.jobs import Json, job_for
from lambdaq_ls.pool import WorkerLostError
from lambdaq_ls.progress import progress
from lambdaq_ls.server import Server

TITLES: dict[Action, str] = {"run": "Run", "qasm": "QASM", "matrix": "Matrix"}
_NUMBERS = {"shots": range(1, MAX_SHOTS + 1), "seed": range(1 << 63), "qasmVersion": range(2, 4)}


def register(server: Server) -> None:
    @server.feature(types.TEXT_DOCUMENT_CODE_LENS)
    def code_lens(params: types.CodeLensParams) -> list[types.CodeLens]:
        uri = params.text_document.uri
        module = server.documents.module(uri)
        return [
            types.CodeLens(
                server.documents.positions.range(location),
                types.Command(
                    title=TITLES[action],
                    command=f"lambdaq.{action}",
                    arguments=[{"uri": uri, "entry": entry}],
                ),
            )
            for location, action, entry in (lenses(module) if module else ())
        ]

    for action in TITLES:
        server.command(f"lambdaq.{action}")(_handler(server, action))


def _handler(server: Server, action: Action) -> Callable[[Any], Awaitable[Json]]:
    async def execute(params: types.ExecuteCommandParams) -> Json:
        uri, details = _arguments(params)
        job = job_for(_module(server, uri), action, **details)
        title = f"{TITLES[action]} {details['entry']}"
        async with progress(server, title, params.work_done_token) as report:

            def on_notice(notice: Json) -> None:
                if "progress" in notice:
                    report(notice["progress"])
                else:
                    printed = types.LogMessageParams(types.MessageType.Info, notice["printed"])
                    server.window_log_message(printed)

            try:
                result: Json = await server.workers.run(job, on_notice)
            except WorkerLostError:
                message = (
                    "the process that ran the program ended early; it may have run out of memory"
                )
                result = {"error": message, "text": message, "diagnostics": []}
        if not server.client_shows_results:
            await _show(server, action, title, result)
        return result

    return execute


def _arguments(params: types.ExecuteCommandParams) -> tuple[str, Json]:
    given, *others = params.arguments or [None]
    if others or not isinstance(given, dict) or not isinstance(uri := given.get("uri"), str):
        raise JsonRpcInvalidParams(f"{params.command} takes one object, with a `uri`")
    details = {key: given[key] for key in _NUMBERS if given.get(key) is not None}
    for key, number in details.items():
        allowed = _NUMBERS[key]
        if type(number) is not int or number not in allowed:
            raise JsonRpcInvalidParams(
                f"`{key}` is a whole number from {allowed[0]} to {allowed[-1]}"
            )
    if not isinstance(entry := given.get("entry", "main"), str):
        raise JsonRpcInvalidParams("`entry` is an expression, as a string")
    return uri, {**details, "entry": entry}


def _module(server: Server, uri: str) -> Module:
    if module := server.documents.module(uri):
        return module
    if path := path_of(uri):
        with suppress(OSError):
            return server.documents.workspace.module(read_source(path))
    raise JsonRpcInvalidParams(f"{uri} is neither open nor a file that can be read")


async def _show(server: Server, action: Action, title: str, result: Json) -> None:
    """For a client with no plug-in: OpenQASM as a document if it can, all else as a message."""
    failed = "error" in result
    if action == "qasm" and not failed and server.client_supports("window.show_document.support"):
        with suppress(OSError, JsonRpcException):
            with tempfile.NamedTemporaryFile(
                "w", dir=_scratch_folder().name, suffix=".qasm", delete=False
            ) as file:
                file.write(result["text"])
            request = types.ShowDocumentParams(Path(file.name).as_uri(), take_focus=True)
            if (await server.window_show_document_async(request)).success:
                return
    kind = types.MessageType.Error if failed else types.MessageType.Info
    server.window_show_message(types.ShowMessageParams(kind, f"{title}\n{result['text']}"))


@cache
def _scratch_folder() -> tempfile.TemporaryDirectory[str]:
    """It is removed when the server exits."""
    return tempfile.TemporaryDirectory(prefix="lambdaq-")
