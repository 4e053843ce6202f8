"""Sums usage in memory and writes it in batches."""

import asyncio
import logging
import re
from collections.abc import Callable, Hashable, Iterable
from itertools import islice
from operator import add

from gateway.domain.calls import ANSWERED, CLIENT_LEFT, CallRecord, Tally, UsageBatch, UsageSlot
from gateway.domain.errors import Code, StoreUnavailable
from gateway.domain.keys import new_id
from gateway.domain.periods import month_at
from gateway.domain.ports import UsageStore
from gateway.domain.times import HOUR

log = logging.getLogger("keyturn")

FLUSH_INTERVAL = 2.0
_MAX_BATCH = 2_000
_NO_REFUSALS = CLIENT_LEFT, ANSWERED, Code.CANCELLED.label

OTHER_MODELS = "(other)"
_MAX_MODELS_PER_KEY, _MAX_TOOLS_PER_KEY = 20, 50  # in an hour
# Not a formula to a spreadsheet, and not a key that was pasted into the wrong field.
PLAUSIBLE_NAME = re.compile(r"(?!.*(?:gw|ak)_\w{24})[\w./][\w ./:@+()\[\]-]{0,127}")


class UsageBuffer:
    def __init__(
        self, store: UsageStore, count_dropped: Callable[[], None], max_slots: int = 200_000
    ) -> None:
        self._store = store
        self._count_dropped = count_dropped
        self._max_slots = max_slots
        self._writer = new_id("writer")
        self._batches = 0
        self._tallies: dict[UsageSlot, Tally] = {}
        # Retried unchanged, since the store may have written it and only its reply was lost.
        self._unconfirmed: UsageBatch | None = None
        self._labels_hour = 0
        self._labels: dict[Hashable, tuple[str, ...]] = {}  # in that hour
        self._flushing = asyncio.Lock()

    def record(self, calls: Iterable[CallRecord]) -> None:
        for call in calls:
            key, at, usage = call.key, call.started_at, call.usage
            if key is None or (not call.admitted and call.outcome in _NO_REFUSALS):
                continue
            hour = int(at) // HOUR * HOUR
            model, tool, upstream = "", call.tool, call.upstream or ""
            if call.model and call.was_model_read:
                model = self._label(key.id, hour, call.model, _MAX_MODELS_PER_KEY)
            if tool:
                tool = self._label((key.id, "tools"), hour, tool, _MAX_TOOLS_PER_KEY)
            slot = key.id, hour, model, key.owner.id, key.project_id, upstream, call.end_user, tool
            tally = self._tallies.get(slot)
            if tally is None:
                if len(self._tallies) >= self._max_slots:
                    self._count_dropped()
                    continue
                tally = self._tallies[slot] = Tally()
                if call.shown_end_user:
                    tally.end_user_month = month_at(at, key.month_anchor).start
            tally.failed_requests += call.result == "failed"
            if call.admitted:
                tally.requests += 1
                tally.input_tokens += usage.input_tokens
                tally.output_tokens += usage.output_tokens
                tally.estimated_requests += usage.estimated
                tally.cached_tokens += usage.cached_tokens
                tally.cache_write_tokens += usage.cache_write_tokens
                tally.unpriced_requests += call.cost is None or call.is_partly_priced
                tally.cost += call.cost or 0
                if call.model_limits:
                    _count_under_entries(tally, call)
                if at > tally.last_used_at:
                    tally.last_used_at = at
            elif call.result != "failed":
                refusals = tally.refusals_by_code = tally.refusals_by_code or {}
                refusals[call.outcome] = refusals.get(call.outcome, 0) + 1
                tally.last_refusals = tally.last_refusals or {}
                named = call.model or ""
                shown = named if PLAUSIBLE_NAME.fullmatch(named) else None
                tally.last_refusals[call.outcome] = at, call.id, call.address, shown

    async def flush(self) -> bool:
        """Write what has been recorded so far. False if the store was unavailable."""
        async with self._flushing:
            try:
                await self._write_unconfirmed()
                for _ in range(0, len(self._tallies), _MAX_BATCH):
                    self._unconfirmed = self._next_batch()
                    await self._write_unconfirmed()
            except StoreUnavailable:
                return False
            return True

    async def flush_forever(self) -> None:
        while True:
            await asyncio.sleep(FLUSH_INTERVAL)
            try:
                await self.flush()
            except Exception:
                log.exception("Could not write usage")

    async def close(self) -> None:
        if not await self.flush():
            log.error("The database is unavailable, so the latest usage was not saved")

    def _label(self, group: Hashable, hour: int, name: str, limit: int) -> str:
        """Returns the name to record. A client chooses it, so length and variety are bounded."""
        if hour > self._labels_hour:
            self._labels_hour, self._labels = hour, {}
        labels = self._labels.get(group, ())
        if name in labels:
            return name
        if len(labels) >= limit or not PLAUSIBLE_NAME.fullmatch(name):
            return OTHER_MODELS
        self._labels[group] = (*labels, name)
        return name

    def _next_batch(self) -> UsageBatch:
        slots = list(islice(self._tallies, _MAX_BATCH))
        self._batches += 1
        tallies = {slot: self._tallies.pop(slot) for slot in slots}
        return UsageBatch(self._writer, self._batches, tallies)

    async def _write_unconfirmed(self) -> None:
        if self._unconfirmed is not None:
            await self._store.write(self._unconfirmed)
            self._unconfirmed = None


def _count_under_entries(tally: Tally, call: CallRecord) -> None:
    by_entry = tally.by_entry = tally.by_entry or {}
    used = 1, call.usage.input_tokens + call.usage.output_tokens, call.cost or 0
    for entry in call.model_limits:
        by_entry[entry] = list(map(add, by_entry.get(entry, (0, 0, 0)), used))
