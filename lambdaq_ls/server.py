"""The server's state. The modules in `features` add its handlers."""

import asyncio
import logging
import sys
from collections.abc import Callable, Coroutine
from contextlib import suppress
from pathlib import Path
from typing import Any

from lsprotocol import types
from pygls.exceptions import FeatureRequestError, JsonRpcException, JsonRpcInternalError
from pygls.lsp.server import LanguageServer

from lambdaq.base.version import VERSION
from lambdaq_ls.documents import Documents
from lambdaq_ls.logs import log_to_client
from lambdaq_ls.pool import WorkerPool
from lambdaq_ls.protocol import Protocol, lenient_converter
from lambdaq_ls.settings import SETTINGS, defaults
from lambdaq_ls.stdin import take_standard_input
from lambdaq_ls.transport import Inbox, Outbox

logger = logging.getLogger(__name__)

_MAX_WAIT_FOR_SETTINGS = 2
# By the name of the client's capability.
_REFRESH_REQUESTS = {
    "codeLens": types.WORKSPACE_CODE_LENS_REFRESH,
    "inlayHint": types.WORKSPACE_INLAY_HINT_REFRESH,
    "semanticTokens": types.WORKSPACE_SEMANTIC_TOKENS_REFRESH,
}


class Server(LanguageServer):
    """The language server: its documents, settings and workers, and the loop that serves them."""

    protocol: Protocol

    def __init__(self) -> None:
        super().__init__(
            "lambdaq-ls", VERSION, protocol_cls=Protocol, converter_factory=lenient_converter
        )
        self.inbox = Inbox()
        self.documents = Documents()
        # The workspace's. There may be none.
        self.folders: list[Path] = []
        self.workers = WorkerPool()
        # A plug-in sets this if it has its own views for what the commands return.
        self.client_shows_results = False
        self.client_starts_debugger = False
        self.client_name = ""
        # For what a feature offers only to some clients.
        self.on_initialize: list[Callable[[], None]] = []
        self.settings = defaults(SETTINGS)
        self.asking_for_settings: asyncio.Task[None] | None = None
        self._tasks: set[asyncio.Task[None]] = set()

    def serve(self) -> int:
        """Serves until told to exit, or until the input closes, and gives the exit status."""
        log_to_client(self.window_log_message)
        try:
            with suppress(KeyboardInterrupt):
                asyncio.run(self._converse())
        finally:
            self.workers.close()
        return 0 if self.protocol.was_shut_down else 1

    async def _converse(self) -> None:
        self.protocol.set_writer(outbox := Outbox(sys.stdout.buffer))
        # Whatever a library prints must not be taken for a message.
        sys.stdout = sys.stderr
        self.inbox.fill_from(take_standard_input())
        while not self.protocol.has_exited and (incoming := await self.inbox.take()):
            try:
                self.protocol.receive(incoming)
            except Exception as error:
                self.report_server_error(error, None)
        outbox.close()

    def client_supports(self, path: str) -> Any:
        """A capability by its dotted path, such as `window.workDoneProgress`; None if absent."""
        return self.protocol.capability(path)

    @property
    def client_lacks_lenses(self) -> bool:
        """Whether it declares code actions but no code lenses, as Helix and Eglot do."""
        has_actions = self.client_supports("textDocument.codeAction") is not None
        return has_actions and self.client_supports("textDocument.codeLens") is None

    def warn(self, message: str) -> None:
        """Has the editor show it to the user."""
        self.window_show_message(types.ShowMessageParams(types.MessageType.Warning, message))

    async def current_settings(self) -> dict[str, Any]:
        """Waits for the client's answer, if one is on its way."""
        if self.asking_for_settings:
            await asyncio.wait([self.asking_for_settings], timeout=_MAX_WAIT_FOR_SETTINGS)
        return self.settings

    async def ask(self, method: str, params: Any = None) -> Any:
        """The client's answer to a request, as JSON, or None if it refuses."""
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
            if self.client_supports(f"workspace.{view}.refreshSupport"):
                self.start(self.ask(_REFRESH_REQUESTS[view]))

    def report_server_error(self, error: Exception, source: Any) -> None:
        """pygls calls this for each request or notification that fails."""
        if not isinstance(error, JsonRpcException):
            logger.error("internal error", exc_info=error)
        elif isinstance(error, JsonRpcInternalError):
            traceback = "".join(error.data["traceback"]) if error.data else ""
            logger.error("internal error\n%s%s", traceback, error.message)
        elif source is not FeatureRequestError:
            logger.warning(error.message)
