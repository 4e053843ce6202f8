"""Finds a key by its digest: in this process, then in Redis, then in SQL.

Whatever its source, a record is used only while the change history says that it holds.
"""

import asyncio
from collections.abc import AsyncIterator, Callable, Collection
from contextlib import asynccontextmanager, suppress
from dataclasses import dataclass

from gateway.auth.keyring import Keyring
from gateway.auth.miss_batcher import MissBatcher
from gateway.cache import BoundedCache
from gateway.config.schema import KeyCacheSettings
from gateway.domain.changes import EVERYONE, History
from gateway.domain.errors import Code, Refusal, StoreUnavailable
from gateway.domain.keys import Digests, KeyRecord, idle_until
from gateway.domain.ports import KeySource, SharedKeyCache, StoreHealth
from gateway.domain.rules import Key
from gateway.domain.times import Clock

_MISS_SECONDS = 5.0
_MAX_MISSES = 10_000
_MAX_WAITING_FETCHES = 5_000
_MAX_FETCHES_PER_REQUEST = 4
_PARALLEL_REDIS_READS = 32
_PARALLEL_SQL_READS = 6  # under the pool's size, so that following changes never waits on a flood


@dataclass(slots=True)
class _Entry:
    key: Key
    fresh_until: float
    checked_at: int  # the change number at which the record was last known to hold


class KeyCache:
    def __init__(
        self,
        settings: KeyCacheSettings,
        keyring: Keyring,
        database: KeySource,
        database_health: StoreHealth,
        shared: SharedKeyCache | None,
        clock: Clock,
        count_lookup: Callable[[str], None],
    ) -> None:
        self.history = History()
        self._settings = settings
        self._keyring = keyring
        self._database = database
        self._database_health = database_health
        self._shared = shared
        self._clock = clock
        self._count_lookup = count_lookup
        self._entries = BoundedCache[bytes, _Entry](settings.size)
        # Kept separately, so that a flood of wrong keys cannot push valid ones out.
        self._misses = BoundedCache[bytes, tuple[float, int]](_MAX_MISSES)
        self._fetches: dict[bytes, asyncio.Task[Key | None]] = {}
        self._miss_batcher = MissBatcher(database.stored)
        self._recount_before: dict[str, float] = {}  # by key, user or project, or EVERYONE
        self._redis_slots = asyncio.Semaphore(_PARALLEL_REDIS_READS)
        self._sql_slots = asyncio.Semaphore(_PARALLEL_SQL_READS)

    def cached(self, digest: bytes, now: float) -> Key | None:
        entry = self._entry(digest)
        if entry is None or now >= entry.fresh_until:
            return None
        self._count_lookup("process")
        return entry.key

    async def find(self, digest: bytes, now: float, secret: bytes | None = None) -> Key | None:
        """Finds a key. Given the secret, it also finds one stored under an older digest."""
        if key := self.cached(digest, now):
            return key
        miss_until, miss_as_of = self._misses.get(digest, (0.0, -1))
        if now < miss_until and miss_as_of == self.history.applied:
            self._count_lookup("process")
            return None
        for _ in range(_MAX_FETCHES_PER_REQUEST):
            # Shielded: other requests may be waiting on the same fetch.
            fetch = self._fetches.get(digest) or self._start_fetch(digest, secret)
            key = await asyncio.shield(fetch)
            if key is None or self.history.holds(key.record):
                return key
        raise StoreUnavailable("the key changed during each lookup")

    async def note_use(self, key: Key, now: float) -> None:
        """Records a use at once, bypassing the buffer, for a key about to expire from disuse."""
        with suppress(StoreUnavailable):
            async with self._sql_slot():
                if not await self._database.mark_active(key.record.id, now):
                    raise Refusal(Code.KEY_EXPIRED)
        key.live_until(idle_until(now, key.record.inactivity_days))

    def recount(self, principal_ids: Collection[str] = (EVERYONE,)) -> None:
        """Makes each affected key reread its spending from SQL at its next use."""
        now, ttl = self._clock(), self._settings.ttl
        recent = {id: at for id, at in self._recount_before.items() if at + ttl > now}
        self._recount_before = recent | dict.fromkeys(principal_ids, now)
        for entry in self._entries.values():
            key = entry.key
            has_counts = key.budgets or key.model_budgets or key.has_end_users
            if has_counts and self._is_miscounted(key.record):
                entry.fresh_until = 0.0

    def clear(self) -> None:
        self._entries.clear()
        self._misses.clear()

    @asynccontextmanager
    async def _sql_slot(self) -> AsyncIterator[None]:
        async with self._sql_slots:
            if self._database_health.up is False:  # the change follower notices its recovery
                raise StoreUnavailable("the database is unavailable")
            yield

    def _entry(self, digest: bytes) -> _Entry | None:
        entry = self._entries.get(digest)
        if entry is not None and entry.checked_at != self.history.applied:
            if not self.history.holds(entry.key.record):
                del self._entries[digest]
                return None
            entry.checked_at = self.history.applied
        return entry

    def _start_fetch(self, digest: bytes, secret: bytes | None) -> asyncio.Task[Key | None]:
        if len(self._fetches) >= _MAX_WAITING_FETCHES:
            raise Refusal(Code.OVERLOADED)
        task = self._fetches[digest] = asyncio.create_task(self._fetch(digest, secret))
        # Retrieves the error, since all its waiters may have left.
        task.add_done_callback(lambda done: done.cancelled() or done.exception())
        return task

    async def _fetch(self, digest: bytes, secret: bytes | None) -> Key | None:
        try:
            shared = await self._from_redis(digest)
            if shared is not None and self._clock() < self._fresh_until(shared):
                self._count_lookup("redis")
                return self._cache_record(digest, shared)
            try:
                return await self._from_sql(digest, secret)
            except StoreUnavailable:
                if key := self._last_known(digest, shared):
                    return key
                raise
        finally:
            del self._fetches[digest]

    async def _from_redis(self, digest: bytes) -> KeyRecord | None:
        record = None
        if self._shared is not None:
            with suppress(StoreUnavailable):
                async with self._redis_slots:
                    record = await self._shared.find(digest)
        # A later change number is one that this gateway has yet to read, or predates a restore.
        if record and record.as_of <= self.history.applied and self.history.holds(record):
            return record
        return None

    async def _from_sql(self, digest: bytes, secret: bytes | None) -> Key | None:
        as_of = self.history.applied
        record = await self._read(self._keyring.digests(secret) if secret else Digests(digest))
        if record is None:
            self._miss_batcher.note_miss()
            self._entries.pop(digest, None)
            self._misses[digest] = self._clock() + _MISS_SECONDS, as_of
            return None
        if self._shared is not None:
            with suppress(StoreUnavailable):
                await self._shared.put(digest, record)
        return self._cache_record(digest, record)

    async def _read(self, digests: Digests) -> KeyRecord | None:
        is_likely = digests.current in self._entries
        while True:
            async with self._sql_slot():
                # Checked after the wait, since a flood's first wave is queueing here already.
                if is_likely or not self._miss_batcher.is_flooded:
                    record = await self._database.find(digests)
                    self._count_lookup("sql")
                    return record
            if not (is_likely := await self._miss_batcher.has_any(digests.every)):
                self._count_lookup("sieve")
                return None

    def _last_known(self, digest: bytes, shared: KeyRecord | None) -> Key | None:
        """Returns a stale record that no change has touched, to serve while SQL is down."""
        entry = self._entry(digest)
        record = entry.key.record if entry else shared
        now, settings = self._clock(), self._settings
        if record is None or now >= record.read_at + settings.ttl + settings.database_outage:
            return None
        key = entry.key if entry else Key(record, digest)
        if record.read_at < key.idle_until <= now + 1:  # it may have been used elsewhere
            return None
        self._count_lookup("stale")
        self._store(digest, key, fresh_until=now + 1)
        return key

    def _is_miscounted(self, record: KeyRecord) -> bool:
        before, read_at = self._recount_before, record.read_at
        if read_at < before.get(EVERYONE, 0):
            has_spent = any(principal.spent for principal in record.principals.values())
            return bool(record.end_user_limits) or has_spent
        principal_ids = record.id, record.owner.id, record.project_id
        return any(read_at < before.get(id or "", 0) for id in principal_ids)

    def _fresh_until(self, record: KeyRecord) -> float:
        if self._recount_before and self._is_miscounted(record):
            return 0.0
        until = min(record.read_at, self._clock()) + self._settings.ttl
        # Only SQL knows whether another gateway has kept the key alive meanwhile.
        return min(until, record.idle_until) if record.read_at < record.idle_until else until

    def _cache_record(self, digest: bytes, record: KeyRecord) -> Key:
        key = Key(record, digest)
        self._store(digest, key, self._fresh_until(record))
        return key

    def _store(self, digest: bytes, key: Key, fresh_until: float) -> None:
        self._entries[digest] = _Entry(key, fresh_until, checked_at=-1)
