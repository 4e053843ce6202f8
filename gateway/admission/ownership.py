"""Records who owns each resource that a server holds for a caller, and which server that is.

The upstream sees only one caller, so the gateway keeps one owner from using another's. Each
vendor's module in `llm/apis/` declares the kinds of resource that its calls create and name.
"""

import logging
from collections.abc import Sequence

from gateway.cache import BoundedCache
from gateway.domain.errors import Code, Refusal, StoreUnavailable
from gateway.domain.ports import OwnedResource, ResourceRecords
from gateway.domain.rules import Key
from gateway.llm.apis.terms import ResourceId, ResourceKind
from gateway.upstreams.plans import RoutePlan
from gateway.upstreams.servers import Server

log = logging.getLogger("keyturn")

_LONGEST_ID = 256
_MAX_IDS = 16
_MAX_CACHED = 10_000


class Ownership:
    def __init__(self, records: ResourceRecords) -> None:
        self._records = records
        self._cached = BoundedCache[str, OwnedResource](_MAX_CACHED)

    async def check(
        self, named: Sequence[ResourceId], key: Key | None, plan: RoutePlan, method: str
    ) -> OwnedResource | None:
        """Refuses another owner's ids. Returns the first on record, whose server the call needs."""
        if len(set(named)) > _MAX_IDS:
            raise Refusal(Code.BAD_REQUEST, "The request names too many ids. Name one.")
        actions, first = plan.route.actions(method) if plan.route else (), None
        for kind, resource_id, must_be_known in dict.fromkeys(named):
            scope = kind.shared_by
            may_use_any = key and scope and all(key.allows(scope, action) for action in actions)
            if may_use_any and not plan.has_choice:
                continue
            found = await self._find(kind, resource_id)
            exact = found.get(kind.prefix + resource_id)
            is_own = all(record.holder_id == _owner_id(kind, key) for record in found.values())
            if not (may_use_any or (is_own and (exact or not must_be_known))):
                message = (
                    f"No {kind.noun} of yours has this id. Use one that this key's owner made."
                )
                raise Refusal(Code.NOT_FOUND, message)
            first = first or exact
        return first

    async def record(
        self, kind: ResourceKind, resource_id: str, key: Key | None, server: Server
    ) -> None:
        """Call this before the client has the id, since its next call may reach another gateway."""
        name = kind.prefix + resource_id
        resource = OwnedResource(name, _owner_id(kind, key), server.upstream.name, server.url)
        if kind.is_cached:
            resource = self._cached.setdefault(name, resource)
        try:
            if _is_storable(name):
                await self._records.add(resource)
        except StoreUnavailable:  # the response still goes on
            log.warning("The id of a new %s is not on record", kind.noun)

    async def _find(self, kind: ResourceKind, resource_id: str) -> dict[str, OwnedResource]:
        if cached := self._cached.get(kind.prefix + resource_id):
            return {cached.id: cached}
        # Some servers read an id in any case, or trim it.
        spellings = {resource_id, resource_id.strip(), resource_id.strip().lower()}
        names = {kind.prefix + spelling for spelling in spellings}
        found = await self._records.find(set(filter(_is_storable, names)))
        if kind.is_cached:
            self._cached.update(found)
        return found


def _owner_id(kind: ResourceKind, key: Key | None) -> str:
    return kind.prefix + (key.record.caller if key else "")


def _is_storable(name: str) -> bool:
    return 0 < len(name) <= _LONGEST_ID and name.isprintable()
