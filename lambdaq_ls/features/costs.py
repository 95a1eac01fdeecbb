"""The counts on the cost lenses. A worker makes them after a pause in typing.

A request for lenses never waits: it gets the counts that there are, and the client is told to ask
again when they change.
"""

import asyncio
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import NamedTuple

from lambdaq.workspace.module import Module
from lambdaq_ls.jobs import job_for
from lambdaq_ls.pool import JobFailedError, WorkerLostError
from lambdaq_ls.results import Json
from lambdaq_ls.server import Server

# The value checks go first, and leave their worker warm.
_PAUSE_SECONDS = 0.5
# A worker gives up far sooner by itself, but not in the middle of synthesising one gate.
_MAX_SILENT_SECONDS = 20.0


class _Request(NamedTuple):
    module: Module
    names: Sequence[str]
    width: int


@dataclass
class _File:
    """What was last asked for a document, and each definition's label with what it was made of."""

    request: _Request
    labels: dict[str, str] = field(default_factory=dict)
    fingerprints: dict[str, str] = field(default_factory=dict)


class CostLabels:
    """The open documents' cost labels. One worker at a time counts, to leave a core for typing."""

    def __init__(self, server: Server) -> None:
        self._server = server
        self._files: dict[str, _File] = {}
        # The documents that are yet to be counted, each with the time when its pause ends.
        self._due: dict[str, float] = {}
        self._counting: asyncio.Task[None] | None = None

    def latest(self, uri: str, module: Module, names: Iterable[str]) -> dict[str, str]:
        """Of those definitions that have one. They may be of an earlier text, until a refresh."""
        for closed in self._files.keys() - {document.uri for document in self._server.documents}:
            del self._files[closed]
        request = _Request(module, list(names), self._server.settings["qubits"])
        if uri not in self._files or self._files[uri].request != request:
            file = self._files.setdefault(uri, _File(request))
            file.request = request
            for gone in file.fingerprints.keys() - request.names:
                del file.fingerprints[gone], file.labels[gone]
            self._due[uri] = asyncio.get_running_loop().time() + _PAUSE_SECONDS
            if not self._counting or self._counting.done():
                self._counting = self._server.start(self._count_all())
        return {name: label for name, label in self._files[uri].labels.items() if label}

    async def _count_all(self) -> None:
        clock = asyncio.get_running_loop().time
        while self._due:
            uri = min(self._due, key=self._due.__getitem__)
            if (wait := self._due[uri] - clock()) > 0:
                await asyncio.sleep(wait)
                continue
            del self._due[uri]
            if not self._is_wanted(uri):
                self._files.pop(uri, None)
            elif (file := self._files.get(uri)) and file.request.names:
                before = dict(file.labels)
                if not await self._count_some(file):
                    self._due.setdefault(uri, clock())
                if any(label != before.get(name, "") for name, label in file.labels.items()):
                    self._server.refresh_views("codeLens")

    def _is_wanted(self, uri: str) -> bool:
        server = self._server
        is_on = server.settings["costLenses"] and not server.protocol.was_shut_down
        return bool(is_on and server.documents.get(uri))

    async def _count_some(self, file: _File) -> bool:
        """Whether that was all. A job is short, and is left to end even if an edit overtakes it."""
        module, names, width = file.request
        # One without a label may be one that takes all the time that it is given.
        names = sorted(names, key=lambda name: file.labels.get(name) == "")
        job = job_for(module, "costs", names=names, width=width, known=dict(file.fingerprints))
        clock, begun = asyncio.get_running_loop().time, None
        silence = asyncio.timeout(None)

        def record(notice: Json) -> None:
            file.labels[notice["name"]] = notice.get("label", "")
            file.fingerprints[notice["name"]] = notice["fingerprint"]

        def on_notice(notice: Json) -> None:
            nonlocal begun
            if "label" in notice:
                record(notice)
            elif "name" in notice:
                begun = notice
                with suppress(RuntimeError):  # The job has been given up meanwhile.
                    silence.reschedule(clock() + _MAX_SILENT_SECONDS)

        try:
            async with silence:
                return bool((await self._server.workers.run(job, on_notice))["finished"])
        except (TimeoutError, WorkerLostError):
            pass
        except JobFailedError as error:
            self._server.report_server_error(error, None)
        if begun and file.fingerprints.get(begun["name"]) != begun["fingerprint"]:
            record(begun)
        return not begun
