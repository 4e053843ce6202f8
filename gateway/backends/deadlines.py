"""Timeouts that blame a store only for the time in which this process was running."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

_STEPS = 8


@asynccontextmanager
async def deadline(seconds: float | None) -> AsyncIterator[None]:
    """Like `asyncio.timeout`, but counted in steps, of which a pause of any length takes one.

    After a pause a plain timer fires at once, before the answer that came meanwhile is read.
    """
    async with asyncio.timeout(None) as timeout:
        countdown = None if seconds is None else _Countdown(timeout, seconds / _STEPS)
        try:
            yield
        finally:
            if countdown is not None:
                countdown.timer.cancel()


class _Countdown:
    def __init__(self, timeout: asyncio.Timeout, step: float) -> None:
        self._timeout, self._step = timeout, step
        self._count(_STEPS)

    def _count(self, left: int) -> None:
        loop = asyncio.get_running_loop()
        if left:
            self.timer = loop.call_later(self._step, self._count, left - 1)
        else:
            self._timeout.reschedule(loop.time())
