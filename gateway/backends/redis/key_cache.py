"""Key records by digest, shared by a fleet so that one SQL read serves every gateway."""

import orjson

from gateway.backends.redis.link import RedisLink
from gateway.domain.keys import KeyRecord, OwnerRecord
from gateway.domain.limits import Spent

# Raised when the record's fields change, so that releases running side by side keep apart.
_FORMAT = 1


class RedisKeyCache:
    def __init__(self, link: RedisLink, keep_for: float) -> None:
        self._link = link
        self._keep_ms = int(keep_for * 1000)

    async def find(self, digest: bytes) -> KeyRecord | None:
        stored = await self._link.send("GET", self._name(digest))
        if stored is None:
            return None
        try:
            key = orjson.loads(stored)
            owner = OwnerRecord(**{**key["owner"], "spent": Spent(*key["owner"]["spent"])})
            return KeyRecord(**{**key, "owner": owner, "spent": Spent(*key["spent"])})
        except (ValueError, TypeError, KeyError):
            return None  # SQL has the truth, and the next `put` replaces this

    async def put(self, digest: bytes, record: KeyRecord) -> None:
        stored = orjson.dumps(record, default=list)
        await self._link.send("SET", self._name(digest), stored, "PX", self._keep_ms)

    def _name(self, digest: bytes) -> str:
        return self._link.name(f"key:{_FORMAT}:{digest.hex()}")
