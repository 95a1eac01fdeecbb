"""Shows a command's result in a client that has no views of its own."""

import tempfile
from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from itertools import count
from pathlib import Path

from lsprotocol import types

from lambdaq_ls.results import Json
from lambdaq_ls.server import Server

_MAX_LINE_LENGTH = 72
_numbers = count(1)


async def show(
    server: Server, title: str, result: Json, printed: Sequence[str], suffix: str | None = None
) -> None:
    """As a document where a message would not do and the client can open one, else as a message.

    A result with a `suffix` is the text of such a file.
    """
    failed = "error" in result or result.get("passed") is False
    message = f"{title}\n{result['text']}"
    if suffix and not failed and await _open(server, result["text"], suffix):
        return
    # Such an editor has a line or two for a message, and keeps its log out of sight.
    if server.client_lacks_lenses:
        if printed:
            message += "\n\nprinted:\n" + "\n".join(printed)
        if message.count("\n") == 1 and len(message) <= _MAX_LINE_LENGTH:
            message = message.replace("\n", ": ")
        elif await _open(server, message + "\n", ".txt"):
            return
    kind = types.MessageType.Error if failed else types.MessageType.Info
    server.window_show_message(types.ShowMessageParams(kind, message))


async def _open(server: Server, text: str, suffix: str) -> bool:
    """Whether the client has opened the text. Each gets a new file, since not all would reload."""
    # Helix opens documents without declaring it, and beside the code if they do not ask for focus.
    is_helix = server.client_name == "helix"
    if is_helix or server.client_supports("window.showDocument.support"):
        with suppress(OSError):
            file = Path(_scratch_folder().name, f"result-{next(_numbers)}{suffix}")
            file.write_bytes(text.encode("utf-8", "replace"))
            request = types.ShowDocumentParams(file.as_uri(), take_focus=not is_helix)
            match await server.ask(types.WINDOW_SHOW_DOCUMENT, request):
                case {"success": True}:
                    return True
    return False


def remove_shown_files() -> None:
    if _scratch_folder.cache_info().currsize:
        _scratch_folder().cleanup()


@cache
def _scratch_folder() -> tempfile.TemporaryDirectory[str]:
    """It is removed when the server exits."""
    return tempfile.TemporaryDirectory(prefix="lambdaq-")
