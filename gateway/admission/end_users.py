"""The people behind one key. Whoever has the key is trusted to name them."""

import asyncio
import hashlib
from contextlib import suppress
from typing import NamedTuple
from weakref import WeakKeyDictionary

from gateway.cache import BoundedCache
from gateway.domain.calls import SHARED_END_USER
from gateway.domain.errors import StoreUnavailable
from gateway.domain.keys import KeyRecord
from gateway.domain.limits import Budget, Limits, Spent
from gateway.domain.periods import Span, month_at
from gateway.domain.ports import Ledger
from gateway.domain.rules import Client, Key

_LONGEST_NAME = 128


def end_user_in_headers(client: Client) -> str | None:
    for header in (b"x-keyturn-end-user", b"x-openwebui-user-id"):
        if (values := client.header_values(header)) and values[-1]:
            return values[-1].decode(errors="backslashreplace")
    return None


class _KnownNames(NamedTuple):
    """The names that a key has used. It is read once, so that a new name costs no query."""

    month: Span
    this_month: set[str]
    # Those that may have used some of a quota. None if they are not known, or are too many.
    with_usage: set[str] | None
    found: BoundedCache[str, tuple[str, Budget | None]]  # by the name that a call gives


class EndUsers:
    def __init__(self, ledger: Ledger, limit_per_key: int) -> None:
        self._ledger, self._limit = ledger, limit_per_key
        # A key is read anew when it changes or its counts are in doubt, and so are its names.
        self._known_names = WeakKeyDictionary[Key, asyncio.Task[_KnownNames]]()

    async def find(self, key: Key, named: str | None, now: float) -> tuple[str, Budget | None]:
        """Returns the name that a call counts under, and its budget if end users have one."""
        reading = self._known_names.get(key)
        if reading is None or (reading.done() and now >= reading.result().month.end):
            reading = self._known_names[key] = asyncio.create_task(
                self._read_names(key.record, now)
            )
        known = reading.result() if reading.done() else await asyncio.shield(reading)
        name = _bounded(named or "") or SHARED_END_USER
        if found := known.found.get(name):
            return found
        if name != SHARED_END_USER and name not in known.this_month:
            if len(known.this_month) >= self._limit:
                return await self.find(key, None, now)
            known.this_month.add(name)  # it is stored with its usage
        budget = await self._budget(key.record, name, known, now)
        return known.found.setdefault(name, (name, budget))

    async def _read_names(self, key: KeyRecord, now: float) -> _KnownNames:
        month, limit = month_at(now, key.month_anchor), self._limit
        this_month, with_usage = set[str](), None
        with suppress(StoreUnavailable):
            # Not only since its start, since months may have started on another day until now.
            last_month = month_at(month.start - 1, key.month_anchor)
            after = last_month.start if last_month != month else 0  # none precedes the first
            this_month = {*await self._ledger.end_users_of(key.id, after, limit)}
            names = this_month
            if "total" in Limits.of(key.end_user_limits).quotas:
                names = {*await self._ledger.end_users_of(key.id, None, limit)}
            with_usage = {*names, SHARED_END_USER} if len(names) < limit else None
        return _KnownNames(month, this_month, with_usage, BoundedCache(limit + 1))

    async def _budget(
        self, key: KeyRecord, name: str, known: _KnownNames, now: float
    ) -> Budget | None:
        if not key.end_user_limits:
            return None
        limits, spent = Limits.of(key.end_user_limits), dict[str, Spent]()
        if limits.quotas and (known.with_usage is None or name in known.with_usage):
            with suppress(StoreUnavailable):  # the limiter still has its own counts
                spent = await self._ledger.spent_by(key, name, now)
        return Budget("end_user", f"{key.id}:{_digest(name)}", limits, key.month_anchor, spent)


def _bounded(name: str) -> str:
    """Makes a name short and printable. Two names that differ stay different."""
    if len(name := name.strip()) <= _LONGEST_NAME and name.isprintable():
        return name
    start = "".join(char if char.isprintable() else "?" for char in name[: _LONGEST_NAME // 2])
    return f"{start}…{_digest(name)}"


def _digest(name: str) -> str:
    return hashlib.blake2b(name.encode(errors="surrogatepass"), digest_size=12).hexdigest()
