"""A forked server, in the shape of an `asyncio.subprocess.Process` or of the command."""

import asyncio
import os
import shlex
import sys

from forks import Child, parent_with
from support import IMPORTS_OF_A_RUN, ROOT

# NumPy is not among them, since a server's own process does without it.
_IMPORTS = ["lambdaq_ls.features", "server.forked_workers", "with_prelude"]
_WORKERS_IMPORTS = ["lambdaq_ls.jobs", "lambdaq.ide.cost_labels", *IMPORTS_OF_A_RUN]


def _variables():
    return {"PARENT_OF_WORKERS": parent_with(_WORKERS_IMPORTS)}


def write_forking_command(path):
    """A `lambdaq-ls` for a real editor to start."""
    program = (
        f"import os, sys; sys.path.append({str(ROOT / 'tests')!r}); import forks; "
        f"os.environ.update({_variables()!r}); "
        f"forks.stand_in_for({parent_with(_IMPORTS)!r}, 'lambdaq_ls')"
    )
    path.write_text(f'#!/bin/sh\nexec {shlex.join([sys.executable, "-ISc", program])} "$@"\n')
    path.chmod(0o755)


class ForkedServer:
    @classmethod
    async def start(cls, *_command, **_streams):
        """Stands in for `asyncio.create_subprocess_exec`."""
        server = cls()
        env = os.environ | _variables()
        child = server._child = Child(parent_with(_IMPORTS), "lambdaq_ls", ["--stdio"], env=env)
        server.pid, server.kill = child.pid, child.kill
        server.stdout, server.stderr = await _reader(child.stdout), await _reader(child.stderr)
        loop = asyncio.get_running_loop()
        flow = asyncio.StreamReaderProtocol(None)
        transport, _ = await loop.connect_write_pipe(lambda: flow, child.stdin)
        server.stdin = asyncio.StreamWriter(transport, flow, None, loop)
        server._ended = asyncio.Event()
        loop.add_reader(child.reports, server._end)
        return server

    @property
    def returncode(self):
        return self._child.returncode

    async def wait(self):
        await self._ended.wait()
        return self.returncode

    def _end(self):
        asyncio.get_running_loop().remove_reader(self._child.reports)
        self._child.wait()
        self.stdin.close()
        self._ended.set()


async def _reader(pipe):
    reader = asyncio.StreamReader()
    loop = asyncio.get_running_loop()
    await loop.connect_read_pipe(lambda: asyncio.StreamReaderProtocol(reader), pipe)
    return reader
