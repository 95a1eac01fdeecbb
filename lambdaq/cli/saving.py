"""Replaces a file's contents so that no failure leaves it half written."""

import errno
import os
import shutil
import stat
import tempfile
from contextlib import suppress
from pathlib import Path

_WRITABLE = stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH


def replace_contents(path: Path, data: bytes) -> None:
    """Keeps the file's permissions and owner, and a symbolic link to it. Raises OSError."""
    target = path.resolve()
    if not target.is_file():
        raise OSError(errno.EINVAL, "it is not a regular file")
    # Renaming asks only for leave to write in the folder, and would overrule a read-only file.
    if not (os.access(target, os.W_OK) and target.stat().st_mode & _WRITABLE):
        raise PermissionError(errno.EACCES, "it is read-only")
    descriptor, name = tempfile.mkstemp(dir=target.parent, prefix=".lambdaq-")
    temporary = Path(name)
    try:
        with os.fdopen(descriptor, "wb") as file:
            file.write(data)
            file.flush()
            os.fsync(descriptor)
        _copy_attributes(target, temporary)
        temporary.replace(target)
    finally:
        temporary.unlink(missing_ok=True)


def _copy_attributes(original: Path, temporary: Path) -> None:
    status = original.stat()
    if hasattr(os, "chown"):
        # Separately, because a user may be able to set the group and not the owner.
        for owner, group in ((-1, status.st_gid), (status.st_uid, -1)):
            with suppress(OSError):
                os.chown(temporary, owner, group)
    shutil.copystat(original, temporary)
    temporary.touch()
