"""The framing of the Debug Adapter Protocol: JSON messages, each behind a header."""

import json
import threading
from collections.abc import Iterator
from itertools import count
from queue import SimpleQueue
from typing import Any, BinaryIO, TypeAlias

Json: TypeAlias = dict[str, Any]

MAX_MESSAGE_BYTES = 16 << 20
_MAX_HEADER_BYTES = 1024


class FramingError(Exception):
    """The input is not the protocol, and there is no telling where a next message would start."""


class Transport:
    """The streams to and from the client.

    A thread reads ahead, so that a running program need only glance at a queue.
    """

    def __init__(self, reader: BinaryIO, writer: BinaryIO) -> None:
        self._writer = writer
        self._sequence = count(1)
        self._inbox: SimpleQueue[Json | FramingError | None] = SimpleQueue()
        self.is_idle = self._inbox.empty
        threading.Thread(target=self._read, args=[reader], daemon=True).start()

    def receive(self) -> Json | None:
        """Waits for a message. None at the end of the input. Raises FramingError."""
        if isinstance(message := self._inbox.get(), FramingError):
            raise message
        return message

    def send(self, message: Json) -> None:
        body = json.dumps({"seq": next(self._sequence), **message}).encode()
        self._writer.write(b"Content-Length: %d\r\n\r\n%b" % (len(body), body))
        self._writer.flush()

    def _read(self, reader: BinaryIO) -> None:
        try:
            for message in _messages(reader):
                self._inbox.put(message)
        except FramingError as error:
            self._inbox.put(error)
        finally:
            self._inbox.put(None)


def _messages(reader: BinaryIO) -> Iterator[Json]:
    while (length := _content_length(reader)) is not None:
        try:
            message = json.loads(reader.read(length))
        except (ValueError, RecursionError):
            message = None
        if not isinstance(message, dict):
            raise FramingError("a message is not a JSON object")
        yield message


def _content_length(reader: BinaryIO) -> int | None:
    """Reads a header. None at the end of the input."""
    length = None
    while line := reader.readline(_MAX_HEADER_BYTES):
        name, colon, value = line.strip().partition(b":")
        if not name and length is not None:
            return length
        if not colon:
            raise FramingError("a message has no `Content-Length`")
        if name.lower() != b"content-length":
            continue
        if not value.strip().isdigit() or (length := int(value)) > MAX_MESSAGE_BYTES:
            raise FramingError(f"a `Content-Length` is no number up to {MAX_MESSAGE_BYTES:,}")
    return None
