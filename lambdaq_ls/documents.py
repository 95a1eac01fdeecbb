"""The open documents. pygls's own store breaks lines at more characters than the protocol does."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from lsprotocol import types
from pygls.uris import to_fs_path

from lambdaq.source import Location, Source
from lambdaq.workspace.files import Workspace, key_of
from lambdaq.workspace.module import Module
from lambdaq_ls.positions import Positions


@dataclass(frozen=True)
class Document:
    uri: str
    version: int
    source: Source


def path_of(uri: str) -> Path | None:
    path = to_fs_path(uri) if uri.lower().startswith("file:") else None
    return Path(path) if path else None


class Documents:
    def __init__(self) -> None:
        self.positions = Positions()
        self.workspace = Workspace()
        self._open: dict[str, Document] = {}
        self._uris: dict[str, str] = {}

    def __iter__(self) -> Iterator[Document]:
        return iter(list(self._open.values()))

    def get(self, uri: str) -> Document | None:
        return self._open.get(uri)

    def open(self, uri: str, version: int, text: str) -> None:
        path = path_of(uri)
        source = Source(str(path) if path else uri, text, path)
        self._open[uri] = Document(uri, version, source)
        self._uris[key_of(source)] = uri
        self.workspace.open(source)

    def change(
        self, uri: str, version: int, changes: Iterable[types.TextDocumentContentChangeEvent]
    ) -> None:
        if not (document := self._open.get(uri)):
            return
        text = document.source.text
        for change in changes:
            if isinstance(change, types.TextDocumentContentChangePartial):
                before = document.source if text is document.source.text else Source(uri, text)
                start = self.positions.offset(before, change.range.start)
                end = self.positions.offset(before, change.range.end)
                text = text[:start] + change.text + text[max(start, end) :]
            else:
                text = change.text
        self.open(uri, version, text)

    def close(self, uri: str) -> None:
        if document := self._open.pop(uri, None):
            self._uris.pop(key_of(document.source), None)
            self.workspace.close(document.source)

    def module(self, uri: str) -> Module | None:
        document = self._open.get(uri)
        return self.workspace.module(document.source) if document else None

    def at(
        self, document: types.TextDocumentIdentifier, position: types.Position
    ) -> tuple[Module, int] | None:
        module = self.module(document.uri)
        return (module, self.positions.offset(module.source, position)) if module else None

    def uri_of(self, source: Source) -> str:
        """For an open file, the client's own spelling."""
        own = self._uris.get(key_of(source))
        return own or (source.path.absolute().as_uri() if source.path else source.name)

    def location(self, location: Location) -> types.Location:
        return types.Location(self.uri_of(location.source), self.positions.range(location))
