"""Keeps the documents in step with the client, and publishes their diagnostics in two waves.

Type errors come at once. Errors that depend on values need the user's code to run, so they come
later, from a worker, and only if the text is still the same.
"""

import asyncio
import logging
from collections.abc import Iterable

from lsprotocol import types

from lambdaq.checker.symbols import Symbol
from lambdaq.diagnostics import Diagnostic
from lambdaq.workspace.module import Module
from lambdaq.workspace.reach import uses_quantum_control
from lambdaq_ls.documents import Document
from lambdaq_ls.jobs import job_for, unpack_diagnostic
from lambdaq_ls.pool import WorkerLostError
from lambdaq_ls.server import Server

logger = logging.getLogger(__name__)

# Long enough for edits that are already in the pipe to be read first.
_FIRST_WAVE_SECONDS = 0.002
_SECOND_WAVE_SECONDS = 0.15
_SEVERITIES = {"error": types.DiagnosticSeverity.Error, "warning": types.DiagnosticSeverity.Warning}


class Publisher:
    def __init__(self, server: Server) -> None:
        self._server = server
        self._published: dict[str, tuple[int, Module]] = {}
        self._second_waves: dict[str, asyncio.Task[None]] = {}
        self._timer: asyncio.TimerHandle | None = None
        self._latest = ""

    def refresh_soon(self, edited: str = "") -> None:
        """Publishes for each open document that has changed, or imports something that has."""
        self._latest = edited or self._latest
        if self._timer:
            self._timer.cancel()
        self._timer = asyncio.get_running_loop().call_later(_FIRST_WAVE_SECONDS, self._refresh)

    def forget(self, uri: str) -> None:
        self._published.pop(uri, None)
        if wave := self._second_waves.pop(uri, None):
            wave.cancel()
        self._server.text_document_publish_diagnostics(types.PublishDiagnosticsParams(uri, []))

    def _refresh(self) -> None:
        for document in sorted(self._server.documents, key=lambda d: d.uri != self._latest):
            try:
                self._first_wave(document)
            except Exception as error:
                self._server.report_server_error(error, None)

    def _first_wave(self, document: Document) -> None:
        module = self._server.documents.workspace.module(document.source)
        if self._published.get(document.uri) == (document.version, module):
            return
        self._published[document.uri] = (document.version, module)
        self._publish(document, module.diagnostics)
        if wave := self._second_waves.get(document.uri):
            wave.cancel()
        self._second_waves[document.uri] = asyncio.create_task(self._second_wave(document, module))

    async def _second_wave(self, document: Document, module: Module) -> None:
        await asyncio.sleep(_SECOND_WAVE_SECONDS)
        symbols = (Symbol(module.key, name) for name in module.outline.definitions)
        if not any(map(uses_quantum_control(module), symbols)):
            return
        try:
            answer = await self._server.workers.run(job_for(module, "values"))
        except WorkerLostError:
            logger.error("the worker ended while it was building %s", document.uri)
            return
        found = [unpack_diagnostic(module, packed) for packed in answer["diagnostics"]]
        if found and self._server.documents.get(document.uri) is document:
            self._publish(document, [*module.diagnostics, *found])

    def _publish(self, document: Document, diagnostics: Iterable[Diagnostic]) -> None:
        converted = [to_protocol(self._server, diagnostic) for diagnostic in diagnostics]
        params = types.PublishDiagnosticsParams(document.uri, converted, document.version)
        self._server.text_document_publish_diagnostics(params)


def to_protocol(server: Server, diagnostic: Diagnostic) -> types.Diagnostic:
    documents = server.documents
    related = [
        types.DiagnosticRelatedInformation(documents.location(location), message)
        for location, message in diagnostic.related
    ]
    return types.Diagnostic(
        range=documents.positions.range(diagnostic.location),
        message="\n".join(filter(None, [diagnostic.message, diagnostic.advice])),
        severity=_SEVERITIES[diagnostic.severity],
        code=diagnostic.code,
        source="lambdaq",
        related_information=related or None,
    )


def register(server: Server) -> None:
    publisher = Publisher(server)

    @server.feature(types.TEXT_DOCUMENT_DID_OPEN)
    def did_open(params: types.DidOpenTextDocumentParams) -> None:
        opened = params.text_document
        server.documents.open(opened.uri, opened.version, opened.text)
        publisher.refresh_soon(opened.uri)

    @server.feature(types.TEXT_DOCUMENT_DID_CHANGE)
    def did_change(params: types.DidChangeTextDocumentParams) -> None:
        changed = params.text_document
        server.documents.change(changed.uri, changed.version, params.content_changes)
        publisher.refresh_soon(changed.uri)

    @server.feature(types.TEXT_DOCUMENT_DID_CLOSE)
    def did_close(params: types.DidCloseTextDocumentParams) -> None:
        server.documents.close(params.text_document.uri)
        publisher.forget(params.text_document.uri)
        publisher.refresh_soon()

    @server.feature(types.TEXT_DOCUMENT_DID_SAVE)
    def did_save(_: types.DidSaveTextDocumentParams) -> None:
        publisher.refresh_soon()

    @server.feature(types.WORKSPACE_DID_CHANGE_WATCHED_FILES)
    def did_change_on_disk(_: types.DidChangeWatchedFilesParams) -> None:
        publisher.refresh_soon()
