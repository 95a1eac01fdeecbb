"""Shows a job's progress in the client, whose Cancel button ends the job."""

import asyncio
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from uuid import uuid4

from lsprotocol import types
from pygls.exceptions import JsonRpcException

from lambdaq_ls.server import Server


@asynccontextmanager
async def progress(
    server: Server, title: str, token: types.ProgressToken | None
) -> AsyncIterator[Callable[[float], None]]:
    """Gives a function to report what part is done. `token` is the client's, if it sent one."""
    reporter = server.work_done_progress
    token = await _create_token(server) if token is None else token
    if token is None:
        yield lambda _: None
        return
    task = asyncio.current_task()
    assert task
    reporter.begin(token, types.WorkDoneProgressBegin(title, cancellable=True, percentage=0))
    reporter.tokens[token].add_done_callback(lambda _: task.cancel())

    shown = 0

    def report(done: float) -> None:
        nonlocal shown
        # A percentage may only rise, though a job may start on another stage.
        if token in reporter.tokens and (percentage := min(int(100 * done), 100)) > shown:
            reporter.report(token, types.WorkDoneProgressReport(percentage=(shown := percentage)))

    try:
        yield report
    finally:
        reporter.end(token, types.WorkDoneProgressEnd())


async def _create_token(server: Server) -> str | None:
    if not server.client_supports("window.workDoneProgress"):
        return None
    try:
        await server.work_done_progress.create_async(token := str(uuid4()))
    except JsonRpcException:
        return None
    return token
