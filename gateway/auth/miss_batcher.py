"""Keeps a flood of wrong keys from reaching SQL, without turning a valid key away.

While lookups keep missing, they wait to be tested together, in one query at a time. A limit for
each address would be simpler, but a valid client may share its address with the flood.
"""

import asyncio
import time
from collections import deque
from collections.abc import Awaitable, Callable, Sequence

from gateway.domain.errors import StoreUnavailable

_MISSES_A_SECOND = 20  # a higher rate counts as a flood
_GATHER_SECONDS = 0.05
_MAX_BATCH = 1000

Stored = Callable[[Sequence[bytes]], Awaitable[set[bytes]]]


class MissBatcher:
    def __init__(self, stored: Stored) -> None:
        self._stored = stored
        self._misses: deque[float] = deque(maxlen=_MISSES_A_SECOND)
        self._waiting: deque[tuple[Sequence[bytes], asyncio.Future[bool]]] = deque()
        self._worker: asyncio.Task[None] | None = None

    @property
    def is_flooded(self) -> bool:
        return len(self._misses) == _MISSES_A_SECOND and time.monotonic() - self._misses[0] < 1

    def note_miss(self) -> None:
        self._misses.append(time.monotonic())

    async def has_any(self, digests: Sequence[bytes]) -> bool:
        is_stored: asyncio.Future[bool] = asyncio.get_running_loop().create_future()
        self._waiting.append((digests, is_stored))
        if self._worker is None or self._worker.done():
            self._worker = asyncio.create_task(self._look_up_batches())
        return await is_stored

    async def _look_up_batches(self) -> None:
        while waiting := self._waiting:
            await asyncio.sleep(_GATHER_SECONDS)
            batch = [waiting.popleft() for _ in range(min(len(waiting), _MAX_BATCH))]
            try:
                stored = await self._stored([digest for digests, _ in batch for digest in digests])
            except Exception as error:
                cause = getattr(error, "cause", repr(error))
                for _, is_stored in batch:
                    if not is_stored.done():
                        is_stored.set_exception(StoreUnavailable(cause))
            else:
                for digests, is_stored in batch:
                    if not is_stored.done():
                        is_stored.set_result(not stored.isdisjoint(digests))
