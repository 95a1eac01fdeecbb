"""An editor for tests: pytest-lsp's client, talking to a real server in a process of its own.

The fixture `editor` is a session with Neovim's capabilities and UTF-16 positions, whose workspace
is `tmp_path`. `start_editor` makes other sessions. Text may hold the cursor mark.

A server and its workers are forked from processes that have done their imports, unless the test is
marked `unforked`.
"""

import asyncio
import re
import sys
from bisect import bisect_right
from copy import deepcopy
from functools import cache
from pathlib import Path
from textwrap import dedent
from unittest.mock import patch

import psutil
import pytest
from forks import CAN_FORK
from lsprotocol import types
from pygls.protocol import default_converter
from pygls.uris import to_fs_path
from pytest_lsp import LanguageClient, client_capabilities
from pytest_lsp.client import register_lsp_features
from server.forked import ForkedServer
from support import CURSOR

# Only so that a test which would hang fails instead.
PATIENCE_SECONDS = 120
_CODECS = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2), "utf-32": ("utf-32-le", 4)}
_LINES = re.compile(r"\r\n|\r|\n")
_ACCEPTED_REQUESTS = (
    types.CLIENT_REGISTER_CAPABILITY,
    types.WORKSPACE_CODE_LENS_REFRESH,
    types.WORKSPACE_INLAY_HINT_REFRESH,
    types.WORKSPACE_SEMANTIC_TOKENS_REFRESH,
)
# Each new converter generates its code again.
_shared_converter = cache(default_converter)
_known_capabilities = cache(client_capabilities)


class File:
    """A document that is open in the editor."""

    def __init__(self, editor, uri, marked):
        self.editor = editor
        self.uri = uri
        self.id = types.TextDocumentIdentifier(uri)
        self.version = 1
        self._take(marked)

    def _take(self, marked):
        marked = dedent(marked)
        self.text = marked.replace(CURSOR, "")
        self.cursor = self.position(max(marked.find(CURSOR), 0))

    def position(self, offset):
        codec, unit = _CODECS[self.editor.encoding]
        lines = _LINES.split(self.text[:offset])
        return types.Position(len(lines) - 1, len(lines[-1].encode(codec)) // unit)

    def offset(self, position):
        found = bisect_right(range(len(self.text) + 1), position, key=self.position) - 1
        assert self.position(found) == position
        return found

    @property
    def whole(self):
        return types.Range(self.position(0), self.position(len(self.text)))

    def text_in(self, range_):
        return self.text[self.offset(range_.start) : self.offset(range_.end)]

    def after(self, edits):
        """The text as it would be with the edits applied."""
        text = self.text
        for edit in sorted(edits, key=lambda e: self.offset(e.range.start))[::-1]:
            start, end = self.offset(edit.range.start), self.offset(edit.range.end)
            text = text[:start] + edit.new_text + text[end:]
        return text

    def rewrite(self, marked):
        self._take(marked)
        self._send(types.TextDocumentContentChangeWholeDocument(self.text))

    def replace(self, old, new):
        """Types over the last occurrence of `old`, as an incremental change."""
        start = self.text.rindex(old)
        where = types.Range(self.position(start), self.position(start + len(old)))
        self.text = self.text[:start] + new + self.text[start + len(old) :]
        self._send(types.TextDocumentContentChangePartial(where, new))

    def _send(self, change):
        self.version += 1
        identifier = types.VersionedTextDocumentIdentifier(self.version, self.uri)
        params = types.DidChangeTextDocumentParams(identifier, [change])
        self.editor.text_document_did_change(params)

    def close(self):
        self.editor.text_document_did_close(types.DidCloseTextDocumentParams(self.id))

    async def diagnostics(self, such_that=lambda _: True):
        """The latest ones for the present version, as soon as they pass the test."""

        def arrived():
            own = [p for p in self.editor.published if p.uri == self.uri][-1:]
            return [p for p in own if p.version == self.version and such_that(p.diagnostics)]

        return list((await self.editor.until(arrived))[0].diagnostics)

    async def request(self, method, **fields):
        """A request about this file, at its cursor if the request takes a position."""
        params = types.METHOD_TO_TYPES[method][2]
        if hasattr(params, "position"):
            fields.setdefault("position", self.cursor)
        return await self.editor.request(method, params(text_document=self.id, **fields))

    async def command(self, name, **options):
        params = types.ExecuteCommandParams(f"lambdaq.{name}", [{"uri": self.uri, **options}])
        return await self.editor.request(types.WORKSPACE_EXECUTE_COMMAND, params)


class Editor(LanguageClient):
    def __init__(self, folder, encoding):
        super().__init__(converter_factory=_shared_converter)
        self.folder = folder
        self.encoding = encoding
        self.published = []
        # The method and parameters of each request that needs no more than a yes.
        self.accepted = []
        register_lsp_features(self)
        del self.protocol.fm.features[types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS]
        self.feature(types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)(lambda p: self.published.append(p))
        for method in _ACCEPTED_REQUESTS:
            self.feature(method)(lambda params, m=method: self.accepted.append((m, params)))

    @property
    def process(self):
        return self._server

    async def start_server(self, arguments, *, forked):
        start = ForkedServer.start if forked else asyncio.create_subprocess_exec
        with patch("asyncio.create_subprocess_exec", start):
            await self.start_io(sys.executable, *arguments)

    def workers(self):
        assert not isinstance(self.process, ForkedServer), "mark the test `unforked`"
        return psutil.Process(self.process.pid).children()

    def open(self, marked, name="main.lq", uri=None, language="lambdaq"):
        """Opens text that is not saved."""
        file = File(self, uri or (self.folder / name).as_uri(), marked)
        item = types.TextDocumentItem(file.uri, language, file.version, file.text)
        self.text_document_did_open(types.DidOpenTextDocumentParams(item))
        return file

    def save(self, text, name):
        """Writes a file that is not open, and gives its URI."""
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(dedent(text), encoding="utf-8")
        return path.as_uri()

    def link(self, name, target):
        """Makes a symbolic link. Both paths start at the folder, and the link is absolute."""
        path, target = self.folder / name, self.folder / target
        path.parent.mkdir(parents=True, exist_ok=True)
        path.symlink_to(target, target.is_dir())

    def apply(self, edit, *opened):
        """Edits the open files in their buffers, and the others on the disk."""
        buffers = {file.uri: file for file in opened}
        for uri, edits in edit.changes.items():
            if file := buffers.get(uri):
                file.rewrite(file.after(edits))
            else:
                path = Path(to_fs_path(uri))
                path.write_text(File(self, uri, path.read_text("utf-8")).after(edits), "utf-8")

    def saved(self, name):
        return (self.folder / name).read_text("utf-8")

    def configure(self, **settings):
        params = types.DidChangeConfigurationParams({"lambdaq": settings})
        self.workspace_did_change_configuration(params)

    async def request(self, method, params, id_=None):
        async with asyncio.timeout(PATIENCE_SECONDS):
            return await self.protocol.send_request_async(method, params, id_)

    async def until(self, condition):
        async with asyncio.timeout(PATIENCE_SECONDS):
            while not (found := condition()):
                await asyncio.sleep(0.005)
        return found

    @property
    def logged_errors(self):
        return [log.message for log in self.log_messages if log.type == types.MessageType.Error]


@pytest.fixture
async def start_editor(request, tmp_path):
    """Unless a test takes them from `log_messages`, errors that a server logs fail it."""
    editors = []
    may_fork = CAN_FORK and not request.node.get_closest_marker("unforked")

    async def start(
        *,
        capabilities=None,
        encoding="utf-16",
        options=None,
        settings=None,
        run=None,
        greet=True,
        roots=(tmp_path,),
    ):
        editors.append(editor := Editor(tmp_path, encoding))
        editor.set_configuration(settings, section="lambdaq")
        arguments = run or ["-m", "lambdaq_ls", "--stdio"]
        await editor.start_server(arguments, forked=may_fork and not run)
        if greet:
            capabilities = capabilities or deepcopy(_known_capabilities("neovim@v0.11"))
            capabilities.general = types.GeneralClientCapabilities(position_encodings=[encoding])
            folders = [types.WorkspaceFolder(root.as_uri(), "test") for root in roots]
            params = types.InitializeParams(
                capabilities,
                root_uri=folders[0].uri if folders else None,
                initialization_options=options,
                workspace_folders=folders or None,
            )
            editor.offered = (await editor.initialize_session(params)).capabilities
        return editor

    yield start
    for editor in editors:
        if editor.process.returncode is None:
            editor.process.stdin.close()
        async with asyncio.timeout(PATIENCE_SECONDS):
            await editor.process.wait()
        await editor.stop()
        assert editor.logged_errors == []


@pytest.fixture
async def editor(start_editor):
    return await start_editor()
