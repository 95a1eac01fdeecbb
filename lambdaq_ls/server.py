"""The server's state. The modules in `features` add its handlers."""

import logging
from typing import Any

from lsprotocol import types
from pygls.lsp.server import LanguageServer

from lambdaq.version import VERSION
from lambdaq_ls.documents import Documents
from lambdaq_ls.pool import WorkerPool
from lambdaq_ls.protocol import Protocol

logger = logging.getLogger(__name__)


class Server(LanguageServer):
    def __init__(self) -> None:
        super().__init__("lambdaq-ls", VERSION, protocol_cls=Protocol)
        self.documents = Documents()
        self.workers = WorkerPool()
        # A plug-in sets this if it has its own views for what the commands return.
        self.client_shows_results = False
        self.was_shut_down = False

    def serve(self) -> int:
        """Serves until told to exit, or until the input closes, and gives the exit status."""
        self.start_io()
        return 0 if self.was_shut_down else 1

    def client_supports(self, path: str) -> Any:
        """A capability by its dotted path, such as `window.work_done_progress`; None if absent."""
        capability: Any = self.client_capabilities
        for name in path.split("."):
            capability = getattr(capability, name, None)
        return capability

    def report_server_error(self, error: Exception, source: Any) -> None:
        """An internal error goes to the log, and not into the user's face on every keystroke."""
        logger.error("internal error", exc_info=error)
        self.window_log_message(types.LogMessageParams(types.MessageType.Error, repr(error)))
