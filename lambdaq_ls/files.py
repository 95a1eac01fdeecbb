"""Finds the programs in the workspace's folders, open or not."""

import os
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from pathlib import Path

from lambdaq.dialects.notation import SUFFIXES

# An editor may have been opened on a whole disk.
_MOST_FOLDERS = 20_000
_NOT_THE_USERS = ("node_modules", "__pycache__", "site-packages")


def programs_under(roots: Iterable[Path]) -> Iterator[Path]:
    for root in roots:
        for folder, subfolders, names in islice(os.walk(root), _MOST_FOLDERS):
            subfolders[:] = sorted(s for s in subfolders if s[0] != "." and s not in _NOT_THE_USERS)
            yield from _programs(Path(folder), names)


def possible_importers(path: Path, roots: Sequence[Path]) -> Iterator[Path]:
    """An import only leads down, so they are beside the file or in the folders above it."""
    for folder in path.parents:
        if folder == path.parent or any(map(folder.is_relative_to, roots)):
            _, _, names = next(os.walk(folder), ("", [], []))
            yield from _programs(folder, names)


def _programs(folder: Path, names: Iterable[str]) -> Iterator[Path]:
    paths = (folder / name for name in sorted(names) if name.lower().endswith(SUFFIXES))
    return filter(os.path.isfile, paths)
