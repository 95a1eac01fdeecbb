"""Opens a program for a command, with a progress line on the terminal if the run is long."""

import sys
import time
import warnings
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager

from lambdaq.base.printable import harmless
from lambdaq.cli.inputs import source_of
from lambdaq.cli.terminal import UsageError
from lambdaq.conversion.sources import as_program
from lambdaq.devices.errors import DeviceError, DeviceWarning
from lambdaq.program import Program
from lambdaq.reports.results import Watcher
from lambdaq.workspace.files import Workspace
from lambdaq.workspace.module import Module

_QUIET_SECONDS = 1.0
_SECONDS_BETWEEN_UPDATES = 0.2


class _ProgressLine:
    def __init__(self, title: str) -> None:
        self._title = f"running {harmless(title)}".rstrip()
        self._started = time.monotonic()
        self._due = self._started + _QUIET_SECONDS if sys.stderr.isatty() else float("inf")
        self._width = 0

    def update(self, done: float) -> None:
        if (now := time.monotonic()) >= self._due:
            self._due = now + _SECONDS_BETWEEN_UPDATES
            share = f", {done:.0%} done" if done >= 0.01 else ""
            self._write(f"{self._title} for {now - self._started:.0f} s{share} (Ctrl-C stops)")

    def print(self, text: str) -> None:
        self.clear()
        print(*map(harmless, text.split("\n")), sep="\n", file=sys.stderr)

    def clear(self) -> None:
        if self._width:
            self._write("")

    def _write(self, text: str) -> None:
        print(f"\r{text:<{self._width}}\r{text}", end="", file=sys.stderr, flush=True)
        self._width = len(text)


def watched_program(file: str) -> AbstractContextManager[Program]:
    return watched(Workspace().module(as_program(source_of(file))))


@contextmanager
def watched(module: Module, *, whole_file: bool = True, title: str = "") -> Iterator[Program]:
    line = _ProgressLine(title)
    try:
        with warnings.catch_warnings(action="always", category=DeviceWarning):
            warnings.showwarning = lambda message, *_, **__: line.print(f"warning: {message}")
            yield Program(module, whole_file=whole_file, watcher=Watcher(line.update, line.print))
    except DeviceError as error:
        raise UsageError(str(error)) from None
    except KeyboardInterrupt:
        line.print(f"stopped {title}".rstrip())
        raise
    finally:
        line.clear()
