"""Holds ended calls for a moment, and writes them to the history in batches.

Under pressure it drops calls and counts them. It never delays one.
"""

import asyncio
import logging
from collections.abc import Callable, Iterable
from time import monotonic

from gateway.cache import BoundedCache
from gateway.domain.calls import CallRecord
from gateway.domain.errors import StoreUnavailable
from gateway.domain.ports import HistoryStore
from gateway.telemetry.sources import Sources

log = logging.getLogger("keyturn")

_FLUSH_INTERVAL = 1.0
_MAX_BATCH, _MAX_WAITING = 1_000, 20_000
# Of one caller's refusals, and apart from those, of their calls that run no model.
_BURST, _PER_SECOND = 300, 1.0
_MAX_CALLERS = 50_000


class HistoryBuffer:
    def __init__(self, store: HistoryStore, count_dropped: Callable[[str, int], None]) -> None:
        self._store, self._count_dropped = store, count_dropped
        self._waiting: list[CallRecord] = []
        self._sources = Sources()
        self._full_at = BoundedCache[tuple[str, bool], float](_MAX_CALLERS)  # of each token bucket
        self._flushing = asyncio.Lock()

    def record(self, calls: Iterable[CallRecord]) -> None:
        for call in calls:
            if call.key is None:
                continue
            self._sources.note(call.key, call)
            is_refused = call.result == "refused"
            if (is_refused or not call.runs_model) and self._exceeds_rate(
                call.key.caller, is_refused
            ):
                self._count_dropped("history_over_rate", 1)
            elif len(self._waiting) >= _MAX_WAITING:
                self._count_dropped("history", 1)
            else:
                self._waiting.append(call)

    async def flush(self) -> None:
        """Writes what has been recorded so far. In an outage, the calls go on waiting."""
        async with self._flushing:
            try:
                for _ in range(0, len(self._waiting), _MAX_BATCH):
                    await self._write_batch()
                if sources := self._sources.take():
                    await self._store.add_sources(sources)
            except StoreUnavailable:
                log.debug("The history waits for the database")
            except Exception:
                log.exception("Could not write the history")

    async def flush_forever(self) -> None:
        while True:
            await asyncio.sleep(_FLUSH_INTERVAL)
            await self.flush()

    async def _write_batch(self) -> None:
        batch = self._waiting[:_MAX_BATCH]
        try:
            await self._store.add_calls(batch)
        except StoreUnavailable:
            raise
        except Exception:  # it would fail again
            log.exception("Could not write the history")
            self._count_dropped("history", len(batch))
        del self._waiting[: len(batch)]

    def _exceeds_rate(self, caller: str, is_refused: bool) -> bool:
        now = monotonic()
        full_at = max(now, self._full_at.get((caller, is_refused), now)) + 1 / _PER_SECOND
        if full_at - now > _BURST / _PER_SECOND:
            return True
        self._full_at[caller, is_refused] = full_at
        return False
