"""A forked server, in the shape of an `asyncio.subprocess.Process`."""

import asyncio

from forks import Child

# What a server has imported by the time that it reads its first message.
_IMPORTS = ["lambdaq_ls.features"]


class ForkedServer:
    @classmethod
    async def start(cls, *_command, **_streams):
        """Stands in for `asyncio.create_subprocess_exec`."""
        server = cls()
        child = server._child = Child(_IMPORTS, "lambdaq_ls", ["--stdio"])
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
