"""The file that a URI names. pygls's reading loses bytes that are not UTF-8, and `localhost`."""

import os
import re
from pathlib import Path
from urllib.parse import unquote_to_bytes

_FILE = re.compile(r"file:(?://(?P<host>[^/]*)|(?!//))(?P<path>/[^?#]*)", re.IGNORECASE)
_DRIVE = re.compile(r"^/([A-Za-z]:)")


def path_of(uri: str) -> Path | None:
    if not (found := _FILE.match(uri)):
        return None
    host = found["host"] or "localhost"
    encoded = found["path"] if host.lower() == "localhost" else f"//{host}{found['path']}"
    try:
        path = os.fsdecode(unquote_to_bytes(encoded))
    except UnicodeError:
        return None
    return None if "\0" in path else Path(_DRIVE.sub(lambda drive: drive[1].lower(), path))
