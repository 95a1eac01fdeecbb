"""Divides a run's shots among the workers of a Dask cluster, which need none of its files."""

import operator
import pickle
import threading
import warnings
from collections import Counter
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import CancelledError
from contextlib import closing, suppress
from functools import partial
from queue import Empty, SimpleQueue
from typing import Any, TypeAlias
from uuid import uuid4

import numpy as np

from lambdaq.devices.errors import DeviceError, DeviceWarning, import_extra
from lambdaq.devices.parcel import Parcel
from lambdaq.reports.results import Counts, Watcher
from lambdaq.workspace.module import Module

# Fixed, so that a seed gives the same counts however many workers there are.
BATCHES = 64
SECONDS_TO_CONNECT = 30
# A cluster that scales with its work gets this many times as long to start a worker.
WAITS_FOR_A_WORKER = 10

# Runs a module for some shots, with a seed. Workers find it by its name.
Sampler: TypeAlias = Callable[[Module, int, int, Watcher], Counts]
# A batch's counts, and the lines that it printed.
_Outcome: TypeAlias = tuple[Counts, list[str]]
# A worker's threads share the prelude, which is checked as it is first used.
_ONE_BATCH_AT_A_TIME = threading.Lock()


def sample(
    address: str, module: Module, sampler: Sampler, shots: int, seed: int | None, watcher: Watcher
) -> Counts:
    """The counts of all the batches. Dask runs a lost one again elsewhere, with the same seed."""
    job = pickle.dumps(partial(_run_batch, Parcel.of(module), sampler))
    total: Counter[str] = Counter()
    with closing(_outcomes(address, job, batches(shots, seed))) as outcomes:
        for counts, printed in outcomes:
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


def _run_batch(parcel: Parcel, sampler: Sampler, shots: int, seed: int) -> _Outcome:
    printed: list[str] = []
    with _ONE_BATCH_AT_A_TIME:
        return sampler(parcel.opened(), shots, seed, Watcher(printed=printed.append)), printed


def _outcomes(
    address: str, job: bytes, work: Sequence[tuple[int, int]]
) -> Generator[_Outcome, None, None]:
    """In the order in which they finish."""
    distributed = import_extra("distributed", "Dask", "cluster")
    # A scheduler unpickles its tasks. It need not have lambdaQ if only a worker unpickles the job.
    tasks = {
        f"lambdaq-{uuid4().hex}": (operator.call, (pickle.loads, job), *batch) for batch in work
    }
    finished: SimpleQueue[Any] = SimpleQueue()
    with _client(distributed, address) as client:
        try:
            # Before there is any worker, since a cluster may start one only when it has work.
            futures = client.get(tasks, list(tasks), sync=False)
            for future in futures:
                future.add_done_callback(finished.put)
            for _ in futures:
                yield _next_finished(finished, client, address).result()
        except ImportError as error:
            raise DeviceError(
                f"a worker of the cluster at `{address}` lacks this version of lambdaQ: {error}"
            ) from error
        except (OSError, RuntimeError, CancelledError, distributed.KilledWorker) as error:
            raise DeviceError(f"the cluster at `{address}` did not finish: {error}") from error


def _client(distributed: Any, address: str) -> Any:
    # Without an address, Dask would start a cluster of its own.
    if not isinstance(address, str) or not address.strip():
        raise DeviceError("a cluster is the address of its scheduler, as in tcp://HOST:PORT")
    try:
        return distributed.Client(address, timeout=SECONDS_TO_CONNECT, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise DeviceError(f"cannot reach a Dask scheduler at `{address}`: {error}") from error


def _next_finished(finished: "SimpleQueue[Any]", client: Any, address: str) -> Any:
    """A batch may take any time, as long as there is a worker."""
    complaint = f"the cluster at `{address}` has no workers"
    vain_waits = 0
    while vain_waits < WAITS_FOR_A_WORKER:
        with suppress(Empty):
            return finished.get(timeout=SECONDS_TO_CONNECT)
        vain_waits = 0 if client.nthreads() else vain_waits + 1
        if vain_waits == 1:
            warnings.warn(f"{complaint} yet. Waiting for one", DeviceWarning, stacklevel=1)
    raise DeviceError(complaint)
