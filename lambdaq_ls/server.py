"""The server's state. The modules in `features` add its handlers."""

import asyncio
import logging
from collections.abc import Coroutine
from json import JSONDecodeError
from pathlib import Path
from typing import Any

from lsprotocol import types
from pygls.exceptions import FeatureRequestError, JsonRpcException, JsonRpcInternalError
from pygls.lsp.server import LanguageServer

from lambdaq.version import VERSION
from lambdaq_ls.documents import Documents, path_of
from lambdaq_ls.logs import log_to_client
from lambdaq_ls.pool import WorkerPool
from lambdaq_ls.protocol import Protocol
from lambdaq_ls.settings import SETTINGS, defaults

logger = logging.getLogger(__name__)

_LONGEST_WAIT_FOR_SETTINGS = 2
# By the name of the client's capability.
_REFRESH_REQUESTS = {
    "code_lens": types.WORKSPACE_CODE_LENS_REFRESH,
    "inlay_hint": types.WORKSPACE_INLAY_HINT_REFRESH,
    "semantic_tokens": types.WORKSPACE_SEMANTIC_TOKENS_REFRESH,
}


class Server(LanguageServer):
    protocol: Protocol

    def __init__(self) -> None:
        super().__init__("lambdaq-ls", VERSION, protocol_cls=Protocol)
        self.documents = Documents()
        self.workers = WorkerPool()
        # A plug-in sets this if it has its own views for what the commands return.
        self.client_shows_results = False
        self.settings = defaults(SETTINGS)
        self.asking_for_settings: asyncio.Task[None] | None = None
        self._tasks: set[asyncio.Task[None]] = set()

    def serve(self) -> int:
        """Serves until told to exit, or until the input closes, and gives the exit status."""
        log_to_client(self.window_log_message)
        try:
            self.start_io()
        finally:
            self.workers.close()
        return 0 if self.protocol.was_shut_down else 1

    def client_supports(self, path: str) -> Any:
        """A capability by its dotted path, such as `window.work_done_progress`; None if absent."""
        capability: Any = self.client_capabilities
        for name in path.split("."):
            capability = getattr(capability, name, None)
        return capability

    @property
    def folders(self) -> list[Path]:
        uris = list(self.workspace.folders) or [self.workspace.root_uri or ""]
        return list(filter(None, map(path_of, uris)))

    async def current_settings(self) -> dict[str, Any]:
        """Waits for the client's answer, if one is on its way."""
        if self.asking_for_settings:
            await asyncio.wait([self.asking_for_settings], timeout=_LONGEST_WAIT_FOR_SETTINGS)
        return self.settings

    async def ask(self, method: str, params: Any = None) -> Any:
        """The client's answer to a request, or None if it refuses."""
        try:
            return await self.protocol.send_request_async(method, params)
        except JsonRpcException:
            return None

    def start(self, work: Coroutine[Any, Any, None]) -> asyncio.Task[None]:
        """Does the work in the background, and logs it if it fails."""

        def finish(task: asyncio.Task[None]) -> None:
            self._tasks.discard(task)
            if not task.cancelled() and isinstance(error := task.exception(), Exception):
                self.report_server_error(error, None)

        self._tasks.add(task := asyncio.create_task(work))
        task.add_done_callback(finish)
        return task

    def refresh_views(self, *views: str) -> None:
        """Tells the client that these views, or else all, changed without an edit to their text."""
        for view in views or _REFRESH_REQUESTS:
            if self.client_supports(f"workspace.{view}.refresh_support"):
                self.start(self.ask(_REFRESH_REQUESTS[view]))

    def report_server_error(self, error: Exception, source: Any) -> None:
        """pygls calls this for each request that fails, and each message that it cannot read."""
        if isinstance(error, JSONDecodeError | UnicodeDecodeError) and source is JsonRpcException:
            self.protocol.refuse_unreadable()
        elif not isinstance(error, JsonRpcException):
            logger.error("internal error", exc_info=error)
        elif isinstance(error, JsonRpcInternalError):
            traceback = "".join(error.data["traceback"]) if error.data else ""
            logger.error("internal error\n%s%s", traceback, error.message)
        elif source is not FeatureRequestError:
            logger.warning(error.message)
