"""The people behind one key. Whoever has the key is trusted to name them."""

import hashlib
from contextlib import suppress

from gateway.cache import BoundedCache
from gateway.domain.calls import SHARED_END_USER
from gateway.domain.errors import StoreUnavailable
from gateway.domain.limits import Budget, Limits, Spent
from gateway.domain.ports import Ledger
from gateway.domain.rules import Client, Key

_LONGEST_NAME = 128


def end_user_in_headers(client: Client) -> str | None:
    for header in (b"x-keyturn-end-user", b"x-openwebui-user-id"):
        if (values := client.header_values(header)) and values[-1]:
            return values[-1].decode(errors="backslashreplace")
    return None


class EndUsers:
    def __init__(self, ledger: Ledger, limit_per_key: int) -> None:
        self._ledger, self._limit = ledger, limit_per_key

    async def find(self, key: Key, named: str | None, now: float) -> tuple[str, Budget | None]:
        """Returns the name that a call counts under, and its budget if end users have one."""
        # With room for as many names again, which were over the limit and share one count.
        known = key.end_users = key.end_users or BoundedCache(2 * self._limit + 1)
        name = _bounded(named or "") or SHARED_END_USER
        if name in known:
            return known[name]
        if name == SHARED_END_USER or await self._enrol(key, name, now):
            found = name, await self._budget(key, name, now)
        else:
            found = await self.find(key, None, now)
        return key.end_users.setdefault(name, found)

    async def _enrol(self, key: Key, name: str, now: float) -> bool:
        try:
            return await self._ledger.enrol(key.record, name, now)
        except StoreUnavailable:
            return len(key.end_users or ()) < self._limit

    async def _budget(self, key: Key, name: str, now: float) -> Budget | None:
        record, spent = key.record, dict[str, Spent]()
        if not record.end_user_limits:
            return None
        with suppress(StoreUnavailable):  # the limiter still has its own counts
            spent = await self._ledger.spent_by(record, name, now)
        limits = Limits.of(record.end_user_limits)
        return Budget("end_user", f"{record.id}:{_digest(name)}", limits, record.created_at, spent)


def _bounded(name: str) -> str:
    """Makes a name short and printable. Two names that differ stay different."""
    if len(name := name.strip()) <= _LONGEST_NAME and name.isprintable():
        return name
    start = "".join(char if char.isprintable() else "?" for char in name[: _LONGEST_NAME // 2])
    return f"{start}…{_digest(name)}"


def _digest(name: str) -> str:
    return hashlib.blake2b(name.encode(errors="surrogatepass"), digest_size=12).hexdigest()
