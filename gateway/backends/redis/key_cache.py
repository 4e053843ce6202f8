"""Key records by digest, shared by a fleet so that one SQL read serves every gateway."""

from typing import Any

import orjson

from gateway.backends.redis.link import RedisLink
from gateway.domain.keys import Holder, KeyRecord, OwnerRecord
from gateway.domain.limits import Spent

# Raised when the record's fields change, so that releases running side by side keep apart.
_FORMAT = 2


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
            project = key["project_rules"] and Holder(**_revived(key["project_rules"]))
            holders: dict[str, Any] = {
                "owner": OwnerRecord(**_revived(key["owner"])),
                "project_rules": project,
            }
            return KeyRecord(**_revived(key) | holders)
        except (ValueError, TypeError, KeyError, AttributeError):
            return None  # SQL has the truth, and the next `put` replaces this

    async def put(self, digest: bytes, record: KeyRecord) -> None:
        stored = orjson.dumps(record, default=list)
        await self._link.send("SET", self._name(digest), stored, "PX", self._keep_ms)

    def _name(self, digest: bytes) -> str:
        return self._link.name(f"key:{_FORMAT}:{digest.hex()}")


def _revived(holder: dict[str, Any]) -> dict[str, Any]:
    return {**holder, "spent": {kind: Spent(*it) for kind, it in holder["spent"].items()}}
