"""Decides when each of many tests starts."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

# Quick tests then share the workers that the pool keeps warm.
_AT_ONCE = 2
_MAX_RUNNING = 16
_PATIENCE_SECONDS = 2


class Turns:
    """A queue of jobs. One that takes long goes on, but lets the next one start."""

    def __init__(self) -> None:
        self._room = asyncio.Semaphore(_MAX_RUNNING)
        self._turns = asyncio.Semaphore(_AT_ONCE)
        self._overdue = 0

    @asynccontextmanager
    async def take(self) -> AsyncIterator[None]:
        is_overdue = False

        def give_way() -> None:
            nonlocal is_overdue
            is_overdue = True
            self._overdue += 1
            self._turns.release()

        async with self._room:
            await self._turns.acquire()
            # Each job that goes on slows the rest, which must not all be taken for slow ones.
            patience = _PATIENCE_SECONDS + self._overdue
            timer = asyncio.get_running_loop().call_later(patience, give_way)
            try:
                yield
            finally:
                timer.cancel()
                if is_overdue:
                    self._overdue -= 1
                else:
                    self._turns.release()
