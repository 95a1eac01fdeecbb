"""Publishes the diagnostics of the open documents, in two waves.

Type errors come at once. Errors that depend on values need the user's code to run, so they come
later, from a worker, and only if the text is still the same. A test's failure joins them
when the test has been run.
"""

import asyncio
import logging
from collections import defaultdict
from collections.abc import Callable, Sequence
from pathlib import PurePath
from weakref import WeakKeyDictionary

from lsprotocol import types

from lambdaq.base.diagnostics import Diagnostic
from lambdaq.checker.errors.lints import Unused
from lambdaq.driver.late_diagnostics import has_anything_to_build, together
from lambdaq.ide.implied import discard_hints
from lambdaq.ide.lints import Linter
from lambdaq.workspace.diagnostics import diagnose, in_order
from lambdaq.workspace.module import Module
from lambdaq_ls.collector import collection_postponed
from lambdaq_ls.documents import Document
from lambdaq_ls.jobs import job_for, unpack_diagnostic
from lambdaq_ls.pool import WorkerLostError
from lambdaq_ls.server import Server

logger = logging.getLogger(__name__)

# Long enough for edits that are already in the pipe to be read first.
_FIRST_WAVE_SECONDS = 0.002
_SECOND_WAVE_SECONDS = 0.15
# Some clients watch no files, and none watches those outside its folders.
_SECONDS_BETWEEN_LOOKS_AT_IMPORTS = 2
_SEVERITIES = {
    "error": types.DiagnosticSeverity.Error,
    "warning": types.DiagnosticSeverity.Warning,
    "hint": types.DiagnosticSeverity.Hint,
}


class Publisher:
    """The sender of diagnostics: the checker's soon after an edit, then a worker's value checks."""

    def __init__(self, server: Server, after_refresh: Sequence[Callable[[], None]]) -> None:
        self._server = server
        self._after_refresh = after_refresh
        self._published: dict[str, tuple[Document, Module]] = {}
        self._linters: defaultdict[str, Linter] = defaultdict(Linter)
        self._timer: asyncio.TimerHandle | None = None
        self._latest = ""
        # The documents that await their second wave, and the one task that gives it to them.
        self._unbuilt: dict[str, tuple[Document, Module]] = {}
        self._builder: asyncio.Task[None] | None = None
        # What a run shows is true of one module. An edit to it or to an import makes another.
        self._value_errors: WeakKeyDictionary[Module, list[Diagnostic]] = WeakKeyDictionary()
        self._failures: WeakKeyDictionary[Module, dict[str, Diagnostic]] = WeakKeyDictionary()

    def refresh_soon(self, edited: str = "", delay: float = _FIRST_WAVE_SECONDS) -> None:
        """Publishes for each open document that has changed, or imports something that has."""
        self._latest = edited or self._latest
        if self._timer:
            self._timer.cancel()
        self._timer = asyncio.get_running_loop().call_later(delay, self._refresh)

    def forget(self, uri: str) -> None:
        self._published.pop(uri, None)
        self._linters.pop(uri, None)
        self._unbuilt.pop(uri, None)
        self._server.text_document_publish_diagnostics(types.PublishDiagnosticsParams(uri, []))

    def mark_test(self, module: Module, name: str, failure: Diagnostic | None) -> None:
        """Shows how a test has failed, or with None no longer, for as long as the module lasts."""
        failures = self._failures.setdefault(module, {})
        earlier = failures.pop(name, None)
        if failure:
            failures[name] = failure
        if failure != earlier:
            self._publish_again(module)

    def _refresh(self) -> None:
        if self._server.protocol.was_shut_down:
            return
        for document in sorted(self._server.documents, key=lambda d: d.uri != self._latest):
            try:
                with collection_postponed():
                    self._first_wave(document)
            except Exception as error:
                self._server.report_server_error(error, None)
        if self._unbuilt and (not self._builder or self._builder.done()):
            self._builder = self._server.start(self._second_waves())
        if any(module.imports for _, module in self._published.values()):
            self.refresh_soon(delay=_SECONDS_BETWEEN_LOOKS_AT_IMPORTS)
        for follower in self._after_refresh:
            follower()

    def _first_wave(self, document: Document) -> None:
        module = self._server.documents.module(document.uri)
        earlier = self._published.get(document.uri)
        if not module or earlier == (document, module):
            return
        self._published[document.uri] = (document, module)
        self._publish(document, module)
        if not module.is_prelude:
            self._unbuilt[document.uri] = (document, module)
        if earlier and earlier[0] is document:
            self._server.refresh_views()

    async def _second_waves(self) -> None:
        """A job that an edit has overtaken is left to end: a new worker would start from cold."""
        while self._unbuilt:
            uri, waiting = next(iter(self._unbuilt.items()))
            await asyncio.sleep(_SECOND_WAVE_SECONDS)
            if self._unbuilt.get(uri) is waiting:
                try:
                    await self._second_wave(self._unbuilt.pop(uri)[1])
                except WorkerLostError:
                    logger.warning("the worker ended while it was building %s", uri)
                except Exception as error:
                    self._server.report_server_error(error, None)

    async def _second_wave(self, module: Module) -> None:
        if not has_anything_to_build(module):
            return
        answer = await self._server.workers.run(job_for(module, "values"))
        found = [unpack_diagnostic(module, packed) for packed in answer["diagnostics"]]
        if found:
            self._value_errors[module] = found
            self._publish_again(module)

    def _publish_again(self, module: Module) -> None:
        documents = self._server.documents
        for uri, (document, shown) in self._published.items():
            if (
                shown is module
                and documents.get(uri) is document
                and documents.module(uri) is module
            ):
                self._publish(document, module)

    def _publish(self, document: Document, module: Module) -> None:
        found = together(diagnose(module), self._value_errors.get(module, ()))
        failures = self._failures.get(module, {}).values()
        lints = self._linters[document.uri].lints(module)
        diagnostics = in_order([*found, *discard_hints(module), *lints, *failures])
        converted = [to_protocol(self._server, diagnostic) for diagnostic in diagnostics]
        params = types.PublishDiagnosticsParams(document.uri, converted, document.version)
        self._server.text_document_publish_diagnostics(params)


def to_protocol(server: Server, diagnostic: Diagnostic) -> types.Diagnostic:
    documents, lines, related = server.documents, [diagnostic.message, diagnostic.advice], []
    for location, message in diagnostic.related:
        if server.client_supports("textDocument.publishDiagnostics.relatedInformation"):
            place = documents.location(location)
            related.append(types.DiagnosticRelatedInformation(place, message))
        else:
            source = location.source
            line = source.position(location.start)[0] + 1
            lines.append(f"{PurePath(source.name).name}:{line}: {message}")
    return types.Diagnostic(
        range=documents.positions.range(diagnostic.location),
        message="\n".join(filter(None, lines)),
        severity=_SEVERITIES[diagnostic.severity],
        code=diagnostic.code or None,
        source="lambdaq",
        related_information=related or None,
        tags=_tags(server, diagnostic),
    )


def _tags(server: Server, diagnostic: Diagnostic) -> list[types.DiagnosticTag] | None:
    is_faded = isinstance(diagnostic.problem, Unused)
    if is_faded and server.client_supports("textDocument.publishDiagnostics.tagSupport"):
        return [types.DiagnosticTag.Unnecessary]
    return None
