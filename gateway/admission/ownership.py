"""Stored responses and sessions: whose each is, and which server holds it.

A stored response belongs to whoever made it, though the upstream sees one caller.
"""

import logging
from collections.abc import Iterable

from gateway.admission.calls import Call
from gateway.domain.errors import Code, Refusal, StoreUnavailable
from gateway.domain.ports import OwnedResource, ResourceRecords
from gateway.domain.rules import Key

log = logging.getLogger("keyturn")

_STORED = "stored"
_LONGEST_ID = 256
_MOST_IDS = 16
# Before a session's id and its holder's, so that responses do not push sessions off the record.
_SESSION = "session:"
_MOST_KNOWN_SESSIONS = 10_000


class Ownership:
    def __init__(self, records: ResourceRecords) -> None:
        self._records = records
        self._sessions: dict[str, OwnedResource] = {}

    async def check(self, call: Call, *, must_locate: bool = False) -> None:
        """An id with no record may be continued, but not read, cancelled or deleted."""
        key = call.rights
        assert key is not None
        actions = call.granted_route.actions(call.route_method)
        may_use_any = all(key.allows(_STORED, it) for it in actions)
        named = (
            [it.partition("/")[0] for it in call.in_path] if call.api.has_response_in_path else []
        )
        ids = dict.fromkeys([*named, *call.continues])
        if not ids or (may_use_any and not must_locate):
            return
        if len(ids) > _MOST_IDS:
            raise Refusal(Code.BAD_REQUEST, "The request names too many responses. Name one.")
        found = await self._find(ids)
        are_mine = all(it.holder_id == key.record.caller for it in found.values())
        if not (may_use_any or (are_mine and found.keys() >= set(named))):
            message = "No response of yours has this id. Use one that this key's owner made."
            raise Refusal(Code.NOT_FOUND, message)
        call.held_at = next((found[it] for it in ids if it in found), None)

    async def check_session(self, call: Call, session_id: str) -> None:
        """One that is not on record is left to the server."""
        name = _SESSION + session_id
        call.held_at = self._sessions.get(name)
        if call.held_at is None and (found := (await self._find([name])).get(name)):
            call.held_at = self._remembered(found)
        if call.held_at and call.held_at.holder_id != _handle(call, session_id, _SESSION).holder_id:
            raise Refusal(Code.NOT_FOUND, "No session of yours has this id. Open a new one.")

    async def record(self, call: Call, response_id: str) -> None:
        """Call this before the client has the id. In an outage the answer still goes on."""
        await self._add(call, _handle(call, response_id))

    async def record_session(self, call: Call, session_id: str) -> None:
        await self._add(call, self._remembered(_handle(call, session_id, _SESSION)))

    async def _add(self, call: Call, resource: OwnedResource) -> None:
        if _is_plausible(resource.id):
            try:
                await self._records.add(resource)
            except StoreUnavailable:
                log.warning("The id that request %s was given is not on record", call.id)

    async def _find(self, ids: Iterable[str]) -> dict[str, OwnedResource]:
        # Some servers read an id in any case, or trim it.
        spellings = {
            it for id in ids for it in (id, id.strip(), id.strip().lower()) if _is_plausible(it)
        }
        return await self._records.find(spellings)

    def _remembered(self, session: OwnedResource) -> OwnedResource:
        if len(self._sessions) >= _MOST_KNOWN_SESSIONS:
            self._sessions.clear()
        return self._sessions.setdefault(session.id, session)


def may_continue_any(key: Key) -> bool:
    return key.allows(_STORED, "write")


def _handle(call: Call, id: str, kind: str = "") -> OwnedResource:
    holder = call.key.caller if call.key else ""
    return OwnedResource(kind + id, kind + holder, call.upstream or "", call.server or "")


def _is_plausible(response_id: str) -> bool:
    return 0 < len(response_id) <= _LONGEST_ID and response_id.isprintable()
