"""The open documents. pygls's own store breaks lines at more characters than the protocol does."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from weakref import WeakKeyDictionary

from lsprotocol import types

from lambdaq.base.source import Location, Source, read_source
from lambdaq.syntax.lexer import canonical
from lambdaq.workspace.files import Workspace, key_of
from lambdaq.workspace.module import Module
from lambdaq.workspace.preludes import prelude
from lambdaq_ls.positions import Positions
from lambdaq_ls.uris import path_of

_SUFFIXES = {"funq": ".fq", "signe": ".sg"}


@dataclass(frozen=True)
class Document:
    """One version of a text that the client has open."""

    uri: str
    version: int
    source: Source


def _source(uri: str, text: str, language: str = "") -> Source:
    """Text without a file takes its notation from the suffix of its name."""
    path = path_of(uri)
    # Neovim calls a buffer without a name `file://`.
    name = str(path) if path else uri.rstrip("/") + _SUFFIXES.get(language, "")
    return Source(name, text, path)


class Documents:
    """The open documents, and the workspace in which they are checked."""

    def __init__(self) -> None:
        self.positions = Positions()
        self.workspace = Workspace()
        self._open: dict[str, Document] = {}
        # Finding a key asks the file system, and one answer may hold thousands of locations.
        self._keys: WeakKeyDictionary[Source, str] = WeakKeyDictionary()

    def __iter__(self) -> Iterator[Document]:
        return iter(list(self._open.values()))

    def get(self, uri: str) -> Document | None:
        """Under any spelling of its URI."""
        return self._open.get(uri) or self._open.get(self.uri_of(_source(uri, "")))

    def open(self, item: types.TextDocumentItem) -> None:
        self._keep(Document(item.uri, item.version, _source(item.uri, item.text, item.language_id)))

    def change(
        self, uri: str, version: int, changes: Iterable[types.TextDocumentContentChangeEvent]
    ) -> None:
        if not (document := self._open.get(uri)):
            return
        source = document.source
        for change in changes:
            if isinstance(change, types.TextDocumentContentChangePartial):
                start = self.positions.offset(source, change.range.start)
                end = self.positions.offset(source, change.range.end)
                source = source.edited(start, max(start, end), change.text)
            else:
                source = replace(source, text=change.text)
        self._keep(Document(uri, version, source))

    def close(self, uri: str) -> None:
        if document := self._open.pop(uri, None):
            self.workspace.close(document.source)
            for other in self._opened_as(document.source):
                self.workspace.open(other.source)

    def module(self, uri: str) -> Module | None:
        document = self.get(uri)
        return self._module(document.source) if document else None

    def modules(self, paths: Iterable[Path], containing: str = "") -> Iterator[Module]:
        """The open documents and these files, each once, if their text has the given word."""
        sources = {self._key(document.source): document.source for document in self}
        for path in paths:
            with suppress(OSError):
                sources.setdefault(key_of(source := read_source(path)), source)
        return (self._module(s) for s in sources.values() if containing in canonical(s.text))

    def twins(self, module: Module) -> list[Module]:
        """The module of each document that has its file open, by whatever path."""
        documents = self._opened_as(module.source)
        return [self.workspace.through_cycles(self._module(each.source)) for each in documents]

    def at(
        self, document: types.TextDocumentIdentifier, position: types.Position
    ) -> tuple[Module, int] | None:
        module = self.module(document.uri)
        return (module, self.positions.offset(module.source, position)) if module else None

    def within(
        self, document: types.TextDocumentIdentifier, stretch: types.Range
    ) -> tuple[Module, int, int] | None:
        if not (place := self.at(document, stretch.start)):
            return None
        return *place, self.positions.offset(place[0].source, stretch.end)

    def uri_of(self, source: Source) -> str:
        """For an open file, the client's own spelling: that of the text's document, if several."""

        def likeness(document: Document) -> tuple[bool, bool]:
            return document.source.text == source.text, document.source.name == source.name

        if document := max(self._opened_as(source), key=likeness, default=None):
            return document.uri
        return source.path.absolute().as_uri() if source.path else source.name

    def uris_showing(self, source: Source) -> list[str]:
        """Every document that an edit to this text is for, or else the file."""
        same = [each.uri for each in self._opened_as(source) if each.source.text == source.text]
        return same or [self.uri_of(source)]

    def location(self, location: Location) -> types.Location:
        return types.Location(self.uri_of(location.source), self.positions.range(location))

    def _opened_as(self, source: Source) -> list[Document]:
        """One file may be open by several paths."""
        key = self._key(source)
        return [document for document in self._open.values() if self._key(document.source) == key]

    def _keep(self, document: Document) -> None:
        self._open[document.uri] = document
        self.workspace.open(document.source)

    def _module(self, source: Source) -> Module:
        """Going to a definition opens the prelude, which as a user's file is full of errors."""
        if source.text == prelude().source.text and self._key(source) == self._key(
            prelude().source
        ):
            return prelude()
        return self.workspace.module(source)

    def _key(self, source: Source) -> str:
        if source not in self._keys:
            self._keys[source] = key_of(source)
        return self._keys[source]
