"""A worker process. It answers jobs, a line of JSON each, until its input closes."""

import json
import os
import sys
import threading
import time
import traceback
from queue import SimpleQueue
from typing import Any, BinaryIO

from lambdaq.reports.results import Watcher
from lambdaq_ls.jobs import JobRunner
from lambdaq_ls.stdin import take_standard_input

_SECONDS_BETWEEN_REPORTS = 0.2
_MAX_PRINTED_LINES = 200


def _send(message: dict[str, Any]) -> None:
    print(json.dumps(message), file=sys.__stdout__, flush=True)


class _Reporter:
    """A watcher of a run that sends its progress and its printed lines to the server."""

    def __init__(self) -> None:
        self._due = time.monotonic() + _SECONDS_BETWEEN_REPORTS
        self._lines_left = _MAX_PRINTED_LINES

    def progress(self, done: float) -> None:
        if (now := time.monotonic()) >= self._due:
            self._due = now + _SECONDS_BETWEEN_REPORTS
            _send({"progress": done})

    def printed(self, text: str) -> None:
        self._lines_left -= 1
        if self._lines_left >= 0:
            _send({"printed": text if self._lines_left else "(further output is left out)"})


def _read_jobs(stream: BinaryIO, jobs: "SimpleQueue[bytes]") -> None:
    """On a thread of its own, so that a worker in an endless run still ends with its server."""
    for line in stream:
        jobs.put(line)
    os._exit(0)


def main() -> None:
    jobs: SimpleQueue[bytes] = SimpleQueue()
    threading.Thread(target=_read_jobs, args=(take_standard_input(), jobs), daemon=True).start()
    # Whatever a library prints must not be taken for an answer.
    sys.stdout = sys.stderr
    runner = JobRunner(_send)
    while True:
        job = json.loads(jobs.get())
        reporter = _Reporter()
        try:
            _send({"result": runner.run(job, Watcher(reporter.progress, reporter.printed))})
        except Exception:
            _send({"failure": traceback.format_exc()})


if __name__ == "__main__":
    main()
