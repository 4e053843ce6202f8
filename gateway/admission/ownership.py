"""A stored response belongs to whoever made it, though the upstream sees one caller."""

import logging
from collections.abc import Collection

from gateway.admission.calls import Call
from gateway.domain.errors import Code, Refusal, StoreUnavailable
from gateway.domain.keys import DEFAULT_OWNER
from gateway.domain.ports import ResponseRecords
from gateway.domain.rules import Key

log = logging.getLogger("keyturn")

_STORED = "stored"
_LONGEST_ID = 256
_MOST_IDS = 16


class Ownership:
    def __init__(self, records: ResponseRecords) -> None:
        self._records = records

    async def check(self, call: Call) -> None:
        """An id with no record may be continued, but not read, cancelled or deleted."""
        key = call.rights
        assert key is not None
        if all(key.allows(_STORED, it) for it in call.granted_route.actions(call.route_method)):
            return
        named = (
            [it.partition("/")[0] for it in call.in_path] if call.api.has_response_in_path else []
        )
        ids = {*named, *call.continues}
        if not ids:
            return
        holders = await self._holders(ids)
        mine = _holder(key)
        if any(it != mine for it in holders.values()) or not holders.keys() >= set(named):
            message = "No response of yours has this id. Use one that this key's owner made."
            raise Refusal(Code.NOT_FOUND, message)

    async def record(self, call: Call, response_id: str) -> None:
        """Call this before the client has the id. In an outage the answer still goes on."""
        assert call.rights is not None
        if _is_plausible(response_id):
            try:
                await self._records.add(response_id, _holder(call.rights), call.upstream or "")
            except StoreUnavailable:
                log.warning("The owner of the response to request %s was not recorded", call.id)

    async def _holders(self, ids: Collection[str]) -> dict[str, str]:
        if len(ids) > _MOST_IDS:
            raise Refusal(Code.BAD_REQUEST, "The request names too many responses. Name one.")
        # Some servers read an id in any case, or trim it.
        spellings = {
            it for id in ids for it in (id, id.strip(), id.strip().lower()) if _is_plausible(it)
        }
        return await self._records.holders_of(spellings)


def may_continue_any(key: Key) -> bool:
    return key.allows(_STORED, "write")


def _holder(key: Key) -> str:
    """Keys of the shared owner belong to different people."""
    record = key.record
    return record.id if record.owner.username == DEFAULT_OWNER else record.owner.id


def _is_plausible(response_id: str) -> bool:
    return 0 < len(response_id) <= _LONGEST_ID and response_id.isprintable()
