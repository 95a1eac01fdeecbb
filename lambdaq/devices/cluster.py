"""Divides a run's shots among the workers of a Dask cluster, which need none of its files."""

import errno
import os
import threading
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import CancelledError
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from lambdaq.devices.problems import DeviceError, import_extra
from lambdaq.results import Counts, Watcher
from lambdaq.source import Source
from lambdaq.syntax import tree
from lambdaq.workspace.files import Workspace, imported_path
from lambdaq.workspace.module import Module

# Fixed, so that a seed gives the same counts however many workers there are.
BATCHES = 64
SECONDS_TO_CONNECT = 30

# Runs a module for some shots, with a seed. Workers find it by its name.
Sampler: TypeAlias = Callable[[Module, int, int, Watcher], Counts]
# A worker's threads share the prelude, which is checked as it is first used.
_ONE_BATCH_AT_A_TIME = threading.Lock()


class Parcel(NamedTuple):
    """The text of a file and of all that it imports."""

    root: Source
    imports: Mapping[str, Source]

    @classmethod
    def of(cls, module: Module) -> "Parcel":
        imports: dict[str, Source] = {}
        pending = [module]
        while pending:
            importer = pending.pop()
            for declared, imported, _ in importer.imports:
                if imported and isinstance(node := declared.parsed.declaration, tree.Import):
                    label = _label(imported_path(importer.source, node))
                    if label not in imports:
                        imports[label] = imported.source
                        pending.append(imported)
        return cls(module.source, imports)

    def opened(self) -> Module:
        return Workspace(self._read).module(self.root)

    def _read(self, path: Path) -> Source:
        if (source := self.imports.get(_label(path))) is None:
            raise FileNotFoundError(errno.ENOENT, os.strerror(errno.ENOENT))
        return source


def _label(path: Path) -> str:
    """Which suffix an import gets depends on the files on a disk, so it is left out."""
    return path.with_suffix("").as_posix()


def sample(
    address: str, module: Module, sampler: Sampler, shots: int, seed: int | None, watcher: Watcher
) -> Counts:
    """Dask runs a lost worker's batch again elsewhere, with the same seed."""
    distributed = import_extra("distributed", "Dask", "cluster")
    parcel = Parcel.of(module)
    total: Counter[str] = Counter()
    with _connected(distributed, address) as client:
        futures = [
            client.submit(_run_batch, parcel, sampler, *batch, pure=False)
            for batch in batches(shots, seed)
        ]
        for future in distributed.as_completed(futures, loop=client.loop):
            counts, printed = future.result()
            for line in printed:
                watcher.printed(line)
            total.update(counts.counts)
            watcher.progress(total.total() / shots)
    return Counts.of(counts.type, total)


def batches(shots: int, seed: int | None) -> list[tuple[int, int]]:
    """The shots of each batch, and a seed whose stream is independent of the others'."""
    children = np.random.SeedSequence(seed).spawn(min(shots, BATCHES))
    return [
        (len(range(place, shots, len(children))), int(child.generate_state(1, np.uint64)[0]))
        for place, child in enumerate(children)
    ]


def _run_batch(parcel: Parcel, sampler: Sampler, shots: int, seed: int) -> tuple[Counts, list[str]]:
    printed: list[str] = []
    with _ONE_BATCH_AT_A_TIME:
        return sampler(parcel.opened(), shots, seed, Watcher(printed=printed.append)), printed


@contextmanager
def _connected(distributed: Any, address: str) -> Iterator[Any]:
    # Without an address, Dask would start a cluster of its own.
    if not isinstance(address, str) or not address.strip():
        raise DeviceError("a cluster is the address of its scheduler, as in tcp://HOST:PORT")
    try:
        client = distributed.Client(address, timeout=SECONDS_TO_CONNECT, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise DeviceError(f"cannot reach a Dask scheduler at `{address}`: {error}") from error
    with client:
        try:
            client.wait_for_workers(1, timeout=SECONDS_TO_CONNECT)
        except TimeoutError as error:
            raise DeviceError(f"the cluster at `{address}` has no workers") from error
        try:
            yield client
        except BrokenPipeError:
            raise
        except (OSError, ImportError, CancelledError, distributed.KilledWorker) as error:
            raise DeviceError(f"the cluster at `{address}` did not finish: {error}") from error
