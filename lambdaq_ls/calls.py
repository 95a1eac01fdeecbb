"""What the commands share: reading a call's argument, and having a worker do its job."""

from collections.abc import Callable
from contextlib import suppress

from lsprotocol import types
from pygls.exceptions import JsonRpcInvalidParams

from lambdaq.base.source import read_source
from lambdaq.workspace.module import Module
from lambdaq_ls.pool import WorkerLostError
from lambdaq_ls.progress import progress
from lambdaq_ls.results import Json, failure
from lambdaq_ls.server import Server
from lambdaq_ls.settings import COMMAND_OPTIONS, read
from lambdaq_ls.uris import path_of

WORKER_LOST = "the process that ran the program ended early; it may have run out of memory"


def arguments(params: types.ExecuteCommandParams) -> tuple[str, Json]:
    """The `uri`, and the options that are given."""
    given, *others = params.arguments or [None]
    if others or not isinstance(given, dict) or not isinstance(uri := given.get("uri"), str):
        raise JsonRpcInvalidParams(f"{params.command} takes one object, with a `uri`")
    options, complaints = read(COMMAND_OPTIONS, given)
    if complaints:
        raise JsonRpcInvalidParams("; ".join(complaints))
    return uri, options


def module_named(server: Server, uri: str) -> Module:
    """The open document, or else the file."""
    if module := server.documents.module(uri):
        return module
    if path := path_of(uri):
        with suppress(OSError):
            return server.documents.workspace.module(read_source(path))
    raise JsonRpcInvalidParams(f"{uri} is neither open nor a file that can be read")


async def in_worker(
    server: Server,
    job: Json,
    title: str,
    token: types.ProgressToken | None,
    on_print: Callable[[str], None] = lambda _: None,
) -> Json:
    """The job's result. Meanwhile the client gets its progress, and what it prints."""
    async with progress(server, title, token) as report:

        def on_notice(notice: Json) -> None:
            if "progress" in notice:
                report(notice["progress"])
            else:
                printed = types.LogMessageParams(types.MessageType.Info, notice["printed"])
                server.window_log_message(printed)
                on_print(printed.message)

        try:
            result: Json = await server.workers.run(job, on_notice)
        except WorkerLostError:
            result = failure(WORKER_LOST)
    return result
