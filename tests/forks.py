"""Starts `python -m MODULE` without paying for its imports each time.

Most of the life of a command or a server under test is spent importing. So a parent process imports
once, does nothing else, and forks for each start. A child has its own streams, folder and
environment, and shares no state with another. At its end it waits for its threads and runs its exit
handlers, as any Python program does, but does not take its modules apart.

This file is also that parent's program.
"""

import atexit
import gc
import importlib
import json
import os
import runpy
import select
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import cache

# macOS's own libraries do not survive a fork, and Windows has none.
CAN_FORK = sys.platform == "linux"
# Python and its libraries read these as they start, which for a child is in the past.
_READ_AT_START = ("PYTHON", "LC_", "LANG", "OMP_", "OPENBLAS_", "QISKIT_", "RAYON_")


class Child:
    """`python -m module arguments`, with the streams and methods of a `subprocess.Popen`.

    `parent` comes from `parent_with`. `options` may hold Python's `-P`.
    """

    def __init__(self, parent, module, arguments, *, cwd=None, env=None, stderr=None, options=()):
        (given, stdin), (stdout, output) = os.pipe(), os.pipe()
        reading, errors = os.pipe() if stderr is None else (None, os.dup(stderr))
        self.stdin, self.stdout = os.fdopen(stdin, "wb"), os.fdopen(stdout, "rb")
        self.stderr = reading and os.fdopen(reading, "rb")
        self.returncode = None
        folder = os.path.realpath(cwd or ".")
        env = dict(os.environ if env is None else env)
        request = [module, arguments, folder, env, options]
        self.reports = _ask(parent, request, [given, output, errors])
        self.pid = int(self.reports.readline())

    def poll(self):
        if self.returncode is None and select.select([self.reports], [], [], 0)[0]:
            self.wait()
        return self.returncode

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


def stand_in_for(parent, module):
    """Hands this process's arguments and streams to a child, and ends as that does."""
    request = [module, sys.argv[1:], os.path.realpath("."), dict(os.environ), ["-P"]]
    _, status = _ask(parent, request, [0, 1, 2])
    sys.exit(int(status))


def _ask(parent, request, streams):
    """Gives the streams away, for a file that tells the child's id and, at its end, its status."""
    with socket.socket(socket.AF_UNIX) as channel:
        channel.connect(parent)
        socket.send_fds(channel, [b"."], streams)
        for descriptor in streams:
            os.close(descriptor)
        channel.sendall(json.dumps(request).encode() + b"\n")
        return channel.makefile("rb", buffering=0)


def parent_with(imports, env=os.environ):
    """The address of a parent for children with that environment. It ends with this process."""
    at_start = frozenset(item for item in env.items() if item[0].startswith(_READ_AT_START))
    return _parent(tuple(imports), at_start)


@cache
def _parent(imports, at_start):
    # Only this user can enter the folder.
    folder = tempfile.mkdtemp()
    atexit.register(shutil.rmtree, folder)
    ours, theirs = socket.socketpair()
    env = {name: value for name, value in os.environ.items() if not name.startswith(_READ_AT_START)}
    with theirs, socket.create_server(address := f"{folder}/s", family=socket.AF_UNIX) as requests:
        descriptors = [requests.fileno(), theirs.fileno()]
        # Its streams are pipes, as a child's will be.
        process = subprocess.Popen(
            [sys.executable, __file__, *map(str, descriptors), *imports],
            pass_fds=descriptors,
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
    return address


def _await_a_fork(requests, lifeline):
    """Returns only in a fork, with the channel of a request. Ends when the lifeline closes."""
    while lifeline not in select.select([requests, lifeline], [], [])[0]:
        channel, _ = requests.accept()
        if os.fork() == 0:
            return channel
        channel.close()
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


def _become_a_child(requests, lifeline, imports):
    """Gives the module to run."""
    for name in imports:
        importlib.import_module(name)
    del sys.path[0]
    # Otherwise a child's collector would write to, and so copy, every page.
    gc.freeze()
    with open(os.devnull, "wb") as nowhere:  # noqa: PTH123
        for stream in (sys.stdout, sys.stderr):
            stream.flush()
            os.dup2(nowhere.fileno(), stream.fileno())
    with socket.socket(fileno=requests) as listening, socket.socket(fileno=lifeline) as held:
        channel = _await_a_fork(listening, held)
    with channel, channel.makefile("rb") as lines:
        streams = socket.recv_fds(channel, 1, 3)[1]
        module, sys.argv[1:], folder, env, options = json.loads(lines.readline())
        _fork_and_report(channel, streams)
    for number, descriptor in enumerate(streams):
        os.dup2(descriptor, number)
        os.close(descriptor)
    os.chdir(folder)
    if "-P" not in options:
        sys.path.insert(0, folder)
    os.environ.clear()
    os.environ.update(env)
    return module


def _leave_modules_standing(ending):
    """The last exit handler. To take the modules apart costs more than most children's work."""
    if ending and isinstance(status := ending[0] or 0, int):
        with suppress(OSError, ValueError):
            sys.stdout.flush()
            sys.stderr.flush()
            os._exit(status)


def _main():
    ending = []
    atexit.register(_leave_modules_standing, ending)
    module = _become_a_child(int(sys.argv[1]), int(sys.argv[2]), sys.argv[3:])
    try:
        runpy.run_module(module, run_name="__main__", alter_sys=True)
    except SystemExit as leaving:
        ending.append(leaving.code)
        raise


if __name__ == "__main__":
    _main()
