"""Key records by digest, shared by a fleet so that one SQL read serves every gateway."""

from dataclasses import fields
from typing import Any

import orjson

from gateway.backends.redis.link import RedisLink
from gateway.domain.allowances import Allowance
from gateway.domain.keys import KeyRecord, OwnerRecord, Principal
from gateway.domain.limits import Spent
from gateway.domain.rule_fields import RULES, RULES_RELEASE, rules_set_in

# The last release that changed the record's fields or rules. Releases that run side by side
# keep apart by it, or an older one would cache a record that lacks a newer rule.
_FORMAT = max(2, RULES_RELEASE)
_RULE_NAMES = {rule.name for rule in RULES}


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
            stored_allowances = key["owner"]["allowances"]
            key["owner"]["allowances"] = [Allowance(*fields) for fields in stored_allowances]
            key["owner"] = OwnerRecord(**_decoded(key["owner"]))
            if key["project_rules"]:
                key["project_rules"] = Principal(**_decoded(key["project_rules"]))
            return KeyRecord(**_decoded(key))
        except (ValueError, TypeError, KeyError, AttributeError):
            return None  # SQL has the truth, and the next `put` replaces this

    async def put(self, digest: bytes, record: KeyRecord) -> None:
        stored = orjson.dumps(record, _encoded, orjson.OPT_PASSTHROUGH_DATACLASS)
        await self._link.send("SET", self._name(digest), stored, "PX", self._keep_ms)

    def _name(self, digest: bytes) -> str:
        return self._link.name(f"key:{_FORMAT}:{digest.hex()}")


def _encoded(value: Principal | Spent | Allowance) -> Any:
    """A principal is stored flat, with each rule as a field."""
    if isinstance(value, tuple):
        return list(value)
    own = {field.name: getattr(value, field.name) for field in fields(value)}
    del own["rules"]
    return own | value.all_rules()


def _decoded(stored: dict[str, Any]) -> dict[str, Any]:
    own = {name: value for name, value in stored.items() if name not in _RULE_NAMES}
    spent = {period: Spent(*counts) for period, counts in stored["spent"].items()}
    return {**own, "rules": rules_set_in(stored), "spent": spent}
