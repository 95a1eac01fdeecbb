"""Starts `python -m MODULE` without paying for its imports each time.

Most of the life of a command or a server under test is spent importing. So a parent process imports
once, does nothing else, and forks for each start. A child has its own streams, folder and
environment, shares no state with another, and ends as any Python program does.

This file is also that parent's program.
"""

import atexit
import gc
import importlib
import json
import os
import runpy
import signal
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import cache

# macOS's own libraries do not survive a fork, and Windows has none.
CAN_FORK = sys.platform == "linux"
# Python and its libraries read these as they start, which for a child is in the past.
_READ_AT_START = ("PYTHON", "LC_", "LANG", "OMP_", "OPENBLAS_", "QISKIT_", "RAYON_")


class Child:
    """`python -m module arguments`, with the streams and methods of a `subprocess.Popen`."""

    def __init__(self, imports, module, arguments, *, cwd=None, env=None):
        env = dict(os.environ if env is None else env)
        at_start = frozenset(item for item in env.items() if item[0].startswith(_READ_AT_START))
        (given, stdin), (stdout, output), (stderr, errors) = os.pipe(), os.pipe(), os.pipe()
        self.stdin = os.fdopen(stdin, "wb")
        self.stdout, self.stderr = os.fdopen(stdout, "rb"), os.fdopen(stderr, "rb")
        self.returncode = None
        ours, theirs = socket.socketpair()
        with ours, theirs:
            descriptors = [theirs.fileno(), given, output, errors]
            socket.send_fds(_parent(tuple(imports), at_start), [b"."], descriptors)
            for descriptor in descriptors[1:]:
                os.close(descriptor)
            request = [module, arguments, os.path.realpath(cwd or "."), env]
            ours.sendall(json.dumps(request).encode() + b"\n")
            # Its id comes first, and its status once it has ended.
            self.reports = ours.makefile("rb", buffering=0)
        self.pid = int(self.reports.readline())

    def wait(self):
        if self.returncode is None:
            with self.reports:
                self.returncode = int(self.reports.readline())
        return self.returncode

    def kill(self):
        if self.returncode is None:
            with suppress(ProcessLookupError):
                os.kill(self.pid, signal.SIGKILL)

    def communicate(self, given):
        with self.stdout, self.stderr, ThreadPoolExecutor() as threads:
            try:
                printed = [threads.submit(stream.read) for stream in (self.stdout, self.stderr)]
                with suppress(BrokenPipeError), self.stdin:
                    self.stdin.write(given)
                self.wait()
                return [future.result() for future in printed]
            finally:
                self.kill()


@cache
def _parent(imports, at_start):
    """The socket on which it takes requests. It ends when that closes."""
    ours, theirs = socket.socketpair()
    env = {name: value for name, value in os.environ.items() if not name.startswith(_READ_AT_START)}
    with theirs:
        # Its streams are pipes, as a child's will be.
        process = subprocess.Popen(
            [sys.executable, __file__, str(theirs.fileno()), *imports],
            pass_fds=[theirs.fileno()],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            env=env | dict(at_start),
        )
    process.stdin.close()
    with process.stdout:
        # A warning from an import would have been in each child's output.
        printed = process.stdout.read()
    atexit.register(process.wait)
    atexit.register(ours.close)
    assert not printed, printed.decode()
    return ours


def _await_a_fork(requests):
    """Returns only in a fork, with the descriptors of a request."""
    while descriptors := socket.recv_fds(requests, 1, 4)[1]:
        if os.fork() == 0:
            return descriptors
        for descriptor in descriptors:
            os.close(descriptor)
        with suppress(ChildProcessError):
            while os.waitpid(-1, os.WNOHANG)[0]:
                pass
    os._exit(0)


def _fork_and_report(channel, streams):
    """Returns only in the child. This process stays behind to tell its id, and then its status."""
    if pid := os.fork():
        try:
            for descriptor in streams:
                os.close(descriptor)
            channel.sendall(b"%d\n" % pid)
            channel.sendall(b"%d\n" % os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1]))
        finally:
            os._exit(0)


def _become_a_child(requests, imports):
    """Gives the module to run."""
    del sys.path[0]
    for name in imports:
        importlib.import_module(name)
    # Otherwise a child's collector would write to, and so copy, every page.
    gc.freeze()
    with open(os.devnull, "wb") as nowhere:  # noqa: PTH123
        for stream in (sys.stdout, sys.stderr):
            stream.flush()
            os.dup2(nowhere.fileno(), stream.fileno())
    with socket.socket(fileno=requests) as listening:
        reports, *streams = _await_a_fork(listening)
    with socket.socket(fileno=reports) as channel, channel.makefile("rb") as lines:
        module, sys.argv[1:], folder, env = json.loads(lines.readline())
        _fork_and_report(channel, streams)
    for number, descriptor in enumerate(streams):
        os.dup2(descriptor, number)
        os.close(descriptor)
    os.chdir(folder)
    sys.path.insert(0, folder)
    os.environ.clear()
    os.environ.update(env)
    return module


if __name__ == "__main__":
    module = _become_a_child(int(sys.argv[1]), sys.argv[2:])
    runpy.run_module(module, run_name="__main__", alter_sys=True)
