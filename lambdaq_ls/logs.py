"""Sends warnings and internal errors to the client's log, and not into the user's face."""

import logging
from collections.abc import Callable

from lsprotocol import types


class _ToClient(logging.Handler):
    def __init__(self, send: Callable[[types.LogMessageParams], None]) -> None:
        super().__init__(logging.WARNING)
        self._send = send

    def emit(self, record: logging.LogRecord) -> None:
        is_error = record.levelno >= logging.ERROR
        kind = types.MessageType.Error if is_error else types.MessageType.Warning
        self._send(types.LogMessageParams(kind, self.format(record)))


def log_to_client(send: Callable[[types.LogMessageParams], None]) -> None:
    for package in ("lambdaq", "lambdaq_ls"):
        logging.getLogger(package).addHandler(_ToClient(send))
    # pygls also logs what is routine, such as a refused rename or a cancellation that came late.
    logging.getLogger("pygls").setLevel(logging.CRITICAL)
